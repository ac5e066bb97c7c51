// The passes that compute. As in JavaScript, each float is widened to a double, and rounded once at the end.
//
//   window   a  b  c  d
//   widened  A B | C D        times the factors, plus the addends
//   stored   a' b' c  d'      a mask keeps the bits of whatever is not scaled
import { Pass, table } from './pass';

/** The tables: four factors, four addends, and the mask. */
export function scaleFloats(pass: usize, data: usize, count: u32, blockBytes: u32): void {
  const lowFactors = table(pass, 0);
  const highFactors = table(pass, 1);
  const lowAddends = table(pass, 2);
  const highAddends = table(pass, 3);
  const mask = table(pass, 4);
  for (let window = data + changetype<Pass>(pass).first; count; count--, window += blockBytes) {
    const old = v128.load(window);
    const low = f64x2.add(f64x2.mul(f64x2.promote_low_f32x4(old), lowFactors), lowAddends);
    const high = f64x2.add(f64x2.mul(inline.always(promoteHigh(old)), highFactors), highAddends);
    v128.store(window, v128.bitselect(inline.always(demote(low, high)), old, mask));
  }
}

/** The tables: two factors, two addends, and the mask. */
export function scaleDoubles(pass: usize, data: usize, count: u32, blockBytes: u32): void {
  const factors = table(pass, 0);
  const addends = table(pass, 1);
  const mask = table(pass, 2);
  for (let window = data + changetype<Pass>(pass).first; count; count--, window += blockBytes) {
    const old = v128.load(window);
    v128.store(window, v128.bitselect(f64x2.add(f64x2.mul(old, factors), addends), old, mask));
  }
}

/** The tables are the columns of a 2×2 matrix. */
export function mixPairs(pass: usize, data: usize, count: u32, blockBytes: u32): void {
  const header = changetype<Pass>(pass);
  const first = header.first;
  const second = header.second;
  const isDouble = header.numberBytes === 8;
  const firstColumn = table(pass, 0);
  const secondColumn = table(pass, 1);
  for (; count; count--, data += blockBytes) {
    let sums = f64x2.splat(0);
    sums = f64x2.add(sums, f64x2.mul(firstColumn, inline.always(loadTwice(data + first, isDouble))));
    sums = f64x2.add(sums, f64x2.mul(secondColumn, inline.always(loadTwice(data + second, isDouble))));
    inline.always(storeApart(data + first, data + second, sums, isDouble));
  }
}

/** The tables are the columns of a 4×4 matrix, in two halves each. */
export function mixFours(pass: usize, data: usize, count: u32, blockBytes: u32): void {
  const header = changetype<Pass>(pass);
  const first = header.first;
  const second = header.second;
  const third = header.third;
  const fourth = header.fourth;
  const isDouble = header.numberBytes === 8;
  for (; count; count--, data += blockBytes) {
    let upper = f64x2.splat(0);
    let lower = upper;
    for (let column: usize = 0; column < 4; column++) {
      const offset = load<u32>(pass + 4 * column, offsetof<Pass>('first'));
      const old = inline.always(loadTwice(data + offset, isDouble));
      upper = f64x2.add(upper, f64x2.mul(table(pass, 2 * column), old));
      lower = f64x2.add(lower, f64x2.mul(table(pass, 2 * column + 1), old));
    }
    inline.always(storeApart(data + first, data + second, upper, isDouble));
    inline.always(storeApart(data + third, data + fourth, lower, isDouble));
  }
}

/** The last two of four floats, as doubles. */
export function promoteHigh(floats: v128): v128 {
  return f64x2.promote_low_f32x4(v128.shuffle<u64>(floats, floats, 1, 1));
}

/** Four doubles, rounded to floats. */
export function demote(low: v128, high: v128): v128 {
  return v128.shuffle<u64>(f32x4.demote_f64x2_zero(low), f32x4.demote_f64x2_zero(high), 0, 2);
}

/** One number, as a double in both lanes. */
function loadTwice(at: usize, isDouble: bool): v128 {
  return isDouble ? v128.load64_splat(at) : f64x2.promote_low_f32x4(v128.load32_splat(at));
}

function storeApart(first: usize, second: usize, doubles: v128, isDouble: bool): void {
  if (isDouble) {
    v128.store64_lane(first, doubles, 0);
    v128.store64_lane(second, doubles, 1);
  } else {
    const floats = f32x4.demote_f64x2_zero(doubles);
    v128.store32_lane(first, floats, 0);
    v128.store32_lane(second, floats, 1);
  }
}
