// Finds what a track animates, as an `AnimationMixer` would. A track's name is
// `folders/node.member[index].property[component]`, of which only the property is required.
import type { SceneObject } from './object-like.js';

export interface TrackPath {
  /** Empty for the object that the clip is played on. */
  readonly nodeName: string;
  readonly member: string | undefined;
  readonly index: string | undefined;
  readonly property: string;
  readonly component: string | undefined;
}

export interface TrackTarget {
  /** The object whose property is animated: a node, or a member of one such as its material. */
  readonly owner: object;
  /** What holds the numbers: the owner, one of its vectors, or the elements of a matrix. */
  readonly holder: object;
  /** The one number that is animated, or nothing for all of the holder's. */
  readonly key: string | undefined;
}

type Members = Record<string, unknown>;

const PROPERTY = /^(.*)\.([^.[\]]+)(?:\[(.+)\])?$/;
const INDEXED_MEMBER = /^(.*?)\.([^.[\]]+)\[(.+)\]$/;
/** A node's name may have dots in it, so without an index only these count as members. */
const PLAIN_MEMBER = /^(.*)\.(material|materials|bones|map)$/;
const FOLDERS = /^.*[/:]/;

export function readTrackPath(trackName: string): TrackPath {
  const [, path = '', property = '', component] = PROPERTY.exec(trackName) ?? [];
  const [, nodePath = path, member, index] = INDEXED_MEMBER.exec(path) ?? PLAIN_MEMBER.exec(path) ?? [];
  const nodeName = nodePath.replace(FOLDERS, '');
  return { nodeName: nodeName === '.' ? '' : nodeName, member, index, property, component };
}

export class TrackTargets {
  /** For each object that clips are played on. three searches for every track, which would be quadratic. */
  private readonly nodesByName = new Map<SceneObject, Map<string, SceneObject>>();

  /** Gives nothing for a track that a mixer on `root` could not bind. */
  find(
    { nodeName, member, index, property, component }: TrackPath,
    root: SceneObject,
  ): TrackTarget | undefined {
    const node = this.findNode(nodeName, root);
    const owner = node && member ? memberOf(node, member, index) : node;
    if (!isObject(owner)) return undefined;
    const value = owner[property];
    if (!isObject(value)) return { owner, holder: owner, key: property };
    return { owner, holder: isObject(value.elements) ? value.elements : value, key: component };
  }

  private findNode(name: string, root: SceneObject): SceneObject | undefined {
    if (name === '') return root;
    const nodes = this.nodesByName.get(root) ?? indexNames(root);
    this.nodesByName.set(root, nodes);
    return nodes.get(name);
  }
}

/** The name of a track like this one, which animates `newKey` instead of `key`. */
export function withKey(trackName: string, key: string, newKey: string): string {
  const at = trackName.lastIndexOf(key);
  return trackName.slice(0, at) + newKey + trackName.slice(at + key.length);
}

/** Of objects with one name, the first counts: the root, then its bones, then its descendants, depth first. */
function indexNames(root: SceneObject): Map<string, SceneObject> {
  const nodes = new Map<string, SceneObject>();
  const add = (node: SceneObject | undefined): void => {
    if (!node) return;
    if (!nodes.has(node.name)) nodes.set(node.name, node);
    nodes.set(node.uuid, node);
  };
  add(root);
  root.skeleton?.bones.forEach(add);
  const pending = [root];
  for (let node = pending.pop(); node; node = pending.pop()) {
    add(node);
    for (let index = node.children.length - 1; index >= 0; index--) pending.push(node.children[index]);
  }
  return nodes;
}

function memberOf(node: SceneObject, member: string, index: string | undefined): unknown {
  if (member === 'bones') {
    const bones = node.skeleton?.bones;
    return bones?.find((bone) => bone?.name === index) ?? bones?.[Number(index)];
  }
  const value = (node as unknown as Members)[member];
  return index !== undefined && isObject(value) ? value[index] : value;
}

function isObject(value: unknown): value is Members {
  return typeof value === 'object' && value !== null;
}
