import { isObject } from './schema.js';

/** Visits every property at any depth, apart from `extras`, which belong to the application. */
export function forEachProperty(root: unknown, visit: (key: string, value: unknown) => void): void {
  // A stack rather than recursion, so that no depth of nesting overflows.
  const pending = [root];
  while (pending.length > 0) {
    const container = pending.pop();
    if (Array.isArray(container)) {
      for (let index = container.length - 1; index >= 0; index--) {
        if (typeof container[index] === 'object') pending.push(container[index]);
      }
    } else if (isObject(container)) {
      for (const key in container) {
        if (key === 'extras') continue;
        const value = container[key];
        visit(key, value);
        if (typeof value === 'object') pending.push(value);
      }
    }
  }
}

/** The buffer views that any part of `root` refers to by the usual name. */
export function viewsUsedIn(root: unknown): Set<unknown> {
  const used = new Set<unknown>();
  forEachProperty(root, (key, value) => {
    if (key === 'bufferView') used.add(value);
  });
  return used;
}
