// What a PLY header declares, and how messages speak of it.
import { SCALAR_BYTES, type ScalarType } from '../../core/plans/plan.js';
import type { Rule } from '../../core/quantities/rule.js';
import { FormatError } from '../../io/format-error.js';
import { quoteText } from '../../io/text/characters.js';
import type { VectorKind } from '../../io/text/text-vector.js';
import type { Bounds } from '../survey.js';

export const TYPE_BYTES = { ...SCALAR_BYTES, int64: 8, uint64: 8 } as const;
export type NumberType = keyof typeof TYPE_BYTES;

/** One number of each record, or a list of them. */
export interface Property {
  /** In lower case. */
  readonly name: string;
  /** Its place among the element's properties. */
  readonly index: number;
  readonly type: NumberType;
  /** The bytes of one number in a binary file. */
  readonly size: number;
  /** Only a list has one. */
  readonly countType: NumberType | undefined;
}

/** A table of records, such as the vertices or the faces. */
export interface Element {
  /** In lower case. */
  readonly name: string;
  readonly count: number;
  readonly properties: Property[];
}

export const ENCODINGS = ['ascii', 'binary_little_endian', 'binary_big_endian'] as const;

export interface Schema {
  readonly encoding: (typeof ENCODINGS)[number];
  readonly elements: readonly Element[];
  /** The text of each `comment` and `obj_info` line, after its keyword. */
  readonly comments: readonly string[];
}

/** Numbers of a record that convert together, such as x, y and z. */
export interface Item {
  readonly properties: readonly Property[];
  readonly rule: Rule;
  /** Whether an integer stands for a fraction, so that the most negative one may saturate. */
  readonly normalized?: boolean;
  /** Set for positions and directions, which ASCII files convert through a `TextVector`. */
  readonly kind?: VectorKind;
  /** Present for the positions of vertices, where the file is inspected. */
  readonly bounds?: Bounds;
}

/** The properties with these names, or undefined if one is missing. */
export function findProperties(element: Element, names: readonly string[]): Property[] | undefined {
  const found = names.map((name) => element.properties.filter((property) => property.name === name));
  if (found.some((matches) => matches.length === 0)) return undefined;
  for (const [property, repeat] of found) {
    if (repeat)
      throw new FormatError('malformed', `${describeProperty(element, property)} is declared twice.`);
    if (isList(property)) throw unsupported(element, property, 'is a list, where one number is expected');
  }
  return found.flat();
}

export function isList(property: Property): boolean {
  return property.countType !== undefined;
}

export function isFloat(type: NumberType): boolean {
  return type.startsWith('float');
}

export function isUnsigned(type: NumberType): boolean {
  return type.startsWith('uint');
}

/** Plans know no 64-bit integers, but eight bytes that only move can go as a double. */
export function planType({ type }: Property): ScalarType {
  return type === 'int64' || type === 'uint64' ? 'float64' : type;
}

export function largestInteger(type: NumberType): number {
  return 2 ** (8 * TYPE_BYTES[type] - (isUnsigned(type) ? 0 : 1)) - 1;
}

/** A name from the file, made safe for a message. */
export function quoteName({ name }: { name: string }): string {
  return quoteText(new TextEncoder().encode(name));
}

export function unsupported(element: Element, property: Property, problem: string): FormatError {
  return new FormatError('unsupported', `${describeProperty(element, property)} ${problem}.`);
}

export function describeProperty(element: Element, property: Property): string {
  return `Property ${quoteName(property)} of element ${quoteName(element)}`;
}

// In each of these, `place` starts the message, as in `Line 12` or `Byte 300`.

export function truncated(place: string, element: Element, done: number): FormatError {
  const records = `${done} of the ${element.count} ${quoteName(element)} records that its header declares`;
  return new FormatError('malformed', `${place}: the file ends after ${records}.`);
}

export function unnegatable(place: string, property: Property): FormatError {
  const problem = `${quoteName(property)} is the most negative ${property.type}, which has no opposite`;
  return new FormatError('unsupported', `${place}: ${problem}. Save the file with a wider type.`);
}

export function trailingDataWarning(place: string): string {
  return `${place}: there is more data than the header declares. It is kept, and not converted.`;
}
