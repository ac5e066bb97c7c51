import { likelyMeant, wrongString } from '../checks/messages.js';
import { checkKeys, checkObject } from '../checks/values.js';
import { readConvention } from '../conventions/convention.js';
import { CHOICE_KEYS, type Conversion, mappingText, readConversion } from '../conventions/conversion.js';
import { readMapping } from '../conventions/mapping.js';
import type { ConvertOptions } from './options.js';

export interface ConversionDescription {
  /** The change of axes, as nine column-major numbers. It does not include the scale. */
  matrix: number[];
  /** Whether the two conventions differ in handedness. */
  mirrors: boolean;
  /** Whether their front faces differ. */
  reversesWinding: boolean;
  /** Text such as `(x, y, z) -> (-x, y, z)`, or with a scale `(x, y, z) -> 0.01 * (-x, y, z)`. */
  mapping: string;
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
  };
}

/**
 * The sequence in which Euler angles apply once `convertAxialVectors` has converted them.
 * The letters keep their case, which tells intrinsic from extrinsic in some libraries.
 *
 * @example
 * convertEulerSequence('YXZ', { from: 'y-up', to: 'z-up' }); // 'ZXY'
 */
export function convertEulerSequence(sequence: EulerSequence, options?: ConvertOptions): EulerSequence;
export function convertEulerSequence(
  sequence: Lowercase<EulerSequence>,
  options?: ConvertOptions,
): Lowercase<EulerSequence>;
export function convertEulerSequence(sequence: string, options: ConvertOptions = {}): string {
  if (typeof sequence !== 'string' || [...sequence.toUpperCase()].sort().join('') !== 'XYZ') {
    throw wrongString('sequence', sequence, "use X, Y and Z once each, such as 'YXZ'");
  }
  const { sources } = readAnyOptions(options).world;
  return sequence.replace(/./g, (letter) => {
    const letters = 'XYZ'.includes(letter) ? 'XYZ' : 'xyz';
    return letters[sources.indexOf(letters.indexOf(letter))];
  });
}

/** Options of other functions whose values may read as a convention, as `format: 'gltf'` does. */
const LOOKALIKE_KEYS = ['format', 'system', 'root'];

/**
 * These functions take any other call's options, and a program's own keys too. So an unknown key is refused
 * only where it seems meant to choose the conversion.
 */
function readAnyOptions(options: ConvertOptions): Conversion {
  checkObject('options', options, '{ from, to }');
  const suspects = Object.entries(options).filter(([key, value]) => seemsToChoose(key, value, options));
  checkKeys('options', Object.fromEntries(suspects), CHOICE_KEYS);
  return readConversion(options);
}

function seemsToChoose(key: string, value: unknown, { from, to, mapping, scale }: ConvertOptions): boolean {
  const meant = likelyMeant(key, CHOICE_KEYS);
  if (meant === 'scale') return scale === undefined && typeof value === 'number';
  if (from !== undefined || to !== undefined || mapping !== undefined) return false;
  if (meant !== undefined && typeof value === 'string') return true;
  return !LOOKALIKE_KEYS.includes(key) && namesAxes(value);
}

function namesAxes(value: unknown): boolean {
  const isMapping = typeof value === 'string' && value.includes(',');
  try {
    if (isMapping) readMapping(value);
    else readConvention('value', value);
    return true;
  } catch {
    return false;
  }
}
