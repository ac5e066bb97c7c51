import { reverseStrips } from '../../core/mesh/strips.js';
import { joinBytes, viewOf } from '../../io/streams.js';
import type { FileTask } from '../converter.js';
import { MIN_PLANNED_RUN, MixedFaceWalker, PolygonReverser } from './binary-polygons.js';
import { ScatteredScalars } from './binary-scalars.js';
import type { ElementChanges } from './changes.js';
import { RecordShape } from './record-shape.js';
import { type Property, TYPE_BYTES } from './schema.js';
import { checkStripLength, countStripTriangles } from './winding.js';

/** The whole records at the front of some bytes, converted. */
export interface Batch {
  readonly count: number;
  /** How many of the input's bytes they took. */
  readonly length: number;
  /** What to write for them. */
  readonly parts: readonly Uint8Array[];
  /** The fewest bytes to load before the next record can be converted. */
  readonly needed: number;
}

/** Converts up to `most` records from the front of `bytes`, which starts at byte `position` of the file. */
export type BatchConverter = (bytes: Uint8Array, most: number, position: number) => Batch;

/** Bounds the parts of one batch, where there are many short strips. */
const MAX_STRIP_RECORDS = 1024;

/** For an element with lists, whose records have to be measured. Those of one shape convert together. */
export function listRecordConverter(
  changes: ElementChanges,
  bigEndian: boolean,
  task: FileTask,
): BatchConverter {
  const { element, corners, strips, items } = changes;
  const { backend } = task;
  const shape = new RecordShape(element, bigEndian);
  const polygons = corners && new PolygonReverser(corners, backend);
  const scalars = items.length > 0 ? new ScatteredScalars(changes, { bigEndian, backend }) : undefined;
  const mixed = scalars ? undefined : MixedFaceWalker.for(element, corners !== undefined);

  const convertInPlace: BatchConverter = (bytes, most, position) => {
    const view = viewOf(bytes);
    let count = 0;
    let length = 0;
    while (count < most && shape.measure(view, length, bytes.length - length, position)) {
      const run = shape.countRun(
        view,
        length,
        Math.min(most - count, Math.floor((bytes.length - length) / shape.size)),
      );
      polygons?.reverse(bytes, view, length, run, shape);
      scalars?.add(bytes, length, run, shape, position);
      count += run;
      length += run * shape.size;
      if (!mixed || run >= MIN_PLANNED_RUN) continue;
      count += mixed.walk(bytes, view, length, most - count);
      length = mixed.end;
    }
    scalars?.flush(bytes, position);
    return { count, length, parts: [bytes.subarray(0, length)], needed: count < most ? shape.size : 0 };
  };
  if (!strips) return convertInPlace;

  return (bytes, most, position) => {
    const batch = convertInPlace(bytes, Math.min(most, MAX_STRIP_RECORDS), position);
    const view = viewOf(bytes);
    const parts: Uint8Array[] = [];
    for (let start = 0; start < batch.length; start += shape.size) {
      shape.measure(view, start, batch.length - start, position);
      const record = bytes.subarray(start, start + shape.size);
      parts.push(
        ...convertStripRecord(record, shape, strips, { task, bigEndian, position: position + start }),
      );
    }
    return { ...batch, parts: batch.count > 1 ? [joinBytes(parts)] : parts };
  };
}

/** Indices are only moved and compared, so their byte order and sign do not matter. */
const INDEX_CLASSES: Partial<
  Record<number, new (buffer: ArrayBuffer) => Uint8Array | Uint16Array | Int32Array>
> = {
  1: Uint8Array,
  2: Uint16Array,
  4: Int32Array,
};

/** Counts the triangles of one record of strips and reverses them if asked to. Returns the new record, in parts. */
function convertStripRecord(
  record: Uint8Array,
  { offsets, lengths }: RecordShape,
  list: Property,
  file: { task: FileTask; bigEndian: boolean; position: number },
): Uint8Array[] {
  const { index, size, countType = 'int32' } = list;
  const start = offsets[index];
  const end = start + lengths[index] * size;
  const IndexArray = INDEX_CLASSES[size];
  if (!IndexArray) return [record];
  const indices = new IndexArray(record.slice(start, end).buffer);
  file.task.counts.faces += countStripTriangles(indices, size === 4 ? -1 : 2 ** (8 * size) - 1);
  if (!file.task.reversesWinding) return [record];
  const reversed = reverseStrips(indices);
  const count = record.subarray(start - TYPE_BYTES[countType], start);
  checkStripLength(reversed.length, list, `Byte ${file.position + start - count.length}`);
  for (let byte = 0; byte < count.length; byte++) count[byte] = reversed.length / 256 ** byte;
  if (file.bigEndian) count.reverse();
  return [record.subarray(0, start), new Uint8Array(reversed.buffer), record.subarray(end)];
}
