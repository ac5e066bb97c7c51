// Finds what the JSON pointers of descriptions refer to. Nothing has checked the shape of an extension's JSON.
import { type Accessor, type Gltf, INDEX_TYPES, type JsonObject } from '../document/schema.js';

export type Keys = readonly (string | number)[];

export function keysOf(pointer: string): string[] {
  return pointer.split('/').slice(1);
}

/** The pointer with a `*` for each index, as descriptions write it. */
export function patternOf(pointer: string): string {
  return pointer.replace(/\/\d+(?=\/|$)/g, '/*');
}

export function valueAt(root: unknown, keys: Keys): unknown {
  let value = root;
  for (const key of keys) value = isContainer(value) ? value[key] : undefined;
  return value;
}

/** Visits each value that `pattern` leads to. A `*` is every member. The list of `keys` is reused between visits. */
export function forEachMatch(
  root: unknown,
  pattern: readonly string[],
  visit: (value: unknown, keys: Keys) => void,
): void {
  const keys: (string | number)[] = [...pattern];
  const descend = (value: unknown, depth: number): void => {
    if (depth === pattern.length) {
      if (value !== undefined) visit(value, keys);
    } else if (isContainer(value)) {
      const members = pattern[depth] === '*' ? membersOf(value) : [pattern[depth]];
      for (const key of members) {
        keys[depth] = key;
        descend(value[key], depth + 1);
      }
    }
  };
  descend(root, 0);
}

/** The values that any of these pointers leads to. */
export function matchesOf(root: unknown, pointers: readonly string[]): unknown[] {
  const values: unknown[] = [];
  for (const pointer of pointers) forEachMatch(root, keysOf(pointer), (value) => values.push(value));
  return values;
}

/** The accessor that a value in an extension names, if it names one. */
export function accessorNamedBy({ accessors }: Gltf, value: unknown): Accessor | undefined {
  return typeof value === 'number' ? accessors?.[value] : undefined;
}

/** Whether a value in an extension names an accessor of indices. */
export function holdsIndices(gltf: Gltf, value: unknown): boolean {
  const accessor = accessorNamedBy(gltf, value);
  return accessor?.type === 'SCALAR' && INDEX_TYPES.includes(accessor.componentType);
}

/** Text such as `nodes[2].scale`. */
export function pathText(keys: Keys): string {
  return keys
    .map((key) => (typeof key === 'number' ? `[${key}]` : `.${key}`))
    .join('')
    .slice(1);
}

function membersOf(container: JsonObject): Iterable<string | number> {
  return Array.isArray(container) ? container.keys() : Object.keys(container);
}

function isContainer(value: unknown): value is JsonObject {
  return typeof value === 'object' && value !== null;
}
