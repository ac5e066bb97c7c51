import { convertInterleaved, convertMatrices, convertPoints } from 'handedness';
import { describe, expect, test } from 'vitest';
import { numbers, SETUPS } from '../support/backends.js';
import { randomBytes } from '../support/random.js';
import { expectSameBytes } from '../support/same-bytes.js';

const toYUp = { from: 'z-up', to: 'y-up' };
const counting = (length) => Array.from({ length }, (_, index) => index + 1);

describe.each(SETUPS)('$name', ({ backend, array }) => {
  test.each([Float32Array, Float64Array, Int8Array, Int16Array, Int32Array])(
    'offset, stride and count: %o',
    (Type) => {
      const run = (length, options) =>
        numbers(convertPoints(array(Type, counting(length)), { ...toYUp, ...options, backend }));
      expect(run(9, { offset: 1, stride: 5 })).toEqual([1, 2, 4, -3, 5, 6, 7, 9, -8]);
      expect(run(10, { offset: 2, stride: 5 })).toEqual([1, 2, 3, 5, -4, 6, 7, 8, 10, -9]);
      expect(run(8, { count: 1 })).toEqual([1, 3, -2, 4, 5, 6, 7, 8]);
      expect(run(4, { count: 0 })).toEqual([1, 2, 3, 4]);
      expect(run(3, { offset: 3 })).toEqual([1, 2, 3]);
      expect(run(0, {})).toEqual([]);
      expect(run(0, { offset: 3, stride: 6 })).toEqual([]);
    },
  );

  test.each([2 ** 28, 2 ** 30, 2 ** 32, 2 ** 50])('one item with a stride of %i', (stride) => {
    const data = array(Float32Array, [1, Number.NaN, 3, 4, 5, 6, 7, 8]);
    expect(numbers(convertPoints(data, { ...toYUp, stride, backend }))).toEqual([
      1,
      3,
      Number.NaN,
      4,
      5,
      6,
      7,
      8,
    ]);
  });

  test('items far apart', () => {
    const data = array(Float32Array, counting(100_003));
    convertPoints(data, { stride: 20_000, backend });
    expect(numbers(data).filter((value) => value < 0)).toEqual([
      -3, -20_003, -40_003, -60_003, -80_003, -100_003,
    ]);
  });

  test.each([Int8Array, Int16Array, Int32Array])('the most negative value: %o', (Type) => {
    const least = -(2 ** (8 * Type.BYTES_PER_ELEMENT - 1));
    expect(numbers(convertPoints(array(Type, [least, 1, least]), { ...toYUp, backend }))).toEqual([
      least,
      least,
      -1,
    ]);
    const data = array(Type, [1, 2, 3, 4, least, 6]);
    expect(() => convertPoints(data, { ...toYUp, backend })).toThrow(RangeError);
    expect(() => convertPoints(data, { ...toYUp, backend })).toThrow(`data[4] is ${least}`);
    expect(numbers(data)).toEqual([1, 2, 3, 4, least, 6]);
    expect(numbers(convertPoints(data, { ...toYUp, normalized: true, backend }))).toEqual([
      1,
      3,
      -2,
      4,
      6,
      -least - 1,
    ]);
  });

  test('a quantized matrix', () => {
    const matrix = convertMatrices(array(Int16Array, counting(9)), { ...toYUp, shape: '3x3', backend });
    expect(numbers(matrix)).toEqual([1, 3, -2, 7, 9, -8, -4, -6, 5]);
  });

  test.each([0, 1, 3])('interleaved attributes of every kind and type, from byte %i', (start) => {
    // From gltf to unreal, (x, y, z) becomes (z, −x, y), a mirror. Each list gives signed sources, from 1.
    const layout = [
      ['point', 'float32', 4, [3, -1, 2]],
      ['normal', 'int16', 2, [3, -1, 2]],
      ['tangent', 'int8', 1, [3, -1, 2, -4]],
      ['axial-vector', 'float16', 2, [-3, 1, -2]],
      ['quaternion', 'float64', 8, [-3, 1, -2, 4]],
      ['scale', 'int32', 4, [3, 1, 2]],
      ['matrix', 'float32', 4, [11, -9, 10, 12, -3, 1, -2, -4, 7, -5, 6, 8, 15, -13, 14, 16]],
    ];
    let byteStride = 1;
    const attributes = layout.map(([kind, type, size, sources]) => {
      const byteOffset = byteStride;
      byteStride += size * sources.length + 1;
      return { kind, type, byteOffset, normalized: true };
    });
    const input = Buffer.from(randomBytes(start + 101 * byteStride - 1, start));
    const wanted = Buffer.from(input);
    for (let record = start; record < input.length; record += byteStride) {
      layout.forEach(([, type, size, sources], attribute) => {
        const at = (index) => record + attributes[attribute].byteOffset + index * size;
        sources.forEach((source, index) => {
          input.copy(wanted, at(index), at(Math.abs(source) - 1), at(Math.abs(source)));
          if (source > 0) return;
          if (type.startsWith('float')) wanted[at(index + 1) - 1] ^= 0x80;
          else
            wanted.writeIntLE(
              Math.min(-wanted.readIntLE(at(index), size), 2 ** (8 * size - 1) - 1),
              at(index),
              size,
            );
        });
      });
    }
    const data = array(Uint8Array, input);
    const view = new DataView(data.buffer, data.byteOffset + start, data.length - start);
    expect(
      convertInterleaved(view, {
        byteStride,
        attributes: attributes.toReversed(),
        from: 'gltf',
        to: 'unreal',
        backend,
      }),
    ).toBe(view);
    expectSameBytes(data, wanted);
  });

  test.each([ArrayBuffer, SharedArrayBuffer])('interleaved records in a bare %o, with a count', (Storage) => {
    const buffer = new Storage(32);
    new Float32Array(buffer).set(counting(8));
    const options = { byteStride: 16, attributes: [{ kind: 'point', byteOffset: 4 }], count: 1, backend };
    expect(convertInterleaved(buffer, options)).toBe(buffer);
    expect(numbers(new Float32Array(buffer))).toEqual([1, 2, 3, -4, 5, 6, 7, 8]);
  });

  test('normalized is the default for interleaved attributes', () => {
    const options = {
      byteStride: 3,
      attributes: [{ kind: 'normal', byteOffset: 0, type: 'int8' }],
      normalized: true,
      backend,
    };
    expect(numbers(convertInterleaved(array(Int8Array, [1, 2, -128]), options))).toEqual([1, 2, 127]);
  });

  test('attributes further apart than the scratch area is long', () => {
    const data = array(Float32Array, counting(40_000));
    const attributes = [0, 79_988].map((byteOffset) => ({ kind: 'point', byteOffset }));
    convertInterleaved(data, { byteStride: 80_000, attributes, backend });
    expect(numbers(data).filter((value) => value < 0)).toEqual([-3, -20_000, -20_003, -40_000]);
  });
});
