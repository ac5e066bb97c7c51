import { groupBy } from '../../../core/mesh/groups.js';
import type { ByteSink, Producer } from '../../../io/streams.js';
import { type DataUris, EMPTY_DATA_URI } from '../document/data-uris.js';
import {
  aligned,
  alignmentOf,
  type BufferRange,
  type BufferView,
  type GltfBuffer,
} from '../document/schema.js';
import { bufferPathOf, isDataUri, uriOf } from '../document/uris.js';
import { Block } from './block.js';
import type { BufferStore } from './buffer-store.js';
import type { Span } from './spans.js';

/** A converted buffer, ready to be written. */
export interface ConvertedBuffer {
  readonly length: number;
  readonly isResized: boolean;
  readonly write: Producer;
}

/** The least that a buffer may hold, for one that is no longer needed but has others after it. */
const SMALLEST_BUFFER = { byteLength: 4, uri: `${EMPTY_DATA_URI}AAAAAA==` };

/**
 * Finds a place for new views, and sends each converted buffer where it came from: to a data URI or a file.
 * The contents of a GLB's binary `chunk` are returned instead.
 */
export async function assembleBuffers(
  store: BufferStore,
  dataUris: DataUris,
  chunk?: Block,
): Promise<ConvertedBuffer | undefined> {
  const { gltf, views, pendingRanges, destinations, blocks } = store;
  const placedViews = views.filter((view) => !pendingRanges.has(view));
  const viewsByBlock = groupBy(placedViews, ({ buffer }) => blocks[buffer]);
  let home: number | undefined;
  const arrivals = groupBy(pendingRanges.keys(), (range) => {
    if (!destinations.has(range)) home ??= chooseHome(store, viewsByBlock);
    return destinations.get(range) ?? (home as number);
  });
  const needed = new Set(viewsByBlock.keys());
  if (chunk) needed.add(chunk);
  dropEmptiedBuffers(store, (index) => arrivals.has(index) || needed.has(blocks[index]));

  const converted = new Map<Block, ConvertedBuffer>();
  for (const block of new Set([chunk, ...blocks])) {
    if (!block) continue;
    const cuts = cutVacated(block.vacated, viewsByBlock.get(block) ?? [], alignmentOf(gltf));
    converted.set(block, await contentsBetween(block, cuts));
  }
  for (const [index, ranges] of arrivals) {
    const block = blocks[index];
    const contents = withNewRanges(store, index, ranges, block && converted.get(block));
    if (block) converted.set(block, contents);
    // A placeholder for meshopt's views has a length, but no data.
    else (gltf.buffers as GltfBuffer[])[index].byteLength = contents.length;
  }
  // Only now that every buffer has been found and checked is any written.
  await deliver(store, converted, dataUris);
  return chunk && converted.get(chunk);
}

/** The buffer for new views: the first that has been read or is still in use, which rules out meshopt's fallbacks. */
function chooseHome(
  { gltf, blocks, task }: BufferStore,
  inUse: ReadonlyMap<Block | undefined, unknown>,
): number {
  const existing = blocks.findIndex((block) => block && (block.wasRead || inUse.has(block)));
  if (existing >= 0) return existing;
  gltf.buffers ??= [];
  const index = gltf.buffers.push({ byteLength: 0, uri: EMPTY_DATA_URI }) - 1;
  blocks[index] = new Block(new Uint8Array(), task);
  return index;
}

/** Drops the buffers that every view has left, such as meshopt's fallbacks, without renumbering any other. */
function dropEmptiedBuffers(
  { gltf, blocks, vacatedBuffers }: BufferStore,
  isNeeded: (buffer: number) => boolean,
): void {
  const { buffers = [] } = gltf;
  for (let index = buffers.length - 1; index >= 0; index--) {
    if (!vacatedBuffers.has(index) || isNeeded(index)) continue;
    blocks[index] = undefined;
    if (index === buffers.length - 1) buffers.pop();
    else Object.assign(buffers[index], SMALLEST_BUFFER);
  }
}

/**
 * The parts of `vacated` that none of `views` covers, in order. Moves the views as if those were cut out.
 * Cuts are multiples of `alignment`, so every view keeps its own.
 */
function cutVacated(vacated: readonly Span[], views: readonly BufferView[], alignment: number): Span[] {
  if (vacated.length === 0) return [];
  const startOf = (view: BufferView): number => view.byteOffset ?? 0;
  const waiting = vacated.toSorted((a, b) => b.start - a.start);
  const cuts: Span[] = [];
  let settled = 0;
  let removed = 0;
  const cutBefore = (limit: number): void => {
    for (let span = waiting.at(-1); span && span.start < limit; span = waiting.at(-1)) {
      const start = aligned(Math.max(span.start, settled), alignment);
      const end = alignment * Math.floor(Math.min(aligned(span.end), limit) / alignment);
      if (start < end) {
        cuts.push({ start, end });
        removed += end - start;
        settled = end;
      }
      if (span.end > limit) return;
      waiting.pop();
    }
  };
  for (const view of views.toSorted((a, b) => startOf(a) - startOf(b))) {
    const start = startOf(view);
    cutBefore(start);
    settled = Math.max(settled, start + view.byteLength);
    if (removed > 0) view.byteOffset = start - removed;
  }
  cutBefore(Number.POSITIVE_INFINITY);
  return cuts;
}

/** What the cuts leave of a block. The last one may run past its end. */
async function contentsBetween(block: Block, cuts: readonly Span[]): Promise<ConvertedBuffer> {
  const whole = await block.length();
  const removed = cuts.reduce(
    (sum, { start, end }) => sum + Math.min(end, whole) - Math.min(start, whole),
    0,
  );
  return {
    length: whole - removed,
    isResized: cuts.length > 0,
    write: (sink) => block.write(skipping(cuts, sink)),
  };
}

/** A sink that passes on all but the cuts. */
function skipping(cuts: readonly Span[], sink: ByteSink): ByteSink {
  let position = 0;
  let nextCut = 0;
  return {
    async write(bytes) {
      const start = position;
      const end = start + bytes.length;
      while (position < end) {
        const cut = cuts.at(nextCut);
        if (cut && cut.start <= position) {
          position = Math.min(cut.end, end);
          if (position === cut.end) nextCut++;
        } else {
          const keptEnd = Math.min(cut?.start ?? end, end);
          await sink.write(bytes.subarray(position - start, keptEnd - start));
          position = keptEnd;
        }
      }
    },
  };
}

/** Places the new ranges after anything `old`, in the buffer with this index. */
function withNewRanges(
  { gltf, pendingRanges }: BufferStore,
  buffer: number,
  ranges: readonly BufferRange[],
  old: ConvertedBuffer | undefined,
): ConvertedBuffer {
  const alignment = alignmentOf(gltf);
  const oldLength = old?.length ?? 0;
  let length = aligned(oldLength, alignment);
  for (const range of ranges) {
    Object.assign(range, { buffer, byteOffset: length });
    length += aligned(range.byteLength, alignment);
  }
  const write: Producer = async (sink) => {
    const padAfter = async (written: number): Promise<void> => {
      if (written % alignment > 0) await sink.write(new Uint8Array(aligned(written, alignment) - written));
    };
    await old?.write(sink);
    await padAfter(oldLength);
    for (const range of ranges) {
      await pendingRanges.get(range)?.write(sink);
      await padAfter(range.byteLength);
    }
  };
  return { length, isResized: true, write };
}

async function deliver(
  { gltf, blocks, task }: BufferStore,
  converted: ReadonlyMap<Block, ConvertedBuffer>,
  dataUris: DataUris,
): Promise<void> {
  const written = new Map<Block, string>();
  for (const [index, block] of blocks.entries()) {
    const contents = block && converted.get(block);
    if (!block || !contents) continue;
    const buffer = gltf.buffers?.[index] as GltfBuffer;
    if (contents.isResized || contents.length < buffer.byteLength) buffer.byteLength = contents.length;
    if (buffer.uri === undefined) continue;
    if (isDataUri(buffer.uri)) {
      buffer.uri = dataUris.create(contents.write, buffer.uri);
    } else if (task.companions) {
      const path = bufferPathOf(buffer.uri, index);
      const newPath = written.get(block) ?? (await task.companions.write(path, contents.write));
      written.set(block, newPath);
      if (newPath !== path) buffer.uri = uriOf(newPath);
    }
  }
}
