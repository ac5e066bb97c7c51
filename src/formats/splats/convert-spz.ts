// SPZ versions 2 and 3 are one gzip stream: the header, the attributes, and any extensions.
// A download may have unpacked it, and then it stays unpacked.

import type { InputWindow } from '../../io/input-window.js';
import type { ByteSink } from '../../io/streams.js';
import type { FileTask, FormatConverter } from '../converter.js';
import { readGzip, writeGzip } from './gzip.js';
import { type Attribute, attributesOf } from './spz-attributes.js';
import { convertExtensions, MAX_EXTENSION_BYTES } from './spz-extensions.js';
import {
  countMismatch,
  FRACTION_BITS_AT,
  HEADER_BYTES,
  readSpzHeader,
  type SpzHeader,
  unexpectedData,
} from './spz-header.js';
import { chooseFractionBits, mayOverflow, POSITION_BYTES } from './spz-positions.js';
import { convertZstdSpz } from './spz-zstd.js';

const GZIP_FIRST_BYTE = 0x1f;
/** Deflate cannot pack tighter than this. */
const MAX_GZIP_RATIO = 1032;
/** Few enough that they stay in the processor's cache. */
const SPLATS_PER_BLOCK = 4096;

export const convertSpz: FormatConverter = async (input, output, task) => {
  if (input.bytes[0] !== GZIP_FIRST_BYTE) {
    const header = await openSpz(input, [2, 3, 4], task);
    return (header.version === 4 ? convertZstdSpz : convertUnpacked)(header, input, output, task);
  }
  const mostBytes = MAX_GZIP_RATIO * (input.size ?? Number.POSITIVE_INFINITY);
  await readGzip(input, task.pause, async (unpacked) => {
    const header = await openSpz(unpacked, [2, 3], task);
    if (header.count * POSITION_BYTES > mostBytes)
      throw countMismatch(header, 'the file is too short for so many');
    if (task.survey) await convertUnpacked(header, unpacked, output, task);
    else await writeGzip(output, (sink) => convertUnpacked(header, unpacked, sink, task));
  });
};

async function openSpz(input: InputWindow, versions: readonly number[], task: FileTask): Promise<SpzHeader> {
  await input.fill(HEADER_BYTES);
  const header = readSpzHeader(input.bytes, versions);
  task.counts.vertices += header.count;
  return header;
}

async function convertUnpacked(
  header: SpzHeader,
  input: InputWindow,
  output: ByteSink,
  task: FileTask,
): Promise<void> {
  // Where coordinates may grow, the farthest splat has to be known before the header is written.
  const lookAhead = HEADER_BYTES + (mayOverflow(task.conversion) ? header.count * POSITION_BYTES : 0);
  if (!(await input.fill(lookAhead))) throw cutShort(header, 'positions');
  const fractionBits = chooseFractionBits(header, input.bytes.subarray(HEADER_BYTES, lookAhead), task);
  input.bytes[FRACTION_BITS_AT] = fractionBits;
  await output.write(input.bytes.subarray(0, HEADER_BYTES));
  input.consume(HEADER_BYTES);

  for (const attribute of attributesOf(header, fractionBits, task)) {
    await convertAttribute(header, attribute, input, output);
  }
  if (await input.fill(header.hasExtensions ? MAX_EXTENSION_BYTES + 1 : 1)) {
    throw unexpectedData(header, 'the file holds more data than that: the count is too low');
  }
  convertExtensions(input.bytes, task);
  if (input.bytes.length > 0) await output.write(input.bytes);
}

async function convertAttribute(
  header: SpzHeader,
  { name, bytes, convert }: Attribute,
  input: InputWindow,
  output: ByteSink,
): Promise<void> {
  for (let left = header.count; left > 0; left -= SPLATS_PER_BLOCK) {
    const length = Math.min(left, SPLATS_PER_BLOCK) * bytes;
    if (!(await input.fill(length))) throw cutShort(header, name);
    const values = input.bytes.subarray(0, length);
    convert?.(values);
    await output.write(values);
    input.consume(length);
  }
}

function cutShort(header: SpzHeader, attribute: string): Error {
  return countMismatch(
    header,
    `the data ends within their ${attribute}: it is cut short, or the count is too high`,
  );
}
