import { refusePlacing } from '../core/buffers/local-data.js';
import { CONVERSION_KEYS, type WithoutPlacing } from '../core/buffers/options.js';
import { perform } from '../core/buffers/work.js';
import { checkOptions } from '../core/checks/values.js';
import { mappingText, readConversion } from '../core/conventions/conversion.js';
import { type MeshSettings, readMeshSettings, type WindingChoice } from '../core/mesh/parts.js';
import { refitTrees } from './add-ons.js';
import { planTracks } from './clips.js';
import { drawableWork } from './drawables.js';
import { Edits } from './edits.js';
import { Frames } from './frames.js';
import { namedOnFailure } from './geometry-work.js';
import { keyframeWork } from './keyframes.js';
import { type LoaderResult, readModel } from './model.js';
import type { ClipLike, ObjectLike } from './object-like.js';
import { planProperties } from './properties.js';
import { collectObjects } from './scene-graph.js';
import { checkSharedClips, checkSharedMaterials } from './shared-values.js';
import { convertTransforms } from './transforms.js';

const KEYS = [...CONVERSION_KEYS, 'animations'];

export interface ObjectOptions extends WithoutPlacing<Omit<WindingChoice, 'topology'>> {
  /** Clips to convert beside those that the objects and the loader's result list. */
  animations?: readonly ClipLike[];
}

/**
 * Bakes a conversion into a three.js `Object3D` and all below it, or into a loader's result, in place, and returns
 * it: transforms, geometries, skins, instances, cameras, lights and animation clips. No object is added, and no
 * scale turns negative. What is shared converts once. If any part cannot be converted, nothing changes.
 *
 * @example
 * const { scene } = convertObject(await loader.loadAsync(url), { from: 'z-up', to: 'threejs', scale: 0.01 });
 */
export function convertObject<Root extends ObjectLike | LoaderResult>(
  root: Root,
  options: ObjectOptions = {},
): Root {
  const settings = readSceneSettings(options);
  const model = readModel(root, options.animations);
  const frames = new Frames(settings.conversion);
  const graph = collectObjects(model.roots, frames, settings.reverses);
  const edits = new Edits();
  planProperties(graph, frames, edits);
  checkSharedMaterials(graph, edits);
  const tracks = planTracks(model, { graph, frames, edits });
  checkSharedClips(graph, tracks);
  const keyframes = keyframeWork(tracks, settings.backend);
  const drawables = namedOnFailure((isNamed) => drawableWork(graph, settings, isNamed));

  // Every check has passed, and nothing has been written.
  convertTransforms(graph);
  perform(keyframes);
  perform(drawables);
  edits.writeAll();
  // The world matrices were converted as if a root's parent were too.
  for (const each of model.roots) if (each.parent) each.updateMatrixWorld(true);
  graph.forEach(refitTrees);
  return root;
}

/** three's cameras always look along −z, so the conventions' camera axes are dropped, as under `mapping`. */
function readSceneSettings(options: ObjectOptions): MeshSettings {
  checkOptions(options, KEYS);
  refusePlacing(
    options,
    "a scene's local transforms",
    'leave it out, add the root to a new Group, and call group.applyMatrix4(new Matrix4().fromArray(describeConversion(options).placement))',
  );
  const { animations: _, ...others } = options;
  const settings = readMeshSettings(others);
  return { ...settings, conversion: readConversion({ mapping: mappingText(settings.conversion) }) };
}
