// Parts of scenes with no symmetry, so that any fault shows.
import * as THREE from 'three';

export const shape = () => new THREE.TorusKnotGeometry(1, 0.3, 8, 3).translate(0.1, 0.2, 0.3);

/** Gives the object a name, and a transform that depends on `seed`. Cameras and lights are scaled evenly. */
export function placed(object, seed, name = '') {
  object.name = name;
  object.position.set(seed, 2 - seed, 0.5 + seed / 3);
  object.rotation.set(0.3 * seed, 0.5 - seed, 0.2 + seed / 7);
  if (!object.isCamera && !object.isLight) object.scale.set(1.2, 0.7, 1 + seed / 10);
  return object;
}

export const mesh = (seed, name = '') => placed(new THREE.Mesh(shape()), seed, name);

export const turns = (...seeds) =>
  seeds.flatMap((seed) =>
    new THREE.Quaternion().setFromEuler(new THREE.Euler(seed, 0.4 - seed, seed / 2)).toArray(),
  );

/** Tracks that move, turn and stretch the node. */
export const motion = (node) => [
  new THREE.VectorKeyframeTrack(`${node}.position`, [0, 1, 2], [1, 2, 3, -2, 0, 1, 4, 5, -1]),
  new THREE.QuaternionKeyframeTrack(`${node}.quaternion`, [0, 1, 2], turns(0.2, 1.3, -0.9)),
  new THREE.VectorKeyframeTrack(`${node}.scale`, [0, 2], [1, 2, 3, 2, 0.5, 1]),
];

export const clipOf = (...tracks) => new THREE.AnimationClip('clip', -1, tracks.flat());

export function animated(root, ...tracks) {
  root.animations = [clipOf(...tracks)];
  return root;
}

/** As the FBX and Collada loaders make one: bound away from the origin, with a `bindMatrix`. */
export function character(bindMode = 'attached') {
  const geometry = shape();
  const { count } = geometry.attributes.position;
  const each = (values) => Array.from({ length: count }, (_, vertex) => values(vertex / count)).flat();
  geometry.setAttribute(
    'skinIndex',
    new THREE.Uint16BufferAttribute(
      each(() => [0, 1, 0, 0]),
      4,
    ),
  );
  geometry.setAttribute(
    'skinWeight',
    new THREE.Float32BufferAttribute(
      each((share) => [share, 1 - share, 0, 0]),
      4,
    ),
  );
  geometry.morphAttributes.position = [shape().rotateY(1).attributes.position];
  const [hip, knee] = [placed(new THREE.Bone(), 1, 'hip'), placed(new THREE.Bone(), 2, 'knee')];
  const skin = placed(new THREE.SkinnedMesh(geometry), 3, 'skin');
  const root = placed(new THREE.Group(), 4).add(skin, hip.add(knee));
  root.updateMatrixWorld();
  skin.bindMode = bindMode;
  skin.bind(new THREE.Skeleton([hip, knee]), matrixOf(5));
  knee.rotateX(0.7);
  return { root, skin, hip, knee };
}

export function matrixOf(seed) {
  const object = placed(new THREE.Object3D(), seed);
  object.updateMatrix();
  return object.matrix;
}
