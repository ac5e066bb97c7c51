// Kernel memory for files alone. In the memory of `allocate`, a small array that its user keeps would pin the
// megabytes of a conversion, and show a file's bytes through its `.buffer`.
import { Allocator } from '../core/backends/memory/allocator.js';
import type { Backend } from '../core/backends/run.js';
import { FormatError } from './format-error.js';

/** Each memory reserves gigabytes of address space. Past this many, bytes go in plain arrays. */
const MAX_LIVE_ARENAS = 16;

const allocator = new Allocator({ maxLiveArenas: MAX_LIVE_ARENAS, keepsOpenArena: true });
let runningConversions = 0;

/**
 * Zeroed bytes that are valid until the conversion ends, so nothing may keep them longer. They are in kernel
 * memory where that can be had, unless the backend is `'js'`, which never touches WebAssembly.
 */
export function allocateBytes(length: number, backend: Backend): Uint8Array {
  const space = backend === 'js' || runningConversions === 0 ? undefined : allocator.reserve(length);
  return space ? new Uint8Array(space.buffer, space.byteOffset, length) : new Uint8Array(length);
}

/** Runs a conversion. Whenever none is running, the memory of those before is free for the next. */
export async function withFileMemory<Result>(convert: () => Promise<Result>): Promise<Result> {
  runningConversions++;
  try {
    return await convert();
  } catch (error) {
    // After an abort, a read that was given up may still land in this memory.
    if (!(error instanceof FormatError)) allocator.abandon();
    throw error;
  } finally {
    runningConversions--;
    if (runningConversions === 0) allocator.rewind();
  }
}
