// A position in SPZ is three 24-bit integers, and the header says how many of the bits are fractional.
import type { Conversion } from '../../core/conventions/conversion.js';
import { mixesAny, type Rule } from '../../core/quantities/rule.js';
import * as quantities from '../../core/quantities/table.js';
import { FormatError } from '../../io/format-error.js';
import type { FileTask } from '../converter.js';
import type { Bounds } from '../survey.js';
import { type AttributeConverter, type Packing, throughDoubles } from './packing.js';
import { MAX_FRACTION_BITS, type SpzHeader } from './spz-header.js';

export const POSITION_BYTES = 9;

const MAX_COORDINATE = 2 ** 23 - 1;
/** Steps that grow by more than this, against the size of the model, draw a warning. */
const MAX_COARSENING = 16;

/** `fractionBits` are those of the output. */
export function positionConverter(
  header: SpzHeader,
  fractionBits: number,
  task: FileTask,
): AttributeConverter {
  const { conversion, survey, backend } = task;
  if (survey) return (values) => addPositions(survey.bounds, values, fractionBits);
  const rule = quantities.position.rule(conversion);
  if (mixesAny(rule)) return throughDoubles(rule, positionPacking(header, fractionBits), backend);
  const scale = conversion.scale * 2 ** (fractionBits - header.fractionBits);
  return axisConverter(quantities.position.rule({ ...conversion, scale }));
}

/** Whether a coordinate may grow, so that `chooseFractionBits` has to see all the positions. */
export function mayOverflow(conversion: Conversion): boolean {
  return conversion.scale > 1 || mixesAny(quantities.position.rule(conversion));
}

/** Chooses the fixed point of the output, so that scaling down loses at most one bit and nothing overflows. */
export function chooseFractionBits(header: SpzHeader, positions: Uint8Array, task: FileTask): number {
  const { conversion } = task;
  const gained = Math.max(Math.floor(-Math.log2(conversion.scale)), 0);
  const wanted = Math.min(header.fractionBits + gained, MAX_FRACTION_BITS);
  if (!mayOverflow(conversion)) return wanted;
  const farthest = farthestCoordinate(header, positions, task);
  for (let bits = wanted; bits >= 0; bits--) {
    if (farthest * 2 ** bits > MAX_COORDINATE) continue;
    if (2 ** (header.fractionBits - bits) > MAX_COARSENING * conversion.scale && conversion.placement) {
      task.warn(
        `So far from the origin, SPZ rounds positions to steps of ${2 ** -bits}: use a nearer origin.`,
      );
    }
    return bits;
  }
  const [cause, remedy] = conversion.placement
    ? ['Placed so,', 'a nearer origin or a smaller scale']
    : ['At this scale', 'a smaller one'];
  throw new FormatError(
    'unsupported',
    `${cause} a splat would lie beyond ${MAX_COORDINATE}, the most that SPZ holds: use ${remedy}.`,
  );
}

/** The largest absolute coordinate after conversion. `positions` are only read. */
function farthestCoordinate(
  header: SpzHeader,
  positions: Uint8Array,
  { conversion, backend }: FileTask,
): number {
  const rule = quantities.position.rule(conversion);
  let largest = 0;
  if (!mixesAny(rule)) {
    for (let at = 0; at < positions.length; at += 3)
      largest = Math.max(largest, Math.abs(readInt24(positions, at)));
    return (conversion.scale * largest) / 2 ** header.fractionBits;
  }
  const measure: Packing['pack'] = (_bytes, _at, numbers, first) => {
    for (let at = first; at < first + 3; at++) largest = Math.max(largest, Math.abs(numbers[at]));
  };
  throughDoubles(rule, { ...positionPacking(header, 0), pack: measure }, backend)(positions);
  return largest;
}

function positionPacking(header: SpzHeader, newFractionBits: number): Packing {
  const [step, newSteps] = [2 ** -header.fractionBits, 2 ** newFractionBits];
  return {
    stride: POSITION_BYTES,
    unpack(bytes, at, numbers, first) {
      for (let axis = 0; axis < 3; axis++) numbers[first + axis] = step * readInt24(bytes, at + 3 * axis);
    },
    pack(bytes, at, numbers, first) {
      for (let axis = 0; axis < 3; axis++)
        writeInt24(bytes, at + 3 * axis, Math.round(newSteps * numbers[first + axis]));
    },
  };
}

/** For a rule that takes axes to axes. */
function axisConverter({ sources, signs, scalings }: Rule): AttributeConverter {
  const factor = scalings?.[0]?.factor ?? 1;
  const old = new Int32Array(3);
  return (values) => {
    for (let start = 0; start < values.length; start += POSITION_BYTES) {
      for (let axis = 0; axis < 3; axis++) old[axis] = readInt24(values, start + 3 * axis);
      for (let axis = 0, at = start; axis < 3; axis++, at += 3) {
        // The most negative coordinate has no opposite.
        writeInt24(
          values,
          at,
          Math.min(signs[axis] * Math.round(factor * old[sources[axis]]), MAX_COORDINATE),
        );
      }
    }
  };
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

function readInt24(bytes: Uint8Array, at: number): number {
  return ((bytes[at] << 8) | (bytes[at + 1] << 16) | (bytes[at + 2] << 24)) >> 8;
}

function writeInt24(bytes: Uint8Array, at: number, value: number): void {
  bytes[at] = value;
  bytes[at + 1] = value >> 8;
  bytes[at + 2] = value >> 16;
}
