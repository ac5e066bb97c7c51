// The two containers of a glTF's JSON: a file of its own, or the first chunk of a GLB.

import { withinMemory } from '../../../io/format-error.js';
import type { InputWindow } from '../../../io/input-window.js';
import { SPACE } from '../../../io/json/json-scanner.js';
import { ByteCollector, totalLength } from '../../../io/streams.js';
import { malformed, unsupported } from './errors.js';
import { aligned } from './schema.js';

const MAGIC = 0x46546c67;
const JSON_CHUNK = 0x4e4f534a;
const BINARY_CHUNK = 0x004e4942;
const HEADER_BYTES = 12;
const CHUNK_HEADER_BYTES = 8;

export interface GlbHead {
  readonly json: Uint8Array;
  /** The length of the binary chunk, if there is one. */
  readonly binaryLength?: number;
  /** The length of the chunks after those two. */
  readonly restLength: number;
  /** The length of the whole file, as its header declares. */
  readonly length: number;
}

/** The JSON of a .gltf or a .glb. */
export async function readJsonBytes(input: InputWindow): Promise<Uint8Array> {
  return (await startsAsGlb(input)) ? (await readGlbHead(input)).json : readToEnd(input);
}

export function readToEnd(input: InputWindow): Promise<Uint8Array> {
  return readUpTo(input, Number.POSITIVE_INFINITY);
}

async function startsAsGlb(input: InputWindow): Promise<boolean> {
  return (await input.fill(4)) && wordsOf(input, 1)[0] === MAGIC;
}

/** Consumes a GLB up to the data of its binary chunk. */
export async function readGlbHead(input: InputWindow): Promise<GlbHead> {
  if (!(await startsAsGlb(input))) throw malformed("The file does not start with 'glTF', as a GLB must.");
  await fillOrThrow(input, HEADER_BYTES);
  const [, version, length] = wordsOf(input, 3);
  if (version !== 2) throw unsupported(`The file is GLB version ${version}: only glTF 2.0 can be converted.`);
  if (input.size !== undefined && input.size < length) throw cutShort(input.size, length);
  input.consume(HEADER_BYTES);

  const jsonLength = await enterChunk(input, JSON_CHUNK, length);
  if (jsonLength === undefined) throw malformed(`The GLB has no JSON chunk at byte ${HEADER_BYTES}.`);
  const json = await readUpTo(input, jsonLength);
  if (json.length < jsonLength) throw cutShort(input.position, length);
  await skipUncountedPadding(input, length);

  const binaryLength = await enterChunk(input, BINARY_CHUNK, length);
  return { json, binaryLength, restLength: length - input.position - (binaryLength ?? 0), length };
}

/** The bytes of a GLB up to the data of its binary chunk, in parts, once `old` has new JSON and a new chunk. */
export function encodeGlbHead(
  old: GlbHead,
  json: readonly Uint8Array[],
  binaryLength: number | undefined,
  alignment: number,
): Uint8Array[] {
  // Padding that still fits is kept, so that JSON which did not change keeps its bytes.
  const fits = totalLength(json) === old.json.length && old.json.length % 4 === 0;
  const text = fits ? json : withoutPadding(json);
  const jsonStart = HEADER_BYTES + CHUNK_HEADER_BYTES;
  const textEnd = jsonStart + totalLength(text);
  const jsonEnd = aligned(textEnd, fits ? 4 : alignment);
  const binaryHeader = encodeWords(binaryLength === undefined ? [] : [binaryLength, BINARY_CHUNK]);
  const length = jsonEnd + binaryHeader.length + (binaryLength ?? 0) + old.restLength;
  if (length >= 2 ** 32) {
    throw unsupported(`The result would be ${length} bytes, but a GLB ends at 4 GiB: split the model.`);
  }
  const header = encodeWords([MAGIC, 2, length, jsonEnd - jsonStart, JSON_CHUNK]);
  return [header, ...text, new Uint8Array(jsonEnd - textEnd).fill(SPACE), binaryHeader];
}

export function cutShort(size: number, needed: number): Error {
  return malformed(
    `The GLB is cut short: it ends at byte ${size}, but needs ${needed} bytes. Download or export it again.`,
  );
}

/** Consumes `length` bytes, or as many as there are. A false length costs no memory. */
async function readUpTo(input: InputWindow, length: number): Promise<Uint8Array> {
  if (input.size !== undefined) {
    const available = Math.min(length, input.size - input.position);
    const bytes = withinMemory('The JSON', () => new Uint8Array(available));
    return bytes.subarray(0, await input.readInto(bytes));
  }
  const collector = new ByteCollector(0);
  const end = input.position + length;
  while (input.position < end && (await input.fill(1))) {
    const part = input.bytes.subarray(0, end - input.position);
    await collector.write(part);
    input.consume(part.length);
  }
  return collector.take();
}

/** Some writers pad the JSON to a whole word, but count only its text. The binary chunk or the end comes next. */
async function skipUncountedPadding(input: InputWindow, fileLength: number): Promise<void> {
  const padding = aligned(input.position) - input.position;
  if (padding === 0) return;
  const hasChunk = await input.fill(padding + CHUNK_HEADER_BYTES);
  const isLast = input.position + padding === fileLength && input.bytes.length >= padding;
  if (isLast || (hasChunk && wordsOf(input, 2, padding)[1] === BINARY_CHUNK)) input.consume(padding);
}

function withoutPadding(json: readonly Uint8Array[]): Uint8Array[] {
  const isText = (byte: number): boolean => byte !== SPACE && byte !== 0;
  const last = json.findLastIndex((part) => part.some(isText));
  return [...json.slice(0, last), json[last].subarray(0, json[last].findLastIndex(isText) + 1)];
}

/** If the next chunk is of this type, consumes its header and returns its length. */
async function enterChunk(input: InputWindow, type: number, fileLength: number): Promise<number | undefined> {
  const dataStart = input.position + CHUNK_HEADER_BYTES;
  if (dataStart > fileLength) return undefined;
  await fillOrThrow(input, CHUNK_HEADER_BYTES);
  const [length, foundType] = wordsOf(input, 2);
  if (foundType !== type) return undefined;
  if (dataStart + length > fileLength) {
    throw malformed(
      `The chunk at byte ${input.position} has ${length} bytes, which runs past the GLB's length of ${fileLength}.`,
    );
  }
  input.consume(CHUNK_HEADER_BYTES);
  return length;
}

async function fillOrThrow(input: InputWindow, length: number): Promise<void> {
  if (!(await input.fill(length)))
    throw cutShort(input.position + input.bytes.length, input.position + length);
}

function wordsOf({ bytes }: InputWindow, count: number, start = 0): number[] {
  const view = new DataView(bytes.buffer, bytes.byteOffset + start);
  return Array.from({ length: count }, (_, index) => view.getUint32(4 * index, true));
}

function encodeWords(words: readonly number[]): Uint8Array {
  const view = new DataView(new ArrayBuffer(4 * words.length));
  for (const [index, word] of words.entries()) view.setUint32(4 * index, word, true);
  return new Uint8Array(view.buffer);
}
