// SPZ stores each attribute for all splats before the next, as small integers. These convert as integers.
import { concatenated, NO_ADDEND, type Rule, reordered } from '../../core/quantities/rule.js';
import * as quantities from '../../core/quantities/table.js';
import { FormatError } from '../../io/format-error.js';
import { viewOf } from '../../io/streams.js';
import type { FileTask } from '../converter.js';
import type { Bounds } from '../survey.js';
import { MAX_FRACTION_BITS, type SpzHeader } from './spz-header.js';

export interface Attribute {
  readonly name: string;
  /** For each splat. */
  readonly bytes: number;
  /** Changes the values of some splats in place. Absent for what is not spatial. */
  readonly convert?: Change;
}

type Change = (values: Uint8Array) => void;

export const POSITION_BYTES = 9;

const MAX_COORDINATE = 2 ** 23 - 1;
/** A size's byte counts sixteenths of its logarithm. */
const STEPS_PER_LOG = 16;
/** The share of splats that may lose their size to clipping. Any capture has some specks. */
const MAX_RESIZED_SHARE = 0.1;
const BANDS = [quantities.harmonics1, quantities.harmonics2, quantities.harmonics3, quantities.harmonics4];
const CHANNELS = 3;
const HARMONIC_ZERO = 128;

/** In the file's order. `fractionBits` are those of the output. */
export function attributesOf(header: SpzHeader, fractionBits: number, task: FileTask): Attribute[] {
  const { conversion, survey } = task;
  const scale = conversion.scale * 2 ** (fractionBits - header.fractionBits);
  const rotation = quantities.rotation.rule(conversion);
  const harmonics = harmonicsRule(header.degree, task);
  return [
    {
      name: 'positions',
      bytes: POSITION_BYTES,
      convert: survey
        ? (values: Uint8Array) => addPositions(survey.bounds, values, fractionBits)
        : positionChange(quantities.position.rule({ ...conversion, scale })),
    },
    { name: 'opacities', bytes: 1 },
    { name: 'colours', bytes: CHANNELS },
    { name: 'sizes', bytes: 3, convert: sizeChange(quantities.logSize.rule(conversion), header, task) },
    header.version === 2
      ? { name: 'rotations', bytes: 3, convert: firstThreeChange(rotation) }
      : { name: 'rotations', bytes: 4, convert: smallestThreeChange(rotation) },
    { name: 'harmonics', bytes: harmonics.sources.length, convert: harmonicsChange(harmonics, task) },
    // Spark's tree: how many children each splat has, and which is the first.
    { name: 'levels of detail', bytes: header.hasDetailLevels ? 2 + 4 : 0 },
  ].filter(({ bytes }) => bytes > 0);
}

/**
 * Moves the point of the 24-bit coordinates, so that scaling down loses at most one bit and scaling up does not
 * overflow. Only for scaling up does it need the `positions`.
 */
export function chooseFractionBits(
  { fractionBits }: SpzHeader,
  scale: number,
  positions: Uint8Array,
): number {
  if (scale <= 1) return Math.min(fractionBits + Math.floor(-Math.log2(scale)), MAX_FRACTION_BITS);
  let largest = 0;
  for (let at = 0; at < positions.length; at += 3)
    largest = Math.max(largest, Math.abs(readInt24(positions, at)));
  const farthest = (scale * largest) / 2 ** fractionBits;
  for (let bits = fractionBits; bits >= 0; bits--) if (farthest * 2 ** bits <= MAX_COORDINATE) return bits;
  throw new FormatError(
    'unsupported',
    `At this scale a splat would lie beyond ${MAX_COORDINATE}, the most that SPZ holds: use a smaller one.`,
  );
}

function addPositions(bounds: Bounds, values: Uint8Array, fractionBits: number): void {
  const step = 2 ** -fractionBits;
  for (let at = 0; at < values.length; at += POSITION_BYTES) {
    bounds.add(
      step * readInt24(values, at),
      step * readInt24(values, at + 3),
      step * readInt24(values, at + 6),
    );
  }
}

function positionChange({ sources, signs, scalings }: Rule): Change {
  const factor = scalings?.[0].factor ?? 1;
  const old = new Int32Array(3);
  return (values) => {
    for (let start = 0; start < values.length; start += POSITION_BYTES) {
      for (let axis = 0; axis < 3; axis++) old[axis] = readInt24(values, start + 3 * axis);
      for (let axis = 0, at = start; axis < 3; axis++, at += 3) {
        // The most negative coordinate has no opposite.
        const value = Math.min(signs[axis] * Math.round(factor * old[sources[axis]]), MAX_COORDINATE);
        values[at] = value;
        values[at + 1] = value >> 8;
        values[at + 2] = value >> 16;
      }
    }
  };
}

/** A flat splat looks the same with its thinnest side clipped. One whose longest side is clipped has another size. */
function sizeChange({ sources, scalings }: Rule, { count }: SpzHeader, task: FileTask): Change {
  const steps = Math.round(STEPS_PER_LOG * (scalings?.[0].addend ?? NO_ADDEND));
  const splats = { done: 0, clipped: 0, resized: 0 };
  return (values) => {
    moveBytes(values, sources);
    if (steps === 0) return;
    for (let start = 0; start < values.length; start += 3) {
      const least = Math.min(values[start], values[start + 1], values[start + 2]) + steps;
      const greatest = Math.max(values[start], values[start + 1], values[start + 2]) + steps;
      if (least < 0 || greatest > 255) splats.clipped++;
      if (greatest < 0 || greatest > 255) splats.resized++;
      for (let at = start; at < start + 3; at++) values[at] = clipped(values[at] + steps);
    }
    splats.done += values.length / 3;
    if (splats.done < count || splats.clipped === 0) return;
    const limit = steps < 0 ? 'below its least size, 0.000045' : 'above its greatest size, 379';
    const problem = (clippedCount: number): string =>
      `At this scale SPZ clips ${clippedCount} of ${count} splats, which go ${limit}. A PLY has no such limit.`;
    if (splats.resized > MAX_RESIZED_SHARE * count) task.refuseUnlessPartial(problem(splats.resized));
    else task.warnIncomplete(problem(splats.clipped));
  };
}

/** Version 2 has x, y and z around a zero of 127.5, and leaves out w, which is positive and does not change. */
function firstThreeChange(rotation: Rule): Change {
  const { sources, signs } = reordered(rotation, [0, 1, 2]);
  return (values) => {
    moveBytes(values, sources);
    negateBytes(values, signs, (byte) => 255 - byte);
  };
}

/**
 * Later versions have a 32-bit word. Its top two bits say which component is the largest, which is positive and
 * left out. The other three follow in order, each as a sign bit and nine bits of size.
 */
function smallestThreeChange({ sources, signs }: Rule): Change {
  const components = [0, 1, 2, 3];
  const byLargest = components.map((largest) => {
    const newLargest = sources.indexOf(largest);
    const stored = components.filter((component) => component !== largest);
    const newStored = components.filter((component) => component !== newLargest);
    // Where the largest is negated, the whole quaternion is too, which is the same rotation.
    const signBits = newStored.map((component) => (signs[component] === signs[newLargest] ? 0 : 0x200));
    return {
      shifts: newStored.map((component) => 20 - 10 * stored.indexOf(sources[component])),
      mask: (newLargest << 30) | (signBits[0] << 20) | (signBits[1] << 10) | signBits[2],
    };
  });
  return (values) => {
    const view = viewOf(values);
    for (let at = 0; at < values.length; at += 4) {
      const word = view.getInt32(at, true);
      const { shifts, mask } = byLargest[word >>> 30];
      let moved = 0;
      for (let field = 0; field < 3; field++) moved = (moved << 10) | ((word >> shifts[field]) & 0x3ff);
      view.setInt32(at, moved ^ mask, true);
    }
  };
}

/** Each coefficient has its red, green and blue side by side. */
function harmonicsRule(degree: number, { conversion }: FileTask): Rule {
  const channel = concatenated(...BANDS.slice(0, degree).map((band) => band.rule(conversion)));
  const { length } = channel.sources;
  const order = channel.sources.flatMap((_, index) => [index, length + index, 2 * length + index]);
  return reordered(concatenated(channel, channel, channel), order);
}

function harmonicsChange({ sources, signs, mixes = [] }: Rule, task: FileTask): Change {
  const column = new Float64Array(sources.length);
  return (values) => {
    moveBytes(values, sources);
    // Writers give −1 the byte 0, and +1 the byte 255 for want of 256. So those two are opposites.
    negateBytes(values, signs, (byte) => (byte === 255 ? 0 : clipped(2 * HARMONIC_ZERO - byte)));
    let isClipped = false;
    for (const { indices, matrix } of mixes) {
      for (let start = 0; start < values.length; start += sources.length) {
        for (let term = 0; term < indices.length; term++)
          column[term] = values[start + indices[term]] - HARMONIC_ZERO;
        for (let row = 0; row < indices.length; row++) {
          let sum = HARMONIC_ZERO;
          for (let term = 0; term < indices.length; term++) sum += matrix[row][term] * column[term];
          values[start + indices[row]] = clipped(Math.round(sum));
          isClipped ||= sum < -1 || sum > 256;
        }
      }
    }
    if (!isClipped) return;
    task.warn(
      'Turned, some colour coefficients lie outside the range of SPZ, −1 to 1, and were clipped. ' +
        'A PLY has no such limit.',
    );
  };
}

/** `values` are records of one byte for each of `sources`. */
function moveBytes(values: Uint8Array, sources: readonly number[]): void {
  const moved = [...sources.keys()].filter((index) => sources[index] !== index);
  if (moved.length === 0) return;
  const old = values.slice();
  for (const index of moved) {
    const shift = sources[index] - index;
    for (let at = index; at < values.length; at += sources.length) values[at] = old[at + shift];
  }
}

function negateBytes(values: Uint8Array, signs: readonly number[], opposite: (byte: number) => number): void {
  const opposites = new Uint8Array(256).map((_, byte) => opposite(byte));
  for (const [index, sign] of signs.entries()) {
    if (sign > 0) continue;
    for (let at = index; at < values.length; at += signs.length) values[at] = opposites[values[at]];
  }
}

function readInt24(bytes: Uint8Array, at: number): number {
  return ((bytes[at] << 8) | (bytes[at + 1] << 16) | (bytes[at + 2] << 24)) >> 8;
}

function clipped(byte: number): number {
  return Math.max(0, Math.min(byte, 255));
}
