import { type Arena, createArena, headerBytes } from '../memory/arena.js';

export type WasmStatus = { available: true } | { available: false; reason: string };

/**
 * WebAssembly cannot reach an ordinary array, so its records pass through here. Less would suit the L1 cache
 * better, but on a first call each chunk costs a microsecond of unoptimised JavaScript.
 */
export const SCRATCH_BYTES = 48_000;
/**
 * On AMD Zen 3, a copy is five times slower between addresses that are nearly equal modulo 4,096. Arrays often
 * begin near the start of a page, so the scratch area does not.
 */
export const SCRATCH_START = headerBytes(false) + 1024;
/** Room to start the scratch area anywhere within a cache line. */
export const CACHE_LINE_BYTES = 64;
/** The staging area for `into`, which follows the scratch area and has the same size. */
export const STAGE_START = SCRATCH_START + CACHE_LINE_BYTES + SCRATCH_BYTES;

let scratch: Arena | undefined;
let refusal: string | undefined;

/**
 * Tries the kernel, and says why not where it cannot run. Everything works either way.
 *
 * @example
 * const status = wasmStatus();
 * if (!status.available) console.log(status.reason);
 */
export function wasmStatus(): WasmStatus {
  try {
    scratch ??= createArena(STAGE_START + SCRATCH_BYTES, false);
    return { available: true };
  } catch (error) {
    refusal = error instanceof Error ? error.message : String(error);
    return { available: false, reason: refusal };
  }
}

/**
 * This thread's scratch arena, or nothing where the kernel has been refused.
 * @internal An arena's type needs the DOM library, which users may lack.
 */
export function scratchArena(): Arena | undefined {
  if (!scratch && refusal === undefined) wasmStatus();
  return scratch;
}
