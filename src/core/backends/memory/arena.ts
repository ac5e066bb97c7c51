import { binary as mixesBinary, sharedFlagAt as mixesFlagAt } from '../../../generated/mixes.js';
import { binary, sharedFlagAt } from '../../../generated/plans.js';
import { compileEmbedded, instantiate } from './loader.js';

export type Routine = 'convertTriples' | 'swapLastTwo' | 'mixTriples' | 'flipSigns' | 'runPasses';
export type Kernel = Record<
  Routine,
  (program: number, data: number, blocks: number, blockBytes: number, gap: number) => void
> & { narrow(data: number, fours: number): void };
type Mixer = (mixes: number, data: number, records: number, stride: number) => void;

/** A WebAssembly memory that never grows, with this thread's instance of the kernel on it. */
export interface Arena {
  readonly memory: WebAssembly.Memory;
  readonly bytes: Uint8Array;
  readonly kernel: Kernel;
  /** In a shared memory, one lock for each program slot, since several threads run the kernel at once. */
  readonly slotLocks?: Int32Array;
  /** The kernel for lists of mixes, from its first use on. */
  mixer?: Mixer;
}

export const PROGRAM_SLOT_BYTES = 16384;
export const MAX_ARENA_BYTES = 2 ** 32;
const SHARED_SLOTS = 32;
const PAGE_BYTES = 65536;
/** A module says with this one bit that the memory which it imports is shared. */
const SHARED_FLAG = 0b10;

const arenas = new WeakMap<ArrayBufferLike, Arena>();
const modules = new Map<boolean, WebAssembly.Module | { refusal: unknown }>();
const mixModules = new Map<boolean, WebAssembly.Module>();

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

/** Compiles on first use. That needs no fallback, as an engine that took the main kernel takes this one too. */
export function mixerOf(arena: Arena): Mixer {
  if (!arena.mixer) {
    const shared = arena.slotLocks !== undefined;
    const module =
      mixModules.get(shared) ??
      compileEmbedded(shared ? forSharedMemory(mixesBinary, mixesFlagAt) : mixesBinary);
    mixModules.set(shared, module);
    arena.mixer = instantiate(module, arena.memory).runMixes as Mixer;
  }
  return arena.mixer;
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
      module = compileEmbedded(shared ? forSharedMemory(binary, sharedFlagAt) : binary);
    } catch (refusal) {
      module = { refusal };
    }
    modules.set(shared, module);
  }
  if ('refusal' in module) throw module.refusal;
  return module;
}

function forSharedMemory(bytes: readonly number[], flagAt: number): number[] {
  return bytes.map((byte, at) => (at === flagAt ? byte | SHARED_FLAG : byte));
}
