import { COMMA, DOT, isDigit, MINUS, PLUS, ZERO } from './characters.js';
import type { TextOutput } from './text-output.js';

/** `'signless'` is zero or NaN, whose text is its own opposite. */
export type NumberKind = 'signed' | 'signless' | 'malformed';

// As C libraries print them. Older Microsoft ones print 1.#INF00, -1.#IND00 or 1.#QNAN0, and round those
// letters like digits where there are fewer places: 1.#QNB, 1.#QO, 1.#R; and 1.#IO or 1.#J for INF and IND alike.
const INFINITY = /^(inf|infinity|1[.,]#(inf0*|io|j)(e[+-]0+)?)$/i;
const NOT_A_NUMBER = /^([qs]?nan[qs]?(\(\w*\))?|1[.,]#(ind|[qs](nan|nb|o)|[rt])0*(e[+-]0+)?)$/i;
const LONGEST_WORD = 48;

/**
 * Checks the spelling of a number: a sign, digits with a decimal point or comma, and an exponent after
 * `e` or Fortran's `d`; or a word for infinity or NaN. The value is never computed.
 */
export function classifyNumber(bytes: Uint8Array, start: number, end: number): NumberKind {
  const first = start + signLength(bytes[start]);
  let at = skipDigits(bytes, first, end);
  let digits = at - first;
  if (at < end && (bytes[at] === DOT || bytes[at] === COMMA)) {
    const point = at;
    at = skipDigits(bytes, point + 1, end);
    // A comma with no digit after it separates numbers, which no reader expects.
    if (bytes[point] === COMMA && at === point + 1) return classifyWord(bytes, first, end);
    digits += at - point - 1;
  }
  if (digits === 0 || (at < end && !isExponent(bytes, at, end))) return classifyWord(bytes, first, end);
  for (let digit = first; digit < at; digit++) if (bytes[digit] > ZERO) return 'signed';
  return 'signless';
}

/** The value of a decimal integer with an optional sign, or NaN for any other text. */
export function parseInteger(bytes: Uint8Array, start: number, end: number): number {
  const first = start + signLength(bytes[start]);
  let value = first < end ? 0 : Number.NaN;
  for (let at = first; at < end; at++)
    value = isDigit(bytes[at]) ? value * 10 + bytes[at] - ZERO : Number.NaN;
  return bytes[start] === MINUS ? 0 - value : value;
}

/** The value of a word that is known to be a number. */
export function parseNumber(bytes: Uint8Array, start: number, end: number): number {
  const text = asciiText(bytes, start, end);
  const value = Number(text);
  if (!Number.isNaN(value)) return value;
  if (INFINITY.test(text.slice(signLength(bytes[start]))))
    return bytes[start] === MINUS ? -Infinity : Infinity;
  return Number(text.replace(',', '.').replace(/d/i, 'e'));
}

/** The powers that a double holds exactly. */
export const POWERS_OF_TEN = Array.from({ length: 23 }, (_, power) => Number(`1e${power}`));

/** `digits` times ten to the `power`, where both are exact, so that the result is rounded once. */
export function exactValue(digits: number, power: number): number | undefined {
  if (!Number.isSafeInteger(digits) || Math.abs(power) >= POWERS_OF_TEN.length) return undefined;
  return power < 0 ? digits / POWERS_OF_TEN[-power] : digits * POWERS_OF_TEN[power];
}

/** Negates a number as text: writes the minus sign if it gains one, and returns where to copy the rest from. */
export function writeNegatedSign(output: TextOutput, bytes: Uint8Array, start: number, end: number): number {
  if (classifyNumber(bytes, start, end) !== 'signed') return start;
  // A leading plus gives way to the minus sign.
  if (bytes[start] !== MINUS) output.push(MINUS);
  return start + signLength(bytes[start]);
}

/** A double has 15 digits that can be trusted. More would show its rounding: 76.19999999999999 for 3 × 25.4. */
export const TRUSTED_DIGITS = 15;

/** Prints a number to `TRUSTED_DIGITS`, less any zeros that end its fraction. */
export function printRounded(value: number): string {
  if (Number.isNaN(value)) return 'nan';
  if (!Number.isFinite(value)) return value < 0 ? '-inf' : 'inf';
  const text = value.toPrecision(TRUSTED_DIGITS);
  if (text.includes('e')) return text.replace(/\.?0*e/, 'e');
  if (!text.includes('.')) return text;
  let end = text.length;
  while (text.charCodeAt(end - 1) === ZERO) end--;
  return text.slice(0, text.charCodeAt(end - 1) === DOT ? end - 1 : end);
}

export function asciiText(bytes: Uint8Array, start: number, end: number): string {
  let text = '';
  for (let at = start; at < end; at++) text += String.fromCharCode(bytes[at]);
  return text;
}

export function signLength(byte: number): number {
  return byte === MINUS || byte === PLUS ? 1 : 0;
}

function skipDigits(bytes: Uint8Array, start: number, end: number): number {
  let at = start;
  while (at < end && isDigit(bytes[at])) at++;
  return at;
}

/** Whether the text is `e` or `d`, and then an integer. */
export function isExponent(bytes: Uint8Array, start: number, end: number): boolean {
  const letter = bytes[start] | 0x20;
  if ((letter !== 0x65 && letter !== 0x64) || start + 1 === end) return false;
  const first = start + 1 + signLength(bytes[start + 1]);
  return first < end && skipDigits(bytes, first, end) === end;
}

function classifyWord(bytes: Uint8Array, start: number, end: number): NumberKind {
  if (end - start > LONGEST_WORD) return 'malformed';
  const word = asciiText(bytes, start, end);
  if (INFINITY.test(word)) return 'signed';
  return NOT_A_NUMBER.test(word) ? 'signless' : 'malformed';
}
