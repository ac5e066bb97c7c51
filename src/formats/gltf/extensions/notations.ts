// The ways in which JSON spells a quantity.
import { showList } from '../../../core/checks/messages.js';
import { isObject, type JsonObject } from '../document/schema.js';

export interface Notation {
  /** What a value has to be, for messages. */
  readonly expected: string;
  /** The quantity's numbers, unless the value is not as expected. */
  read(value: unknown): readonly number[] | undefined;
  write(numbers: readonly number[], oldValue: unknown): unknown;
}

const AXES = [0, 1, 2];

/** A list of numbers, or a lone number as it is. */
export function plainNumbers(length: number): Notation {
  return {
    expected: length === 1 ? 'a finite number' : `${length} finite numbers`,
    read(value) {
      const numbers = length === 1 ? [value] : value;
      const fits = Array.isArray(numbers) && numbers.length === length && numbers.every(Number.isFinite);
      return fits ? numbers : undefined;
    },
    write: (numbers) => (length === 1 ? numbers[0] : numbers),
  };
}

/** `{ x, y, z }` in Unity's axes, whose z is the opposite of the model's. An absent component is 0. */
export const LEFT_HANDED_VECTOR: Notation = {
  expected: 'an object with the finite numbers x, y and z',
  read(value) {
    if (!isObject(value)) return undefined;
    const numbers = [value.x ?? 0, value.y ?? 0, value.z ?? 0] as number[];
    return numbers.every(Number.isFinite) ? [numbers[0], numbers[1], -numbers[2]] : undefined;
  },
  write: ([x, y, z], oldValue) => ({ ...(oldValue as JsonObject), x, y, z: 0 - z }),
};

/** `{ min, max }`, the corners of a box. */
export const MIN_AND_MAX: Notation = {
  expected: 'an object with a min and a max of 3 finite numbers',
  read(value) {
    if (!isObject(value)) return undefined;
    const [min, max] = [value.min, value.max].map(plainNumbers(3).read);
    return min && max && [...min, ...max];
  },
  write: (numbers, oldValue) => ({
    ...(oldValue as JsonObject),
    min: numbers.slice(0, 3),
    max: numbers.slice(3),
  }),
};

/** A direction along an axis, by name. With no `negative` names, the two senses of an axis are the same. */
export function namedAxis(
  positive: readonly (string | number)[],
  negative: readonly (string | number)[] = positive,
): Notation {
  const names: readonly unknown[] = [...positive, ...negative];
  return {
    expected: `one of ${showList([...new Set(names)].map(String))}`,
    read(value) {
      const at = names.indexOf(value);
      return at < 0 ? undefined : AXES.map((axis) => (axis === at % 3 ? (at < 3 ? 1 : -1) : 0));
    },
    write(direction) {
      const axis = direction.findIndex((component) => component !== 0);
      return (direction[axis] > 0 ? positive : negative)[axis];
    },
  };
}

export const AXIS_INDEX = namedAxis(AXES);

/** Some axes by index, such as `[2, 0]`. Each axis's number is its place in the list, from 1, so the order is kept. */
export const AXIS_INDICES: Notation = {
  expected: 'a list of different axes, each 0, 1 or 2',
  read(value) {
    if (!Array.isArray(value)) return undefined;
    const places = AXES.map((axis) => value.indexOf(axis) + 1);
    return places.filter(Boolean).length === value.length ? places : undefined;
  },
  write: (places, oldValue) =>
    (oldValue as unknown[]).map((_, at) => places.findIndex((place) => Math.abs(place) === at + 1)),
};
