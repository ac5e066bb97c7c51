// Finds the objects that a conversion reaches, and refuses those that it would get wrong.
import { applied } from '../core/quantities/rule.js';
import { checkNoForeignData } from './add-ons.js';
import { kindOf } from './attributes.js';
import type { Frames, ObjectRules } from './frames.js';
import type { AttributeLike } from './geometry-like.js';
import { drawnGeometry, nameOf, type SceneObject } from './object-like.js';

/** The objects that convert, parents first, each with its rules. */
export class SceneGraph {
  readonly objects: SceneObject[] = [];
  /** The other objects of the roots' scenes. */
  readonly outsiders: SceneObject[] = [];
  readonly #rules: ObjectRules[] = [];
  /** Built on first use, as only skins, clips and outsiders look objects up. */
  #byObject: Map<SceneObject, ObjectRules> | undefined;

  add(object: SceneObject, rules: ObjectRules): void {
    this.objects.push(object);
    this.#rules.push(rules);
    this.#byObject?.set(object, rules);
  }

  /** It also visits what `visit` adds. */
  forEach(visit: (object: SceneObject, rules: ObjectRules) => void): void {
    for (let index = 0; index < this.objects.length; index++) visit(this.objects[index], this.#rules[index]);
  }

  get(object: SceneObject): ObjectRules | undefined {
    this.#byObject ??= new Map(this.objects.map((each, index) => [each, this.#rules[index]]));
    return this.#byObject.get(object);
  }

  has(object: SceneObject): boolean {
    return this.get(object) !== undefined;
  }
}

/** The flags of classes that keep spatial data out of reach, or whose code assumes their own axes. */
const SELF_CONTAINED = [
  ...['isReflector', 'isRefractor', 'isWater', 'isWaterMesh', 'isSky', 'isSkyMesh', 'isShadowMesh'],
  ...['isLensflare', 'isLensflareMesh', 'isImpostor', 'isMarchingCubes', 'isLightProbe', 'isLightProbeGrid'],
];

/** Helpers that are only lines. The others copy their subject, or share one geometry. */
const PLAIN_HELPERS = ['AxesHelper', 'BoxHelper', 'GridHelper', 'PolarGridHelper', 'SkeletonHelper'];

/**
 * The roots and all below them, parents first. Light targets and the views of an `ArrayCamera` that are in no
 * scene belong to the object that refers to them, and so come too. `reverses` says that faces turn over.
 */
export function collectObjects(roots: readonly SceneObject[], frames: Frames, reverses: boolean): SceneGraph {
  const graph = new SceneGraph();
  const loose = new Set<SceneObject>();
  const tops = roots.map(topOf);
  const checkedClasses = new Set<unknown>();
  const addIfLoose = (object: SceneObject | undefined, user: SceneObject): void => {
    if (!object?.isObject3D || object.parent || tops.includes(object) || loose.has(object)) return;
    loose.add(object);
    for (const root of roots) checkParentsUnmoved(root, user);
    graph.add(object, frames.rulesFor(frames.world, frames.of(object)));
  };
  for (const root of roots) graph.add(root, frames.rulesFor(frames.world, frames.of(root)));
  graph.forEach((object, rules) => {
    // Constructors set the flags that are checked, so one object of each class is enough.
    if (!checkedClasses.has(object.constructor)) {
      checkConvertible(object);
      checkedClasses.add(object.constructor);
    }
    checkNoForeignData(object);
    checkPivot(object, rules, frames);
    const { children } = object;
    for (let index = 0; index < children.length; index++) {
      graph.add(children[index], frames.rulesFor(rules.frame, frames.of(children[index])));
    }
    if (object.isLight) addIfLoose(object.target, object);
    if (object.isCamera) for (const view of object.cameras ?? []) addIfLoose(view, object);
  });
  for (const top of new Set(tops)) if (!roots.includes(top)) checkOutsiders(top, graph, reverses);
  return graph;
}

export function topOf(object: SceneObject): SceneObject {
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

/** Refuses objects outside the root that share data with it, as they would change too. */
function checkOutsiders(top: SceneObject, graph: SceneGraph, reverses: boolean): void {
  const owners = new Map<unknown, SceneObject>();
  graph.forEach((object) => {
    const which = reverses && object.isMesh ? 'turned-over' : 'spatial';
    forEachAttribute(object, which, (attribute) => owners.set(storageOf(attribute), object));
  });
  const outsiders = [top];
  for (const outsider of outsiders) {
    graph.outsiders.push(outsider);
    for (const child of outsider.children) if (!graph.has(child)) outsiders.push(child);
    forEachAttribute(outsider, 'all', (attribute) => {
      const owner = owners.get(storageOf(attribute));
      if (!owner) return;
      const shared = attribute === outsider.geometry?.index ? 'index' : 'vertices';
      throw new RangeError(
        `${nameOf(outsider)} is not below root, but shares its ${shared} with ${nameOf(owner)}, which is: ` +
          'convert an object that holds both, or give one of them geometry.clone().',
      );
    });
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
function forEachAttribute(
  object: SceneObject,
  which: 'spatial' | 'turned-over' | 'all',
  visit: (attribute: AttributeLike) => void,
): void {
  const geometry = drawnGeometry(object);
  if (!geometry?.attributes) return;
  const { attributes, morphAttributes, index } = geometry;
  const takesAll = which === 'all' || (which === 'turned-over' && !index);
  const meanings = takesAll ? undefined : kindOf(geometry).meanings;
  for (const name in attributes) {
    const attribute = attributes[name];
    if (attribute && (!meanings || meanings.has(name))) visit(attribute);
  }
  for (const name in morphAttributes) {
    if (!meanings || meanings.has(name)) morphAttributes[name]?.forEach(visit);
  }
  if (index && which !== 'spatial') visit(index);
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
function checkPivot(object: SceneObject, { frame, local }: ObjectRules, frames: Frames): void {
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
