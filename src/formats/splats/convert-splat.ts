// A .splat file is nothing but 32-byte records: a position and three sizes in float32, a colour in four bytes,
// and a wxyz quaternion in four more.
import { runJob } from '../../core/backends/run.js';
import { identity, reordering } from '../../core/conventions/signed-permutation.js';
import { makePlan } from '../../core/plans/plan.js';
import { QUATERNION_ORDERS } from '../../core/quantities/orders.js';
import { mixesAny, reordered } from '../../core/quantities/rule.js';
import * as quantities from '../../core/quantities/table.js';
import { FormatError } from '../../io/format-error.js';
import { viewOf } from '../../io/streams.js';
import type { FormatConverter } from '../converter.js';
import { clampToByte, type Packing, quaternionLength, throughDoubles } from './packing.js';

const RECORD_BYTES = 32;
const SIZE_AT = 12;
const ROTATION_AT = 28;
/** Some writers put zero at 128, but they round down, so their bytes are centred on 127.5 too. */
const ROTATION_ZERO = 127.5;

const ROTATION_PACKING: Packing = {
  stride: RECORD_BYTES,
  unpack(bytes, at, numbers, first) {
    for (let index = 0; index < 4; index++)
      numbers[first + index] = bytes[at + ROTATION_AT + index] - ROTATION_ZERO;
  },
  pack(bytes, at, numbers, first) {
    const factor = ROTATION_ZERO / quaternionLength(numbers, first);
    for (let index = 0; index < 4; index++) {
      bytes[at + ROTATION_AT + index] = clampToByte(
        Math.floor(factor * numbers[first + index] + ROTATION_ZERO + 0.5),
      );
    }
  },
};

export const convertSplat: FormatConverter = async (
  input,
  output,
  { conversion, backend, counts, survey },
) => {
  if (input.size !== undefined && input.size % RECORD_BYTES !== 0) throw cutShort(input.size);
  const rotation = reordered(quantities.splatRotation.rule(conversion), QUATERNION_ORDERS.wxyz);
  const turn = mixesAny(rotation) ? throughDoubles(rotation, ROTATION_PACKING, backend) : undefined;
  const plan = makePlan(RECORD_BYTES, [
    { rule: quantities.position.rule(conversion), type: 'float32', at: 0 },
    { rule: quantities.splatSize.rule(conversion), type: 'float32', at: SIZE_AT },
    { rule: turn ? identity(4) : reordering(rotation.sources), type: 'uint8', at: ROTATION_AT },
  ]);
  while (await input.fill(RECORD_BYTES)) {
    const count = Math.floor(input.bytes.length / RECORD_BYTES);
    const records = input.bytes.subarray(0, count * RECORD_BYTES);
    survey?.bounds.addFloats(records, 0, count, RECORD_BYTES);
    runJob({ plan, view: records, byteOffset: 0, count }, backend);
    if (turn) turn(records);
    else negateRotations(records, rotation.signs);
    await output.write(records);
    input.consume(records.length);
    counts.vertices += count;
  }
  if (input.bytes.length > 0) throw cutShort(input.position + input.bytes.length);
};

/**
 * Writers put zero at 127.5 or at 128. A negated byte b becomes 255 − b, which is within a step for both.
 * Unlike 256 − b, it has an answer for 0, and so it converts back exactly.
 */
function negateRotations(records: Uint8Array, signs: readonly number[]): void {
  const mask = signs.reduce((bits, sign, byte) => (sign < 0 ? bits | (0xff << (8 * byte)) : bits), 0);
  if (mask === 0) return;
  const view = viewOf(records);
  for (let at = ROTATION_AT; at < records.length; at += RECORD_BYTES) {
    view.setInt32(at, view.getInt32(at, true) ^ mask, true);
  }
}

function cutShort(size: number): FormatError {
  return new FormatError(
    'malformed',
    `The file has ${size} bytes, which is no whole number of ${RECORD_BYTES}-byte splats: ` +
      'it is cut short, or is not a .splat file.',
  );
}
