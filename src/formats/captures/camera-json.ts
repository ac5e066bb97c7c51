// The two JSON lists of cameras: transforms.json of NeRF's trainers, and cameras.json of 3D Gaussian Splatting.
import type { Conversion } from '../../core/conventions/conversion.js';
import type { SignedPermutation } from '../../core/conventions/signed-permutation.js';
import { readMatrixOrder } from '../../core/quantities/orders.js';
import { changesNothing, reordered } from '../../core/quantities/rule.js';
import * as quantities from '../../core/quantities/table.js';
import { FormatError } from '../../io/format-error.js';
import { isObject, type JsonObject } from '../../io/json/json-scanner.js';
import { decodeJson } from '../../io/json/json-text.js';
import type { FileTask, FormatConverter } from '../converter.js';
import type { CaptureFile } from '../descriptor.js';
import {
  appliedTransformRule,
  prepareAppliedTransform,
  ROWS_3X4,
  turnFromModel,
} from './applied-transform.js';
import { convertLight, spellOutTrainingBox, trainingBoxFields } from './instant-ngp.js';
import { boxRule, FieldConverter, type Fields, type Schema } from './json-fields.js';
import { editJsonFile, parseLeniently } from './lenient-json.js';
import { directionText, nerfCamera, splatCamera } from './survey-cameras.js';
import { worldOnly } from './world-only.js';

const ROWS_3X3 = readMatrixOrder({ shape: '3x3', layout: 'row-major' });

const POINT_CLOUD_KEY = 'ply_file_path';
const POSE_KEYS = ['transform_matrix', 'transform_matrix_start'];
const DEPTH_MAP_KEYS = ['depth_path', 'depth_file_path'];
/** Either says how long one step of a depth map's values is in the world. */
const DEPTH_UNIT_KEYS = ['integer_depth_scale', 'depth_unit_scale_factor'];

export const convertNerf: FormatConverter = (input, output, task) =>
  editJsonFile(input, output, (root) => {
    if (Array.isArray(root) && root.some((frame) => hasAny(frame, ['transform', ...POSE_KEYS])))
      convertExportedFrames(root, task);
    else if (isObject(root) && Array.isArray(root.frames)) convertScene(root, task);
    else throw notCameras('a list of frames, or an object with one');
  });

export const convertSplatCameras: FormatConverter = (input, output, task) =>
  editJsonFile(input, output, (root) => {
    if (!Array.isArray(root) && !hasAny(root, ['position'])) {
      throw notCameras('a camera with a position and a rotation, or a list of them');
    }
    const conversion = worldOnly(task.conversion, 'a list of cameras');
    const standard = {
      position: { shape: [3], rule: quantities.position.rule(conversion) },
      rotation: { shape: [3, 3], rule: reordered(quantities.cameraToWorld.rule(conversion), ROWS_3X3) },
    };
    const converter = new FieldConverter(task);
    const cameras = Array.isArray(root) ? root : [root];
    converter.convertList(cameras, '', { standard, optional: lengthFields(conversion) }, [
      ['position'],
      ['rotation'],
    ]);
    converter.warnOfUnconverted();
    for (const { position, rotation } of cameras) task.survey?.cameras.push(splatCamera(position, rotation));
  });

/** What a transforms.json names as its points. */
export function listPointClouds(bytes: Uint8Array): string[] {
  return pointCloudsOf(sceneOf(bytes));
}

export async function readTurnFromModel({ readBytes, hasFolder }: CaptureFile): Promise<SignedPermutation> {
  return turnFromModel(sceneOf(await readBytes()), hasFolder);
}

/** A damaged file has no keys: its conversion will say what is wrong. */
function sceneOf(bytes: Uint8Array): JsonObject {
  try {
    const { root } = parseLeniently(decodeJson([bytes]));
    return isObject(root) ? root : {};
  } catch {
    return {};
  }
}

function pointCloudsOf(root: JsonObject): string[] {
  const path = root[POINT_CLOUD_KEY];
  return typeof path === 'string' && path !== '' ? [path] : [];
}

/** `ns-export cameras` writes a bare list, and calls each pose `transform`. */
function convertExportedFrames(frames: readonly unknown[], task: FileTask): void {
  const schema = frameSchema(worldOnly(task.conversion, 'the cameras of a NeRF'));
  const standard = { ...schema.standard, transform: schema.standard.transform_matrix };
  const converter = new FieldConverter(task);
  converter.convertList(frames, '', { standard, optional: schema.optional }, [['transform', ...POSE_KEYS]]);
  surveyFrames({}, frames as JsonObject[], ['transform', ...POSE_KEYS], task);
  refuseDepthMaps({}, frames, task);
  converter.warnOfUnconverted();
}

function convertScene(root: JsonObject, task: FileTask): void {
  const conversion = worldOnly(task.conversion, 'the cameras of a NeRF');
  const listKeys = Object.keys(root).filter((key) => key === 'frames' || isListOfFrames(root[key]));
  const converter = new FieldConverter(task);
  spellOutTrainingBox(root, conversion);
  if (task.capture) prepareAppliedTransform(root, conversion, task.capture);
  converter.convert(root, '', { ...sceneSchema(root, conversion, task), except: listKeys });
  const schema = frameSchema(conversion);
  for (const key of listKeys) converter.convertList(root[key] as unknown[], key, schema, [POSE_KEYS]);
  const frames = listKeys.flatMap((key) => root[key] as JsonObject[]);
  for (const frame of frames) convertLight(frame, conversion);
  surveyFrames(root, frames, POSE_KEYS, task);
  refuseDepthMaps(root, frames, task);
  if (root.envmap && !changesNothing(quantities.direction.rule(conversion))) {
    task.refuseUnlessPartial('The environment map in envmap stays in the old axes.');
  }
  converter.warnOfUnconverted();
  warnOfPointCloud(root, task);
}

/** Comes after the conversion, which checks the fields' shapes. A frame's pose is under the first of `keys` that it has. */
function surveyFrames(root: JsonObject, frames: JsonObject[], keys: string[], { survey }: FileTask): void {
  if (!survey) return;
  for (const frame of frames)
    survey.cameras.push(nerfCamera(keys.map((key) => frame[key]).find(Boolean) as number[][]));
  if (root.up) survey.declared.up = directionText(root.up as number[]);
}

/** Such as the `test_frames` of ScanNet++. */
function isListOfFrames(value: unknown): boolean {
  return Array.isArray(value) && value.some((frame) => hasAny(frame, POSE_KEYS));
}

function hasAny(object: unknown, keys: readonly string[]): boolean {
  return isObject(object) && keys.some((key) => object[key]);
}

function frameSchema(conversion: Conversion): Schema {
  const pose = { shape: [3, 4], rule: reordered(quantities.cameraToWorld.rule(conversion), ROWS_3X4) };
  return {
    standard: { transform_matrix: pose, transform_matrix_start: pose, transform_matrix_end: pose },
    optional: lengthFields(conversion),
  };
}

function sceneSchema(root: JsonObject, conversion: Conversion, task: FileTask): Schema {
  const length = { shape: [], rule: quantities.length.rule(conversion) };
  // Nerfstudio's applied_scale multiplies applied_transform, which takes the scale if it is there.
  const takesScale = !root.applied_transform && !task.capture?.modelTurn;
  return {
    standard: {
      applied_transform: { shape: [3, 4], rule: appliedTransformRule(root, conversion, task.capture) },
      aabb: { shape: [2, 3], rule: boxRule(conversion) },
      up: { shape: [3], rule: quantities.direction.rule(conversion) },
      integer_depth_scale: length,
    },
    optional: {
      ...lengthFields(conversion),
      ...trainingBoxFields(root, conversion),
      ...(takesScale && { applied_scale: length }),
      // Neuralangelo's bounds. Its box has a row for each axis.
      aabb_range: { shape: [3, 2], rule: boxRule(conversion, [0, 3, 1, 4, 2, 5]) },
      sphere_center: { shape: [3], rule: quantities.position.rule(conversion) },
      sphere_radius: length,
    },
  };
}

/** Lengths that a scene or one of its cameras may have. */
function lengthFields(conversion: Conversion): Fields {
  const length = { shape: [], rule: quantities.length.rule(conversion) };
  return { near: length, far: length, integer_depth_scale: length, depth_unit_scale_factor: length };
}

/** Depths are measured from the camera, so only a scale changes them. */
function refuseDepthMaps(root: JsonObject, frames: readonly unknown[], task: FileTask): void {
  if (task.conversion.scale === 1 || hasAny(root, DEPTH_UNIT_KEYS)) return;
  const withoutUnit = frames.filter((frame) => !hasAny(frame, DEPTH_UNIT_KEYS));
  const key = DEPTH_MAP_KEYS.find((name) => withoutUnit.some((frame) => hasAny(frame, [name])));
  if (key) task.refuseUnlessPartial(`The depth maps in ${key} stay in the old unit.`);
}

function warnOfPointCloud(root: JsonObject, { capture, conversion, warnIncomplete }: FileTask): void {
  if (capture || pointCloudsOf(root).length === 0 || changesNothing(quantities.position.rule(conversion)))
    return;
  warnIncomplete(
    `The point cloud in ${POINT_CLOUD_KEY} was not converted, as there is no folder to find it in: convert it too.`,
  );
}

function notCameras(expected: string): FormatError {
  return new FormatError(
    'unsupported',
    `The JSON holds no camera poses that are known: expected ${expected}.`,
  );
}
