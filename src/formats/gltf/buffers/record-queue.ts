/** Something to do to evenly spaced records of a buffer, such as converting or measuring them. */
export interface RecordWork {
  /** The offset of the first record in the buffer. */
  readonly start: number;
  readonly count: number;
  readonly stride: number;
  /** The bytes that one record needs. */
  readonly span: number;
  /** Called for each batch of records, in order. The first one is at `offset` in `window`, after `done` others. */
  run(window: Uint8Array, offset: number, count: number, done: number): void;
}

/** Runs work on a buffer's bytes as they go by, a window at a time. */
export class RecordQueue {
  /** Sorted by falling start, so that `pop` gives the next. */
  readonly #waiting: RecordWork[];
  readonly #begun: { readonly work: RecordWork; readonly done: number }[] = [];

  constructor(works: readonly RecordWork[]) {
    this.#waiting = works.toSorted((a, b) => b.start - a.start);
  }

  /**
   * Runs the records that are whole in `window`, which starts at `position` in the buffer. Returns how many of its
   * bytes are finished with. The others have to start the next window.
   */
  run(window: Uint8Array, position: number): number {
    const end = position + window.length;
    let finished = end;
    const advance = (work: RecordWork, before: number): void => {
      const { stride, span } = work;
      const start = work.start + before * stride;
      const whole = Math.floor((end - start - span) / stride) + 1;
      const count = Math.max(Math.min(work.count - before, whole), 0);
      if (count > 0) work.run(window, start - position, count, before);
      if (before + count === work.count) return;
      this.#begun.push({ work, done: before + count });
      finished = Math.min(finished, start + count * stride);
    };
    for (const { work, done } of this.#begun.splice(0)) advance(work, done);
    while ((this.#waiting.at(-1)?.start ?? end) < end) advance(this.#waiting.pop() as RecordWork, 0);
    return finished - position;
  }
}

/** The work that copies the bytes at `start` in a buffer into `target`. */
export function copyingOut(start: number, target: Uint8Array): RecordWork {
  const run: RecordWork['run'] = (window, offset, count, done) =>
    target.set(window.subarray(offset, offset + count), done);
  return { start, count: target.length, stride: 1, span: 1, run };
}

/** The work that puts `source` at `start` in a buffer. */
export function copyingIn(start: number, source: Uint8Array): RecordWork {
  const run: RecordWork['run'] = (window, offset, count, done) =>
    window.set(source.subarray(done, done + count), offset);
  return { start, count: source.length, stride: 1, span: 1, run };
}
