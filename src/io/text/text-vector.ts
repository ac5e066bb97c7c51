import type { Rule } from '../../core/quantities/rule.js';
import { COMMA, DOT, MINUS, ZERO } from './characters.js';
import type { NumberScaler } from './number-scaler.js';
import {
  exactValue,
  isExponent,
  POWERS_OF_TEN,
  parseInteger,
  parseNumber,
  printRounded,
  signLength,
  TRUSTED_DIGITS,
  writeNegatedSign,
} from './number-text.js';
import type { TextOutput } from './text-output.js';

export type VectorKind = 'position' | 'direction';

/** Where an inspection collects positions. */
export interface PointSink {
  add(x: number, y: number, z: number): void;
}

/** One digit less, as subtracting and summing add rounding errors. */
const COMPUTED_DIGITS = TRUSTED_DIGITS - 1;

/** One of the three words, and what `#parse` finds in it. */
interface Word {
  start: number;
  end: number;
  value: number;
  /** The place of its last digit, and of its last digit that is not zero: 3 and 2 for 1.250. */
  decimals: number;
  neededDecimals: number;
  /** Its decimal separator, or 0. */
  point: number;
}

/** One number of the result: the sum of its `terms` or, if there are none, the word `source` moved as text. */
interface Axis {
  readonly source: Word;
  readonly negates: boolean;
  readonly scales: boolean;
  readonly terms: readonly { word: Word; sign: number; origin: number; weight: number }[];
}

/**
 * Converts three words whose values have to be read: a position or a direction that is shifted or freely turned,
 * or a position that is inspected. Numbers that the rule only moves or scales keep their digits all the same.
 */
export class TextVector {
  readonly kind: VectorKind;
  readonly rule: Rule;
  /** Whether the words have to be parsed. If not, `Tokens.apply` can apply the rule. */
  readonly needsValues: boolean;
  readonly #output: TextOutput;
  readonly #scaler: NumberScaler;
  readonly #points: PointSink | undefined;
  readonly #words: readonly Word[];
  readonly #axes: readonly Axis[];
  /** How many more decimals a number needs in the new unit. */
  readonly #extraDecimals: number;
  #bytes: Uint8Array = new Uint8Array(0);

  constructor(kind: VectorKind, rule: Rule, output: TextOutput, scaler: NumberScaler, points?: PointSink) {
    this.kind = kind;
    this.rule = rule;
    this.#output = output;
    this.#scaler = scaler;
    this.#points = points;
    const { sources, signs, scalings = [], mixes = [] } = rule;
    const words = sources.map(() => ({
      start: 0,
      end: 0,
      // A fraction, so that the engine stores this field as a double from the start.
      value: 0.5,
      decimals: 0,
      neededDecimals: 0,
      point: 0,
    }));
    this.needsValues = mixes.length > 0 || points !== undefined;
    this.#words = words;
    this.#axes = sources.map((source, axis) => ({
      source: words[source],
      negates: signs[axis] < 0,
      scales: scalings.some(({ index }) => index === axis),
      terms: mixes.flatMap(({ indices, matrix, origin }) =>
        (matrix[indices.indexOf(axis)] ?? []).map((weight, term) => ({
          word: words[sources[indices[term]]],
          sign: signs[indices[term]],
          origin: origin?.[term] ?? 0,
          weight,
        })),
      ),
    }));
    const scale = Math.hypot(...(mixes[0]?.matrix[0] ?? [1]));
    this.#extraDecimals = Math.ceil(-Math.log10(scale) - 1e-9) | 0;
  }

  /** Says where the old x, y or z lies. It is known to be a number. */
  locate(axis: number, start: number, end: number): void {
    this.#words[axis].start = start;
    this.#words[axis].end = end;
  }

  /** Reads the three words that have been located. */
  read(bytes: Uint8Array): void {
    const words = this.#words;
    this.#bytes = bytes;
    for (let axis = 0; axis < 3; axis++) this.#parse(words[axis]);
    this.#points?.add(words[0].value, words[1].value, words[2].value);
  }

  /** Writes the new x, y or z. */
  write(axis: number): void {
    const { source, negates, scales, terms } = this.#axes[axis];
    if (terms.length > 0) {
      this.#writeSum(terms);
      return;
    }
    const bytes = this.#bytes;
    const start = negates ? writeNegatedSign(this.#output, bytes, source.start, source.end) : source.start;
    if (scales) this.#scaler.write(bytes, start, source.end);
    else this.#output.copy(bytes, start, source.end);
  }

  #parse(word: Word): void {
    const bytes = this.#bytes;
    const { start, end } = word;
    let digits = 0;
    let pointAt = -1;
    let lastNonZero = -1;
    let at = start + signLength(bytes[start]);
    for (; at < end; at++) {
      const digit = bytes[at] - 0x30;
      if (digit >= 0 && digit <= 9) digits = 10 * digits + digit;
      else if (bytes[at] === DOT || bytes[at] === COMMA) pointAt = at;
      else break;
      if (digit > 0) lastNonZero = at;
    }
    const isDecimal = at === end || isExponent(bytes, at, end);
    const exponent = at < end && isDecimal ? parseInteger(bytes, at + 1, end) : 0;
    word.point = pointAt < 0 ? 0 : bytes[pointAt];
    word.decimals = (pointAt < 0 ? 0 : at - pointAt - 1) - exponent;
    word.neededDecimals =
      digits === 0 ? 0 : (pointAt < 0 ? 0 : Math.max(lastNonZero - pointAt, 0)) - exponent;
    const size = isDecimal ? exactValue(digits, -word.decimals) : undefined;
    word.value = size === undefined ? parseNumber(bytes, start, end) : bytes[start] === MINUS ? -size : size;
    if (word.point === COMMA) this.#scaler.point = COMMA;
  }

  /**
   * The error of a sum goes with its largest term, not with the result. So digits are counted from that term's
   * first, and 4149027.485 less 4149000 is 27.485, where a double has 27.484999999869615.
   */
  #writeSum(terms: Axis['terms']): void {
    let sum = 0;
    let largest = 0;
    let decimals = Number.NEGATIVE_INFINITY;
    let neededDecimals = Number.NEGATIVE_INFINITY;
    let point = this.#scaler.point;
    for (let index = 0; index < terms.length; index++) {
      const { word, sign, origin, weight } = terms[index];
      sum += weight * (sign * word.value - origin);
      largest = Math.max(largest, Math.abs(weight * word.value), Math.abs(weight * origin));
      decimals = Math.max(decimals, word.decimals);
      neededDecimals = Math.max(neededDecimals, word.neededDecimals);
      if (word.point !== 0) point = word.point;
    }
    const trusted = largest === 0 ? 0 : COMPUTED_DIGITS - 1 - Math.floor(Math.log10(largest));
    const most = Math.max(trusted, neededDecimals + this.#extraDecimals);
    const digits =
      most >= 0 && most < POWERS_OF_TEN.length ? Math.round(Math.abs(sum) * POWERS_OF_TEN[most]) : Infinity;
    if (digits < POWERS_OF_TEN[TRUSTED_DIGITS]) {
      this.#writeDecimal(sum < 0 && digits > 0, digits, most, decimals + this.#extraDecimals, point);
    } else {
      const text = Number.isFinite(sum) ? String(sum) : printRounded(sum);
      this.#output.pushText(point === DOT ? text : text.replace('.', ','));
    }
  }

  /** Writes the integer `digits` with a point before its last `decimals`. Zeros at the end go, down to `least` decimals. */
  #writeDecimal(isNegative: boolean, digits: number, decimals: number, least: number, point: number): void {
    const output = this.#output;
    output.reserve(POWERS_OF_TEN.length + 3);
    const { bytes } = output;
    if (isNegative) bytes[output.length++] = MINUS;
    let length = decimals + 1;
    while (length < TRUSTED_DIGITS && digits >= POWERS_OF_TEN[length]) length++;
    const first = output.length;
    const pointAt = first + length - decimals;
    // Split into two 32-bit integers, which divide several times faster than a double.
    const high = Math.floor(digits / 1e8) | 0;
    let rest = (digits - high * 1e8) | 0;
    for (let at = first + length, place = 0; at >= first; at--) {
      if (at === pointAt) continue;
      if (place++ === 8) rest = high;
      const tenth = (rest / 10) | 0;
      bytes[at] = 0x30 + rest - 10 * tenth;
      rest = tenth;
    }
    bytes[pointAt] = point;
    let last = first + length;
    while (last > pointAt + Math.max(least, 0) && bytes[last] === ZERO) last--;
    output.length = last === pointAt ? last : last + 1;
  }
}
