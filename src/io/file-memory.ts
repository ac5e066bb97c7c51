// Kernel memory for files alone. In the memory of `allocate`, a small array that its user keeps would pin the
// megabytes of a conversion, and show a file's bytes through its `.buffer`.
import { createArena, headerBytes, MAX_ARENA_BYTES } from '../core/backends/memory/arena.js';
import type { Backend } from '../core/backends/run.js';
import { FormatError } from './format-error.js';

const ARENA_BYTES = 16 << 20;
/** Each memory reserves gigabytes of address space. Past this many, bytes go in plain arrays. */
const MAX_LIVE_ARENAS = 16;
/** A cache line. */
const ALIGNMENT = 64;

/** The arena that small requests are cut from. */
interface SharedSpace {
  readonly bytes: Uint8Array;
  used: number;
  /** Before this offset, free space may hold the bytes of an earlier file. */
  staleEnd: number;
}

let space: SharedSpace | undefined;
let runningConversions = 0;
let liveArenas = 0;
/** A refused memory costs several collections, so none as large is asked for again until one is freed. */
let refusedBytes = Number.POSITIVE_INFINITY;
let collected: FinalizationRegistry<undefined> | undefined;

/**
 * Zeroed bytes that are valid until the conversion ends, so nothing may keep them longer. They are in kernel
 * memory where that can be had, unless the backend is `'js'`, which never touches WebAssembly.
 */
export function allocateBytes(length: number, backend: Backend): Uint8Array {
  if (backend === 'js' || runningConversions === 0) return new Uint8Array(length);
  return (length > ARENA_BYTES / 2 ? newArenaBytes(length) : cutFromSpace(length)) ?? new Uint8Array(length);
}

/** Runs a conversion. Whenever none is running, the memory of those before is free for the next. */
export async function withFileMemory<Result>(convert: () => Promise<Result>): Promise<Result> {
  runningConversions++;
  try {
    return await convert();
  } catch (error) {
    // After an abort, a read that was given up may still land in this memory.
    if (!(error instanceof FormatError)) space = undefined;
    throw error;
  } finally {
    runningConversions--;
    if (runningConversions === 0 && space) {
      space.staleEnd = Math.max(space.staleEnd, space.used);
      space.used = 0;
    }
  }
}

function cutFromSpace(length: number): Uint8Array | undefined {
  if (!space || space.used + length > ARENA_BYTES) {
    const bytes = newArenaBytes(ARENA_BYTES);
    if (!bytes) return undefined;
    space = { bytes, used: 0, staleEnd: 0 };
  }
  const start = space.used;
  space.used += Math.ceil(length / ALIGNMENT) * ALIGNMENT;
  space.bytes.fill(0, start, Math.min(start + length, space.staleEnd));
  return space.bytes.subarray(start, start + length);
}

/** The collector frees the arena with the last view of it. */
function newArenaBytes(length: number): Uint8Array | undefined {
  const start = headerBytes(false);
  if (liveArenas >= MAX_LIVE_ARENAS || start + length > MAX_ARENA_BYTES || length >= refusedBytes) {
    return undefined;
  }
  try {
    const { bytes } = createArena(start + length, false);
    collected ??= new FinalizationRegistry(() => {
      liveArenas--;
      refusedBytes = Number.POSITIVE_INFINITY;
    });
    collected.register(bytes.buffer, undefined);
    liveArenas++;
    return bytes.subarray(start, start + length);
  } catch {
    refusedBytes = length;
    return undefined;
  }
}
