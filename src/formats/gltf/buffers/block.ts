import { allocateBytes } from '../../../io/file-memory.js';
import { withinMemory } from '../../../io/format-error.js';
import type { InputWindow } from '../../../io/input-window.js';
import type { ByteSink } from '../../../io/streams.js';
import type { FileTask } from '../../converter.js';
import { copyingOut, RecordQueue, type RecordWork } from './record-queue.js';
import { overlappingGroups, type Span } from './spans.js';

/** The bytes that are worked on, or written, between pauses. */
const SLICE_BYTES = 1 << 20;

/** Where the bytes of a block are until they are loaded. */
export interface BlockSource {
  /** What an error calls them. */
  readonly name: string;
  /** A file can be read again, and a GLB's binary chunk only once. */
  readonly isRepeatable: boolean;
  /** Whether the bytes are too many to load without need. */
  readonly isLarge: boolean;
  open<Result>(use: (input: InputWindow, length: number) => Promise<Result>): Promise<Result>;
  /** The error for an input that ends before its length. */
  endedEarly(): Error;
}

/** A buffer's bytes, or a new view's. They are read only when asked for, and edited only when written. */
export class Block {
  /** No two of these change the same byte. */
  readonly edits: RecordWork[] = [];
  /** Data that has moved elsewhere or been decompressed. */
  readonly vacated: Span[] = [];
  /** Whether the conversion has asked for any of the bytes. */
  wasRead = false;
  readonly #task: FileTask;
  /** By start and end. */
  readonly #prefetched = new Map<string, Uint8Array>();
  #contents: Uint8Array | BlockSource;

  constructor(contents: Uint8Array | BlockSource, task: FileTask) {
    this.#contents = contents;
    this.#task = task;
  }

  /** Whether the bytes can be read only once, and so stream to the output unless something loads them. */
  get streamsUnseen(): boolean {
    return this.#largeSource?.isRepeatable === false;
  }

  /** The source, if the bytes are too large to load without need. */
  get #largeSource(): BlockSource | undefined {
    const contents = this.#contents;
    return 'open' in contents && contents.isLarge ? contents : undefined;
  }

  /** The source, if it is also a file that can be read again. */
  get #rereadableSource(): BlockSource | undefined {
    return this.streamsUnseen ? undefined : this.#largeSource;
  }

  async length(): Promise<number> {
    return this.#largeSource
      ? this.#largeSource.open(async (_, length) => length)
      : (await this.load()).length;
  }

  async load(): Promise<Uint8Array> {
    this.wasRead = true;
    const source = this.#contents;
    if (!('open' in source)) return source;
    this.#contents = await source.open(async (input, length) => {
      const bytes = withinMemory(source.name, () => allocateBytes(length, this.#task.backend));
      for (let start = 0; start < length; start += 16 * SLICE_BYTES) {
        const slice = bytes.subarray(start, start + 16 * SLICE_BYTES);
        if ((await input.readInto(slice)) < slice.length) throw source.endedEarly();
        await this.#task.pause();
      }
      return bytes;
    });
    return this.#contents;
  }

  /** Some of the bytes, before any edit. Unless just those were prefetched, all are loaded. */
  async read({ start, end }: Span): Promise<Uint8Array> {
    return this.#prefetched.get(`${start} ${end}`) ?? (await this.load()).subarray(start, end);
  }

  /** Reads these spans of a large file in one pass, so that `read` need not load the rest. */
  async prefetch(spans: readonly Span[]): Promise<void> {
    if (!this.#rereadableSource) return;
    const copies: RecordWork[] = [];
    for (const group of overlappingGroups(spans)) {
      const { start, end } = group;
      const bytes = withinMemory('An accessor', () => new Uint8Array(end - start));
      copies.push(copyingOut(start, bytes));
      for (const span of group.spans) {
        this.#prefetched.set(
          `${span.start} ${span.end}`,
          bytes.subarray(span.start - start, span.end - start),
        );
      }
    }
    await this.scan(copies);
  }

  /** Runs work that changes nothing on the bytes as they are before any edit. */
  async scan(works: readonly RecordWork[]): Promise<void> {
    this.wasRead = true;
    if (this.#rereadableSource) await this.#stream(this.#rereadableSource, works);
    else await this.#runInMemory(works);
  }

  /** Makes the edits now, and returns the bytes, which any later read gives too. */
  applyEdits(): Promise<Uint8Array> {
    return this.#runInMemory(this.edits.splice(0));
  }

  /** Writes the edited bytes. */
  async write(sink: ByteSink): Promise<void> {
    if (this.#largeSource) return this.#stream(this.#largeSource, this.edits, sink);
    const bytes = await this.applyEdits();
    for (let start = 0; start < bytes.length; start += SLICE_BYTES) {
      await sink.write(bytes.subarray(start, start + SLICE_BYTES));
      await this.#task.pause();
    }
  }

  async #runInMemory(works: readonly RecordWork[]): Promise<Uint8Array> {
    const bytes = await this.load();
    const queue = new RecordQueue(works);
    for (let start = 0; start < bytes.length; start += SLICE_BYTES) {
      queue.run(bytes.subarray(0, start + SLICE_BYTES), 0);
      await this.#task.pause();
    }
    return bytes;
  }

  #stream(source: BlockSource, works: readonly RecordWork[], sink?: ByteSink): Promise<void> {
    const queue = new RecordQueue(works);
    return source.open(async (input, length) => {
      for (let position = 0, held = 0; position < length; ) {
        if (!(await input.fill(held + 1))) throw source.endedEarly();
        const window = input.bytes.subarray(0, length - position);
        const finished = queue.run(window, position);
        // Whole words leave the next window aligned, which the fast paths need.
        const done = finished === window.length ? finished : finished - (finished % 4);
        await sink?.write(window.subarray(0, done));
        input.consume(done);
        position += done;
        held = window.length - done;
        await this.#task.pause();
      }
    });
  }
}
