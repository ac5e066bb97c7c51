// The JS backend's inner loops. Each makes one change to `count` records, `stride` apart, from `start`. Unless
// `gap` is zero it does so in four streams, `gap` apart, as the kernel does and for the same reason.
//
// They work on integers, as a float operation would alter a signalling NaN. Each takes one class of array, so
// that it stays monomorphic, and `| 0` spares it the overflow checks.

/** Flips the top bit of four bytes, the last three of which lie the given distances after the first. */
export function flipFourSigns(
  bytes: Uint8Array,
  start: number,
  count: number,
  stride: number,
  gap: number,
  second: number,
  third: number,
  fourth: number,
): void {
  for (let first = start | 0, left = count | 0; left > 0; left = (left - 1) | 0) {
    flipFourAt(bytes, first, second, third, fourth);
    if (gap !== 0) {
      flipFourAt(bytes, (first + gap) | 0, second, third, fourth);
      flipFourAt(bytes, (first + gap + gap) | 0, second, third, fourth);
      flipFourAt(bytes, (first + gap + gap + gap) | 0, second, third, fourth);
    }
    first = (first + stride) | 0;
  }
}

const flipFourAt = (bytes: Uint8Array, at: number, second: number, third: number, fourth: number): void => {
  bytes[at] ^= 0x80;
  bytes[(at + second) | 0] ^= 0x80;
  bytes[(at + third) | 0] ^= 0x80;
  bytes[(at + fourth) | 0] ^= 0x80;
};

/** Flips the top bit of one byte, in one stream. */
export function flipSign(bytes: Uint8Array, start: number, count: number, stride: number): void {
  for (let at = start, left = count; left > 0; left--, at += stride) bytes[at] ^= 0x80;
}

/** Swaps two words, then flips `firstBits` in the first place and `secondBits` in the second. */
export function swapWords(
  words: Int32Array,
  start: number,
  count: number,
  stride: number,
  gap: number,
  distance: number,
  firstBits: number,
  secondBits: number,
): void {
  for (
    let first = start | 0, left = count | 0;
    left > 0;
    left = (left - 1) | 0, first = (first + stride) | 0
  ) {
    swapWordsAt(words, first, distance, firstBits, secondBits);
    if (gap === 0) continue;
    swapWordsAt(words, (first + gap) | 0, distance, firstBits, secondBits);
    swapWordsAt(words, (first + gap + gap) | 0, distance, firstBits, secondBits);
    swapWordsAt(words, (first + gap + gap + gap) | 0, distance, firstBits, secondBits);
  }
}

const swapWordsAt = (
  words: Int32Array,
  at: number,
  distance: number,
  firstBits: number,
  secondBits: number,
): void => {
  const other = (at + distance) | 0;
  const held = words[at];
  words[at] = words[other] ^ firstBits;
  words[other] = held ^ secondBits;
};

/** Swaps two fields of 1, 2 or 4 bytes, at any alignment. It takes one stream. */
export function swapFields(
  data: DataView,
  start: number,
  count: number,
  stride: number,
  distance: number,
  size: number,
): void {
  for (let at = start, left = count; left > 0; left--, at += stride) {
    if (size === 4) {
      const held = data.getInt32(at, true);
      data.setInt32(at, data.getInt32(at + distance, true), true);
      data.setInt32(at + distance, held, true);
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

/** Negates an integer of 1, 2 or 4 bytes, at any alignment, in one stream. The most negative becomes the most positive. */
export function negateInteger(
  data: DataView,
  start: number,
  count: number,
  stride: number,
  size: number,
): void {
  for (let at = start, left = count; left > 0; left--, at += stride) {
    if (size === 2) data.setInt16(at, 0 - Math.max(data.getInt16(at, true), -0x7fff), true);
    else if (size === 1) data.setInt8(at, 0 - Math.max(data.getInt8(at), -0x7f));
    else data.setInt32(at, 0 - Math.max(data.getInt32(at, true), -0x7fffffff), true);
  }
}
