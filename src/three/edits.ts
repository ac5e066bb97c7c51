import { applied, changesNothing, type Rule } from '../core/quantities/rule.js';
import type { MatrixLike } from './object-like.js';

/** Numbers of one object that convert together, such as the x, y and z of a vector. */
export interface Property {
  readonly keys: readonly string[];
  readonly rule: Rule;
}

export const VECTOR_KEYS = ['x', 'y', 'z'];
export const QUATERNION_KEYS = ['x', 'y', 'z', 'w'];
export const MATRIX_KEYS = Array.from({ length: 16 }, (_, index) => String(index));

/**
 * The writes to single values, held back until every check has passed. New values are computed before any
 * write, so a value that several objects share converts once.
 */
export class Edits {
  /** By holder, so that a track can take the rule of what it animates. */
  private readonly properties = new Map<object, Property[]>();
  /** The holders in which a value really changes. A scaled 0, for example, does not. */
  readonly changed = new Set<unknown>();
  private readonly writes: (() => void)[] = [];

  /** Does nothing where the holder lacks these numbers, as most classes lack most properties. */
  convert(holder: object, keys: readonly string[], rule: Rule): void {
    const numbers = holder as Record<string, number>;
    if (typeof numbers[keys[0]] !== 'number' || changesNothing(rule)) return;
    if (!this.declare(holder, keys, rule)) return;
    const values = applied(
      rule,
      keys.map((key) => numbers[key]),
    );
    if (keys.some((key, index) => numbers[key] !== values[index])) this.changed.add(holder);
    this.later(() => {
      for (const [index, key] of keys.entries()) numbers[key] = values[index];
    });
  }

  convertMatrix(matrix: MatrixLike | undefined, rule: Rule): void {
    if (matrix) this.convert(matrix.elements, MATRIX_KEYS, rule);
  }

  /** Gives tracks the rule of a property that is derived from others. Returns whether it is new. */
  declare(holder: object, keys: readonly string[], rule: Rule): boolean {
    const known = this.propertiesOf(holder);
    if (known.some((property) => property.keys[0] === keys[0])) return false;
    this.properties.set(holder, [...known, { keys, rule }]);
    return true;
  }

  propertiesOf(holder: object): readonly Property[] {
    return this.properties.get(holder) ?? [];
  }

  later(write: () => void): void {
    this.writes.push(write);
  }

  /** In the order in which they were made. */
  writeAll(): void {
    for (const write of this.writes) write();
  }
}
