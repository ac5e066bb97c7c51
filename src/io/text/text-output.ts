import type { ByteSink } from '../streams.js';

/** Below this, a loop is faster than making a view to copy from. */
const SHORT_COPY_BYTES = 64;

/** Collects converted text in one reused buffer. Flush it after each block of lines. */
export class TextOutput {
  /** Holds `length` bytes. After `reserve`, a caller may write more there and add to `length`. */
  bytes: Uint8Array = new Uint8Array(0);
  length = 0;
  readonly #sink: ByteSink | undefined;

  /** With no `sink`, it only holds text. */
  constructor(sink?: ByteSink) {
    this.#sink = sink;
  }

  /** Makes room for `extra` more bytes, which may replace `bytes`. */
  reserve(extra: number): void {
    if (this.length + extra <= this.bytes.length) return;
    const larger = new Uint8Array(Math.max(this.length + extra, 2 * this.bytes.length));
    larger.set(this.bytes.subarray(0, this.length));
    this.bytes = larger;
  }

  push(byte: number): void {
    this.reserve(1);
    this.bytes[this.length++] = byte;
  }

  pushText(ascii: string): void {
    this.reserve(ascii.length);
    for (let at = 0; at < ascii.length; at++) this.bytes[this.length++] = ascii.charCodeAt(at);
  }

  copy(source: Uint8Array, start: number, end: number): void {
    this.reserve(end - start);
    const { bytes } = this;
    const shift = this.length - start;
    if (end - start > SHORT_COPY_BYTES) bytes.set(source.subarray(start, end), this.length);
    else for (let at = start; at < end; at++) bytes[at + shift] = source[at];
    this.length = end + shift;
  }

  async flush(): Promise<void> {
    if (this.length > 0) await this.#sink?.write(this.bytes.subarray(0, this.length));
    this.length = 0;
  }
}
