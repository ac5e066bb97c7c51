// The passes that move and negate the fields in one or two 16-byte windows of each block.
// A batch is short and never empty, so the loops test at their ends, which saves a jump in each round.
import { Pass, table } from './pass';

/** One window. Its tables: a swizzle, the bits to flip, and all ones in each integer to negate. */
export function rearrange(pass: usize, data: usize, count: u32, blockBytes: u32, gap: usize): void {
  const order = table(pass, 0);
  const flips = table(pass, 1);
  const integers = table(pass, 2);
  const integerBytes = changetype<Pass>(pass).numberBytes;
  const window = data + changetype<Pass>(pass).first;
  if (integerBytes === 0) rearrangeAll<f32>(window, count, blockBytes, gap, order, flips, integers);
  else if (integerBytes === 1) rearrangeAll<i8>(window, count, blockBytes, gap, order, flips, integers);
  else if (integerBytes === 2) rearrangeAll<i16>(window, count, blockBytes, gap, order, flips, integers);
  else rearrangeAll<i32>(window, count, blockBytes, gap, order, flips, integers);
}

function rearrangeAll<Lane>(
  window: usize,
  count: u32,
  blockBytes: u32,
  gap: usize,
  order: v128,
  flips: v128,
  integers: v128,
): void {
  do {
    inline.always(rearrangeAt<Lane>(window, order, flips, integers));
    if (gap) {
      inline.always(rearrangeAt<Lane>(window + gap, order, flips, integers));
      inline.always(rearrangeAt<Lane>(window + 2 * gap, order, flips, integers));
      inline.always(rearrangeAt<Lane>(window + 3 * gap, order, flips, integers));
    }
    window += blockBytes;
  } while (--count);
}

function rearrangeAt<Lane>(window: usize, order: v128, flips: v128, integers: v128): void {
  const flipped = v128.xor(v128.swizzle(v128.load(window), order), flips);
  v128.store(window, inline.always(addOne<Lane>(flipped, integers)));
}

/** −n is ~n + 1. Stopping at the maximum makes the most negative integer the most positive. */
function addOne<Lane>(values: v128, lanes: v128): v128 {
  if (isFloat<Lane>()) return values;
  if (sizeof<Lane>() === 1) return i8x16.sub_sat_s(values, lanes);
  if (sizeof<Lane>() === 2) return i16x8.sub_sat_s(values, lanes);
  return i32x4.max_s(values, i32x4.sub(values, lanes));
}

/** Two windows. The tables: each one's swizzle of the first and of the second, then each one's bits to flip. */
export function exchange(pass: usize, data: usize, count: u32, blockBytes: u32, gap: usize): void {
  const firstFromFirst = table(pass, 0);
  const firstFromSecond = table(pass, 1);
  const secondFromFirst = table(pass, 2);
  const secondFromSecond = table(pass, 3);
  const firstFlips = table(pass, 4);
  const secondFlips = table(pass, 5);
  const distance = changetype<Pass>(pass).second - changetype<Pass>(pass).first;
  let start = data + changetype<Pass>(pass).first;
  do {
    // With no gap, one stream ends the loop.
    const end = start + 4 * gap;
    let first = start;
    do {
      const a = v128.load(first);
      const b = v128.load(first + distance);
      const newFirst = v128.or(v128.swizzle(a, firstFromFirst), v128.swizzle(b, firstFromSecond));
      const newSecond = v128.or(v128.swizzle(a, secondFromFirst), v128.swizzle(b, secondFromSecond));
      v128.store(first, v128.xor(newFirst, firstFlips));
      v128.store(first + distance, v128.xor(newSecond, secondFlips));
      first += gap;
    } while (first !== end);
    start += blockBytes;
  } while (--count);
}
