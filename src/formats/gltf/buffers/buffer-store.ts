import { allocateBytes } from '../../../io/file-memory.js';
import { withinMemory } from '../../../io/format-error.js';
import type { FileTask } from '../../converter.js';
import { malformed, unsupported } from '../document/errors.js';
import type { JsonDocument } from '../document/json-document.js';
import { primitivesOf } from '../document/primitives.js';
import type { BufferRange, BufferView, Gltf } from '../document/schema.js';
import { viewsUsedIn } from '../document/traverse.js';
import { Block } from './block.js';

const MEBIBYTE = 1 << 20;

/**
 * A few bytes can declare gigabytes, so there is a limit to the data that a whole file may have decoded, copied or
 * generated. Real models compress up to about fifty times.
 */
const FREE_EXPANSION_BYTES = 128 * MEBIBYTE;
const EXPANSION_PER_STORED_BYTE = 256;

export interface BlockOffset {
  readonly block: Block;
  readonly start: number;
}

/** The bytes behind a document's buffer views, old and new. */
export class BufferStore {
  readonly gltf: Gltf;
  readonly task: FileTask;
  /** By buffer. */
  readonly blocks: (Block | undefined)[];
  /** Views and meshopt streams whose bytes are not in any buffer yet. */
  readonly pendingRanges = new Map<BufferRange, Block>();
  /** The buffer for each pending range that has to go to a certain one. */
  readonly destinations = new Map<BufferRange, number>();
  /** Views that have lost a user, and may now have none. */
  readonly releasedViews = new Set<number>();
  /** Buffers that data has left. */
  readonly vacatedBuffers = new Set<number>();
  /** Views from this index on were added. */
  readonly #firstAdded: number;
  /** The blocks whose length counts towards `#expansionLimit`. */
  readonly #countedBlocks = new Set<Block>();
  #expansionLimit: number;
  #expansion = 0;

  constructor({ gltf, byteLength }: JsonDocument, blocks: (Block | undefined)[], task: FileTask) {
    this.gltf = gltf;
    this.blocks = blocks;
    this.task = task;
    this.#firstAdded = this.views.length;
    this.#expansionLimit = FREE_EXPANSION_BYTES + EXPANSION_PER_STORED_BYTE * byteLength;
  }

  get views(): BufferView[] {
    return this.gltf.bufferViews ?? [];
  }

  locate(index: number): BlockOffset {
    const view = this.views[index];
    const block = this.pendingRanges.get(view);
    return block ? { block, start: 0 } : this.locateRange(view, index);
  }

  /** The place of `range`, which is the view with this index or that view's compressed data. */
  locateRange(range: BufferRange & Pick<BufferView, 'extensions'>, index: number): BlockOffset {
    const block = this.blocks[range.buffer];
    if (block) return { block, start: range.byteOffset ?? 0 };
    const subject = `bufferViews[${index}] lies in buffers[${range.buffer}], which has no uri and is not a GLB's binary chunk`;
    const [extension] = Object.keys(range.extensions ?? {});
    throw extension
      ? unsupported(`${subject}: ${extension} cannot be decoded, so export the model without it.`)
      : malformed(`${subject}: its data is missing, so export the model again.`);
  }

  /** The bytes at a place, before any edit. */
  read({ block, start }: BlockOffset, length: number): Promise<Uint8Array> {
    return block.read({ start, end: start + length });
  }

  /** Comes before making `length` bytes of data for `subject`, and throws if that is more than the file may ask. */
  async reserve(length: number, subject: string): Promise<void> {
    this.#expansion += length;
    if (this.#expansion > this.#expansionLimit) await this.#countStoredBytes();
    if (this.#expansion <= this.#expansionLimit) return;
    throw unsupported(
      `${subject} would bring the data to decode, copy or generate to ${Math.ceil(this.#expansion / MEBIBYTE)} MiB, ` +
        `past the limit of ${FREE_EXPANSION_BYTES / MEBIBYTE} MiB plus ${EXPANSION_PER_STORED_BYTE} times the ` +
        "model's size. If its counts are right, export it uncompressed, as indexed triangles with data of their own.",
    );
  }

  /** Appends a view of zeros, for the caller to fill. */
  addView(properties: Omit<BufferView, 'buffer'>): { index: number; bytes: Uint8Array } {
    const view = { buffer: 0, ...properties };
    this.gltf.bufferViews ??= [];
    return { index: this.gltf.bufferViews.push(view) - 1, bytes: this.#allocateView(view) };
  }

  /** Gives a view new bytes, all zeros, for the caller to fill. */
  renewView(view: BufferView, byteLength = view.byteLength): Uint8Array {
    this.vacate(view);
    view.byteLength = byteLength;
    return this.#allocateView(view);
  }

  /** Gives bytes to a range that is not a view. */
  addRange(range: BufferRange, bytes: Uint8Array): void {
    this.pendingRanges.set(range, new Block(bytes, this.task));
  }

  /** Lets the bytes go, apart from those that some view still covers. */
  vacate(range: BufferRange): void {
    if (this.pendingRanges.delete(range)) return;
    const start = range.byteOffset ?? 0;
    this.vacatedBuffers.add(range.buffer);
    this.blocks[range.buffer]?.vacated.push({ start, end: start + range.byteLength });
  }

  /**
   * Puts added views in the places of those that lost their last user, so that the file does not carry data
   * twice. No view that is in use changes its index. An extension that is not understood may use any of the
   * file's own views, so those are given up only if `knowsEveryUser`.
   */
  reuseViews(knowsEveryUser: boolean): void {
    const { gltf, views } = this;
    const firstAdded = this.#firstAdded;
    const candidates = [...this.releasedViews].filter((index) => knowsEveryUser || index >= firstAdded);
    if (candidates.length === 0) return;
    const used = viewsUsedIn(gltf);
    const unused = new Set(candidates.filter((index) => !used.has(index)));

    const freeIndices = [...unused].filter((index) => index < firstAdded).sort((a, b) => b - a);
    const newIndices = new Map<number | undefined, number>();
    for (const [at, view] of views.splice(firstAdded).entries()) {
      if (unused.has(firstAdded + at)) {
        this.vacate(view);
        continue;
      }
      const index = freeIndices.pop() ?? views.length;
      if (index < firstAdded) this.vacate(views[index]);
      views[index] = view;
      newIndices.set(firstAdded + at, index);
    }
    const renumber = (user: { bufferView?: number } | undefined): void => {
      if (user && newIndices.has(user.bufferView)) user.bufferView = newIndices.get(user.bufferView);
    };
    for (const accessor of gltf.accessors ?? []) {
      renumber(accessor);
      renumber(accessor.sparse?.values);
    }
    for (const { primitive } of primitivesOf(gltf))
      renumber(primitive.extensions?.KHR_draco_mesh_compression);
  }

  #allocateView(view: BufferView): Uint8Array {
    const bytes = withinMemory('A new buffer view', () => allocateBytes(view.byteLength, this.task.backend));
    this.pendingRanges.set(view, new Block(bytes, this.task));
    return bytes;
  }

  /**
   * Raises the limit by real lengths, never declared ones. Buffers in use come first, as a fallback's file may be
   * missing.
   */
  async #countStoredBytes(): Promise<void> {
    const blocks = this.blocks.filter((block) => block !== undefined);
    for (const block of [...blocks.filter(({ wasRead }) => wasRead), ...blocks]) {
      if (this.#countedBlocks.has(block)) continue;
      this.#countedBlocks.add(block);
      if (block.streamsUnseen) await block.load();
      this.#expansionLimit += EXPANSION_PER_STORED_BYTE * (await block.length());
      if (this.#expansion <= this.#expansionLimit) return;
    }
  }
}
