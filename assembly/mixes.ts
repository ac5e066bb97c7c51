// The affine step: some numbers of each record become matrix·(numbers − origin). The two lanes are two records,
// so the numbers may lie anywhere. Each sum is in doubles, from zero and left to right, as in JavaScript.
//
//   record 0  x y z     lane 0  x0 - ox   y0 - oy   z0 - oz
//   record 1  x y z     lane 1  x1 - ox   y1 - oy   z1 - oz
import { mixVectors } from './mix-vectors';

/**
 * src/core/backends/wasm/mixes.ts writes a list of these, which ends with a size of zero. Each is followed by a
 * term for each number, and then by its weights: the origin, and the matrix by rows, as doubles.
 */
@unmanaged
class Mix {
  size: u32;
  byteLength: u32;
  numberBytes: u32;
  /** Whether it is of three numbers that follow one another. */
  isVector: u32;
}

const MIX_BYTES: usize = 16;
/** A term is the number's offset in a record, and room for `mixMany` to hold it. */
const TERM_BYTES: usize = 32;
const HELD: usize = 16;

/** The mixes share a batch while it is in the L1 cache. */
const BATCH_BYTES: u32 = 12288;

export function runMixes(mixes: usize, data: usize, records: u32, stride: u32): void {
  while (records) {
    // A last, odd record fills both lanes.
    const step = records > 1 ? stride : 0;
    const pairs = max<u32>(min(records, BATCH_BYTES / stride) >> 1, 1);
    for (let at = mixes; changetype<Mix>(at).size; at += changetype<Mix>(at).byteLength) {
      const size = changetype<Mix>(at).size;
      const isDouble = changetype<Mix>(at).numberBytes === 8;
      const terms = at + MIX_BYTES;
      const isVector = changetype<Mix>(at).isVector;
      if (isVector && isDouble) mixDoubleVectors(terms, data, pairs, step);
      else if (isVector) mixFloatVectors(terms, data, pairs, step);
      else if (size === 2) mixTwo(terms, data, pairs, step, isDouble);
      else if (size === 3) mixThree(terms, data, pairs, step, isDouble);
      else if (size === 4) mixFour(terms, data, pairs, step, isDouble);
      else mixMany(terms, data, pairs, step, isDouble, size);
    }
    records -= min(records, 2 * pairs);
    data += 2 * pairs * stride;
  }
}

// Nothing outside calls these. Exporting them prevents their inlining, so that an engine compiles only those in use.

export function mixFloatVectors(terms: usize, data: usize, pairs: u32, step: u32): void {
  inline.always(mixVectors<f32>(terms + 3 * TERM_BYTES, data + load<u32>(terms), pairs, step));
}

export function mixDoubleVectors(terms: usize, data: usize, pairs: u32, step: u32): void {
  inline.always(mixVectors<f64>(terms + 3 * TERM_BYTES, data + load<u32>(terms), pairs, step));
}

export function mixTwo(terms: usize, data: usize, pairs: u32, step: u32, isDouble: bool): void {
  inline.always(mixFew(terms, data, pairs, step, isDouble, 2));
}

export function mixThree(terms: usize, data: usize, pairs: u32, step: u32, isDouble: bool): void {
  inline.always(mixFew(terms, data, pairs, step, isDouble, 3));
}

export function mixFour(terms: usize, data: usize, pairs: u32, step: u32, isDouble: bool): void {
  inline.always(mixFew(terms, data, pairs, step, isDouble, 4));
}

export function mixMany(terms: usize, data: usize, pairs: u32, step: u32, isDouble: bool, size: u32): void {
  const weights = terms + TERM_BYTES * size;
  for (; pairs; pairs--, data += 2 * step) {
    let weight = weights;
    for (let term = terms; term !== weights; term += TERM_BYTES, weight += 8) {
      v128.store(term, inline.always(loadShifted(weight, data + load<u32>(term), step, isDouble)), HELD);
    }
    for (let row = terms; row !== weights; row += TERM_BYTES) {
      let sum = f64x2.splat(0);
      for (let term = terms; term !== weights; term += TERM_BYTES, weight += 8) {
        sum = f64x2.add(sum, f64x2.mul(v128.load64_splat(weight), v128.load(term, HELD)));
      }
      inline.always(storePair(data + load<u32>(row), step, sum, isDouble));
    }
  }
}

/** Two to four numbers stay in registers. `size` is a constant, so the tests of it are compiled away. */
function mixFew(terms: usize, data: usize, pairs: u32, step: u32, isDouble: bool, size: u32): void {
  const xAt = load<u32>(terms);
  const yAt = load<u32>(terms + TERM_BYTES);
  const zAt = size > 2 ? load<u32>(terms + 2 * TERM_BYTES) : 0;
  const wAt = size > 3 ? load<u32>(terms + 3 * TERM_BYTES) : 0;
  const origin = terms + TERM_BYTES * size;
  const matrix = origin + 8 * size;
  for (; pairs; pairs--, data += 2 * step) {
    const x = inline.always(loadShifted(origin, data + xAt, step, isDouble));
    const y = inline.always(loadShifted(origin + 8, data + yAt, step, isDouble));
    const z = size > 2 ? inline.always(loadShifted(origin + 16, data + zAt, step, isDouble)) : x;
    const w = size > 3 ? inline.always(loadShifted(origin + 24, data + wAt, step, isDouble)) : x;
    inline.always(storePair(data + xAt, step, inline.always(dot(matrix, size, x, y, z, w)), isDouble));
    inline.always(
      storePair(data + yAt, step, inline.always(dot(matrix + 8 * size, size, x, y, z, w)), isDouble),
    );
    if (size > 2)
      inline.always(
        storePair(data + zAt, step, inline.always(dot(matrix + 16 * size, size, x, y, z, w)), isDouble),
      );
    if (size > 3)
      inline.always(
        storePair(data + wAt, step, inline.always(dot(matrix + 24 * size, size, x, y, z, w)), isDouble),
      );
  }
}

function dot(row: usize, size: u32, x: v128, y: v128, z: v128, w: v128): v128 {
  let sum = f64x2.add(f64x2.splat(0), f64x2.mul(v128.load64_splat(row), x));
  sum = f64x2.add(sum, f64x2.mul(v128.load64_splat(row, 8), y));
  if (size > 2) sum = f64x2.add(sum, f64x2.mul(v128.load64_splat(row, 16), z));
  if (size > 3) sum = f64x2.add(sum, f64x2.mul(v128.load64_splat(row, 24), w));
  return sum;
}

/** One number of both records, as doubles, less its origin. */
function loadShifted(origin: usize, at: usize, step: u32, isDouble: bool): v128 {
  const pair = isDouble
    ? v128.load64_lane(at + step, v128.load64_zero(at), 1)
    : f64x2.promote_low_f32x4(v128.load32_lane(at + step, v128.load32_zero(at), 1));
  return f64x2.sub(pair, v128.load64_splat(origin));
}

function storePair(at: usize, step: u32, doubles: v128, isDouble: bool): void {
  if (isDouble) {
    v128.store64_lane(at, doubles, 0);
    v128.store64_lane(at + step, doubles, 1);
  } else {
    const floats = f32x4.demote_f64x2_zero(doubles);
    v128.store32_lane(at, floats, 0);
    v128.store32_lane(at + step, floats, 1);
  }
}
