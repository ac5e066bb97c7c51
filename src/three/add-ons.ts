// Spatial data that other libraries, and programs, keep on three's objects.
import type { TreeHolder } from './geometry-like.js';
import { drawnGeometry, nameOf, type SceneObject } from './object-like.js';

type Flags = Record<string, boolean | undefined>;

/** The vectors and matrices of three's own classes that convert, beside those of every object. */
const CONVERTED_KEYS = new Set([
  ...['pivot', 'bindMatrix', 'bindMatrixInverse', 'clippingPlanes'],
  ...['matrixWorldInverse', 'projectionMatrix', 'projectionMatrixInverse'],
  ...['backgroundRotation', 'environmentRotation'],
]);

/** Names such as `_tmp`, `tempMatrix` and `_v1`, whose values are written before each use. */
const SCRATCH_KEY = /^_*(?:tmp|temp(?![a-z])|scratch)|^_[a-z]\d*$/;

/** Refuses an object whose code would go on working in the old axes. */
export function checkNoForeignData(object: SceneObject): void {
  // three-vrm keeps its rest poses and springs outside the scene, where this node is all that shows of them.
  if (object.name === 'VRMHumanoidRig') {
    throw new TypeError(
      `${nameOf(object)} belongs to three-vrm, whose poses and springs would stay in the old axes: ` +
        'turn and scale a Group around the model instead, or convert the file before loading it.',
    );
  }
  // Keys come in the order in which they were added, so those after `userData` are not `Object3D`'s.
  let isAdded = false;
  for (const key in object) {
    if (!isAdded || key === 'geometry' || key === 'material') {
      isAdded ||= key === 'userData';
      continue;
    }
    if (!holdsSpatial(object[key as keyof SceneObject]) || CONVERTED_KEYS.has(key) || SCRATCH_KEY.test(key))
      continue;
    if ((key === 'boundingBox' || key === 'boundingSphere') && drawnGeometry(object)) continue;
    throw new TypeError(
      `${nameOf(object)} has spatial data of its own, ${key}, which would stay in the old axes: turn and scale ` +
        'a Group around the model instead. If the value is yours, keep it in userData, which is left as it is.',
    );
  }
}

/** Only plain objects are looked into, as three's own classes, such as a light's shadow, convert by their rules. */
function holdsSpatial(value: unknown): boolean {
  if (typeof value !== 'object' || value === null) return false;
  return isSpatial(value) || (value.constructor === Object && Object.values(value).some(isSpatial));
}

function isSpatial(value: unknown): boolean {
  const item = (Array.isArray(value) ? value[0] : value) as Flags | null;
  if (typeof item !== 'object' || item === null) return false;
  const isTurn = item.isQuaternion || item.isEuler || item.isMatrix3 || item.isMatrix4;
  return Boolean(isTurn || item.isVector3 || item.isBox3 || item.isSphere || item.isPlane);
}

/** A conversion keeps neighbours together, so a tree stays good and needs only new bounds. */
export function refitTrees({ boundsTree, boundsTrees }: TreeHolder): void {
  boundsTree?.refit?.();
  if (boundsTrees) for (const tree of boundsTrees) tree?.refit?.();
}
