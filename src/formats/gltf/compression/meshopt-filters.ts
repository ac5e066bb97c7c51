// A filter turns stored integers into an accessor's values, and rounds as it does. So that nothing is rounded twice,
// the stored integers are laid out like the values, go through the same moves and signs, and are packed again.

/** Converts, in place, an array that has the layout of a view's values. */
export type ConvertInPlace = (values: ArrayBufferView) => void;

/** Returns the converted form of the bytes that a filter reads. They may be wrong for odd data, so check them. */
type FilterConversion = (stored: Uint8Array, stride: number, convert: ConvertInPlace) => ArrayBufferView;

export const FILTER_CONVERSIONS: Readonly<Record<string, FilterConversion>> = {
  OCTAHEDRAL: convertOctahedral,
  QUATERNION: convertQuaternions,
  EXPONENTIAL: convertExponential,
  COLOR: convertColours,
};

/**
 * An element is (u, v, one, w): a point with |x| + |y| + |z| = one, whose lower half is folded outwards.
 * Those points are the same set in any axes.
 */
function convertOctahedral(stored: Uint8Array, stride: number, convert: ConvertInPlace): ArrayBufferView {
  const points = new (stride === 4 ? Int8Array : Int16Array)(stored.slice().buffer);
  const fold = (at: number, z: number, direction: 1 | -1): void => {
    const distance = direction * Math.max(-z, 0);
    points[at] += points[at] >= 0 ? distance : -distance;
    points[at + 1] += points[at + 1] >= 0 ? distance : -distance;
  };
  for (let at = 0; at < points.length; at += 4) {
    const z = points[at + 2] - Math.abs(points[at]) - Math.abs(points[at + 1]);
    fold(at, z, -1);
    points[at + 2] = z;
  }
  convert(points);
  for (let at = 0; at < points.length; at += 4) {
    const z = points[at + 2];
    points[at + 2] = Math.abs(points[at]) + Math.abs(points[at + 1]) + Math.abs(z);
    fold(at, z, 1);
  }
  return points;
}

/** The low bits of a quaternion's fourth number give the place of its largest component. The rest are its scale. */
const PLACE_BITS = 3;

/**
 * An element holds the three components that follow the largest, which is left out and taken to be positive.
 * Where that one is negated, so is the whole quaternion, which is the same rotation.
 */
function convertQuaternions(stored: Uint8Array, _: number, convert: ConvertInPlace): ArrayBufferView {
  const packed = new Int16Array(stored.slice().buffer);
  const smaller = new Int16Array(packed.length);
  // Zeros, with the scale in the place of the largest component.
  const markers = new Int16Array(packed.length);
  for (let at = 0; at < packed.length; at += 4) {
    const largest = packed[at + 3] & PLACE_BITS;
    markers[at + largest] = packed[at + 3] | PLACE_BITS;
    for (let next = 0; next < 3; next++) smaller[at + ((largest + 1 + next) % 4)] = packed[at + next];
  }
  convert(smaller);
  convert(markers);
  for (let at = 0; at < packed.length; at += 4) {
    let largest = 0;
    while (largest < 3 && markers[at + largest] === 0) largest++;
    const marker = markers[at + largest];
    for (let next = 0; next < 3; next++) {
      packed[at + next] = Math.sign(marker) * smaller[at + ((largest + 1 + next) % 4)];
    }
    packed[at + 3] = (Math.abs(marker) & ~PLACE_BITS) | largest;
  }
  return packed;
}

const MANTISSA_BITS = 24;
const EXPONENT_BITS = 8;

/** A word is a signed exponent above a signed mantissa. Only a scale that is a power of two keeps that form. */
function convertExponential(stored: Uint8Array, _: number, convert: ConvertInPlace): ArrayBufferView {
  const words = new Int32Array(stored.slice().buffer);
  const steps = new Float32Array(words.length);
  const values = new Float32Array(words.length);
  for (let at = 0; at < words.length; at++) {
    steps[at] = 2 ** (words[at] >> MANTISSA_BITS);
    values[at] = steps[at] * ((words[at] << EXPONENT_BITS) >> EXPONENT_BITS);
  }
  convert(steps);
  convert(values);
  for (let at = 0; at < words.length; at++) {
    const step = Math.abs(steps[at]);
    const mantissa = (values[at] / step) & (2 ** MANTISSA_BITS - 1);
    words[at] = (Math.round(Math.log2(step)) << MANTISSA_BITS) | mantissa;
  }
  return words;
}

/** Colours keep their values, but trade places when an unindexed triangle turns over. */
function convertColours(stored: Uint8Array, _: number, convert: ConvertInPlace): ArrayBufferView {
  const colours = stored.slice();
  convert(colours);
  return colours;
}
