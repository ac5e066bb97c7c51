// Nerfstudio's `applied_transform` leads from the world of a COLMAP model to that of the poses that were made from it.
import { type Conversion, movesOrigin, withPlacement } from '../../core/conventions/conversion.js';
import { NO_ORIGIN, snapped } from '../../core/conventions/placement.js';
import {
  determinantOf,
  identity,
  type SignedPermutation,
} from '../../core/conventions/signed-permutation.js';
import { readMatrixOrder } from '../../core/quantities/orders.js';
import { applied, changesNothing, concatenated, type Rule, reordered } from '../../core/quantities/rule.js';
import * as quantities from '../../core/quantities/table.js';
import type { JsonObject } from '../../io/json/json-scanner.js';
import type { CaptureContext } from '../converter.js';
import { type ConvertNumbers, rowsOf } from './json-fields.js';

type HasFolder = CaptureContext['hasFolder'];

export const ROWS_3X4 = readMatrixOrder({ shape: '3x4-affine', layout: 'row-major' });

const NO_TRANSFORM = [
  [1, 0, 0, 0],
  [0, 1, 0, 0],
  [0, 0, 1, 0],
];

/** The rotation by quarter turns that is nearest to the file's applied_transform. */
export function turnFromModel(root: JsonObject, hasFolder: HasFolder): SignedPermutation {
  const rows = matrixOf(root, hasFolder)?.slice(0, 3);
  if (!rows) return identity(3);
  const sizes = rows.map((row) => row.slice(0, 3).map(Math.abs));
  const sources = sizes.map((row) => row.indexOf(Math.max(...row)));
  const turn = { sources, signs: sources.map((source, axis) => Math.sign(rows[axis][source])) };
  return new Set(sources).size === 3 && determinantOf(turn) > 0 ? turn : identity(3);
}

/**
 * Writes out the applied_transform that nerfstudio would assume, since that default fits only the old axes. If the
 * model is turned into the axes of the poses, that turn is taken out of the matrix.
 */
export function prepareAppliedTransform(
  root: JsonObject,
  conversion: Conversion,
  capture: CaptureContext,
): void {
  const { modelTurn, hasFolder } = capture;
  // A model and poses that differ by a factor alone also differ by a shift, once both have lost the same origin.
  const gainsShift = modelTurn !== undefined && movesOrigin(conversion) && appliedScaleOf(root) !== 1;
  const rows = matrixOf(root, hasFolder) ?? (gainsShift ? NO_TRANSFORM : undefined);
  const turnsModel = modelTurn !== undefined && !changesNothing(modelTurn);
  const rule = appliedTransformRule(root, conversion, capture);
  if (!rows || (!turnsModel && typeof rule !== 'function' && changesNothing(rule))) return;
  root.applied_transform = rows.map((row, at) =>
    turnsModel && at < 3 ? [...applied(modelTurn, row.slice(0, 3)), row[3]] : row,
  );
}

/**
 * If the model converts too, both ends change. If not, it gains the whole conversion, scale and all, so its last
 * column changes as a position does, and the others as displacements.
 */
export function appliedTransformRule(
  root: JsonObject,
  conversion: Conversion,
  capture: CaptureContext | undefined,
): Rule | ConvertNumbers {
  const { placement } = conversion;
  // Its results are multiplied by applied_scale before they are in the poses' unit, which is that of the origin.
  const origin = placement?.origin.map((value) => value / appliedScaleOf(root)) ?? NO_ORIGIN;
  const atPoses = placement ? withPlacement(conversion, origin, placement.rotation) : conversion;
  if (!capture?.modelTurn) {
    const column = quantities.displacement.rule(atPoses);
    const columns = concatenated(column, column, column, quantities.position.rule(atPoses));
    return reordered(columns, [0, 3, 6, 9, 1, 4, 7, 10, 2, 5, 8, 11]);
  }
  if (!placement) return reordered(quantities.transform.rule(conversion), ROWS_3X4);
  // It starts in the model's world, as a view does, and ends in that of the poses, as a camera's matrix does.
  const camera = identity(3);
  const start = reordered(quantities.worldToCamera.rule({ ...conversion, camera, scale: 1 }), ROWS_3X4);
  const end = reordered(quantities.cameraToWorld.rule({ ...atPoses, camera }), ROWS_3X4);
  return (numbers) => applied(end, applied(start, numbers)).map(snapped);
}

function appliedScaleOf({ applied_scale: factor }: JsonObject): number {
  return typeof factor === 'number' && factor > 0 ? factor : 1;
}

/** Older files have no applied_transform. Nerfstudio assumes this one if their model is in colmap/sparse/0. */
function matrixOf(root: JsonObject, hasFolder: HasFolder): number[][] | undefined {
  if (root.applied_transform) return rowsOf(root.applied_transform, [3, 4]);
  if (!root.camera_model || !hasFolder('colmap/sparse/0')) return undefined;
  return [
    [0, 1, 0, 0],
    [1, 0, 0, 0],
    [0, 0, -1, 0],
  ];
}
