// Seeded placements, and what each has to do as plain matrix products.
import {
  ALL_AXES,
  affine,
  apply,
  basis,
  handedness,
  minus,
  product,
  quaternionMatrix,
  times,
  transpose,
} from './algebra.js';
import { randomSource } from './random.js';

export const unit = (vector) => times(1 / Math.hypot(...vector), vector);

/** Each has a general turn, a turn about one axis, one that takes axes to axes, or none; and most have an origin. */
export function placements(count, seed) {
  const next = randomSource(seed);
  const vector = (length, size = 1) => Array.from({ length }, () => (2 * next() - 1) * size);
  const pick = (items) => items[Math.floor(next() * items.length)];
  const convention = () => {
    const axes = pick(ALL_AXES);
    return { axes, camera: pick(ALL_AXES.filter((other) => handedness(other) === handedness(axes))) };
  };
  return Array.from({ length: count }, (_, index) => {
    const [from, to, scale] = [convention(), convention(), pick([1, 1, 0.01, 2.5])];
    const aboutOneAxis = pick([
      [1, 0, 0, 1],
      [0, 1, 0, 1],
      [0, 0, -1, 1],
    ]);
    const rotation = [
      vector(4),
      aboutOneAxis.map((part) => part * next()),
      pick([aboutOneAxis, [0, 1, 0, 0], [1, 1, 1, 1]]),
      [0, 0, 0, 1],
      vector(4),
    ][index % 5];
    const origin = index % 3 === 2 ? [0, 0, 0] : vector(3, 10).map((value) => (next() < 0.2 ? 0 : value));
    const [C, K, R] = [
      basis(from.axes, to.axes),
      basis(from.camera, to.camera),
      quaternionMatrix(unit(rotation)),
    ];
    const turn = product(R, C);
    const point = (p) => times(scale, apply(turn, minus(p, origin)));
    return {
      options: { from, to, scale, origin, rotation },
      C,
      K,
      turn,
      d: handedness(from.axes) * handedness(to.axes),
      vector,
      point,
      /** The 4×4 of a camera at `t` with the rotation `Q`, and its inverse, once converted. */
      pose: (Q, t) => affine(product(turn, Q, transpose(K)), point(t)),
      view: (Q, t) => inverseOf(product(turn, Q, transpose(K)), point(t)),
    };
  });
}

export const inverseOf = (Q, t) => affine(transpose(Q), times(-1, apply(transpose(Q), t)));
