// The pictures come from readers that share no code with the library, so they show what the bytes say.
import type { Format } from 'handedness/formats';
import { Group, type Object3D } from 'three';
import { fullBounds } from '../bounds.js';
import type { ModelReport } from '../convert-worker.js';
import type { Files } from '../drop.js';
import { messageOf } from '../messages.js';
import { loadColmap, loadNerf, loadSplat, loadSplatCameras, loadSpz } from './captures.js';
import { loadGltf } from './gltf.js';
import { loadObj } from './obj.js';
import { loadPly } from './ply.js';
import { ModelSource } from './source.js';
import { loadStl } from './stl.js';

export interface Drawing {
  /** Left out if none of the models can be drawn. */
  readonly model?: Object3D;
  /** What the picture lacks. */
  readonly notes: string[];
}

const LOADERS: Record<Format, (source: ModelSource) => Promise<Object3D>> = {
  obj: loadObj,
  ply: loadPly,
  stl: loadStl,
  gltf: loadGltf,
  glb: loadGltf,
  splat: loadSplat,
  spz: loadSpz,
  colmap: loadColmap,
  nerf: loadNerf,
  'splat-cameras': loadSplatCameras,
};

export async function loadModels(reports: readonly ModelReport[], files: Files): Promise<Drawing> {
  const group = new Group();
  const notes: string[] = [];
  for (const report of reports) {
    const source = new ModelSource(report, files);
    try {
      group.add(checked(await LOADERS[report.format](source)));
      notes.push(...source.notes);
    } catch (error) {
      notes.push(`${report.input} is converted, but cannot be drawn. ${messageOf(error).slice(0, 200)}`);
    } finally {
      source.close();
    }
  }
  return { model: group.children.length > 0 ? group : undefined, notes };
}

/** The other files of a COLMAP model hold lenses, or repeat the poses. Its list of points may be empty. */
export function hasShape({ format, input, vertices }: ModelReport): boolean {
  return format !== 'colmap' || vertices > 0 || /images\.\w+$/i.test(input);
}

function checked(model: Object3D): Object3D {
  const bounds = fullBounds(model);
  if (bounds.isEmpty()) throw new Error('The viewer finds no shape in it.');
  if (!Number.isFinite(bounds.min.distanceTo(bounds.max))) {
    throw new Error('Some of its corners are missing, or are not finite numbers.');
  }
  return model;
}
