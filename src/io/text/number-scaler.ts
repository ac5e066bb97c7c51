import { COMMA, DOT, MINUS, PLUS, ZERO } from './characters.js';
import {
  exactValue,
  isExponent,
  POWERS_OF_TEN,
  parseInteger,
  parseNumber,
  printRounded,
  signLength,
  TRUSTED_DIGITS,
} from './number-text.js';
import type { TextOutput } from './text-output.js';

/** Moving the point further would write a long run of zeros, so the number gains an exponent. */
const MAX_POINT_MOVE = 12;
/** `printRounded` gives an exponent to a number with more zeros than this after its point. */
const MAX_LEADING_ZEROS = 5;

/**
 * Writes numbers multiplied by a factor. A power of ten moves the decimal point or the exponent, and loses no
 * digit. Any other factor gives the product, to at most 15 digits. Zero, infinity and NaN keep their text.
 */
export class NumberScaler {
  /** The decimal separator for a number that has none. It becomes a comma once the file has shown one. */
  point = DOT;
  readonly #output: TextOutput;
  readonly #factor: number;
  /** The factor is this integer times ten to this power. */
  readonly #factorDigits: number;
  readonly #factorPower: number;
  readonly #productDigits = new Uint8Array(TRUSTED_DIGITS);

  constructor(factor: number, output: TextOutput) {
    const [significand, exponent] = factor.toExponential().split('e');
    const digits = significand.replace('.', '');
    this.#output = output;
    this.#factor = factor;
    this.#factorDigits = Number(digits);
    this.#factorPower = Number(exponent) - (digits.length - 1);
  }

  /** The word is known to be a number. */
  write(bytes: Uint8Array, start: number, end: number): void {
    const first = start + signLength(bytes[start]);
    let digits = 0;
    let pointAt = -1;
    let digitsEnd = first;
    for (; digitsEnd < end; digitsEnd++) {
      const digit = bytes[digitsEnd] - ZERO;
      if (digit >= 0 && digit <= 9) digits = 10 * digits + digit;
      else if (bytes[digitsEnd] === DOT || bytes[digitsEnd] === COMMA) pointAt = digitsEnd;
      else break;
    }
    const hasExponent = digitsEnd < end;
    if (digits === 0 || (hasExponent && !isExponent(bytes, digitsEnd, end))) {
      this.#output.copy(bytes, start, end);
      return;
    }
    if (first > start) this.#output.push(bytes[start]);
    const point = pointAt < 0 ? this.point : bytes[pointAt];
    const decimals = pointAt < 0 ? 0 : digitsEnd - pointAt - 1;
    if (this.#factorDigits !== 1) {
      const power = (hasExponent ? parseInteger(bytes, digitsEnd + 1, end) : 0) - decimals;
      if (this.#writeExactProduct(digits, power, point)) return;
      const text = printRounded((exactValue(digits, power) ?? parseNumber(bytes, first, end)) * this.#factor);
      this.#output.pushText(point === DOT ? text : text.replace('.', ','));
    } else if (hasExponent || Math.abs(this.#factorPower) > MAX_POINT_MOVE) {
      this.#output.copy(bytes, first, digitsEnd);
      this.#writeExponent(bytes, digitsEnd, end);
    } else {
      const wholeDigits = (pointAt < 0 ? digitsEnd : pointAt) - first;
      this.#writeDigits(bytes, first, digitsEnd, wholeDigits + this.#factorPower, point);
    }
  }

  /** The exponent keeps its letter, its width and any plus sign. */
  #writeExponent(bytes: Uint8Array, start: number, end: number): void {
    const output = this.#output;
    if (start === end) {
      output.pushText(`e${this.#factorPower}`);
      return;
    }
    const exponent = parseInteger(bytes, start + 1, end) + this.#factorPower;
    // Such a number is zero or infinite in any unit.
    if (!Number.isSafeInteger(exponent)) {
      output.copy(bytes, start, end);
      return;
    }
    const signBytes = signLength(bytes[start + 1]);
    output.push(bytes[start]);
    if (exponent < 0 || signBytes > 0) output.push(exponent < 0 ? MINUS : PLUS);
    output.pushText(String(Math.abs(exponent)).padStart(end - start - 1 - signBytes, '0'));
  }

  /** Most products are short enough to multiply as integers, which is much faster than printing a double. */
  #writeExactProduct(digits: number, power: number, point: number): boolean {
    let product = digits * this.#factorDigits;
    if (product >= POWERS_OF_TEN[TRUSTED_DIGITS]) return false;
    const text = this.#productDigits;
    let start = text.length;
    while (product > 0) {
      const rest = Math.floor(product / 10);
      text[--start] = ZERO + (product - 10 * rest);
      product = rest;
    }
    const wholeDigits = text.length - start + power + this.#factorPower;
    if (wholeDigits < -MAX_LEADING_ZEROS || wholeDigits > TRUSTED_DIGITS) return false;
    let end = text.length;
    while (text[end - 1] === ZERO) end--;
    this.#writeDigits(text, start, end, wholeDigits, point);
    return true;
  }

  /** Writes the digits from `start` to `end` without their old point, and with a new one after `wholeDigits`. */
  #writeDigits(bytes: Uint8Array, start: number, end: number, wholeDigits: number, point: number): void {
    const output = this.#output;
    output.reserve(end - start + Math.abs(wholeDigits) + 2);
    const target = output.bytes;
    const first = output.length;
    let length = first;
    let at = start;
    for (let left = wholeDigits; left > 0; left--) {
      if (at < end && bytes[at] < ZERO) at++;
      const digit = at < end ? bytes[at++] : ZERO;
      if (digit !== ZERO || length > first) target[length++] = digit;
    }
    if (length === first) target[length++] = ZERO;
    const wholeEnd = length;
    target[length++] = point;
    for (let left = wholeDigits; left < 0; left++) target[length++] = ZERO;
    for (; at < end; at++) if (bytes[at] >= ZERO) target[length++] = bytes[at];
    output.length = length === wholeEnd + 1 ? wholeEnd : length;
  }
}
