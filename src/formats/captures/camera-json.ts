// The two JSON lists of cameras: transforms.json of NeRF's trainers, and cameras.json of 3D Gaussian Splatting.
import type { Conversion } from '../../core/conventions/conversion.js';
import { readMatrixOrder } from '../../core/quantities/orders.js';
import { changesNothing, concatenated, type Rule, reordered } from '../../core/quantities/rule.js';
import * as quantities from '../../core/quantities/table.js';
import { FormatError } from '../../io/format-error.js';
import { isObject, type JsonObject } from '../../io/json/json-scanner.js';
import { decodeJson, parseJson } from '../../io/json/json-text.js';
import type { Converter, FileTask } from '../converter.js';
import { FieldConverter, type Fields } from './json-fields.js';
import { editJsonFile } from './lenient-json.js';
import { worldOnly } from './world-only.js';

const ROWS_3X3 = readMatrixOrder({ shape: '3x3', layout: 'row-major' });
const ROWS_3X4 = readMatrixOrder({ shape: '3x4-affine', layout: 'row-major' });

const POINT_CLOUD_KEY = 'ply_file_path';

export const convertNerf: Converter = (input, output, task) =>
  editJsonFile(input, output, (root) => {
    if (!isObject(root) || !Array.isArray(root.frames)) throw notCameras('an object with a list of frames');
    const conversion = worldOnly(task.conversion, 'the cameras of a NeRF');
    const pose = { shape: [3, 4], rule: reordered(quantities.cameraToWorld.rule(conversion), ROWS_3X4) };
    const poses = { transform_matrix: pose, transform_matrix_start: pose, transform_matrix_end: pose };
    const converter = new FieldConverter(task);
    converter.convert(root, '', sceneFields(conversion, task), 'frames');
    converter.convertList(root.frames, 'frames', poses, [['transform_matrix', 'transform_matrix_start']]);
    converter.warnOfTheRest();
    warnOfPointCloud(root, task);
    warnOfImpliedTransform(root, task);
  });

export const convertSplatCameras: Converter = (input, output, task) =>
  editJsonFile(input, output, (root) => {
    if (!Array.isArray(root)) throw notCameras('a list of cameras, each with a position and a rotation');
    const conversion = worldOnly(task.conversion, 'a list of cameras');
    const fields = {
      position: { shape: [3], rule: quantities.position.rule(conversion) },
      rotation: { shape: [3, 3], rule: reordered(quantities.cameraToWorld.rule(conversion), ROWS_3X3) },
    };
    const converter = new FieldConverter(task);
    converter.convertList(root, '', fields, [['position'], ['rotation']]);
    converter.warnOfTheRest();
  });

/** What a transforms.json names as its points. A damaged one names none: its conversion will say what is wrong. */
export function listPointClouds(bytes: Uint8Array): string[] {
  try {
    const root = parseJson(decodeJson([bytes]));
    return isObject(root) ? pointCloudsOf(root) : [];
  } catch {
    return [];
  }
}

function pointCloudsOf(root: JsonObject): string[] {
  const path = root[POINT_CLOUD_KEY];
  return typeof path === 'string' && path !== '' ? [path] : [];
}

/** The first is nerfstudio's, and the others are instant-ngp's. */
function sceneFields(conversion: Conversion, task: FileTask): Fields {
  return {
    applied_transform: { shape: [3, 4], rule: appliedTransformRule(conversion, task) },
    aabb: { shape: [2, 3], rule: quantities.bounds.rule(conversion) },
    up: { shape: [3], rule: quantities.direction.rule(conversion) },
    integer_depth_scale: { shape: [], rule: quantities.length.rule(conversion) },
  };
}

/**
 * It leads from the world of the COLMAP model to that of the poses. If the model converts too, both ends change.
 * If not, it gains the whole conversion, scale and all, so each of its columns changes as a position does.
 */
function appliedTransformRule(conversion: Conversion, { capture }: FileTask): Rule {
  if (capture?.formats.has('colmap')) return reordered(quantities.transform.rule(conversion), ROWS_3X4);
  const column = quantities.position.rule(conversion);
  return reordered(concatenated(column, column, column, column), [0, 3, 6, 9, 1, 4, 7, 10, 2, 5, 8, 11]);
}

function warnOfPointCloud(root: JsonObject, { capture, conversion, warnIncomplete }: FileTask): void {
  if (capture || pointCloudsOf(root).length === 0 || changesNothing(quantities.position.rule(conversion)))
    return;
  warnIncomplete(
    `The point cloud in ${POINT_CLOUD_KEY} was not converted, as there is no folder to find it in: convert it too.`,
  );
}

/** Nerfstudio's older files have no `applied_transform`. It then assumes one, which only fits the old axes. */
function warnOfImpliedTransform(root: JsonObject, { capture, conversion, warnIncomplete }: FileTask): void {
  const isOldNerfstudio = 'camera_model' in root && !('applied_transform' in root);
  if (!isOldNerfstudio || !capture?.formats.has('colmap') || changesNothing(conversion.world)) return;
  warnIncomplete(
    'The file has no applied_transform, and the one that nerfstudio assumes may no longer lead from the COLMAP ' +
      'model to the poses. If nerfstudio wrote the file, add "applied_transform": [[0, 1, 0, 0], [1, 0, 0, 0], ' +
      '[0, 0, -1, 0]] before converting.',
  );
}

function notCameras(expected: string): FormatError {
  return new FormatError(
    'unsupported',
    `The JSON holds no camera poses that are known: expected ${expected}.`,
  );
}
