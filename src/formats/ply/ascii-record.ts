import { reordering } from '../../core/conventions/signed-permutation.js';
import { reverseStrips } from '../../core/mesh/strips.js';
import { applied, type Rule, type Scaling } from '../../core/quantities/rule.js';
import { printRounded } from '../../io/text/number-text.js';
import type { Field, FieldKind } from '../../io/text/scan-layout.js';
import type { TextFile } from '../../io/text/text-file.js';
import type { TextVector } from '../../io/text/text-vector.js';
import type { Tokens } from '../../io/text/tokens.js';
import type { FileTask } from '../converter.js';
import type { ElementChanges } from './changes.js';
import {
  type Item,
  isFloat,
  isList,
  isUnsigned,
  largestInteger,
  type NumberType,
  type Property,
  quoteName,
  unnegatable,
} from './schema.js';
import { checkStripLength, countStripTriangles, reversedPolygonRule } from './winding.js';

/** Enough digits to tell any two 32-bit floats apart. */
const FLOAT32_DIGITS = 9;
const RESTART = -1;

/** An item whose numbers have to be read, as it adds to them or mixes them. */
interface ComputedItem extends Item {
  readonly computed: readonly number[];
}

/** The general path of ASCII files: finds which words of a record belong to each property, and edits them. */
export class TextRecord {
  /** Whether the edits depend on nothing but the lengths of the lists, so that the scanner can make them too. */
  readonly isScannable: boolean;
  readonly #changes: ElementChanges;
  readonly #file: TextFile<FileTask>;
  readonly #tokens: Tokens;
  readonly #lists: readonly Property[];
  /** The positions and normals whose words have to be parsed. */
  readonly #vectorItems: readonly { vector: TextVector; properties: readonly Property[] }[];
  readonly #otherItems: readonly Item[];
  readonly #computedItems: readonly ComputedItem[];
  /** By property: the index of its first number, and how many it has. */
  readonly #places: Int32Array;
  readonly #lengths: Float64Array;
  /** How many properties have been measured, and how many words they have. */
  #measured = 0;
  #words = 0;
  /** The cached rule, and the list lengths that it was made for. */
  #rule: Rule | undefined;
  #ruleShape = '';

  constructor(changes: ElementChanges, file: TextFile<FileTask>, tokens: Tokens) {
    const { element, items, strips } = changes;
    this.#changes = changes;
    this.#file = file;
    this.#tokens = tokens;
    this.#lists = element.properties.filter(isList);
    const vectorOf = ({ kind }: Item): TextVector | undefined =>
      kind && file.vectors[kind].needsValues ? file.vectors[kind] : undefined;
    this.#vectorItems = items.flatMap((item) => {
      const vector = vectorOf(item);
      return vector ? { vector, properties: item.properties } : [];
    });
    this.#otherItems = items.filter((item) => !vectorOf(item));
    this.#computedItems = this.#otherItems
      .map((item) => ({ ...item, computed: computedIndices(item.rule) }))
      .filter(({ computed }) => computed.length > 0);
    this.#places = new Int32Array(element.properties.length);
    this.#lengths = new Float64Array(element.properties.length);
    this.isScannable =
      !strips &&
      this.#computedItems.length === 0 &&
      !items.some(negatesInteger) &&
      this.#vectorItems.every(({ properties }) => areInARow(properties));
  }

  /** Starts a record at the first of the tokens. */
  reset(): void {
    this.#measured = this.#words = 0;
  }

  /** Assigns new tokens to properties. Returns how many are left over, or less than 0 if the record needs more. */
  measure(): number {
    const { properties } = this.#changes.element;
    const { count } = this.#tokens;
    for (; this.#measured < properties.length; this.#measured++) {
      if (this.#words >= count) return -1;
      const property = properties[this.#measured];
      const length = isList(property) ? this.#readLength(this.#words++, property) : 1;
      this.#places[property.index] = this.#words;
      this.#lengths[property.index] = length;
      this.#words += length;
    }
    return count - this.#words;
  }

  /** Makes the changes to the tokens of a whole record. */
  edit(): void {
    const { spatial, items, corners, strips } = this.#changes;
    for (const property of spatial) this.#checkNumbers(property);
    if (corners) this.#checkNumbers(corners.indices);
    if (items.length > 0 || corners) this.#tokens.apply(this.#currentRule(), 0);
    for (const { vector, properties } of this.#vectorItems) {
      this.#tokens.compute(
        vector,
        properties.map(({ index }) => this.#places[index]),
      );
    }
    if (this.isScannable) return;
    for (const item of this.#computedItems) this.#compute(item);
    for (const item of items) this.#saturate(item);
    if (strips) this.#convertStrips(strips);
  }

  /** Describes the record just edited to the scanner. The lengths of its lists are fixed. */
  fields(): Field[] {
    const { spatial, corners } = this.#changes;
    const kinds = Array<FieldKind | undefined>(this.#words).fill('word');
    for (const { index } of spatial) kinds[this.#places[index]] = 'number';
    if (corners) {
      const first = this.#places[corners.indices.index];
      // Writers that print every number as a float give 7.000000.
      const kind = this.#tokens.integer(first) >= 0 ? 'index' : 'number';
      kinds.fill(kind, first, first + this.#lengths[corners.indices.index]);
    }
    for (const { index } of this.#lists) kinds[this.#places[index] - 1] = undefined;
    return this.#tokens.fields(this.#words, (place) => kinds[place]);
  }

  #currentRule(): Rule {
    let shape = '';
    for (const { index } of this.#lists) shape += `${this.#lengths[index]} `;
    if (!this.#rule || shape !== this.#ruleShape) this.#rule = this.#makeRule();
    this.#ruleShape = shape;
    return this.#rule;
  }

  /** The rule for all the words of the record. Sums and mixes are left to `#compute`. */
  #makeRule(): Rule {
    const { corners } = this.#changes;
    const sources = Array.from({ length: this.#words }, (_, place) => place);
    const signs = sources.map(() => 1);
    const scalings: Scaling[] = [];
    for (const { properties, rule } of this.#otherItems) {
      const places = properties.map(({ index }) => this.#places[index]);
      for (const [index, place] of places.entries()) {
        sources[place] = places[rule.sources[index]];
        signs[place] = rule.signs[index];
      }
      for (const scaling of rule.scalings ?? []) {
        if (scaling.addend === 0) scalings.push({ ...scaling, index: places[scaling.index] });
      }
    }
    if (!corners) return { sources, signs, scalings };
    const count = this.#lengths[corners.indices.index];
    for (const list of corners.lists) {
      const first = this.#places[list.index];
      const reversal = reversedPolygonRule(count, corners.width(list, this.#lengths[list.index], count));
      for (const [at, source] of reversal.sources.entries()) sources[first + at] = first + source;
    }
    return { sources, signs, scalings };
  }

  #compute({ properties, rule, computed }: ComputedItem): void {
    const tokens = this.#tokens;
    const places = properties.map(({ index }) => this.#places[index]);
    const values = applied(
      rule,
      places.map((place) => tokens.number(place)),
    );
    const hasDecimalComma = places.some((place) => tokens.hasComma(place));
    for (const index of computed) {
      const text = rule.mixes?.length
        ? printMixed(values[index], properties[index].type)
        : printRounded(values[index]);
      tokens.replace(places[index], hasDecimalComma ? text.replace('.', ',') : text);
    }
  }

  /** The most negative integer has no opposite. In a normal it becomes the most positive, and elsewhere it is refused. */
  #saturate({ properties, rule, normalized }: Item): void {
    for (let index = 0; index < properties.length; index++) {
      const source = properties[rule.sources[index]];
      if (rule.signs[index] > 0 || isFloat(source.type)) continue;
      const largest = largestInteger(source.type);
      if (this.#tokens.integer(this.#places[source.index]) !== -largest - 1) continue;
      if (!normalized) throw unnegatable(`Line ${this.#file.lines.number}`, source);
      this.#tokens.replace(this.#places[properties[index].index], String(largest));
    }
  }

  /** Counts the triangles of the record's strips, and reverses them if asked to. */
  #convertStrips(list: Property): void {
    const { lines, task } = this.#file;
    const tokens = this.#tokens;
    const first = this.#places[list.index];
    const restart = isUnsigned(list.type) ? largestInteger(list.type) : RESTART;
    this.#checkNumbers(list);
    const indices = new Int32Array(this.#lengths[list.index]).map((_, at) => {
      const index = tokens.number(first + at);
      return index === restart ? RESTART : index;
    });
    task.counts.faces += countStripTriangles(indices, RESTART);
    if (!task.reversesWinding) return;
    const order = reversedStripOrder(indices);
    checkStripLength(order.length, list, `Line ${lines.number}`);
    tokens.apply(reordering(order.slice(0, indices.length)), first);
    if (order.length === indices.length) return;
    // The list has grown, so the extra indices are appended to its last word.
    const last = indices.length - 1;
    const lastWords = order.slice(last).map((at) => tokens.text(first + at));
    tokens.replace(first - 1, String(order.length));
    tokens.replace(first + last, lastWords.join(' '));
  }

  #checkNumbers(property: Property): void {
    const tokens = this.#tokens;
    const first = this.#places[property.index];
    for (let place = first; place < first + this.#lengths[property.index]; place++) {
      if (tokens.isNumber(place)) continue;
      throw this.#file.lines.malformed(
        `${quoteName(property)} has ${tokens.quote(place)}, which is not a number`,
      );
    }
  }

  #readLength(place: number, list: Property): number {
    const tokens = this.#tokens;
    const length = tokens.integer(place);
    if (length >= 0) return length;
    // Writers that print every number as a float give 3.000000.
    const value = tokens.isNumber(place) ? tokens.number(place) : Number.NaN;
    if (Number.isInteger(value) && value >= 0) return value;
    throw this.#file.lines.malformed(`the list ${quoteName(list)} has a length of ${tokens.quote(place)}`);
  }
}

function computedIndices({ scalings = [], mixes = [] }: Rule): number[] {
  const sums = scalings.filter(({ addend }) => addend !== 0).map(({ index }) => index);
  return [...sums, ...mixes.flatMap(({ indices }) => indices)];
}

function areInARow(properties: readonly Property[]): boolean {
  return properties.every(({ index }, at) => index === properties[0].index + at);
}

function negatesInteger({ properties, rule }: Item): boolean {
  return properties.some(({ type }, index) => rule.signs[index] < 0 && !isFloat(type));
}

/** Prints as many digits as the type holds. */
function printMixed(value: number, type: NumberType): string {
  if (value === 0 || !Number.isFinite(value)) return printRounded(value);
  return type === 'float64' ? String(value) : value.toPrecision(FLOAT32_DIGITS);
}

/** Which old word goes at each new place. Words are moved, not values, so that each keeps its spelling. */
function reversedStripOrder(indices: Int32Array): number[] {
  const order = reverseStrips(indices.map((index, at) => (index === RESTART ? RESTART : at)));
  let restartAt = -1;
  return Array.from(order, (at) => {
    if (at !== RESTART) return at;
    restartAt = indices.indexOf(RESTART, restartAt + 1);
    return restartAt;
  });
}
