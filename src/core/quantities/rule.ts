import { identity, type SignedPermutation } from '../conventions/signed-permutation.js';

/**
 * What a conversion does to the numbers of one item. First they move and change sign, which is exact. Then
 * some may be computed, in doubles. No number is in two computations, so each is rounded once.
 */
export interface Rule extends SignedPermutation {
  readonly scalings?: readonly Scaling[];
  readonly mixes?: readonly Mix[];
}

/** The number at `index` becomes `factor` times itself plus `addend`. One of the two is neutral. */
export interface Scaling {
  readonly index: number;
  readonly factor: number;
  readonly addend: number;
}

/** The numbers at `indices`, as a column, are multiplied by `matrix`, which is given by rows. */
export interface Mix {
  readonly indices: readonly number[];
  readonly matrix: readonly (readonly number[])[];
}

/** Adding 0 would turn −0 into 0, but adding −0 changes nothing. */
export const NO_ADDEND = -0;

const ROUNDING_ERROR = 1e-12;

/** `moves`, after which the numbers at `indices` (by default all) are multiplied by `factor`. */
export function multiplying(
  moves: SignedPermutation,
  factor: number,
  indices: readonly number[] = indicesOf(moves),
): Rule {
  if (factor === 1) return moves;
  return { ...moves, scalings: indices.map((index) => ({ index, factor, addend: NO_ADDEND })) };
}

/** `moves`, after which `addend` is added to each number. */
export function adding(moves: SignedPermutation, addend: number): Rule {
  if (addend === 0) return moves;
  return { ...moves, scalings: indicesOf(moves).map((index) => ({ index, factor: 1, addend })) };
}

/** The rule of an orthogonal matrix, given by rows. It moves what it can, and mixes the rest in small groups. */
export function ruleOfMatrix(roughMatrix: readonly (readonly number[])[]): Rule {
  const matrix = roughMatrix.map((row) => row.map(snapped));
  const sources: number[] = [];
  const signs: number[] = [];
  const mixes: Mix[] = [];
  for (const [first, row] of matrix.entries()) {
    if (sources[first] !== undefined) continue;
    // The rows that read the same columns are one block. Those columns move to the places of those rows.
    const columns = indicesWhere(row, (weight) => weight !== 0);
    const rows = indicesWhere(matrix, (other) => columns.some((column) => other[column] !== 0));
    const block = rows.map((index) => columns.map((column) => matrix[index][column]));
    const isMove = columns.length === 1;
    for (const [place, index] of rows.entries()) {
      sources[index] = columns[place];
      signs[index] = isMove ? block[0][0] : 1;
    }
    if (!isMove) mixes.push({ indices: rows, matrix: block });
  }
  return { sources, signs, mixes };
}

/** The rule for consecutive items, each under its own rule. */
export function concatenated(...parts: readonly Rule[]): Rule {
  const sources: number[] = [];
  const signs: number[] = [];
  const scalings: Scaling[] = [];
  const mixes: Mix[] = [];
  for (const part of parts) {
    const start = sources.length;
    for (const source of part.sources) sources.push(start + source);
    for (const sign of part.signs) signs.push(sign);
    for (const scaling of part.scalings ?? []) scalings.push({ ...scaling, index: start + scaling.index });
    for (const mix of part.mixes ?? [])
      mixes.push({ ...mix, indices: mix.indices.map((index) => start + index) });
  }
  return { sources, signs, scalings, mixes };
}

/** The rule for an item of `length` numbers, of which `rule` converts the first. */
export function padded(rule: Rule, length: number): Rule {
  return length === rule.sources.length ? rule : concatenated(rule, identity(length - rule.sources.length));
}

/**
 * The rule for an item that is stored in another order. `order` says which of the rule's numbers lies in each
 * place, with a negative index for padding. It may leave out numbers that the others do not depend on.
 */
export function reordered(
  { sources, signs, scalings = [], mixes = [] }: Rule,
  order: readonly number[],
): Rule {
  const placeOf = (index: number): number => order.indexOf(index);
  return {
    sources: order.map((index, place) => (index < 0 ? place : placeOf(sources[index]))),
    signs: order.map((index) => (index < 0 ? 1 : signs[index])),
    scalings: scalings
      .filter(({ index }) => order.includes(index))
      .map((scaling) => ({ ...scaling, index: placeOf(scaling.index) })),
    mixes: mixes.map((mix) => ({ ...mix, indices: mix.indices.map(placeOf) })),
  };
}

/** Whether the rule does arithmetic, which only floats can take. */
export function computes({ scalings, mixes }: Rule): boolean {
  return Boolean(scalings?.length || mixes?.length);
}

export function changesNothing(rule: Rule): boolean {
  return !computes(rule) && rule.sources.every((source, index) => source === index && rule.signs[index] > 0);
}

/** Applies the rule to ordinary numbers, such as those of JSON. It never makes a −0. */
export function applied(
  { sources, signs, scalings = [], mixes = [] }: Rule,
  input: ArrayLike<number>,
): number[] {
  const values = sources.map((source, index) => signs[index] * input[source]);
  for (const { index, factor, addend } of scalings) values[index] = values[index] * factor + addend;
  for (const { indices, matrix } of mixes) {
    const column = indices.map((index) => values[index]);
    for (const [row, index] of indices.entries()) {
      values[index] = matrix[row].reduce((sum, weight, term) => sum + weight * column[term], 0);
    }
  }
  return values.map((value) => value + 0);
}

function indicesOf({ sources }: SignedPermutation): number[] {
  return [...sources.keys()];
}

function indicesWhere<Item>(items: readonly Item[], test: (item: Item) => boolean): number[] {
  return [...items.keys()].filter((index) => test(items[index]));
}

/** Entries of 0 and ±1 have to be exact, so that those numbers are moved and not computed. */
function snapped(value: number): number {
  return Math.abs(value - Math.round(value)) < ROUNDING_ERROR ? Math.round(value) : value;
}
