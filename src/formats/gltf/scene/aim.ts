import { NO_ROTATION } from '../../../core/conventions/placement.js';
import type { SignedPermutation } from '../../../core/conventions/signed-permutation.js';
import { multiplied, quaternionOf } from '../../../core/quantities/quaternions.js';
import { changesNothing } from '../../../core/quantities/rule.js';
import type { FileTask } from '../../converter.js';
import { type Gltf, type GltfNode, isObject, type JsonObject } from '../document/schema.js';
import { forEachProperty } from '../document/traverse.js';
import { type Descriptions, nodesNamedAs } from '../extensions/catalog.js';
import type { AimedPart } from '../extensions/description.js';
import { matchesOf, valueAt } from '../extensions/pointers.js';

/** Extensions of a node that do not depend on how it is turned. */
const UNTURNED_EXTENSIONS = /^KHR_(?:node_(?:visi|selecta|hovera)bility|xmp|xmp_json_ld)$/;

const TRANSFORM_POINTER = /^\/nodes\/(\d+)\/(?:translation|rotation|scale|matrix|globalMatrix)/;
const EXTENSION_POINTER = /^\/nodes\/(\d+)(\/extensions\/([^/]+)\/([^/]*).*)$/s;

interface ExtensionPart extends AimedPart {
  readonly extension: string;
}

/** A new child node that holds its parent's camera or aimed parts. */
interface AimNode {
  readonly index: number;
  readonly parts: readonly ExtensionPart[];
}

/**
 * Cameras, lights and sounds point along local −z, and capsules along +y, whatever the world's axes. Once their
 * nodes hold C·M·C⁻¹, the local rotation C·diag(d, 1, 1) restores both directions.
 */
export function restoreAim(gltf: Gltf, descriptions: Descriptions, task: FileTask): void {
  const { world, determinant } = task.conversion;
  const signs = world.signs.map((sign, row) => (world.sources[row] === 0 ? sign * determinant : sign));
  const correction = { sources: world.sources, signs };
  const { nodes = [] } = gltf;
  const allParts = [...descriptions].flatMap(([extension, { aimedParts = [] }]) =>
    aimedParts.map((part) => ({ ...part, extension })),
  );
  const partsOf = ({ extensions }: GltfNode): ExtensionPart[] =>
    allParts.filter(({ extension, key, losesAim }) => {
      const value = valueAt(extensions, key ? [extension, key] : [extension]);
      return value !== undefined && (!losesAim || (isObject(value) && losesAim(value, gltf, task)));
    });
  const isAimed = (node: GltfNode): boolean =>
    node.camera !== undefined || (node.extensions !== undefined && partsOf(node).length > 0);
  if (changesNothing(correction) || !nodes.some(isAimed)) return;

  const reliedOn = nodesReliedOn(gltf, descriptions, allParts);
  const turn = nodeRotator(correction);
  const aimNodes = new Map<unknown, AimNode>();
  // A copy of the list, as the carriers that are appended have been turned.
  for (const [index, node] of [...nodes].entries()) {
    if (!isAimed(node)) continue;
    const parts = partsOf(node);
    if (isPlainLeaf(node, parts) && !reliedOn.has(index)) {
      turn(node);
    } else {
      const aimNode = takeAimed(node, parts);
      turn(aimNode);
      aimNodes.set(index, { index: nodes.length, parts });
      node.children = [...(node.children ?? []), nodes.push(aimNode) - 1];
    }
  }
  followWithPointers(gltf, aimNodes);
  for (const part of allParts) followInLists(gltf, part, aimNodes);
}

/** Whether turning the node would turn nothing but its camera and these parts. */
function isPlainLeaf(node: GltfNode, parts: readonly ExtensionPart[]): boolean {
  const { mesh, children = [], extensions = {}, matrix } = node;
  const columnLengths = matrix && [0, 4, 8].map((at) => Math.hypot(...matrix.slice(at, at + 3)));
  const isAllAimed = (name: string): boolean =>
    parts.some(({ extension }) => extension === name) &&
    Object.keys(extensions[name] ?? {}).every((key) => covers(parts, name, key));
  return (
    mesh === undefined &&
    children.length === 0 &&
    (columnLengths ?? node.scale ?? []).every((scale) => Math.abs(scale - 1) < 1e-5) &&
    Object.keys(extensions).every((name) => isAllAimed(name) || UNTURNED_EXTENSIONS.test(name))
  );
}

/** Whether this property of a node's extension belongs to one of the parts. */
function covers(parts: readonly ExtensionPart[], extension: string, key: string): boolean {
  return parts.some((part) => part.extension === extension && (part.key ?? key) === key);
}

/** The nodes whose transform something else sets or reads: an animation, a skin or an extension. */
export function nodesReliedOn(
  gltf: Gltf,
  descriptions: Descriptions,
  parts: readonly ExtensionPart[] = [],
): Set<unknown> {
  const found = nodesNamedAs('fixedNodes', gltf, descriptions);
  // These lists only gather nodes, and read no transform.
  const listPointers = ['/scenes/*/nodes', ...parts.flatMap(({ listedAt }) => listedAt ?? [])];
  const plainLists = new Set(matchesOf(gltf, listPointers));
  forEachProperty(gltf, (key, value) => {
    const isReference = /^(?:node|joint|bone)s?$|Nodes?$/.test(key) && !plainLists.has(value);
    if (isReference || key === 'pointer' || key === 'value') {
      for (const item of [value].flat()) {
        if (typeof item === 'string') found.add(Number(TRANSFORM_POINTER.exec(item)?.[1]));
        else if (isReference) found.add(item);
      }
    }
  });
  return found;
}

/** Takes the camera and these parts off a node, and returns a new node that has them. */
function takeAimed(node: GltfNode, parts: readonly ExtensionPart[]): GltfNode {
  const { name, camera, extensions = {} } = node;
  const aimNode: GltfNode = { name: typeof name === 'string' ? `${name}_aim` : undefined, camera };
  delete node.camera;
  for (const { extension, key } of parts) {
    const own = extensions[extension] as JsonObject;
    const taken = key ? { ...(aimNode.extensions?.[extension] as JsonObject), [key]: own[key] } : own;
    aimNode.extensions = { ...aimNode.extensions, [extension]: taken };
    if (key) delete own[key];
    if (!key || Object.keys(own).length === 0) delete extensions[extension];
  }
  if (aimNode.extensions && Object.keys(extensions).length === 0) delete node.extensions;
  return aimNode;
}

/** Makes the function that applies the correction to a node, before the node's own transform. */
function nodeRotator(correction: SignedPermutation): (node: GltfNode) => void {
  const quaternion = quaternionOf(correction);
  return (node) => {
    if (node.matrix) {
      node.matrix = withColumnsTurned(node.matrix, correction);
      return;
    }
    node.rotation = multiplied(node.rotation ?? NO_ROTATION, quaternion);
    if (node.rotation.slice(0, 3).every((component) => component === 0)) delete node.rotation;
  };
}

function withColumnsTurned(matrix: readonly number[], { sources, signs }: SignedPermutation): number[] {
  const turned = [...matrix];
  for (const [from, to] of sources.entries()) {
    for (let row = 0; row < 4; row++) turned[4 * to + row] = signs[from] * matrix[4 * from + row];
  }
  return turned;
}

/** An animated property of a part has moved with it. */
function followWithPointers({ animations = [] }: Gltf, aimNodes: ReadonlyMap<unknown, AimNode>): void {
  for (const { target } of animations.flatMap(({ channels = [] }) => channels)) {
    const extension = target.extensions?.KHR_animation_pointer;
    const [, node, rest, name, key] = EXTENSION_POINTER.exec(extension?.pointer ?? '') ?? [];
    const aimNode = aimNodes.get(Number(node));
    if (extension && aimNode && covers(aimNode.parts, name, key)) {
      extension.pointer = `/nodes/${aimNode.index}${rest}`;
    }
  }
}

function followInLists(gltf: Gltf, part: ExtensionPart, aimNodes: ReadonlyMap<unknown, AimNode>): void {
  if (!part.listedAt) return;
  for (const list of matchesOf(gltf, [part.listedAt]).filter(Array.isArray)) {
    for (const [at, node] of list.entries()) {
      const aimNode = aimNodes.get(node);
      if (aimNode?.parts.includes(part)) list[at] = aimNode.index;
    }
  }
}
