// The buffer functions. Each names the quantity of its items.

import { wrongValue } from '../checks/messages.js';
import {
  type MatrixFormat,
  type QuaternionFormat,
  readMatrixOrder,
  readQuaternionOrder,
} from '../quantities/orders.js';
import * as quantities from '../quantities/table.js';
import type { NumberArray } from './array-types.js';
import type { BufferFunction } from './destination.js';
import { type BufferOptions, type Meaning, type MeaningReader, prepareItems } from './items.js';
import { refusePlacing, USE_A_PARENT } from './local-data.js';
import { type CameraKind, readIsView, type WithoutPlacing } from './options.js';
import { perform } from './work.js';

type LocalOptions = WithoutPlacing<BufferOptions>;

export interface QuaternionOptions extends LocalOptions, QuaternionFormat {}

export interface MatrixOptions extends LocalOptions, MatrixFormat {}

export interface CameraOptions extends BufferOptions, MatrixFormat, CameraKind {}

const readPoints = (_: BufferOptions): Meaning => ({ quantity: quantities.position });
const readNormals = (_: BufferOptions): Meaning => ({ quantity: quantities.direction });
const readTangents = (_: BufferOptions): Meaning => ({ quantity: quantities.tangent });
const readAxialVectors = (_: BufferOptions): Meaning => ({ quantity: quantities.axialVector });

/** The items of each function, from which the pool makes its twins. */
export const ITEMS = {
  convertPoints: readPoints,
  convertNormals: readNormals,
  convertTangents: readTangents,
  convertAxialVectors: readAxialVectors,
  convertQuaternions: readQuaternions,
  convertScales: readScales,
  convertBounds: readBounds,
  convertMatrices: readMatrices,
  convertCameras: readCameras,
  convertLights: readCameras,
} satisfies Record<string, MeaningReader<never>>;

/**
 * Converts xyz positions, their morph deltas, or translations in place, and returns `data`.
 * An `origin` is for positions alone.
 *
 * @example
 * convertPoints(new Float32Array([1, 2, 3])); // 1, 2, -3
 * convertPoints(positions, { from: 'unity', to: 'gltf' });
 */
export const convertPoints: BufferFunction<NumberArray, BufferOptions> = (data, options, extra?: unknown) =>
  perform(prepareItems(readPoints, data, options, extra)) as never;

/**
 * Converts xyz normals in place, and returns `data`. They are never renormalised.
 *
 * @example
 * convertNormals(new Int16Array([0, 0, 32767, 0]), { stride: 4, normalized: true });
 */
export const convertNormals: BufferFunction<NumberArray, BufferOptions> = (data, options, extra?: unknown) =>
  perform(prepareItems(readNormals, data, options, extra)) as never;

/**
 * Converts xyzw tangents in place, and returns `data`. A mirror negates w, the side that the bitangent is on.
 *
 * @example
 * convertTangents(new Float32Array([0, 0, 1, 1])); // 0, 0, -1, -1
 */
export const convertTangents: BufferFunction<NumberArray, BufferOptions> = (data, options, extra?: unknown) =>
  perform(prepareItems(readTangents, data, options, extra)) as never;

/**
 * Converts angular velocities, torques or rotation vectors in place, and returns `data`. It takes Euler angles
 * only if they are turns about +x, +y and +z, and with no `rotation` or `up`:
 * for Unreal's or LightWave's, use `anglesToQuaternions`.
 *
 * @example
 * convertAxialVectors(new Float32Array([10, 20, 30])); // -10, -20, 30
 */
export const convertAxialVectors: BufferFunction<NumberArray, BufferOptions> = (
  data,
  options,
  extra?: unknown,
) => perform(prepareItems(readAxialVectors, data, options, extra)) as never;

/**
 * Converts the rotations of objects in place, and returns `data`.
 * For a camera or a light, or for a view, use `convertPoses`: `kind` has no effect here.
 *
 * @example
 * convertQuaternions(rotations, { from: 'unity', to: 'ros', components: 'wxyz' });
 */
export const convertQuaternions: BufferFunction<NumberArray, QuaternionOptions> = (
  data,
  options,
  extra?: unknown,
) => perform(prepareItems(readQuaternions, data, options, extra)) as never;

/**
 * Converts the xyz scale factors of objects in place, and returns `data`. They follow their axes and keep their
 * signs. They are not lengths, so the `scale` option leaves them alone.
 *
 * @example
 * convertScales(new Float32Array([1, 2, 3]), { from: 'y-up', to: 'z-up' }); // 1, 3, 2
 */
export const convertScales: BufferFunction<NumberArray, LocalOptions> = (data, options, extra?: unknown) =>
  perform(prepareItems(readScales, data, options, extra)) as never;

/**
 * Converts boxes, each min xyz then max xyz, in place, and returns `data`.
 *
 * @example
 * convertBounds(new Float32Array([0, 0, 1, 4, 5, 6])); // 0, 0, -6, 4, 5, -1
 */
export const convertBounds: BufferFunction<NumberArray, LocalOptions> = (data, options, extra?: unknown) =>
  perform(prepareItems(readBounds, data, options, extra)) as never;

/**
 * Converts rotations and affine transforms in place, as C·M·C⁻¹, and returns `data`.
 * For projections, use `convertProjections`.
 *
 * @example
 * convertMatrices(bones, { from: 'unity', to: 'gltf' });
 * convertMatrices(rotations, { shape: '3x3', layout: 'row-major' });
 */
export const convertMatrices: BufferFunction<NumberArray, MatrixOptions> = (data, options, extra?: unknown) =>
  perform(prepareItems(readMatrices, data, options, extra)) as never;

/**
 * Converts camera matrices in place, so that each sees the same picture, and returns `data`.
 * A view is the engine's own, which goes with the result of `convertProjections`.
 * With no `from` and `to` the camera keeps looking along its own +z: for three.js or glTF, name presets.
 *
 * @example
 * convertCameras(worldToCamera, { from: 'colmap', to: 'opengl', kind: 'view' });
 */
export const convertCameras: BufferFunction<NumberArray, CameraOptions> = (data, options, extra?: unknown) =>
  perform(prepareItems(readCameras, data, options, extra)) as never;

/**
 * Converts the matrices of lights in place, so that each keeps its aim, and returns `data`.
 * A light has a camera's axes.
 *
 * @example
 * convertLights(spotPoses, { from: 'unity', to: 'gltf' });
 */
export const convertLights: BufferFunction<NumberArray, CameraOptions> = (data, options, extra?: unknown) =>
  perform(prepareItems(readCameras, data, options, extra)) as never;

function readScales(options: LocalOptions): Meaning {
  refusePlacing(options, 'scales, which are local', 'leave it out, as they stay the same');
  return { quantity: quantities.scale };
}

function readBounds(options: LocalOptions): Meaning {
  refusePlacing(
    options,
    'boxes, which lie along the axes',
    "convert each box's eight corners with convertPoints, and take their min and max",
  );
  return { quantity: quantities.bounds };
}

function readQuaternions(options: QuaternionOptions): Meaning {
  refusePlacing(options, 'local rotations', `${USE_A_PARENT}. For cameras, use convertPoses`);
  return { quantity: quantities.rotation, order: readQuaternionOrder(options) };
}

function readMatrices(options: MatrixOptions): Meaning {
  const { kind } = options as CameraOptions;
  if (kind !== undefined) throw wrongValue('kind', kind, 'remove it, or use convertCameras');
  refusePlacing(options, 'local transforms', `${USE_A_PARENT}. For cameras, use convertCameras`);
  return { quantity: quantities.transform, order: readMatrixOrder(options) };
}

function readCameras(options: CameraOptions): Meaning {
  return {
    quantity: readIsView(options) ? quantities.viewMatrix : quantities.cameraToWorld,
    order: readMatrixOrder(options),
  };
}
