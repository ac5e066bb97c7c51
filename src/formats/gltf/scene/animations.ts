import { groupBy } from '../../../core/mesh/groups.js';
import {
  type AccessorChange,
  type AccessorRole,
  type AccessorUses,
  NO_CHANGE,
  Variants,
} from '../accessors/changes.js';
import { malformed } from '../document/errors.js';
import {
  type AccessorType,
  type Animation,
  type Channel,
  type Gltf,
  isObject,
  type JsonObject,
} from '../document/schema.js';
import { keysOf, patternOf, valueAt } from '../extensions/pointers.js';
import { type ChangingProperty, changeIn } from './properties.js';

/** The type of accessor that animates a property, by how many numbers that has. */
const OUTPUT_TYPES: Record<number, AccessorType> = {
  1: 'SCALAR',
  2: 'VEC2',
  3: 'VEC3',
  4: 'VEC4',
  16: 'MAT4',
};

/** The properties of a node that a channel may set without a pointer. */
const CHANNEL_PATHS = ['translation', 'rotation', 'scale', 'matrix'];

/** The pointer to a property, and perhaps the index of one of its components. */
const POINTER = /^(.*?)(?:\/(\d+))?$/s;

/** Every rule of a property is linear, so the tangents of a cubic spline convert as its values do. */
export function addAnimationUses(
  gltf: Gltf,
  properties: readonly ChangingProperty[],
  uses: AccessorUses,
): void {
  const byPointer = groupBy(properties, ({ pointer }) => pointer);
  const byPath = new Map(CHANNEL_PATHS.map((path) => [path, byPointer.get(`/nodes/*/${path}`)?.[0]]));
  const nodeRoles = new Map([...byPath].map(([path, property]) => [path, property && roleOfWhole(property)]));
  const roleOf = ({ node, path, extensions }: Channel['target']): AccessorRole | undefined => {
    const extension = path === 'pointer' ? extensions?.KHR_animation_pointer : undefined;
    if (extension) return retarget(gltf, extension, byPointer);
    const applies = byPath.get(path)?.appliesTo?.(objectAt(gltf, ['nodes', String(node)])) ?? true;
    return applies ? nodeRoles.get(path) : undefined;
  };
  for (const [index, animation] of (gltf.animations ?? []).entries()) {
    addSamplerUses(animation, `animations[${index}]`, roleOf, uses);
  }
}

/** A sampler whose channels need different values is copied, once for each. */
function addSamplerUses(
  { channels = [], samplers = [] }: Animation,
  path: string,
  roleOf: (target: Channel['target']) => AccessorRole | undefined,
  uses: AccessorUses,
): void {
  const declaredCount = samplers.length;
  const variants = new Variants<AccessorChange>(
    declaredCount,
    (index) => samplers.push({ ...samplers[index] }) - 1,
  );
  const changes = samplers.map(() => NO_CHANGE);
  for (const [at, channel] of channels.entries()) {
    const { sampler } = channel;
    if (sampler >= declaredCount) {
      throw malformed(
        `${path}.channels[${at}].sampler is ${sampler}, but there is no such sampler: export the model again.`,
      );
    }
    const change = uses.changeFor(
      samplers[sampler].output,
      roleOf(channel.target),
      () => `${path}.samplers[${sampler}].output`,
    );
    channel.sampler = variants.indexFor(sampler, change);
    changes[channel.sampler] = change;
  }
  for (const [index, sampler] of samplers.entries()) {
    uses.add(sampler, 'input', NO_CHANGE);
    uses.add(sampler, 'output', changes[index]);
  }
}

/** The role of a pointer's values. The pointer follows a component, or the end of a range, to its new place. */
function retarget(
  gltf: Gltf,
  extension: { pointer: string },
  byPointer: ReadonlyMap<string, readonly ChangingProperty[]>,
): AccessorRole | undefined {
  const [, pointer, component] = POINTER.exec(extension.pointer) ?? [];
  for (const property of byPointer.get(patternOf(pointer)) ?? []) {
    const holderPointer = pointer.slice(0, pointer.lastIndexOf('/'));
    const change = changeIn(objectAt(gltf, keysOf(holderPointer)), property);
    if (!change) continue;
    if (property.axisIn) {
      extension.pointer = `${holderPointer}/${change.key}`;
      return { SCALAR: change.rule };
    }
    if (component === undefined) return roleOfWhole(property);
    const moved = property.components.at(Number(component));
    if (moved) extension.pointer = `${pointer}/${moved.place}`;
    return moved && { SCALAR: moved.rule };
  }
  return undefined;
}

function roleOfWhole({ quantity }: ChangingProperty): AccessorRole {
  return { [OUTPUT_TYPES[quantity.length]]: quantity };
}

/** An object that is left out has only defaults. */
function objectAt(gltf: Gltf, keys: readonly string[]): JsonObject {
  const value = valueAt(gltf, keys);
  return isObject(value) ? value : {};
}
