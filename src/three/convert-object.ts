import { CONVERSION_KEYS } from '../core/buffers/options.js';
import { perform } from '../core/buffers/work.js';
import { wrongType } from '../core/checks/messages.js';
import { checkOptions } from '../core/checks/values.js';
import { mappingText, readConversion } from '../core/conventions/conversion.js';
import { type MeshSettings, readMeshSettings, type WindingChoice } from '../core/mesh/parts.js';
import { planTracks } from './clips.js';
import { drawableWork } from './drawables.js';
import { Edits } from './edits.js';
import { Frames } from './frames.js';
import { keyframeWork } from './keyframes.js';
import type { ClipLike, ObjectLike, SceneObject } from './object-like.js';
import { planProperties } from './properties.js';
import { collectObjects } from './scene-graph.js';
import { transformWork } from './transforms.js';

const KEYS = [...CONVERSION_KEYS, 'animations'];

export interface ObjectOptions extends Omit<WindingChoice, 'topology'> {
  /** The clips to convert, such as `gltf.animations`. Default: those on the root and its descendants. */
  animations?: readonly ClipLike[];
}

/**
 * Bakes a conversion into a three.js `Object3D` and all below it, in place, and returns it: transforms,
 * geometries, skins, instances, cameras, lights and animation clips. No object is added, and no scale turns
 * negative. What is shared converts once. If any part cannot be converted, nothing changes.
 *
 * @example
 * convertObject(gltf.scene, { from: 'z-up', to: 'threejs', scale: 0.01, animations: gltf.animations });
 */
export function convertObject<Root extends ObjectLike>(root: Root, options: ObjectOptions = {}): Root {
  if (!root?.isObject3D) throw wrongType('root', root, 'pass an Object3D, such as gltf.scene');
  const object = root as ObjectLike as SceneObject;
  const settings = readSceneSettings(options);
  const frames = new Frames(settings.conversion);
  const graph = collectObjects(object, frames, settings.reverses);
  const edits = new Edits();
  planProperties(graph, frames, edits);
  const tracks = planTracks(object, options.animations, { graph, frames, edits });
  const works = [
    transformWork(graph, settings.backend),
    keyframeWork(tracks, settings.backend),
    drawableWork(graph, settings),
  ];

  // Every check has passed, and nothing has been written.
  for (const work of works) perform(work);
  edits.writeAll();
  // The world matrices were converted as if the root's parent were too.
  if (object.parent) object.updateMatrixWorld(true);
  return root;
}

/** Whatever the two conventions say of cameras, the scene's go on looking along −z, as under `mapping`. */
function readSceneSettings(options: ObjectOptions): MeshSettings {
  checkOptions(options, KEYS);
  const { animations: _, ...others } = options;
  const settings = readMeshSettings(others);
  return { ...settings, conversion: readConversion({ mapping: mappingText(settings.conversion) }) };
}
