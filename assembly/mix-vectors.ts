// Mixes of three numbers that follow one another: points and normals. With constant offsets, and weights that are
// loaded once, they run twice as fast as in `mixThree`.

/** `weights` is twelve doubles: the origin, and the matrix by rows. There is at least one pair. */
export function mixVectors<Float>(weights: usize, first: usize, pairs: u32, step: u32): void {
  const xOrigin = v128.load64_splat(weights);
  const yOrigin = v128.load64_splat(weights, 8);
  const zOrigin = v128.load64_splat(weights, 16);
  const xx = v128.load64_splat(weights, 24);
  const xy = v128.load64_splat(weights, 32);
  const xz = v128.load64_splat(weights, 40);
  const yx = v128.load64_splat(weights, 48);
  const yy = v128.load64_splat(weights, 56);
  const yz = v128.load64_splat(weights, 64);
  const zx = v128.load64_splat(weights, 72);
  const zy = v128.load64_splat(weights, 80);
  const zz = v128.load64_splat(weights, 88);
  do {
    const second = first + step;
    let x: v128;
    let y: v128;
    let z: v128;
    if (sizeof<Float>() === 8) {
      x = f64x2.sub(v128.load64_lane(second, v128.load64_zero(first), 1), xOrigin);
      y = f64x2.sub(v128.load64_lane(second, v128.load64_zero(first, 8), 1, 8), yOrigin);
      z = f64x2.sub(v128.load64_lane(second, v128.load64_zero(first, 16), 1, 16), zOrigin);
    } else {
      x = f64x2.sub(f64x2.promote_low_f32x4(v128.load32_lane(second, v128.load32_zero(first), 1)), xOrigin);
      y = f64x2.sub(
        f64x2.promote_low_f32x4(v128.load32_lane(second, v128.load32_zero(first, 4), 1, 4)),
        yOrigin,
      );
      z = f64x2.sub(
        f64x2.promote_low_f32x4(v128.load32_lane(second, v128.load32_zero(first, 8), 1, 8)),
        zOrigin,
      );
    }
    const newX = inline.always(dot(xx, xy, xz, x, y, z));
    const newY = inline.always(dot(yx, yy, yz, x, y, z));
    const newZ = inline.always(dot(zx, zy, zz, x, y, z));
    if (sizeof<Float>() === 8) inline.always(storeDoubles(first, second, newX, newY, newZ));
    else
      inline.always(
        storeFloats(
          first,
          second,
          f32x4.demote_f64x2_zero(newX),
          f32x4.demote_f64x2_zero(newY),
          f32x4.demote_f64x2_zero(newZ),
        ),
      );
    first = second + step;
  } while (--pairs);
}

function dot(a: v128, b: v128, c: v128, x: v128, y: v128, z: v128): v128 {
  return f64x2.add(f64x2.add(f64x2.add(f64x2.splat(0), f64x2.mul(a, x)), f64x2.mul(b, y)), f64x2.mul(c, z));
}

function storeDoubles(first: usize, second: usize, x: v128, y: v128, z: v128): void {
  v128.store64_lane(first, x, 0);
  v128.store64_lane(first, y, 0, 8);
  v128.store64_lane(first, z, 0, 16);
  v128.store64_lane(second, x, 1);
  v128.store64_lane(second, y, 1, 8);
  v128.store64_lane(second, z, 1, 16);
}

function storeFloats(first: usize, second: usize, x: v128, y: v128, z: v128): void {
  v128.store32_lane(first, x, 0);
  v128.store32_lane(first, y, 0, 4);
  v128.store32_lane(first, z, 0, 8);
  v128.store32_lane(second, x, 1);
  v128.store32_lane(second, y, 1, 4);
  v128.store32_lane(second, z, 1, 8);
}
