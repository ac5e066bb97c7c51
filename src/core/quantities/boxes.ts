// A freely rotated box is no longer axis-aligned, so no rule converts it.
import { applied, type Rule } from './rule.js';

/** The smallest box, as min xyz and then max xyz, that holds `box` once the rule of a `point` has moved it. */
export function boxAround(point: Rule, box: readonly number[]): number[] {
  const corners = Array.from({ length: 8 }, (_, corner) =>
    applied(
      point,
      [0, 1, 2].map((axis) => box[(corner >> axis) & 1 ? 3 + axis : axis]),
    ),
  );
  const axes = [0, 1, 2].map((axis) => corners.map((corner) => corner[axis]));
  return [...axes.map((values) => Math.min(...values)), ...axes.map((values) => Math.max(...values))];
}
