// The pictures come from readers that share no code with the library, so they show what the bytes say.
import type { Format } from 'handedness/formats';
import { Box3, Color, SRGBColorSpace, Vector3 } from 'three';
import type { ModelReport } from '../convert.js';
import type { Files } from '../drop.js';
import { loadColmap, loadNerf, loadSplat, loadSplatCameras, loadSpz } from './captures.js';
import { loadObj } from './obj.js';
import { loadPly } from './ply.js';
import type { Shape, ShapeMaterial } from './shapes.js';
import { ModelSource } from './source.js';
import { loadStl } from './stl.js';

/** A shape as the graphics card takes it, so that the page has no work left for each vertex. */
export interface PackedShape {
  readonly kind: Shape['kind'];
  /** By three.js's names. Positions start from `centre`, as floats could not hold a map's coordinates. */
  readonly attributes: Record<'position' | 'normal' | 'color' | 'uv', Float32Array>;
  readonly indices: Uint32Array;
  readonly material?: ShapeMaterial;
  readonly centre: number[];
  readonly size: number[];
}

type ShapeFormat = Exclude<Format, 'gltf' | 'glb'>;

const LOADERS: Record<ShapeFormat, (source: ModelSource) => Promise<Shape | Shape[]>> = {
  obj: loadObj,
  ply: loadPly,
  stl: loadStl,
  splat: loadSplat,
  spz: loadSpz,
  colmap: loadColmap,
  nerf: loadNerf,
  'splat-cameras': loadSplatCameras,
};

/** A cloud of more points than this is measured by a sample of them. */
const SAMPLED_POINTS = 20_000;
/** The share of a cloud's points at each end of each axis that its bounds leave out. */
const STRAY_SHARE = 0.03;

/** Runs in a worker. `notes` say what the picture will lack. */
export async function readShapes(
  report: ModelReport,
  files: Files,
): Promise<{ shapes: PackedShape[]; notes: string[] }> {
  const source = new ModelSource(report, files);
  const shapes = [await LOADERS[report.format as ShapeFormat](source)].flat();
  return { shapes: shapes.flatMap(packed), notes: source.notes };
}

function packed({
  kind,
  positions,
  indices = [],
  normals = [],
  colours = [],
  uvs = [],
  material,
}: Shape): PackedShape[] {
  const bounds = kind === 'points' ? boundsWithoutStrays(positions) : new Box3().setFromArray(positions);
  if (bounds.isEmpty()) return [];
  const centre = bounds.getCenter(new Vector3()).toArray();
  if (!centre.every(Number.isFinite)) throw new Error('Some of its corners are not finite numbers.');
  const attributes = {
    position: new Float32Array(positions.length).map((_, at) => positions[at] - centre[at % 3]),
    normal: new Float32Array(normals),
    color: linear(colours),
    uv: new Float32Array(uvs),
  };
  const size = bounds.getSize(new Vector3()).toArray();
  return [{ kind, attributes, indices: new Uint32Array(indices), material, centre, size }];
}

/** A capture's stray points lie so far out that the rest would be drawn as a dot. */
function boundsWithoutStrays(positions: ArrayLike<number>): Box3 {
  const step = 3 * Math.ceil(positions.length / 3 / SAMPLED_POINTS);
  const points: Vector3[] = [];
  for (let at = 0; at < positions.length; at += step) {
    const point = new Vector3().fromArray(positions, at);
    if (Number.isFinite(point.lengthSq())) points.push(point);
  }
  const box = new Box3();
  if (points.length === 0) return box;
  const strays = Math.floor(points.length * STRAY_SHARE);
  for (const axis of ['x', 'y', 'z'] as const) {
    const sorted = Float64Array.from(points, (point) => point[axis]).sort();
    box.min[axis] = sorted[strays];
    box.max[axis] = sorted[sorted.length - 1 - strays];
  }
  return box;
}

function linear(colours: ArrayLike<number>): Float32Array {
  const result = new Float32Array(colours.length);
  const colour = new Color();
  for (let at = 0; at < colours.length; at += 3) {
    colour.setRGB(colours[at], colours[at + 1], colours[at + 2], SRGBColorSpace).toArray(result, at);
  }
  return result;
}
