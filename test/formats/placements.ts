// Seeded conversions with an origin and a rotation, and what they have to do to a point, by plain products.
import { apply, basis, determinant, minus, product, quaternionMatrix, times } from '../support/algebra.js';
import { randomSource } from '../support/random.js';

export function placement(options) {
  const { from = 'RUB', to = from, scale = 1, origin = [0, 0, 0], rotation = [0, 0, 0, 1] } = options;
  const turn = product(quaternionMatrix(times(1 / Math.hypot(...rotation), rotation)), basis(from, to));
  const map = (direction) => apply(turn, direction);
  const move = (point) => times(scale, map(minus(point, origin)));
  return { name: JSON.stringify(options), options, scale, origin, mirrors: determinant(turn) < 0, map, move };
}

/** One from `from` to each of `targets`, and then each option alone, and a quarter turn. */
export function placements(from, targets) {
  const random = randomSource(23);
  const numbers = (length) => Array.from({ length }, () => Number((8 * random() - 4).toFixed(3)));
  return [
    ...targets.map((to) => ({
      from,
      to,
      scale: 0.25 + Math.abs(numbers(1)[0]),
      origin: numbers(3),
      rotation: numbers(4),
    })),
    { origin: numbers(3) },
    { rotation: numbers(4) },
    { origin: numbers(3), rotation: [1, 0, 0, 1] },
  ].map(placement);
}
