import { wrongType } from '../../checks/messages.js';
import { checkOptions, readFlag, readWholeNumber } from '../../checks/values.js';
import { Allocator } from './allocator.js';
import { arenaOf } from './arena.js';
import { addBallast } from './ballast.js';

/** Each memory reserves gigabytes of address space, and Chromium allows a page about 120 in all. */
const MAX_LIVE_ARENAS = 60;
const LARGEST_ARENA_BYTES = 128 << 20;

const allocator = /* @__PURE__ */ new Allocator({
  maxLiveArenas: MAX_LIVE_ARENAS,
  largestArenaBytes: LARGEST_ARENA_BYTES,
});

export interface AllocateOptions {
  /** Backs the array with a `SharedArrayBuffer`, where the platform has one. */
  shared?: boolean;
}

/** A typed array's class, such as `Float32Array`. */
interface TypedArrayClass {
  readonly BYTES_PER_ELEMENT: number;
  new (buffer: ArrayBuffer, byteOffset: number, length: number): ArrayBufferView;
}

/**
 * A zeroed typed array in WebAssembly memory, which the kernel converts with no copy. It is never detached
 * and needs no freeing. Where such memory cannot be had, it is a plain array.
 *
 * Its `.buffer` may hold other arrays and cannot be transferred: pass the view itself, and `.slice()` it to post it.
 *
 * @example
 * const positions = allocate(Float32Array, 3 * vertexCount);
 */
export function allocate<View>(
  Type: TypedArrayClass & { of(): View },
  length: number,
  options?: { shared?: false },
): View;
/** The same, on a `SharedArrayBuffer` if `shared` is true and the platform has one. */
export function allocate<View>(
  Type: TypedArrayClass & { prototype: View },
  length: number,
  options?: AllocateOptions,
): View;
export function allocate(
  Type: TypedArrayClass,
  length: number,
  options: AllocateOptions = {},
): ArrayBufferView {
  if (typeof Type !== 'function' || !(Type.BYTES_PER_ELEMENT > 0)) {
    throw wrongType('Type', Type, "pass a typed array's class, such as Float32Array");
  }
  const byteLength = readWholeNumber('length', length, 0) * Type.BYTES_PER_ELEMENT;
  checkOptions(options, ['shared']);
  const shared = readFlag('shared', options.shared) && typeof SharedArrayBuffer === 'function';
  const space = allocator.reserve(byteLength, shared);
  const buffer = space?.buffer ?? (shared ? new SharedArrayBuffer(byteLength) : new ArrayBuffer(byteLength));
  if (shared) addBallast(buffer);
  return new Type(buffer as ArrayBuffer, space?.byteOffset ?? 0, length);
}

/** Whether the kernel reaches `view` with no copy: true for an array from `allocate`, and for any view of one. */
export function isAccelerated(view: ArrayBufferView): boolean {
  if (!ArrayBuffer.isView(view)) throw wrongType('view', view, 'pass a typed array or a DataView');
  return arenaOf(view) !== undefined;
}
