import { determinantOf, type SignedPermutation } from './signed-permutation.js';

type Side = 'R' | 'L';
type Height = 'U' | 'D';
type Depth = 'F' | 'B';

/** Where +x, +y and +z point: Right or Left, Up or Down, Forward or Back. */
export type Axes =
  | `${Side}${Height}${Depth}`
  | `${Side}${Depth}${Height}`
  | `${Height}${Side}${Depth}`
  | `${Height}${Depth}${Side}`
  | `${Depth}${Side}${Height}`
  | `${Depth}${Height}${Side}`;

/** Opposite letters are neighbours, so a letter's index, halved, is the same for both. */
const LETTERS = 'RLUDFB';

function lineOf(letter: string): number {
  return LETTERS.indexOf(letter) >> 1;
}

export function isAxes(text: string): text is Axes {
  const lines = [...text].map(lineOf);
  return lines.length === 3 && [0, 1, 2].every((line) => lines.includes(line));
}

/** The change of coordinates that keeps every physical direction. */
export function basisChange(from: Axes, to: Axes): SignedPermutation {
  const lines = [...from].map(lineOf);
  const sources = [...to].map((letter) => lines.indexOf(lineOf(letter)));
  return { sources, signs: sources.map((source, axis) => (from[source] === to[axis] ? 1 : -1)) };
}

/** The axes that data in `from` is in after `change`, if every physical direction stays what it was. */
export function axesAfter({ sources, signs }: SignedPermutation, from: Axes): Axes {
  const letterOf = (source: number, axis: number): string =>
    LETTERS[LETTERS.indexOf(from[source]) ^ (signs[axis] < 0 ? 1 : 0)];
  return sources.map(letterOf).join('') as Axes;
}

export function isRightHanded(axes: Axes): boolean {
  return determinantOf(basisChange(axes, 'RUB')) > 0;
}
