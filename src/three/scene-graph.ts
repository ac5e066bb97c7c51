// Finds the objects that a conversion reaches, and refuses those that it would get wrong.
import { applied } from '../core/quantities/rule.js';
import { kindOf } from './attributes.js';
import type { Frame, Frames, TransformRules } from './frames.js';
import type { AttributeLike } from './geometry-like.js';
import { drawnGeometry, nameOf, type SceneObject } from './object-like.js';

/** How an object converts. */
export interface Placing {
  readonly frame: Frame;
  /** Of its transform within its parent. */
  readonly local: TransformRules;
  /** Of `matrixWorld`. */
  readonly world: TransformRules;
}

export type SceneGraph = ReadonlyMap<SceneObject, Placing>;

/** The flags of classes that keep spatial data out of reach, or whose code assumes their own axes. */
const SELF_CONTAINED = [
  ...['isReflector', 'isRefractor', 'isWater', 'isWaterMesh', 'isSky', 'isSkyMesh', 'isShadowMesh'],
  ...['isLensflare', 'isLensflareMesh', 'isImpostor', 'isMarchingCubes', 'isLightProbe', 'isLightProbeGrid'],
];

/** Helpers whose lines are all that there is to them. The others copy their subject, or share one geometry. */
const PLAIN_HELPERS = ['AxesHelper', 'BoxHelper', 'GridHelper', 'PolarGridHelper', 'SkeletonHelper'];

/**
 * The root and all below it, parents first. Light targets and the views of an `ArrayCamera` that are in no
 * scene belong to the object that refers to them, and so come too. `reverses` says that faces turn over.
 */
export function collectObjects(root: SceneObject, frames: Frames, reverses: boolean): SceneGraph {
  const graph = new Map<SceneObject, Placing>();
  const top = topOf(root);
  const checkedClasses = new Set<unknown>();
  const add = (object: SceneObject, parentFrame: Frame): void => {
    const frame = frames.of(object);
    const local = frames.between(parentFrame, frame);
    graph.set(object, { frame, local, world: frames.between(frames.world, frame) });
  };
  const addIfLoose = (object: SceneObject | undefined, user: SceneObject): void => {
    if (!object?.isObject3D || object.parent || object === top) return;
    checkParentsUnmoved(root, user);
    add(object, frames.world);
  };
  add(root, frames.world);
  // The loop also visits what it adds.
  for (const [object, placing] of graph) {
    // What it looks for is set by constructors, so one object stands for its class.
    if (!checkedClasses.has(object.constructor)) checkConvertible(object);
    checkedClasses.add(object.constructor);
    checkPivot(object, placing, frames);
    for (const child of object.children) add(child, placing.frame);
    if (object.isLight) addIfLoose(object.target, object);
    if (object.isCamera) for (const view of object.cameras ?? []) addIfLoose(view, object);
  }
  if (top !== root) checkOutsiders(top, graph, reverses);
  return graph;
}

function topOf(object: SceneObject): SceneObject {
  let top = object;
  while (top.parent) top = top.parent;
  return top;
}

/** The root converts in its parent's coordinates and a loose object in the world's, so the two have to be the same. */
function checkParentsUnmoved(root: SceneObject, user: SceneObject): void {
  for (let parent = root.parent; parent; parent = parent.parent) {
    if (isUnmoved(parent)) continue;
    throw new RangeError(
      `${nameOf(user)} has a target or a view that is in no scene, and so would not follow root within ` +
        `${nameOf(parent)}, which has a transform: add it below root, or convert root before adding it to a parent.`,
    );
  }
}

function isUnmoved({ matrixAutoUpdate, matrix, position, quaternion, scale }: SceneObject): boolean {
  if (!matrixAutoUpdate) return matrix.elements.every((value, index) => value === Number(index % 5 === 0));
  return (['x', 'y', 'z'] as const).every(
    (axis) => !position[axis] && !quaternion[axis] && scale[axis] === 1,
  );
}

/** The rest of the root's scene has to stay as it is, which it would not if it drew with parts that convert. */
function checkOutsiders(top: SceneObject, graph: SceneGraph, reverses: boolean): void {
  const owners = new Map<unknown, SceneObject>();
  for (const object of graph.keys()) {
    const changing = attributesOf(object, reverses && object.isMesh ? 'turned-over' : 'spatial');
    for (const attribute of changing) owners.set(storageOf(attribute), object);
  }
  const outsiders = [top];
  for (const outsider of outsiders) {
    for (const child of outsider.children) if (!graph.has(child)) outsiders.push(child);
    for (const attribute of attributesOf(outsider, 'all')) {
      const owner = owners.get(storageOf(attribute));
      if (!owner) continue;
      const shared = attribute === outsider.geometry?.index ? 'index' : 'vertices';
      throw new RangeError(
        `${nameOf(outsider)} is not below root, but shares its ${shared} with ${nameOf(owner)}, which is: ` +
          'convert an object that holds both, or give one of them geometry.clone().',
      );
    }
    const target = outsider.isLight ? outsider.target : undefined;
    if (target && !target.parent && graph.has(target)) {
      throw new RangeError(
        `${nameOf(outsider)} is not below root, but shares its target with a light that is: ` +
          'convert an object that holds both, or give one of them target.clone().',
      );
    }
    const bone = outsider.skeleton?.bones.find((each) => each && graph.has(each));
    if (bone) {
      throw new RangeError(
        `${nameOf(outsider)} is not below root, but is bound to ${nameOf(bone)}, which is: ` +
          'convert an object that holds both.',
      );
    }
  }
}

/** Turning faces over changes the index too, or where there is none, moves every attribute. */
function attributesOf(object: SceneObject, which: 'spatial' | 'turned-over' | 'all'): AttributeLike[] {
  const geometry = drawnGeometry(object);
  if (!geometry?.attributes) return [];
  const { attributes, morphAttributes = {}, index } = geometry;
  const { meanings } = kindOf(geometry);
  const takesAll = which === 'all' || (which === 'turned-over' && !index);
  const found = [...Object.entries(attributes), ...Object.entries(morphAttributes)].flatMap(
    ([name, values]) => (takesAll || meanings.has(name) ? (values ?? []) : []),
  );
  return index && which !== 'spatial' ? [...found, index] : found;
}

/** Two attributes may wrap one array. Interleaved ones share an array without sharing bytes. */
function storageOf(attribute: AttributeLike): unknown {
  return attribute.data ? attribute : attribute.array;
}

function checkConvertible(object: SceneObject): void {
  if ('isGaussianSplat' in object) {
    throw new TypeError(
      `${nameOf(object)} draws from its own copy of the splats: take it out of the scene, ` +
        'pass its splatGeometry to convertGeometry, and make a new GaussianSplat of that.',
    );
  }
  if (isSelfContained(object)) {
    throw new TypeError(
      `${nameOf(object)} works out its own shape or view, which a conversion cannot follow: ` +
        'take it out of the scene, and add it or a new one afterwards.',
    );
  }
}

function isSelfContained(object: SceneObject): boolean {
  const { type } = object;
  if (type === 'CubeCamera' || (type.includes('Helper') && !PLAIN_HELPERS.includes(type))) return true;
  return SELF_CONTAINED.some((flag) => flag in object);
}

/** three adds the pivot to the position, which is in the parent's frame, and also subtracts it in the object's own. */
function checkPivot(object: SceneObject, { frame, local }: Placing, frames: Frames): void {
  const { pivot } = object;
  if (!pivot) return;
  const coordinates = [pivot.x, pivot.y, pivot.z];
  const inParent = applied(local.position, coordinates);
  const inOwn = applied(frames.between(frame, frame).position, coordinates);
  if (inParent.every((value, axis) => value === inOwn[axis])) return;
  throw new RangeError(
    `${nameOf(object)} has a pivot, which cannot be converted on a camera, a light, a sprite or a child of one: ` +
      'set its pivot to null, and turn it with a Group instead.',
  );
}
