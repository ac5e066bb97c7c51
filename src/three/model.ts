// What `convertObject` is given: one object, or all that a loader has returned.
import { wrongType } from '../core/checks/messages.js';
import type { ClipLike, ObjectLike, SceneObject } from './object-like.js';

/** What `GLTFLoader` and `ColladaLoader` return. */
export interface LoaderResult {
  readonly scene: ObjectLike;
  readonly animations?: readonly ClipLike[];
  readonly scenes?: readonly ObjectLike[];
  readonly cameras?: readonly ObjectLike[];
}

export interface Model {
  readonly roots: readonly SceneObject[];
  /** Clips other than those that the objects list. Undefined if the caller gave none, not even `[]`. */
  readonly clips: readonly ClipLike[] | undefined;
}

export function readModel(root: ObjectLike | LoaderResult, animations: unknown): Model {
  const given = readClips('animations', animations);
  if ((root as ObjectLike)?.isObject3D) return { roots: [root as SceneObject], clips: given };
  const result = root as LoaderResult & { kinematics?: { joints?: object } };
  if (!result?.scene?.isObject3D) {
    throw wrongType('root', root, "pass an Object3D, or a loader's result such as { scene, animations }");
  }
  if (result.kinematics?.joints) {
    throw new TypeError(
      'root has kinematics, whose joints would go on moving in the old axes: ' +
        'turn and scale a Group around its scene instead, or pass root.scene if the joints are not used.',
    );
  }
  // A file's other scenes share geometries and clips with the first, and its cameras may be in none.
  const others = [
    ...(result.scenes ?? []),
    ...(result.cameras ?? []).filter((camera) => !(camera as SceneObject).parent),
  ];
  const roots = [...new Set([result.scene, ...others])] as SceneObject[];
  // ColladaLoader lists the clips on the scene, and warns whoever asks its result for them.
  const loaded = 'kinematics' in result ? [] : readClips('root.animations', result.animations);
  return { roots, clips: loaded && given ? [...loaded, ...given] : (loaded ?? given) };
}

function readClips(name: string, clips: unknown): readonly ClipLike[] | undefined {
  if (clips === undefined) return undefined;
  if (!Array.isArray(clips)) throw wrongType(name, clips, 'pass an array of clips, such as gltf.animations');
  for (const [index, clip] of clips.entries()) {
    if (!Array.isArray(clip?.tracks)) throw wrongType(`${name}[${index}]`, clip, 'pass an AnimationClip');
  }
  return clips;
}
