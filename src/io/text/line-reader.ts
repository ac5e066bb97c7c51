import { FormatError } from '../format-error.js';
import type { InputWindow } from '../input-window.js';
import { CR, endsLine, isLineEnd, LF } from './characters.js';

/** The longest line, with its line end and any lines that continue it. */
export const MAX_LINE_BYTES = 16 << 20;

/** Whether the line whose text stops at `end` goes on in the next one. */
export type ContinuationTest = (bytes: Uint8Array, end: number) => boolean;

/**
 * Reads lines that end in LF, CRLF or CR, a block at a time, so that no line costs an `await`.
 *
 * @example
 * while (await lines.nextBlock()) {
 *   while (lines.nextLine()) output.copy(lines.bytes, lines.start, lines.next);
 *   await output.flush();
 * }
 */
export class LineReader {
  /** The current block: whole lines, at the front of the input window. */
  bytes: Uint8Array = new Uint8Array(0);
  /** Where the current line starts in `bytes`. */
  start = 0;
  /** Where its text stops and its line end starts. */
  end = 0;
  /** Where the next line starts. */
  next = 0;
  /** The current line's number, from 1. */
  number = 0;
  readonly #input: InputWindow;
  readonly #isContinued: ContinuationTest | undefined;

  /** A block never ends in a continued line. */
  constructor(input: InputWindow, isContinued?: ContinuationTest) {
    this.#input = input;
    this.#isContinued = isContinued;
  }

  /** Consumes the lines read so far and loads more. Returns false at the end of the input. */
  async nextBlock(): Promise<boolean> {
    this.release();
    const input = this.#input;
    for (let searched = 0; ; ) {
      const { bytes } = input;
      const isRest = input.ended && bytes.length <= MAX_LINE_BYTES;
      const length = isRest ? bytes.length : this.#lengthOfWholeLines(bytes, searched);
      if (isRest || length > 0) {
        this.bytes = bytes.subarray(0, length);
        return length > 0;
      }
      if (bytes.length > MAX_LINE_BYTES) {
        const limit = `${MAX_LINE_BYTES >> 20} MiB`;
        throw new FormatError('unsupported', `Line ${this.number + 1} is longer than the limit of ${limit}.`);
      }
      searched = Math.max(0, bytes.length - 1);
      await input.fill(bytes.length + 1);
    }
  }

  /** Moves to the block's next line. Returns false when there is none. */
  nextLine(): boolean {
    const { bytes, next: start } = this;
    if (start >= bytes.length) return false;
    let end = start;
    while (end < bytes.length && !isLineEnd(bytes[end])) end++;
    const isCrLf = end + 1 < bytes.length && bytes[end] === CR && bytes[end + 1] === LF;
    this.start = start;
    this.end = end;
    this.next = Math.min(end + (isCrLf ? 2 : 1), bytes.length);
    this.number++;
    return true;
  }

  /** Passes over `count` lines that the caller has handled itself, up to `next`. */
  skip(count: number, next: number): void {
    this.number += count;
    this.next = next;
  }

  /** Passes over the bytes up to `next`, counting their lines. The rest of a line counts as that line. */
  skipTo(next: number): void {
    const { bytes } = this;
    let count = 0;
    for (let at = this.next; at < next; at++) {
      // The literal rules out most bytes first, as an imported constant takes twice as long.
      if (bytes[at] <= 0x0d && endsLine(bytes, at + 1)) count++;
    }
    this.skip(count, next);
  }

  /** Consumes the lines read so far and drops the block, which leaves the input just after the current line. */
  release(): void {
    this.#input.consume(this.next);
    this.bytes = this.bytes.subarray(0, 0);
    this.start = this.end = this.next = 0;
  }

  /** An error that names the current line. `problem` is a sentence without its capital and full stop. */
  malformed(problem: string): FormatError {
    return new FormatError('malformed', `Line ${this.number}: ${problem}.`);
  }

  #lengthOfWholeLines(bytes: Uint8Array, searched: number): number {
    for (let at = Math.min(bytes.length, MAX_LINE_BYTES) - 1; at >= searched; at--) {
      // A CR counts only once the byte after it is known not to be LF.
      if (!endsLine(bytes, at + 1) || (bytes[at] === CR && at + 1 === bytes.length)) continue;
      const end = at > 0 && bytes[at] === LF && bytes[at - 1] === CR ? at - 1 : at;
      if (!this.#isContinued?.(bytes, end)) return at + 1;
    }
    return 0;
  }
}
