import type { Rule } from '../../core/quantities/rule.js';
import { COMMA, isBinary, quoteText } from './characters.js';
import { byteOrderMarkLength } from './encoding.js';
import type { NumberScaler } from './number-scaler.js';
import { asciiText, classifyNumber, parseInteger, parseNumber, writeNegatedSign } from './number-text.js';
import type { Field, FieldKind } from './scan-layout.js';
import type { TextOutput } from './text-output.js';
import type { TextVector } from './text-vector.js';

/**
 * The words of a piece of text, and the edits to make to them. Words move between their places, gain or
 * lose a minus sign, and are scaled; whatever lies between the places stays. One object serves line after line.
 *
 * @example
 * tokens.split(lines.bytes, lines.start, lines.end);
 * tokens.convert(file.vectors.position, 1);
 * tokens.write(output, lines.start, lines.next);
 */
export class Tokens {
  count = 0;
  #bytes: Uint8Array = new Uint8Array(0);
  #starts: Int32Array = new Int32Array(64);
  #ends: Int32Array = new Int32Array(64);
  /** For each place, the word to write there; its bitwise complement if that is to be negated. */
  #sources: Int32Array = new Int32Array(64);
  /** For each place, 1 if its word is to be scaled. */
  #scales: Int32Array = new Int32Array(64);
  /** By place: text to write instead of a word. */
  readonly #replacements = new Map<number, string>();
  /** By place: the vector that it belongs to, and the places of that vector's x, y and z. */
  readonly #vectors = new Map<number, { vector: TextVector; places: readonly number[] }>();
  readonly #scaler: NumberScaler | undefined;

  /** Only rules that scale need a `scaler`. */
  constructor(scaler?: NumberScaler) {
    this.#scaler = scaler;
  }

  /** Finds the words between `start` and `end`, and forgets earlier words and edits. */
  split(bytes: Uint8Array, start: number, end: number): void {
    this.count = 0;
    if (this.#replacements.size > 0) this.#replacements.clear();
    if (this.#vectors.size > 0) this.#vectors.clear();
    this.append(bytes, start, end);
  }

  /** Adds the words of a later part of the same text. A byte order mark before a word is no part of it. */
  append(bytes: Uint8Array, start: number, end: number): void {
    this.#bytes = bytes;
    for (let at = start; at < end; at++) {
      // Literals decide most bytes, as imported tests take twice as long.
      if (bytes[at] === 0x20) continue;
      if (bytes[at] === 0xef) at += byteOrderMarkLength(bytes, at);
      const first = at;
      while (at < end && (bytes[at] > 0x20 || isBinary(bytes[at]))) at++;
      if (at > first) this.#add(first, at);
    }
  }

  start(index: number): number {
    return this.#starts[index];
  }

  end(index: number): number {
    return this.#ends[index];
  }

  /** Whether there is such a word and it is `keyword`, which is given in lower case, in any letter case. */
  is(index: number, keyword: string): boolean {
    return this.startsWith(index, keyword) && this.#ends[index] - this.#starts[index] === keyword.length;
  }

  startsWith(index: number, keyword: string): boolean {
    const start = this.#starts[index];
    if (index >= this.count || this.#ends[index] - start < keyword.length) return false;
    for (let at = 0; at < keyword.length; at++) {
      const byte = this.#bytes[start + at];
      if ((byte >= 0x41 && byte <= 0x5a ? byte | 0x20 : byte) !== keyword.charCodeAt(at)) return false;
    }
    return true;
  }

  isNumber(index: number): boolean {
    return classifyNumber(this.#bytes, this.#starts[index], this.#ends[index]) !== 'malformed';
  }

  /** The word's value, or NaN if it is not an integer. */
  integer(index: number): number {
    return parseInteger(this.#bytes, this.#starts[index], this.#ends[index]);
  }

  /** The value of a word that has passed `isNumber`. */
  number(index: number): number {
    return parseNumber(this.#bytes, this.#starts[index], this.#ends[index]);
  }

  text(index: number): string {
    return asciiText(this.#bytes, this.#starts[index], this.#ends[index]);
  }

  hasComma(index: number): boolean {
    for (let at = this.#starts[index]; at < this.#ends[index]; at++)
      if (this.#bytes[at] === COMMA) return true;
    return false;
  }

  /** Makes a comma that ends the word a part of the gap after it. */
  dropLastComma(index: number): void {
    const last = this.#ends[index] - 1;
    if (last > this.#starts[index] && this.#bytes[last] === COMMA) this.#ends[index] = last;
  }

  /** The word in quotes, for a message. */
  quote(index: number): string {
    return quoteText(this.#bytes.subarray(this.#starts[index], this.#ends[index]));
  }

  /**
   * Applies a rule to the words from `first` on, which have no other edit. Those that it negates or scales
   * have passed `isNumber`. It only moves, negates and multiplies by the conversion's scale: for a rule that adds,
   * mixes or has another factor, use `convert`, or compute with `applied` and `replace` the words.
   */
  apply({ sources, signs, scalings }: Rule, first: number): void {
    for (let index = 0; index < sources.length; index++) {
      const source = first + sources[index];
      this.#sources[first + index] = signs[index] < 0 ? ~source : source;
    }
    if (scalings) for (const { index } of scalings) this.#scales[first + index] = 1;
  }

  /** Converts the three words from `first` on. They have passed `isNumber`, and have no other edit. */
  convert(vector: TextVector, first: number): void {
    if (vector.needsValues) this.compute(vector, [first, first + 1, first + 2]);
    else this.apply(vector.rule, first);
  }

  /** As `convert`, for a vector that `needsValues`, and words at any three places. */
  compute(vector: TextVector, places: readonly number[]): void {
    const edit = { vector, places };
    for (const place of places) this.#vectors.set(place, edit);
  }

  /** Puts new text in a place, whatever other edit it has. */
  replace(place: number, text: string): void {
    this.#replacements.set(place, text);
  }

  /**
   * Reverses the order of `count` groups of `width` words, which start at `first`, `stride` words apart.
   * Scaling stays with the place, so every group has to be scaled in the same way.
   */
  reverse(first: number, count: number, width = 1, stride = width): void {
    const sources = this.#sources;
    for (let low = first, high = first + (count - 1) * stride; low < high; low += stride, high -= stride) {
      for (let word = 0; word < width; word++) {
        const held = sources[low + word];
        sources[low + word] = sources[high + word];
        sources[high + word] = held;
      }
    }
  }

  /** Describes the first `count` words and their edits to the scanner. A word with no kind is fixed text. */
  fields(count: number, kindOf: (place: number) => FieldKind | undefined): Field[] {
    const kinds = Array.from({ length: count }, (_, place) => kindOf(place));
    let fields = 0;
    const fieldIndices = kinds.map((kind) => (kind ? fields++ : -1));
    return kinds.flatMap((kind, place) => {
      if (!kind) return [];
      const source = this.#sources[place];
      return {
        start: this.#starts[place],
        end: this.#ends[place],
        kind,
        source: fieldIndices[source < 0 ? ~source : source],
        negates: source < 0,
        scales: this.#scales[place] === 1,
        vector: this.#vectors.get(place)?.vector.kind,
      };
    });
  }

  /** Writes the bytes from `start` to `end`, which hold all the words, with the edits made. */
  write(output: TextOutput, start: number, end: number): void {
    const bytes = this.#bytes;
    let copied = start;
    const replacements = this.#replacements.size > 0 ? this.#replacements : undefined;
    const vectors = this.#vectors.size > 0 ? this.#vectors : undefined;
    let lastRead: readonly number[] | undefined;
    for (let place = 0; place < this.count; place++) {
      const text = replacements?.get(place);
      const edit = vectors?.get(place);
      if (text === undefined && !edit && this.#sources[place] === place && !this.#scales[place]) continue;
      output.copy(bytes, copied, this.#starts[place]);
      if (text !== undefined) output.pushText(text);
      else if (edit) {
        if (edit.places !== lastRead) this.#readVector(edit.vector, edit.places);
        lastRead = edit.places;
        edit.vector.write(edit.places.indexOf(place));
      } else this.#writeWord(output, place);
      copied = this.#ends[place];
    }
    output.copy(bytes, copied, end);
  }

  /** Looks up each place's source, as `reverse` may have moved the words. */
  #readVector(vector: TextVector, places: readonly number[]): void {
    for (let axis = 0; axis < 3; axis++) {
      const word = this.#sources[places[axis]];
      vector.locate(axis, this.#starts[word], this.#ends[word]);
    }
    vector.read(this.#bytes);
  }

  #writeWord(output: TextOutput, place: number): void {
    const bytes = this.#bytes;
    const source = this.#sources[place];
    const word = source < 0 ? ~source : source;
    const end = this.#ends[word];
    const start = source < 0 ? writeNegatedSign(output, bytes, this.#starts[word], end) : this.#starts[word];
    if (this.#scaler && this.#scales[place]) {
      if (this.#hasCommaAhead(place)) this.#scaler.point = COMMA;
      this.#scaler.write(bytes, start, end);
    } else output.copy(bytes, start, end);
  }

  /** Whether this or a later number of the same vector has a decimal comma. */
  #hasCommaAhead(first: number): boolean {
    for (let place = first; place < this.count && this.#scales[place]; place++) {
      const source = this.#sources[place];
      if (this.hasComma(source < 0 ? ~source : source)) return true;
    }
    return false;
  }

  #add(start: number, end: number): void {
    if (this.count === this.#starts.length) {
      this.#starts = doubled(this.#starts);
      this.#ends = doubled(this.#ends);
      this.#sources = doubled(this.#sources);
      this.#scales = doubled(this.#scales);
    }
    this.#starts[this.count] = start;
    this.#ends[this.count] = end;
    this.#sources[this.count] = this.count;
    this.#scales[this.count] = 0;
    this.count++;
  }
}

function doubled(array: Int32Array): Int32Array {
  const larger = new Int32Array(2 * array.length);
  larger.set(array);
  return larger;
}
