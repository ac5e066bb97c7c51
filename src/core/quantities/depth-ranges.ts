// The range that a projection's depth has after the division by w.
import type { Rule } from './rule.js';

export const DEPTH_RANGES = ['zero-to-one', 'minus-one-to-one'] as const;

/** `'zero-to-one'` in Direct3D, Metal, Vulkan and WebGPU, and `'minus-one-to-one'` in OpenGL and WebGL. */
export type DepthRange = (typeof DEPTH_RANGES)[number];

/** What takes clip space's z and w to each range from the other, by rows. */
const MATRIX_TO: Record<DepthRange, readonly (readonly number[])[]> = {
  'zero-to-one': [
    [0.5, 0.5],
    [0, 1],
  ],
  'minus-one-to-one': [
    [2, -1],
    [0, 1],
  ],
};

/**
 * The rule of a 4×4, column-major projection, which also takes depth to `range` from the other one. That mixes
 * the last two numbers of each column. The column's factor joins their mix, so that each is rounded once.
 */
export function withDepthRange({ sources, signs, scalings = [] }: Rule, range: DepthRange): Rule {
  const mixes = [0, 1, 2, 3].map((column) => {
    const indices = [4 * column + 2, 4 * column + 3];
    const factor = scalings.find(({ index }) => index === indices[0])?.factor ?? 1;
    return { indices, matrix: MATRIX_TO[range].map((row) => row.map((weight) => weight * factor)) };
  });
  return { sources, signs, scalings: scalings.filter(({ index }) => index % 4 < 2), mixes };
}
