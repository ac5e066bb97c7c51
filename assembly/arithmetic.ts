// The passes that scale. As in JavaScript, each float is widened to a double, and rounded once at the end.
//
//   window   a  b  c  d
//   widened  A B | C D        plus the addends, times the factors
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
    const low = f64x2.mul(f64x2.add(f64x2.promote_low_f32x4(old), lowAddends), lowFactors);
    const high = f64x2.mul(f64x2.add(inline.always(promoteHigh(old)), highAddends), highFactors);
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
    v128.store(window, v128.bitselect(f64x2.mul(f64x2.add(old, addends), factors), old, mask));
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
