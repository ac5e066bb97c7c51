// The JS backend's inner loops. Each changes `count` records, `stride` bytes apart.
// They work on integers, as a float operation would alter a signalling NaN. `| 0` spares them the overflow checks.
import type { Swap } from './steps.js';

type Lanes = Int32Array | Int16Array;

/** Flips the top bit of one byte of each record. */
export function flipSign(bytes: Uint8Array, count: number, stride: number, offset: number): void {
  for (let at = offset, left = count; left > 0; left = (left - 1) | 0, at = (at + stride) | 0) {
    bytes[at] ^= 0x80;
  }
}

/** The same for six bytes. */
export function flipSixSigns(
  bytes: Uint8Array,
  count: number,
  stride: number,
  offsets: readonly number[],
): void {
  const { 0: a, 1: b, 2: c, 3: d, 4: e, 5: f } = offsets;
  for (let at = 0, left = count; left > 0; left = (left - 1) | 0, at = (at + stride) | 0) {
    bytes[(at + a) | 0] ^= 0x80;
    bytes[(at + b) | 0] ^= 0x80;
    bytes[(at + c) | 0] ^= 0x80;
    bytes[(at + d) | 0] ^= 0x80;
    bytes[(at + e) | 0] ^= 0x80;
    bytes[(at + f) | 0] ^= 0x80;
  }
}

/** Makes three swaps in each record. */
export function swapThreeLanes(lanes: Lanes, count: number, stride: number, swaps: readonly Swap[]): void {
  const shift = lanes.BYTES_PER_ELEMENT >> 1;
  const step = stride >> shift;
  // Read in the loop, these would be fetched again after every store.
  const { first: a1, second: a2, firstBits: aBits1, secondBits: aBits2 } = inLanes(swaps[0], shift);
  const { first: b1, second: b2, firstBits: bBits1, secondBits: bBits2 } = inLanes(swaps[1], shift);
  const { first: c1, second: c2, firstBits: cBits1, secondBits: cBits2 } = inLanes(swaps[2], shift);
  for (let at = 0, left = count; left > 0; left = (left - 1) | 0, at = (at + step) | 0) {
    swapAt(lanes, (at + a1) | 0, (at + a2) | 0, aBits1, aBits2);
    swapAt(lanes, (at + b1) | 0, (at + b2) | 0, bBits1, bBits2);
    swapAt(lanes, (at + c1) | 0, (at + c2) | 0, cBits1, cBits2);
  }
}

function inLanes({ first, second, firstBits, secondBits }: Swap, shift: number): Swap {
  return { first: first >> shift, second: second >> shift, size: 1, firstBits, secondBits };
}

const swapAt = (lanes: Lanes, first: number, second: number, firstBits: number, secondBits: number): void => {
  const held = lanes[first];
  lanes[first] = lanes[second] ^ firstBits;
  lanes[second] = held ^ secondBits;
};

/** For fields of 1, 2 or 4 bytes, at any alignment. */
export function swapFields(data: DataView, count: number, stride: number, swap: Swap): void {
  const { first, second, size, firstBits, secondBits } = swap;
  const distance = second - first;
  for (let at = first, left = count; left > 0; left--, at += stride) {
    if (size === 4) {
      const held = data.getInt32(at, true);
      data.setInt32(at, data.getInt32(at + distance, true) ^ firstBits, true);
      data.setInt32(at + distance, held ^ secondBits, true);
    } else if (size === 2) {
      const held = data.getInt16(at, true);
      data.setInt16(at, data.getInt16(at + distance, true), true);
      data.setInt16(at + distance, held, true);
    } else {
      const held = data.getInt8(at);
      data.setInt8(at, data.getInt8(at + distance));
      data.setInt8(at + distance, held);
    }
  }
}

/** Negates an integer of 1, 2 or 4 bytes, at any alignment. The most negative becomes the most positive. */
export function negateInteger(
  data: DataView,
  offset: number,
  count: number,
  stride: number,
  size: number,
): void {
  for (let at = offset, left = count; left > 0; left--, at += stride) {
    if (size === 2) data.setInt16(at, 0 - Math.max(data.getInt16(at, true), -0x7fff), true);
    else if (size === 1) data.setInt8(at, 0 - Math.max(data.getInt8(at), -0x7f));
    else data.setInt32(at, 0 - Math.max(data.getInt32(at, true), -0x7fffffff), true);
  }
}
