// Nerfstudio's `applied_transform` leads from the world of a COLMAP model to that of the poses that were made from it.
import type { Conversion } from '../../core/conventions/conversion.js';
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
import { rowsOf } from './json-fields.js';

type HasFolder = CaptureContext['hasFolder'];

const ROWS_3X4 = readMatrixOrder({ shape: '3x4-affine', layout: 'row-major' });

/** The quarter turns that are nearest to it. */
export function turnFromModel(root: JsonObject, hasFolder: HasFolder): SignedPermutation {
  const rows = matrixOf(root, hasFolder)?.slice(0, 3);
  if (!rows) return identity(3);
  const sizes = rows.map((row) => row.slice(0, 3).map(Math.abs));
  const sources = sizes.map((row) => row.indexOf(Math.max(...row)));
  const turn = { sources, signs: sources.map((source, axis) => Math.sign(rows[axis][source])) };
  return new Set(sources).size === 3 && determinantOf(turn) > 0 ? turn : identity(3);
}

/**
 * Writes out the one that nerfstudio would assume, as that only fits the old axes. If the model is turned into the
 * axes of the poses, it no longer needs that turn.
 */
export function prepareAppliedTransform(
  root: JsonObject,
  conversion: Conversion,
  capture: CaptureContext,
): void {
  const { modelTurn, hasFolder } = capture;
  const rows = matrixOf(root, hasFolder);
  const turnsModel = modelTurn !== undefined && !changesNothing(modelTurn);
  if (!rows || (!turnsModel && changesNothing(appliedTransformRule(conversion, capture)))) return;
  root.applied_transform = rows.map((row, at) =>
    turnsModel && at < 3 ? [...applied(modelTurn, row.slice(0, 3)), row[3]] : row,
  );
}

/**
 * If the model converts too, both ends change. If not, it gains the whole conversion, scale and all, so each of its
 * columns changes as a position does.
 */
export function appliedTransformRule(conversion: Conversion, capture: CaptureContext | undefined): Rule {
  if (capture?.modelTurn) return reordered(quantities.transform.rule(conversion), ROWS_3X4);
  const column = quantities.position.rule(conversion);
  return reordered(concatenated(column, column, column, column), [0, 3, 6, 9, 1, 4, 7, 10, 2, 5, 8, 11]);
}

/** Nerfstudio's older files have none. It knows them by where their model lies. */
function matrixOf(root: JsonObject, hasFolder: HasFolder): number[][] | undefined {
  if (root.applied_transform) return rowsOf(root.applied_transform, [3, 4]);
  if (!root.camera_model || !hasFolder('colmap/sparse/0')) return undefined;
  return [
    [0, 1, 0, 0],
    [1, 0, 0, 0],
    [0, 0, -1, 0],
  ];
}
