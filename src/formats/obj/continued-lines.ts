// A backslash at the end of a line continues its statement on the next.
import { BACKSLASH, HASH, isBlank, isLineEnd } from '../../io/text/characters.js';
import { decodeText } from '../../io/text/encoding.js';
import type { LineReader } from '../../io/text/line-reader.js';
import { classifyNumber } from '../../io/text/number-text.js';
import type { Tokens } from '../../io/text/tokens.js';

/** Includes the n of `nan` and the i of `inf`. No keyword starts with either. */
const NUMBER_START = /[-+.,\dni]/i;

/** Three words that start as the numbers of a vertex, or the corners of a face, do. */
const THREE_NUMBERS = /^(?:[-+.,\d]\S*\s+){2}[-+.,\d]/;

/** Enough for a double-spaced file, and a bound that keeps a long run of blank lines cheap. */
const MAX_LINE_END_BYTES = 8;

/** Whether the text before `end` stops at a backslash, apart from blanks and a few line ends. */
export function isContinued(bytes: Uint8Array, end: number): boolean {
  let at = end - 1;
  let lineEndBytes = 0;
  while (at >= 0 && (isBlank(bytes[at]) || (isLineEnd(bytes[at]) && ++lineEndBytes <= MAX_LINE_END_BYTES)))
    at--;
  return at >= 0 && bytes[at] === BACKSLASH;
}

/**
 * Whether the reader's line continues a list of names, though it starts like a keyword, as `v2_left` does.
 * A line such as `v-1 2 3` does not count: it may be a vertex that lacks a space.
 */
export function continuesNames({ bytes, start, end }: LineReader, keywordEnd: number): boolean {
  if (!isContinued(bytes, start) || THREE_NUMBERS.test(decodeText(bytes.subarray(keywordEnd, end))))
    return false;
  // A backslash in a comment continues nothing.
  for (let at = bytes.lastIndexOf(BACKSLASH, start - 1); at >= 0 && !isLineEnd(bytes[at]); at--) {
    if (bytes[at] === HASH) return false;
  }
  return true;
}

/**
 * Splits the reader's line from `start`, and moves on through the lines that continue it.
 * A comment ends the statement, even if it ends in a backslash as a Windows folder does.
 */
export function splitStatement(lines: LineReader, tokens: Tokens, start: number): void {
  const { bytes } = lines;
  tokens.split(bytes, start, start);
  for (let from = start; ; from = lines.start) {
    const end = findComment(bytes, from, lines.end);
    const goesOn = end === lines.end && isContinued(bytes, end);
    const backslash = goesOn ? bytes.lastIndexOf(BACKSLASH, end) : end;
    tokens.append(bytes, from, backslash);
    // After a blank line, only more numbers can belong to the statement.
    if (!goesOn || (backslash < from && !startsWithNumber(bytes, lines.next))) return;
    if (!lines.nextLine())
      throw lines.malformed('the file ends after a backslash, in the middle of a statement');
  }
}

function startsWithNumber(bytes: Uint8Array, start: number): boolean {
  const first = bytes.subarray(start).find((byte) => !isBlank(byte) && !isLineEnd(byte));
  return first !== undefined && NUMBER_START.test(String.fromCharCode(first));
}

function findComment(bytes: Uint8Array, start: number, end: number): number {
  for (let at = start; at < end; at++) {
    if (bytes[at] === HASH && !isInNumber(bytes, at, end)) return at;
  }
  return end;
}

/** Tells Microsoft's spellings of infinity and NaN, such as 1.#INF00, from a number and a comment. */
function isInNumber(bytes: Uint8Array, hash: number, lineEnd: number): boolean {
  let end = hash;
  while (end < lineEnd && !isBlank(bytes[end]) && bytes[end] !== BACKSLASH) end++;
  return hash >= 2 && classifyNumber(bytes, hash - 2, end) !== 'malformed';
}
