// Ways to go through a document, which may have millions of parts, while the event loop goes on turning.
import type { FileTask, Pausable } from '../../converter.js';
import { isObject } from './schema.js';

export type { Pausable };

/** The part of a task that reading a document needs. */
export type ReadingTask = Pick<FileTask, 'pause' | 'warn'>;

/** About a millisecond's work. */
export const ITEMS_PER_PAUSE = 1024;

/** Visits the items that the list has now, and not those that `visit` appends. */
export async function forEachPausing<Item>(
  items: readonly Item[],
  task: Pausable,
  visit: (item: Item, index: number) => void,
): Promise<void> {
  for (let index = 0, { length } = items; index < length; index++) {
    visit(items[index], index);
    if ((index + 1) % ITEMS_PER_PAUSE === 0) await task.pause();
  }
}

/** Visits every property at any depth, apart from `extras`, which belong to the application. */
export async function forEachProperty(
  root: unknown,
  task: Pausable,
  visit: (key: string, value: unknown) => void,
): Promise<void> {
  // A stack rather than recursion, so that no depth of nesting overflows.
  const pending = [root];
  for (let visited = 1; pending.length > 0; visited++) {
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
    if (visited % (8 * ITEMS_PER_PAUSE) === 0) await task.pause();
  }
}

/** The buffer views that any part of `root` refers to by the usual name. */
export async function viewsUsedIn(root: unknown, task: Pausable): Promise<Set<unknown>> {
  const used = new Set<unknown>();
  await forEachProperty(root, task, (key, value) => {
    if (key === 'bufferView') used.add(value);
  });
  return used;
}
