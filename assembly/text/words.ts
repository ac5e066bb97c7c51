// Finds and copies words, 16 or 32 bytes at a time. Loads and stores run past a word's end, so both
// buffers have slack. A comparison's `bitmask` has a bit for each byte, and `ctz` finds the first:
//
//   text        1 2 . 5 0 _ 7 . 1
//   not digit   0 0 1 0 0 1 0 1 0     the first is the point, the next is the end
//
// A word is cut off at 32 bytes. The rest of a longer one fails to match the pattern, so the general path takes it.

/** Copies any number of bytes, and returns where they end in the target. */
export function copy(target: usize, start: usize, end: usize): usize {
  inline.always(copyWord(target, start));
  for (let done: usize = 32; start + done < end; done += 32)
    inline.always(copyWord(target + done, start + done));
  return target + end - start;
}

export function copyWord(target: usize, start: usize): void {
  v128.store(target, v128.load(start));
  v128.store(target, v128.load(start, 16), 16);
}

/** The end of a run of visible ASCII. */
export function wordEnd(start: usize): usize {
  const length = ctz(~inline.always(visible(start)));
  if (length < 16) return start + length;
  return start + 16 + ctz(~inline.always(visible(start + 16)));
}

/** Whether the word is a number such as -12.5e-3. */
export function isNumber(start: usize, end: usize): bool {
  const length = u32(end - start);
  const front = v128.load(start);
  let digits = inline.always(within(front, 0x30, 0x39));
  if (ctz(~digits) === length) return true;
  let points = i8x16.bitmask(i8x16.eq(front, i8x16.splat(0x2e)));
  if (length > 16) {
    const back = v128.load(start, 16);
    digits |= inline.always(within(back, 0x30, 0x39)) << 16;
    points |= i8x16.bitmask(i8x16.eq(back, i8x16.splat(0x2e))) << 16;
  }
  // Adding 1 carries up to the first bit that is clear, which may be that of the point.
  const signed = digits | u32(inline.always(signLength(start)));
  const significand = ctz(~(signed | ((signed + 1) & points)));
  if (ctz(digits) >= significand) return false;
  if (significand === length) return true;
  const letter = start + significand;
  if ((load<u8>(letter) | 0x20) !== 0x65) return false;
  const exponent = letter + 1 + inline.always(signLength(letter + 1));
  return exponent < end && inline.always(digitsEnd(exponent)) === end;
}

/** The end of a run of at most 16 digits. */
export function digitsEnd(start: usize): usize {
  return start + ctz(~inline.always(within(v128.load(start), 0x30, 0x39)));
}

/** The end of a run of bytes from `low` to `high`. */
export function runEnd(start: usize, low: i32, high: i32): usize {
  const front = inline.always(within(v128.load(start), low, high));
  const back = inline.always(within(v128.load(start, 16), low, high));
  return start + ctz(~(front | (back << 16)));
}

/** The first line end, or other control character but tab. */
export function textEnd(start: usize): usize {
  let at = start;
  let controls = 0;
  do {
    const bytes = v128.load(at);
    controls = i8x16.bitmask(
      v128.andnot(i8x16.lt_u(bytes, i8x16.splat(0x20)), i8x16.eq(bytes, i8x16.splat(0x09))),
    );
    at += 16;
  } while (!controls);
  return at - 16 + ctz(controls);
}

/** Whether what follows a number's sign, point and leading zeros is another digit. */
export function isNonZero(start: usize): bool {
  return u32(load<u8>(inline.always(runEnd(start, 0x2b, 0x30)))) - 0x31 < 9;
}

export function isBlank(at: usize): bool {
  const byte = load<u8>(at);
  return byte === 0x20 || byte === 0x09;
}

/** 1 for a plus or a minus sign, which are two apart in ASCII. */
export function signLength(at: usize): usize {
  return usize(((u32(load<u8>(at)) - 0x2b) & ~2) === 0);
}

/** Bytes are signed here, which puts all that is not ASCII below the space. */
function visible(start: usize): u32 {
  return i8x16.bitmask(i8x16.gt_s(v128.load(start), i8x16.splat(0x20)));
}

/** A bit for each byte that lies from `low` to `high`. */
function within(bytes: v128, low: i32, high: i32): u32 {
  // Shifting `low` to -128 leaves one signed comparison to do.
  const shifted = i8x16.add(bytes, i8x16.splat(i8(128 - low)));
  return i8x16.bitmask(i8x16.lt_s(shifted, i8x16.splat(i8(high - low - 127))));
}
