// The options that move the world after its axes and units have changed: a point p becomes R·s·C·(p − o).
import { isTypedArray } from '../checks/arrays.js';
import { optionError, wrongString, wrongType } from '../checks/messages.js';
import type { Axes } from './axes.js';
import type { SignedPermutation } from './signed-permutation.js';

/** An axis as text, such as `'+x'`, `'-z'` or `'y'`. */
export type SignedAxis = `${'' | '+' | '-'}${'x' | 'y' | 'z'}`;

export interface WorldPlacement {
  /** o, in the input's axes and units. It is zero where the world only turns. */
  readonly origin: readonly number[];
  /** R as a unit xyzw quaternion, in the output's axes. It is (0, 0, 0, 1) where the world only shifts. */
  readonly rotation: readonly number[];
  /** R by rows. Where it takes axes to axes, as a quarter or half turn does, its entries are exactly 0 and ±1. */
  readonly matrix: readonly (readonly number[])[];
}

export const NO_ORIGIN: readonly number[] = [0, 0, 0];
export const NO_ROTATION: readonly number[] = [0, 0, 0, 1];

/** Above the error of deriving a rotation's matrix, and far below any intended turn. */
const ROUNDING_ERROR = 1e-14;

/** Entries of 0 and ±1 have to be exact, so that those numbers are moved and not computed. */
export function snapped(value: number): number {
  return Math.abs(value - Math.round(value)) < ROUNDING_ERROR ? Math.round(value) + 0 : value;
}

/** Takes a unit quaternion, and gives undefined if nothing moves. */
export function placementOf(
  origin: readonly number[],
  rotation: readonly number[],
): WorldPlacement | undefined {
  const matrix = rotationMatrix(rotation);
  let shifts = false;
  let turns = false;
  for (let row = 0; row < 3; row++) {
    shifts ||= origin[row] !== 0;
    for (let column = 0; column < 3; column++) {
      matrix[row][column] = snapped(matrix[row][column]);
      turns ||= matrix[row][column] !== (row === column ? 1 : 0);
    }
  }
  return shifts || turns ? { origin, rotation: turns ? rotation : NO_ROTATION, matrix } : undefined;
}

/** By rows, for an xyzw quaternion of any length. One of no length counts as no rotation. */
export function rotationMatrix([x, y, z, w]: readonly number[]): number[][] {
  const twice = 2 / (x * x + y * y + z * z + w * w || 1);
  return [
    [1 - twice * (y * y + z * z), twice * (x * y - z * w), twice * (x * z + y * w)],
    [twice * (x * y + z * w), 1 - twice * (x * x + z * z), twice * (y * z - x * w)],
    [twice * (x * z - y * w), twice * (y * z + x * w), 1 - twice * (x * x + y * y)],
  ];
}

export function readOrigin(origin: unknown): number[] {
  return readNumbers('origin', origin, 3, 'three finite numbers, [x, y, z]');
}

export function readRotation(rotation: unknown): number[] {
  const wanted = 'a quaternion of four finite numbers, [x, y, z, w], such as [0, 0, 0, 1] for no turn';
  return unit('rotation', readNumbers('rotation', rotation, 4, wanted), wanted);
}

/** The smallest turn that takes `up`, once `world` has changed its axes, to the up of the axes `to`. */
export function readUpRotation(up: unknown, world: SignedPermutation, to: Axes): number[] {
  const given = readUp(up);
  const leaning = world.sources.map((source, axis) => world.signs[axis] * given[source]);
  const upright = [...to].map((letter) => Number(letter === 'U') - Number(letter === 'D'));
  const normal = [0, 1, 2].map((axis) => {
    const [next, last] = [(axis + 1) % 3, (axis + 2) % 3];
    return leaning[next] * upright[last] - leaning[last] * upright[next];
  });
  const sine = Math.hypot(...normal);
  const cosine = leaning.reduce((sum, value, axis) => sum + value * upright[axis], 0);
  if (cosine >= 0) return normalised([...normal, 1 + cosine]);
  // Upside down, every level axis gives as small a turn. The sideways one keeps left and right.
  if (sine === 0) return [...[...to].map((letter) => Number('RL'.includes(letter))), 0];
  // The same quaternion, in a form that loses no digits as the cosine nears −1.
  return normalised([...normal.map((value) => value / sine), sine / (1 - cosine)]);
}

function readUp(up: unknown): number[] {
  const wanted = "a direction of three finite numbers, [x, y, z], or an axis such as '+y' or '-z'";
  if (typeof up !== 'string') return unit('up', readNumbers('up', up, 3, wanted), wanted);
  const [, sign, letter] = /^([-−+]?)([xyz])$/.exec(up.trim().toLowerCase()) ?? [];
  if (!letter) throw wrongString('up', up, `use ${wanted}`);
  const step = sign === '' || sign === '+' ? 1 : -1;
  return [...'xyz'].map((axis) => (axis === letter ? step : 0));
}

/** A copy, as the owner may change the array. */
function readNumbers(name: string, value: unknown, length: number, wanted: string): number[] {
  if (!Array.isArray(value) && !isTypedArray(value)) throw wrongType(name, value, `use ${wanted}`);
  if (value.length !== length) throw new RangeError(`${name} has ${value.length} elements: use ${wanted}.`);
  const numbers = Array.from(value as ArrayLike<number>);
  for (let index = 0; index < length; index++) {
    const number = numbers[index];
    if (typeof number !== 'number') throw wrongType(`${name}[${index}]`, number, `use ${wanted}`);
    numbers[index] = number + 0;
  }
  if (numbers.every(Number.isFinite)) return numbers;
  throw new RangeError(`${name} is [${numbers.join(', ')}]: use ${wanted}.`);
}

function unit(name: string, vector: readonly number[], wanted: string): number[] {
  if (Math.hypot(...vector) > 0) return normalised(vector);
  throw optionError(
    RangeError,
    (spell) => `${spell(name)} is [${vector.join(', ')}], which has no length: use ${wanted}.`,
  );
}

/** A unit vector keeps its bits, so that a rotation that was reported gives the same result again. */
function normalised(vector: readonly number[]): number[] {
  if (Math.abs(Math.hypot(...vector) - 1) < 4 * Number.EPSILON) return divided(vector, 1);
  // The length itself could overflow or vanish.
  const scaled = divided(vector, Math.max(...vector.map(Math.abs)));
  return divided(scaled, Math.hypot(...scaled));
}

function divided(vector: readonly number[], divisor: number): number[] {
  return vector.map((value) => value / divisor + 0);
}
