// An origin and a rotation go on the roots of the scenes, and all that lies below them stays as it is.
import { type Conversion, readConversion, withPlacement } from '../../../core/conventions/conversion.js';
import { NO_ORIGIN, NO_ROTATION, type WorldPlacement } from '../../../core/conventions/placement.js';
import { inverse } from '../../../core/conventions/signed-permutation.js';
import { groupBy } from '../../../core/mesh/groups.js';
import { boxAround } from '../../../core/quantities/boxes.js';
import { applied, changesNothing, type Rule } from '../../../core/quantities/rule.js';
import * as quantities from '../../../core/quantities/table.js';
import type { FileTask } from '../../converter.js';
import { overflows } from '../document/errors.js';
import { type Gltf, type GltfNode, isObject } from '../document/schema.js';
import {
  descriptionsOf,
  isUnderstood,
  SINGLE_ROOT_EXTENSION,
  undeclareExtension,
} from '../extensions/catalog.js';
import type { SpatialProperty } from '../extensions/description.js';
import { plainNumbers } from '../extensions/notations.js';
import { forEachMatch, keysOf, matchesOf, pathText, patternOf } from '../extensions/pointers.js';
import { reportUnconvertible } from '../extensions/unconvertible.js';
import { nodesReliedOn } from './aim.js';
import { Hierarchy } from './hierarchy.js';

const PARENT_NAME = 'placement';

/** Extensions of a node that simply go where it goes. */
const CARRIED_EXTENSIONS =
  /^(?:KHR_(?:lights_punctual|audio_emitter|node_\w+bility|xmp\w*)|EXT_(?:lights_ies|mesh_gpu_instancing|instance_features))$/;

/**
 * Comes before the change of axes and units, which then converts what it has written like the rest. So the origin
 * is taken from the numbers as they were.
 */
export function placeScene(
  gltf: Gltf,
  extensions: ReadonlySet<string>,
  placement: WorldPlacement,
  fileTask: FileTask,
): void {
  const task = { ...fileTask, conversion: inInputAxes(placement, fileTask.conversion) };
  if (gltf.meshes?.length && !gltf.nodes?.length) {
    task.refuseUnlessPartial(
      'The meshes are in no node, so there is nothing to take an origin or a rotation.',
    );
  }
  for (const { properties = [], unconvertible = [] } of descriptionsOf(extensions).values()) {
    reportUnconvertible(
      gltf,
      unconvertible.filter(({ isInWorld }) => isInWorld),
      task,
    );
    for (const property of properties) if (property.isInWorld) placeProperty(gltf, property, task);
  }
  placeRoots(gltf, extensions, task);
}

/** R·s·C·(p − o) is s·C·(C⁻¹·R·C)·(p − o). */
function inInputAxes({ origin, rotation }: WorldPlacement, conversion: Conversion): Conversion {
  const back = quantities.rotation.rule({ ...conversion, world: inverse(conversion.world) });
  return withPlacement(readConversion({ scale: 1 }), origin, applied(back, rotation));
}

function placeRoots(gltf: Gltf, extensions: ReadonlySet<string>, task: FileTask): void {
  const hierarchy = new Hierarchy(gltf);
  const { nodes = [] } = gltf;
  const others = [...extensions].filter((name) => name !== SINGLE_ROOT_EXTENSION);
  const reliedOn = nodesReliedOn(gltf, descriptionsOf(new Set(others)));
  // An extension that is not understood may set the transform of any node that it knows.
  const knowsEveryUser = others.every(isUnderstood);
  const canTake = (index: number): boolean =>
    !reliedOn.has(index) && isMovable(nodes[index]) && (knowsEveryUser || nodes[index].name === PARENT_NAME);

  let lists = hierarchy.scenes;
  const stray = strayTreesOfJoints(gltf, hierarchy);
  let holder: number | undefined;
  if (extensions.has(SINGLE_ROOT_EXTENSION)) {
    const [root, ...more] = lists.flat();
    if (root !== undefined && more.length === 0 && !reliedOn.has(root) && isBare(nodes[root])) {
      holder = root;
      lists = [nodes[root].children ?? []];
    } else {
      task.refuseUnlessPartial(
        `The root of ${SINGLE_ROOT_EXTENSION} may have no transform, but holds something that has to move, ` +
          'so the result cannot keep that extension.',
      );
      undeclareExtension(gltf, SINGLE_ROOT_EXTENSION);
    }
  }

  // Roots that are in the same scenes share one parent.
  const listings = [...lists, stray].flatMap((list, scene) =>
    [...new Set(list)].map((root) => ({ root, scene })),
  );
  const parentOf = new Map<number, number>();
  const parents = new Map<string, number>();
  for (const [root, own] of groupBy(listings, ({ root }) => root)) {
    // Under a parent of its own elsewhere, it would move twice.
    if (canTake(root) && hierarchy.parents.get(root) === holder) {
      placeNode(nodes[root], root, task.conversion);
      continue;
    }
    const scenes = own.map(({ scene }) => scene).join();
    const parent = parents.get(scenes) ?? nodes.push({ name: PARENT_NAME, children: [] }) - 1;
    parents.set(scenes, parent);
    parentOf.set(root, parent);
    nodes[parent].children?.push(root);
  }
  for (const parent of parents.values()) placeNode(nodes[parent], parent, task.conversion);
  for (const list of lists) {
    for (const root of new Set(list.splice(0).map((index) => parentOf.get(index) ?? index))) list.push(root);
  }
}

/** Some exporters leave a skeleton out of the scene. It still says where its mesh is. */
function strayTreesOfJoints({ skins = [] }: Gltf, hierarchy: Hierarchy): number[] {
  const shown = hierarchy.shownNodes();
  const strays = new Set(skins.flatMap(({ joints = [] }) => joints).filter((joint) => !shown.has(joint)));
  for (const index of strays) strays.add(hierarchy.parents.get(index) ?? index);
  return [...strays].filter((index) => !hierarchy.parents.has(index));
}

/** A skinned mesh ignores its node's transform, and a quaternion that is not of unit length is no mere turn. */
function isMovable({ skin, rotation = [0, 0, 0, 1], extensions = {} }: GltfNode): boolean {
  return (
    skin === undefined &&
    Math.abs(Math.hypot(...rotation) - 1) < 1e-6 &&
    Object.keys(extensions).every((name) => CARRIED_EXTENSIONS.test(name))
  );
}

function isBare(node: GltfNode): boolean {
  return Object.keys(node).every((key) => ['name', 'children', 'extras'].includes(key));
}

function placeNode(node: GltfNode, index: number, conversion: Conversion): void {
  const place = (
    key: 'matrix' | 'translation' | 'rotation',
    rule: Rule,
    absent: readonly number[] = [],
  ): void => {
    const before = node[key] ?? absent;
    const after = applied(rule, before);
    if (!after.every(Number.isFinite)) throw overflows(`nodes[${index}].${key}`);
    if (after.some((value, at) => value !== before[at])) node[key] = after;
  };
  if (node.matrix) {
    place('matrix', quantities.worldTransform.rule(conversion));
    return;
  }
  place('translation', quantities.position.rule(conversion), NO_ORIGIN);
  place('rotation', quantities.worldRotation.rule(conversion), NO_ROTATION);
  // Rounding may leave a component just past 1, which glTF forbids.
  node.rotation &&= node.rotation.map((value) => Math.max(-1, Math.min(value, 1)));
}

function placeProperty(gltf: Gltf, property: SpatialProperty, task: FileTask): void {
  const { pointer, quantity, defaultValue, notation = plainNumbers(quantity.length) } = property;
  const isBox = quantity === quantities.bounds;
  const rule = (isBox ? quantities.position : quantity).rule(task.conversion);
  if (changesNothing(rule)) return;
  const holderKeys = keysOf(pointer);
  const key = holderKeys.pop() as string;
  forEachMatch(gltf, holderKeys, (holder, keys) => {
    const value = isObject(holder) ? (holder[key] ?? defaultValue) : undefined;
    if (!isObject(holder) || value === undefined) return;
    const numbers = notation.read(value);
    if (numbers)
      holder[key] = notation.write(isBox ? boxAround(rule, numbers) : applied(rule, numbers), value);
    else
      task.refuseUnlessPartial(
        `${pathText([...keys, key])} is not ${notation.expected}, so it cannot be converted.`,
      );
  });
  const animated = matchesOf(gltf, [
    '/animations/*/channels/*/target/extensions/KHR_animation_pointer/pointer',
  ]).find((target) => `${patternOf(String(target))}/`.startsWith(`${pointer}/`));
  if (animated) task.refuseUnlessPartial(`The animation of ${key} cannot follow a rotation.`);
}
