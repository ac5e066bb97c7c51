// Local data does not move with the world, so its functions refuse `origin`, `rotation` and `up`.
import type { ConversionChoice } from '../conventions/conversion.js';

/** The remedy for transforms and their parts. */
export const USE_A_PARENT =
  'leave it out, and put the results under a parent whose matrix is describeConversion(options).placement';

export function refusePlacing(options: object, what: string, remedy: string): void {
  const key = placingKeyOf(options);
  if (key) throw placingRefusal(key, what, remedy);
}

/** The first that is given. Even a zero origin counts, so that a refusal never depends on the numbers. */
export function placingKeyOf({ origin, rotation, up }: ConversionChoice): string | undefined {
  if (origin !== undefined) return 'origin';
  if (rotation !== undefined) return 'rotation';
  return up === undefined ? undefined : 'up';
}

export function placingRefusal(key: string, what: string, remedy: string): TypeError {
  return new TypeError(`${key} moves the world, and cannot apply to ${what}: ${remedy}.`);
}
