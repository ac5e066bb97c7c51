// For packed triples of 32-bit numbers: points, normals and triangles. A block is four of them.
//
//   a  x y z x    b  y z x y    c  z x y z
//
// Constant shuffles are faster than a swizzle, above all before an engine has optimised the code. Three numbers
// have six orders, and swapping the first two, the last two, and the first two again reaches each of them.
import { demote, promoteHigh } from './arithmetic';

// The bits of `steps`, in the order in which they are taken.
const SWAP_XY: u32 = 1;
const SWAP_YZ: u32 = 2;
const SWAP_XY_AGAIN: u32 = 4;
const MULTIPLY: u32 = 8;

/** The start of the program. Three vectors of sign bits follow. */
@unmanaged
class Triples {
  steps: u32;
  factor: f64;
}

export function convertTriples(program: usize, data: usize, blocks: u32, blockBytes: u32, gap: usize): void {
  const steps = changetype<Triples>(program).steps;
  const factor = f64x2.splat(changetype<Triples>(program).factor);
  const aSigns = v128.load(program, 16);
  const bSigns = v128.load(program, 32);
  const cSigns = v128.load(program, 48);
  const streams = gap ? 4 : 1;
  for (; blocks; blocks--, data += blockBytes) {
    for (let at = data, left = streams; left; left--, at += gap) {
      let a = v128.load(at);
      let b = v128.load(at, 16);
      let c = v128.load(at, 32);
      if (steps & SWAP_XY) {
        const oldA = a;
        a = v128.shuffle<u32>(a, b, 1, 0, 2, 4);
        b = v128.shuffle<u32>(oldA, b, 3, 5, 7, 6);
        c = v128.shuffle<u32>(c, c, 0, 2, 1, 3);
      }
      if (steps & SWAP_YZ) {
        const oldB = b;
        a = v128.shuffle<u32>(a, a, 0, 2, 1, 3);
        b = v128.shuffle<u32>(b, c, 1, 0, 2, 4);
        c = v128.shuffle<u32>(oldB, c, 3, 5, 7, 6);
      }
      if (steps & SWAP_XY_AGAIN) {
        const oldA = a;
        a = v128.shuffle<u32>(a, b, 1, 0, 2, 4);
        b = v128.shuffle<u32>(oldA, b, 3, 5, 7, 6);
        c = v128.shuffle<u32>(c, c, 0, 2, 1, 3);
      }
      if (steps & MULTIPLY) {
        a = inline.always(multiply(a, factor));
        b = inline.always(multiply(b, factor));
        c = inline.always(multiply(c, factor));
      }
      v128.store(at, v128.xor(a, aSigns));
      v128.store(at, v128.xor(b, bSigns), 16);
      v128.store(at, v128.xor(c, cSigns), 32);
    }
  }
}

/**
 * The commonest order, of Z-up to Y-up and of turning triangles over, with no factor. With no branches it is
 * faster, and sooner optimised.
 */
export function swapLastTwo(program: usize, data: usize, blocks: u32, blockBytes: u32, gap: usize): void {
  const aSigns = v128.load(program, 16);
  const bSigns = v128.load(program, 32);
  const cSigns = v128.load(program, 48);
  for (; blocks; blocks--, data += blockBytes) {
    inline.always(swapLastTwoAt(data, aSigns, bSigns, cSigns));
    if (!gap) continue;
    inline.always(swapLastTwoAt(data + gap, aSigns, bSigns, cSigns));
    inline.always(swapLastTwoAt(data + 2 * gap, aSigns, bSigns, cSigns));
    inline.always(swapLastTwoAt(data + 3 * gap, aSigns, bSigns, cSigns));
  }
}

function swapLastTwoAt(at: usize, aSigns: v128, bSigns: v128, cSigns: v128): void {
  const a = v128.load(at);
  const b = v128.load(at, 16);
  const c = v128.load(at, 32);
  v128.store(at, v128.xor(v128.shuffle<u32>(a, a, 0, 2, 1, 3), aSigns));
  v128.store(at, v128.xor(v128.shuffle<u32>(b, c, 1, 0, 2, 4), bSigns), 16);
  v128.store(at, v128.xor(v128.shuffle<u32>(b, c, 3, 5, 7, 6), cSigns), 32);
}

function multiply(floats: v128, factor: v128): v128 {
  const low = f64x2.mul(f64x2.promote_low_f32x4(floats), factor);
  const high = f64x2.mul(inline.always(promoteHigh(floats)), factor);
  return inline.always(demote(low, high));
}
