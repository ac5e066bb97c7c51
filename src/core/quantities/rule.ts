import { snapped } from '../conventions/placement.js';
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

/**
 * The affine step: the numbers at `indices`, as a column, become `matrix`·(column − `origin`). There may be any
 * number of them, even one. The origin is subtracted first, so that large coordinates keep their precision.
 */
export interface Mix {
  readonly indices: readonly number[];
  readonly matrix: Matrix;
  /** By default zero. */
  readonly origin?: readonly number[];
}

/** By rows. */
export type Matrix = readonly (readonly number[])[];

/** Adding 0 would turn −0 into 0, but adding −0 changes nothing. */
export const NO_ADDEND = -0;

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

/** The rule of `factor` times a matrix whose entries of 0 and ±1 may be off by rounding. */
export function ruleOfMatrix(roughMatrix: Matrix, factor = 1): Rule {
  return affineRule(roughMatrix.map((row) => row.map((entry) => snapped(entry) * factor)));
}

/**
 * The rule of `matrix`·(item − `origin`), for a matrix that has an inverse. It moves or scales what it can, and
 * mixes the rest in the smallest groups.
 */
export function affineRule(matrix: Matrix, origin: readonly number[] = []): Rule {
  const sources: number[] = [];
  const signs: number[] = [];
  const scalings: Scaling[] = [];
  const mixes: Mix[] = [];
  for (const first of matrix.keys()) {
    if (sources[first] !== undefined) continue;
    // A block's columns move to the places of its rows.
    const { rows, columns } = blockAround(matrix, [first]);
    const block = rows.map((index) => columns.map((column) => matrix[index][column]));
    const shift = columns.map((column) => origin[column] ?? 0);
    const shifts = shift.some((value) => value !== 0);
    const isMix = shifts || columns.length > 1;
    for (const [place, index] of rows.entries()) {
      sources[index] = columns[place];
      signs[index] = isMix ? 1 : Math.sign(block[0][0]);
    }
    const factor = Math.abs(block[0][0]);
    if (isMix) mixes.push({ indices: rows, matrix: block, ...(shifts && { origin: shift }) });
    else if (factor !== 1) scalings.push({ index: first, factor, addend: NO_ADDEND });
  }
  return { sources, signs, scalings, mixes };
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
    mixes: mixes.flatMap((mix) => reorderedMix(mix, order)),
  };
}

/** Whether the rule does arithmetic, which only floats can take. */
export function computes({ scalings, mixes }: Rule): boolean {
  return Boolean(scalings?.length || mixes?.length);
}

/** Whether the rule has an affine step, which text and packed numbers cannot take as they are. */
export function mixesAny({ mixes }: Rule): boolean {
  return Boolean(mixes?.length);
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
  for (const { indices, matrix, origin } of mixes) {
    const column = indices.map((index, term) => values[index] - (origin?.[term] ?? 0));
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

/** The columns that `rows` read, the rows that read those, and so on until no more are found. */
function blockAround(matrix: Matrix, rows: number[]): { rows: number[]; columns: number[] } {
  const columns = [...matrix.keys()].filter((column) => rows.some((row) => matrix[row][column] !== 0));
  const readers = indicesWhere(matrix, (row) => columns.some((column) => row[column] !== 0));
  return readers.length > rows.length ? blockAround(matrix, readers) : { rows, columns };
}

/** What remains of a mix among the numbers that `order` stores. */
function reorderedMix({ indices, matrix, origin }: Mix, order: readonly number[]): Mix[] {
  const terms = indicesWhere(indices, (index) => order.includes(index));
  if (terms.length === 0) return [];
  const kept = <Item>(items: readonly Item[]): Item[] => terms.map((term) => items[term]);
  const places = kept(indices).map((index) => order.indexOf(index));
  return [{ indices: places, matrix: kept(matrix).map(kept), ...(origin && { origin: kept(origin) }) }];
}
