import { binary, sharedFlagAt } from '../../../generated/plans.js';
import { compileEmbedded, instantiate } from './loader.js';

export type Routine = 'convertTriples' | 'swapLastTwo' | 'flipSigns' | 'runPasses';
export type Kernel = Record<
  Routine,
  (program: number, data: number, blocks: number, blockBytes: number, gap: number) => void
> & { narrow(data: number, fours: number): void };

/** A WebAssembly memory that never grows, with this thread's instance of the kernel on it. */
export interface Arena {
  readonly memory: WebAssembly.Memory;
  readonly bytes: Uint8Array;
  readonly kernel: Kernel;
  /** In a shared memory, one lock for each program slot, since several threads run the kernel at once. */
  readonly slotLocks?: Int32Array;
}

export const PROGRAM_SLOT_BYTES = 16384;
export const MAX_ARENA_BYTES = 2 ** 32;
const SHARED_SLOTS = 32;
const PAGE_BYTES = 65536;
/** A module says with this one bit that the memory which it imports is shared. */
const SHARED_FLAG = 0b10;

const arenas = new WeakMap<ArrayBufferLike, Arena>();
const modules = new Map<boolean, WebAssembly.Module | { refusal: unknown }>();

/** The bytes at the start of an arena that hold its program slots and their locks. */
export function headerBytes(shared: boolean): number {
  return PROGRAM_SLOT_BYTES * (shared ? SHARED_SLOTS + 1 : 1);
}

/** Throws where the kernel or the memory cannot be had. */
export function createArena(byteLength: number, shared: boolean): Arena {
  const module = kernelModule(shared);
  const pages = Math.ceil(byteLength / PAGE_BYTES);
  return register(module, new WebAssembly.Memory({ initial: pages, maximum: pages, shared }), shared);
}

/** Lets this thread's kernel reach the shared memory of another thread's arena. */
export function adoptArena(memory: WebAssembly.Memory): Arena {
  return register(kernelModule(true), memory, true);
}

export function arenaOf(view: ArrayBufferView): Arena | undefined {
  return arenas.get(view.buffer);
}

function register(module: WebAssembly.Module, memory: WebAssembly.Memory, shared: boolean): Arena {
  const { buffer } = memory;
  const arena: Arena = {
    memory,
    bytes: new Uint8Array(buffer),
    kernel: instantiate(module, memory) as Kernel,
    slotLocks: shared ? new Int32Array(buffer, SHARED_SLOTS * PROGRAM_SLOT_BYTES, SHARED_SLOTS) : undefined,
  };
  arenas.set(buffer, arena);
  return arena;
}

/** Compiles once. A refusal is remembered too, as each try would add a report to a page's console. */
function kernelModule(shared: boolean): WebAssembly.Module {
  let module = modules.get(shared);
  if (!module) {
    try {
      module = compileEmbedded(
        shared ? binary.map((byte, at) => (at === sharedFlagAt ? byte | SHARED_FLAG : byte)) : binary,
      );
    } catch (refusal) {
      module = { refusal };
    }
    modules.set(shared, module);
  }
  if ('refusal' in module) throw module.refusal;
  return module;
}
