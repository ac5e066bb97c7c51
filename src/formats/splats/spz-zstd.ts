// SPZ version 4 is a plain header, any extensions, a table of lengths, and a zstd stream for each attribute.
import type { Zstd } from '@hpcc-js/wasm-zstd';
import { FormatError } from '../../io/format-error.js';
import type { InputWindow } from '../../io/input-window.js';
import { viewOf } from '../../io/streams.js';
import type { Converter, FileTask } from '../converter.js';
import { type Attribute, attributesOf, chooseFractionBits } from './spz-attributes.js';
import { convertExtensions, MAX_EXTENSION_BYTES } from './spz-extensions.js';
import { FRACTION_BITS_AT, falseCount, readSpzHeader, type SpzHeader } from './spz-header.js';

const LONG_HEADER_BYTES = 32;
const STREAM_COUNT_AT = 15;
const TABLE_OFFSET_AT = 16;
/** A stream's packed and unpacked length, each in 64 bits. */
const ENTRY_BYTES = 16;

/** Zstd cannot pack tighter than this: four bytes for a block of 128 KiB. */
const MAX_ZSTD_RATIO = 1 << 15;
/** A stream has to fit in the codec's memory, together with its packed form. */
const MAX_STREAM_BYTES = 1 << 29;
const ZSTD_LEVEL = 9;
const SPLATS_PER_PAUSE = 1 << 14;

export const convertZstdSpz: Converter = async (input, output, task) => {
  await input.fill(LONG_HEADER_BYTES);
  const header = readSpzHeader(input.bytes, [4]);
  task.counts.vertices += header.count;
  const stored = header.count === 0 ? [] : attributesOf(header, header.fractionBits, task);
  const front = await readFront(header, stored.length, input);
  const tableStart = front.length - stored.length * ENTRY_BYTES;
  if (header.hasExtensions) convertExtensions(front.subarray(LONG_HEADER_BYTES, tableStart), task);

  const table = viewOf(front.subarray(tableStart));
  const zstd = await loadZstd();
  const streams: Uint8Array[] = [];
  let attributes = stored;
  for (const index of stored.keys()) {
    const packed = await readStream(header, stored[index], table, index * ENTRY_BYTES, input);
    const values = unpack(zstd, packed, header, stored[index]);
    // The positions come first, and they decide where their point goes.
    if (index === 0) {
      front[FRACTION_BITS_AT] = chooseFractionBits(header, task.conversion.scale, values);
      attributes = attributesOf(header, front[FRACTION_BITS_AT], task);
    }
    const isSpatial = await convertValues(values, attributes[index], task);
    streams.push(isSpatial ? zstd.compress(values, ZSTD_LEVEL) : packed);
    table.setBigUint64(index * ENTRY_BYTES, BigInt(streams[index].length), true);
  }
  if (await input.fill(1)) throw falseCount(header, 'more data follows them: the file is damaged');
  for (const bytes of [front, ...streams]) await output.write(bytes);
};

/** Takes all that comes before the streams. */
async function readFront(header: SpzHeader, streamCount: number, input: InputWindow): Promise<Uint8Array> {
  const { bytes } = input;
  if (bytes.length < LONG_HEADER_BYTES) throw cutShort(header, 'header');
  const tableStart = viewOf(bytes).getUint32(TABLE_OFFSET_AT, true);
  const isInPlace = tableStart >= LONG_HEADER_BYTES && tableStart <= MAX_EXTENSION_BYTES;
  if (!isInPlace || bytes[STREAM_COUNT_AT] !== streamCount) {
    throw falseCount(
      header,
      `it has no table of the ${streamCount} streams that they need: the file is damaged`,
    );
  }
  return take(header, 'table of streams', tableStart + streamCount * ENTRY_BYTES, input);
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
  if (length !== header.count * bytes || length > MAX_ZSTD_RATIO * packedLength) {
    throw falseCount(header, `the table gives their ${name} another length: the file is damaged`);
  }
  if (length > MAX_STREAM_BYTES) {
    throw new FormatError(
      'unsupported',
      `The ${name} take more than ${MAX_STREAM_BYTES >> 20} MiB, the limit for SPZ 4: save the splats as SPZ 3 or PLY.`,
    );
  }
  return take(header, name, packedLength, input);
}

async function take(
  header: SpzHeader,
  what: string,
  length: number,
  input: InputWindow,
): Promise<Uint8Array> {
  if (!(await input.fill(length))) throw cutShort(header, what);
  const bytes = input.bytes.slice(0, length);
  input.consume(length);
  return bytes;
}

function unpack(zstd: Zstd, packed: Uint8Array, header: SpzHeader, { name, bytes }: Attribute): Uint8Array {
  const length = header.count * bytes;
  // This call, unlike `decompress`, takes a limit. One byte of room more shows a stream that is too long.
  zstd.reset();
  const values = zstd.decompressChunk(packed, length + 1);
  if (values.length === length) return values;
  throw falseCount(header, `their ${name} do not unpack to that many: the file is damaged`);
}

/** Returns whether they are spatial. */
async function convertValues(
  values: Uint8Array,
  { bytes, convert }: Attribute,
  task: FileTask,
): Promise<boolean> {
  if (!convert) return false;
  for (let start = 0; start < values.length; start += bytes * SPLATS_PER_PAUSE) {
    convert(values.subarray(start, start + bytes * SPLATS_PER_PAUSE));
    await task.pause();
  }
  return true;
}

async function loadZstd(): Promise<Zstd> {
  try {
    return await (await import('@hpcc-js/wasm-zstd')).Zstd.load();
  } catch (cause) {
    throw new FormatError(
      'unsupported',
      'SPZ 4 needs the package @hpcc-js/wasm-zstd and WebAssembly, and they did not load: ' +
        'install the one and allow the other, or save the splats as SPZ 3.',
      { cause },
    );
  }
}

function cutShort(header: SpzHeader, what: string): FormatError {
  return falseCount(header, `the file ends within the ${what}: it is cut short`);
}
