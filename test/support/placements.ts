// Seeded placements, and what each has to do as plain matrix products.
import {
  ALL_AXES,
  affine,
  apply,
  basis,
  determinant,
  handedness,
  minus,
  product,
  quaternionMatrix,
  times,
  transpose,
} from './algebra.js';
import { randomSource } from './random.js';

export const unit = (vector) => times(1 / Math.hypot(...vector), vector);

/** What these options have to do to a direction and a point. `from` and `to` are axis letters. */
export function placement(options) {
  const { from = 'RUB', to = from, scale = 1, origin = [0, 0, 0], rotation = [0, 0, 0, 1] } = options;
  const turn = product(quaternionMatrix(unit(rotation)), basis(from, to));
  const map = (direction) => apply(turn, direction);
  const move = (point) => times(scale, map(minus(point, origin)));
  return {
    name: JSON.stringify(options),
    options,
    scale,
    origin,
    mirrors: determinant(turn) < 0,
    turn,
    map,
    move,
  };
}

/** One from `from` to each of `targets`, and then each option alone, and a quarter turn. */
export function filePlacements(from, targets) {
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
    const [C, K] = [basis(from.axes, to.axes), basis(from.camera, to.camera)];
    const { turn, move: point } = placement({ from: from.axes, to: to.axes, scale, origin, rotation });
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
