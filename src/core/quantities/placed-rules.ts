// The rules of what lies in the world, under a placement. Each is written out as the matrix that acts on all of
// an item's numbers, and `affineRule` finds which of them only move.
import { type Conversion, withPlacement } from '../conventions/conversion.js';
import { NO_ROTATION, type WorldPlacement } from '../conventions/placement.js';
import { SAME_AXES, type SignedPermutation } from '../conventions/signed-permutation.js';
import { affineRule, computes, type Matrix, type Rule, ruleOfMatrix } from './rule.js';

/** factor·R·C·(v − origin). */
export function placedVector(
  world: SignedPermutation,
  factor: number,
  placement: WorldPlacement,
  origin = placement.origin,
): Rule {
  const matrix = turned(world, placement, factor);
  if (matrix[0].includes(0)) return affineRule(matrix, origin);
  // A row with no zero mixes all three numbers, which spares a first call the search for smaller groups.
  return { ...SAME_AXES, mixes: [{ indices: [0, 1, 2], matrix, origin }] };
}

/** R·C·M·K⁻¹ for an affine M, whose translation is a point. */
export function placedMatrix(
  world: SignedPermutation,
  camera: SignedPermutation,
  scale: number,
  placement: WorldPlacement,
): Rule {
  const matrix = productWeights(homogeneous(turned(world, placement)), homogeneous(dense(camera)), scale);
  return affineRule(matrix, [...Array(12).fill(0), ...placement.origin]);
}

/** K·M·(R·C)⁻¹ for an affine M, whose translation becomes that of the new origin, times s. */
export function placedView(
  world: SignedPermutation,
  camera: SignedPermutation,
  scale: number,
  placement: WorldPlacement,
): Rule {
  const columns = homogeneous(turned(world, placement), placement.origin);
  return affineRule(productWeights(homogeneous(dense(camera)), columns, scale));
}

/** P·M·P⁻¹ for an affine M, where P is what happens to a point. */
export function placedMotion(world: SignedPermutation, scale: number, placement: WorldPlacement): Rule {
  const turn = turned(world, placement);
  const matrix = productWeights(homogeneous(turn), homogeneous(turn, placement.origin), scale);
  return affineRule(matrix, [...Array(12).fill(0), ...placement.origin]);
}

/** The row and column of each number of a symmetric matrix: xx, xy, xz, yy, yz, zz. */
const SYMMETRIC_ENTRIES = [
  [0, 0],
  [0, 1],
  [0, 2],
  [1, 1],
  [1, 2],
  [2, 2],
];

/** s²·(R·C)·Σ·(R·C)ᵀ. An entry off the diagonal stands for its twin too. */
export function placedCovariance(world: SignedPermutation, scale: number, placement: WorldPlacement): Rule {
  const turn = turned(world, placement);
  const matrix = SYMMETRIC_ENTRIES.map(([row, column]) =>
    SYMMETRIC_ENTRIES.map(
      ([i, j]) => turn[row][i] * turn[column][j] + (i === j ? 0 : turn[row][j] * turn[column][i]),
    ),
  );
  return ruleOfMatrix(matrix, scale * scale);
}

/** Folds R into C, if R takes axes to axes. Points convert to the same values either way. */
export function withTurnInAxes(conversion: Conversion): Conversion {
  const { placement } = conversion;
  if (!placement) return conversion;
  const turn = affineRule(turned(conversion.world, placement));
  if (computes(turn)) return conversion;
  const world = { sources: turn.sources, signs: turn.signs };
  return {
    ...withPlacement(conversion, placement.origin, NO_ROTATION),
    key: `${conversion.key} in axes`,
    world,
  };
}

/** factor·R·C. */
function turned({ sources, signs }: SignedPermutation, { matrix }: WorldPlacement, factor = 1): Matrix {
  return matrix.map((row) => {
    const weights = [0, 0, 0];
    for (let axis = 0; axis < 3; axis++) weights[sources[axis]] = row[axis] * signs[axis] * factor;
    return weights;
  });
}

function dense({ sources, signs }: SignedPermutation): Matrix {
  return sources.map((source, row) => sources.map((_, column) => (column === source ? signs[row] : 0)));
}

function homogeneous(matrix: Matrix, lastRow: readonly number[] = [0, 0, 0]): Matrix {
  return [...matrix.map((row) => [...row, 0]), [...lastRow, 1]];
}

/** The matrix that takes the 16 numbers of M to those of left·M·rightᵀ, with the translation scaled. */
function productWeights(left: Matrix, right: Matrix, scale: number): Matrix {
  return right.flatMap((columnWeights, column) =>
    left.map((rowWeights, row) => {
      const factor = column === 3 && row < 3 ? scale : 1;
      return columnWeights.flatMap((outer) => rowWeights.map((inner) => outer * inner * factor));
    }),
  );
}
