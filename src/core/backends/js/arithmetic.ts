// The JS backend's loops that compute. Each number is widened to a double, and rounded once when it is stored.
import type { FieldMix, FieldScaling } from '../../plans/plan.js';

/** For little-endian floats, by far the commonest. */
export function scaleFloats(
  data: DataView,
  count: number,
  stride: number,
  { offset, factor, addend }: FieldScaling,
): void {
  for (let at = offset, left = count; left > 0; left = (left - 1) | 0, at = (at + stride) | 0) {
    data.setFloat32(at, (data.getFloat32(at, true) + addend) * factor, true);
  }
}

export function scaleField(
  data: DataView,
  count: number,
  stride: number,
  { offset, size, bigEndian, factor, addend }: FieldScaling,
): void {
  for (let at = offset, left = count; left > 0; left--, at += stride) {
    writeFloat(data, at, size, bigEndian, (readFloat(data, at, size, bigEndian) + addend) * factor);
  }
}

export function mixFields(data: DataView, count: number, stride: number, mix: FieldMix): void {
  const { fields } = mix;
  const isTriple =
    fields.length === 3 &&
    fields.every(({ size, bigEndian }) => size === fields[0].size && size >= 4 && !bigEndian);
  if (isTriple) mixThree(data, count, stride, mix);
  else mixAny(data, count, stride, mix);
}

/** Little-endian points and normals, with the loops of `mixAny` written out. */
function mixThree(data: DataView, count: number, stride: number, { fields, weights }: FieldMix): void {
  const [{ offset: xAt, size }, { offset: yAt }, { offset: zAt }] = fields;
  // Destructured, they would be boxed, and the loop half as fast.
  const xOrigin = weights[0];
  const yOrigin = weights[1];
  const zOrigin = weights[2];
  const xx = weights[3];
  const xy = weights[4];
  const xz = weights[5];
  const yx = weights[6];
  const yy = weights[7];
  const yz = weights[8];
  const zx = weights[9];
  const zy = weights[10];
  const zz = weights[11];
  const isDouble = size === 8;
  for (let at = 0, left = count; left > 0; left = (left - 1) | 0, at = (at + stride) | 0) {
    const x = (isDouble ? data.getFloat64(at + xAt, true) : data.getFloat32(at + xAt, true)) - xOrigin;
    const y = (isDouble ? data.getFloat64(at + yAt, true) : data.getFloat32(at + yAt, true)) - yOrigin;
    const z = (isDouble ? data.getFloat64(at + zAt, true) : data.getFloat32(at + zAt, true)) - zOrigin;
    const newX = 0 + xx * x + xy * y + xz * z;
    const newY = 0 + yx * x + yy * y + yz * z;
    const newZ = 0 + zx * x + zy * y + zz * z;
    if (isDouble) {
      data.setFloat64(at + xAt, newX, true);
      data.setFloat64(at + yAt, newY, true);
      data.setFloat64(at + zAt, newZ, true);
    } else {
      data.setFloat32(at + xAt, newX, true);
      data.setFloat32(at + yAt, newY, true);
      data.setFloat32(at + zAt, newZ, true);
    }
  }
}

function mixAny(data: DataView, count: number, stride: number, { fields, weights }: FieldMix): void {
  const old = new Float64Array(fields.length);
  for (let record = 0, left = count; left > 0; left--, record += stride) {
    for (let index = 0; index < fields.length; index++) {
      const { offset, size, bigEndian } = fields[index];
      old[index] = readFloat(data, record + offset, size, bigEndian) - weights[index];
    }
    for (let index = 0, weight = fields.length; index < fields.length; index++) {
      const { offset, size, bigEndian } = fields[index];
      let sum = 0;
      for (let term = 0; term < old.length; term++) sum += weights[weight++] * old[term];
      writeFloat(data, record + offset, size, bigEndian, sum);
    }
  }
}

export function readFloat(data: DataView, at: number, size: number, bigEndian: boolean): number {
  if (size === 4) return data.getFloat32(at, !bigEndian);
  if (size === 8) return data.getFloat64(at, !bigEndian);
  return valueOfHalf(data.getUint16(at, !bigEndian));
}

function writeFloat(data: DataView, at: number, size: number, bigEndian: boolean, value: number): void {
  if (size === 4) data.setFloat32(at, value, !bigEndian);
  else if (size === 8) data.setFloat64(at, value, !bigEndian);
  else data.setUint16(at, halfOfValue(value), !bigEndian);
}

// Node 20 has no `getFloat16`. A half float is a sign bit, five bits of exponent and ten of fraction.
const HALF_SIGN = 0x8000;
const HALF_INFINITY = 0x7c00;
const HALF_NAN = 0x7e00;
/** Halfway from the largest half float to the next power of two. */
const HALF_OVERFLOW = 65520;

function valueOfHalf(bits: number): number {
  const sign = bits & HALF_SIGN ? -1 : 1;
  const exponent = (bits >> 10) & 0x1f;
  const fraction = bits & 0x3ff;
  if (exponent === 0x1f) return fraction === 0 ? sign * Infinity : Number.NaN;
  return exponent === 0 ? sign * fraction * 2 ** -24 : sign * (1024 + fraction) * 2 ** (exponent - 25);
}

function halfOfValue(value: number): number {
  if (Number.isNaN(value)) return HALF_NAN;
  const sign = value < 0 || Object.is(value, -0) ? HALF_SIGN : 0;
  const size = Math.abs(value);
  if (size >= HALF_OVERFLOW) return sign | HALF_INFINITY;
  const exponent = Math.max(Math.floor(Math.log2(size)), -14);
  // A double of 2⁵² or more has no fraction, so the sum rounds to a whole number, with ties to the even one.
  const steps = size / 2 ** (exponent - 10) + 2 ** 52 - 2 ** 52;
  // The leading 1024 of `steps` carries into the exponent.
  return sign | (((exponent + 14) << 10) + steps);
}
