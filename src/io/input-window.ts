import type { Backend } from '../core/backends/run.js';
import { allocateBytes } from './file-memory.js';
import type { ByteSource } from './streams.js';

/** Large enough to make system calls cheap, small enough to stay in the processor's cache. */
const WINDOW_BYTES = 1 << 20;

/** Some processors copy four times slower to an address just past the start of a page, where reads would land. */
const SKEW_BYTES = 64;

/** The unread front of an input. It lives in kernel memory, so records convert where they were read. */
export class InputWindow {
  /** How many bytes have been consumed: the input's offset of `bytes[0]`. */
  position = 0;
  /** Whether `bytes` holds all that is left of the input. */
  ended = false;
  readonly #source: ByteSource;
  readonly #backend: Backend;
  #storage: Uint8Array;
  #start = 0;
  #end = 0;

  constructor(source: ByteSource, backend: Backend) {
    this.#source = source;
    this.#backend = backend;
    const length = Math.min(WINDOW_BYTES, (source.size ?? WINDOW_BYTES) + 1);
    this.#storage = allocateBytes(SKEW_BYTES + length, backend).subarray(SKEW_BYTES);
  }

  /** The length of the whole input, where it is known. */
  get size(): number | undefined {
    return this.#source.size;
  }

  /** What has been read and not consumed. It may be changed in place, and is valid until the next `fill`. */
  get bytes(): Uint8Array {
    return this.#storage.subarray(this.#start, this.#end);
  }

  /**
   * Reads until `bytes` holds at least `length` bytes, and returns whether it does.
   * The window never outgrows the input, so a false count in a file costs no more memory than its length.
   */
  async fill(length: number): Promise<boolean> {
    while (this.#end - this.#start < length && !this.ended) {
      this.#makeRoom(length);
      const count = await this.#source.read(this.#storage.subarray(this.#end));
      this.#end += count;
      this.ended = count === 0;
    }
    return this.#end - this.#start >= length;
  }

  consume(length: number): void {
    this.#start += length;
    this.position += length;
  }

  /** Consumes the next bytes into `target`, bypassing the window. Returns how many: fewer only at the end. */
  async readInto(target: Uint8Array): Promise<number> {
    const buffered = this.bytes.subarray(0, target.length);
    target.set(buffered);
    this.consume(buffered.length);
    let filled = buffered.length;
    while (filled < target.length && !this.ended) {
      const count = await this.#source.read(target.subarray(filled));
      filled += count;
      this.position += count;
      this.ended = count === 0;
    }
    return filled;
  }

  #makeRoom(wanted: number): void {
    if (this.#start > 0) {
      this.#storage.copyWithin(0, this.#start, this.#end);
      this.#end -= this.#start;
      this.#start = 0;
    } else if (this.#end === this.#storage.length) {
      // Grow straight to the wanted length, but not past the input's size. The extra byte detects the end.
      const left = (this.size ?? 0) - this.position;
      const doubled = 2 * this.#end;
      const length = left < this.#end ? doubled : Math.min(Math.max(wanted, doubled), left + 1);
      const larger = allocateBytes(length, this.#backend);
      larger.set(this.#storage);
      this.#storage = larger;
    }
  }
}
