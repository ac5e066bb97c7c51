// Which lists of a PLY file have a winding, and what it takes to reverse them in either encoding.
import { reordering, type SignedPermutation } from '../../core/conventions/signed-permutation.js';
import { FormatError } from '../../io/format-error.js';
import type { FileTask } from '../converter.js';
import {
  describeProperty,
  type Element,
  isFloat,
  isList,
  largestInteger,
  type Property,
  quoteName,
  unsupported,
} from './schema.js';

const INDEX_LIST = /^vert(ex|ices)?_?(ind(ex|ices|exes)|ids?|list)?$/;
/** Leaves out lists of edges or neighbours, which lie between the corners and so need another order. */
const CORNER_LIST = /tex_?coord|^(uvs?|st)_?\d*$|(tex|uv|normal|colou?r).*_ind(ex|ices)$|wedge|corner/;
const VECTOR_LIST = /(colou?r|normal)s?$|^rgba?$/;
const ANY_INDEX_LIST = /ind(ex|ices)$/;
/** Elements whose lists of vertices have no winding. */
const UNORIENTED_ELEMENT = /range_grid|edge|line|curve|point/;

/** Which lists of a face go with its corners. */
export class CornerLists {
  readonly indices: Property;
  readonly lists: readonly Property[];
  /** By property: the fewest numbers a corner can have, or 0 for a list of unknown meaning. */
  readonly #leastWidths: readonly number[];
  readonly #warnedLists = new Set<Property>();
  readonly #element: Element;
  readonly #task: FileTask;

  constructor(element: Element, indices: Property, task: FileTask) {
    this.indices = indices;
    this.lists = element.properties.filter(isList);
    this.#leastWidths = element.properties.map((list) => (list === indices ? 1 : leastWidth(list)));
    this.#element = element;
    this.#task = task;
  }

  /** How many numbers of a list of this length belong to each corner, or 0 if the list stays as it is. */
  width(list: Property, length: number, corners: number): number {
    if (corners < 3 || length === 0) return 0;
    if (length === corners && list === this.indices) return 1;
    const least = this.#leastWidths[list.index];
    const fits = length % corners === 0;
    if (least > 0 && fits && length >= least * corners) return length / corners;
    // Suspects are an unknown list that fits the corners, and a known one that does not.
    if (least === 0 ? fits : least === 1) this.#warnUnreordered(list);
    return 0;
  }

  #warnUnreordered(list: Property): void {
    if (this.#warnedLists.has(list)) return;
    this.#warnedLists.add(list);
    const problem = 'may belong to the corners of faces, but was not reordered with them';
    this.#task.warnIncomplete(`${describeProperty(this.#element, list)} ${problem}.`);
  }
}

/** A single colour or normal belongs to the whole face, even if it has as many numbers as that has corners. */
function leastWidth({ name }: Property): number {
  if (VECTOR_LIST.test(name)) return 3;
  return CORNER_LIST.test(name) ? 1 : 0;
}

/** Turns a polygon over, keeping its first corner: a b c d becomes a d c b. Each corner has `width` numbers. */
export function reversedPolygonRule(corners: number, width: number): SignedPermutation {
  const sourceOf = (place: number): number => {
    const corner = Math.floor(place / width);
    return ((corners - corner) % corners) * width + (place % width);
  };
  return reordering(Array.from({ length: corners * width }, (_, place) => sourceOf(place)));
}

/** The list that holds a face's or a strip's vertices. Throws if it has to be reversed and is missing. */
export function findIndexList(element: Element, task: FileTask): Property | undefined {
  const lists = element.properties.filter(isList);
  const integerLists = lists.filter(({ type }) => !isFloat(type));
  const found =
    lists.find(({ name }) => INDEX_LIST.test(name)) ??
    (integerLists.length === 1 ? integerLists[0] : undefined);
  if (found || !task.reversesWinding) return found;
  const problem = `Element ${quoteName(element)} has no list named 'vertex_indices'`;
  throw new FormatError(
    'unsupported',
    `${problem}, so its winding cannot be reversed. To convert the rest, use ${task.spell('winding', 'keep')}.`,
  );
}

/** Refuses strips whose other data would fall out of step when they are reversed. */
export function checkReversibleStrips(element: Element, indices: Property): void {
  if (isFloat(indices.type) || indices.size > 4) {
    throw unsupported(element, indices, `is ${indices.type}, but strips need integers of up to 32 bits`);
  }
  const other = element.properties.find((property) => isList(property) && property !== indices);
  if (other) throw unsupported(element, other, 'is a list that cannot follow the reversed strips');
}

/** Warns of an unknown element that lists vertices, such as tetrahedra, whose order may matter. */
export function warnOfUnreversedLists(element: Element, task: FileTask): void {
  const list = element.properties
    .filter(isList)
    .find(({ name }) => INDEX_LIST.test(name) || ANY_INDEX_LIST.test(name));
  if (list && !UNORIENTED_ELEMENT.test(element.name)) {
    task.warnIncomplete(
      `${describeProperty(element, list)} keeps its order, though faces are reversed: the element is not known.`,
    );
  }
}

/** Counts the triangles of strips. One that repeats a vertex only joins or turns a strip, and is left out. */
export function countStripTriangles(indices: ArrayLike<number>, restart: number): number {
  let count = 0;
  for (let at = 2; at < indices.length; at++) {
    const a = indices[at - 2];
    const b = indices[at - 1];
    const c = indices[at];
    if (a !== restart && b !== restart && c !== restart && a !== b && b !== c && a !== c) count++;
  }
  return count;
}

/** `place` starts the message, as in `Line 12`. */
export function checkStripLength(length: number, { countType = 'int32' }: Property, place: string): void {
  if (length <= largestInteger(countType)) return;
  const problem = `the reversed strips need ${length} indices, more than their ${countType} count can hold`;
  throw new FormatError(
    'unsupported',
    `${place}: ${problem}. Save the file with an int count, or with faces.`,
  );
}
