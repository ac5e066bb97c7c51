import { type Arena, createArena, headerBytes, MAX_ARENA_BYTES } from './arena.js';

const SMALLEST_ARENA_BYTES = 16 << 20;
/** A cache line: no vector access of a packed array straddles two. */
const ALIGNMENT = 64;

export interface Space {
  readonly buffer: ArrayBufferLike;
  readonly byteOffset: number;
}

interface AllocatorLimits {
  readonly maxLiveArenas: number;
  /** The arenas of small arrays double as their number grows, up to this. */
  readonly largestArenaBytes?: number;
  /** Whether the open arena outlives its arrays, so that it can be used again after a `rewind`. */
  readonly keepsOpenArena?: boolean;
}

/** The arena that small arrays are being cut from. */
interface OpenArena {
  arena: Arena | WeakRef<Arena>;
  used: number;
  /** Before this offset, free space may hold what was there before a `rewind`. */
  staleEnd: number;
}

/** Cuts arrays from arenas. The collector frees an arena with the last view of it. */
export class Allocator {
  readonly #maxLiveArenas: number;
  readonly #largestArenaBytes: number;
  readonly #keepsOpenArena: boolean;
  /** By whether it is shared. */
  readonly #open = new Map<boolean, OpenArena>();
  #liveArenas = 0;
  /** A refused memory costs several collections, so none as large is asked for until one is freed. */
  #refusedBytes = Infinity;
  #collected: FinalizationRegistry<undefined> | undefined;

  constructor({
    maxLiveArenas,
    largestArenaBytes = SMALLEST_ARENA_BYTES,
    keepsOpenArena = false,
  }: AllocatorLimits) {
    this.#keepsOpenArena = keepsOpenArena;
    this.#maxLiveArenas = maxLiveArenas;
    this.#largestArenaBytes = largestArenaBytes;
  }

  /** Zeroed bytes, or nothing where no arena can be had. */
  reserve(byteLength: number, shared = false): Space | undefined {
    const needed = Math.ceil(byteLength / ALIGNMENT) * ALIGNMENT;
    return this.#cutFromOpenArena(needed, shared) ?? this.#cutFromNewArena(needed, shared);
  }

  /** Lets the open arena's space be given out again. Nothing may use what was cut from it any longer. */
  rewind(): void {
    for (const [shared, open] of this.#open) {
      open.staleEnd = Math.max(open.staleEnd, open.used);
      open.used = headerBytes(shared);
    }
  }

  /** Stops cutting from the open arena, whose arrays may still be in use. */
  abandon(): void {
    this.#open.clear();
  }

  #cutFromOpenArena(needed: number, shared: boolean): Space | undefined {
    const open = this.#open.get(shared);
    if (!open) return undefined;
    const arena = open.arena instanceof WeakRef ? open.arena.deref() : open.arena;
    const byteOffset = open.used;
    if (!arena || byteOffset + needed > arena.bytes.length) return undefined;
    open.used += needed;
    arena.bytes.fill(0, byteOffset, Math.min(open.used, open.staleEnd));
    return { buffer: arena.bytes.buffer, byteOffset };
  }

  #cutFromNewArena(needed: number, shared: boolean): Space | undefined {
    const header = headerBytes(shared);
    // Growing sizes let a few arrays pin little memory, and many stay under the cap on arenas.
    const usual = Math.min(SMALLEST_ARENA_BYTES * 2 ** (this.#liveArenas >> 2), this.#largestArenaBytes);
    const isLarge = needed > usual / 2;
    const arena = this.#tryCreateArena(header + (isLarge ? needed : usual), shared);
    if (!arena) return undefined;
    if (!isLarge) {
      this.#open.set(shared, { arena, used: header + needed, staleEnd: 0 });
      // Not at once: a new WeakRef keeps its target until the task ends, so a long loop would keep every arena.
      if (!this.#keepsOpenArena) setTimeout(this.#weaken, 0, shared);
    }
    return { buffer: arena.bytes.buffer, byteOffset: header };
  }

  readonly #weaken = (shared: boolean): void => {
    const open = this.#open.get(shared);
    if (open && !(open.arena instanceof WeakRef)) open.arena = new WeakRef(open.arena);
  };

  readonly #onCollected = (): void => {
    this.#liveArenas--;
    this.#refusedBytes = Infinity;
  };

  #tryCreateArena(byteLength: number, shared: boolean): Arena | undefined {
    const isTooLarge = byteLength > MAX_ARENA_BYTES || byteLength >= this.#refusedBytes;
    if (isTooLarge || this.#liveArenas >= this.#maxLiveArenas) return undefined;
    try {
      this.#collected ??= new FinalizationRegistry(this.#onCollected);
      const arena = createArena(byteLength, shared);
      this.#collected.register(arena.memory, undefined);
      this.#liveArenas++;
      return arena;
    } catch (error) {
      if (error instanceof RangeError) this.#refusedBytes = byteLength;
      return undefined;
    }
  }
}
