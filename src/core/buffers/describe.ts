import { wrongString } from '../checks/messages.js';
import { checkKeys, checkObject } from '../checks/values.js';
import { type Conversion, mappingText, readConversion } from '../conventions/conversion.js';
import { NO_ORIGIN, NO_ROTATION, rotationMatrix } from '../conventions/placement.js';
import { applied } from '../quantities/rule.js';
import * as quantities from '../quantities/table.js';
import { placingKeyOf, refusePlacing, USE_A_PARENT } from './local-data.js';
import { CONVERSION_KEYS, type ConvertOptions, type WithoutPlacing } from './options.js';

export interface ConversionDescription {
  /** The change of axes, as nine column-major numbers. It includes no scale and no rotation. */
  matrix: number[];
  /** Whether the two conventions differ in handedness. */
  mirrors: boolean;
  /** Whether their front faces differ. */
  reversesWinding: boolean;
  /** Text such as `(x, y, z) -> (-x, y, z)`, or with a scale `(x, y, z) -> 0.01 * (-x, y, z)`. */
  mapping: string;
  /** Given `origin`, `rotation` or `up`: the origin, in the input's axes and units. */
  origin?: number[];
  /** Given any of them: the rotation, as a unit xyzw quaternion in the output's axes. */
  rotation?: number[];
  /** Given any of them: the column-major 4×4 that places data which was converted without them. */
  placement?: number[];
}

/** The order of three rotations: `'YXZ'` is Ry·Rx·Rz. */
export type EulerSequence = 'XYZ' | 'XZY' | 'YXZ' | 'YZX' | 'ZXY' | 'ZYX';

/**
 * Says what a conversion does, without converting anything.
 *
 * @example
 * describeConversion({ from: 'gltf', to: 'unity' }).mapping; // '(x, y, z) -> (-x, y, z)'
 */
export function describeConversion(options: ConvertOptions = {}): ConversionDescription {
  const conversion = readAnyOptions(options);
  const { sources, signs } = conversion.world;
  return {
    matrix: [0, 1, 2].flatMap((column) => sources.map((source, row) => (source === column ? signs[row] : 0))),
    mirrors: conversion.determinant < 0,
    reversesWinding: conversion.frontFacesDiffer,
    mapping: mappingText(conversion),
    ...(placingKeyOf(options) && describePlacement(conversion)),
  };
}

function describePlacement(conversion: Conversion): Partial<ConversionDescription> {
  const {
    origin = NO_ORIGIN,
    rotation = NO_ROTATION,
    matrix = rotationMatrix(NO_ROTATION),
  } = conversion.placement ?? {};
  const axes = [0, 1, 2].flatMap((column) => [...matrix.map((row) => row[column]), 0]);
  const translation = applied(quantities.position.rule(conversion), [0, 0, 0]);
  return { origin: [...origin], rotation: [...rotation], placement: [...axes, ...translation, 1] };
}

/**
 * The sequence in which Euler angles apply once `convertAxialVectors` has converted them.
 * The letters keep their case, which tells intrinsic from extrinsic in some libraries.
 *
 * @example
 * convertEulerSequence('YXZ', { from: 'y-up', to: 'z-up' }); // 'ZXY'
 */
export function convertEulerSequence(
  sequence: EulerSequence,
  options?: WithoutPlacing<ConvertOptions>,
): EulerSequence;
export function convertEulerSequence(
  sequence: Lowercase<EulerSequence>,
  options?: WithoutPlacing<ConvertOptions>,
): Lowercase<EulerSequence>;
export function convertEulerSequence(sequence: string, options: ConvertOptions = {}): string {
  if (typeof sequence !== 'string' || [...sequence.toUpperCase()].sort().join('') !== 'XYZ') {
    throw wrongString('sequence', sequence, "use X, Y and Z once each, such as 'YXZ'");
  }
  const { sources } = readAnyOptions(options).world;
  refusePlacing(options, 'Euler angles, which are local', USE_A_PARENT);
  return sequence.replace(/./g, (letter) => {
    const letters = 'XYZ'.includes(letter) ? 'XYZ' : 'xyz';
    return letters[sources.indexOf(letters.indexOf(letter))];
  });
}

/** The options of the other functions, beside those that they all let pass. */
const OTHER_KEYS = `offset stride count into byteStride attributes system animations format strict partial
  keepCompression draco signal overwrite dryRun all exclude root onProgress`;

/**
 * Takes the options of any function. A program's own keys pass too, but a number only beside `scale`, and any other
 * value only beside `from` or `mapping`. Otherwise the key might be a wrong name for that option.
 */
function readAnyOptions(options: ConvertOptions): Conversion {
  checkObject('options', options, '{ from, to }');
  const hasAxes = (options.from ?? options.mapping) !== undefined;
  const ownKeys = Object.entries(options)
    .filter(([, value]) => (typeof value === 'number' ? options.scale !== undefined : hasAxes))
    .map(([key]) => key);
  checkKeys('options', options, [...CONVERSION_KEYS, ...OTHER_KEYS.split(/\s+/), ...ownKeys]);
  return readConversion(options);
}
