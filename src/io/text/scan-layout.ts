// The memory that a scan works in, and the patterns that tell it what to do. assembly/text/scan-records.ts
// knows the same layout. Addresses count bytes, and the tables below count 32-bit integers.
//
//   slots | patterns | a piece of text | its result | the result's words to rewrite | the corners of one face
import { endsLine, isLineEnd, SPACE, TAB } from './characters.js';
import type { VectorKind } from './text-vector.js';

/**
 * A record that the general path has converted, as an example for the scan: whole lines, and the fields in them.
 * Other records fit its pattern if they differ only in their fields, and in the number of spaces before those.
 */
export interface Example {
  readonly bytes: Uint8Array;
  readonly start: number;
  readonly end: number;
  readonly fields: readonly Field[];
  /** What each such record adds to the report. */
  readonly vertices?: number;
  readonly faces?: number;
}

export interface Field {
  readonly start: number;
  readonly end: number;
  readonly kind: FieldKind;
  /** The index of the field whose text goes here, if that is another. */
  readonly source?: number;
  /** Only for numbers. */
  readonly negates?: boolean;
  readonly scales?: boolean;
  /** For three numbers in a row, x, y and z, that the file's `TextVector` of this kind is to convert. */
  readonly vector?: VectorKind;
  /** Only for corners: reverses the order of all but the first. */
  readonly reverses?: boolean;
}

/**
 * A number is a plain decimal such as -12.5e-3, an index is only digits, and a word is any visible ASCII.
 * Corners are any number of words like OBJ's 1/2/3, so that one pattern fits faces of every size; a pattern has
 * one such field at most. Text runs to the end of the line, and never moves.
 */
export const FIELD_KINDS = { number: 1, index: 2, corners: 3, word: 4, text: 5 } as const;
export type FieldKind = keyof typeof FIELD_KINDS;

/** What is still to be done to a word of the result. The scan lists such words, with this in the top byte of their end. */
export const REWRITES = { scale: 1, position: 2, direction: 3 } as const;
export const REWRITE_SHIFT = 24;

export const SLOT = {
  /** The address of the next record to read, and the address at which to write it. */
  read: 0,
  written: 1,
  /** Three counts, which a scan adds to. */
  lines: 2,
  vertices: 3,
  faces: 4,
  recordsLeft: 5,
  patternsEnd: 6,
  /** The list of words to rewrite, and that of a face's corners. An entry is a word's start and end address. */
  rewritesEnd: 7,
  cornersStart: 8,
  cornersEnd: 9,
} as const;

/** A pattern is this head, its steps and its edits. A scan notes in `successor` which one came next last time. */
export const PATTERN = {
  lines: 0,
  vertices: 1,
  faces: 2,
  edits: 3,
  end: 4,
  successor: 5,
  length: 6,
} as const;
/** A step is some fixed text, and then a field unless `field` is 0. A scan notes where that starts and ends. */
export const STEP = { start: 0, end: 1, field: 2, fixedBytes: 3, fixed: 4, length: 8 } as const;
/** An edit writes the field of the step `source` in place of the field of `step`. Both are addresses. */
export const EDIT = { step: 0, source: 1, negates: 2, rewrite: 3, reverses: 4, length: 5 } as const;
const MAX_FIXED_BYTES = 16;

/** Small enough for the piece and its result to stay in the processor's cache. */
export const PIECE_BYTES = 1 << 17;
/** Wide loads may pass the end of the text. An offset of half a page also avoids the processor's 4K aliasing. */
const SLACK_BYTES = 2048;

export const PATTERNS_START = 64;
export const PIECE_START = 1 << 16;
export const RESULT_START = PIECE_START + PIECE_BYTES + SLACK_BYTES;
// The result is under twice the piece: a field and its gap take two bytes or more, and gain at most a minus sign.
export const REWRITES_START = RESULT_START + 2 * PIECE_BYTES;
const WORD_LIST_BYTES = (PIECE_BYTES / 2) * 8;
export const CORNERS_START = REWRITES_START + WORD_LIST_BYTES;
export const AREA_BYTES = CORNERS_START + WORD_LIST_BYTES;

/** Lays out a pattern with its addresses counted from its own start. Gives nothing unless the example is plain lines. */
export function encodePattern({
  bytes,
  start,
  end,
  fields,
  vertices = 0,
  faces = 0,
}: Example): number[] | undefined {
  const pattern = [0, vertices, faces, 0, 0, 0];
  const stepAddresses: number[] = [];
  let at = start;
  for (const field of [...fields, undefined]) {
    const fixedEnd = field ? withoutPadding(bytes, at, field.start) : end;
    for (let byte = at; byte < fixedEnd; byte++) {
      if (!isPlain(bytes[byte])) return undefined;
      if (endsLine(bytes, byte + 1)) pattern[PATTERN.lines]++;
    }
    for (; fixedEnd - at > MAX_FIXED_BYTES; at += MAX_FIXED_BYTES) {
      pattern.push(...encodeStep(bytes.subarray(at, at + MAX_FIXED_BYTES), 0));
    }
    stepAddresses.push(4 * pattern.length);
    pattern.push(...encodeStep(bytes.subarray(at, fixedEnd), field ? FIELD_KINDS[field.kind] : 0));
    at = field?.end ?? end;
  }
  pattern[PATTERN.edits] = 4 * pattern.length;
  for (const [index, { source = index, negates, scales, vector, reverses }] of fields.entries()) {
    const rewrite = vector ? REWRITES[vector] : scales ? REWRITES.scale : 0;
    const flags = [negates ? 1 : 0, rewrite << REWRITE_SHIFT, reverses ? 1 : 0];
    if (source === index && flags.every((flag) => flag === 0)) continue;
    pattern.push(stepAddresses[index], stepAddresses[source], ...flags);
  }
  pattern[PATTERN.end] = 4 * pattern.length;
  return isLineEnd(bytes[end - 1]) ? pattern : undefined;
}

/** Copies an encoded pattern into an area's `memory`. Returns the address after it. */
export function placePattern(memory: Int32Array, address: number, pattern: readonly number[]): number {
  const head = address / 4;
  memory.set(pattern, head);
  for (const entry of [PATTERN.edits, PATTERN.end, PATTERN.successor]) memory[head + entry] += address;
  for (let edit = head + pattern[PATTERN.edits] / 4; edit < head + pattern.length; edit += EDIT.length) {
    memory[edit + EDIT.step] += address;
    memory[edit + EDIT.source] += address;
  }
  return address + 4 * pattern.length;
}

function encodeStep(fixed: Uint8Array, field: number): number[] {
  const padded = new Uint8Array(MAX_FIXED_BYTES);
  padded.set(fixed);
  return [0, 0, field, fixed.length, ...new Int32Array(padded.buffer)];
}

/** Writers pad numbers to line them up, so only the first of the spaces before a field is fixed. */
function withoutPadding(bytes: Uint8Array, start: number, end: number): number {
  let at = end;
  while (at - 2 >= start && bytes[at - 1] === SPACE && bytes[at - 2] === SPACE) at--;
  return at;
}

function isPlain(byte: number): boolean {
  return (byte >= SPACE && byte < 0x7f) || byte === TAB || isLineEnd(byte);
}
