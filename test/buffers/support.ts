import { ALL_AXES, handedness, largestDifference, times } from '../support/algebra.js';
import { randomSource } from '../support/random.js';

/** Options for all 48 × 48 pairs of axes, each side with camera axes of its own. */
export function allPairs(rest = {}) {
  const random = randomSource(1);
  const ofHand = (hand) => ALL_AXES.filter((axes) => handedness(axes) === hand);
  const cameras = { 1: ofHand(1), '-1': ofHand(-1) };
  const convention = (axes) => ({ axes, camera: cameras[handedness(axes)][Math.floor(random() * 24)] });
  return ALL_AXES.flatMap((from) =>
    ALL_AXES.map((to) => ({ from: convention(from), to: convention(to), ...rest })),
  );
}

/** Between two unit quaternions, of which q and −q are the same rotation. */
export const rotationDistance = (a, b) =>
  Math.min(largestDifference(a, b), largestDifference(a, times(-1, [...b])));
