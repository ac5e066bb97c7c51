// SPZ version 4 is a plain header, any extensions, a table of lengths, and a zstd stream for each attribute.
import { FormatError, withinMemory } from '../../io/format-error.js';
import type { InputWindow } from '../../io/input-window.js';
import { type ByteSink, viewOf } from '../../io/streams.js';
import type { FileTask } from '../converter.js';
import { type Attribute, attributesOf } from './spz-attributes.js';
import { convertExtensions, MAX_EXTENSION_BYTES } from './spz-extensions.js';
import { countMismatch, FRACTION_BITS_AT, type SpzHeader, unexpectedData } from './spz-header.js';
import { chooseFractionBits } from './spz-positions.js';
import { editZstd } from './zstd.js';

const LONG_HEADER_BYTES = 32;
const STREAM_COUNT_AT = 15;
const TABLE_OFFSET_AT = 16;
/** A stream's packed and unpacked length, each in 64 bits. */
const ENTRY_BYTES = 16;

/** Zstd cannot pack tighter than this: four bytes for a block of 128 KiB. */
const MAX_ZSTD_RATIO = 1 << 15;
/** A stream has to fit in the codec's memory, together with its packed form. */
const MAX_STREAM_BYTES = 1 << 29;
const SPLATS_PER_CHUNK = 1 << 14;

export async function convertZstdSpz(
  header: SpzHeader,
  input: InputWindow,
  output: ByteSink,
  task: FileTask,
): Promise<void> {
  const stored = header.count === 0 ? [] : attributesOf(header, header.fractionBits, task);
  const front = await readFront(header, stored.length, input);
  const tableStart = front.length - stored.length * ENTRY_BYTES;
  if (header.hasExtensions) convertExtensions(front.subarray(LONG_HEADER_BYTES, tableStart), task);

  const table = viewOf(front.subarray(tableStart));
  const streams: Uint8Array[] = [];
  let attributes = stored;
  for (const [index, attribute] of stored.entries()) {
    const packed = await readStream(header, attribute, table, index * ENTRY_BYTES, input);
    const edit = async (values: () => Uint8Array): Promise<boolean> => {
      // The positions come first, and their range decides the fractional bits.
      if (index === 0) {
        front[FRACTION_BITS_AT] = chooseFractionBits(header, values(), task);
        attributes = attributesOf(header, front[FRACTION_BITS_AT], task);
      }
      await convertValues(values, attributes[index], task);
      return !task.survey;
    };
    const stream = await editZstd(packed, header.count * attribute.bytes, attribute.convert && edit);
    if (!stream)
      throw countMismatch(header, `their ${attribute.name} do not unpack to that many: the file is damaged`);
    streams.push(stream);
    table.setBigUint64(index * ENTRY_BYTES, BigInt(stream.length), true);
  }
  if (await input.fill(1)) throw unexpectedData(header, 'more data follows them: the file is damaged');
  for (const bytes of [front, ...streams]) await output.write(bytes);
}

/** Reads the header, the extensions and the table of streams. */
async function readFront(header: SpzHeader, streamCount: number, input: InputWindow): Promise<Uint8Array> {
  if (!(await input.fill(LONG_HEADER_BYTES))) throw cutShort(header, 'header');
  const { bytes } = input;
  const tableStart = viewOf(bytes).getUint32(TABLE_OFFSET_AT, true);
  const isInPlace = tableStart >= LONG_HEADER_BYTES && tableStart <= MAX_EXTENSION_BYTES;
  if (!isInPlace || bytes[STREAM_COUNT_AT] !== streamCount) {
    throw unexpectedData(
      header,
      `it has no table of the ${streamCount} streams that they need: the file is damaged`,
    );
  }
  return readBytes(header, 'table of streams', tableStart + streamCount * ENTRY_BYTES, input);
}

/** Checks the lengths in the table's `entry` first, so that a false one costs no memory. */
function readStream(
  header: SpzHeader,
  { name, bytes }: Attribute,
  table: DataView,
  entry: number,
  input: InputWindow,
): Promise<Uint8Array> {
  const [packedLength, length] = [entry, entry + 8].map((at) => Number(table.getBigUint64(at, true)));
  if (
    length !== header.count * bytes ||
    length > MAX_ZSTD_RATIO * packedLength ||
    packedLength > 2 * MAX_STREAM_BYTES
  ) {
    throw countMismatch(header, `the table gives their ${name} another length: the file is damaged`);
  }
  if (length > MAX_STREAM_BYTES) {
    throw new FormatError(
      'unsupported',
      `The ${name} take more than ${MAX_STREAM_BYTES >> 20} MiB, the limit for SPZ 4: save the splats as SPZ 3 or PLY.`,
    );
  }
  return readBytes(header, name, packedLength, input);
}

async function readBytes(
  header: SpzHeader,
  what: string,
  length: number,
  input: InputWindow,
): Promise<Uint8Array> {
  if (input.position + length > (input.size ?? Number.POSITIVE_INFINITY)) throw cutShort(header, what);
  const bytes = withinMemory('The SPZ file', () => new Uint8Array(length));
  if ((await input.readInto(bytes)) < length) throw cutShort(header, what);
  return bytes;
}

async function convertValues(
  values: () => Uint8Array,
  { bytes, convert }: Attribute,
  task: FileTask,
): Promise<void> {
  const chunkBytes = bytes * SPLATS_PER_CHUNK;
  for (let start = 0; start < values().length; start += chunkBytes) {
    convert?.(values().subarray(start, start + chunkBytes));
    await task.pause();
  }
}

function cutShort(header: SpzHeader, what: string): FormatError {
  return countMismatch(header, `the file ends within the ${what}: it is cut short`);
}
