// SPZ stores each attribute for all splats before the next, as small integers. Those that only move stay integers.
import { identity } from '../../core/conventions/signed-permutation.js';
import { concatenated, NO_ADDEND, type Rule, reordered } from '../../core/quantities/rule.js';
import * as quantities from '../../core/quantities/table.js';
import type { FileTask } from '../converter.js';
import {
  type AttributeConverter,
  clampToByte,
  moveBytes,
  negateBytes,
  type Packing,
  throughDoubles,
} from './packing.js';
import type { SpzHeader } from './spz-header.js';
import { POSITION_BYTES, positionConverter } from './spz-positions.js';
import { rotationConverter } from './spz-rotations.js';

export interface Attribute {
  readonly name: string;
  /** Its size for one splat. */
  readonly bytes: number;
  /** Absent for what is not spatial. */
  readonly convert?: AttributeConverter;
}

/** A size's byte counts sixteenths of its logarithm. */
const STEPS_PER_LOG = 16;
/** The share of splats that may lose their size to clipping. Any capture has some specks. */
const MAX_RESIZED_SHARE = 0.1;
const BANDS = [quantities.harmonics1, quantities.harmonics2, quantities.harmonics3, quantities.harmonics4];
const CHANNELS = 3;
const HARMONIC_ZERO = 128;

/** In the file's order. `fractionBits` are those of the output. */
export function attributesOf(header: SpzHeader, fractionBits: number, task: FileTask): Attribute[] {
  const harmonics = harmonicsRule(header.degree, task);
  return [
    { name: 'positions', bytes: POSITION_BYTES, convert: positionConverter(header, fractionBits, task) },
    { name: 'opacities', bytes: 1 },
    { name: 'colours', bytes: CHANNELS },
    {
      name: 'sizes',
      bytes: 3,
      convert: sizeConverter(quantities.splatLogSize.rule(task.conversion), header, task),
    },
    {
      name: 'rotations',
      bytes: header.version === 2 ? 3 : 4,
      convert: rotationConverter(header.version, task),
    },
    { name: 'harmonics', bytes: harmonics.sources.length, convert: harmonicsConverter(harmonics, task) },
    // Spark's tree: how many children each splat has, and which is the first.
    { name: 'levels of detail', bytes: header.hasDetailLevels ? 2 + 4 : 0 },
  ].filter(({ bytes }) => bytes > 0);
}

/** A flat splat looks the same with its thinnest side clipped. One whose longest side is clipped has another size. */
function sizeConverter(
  { sources, scalings }: Rule,
  { count }: SpzHeader,
  task: FileTask,
): AttributeConverter {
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
      for (let at = start; at < start + 3; at++) values[at] = clampToByte(values[at] + steps);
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

/** Each coefficient has its red, green and blue side by side. */
function harmonicsRule(degree: number, { conversion }: FileTask): Rule {
  const channel = concatenated(...BANDS.slice(0, degree).map((band) => band.rule(conversion)));
  const { length } = channel.sources;
  const order = channel.sources.flatMap((_, index) => [index, length + index, 2 * length + index]);
  return reordered(concatenated(channel, channel, channel), order);
}

function harmonicsConverter({ sources, signs, mixes = [] }: Rule, task: FileTask): AttributeConverter {
  const mixed = mixes.flatMap(({ indices }) => indices);
  let isClipped = false;
  const packing: Packing = {
    stride: sources.length,
    unpack(bytes, at, numbers, first) {
      for (let index = 0; index < mixed.length; index++)
        numbers[first + index] = bytes[at + mixed[index]] - HARMONIC_ZERO;
    },
    pack(bytes, at, numbers, first) {
      for (let index = 0; index < mixed.length; index++) {
        const value = HARMONIC_ZERO + numbers[first + index];
        // Unlike Math.round, this has no branch to mispredict.
        bytes[at + mixed[index]] = clampToByte(Math.floor(value + 0.5));
        if (value < -1 || value > 256) isClipped = true;
      }
    },
  };
  const mixing = reordered({ ...identity(sources.length), mixes }, mixed);
  const mix = mixed.length > 0 ? throughDoubles(mixing, packing, task.backend) : undefined;
  return (values) => {
    moveBytes(values, sources);
    // Writers store −1 as 0, and clamp +1 from 256 to 255. So 0 and 255 are opposites.
    negateBytes(values, signs, (byte) => (byte === 255 ? 0 : clampToByte(2 * HARMONIC_ZERO - byte)));
    mix?.(values);
    if (!isClipped) return;
    task.warn(
      'Turned, some colour coefficients lie outside the range of SPZ, −1 to 1, and were clipped. ' +
        'A PLY has no such limit.',
    );
  };
}
