import { type Arena, createArena, headerBytes, MAX_ARENA_BYTES } from './arena.js';

/** Each memory reserves gigabytes of address space, and Chromium allows a page about 120 in all. */
const MAX_LIVE_ARENAS = 60;
const SMALLEST_ARENA_BYTES = 16 << 20;
const LARGEST_ARENA_BYTES = 128 << 20;
/** A cache line: no vector access of a packed array straddles two. */
const ALIGNMENT = 64;
/** Enough to start a collection, and little enough for any engine to grant. */
const MAX_BALLAST_BYTES = 1 << 30;

export interface Space {
  readonly buffer: ArrayBufferLike;
  readonly byteOffset: number;
}

/** The arena that small arrays are being cut from. */
interface OpenArena {
  arena: Arena | WeakRef<Arena>;
  used: number;
}

const openArenas = new Map<boolean, OpenArena>();
const ballasts = new WeakMap<ArrayBufferLike, ArrayBuffer>();
let liveArenas = 0;
/** A refused memory costs several collections, so none as large is asked for until one is freed. */
let refusedBytes = Infinity;
let collected: FinalizationRegistry<undefined> | undefined;

/** Zeroed bytes: in an arena where one can be had, or else in a plain buffer. Space is never reused. */
export function reserveSpace(byteLength: number, shared: boolean): Space {
  const needed = Math.ceil(byteLength / ALIGNMENT) * ALIGNMENT;
  const space =
    cutFromOpenArena(needed, shared) ?? cutFromNewArena(needed, shared) ?? plainSpace(byteLength, shared);
  if (shared) addBallast(space.buffer);
  return space;
}

/**
 * The collector does not count shared memory, so dropped buffers would pile up. An ordinary buffer that lives
 * as long is counted in its place. It is never touched, so it needs little but address space.
 */
export function addBallast(buffer: ArrayBufferLike): void {
  if (ballasts.has(buffer)) return;
  try {
    ballasts.set(buffer, new ArrayBuffer(Math.min(buffer.byteLength, MAX_BALLAST_BYTES)));
  } catch {
    // Even the refusal has run the collector.
  }
}

function cutFromOpenArena(needed: number, shared: boolean): Space | undefined {
  const open = openArenas.get(shared);
  if (!open) return undefined;
  const arena = open.arena instanceof WeakRef ? open.arena.deref() : open.arena;
  if (!arena || open.used + needed > arena.bytes.length) return undefined;
  open.used += needed;
  return { buffer: arena.bytes.buffer, byteOffset: open.used - needed };
}

function cutFromNewArena(needed: number, shared: boolean): Space | undefined {
  const header = headerBytes(shared);
  // Arenas double as their number grows: few arrays pin little memory, and many stay under the cap.
  const usual = Math.min(SMALLEST_ARENA_BYTES * 2 ** (liveArenas >> 2), LARGEST_ARENA_BYTES);
  const isLarge = needed > usual / 2;
  const arena = tryCreateArena(header + (isLarge ? needed : usual), shared);
  if (!arena) return undefined;
  if (!isLarge) {
    openArenas.set(shared, { arena, used: header + needed });
    // Not at once: a new WeakRef keeps its target until the task ends, so a long loop would keep every arena.
    setTimeout(weaken, 0, shared);
  }
  return { buffer: arena.bytes.buffer, byteOffset: header };
}

function plainSpace(byteLength: number, shared: boolean): Space {
  return { buffer: shared ? new SharedArrayBuffer(byteLength) : new ArrayBuffer(byteLength), byteOffset: 0 };
}

function weaken(shared: boolean): void {
  const open = openArenas.get(shared);
  if (open && !(open.arena instanceof WeakRef)) open.arena = new WeakRef(open.arena);
}

function tryCreateArena(byteLength: number, shared: boolean): Arena | undefined {
  if (liveArenas >= MAX_LIVE_ARENAS || byteLength > MAX_ARENA_BYTES || byteLength >= refusedBytes)
    return undefined;
  try {
    collected ??= new FinalizationRegistry(() => {
      liveArenas--;
      refusedBytes = Infinity;
    });
    const arena = createArena(byteLength, shared);
    collected.register(arena.memory, undefined);
    liveArenas++;
    return arena;
  } catch (error) {
    if (error instanceof RangeError) refusedBytes = byteLength;
    return undefined;
  }
}
