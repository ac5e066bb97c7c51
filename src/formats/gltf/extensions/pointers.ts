// Finds what the JSON pointers of descriptions refer to. Nothing has checked the shape of an extension's JSON.
import type { JsonObject } from '../document/schema.js';
import { ITEMS_PER_PAUSE, type Pausable } from '../document/traverse.js';

export type Keys = readonly (string | number)[];

export function keysOf(pointer: string): string[] {
  return pointer.split('/').slice(1);
}

export function valueAt(root: unknown, keys: Keys): unknown {
  let value = root;
  for (const key of keys) value = isContainer(value) ? value[key] : undefined;
  return value;
}

/** Visits each value that `pattern` leads to. A `*` is every member. The list of `keys` is reused between visits. */
export async function forEachMatch(
  root: unknown,
  pattern: readonly string[],
  task: Pausable,
  visit: (value: unknown, keys: Keys) => void,
): Promise<void> {
  // Any list may be long, so each waits here for the loop below, which can pause.
  const lists: { list: JsonObject; depth: number; keys: (string | number)[] }[] = [];
  const descend = (value: unknown, depth: number, keys: Keys): void => {
    if (depth === pattern.length) {
      if (value !== undefined) visit(value, keys);
    } else if (isContainer(value)) {
      if (pattern[depth] === '*') lists.push({ list: value, depth, keys: [...keys] });
      else descend(value[pattern[depth]], depth + 1, keys);
    }
  };
  descend(root, 0, pattern);
  let visited = 0;
  for (const { list, depth, keys } of lists) {
    for (const key of Array.isArray(list) ? list.keys() : Object.keys(list)) {
      keys[depth] = key;
      descend(list[key], depth + 1, keys);
      if (++visited % ITEMS_PER_PAUSE === 0) await task.pause();
    }
  }
}

/** The values that any of these pointers leads to. */
export async function matchesOf(
  root: unknown,
  pointers: readonly string[],
  task: Pausable,
): Promise<unknown[]> {
  const values: unknown[] = [];
  for (const pointer of pointers)
    await forEachMatch(root, keysOf(pointer), task, (value) => values.push(value));
  return values;
}

/** Text such as `nodes[2].scale`. */
export function pathText(keys: Keys): string {
  return keys
    .map((key) => (typeof key === 'number' ? `[${key}]` : `.${key}`))
    .join('')
    .slice(1);
}

function isContainer(value: unknown): value is JsonObject {
  return typeof value === 'object' && value !== null;
}
