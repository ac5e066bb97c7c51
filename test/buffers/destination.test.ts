import * as library from 'handedness';
import { createPool } from 'handedness/pool';
import { describe, expect, test } from 'vitest';
import { numbers, SETUPS } from '../support/backends.js';
import { randomBytes } from '../support/random.js';
import { expectSameBytes } from '../support/same-bytes.js';

const { convertInterleaved, convertPoints, convertProjections, reverseWinding } = library;
const functions = { ...library };
const counting = (length) => Array.from({ length }, (_, index) => index + 1);
const TO_Y_UP = { from: 'z-up', to: 'y-up' };

describe.each(SETUPS)('$name', ({ backend, array }) => {
  // The counts lie on both sides of the 4,000 points that are staged at a time.
  describe.each([1, 17, 4000, 9001])('%i points', (count) => {
    test.each([
      [Float32Array, Float32Array, 0.1],
      [Float64Array, Float32Array, 0.1],
      [Float32Array, Float64Array, 0.1],
      [Float64Array, Float64Array, 1],
      [Int16Array, Int16Array, 1],
      [Int8Array, Int8Array, 1],
    ])('go from %o to %o, rounded once, and no other number changes', (From, To, scale) => {
      for (const [stride, intoStride] of [
        [3, 3],
        [5, 3],
        [3, 4],
        [4, 7],
      ]) {
        const values = counting(1 + (count - 1) * stride + 3).map((value) => (value % 700) / 7 + 1);
        const source = array(From, values);
        const into = array(To, Array(2 + count * intoStride).fill(9));
        const wanted = To.from(into);
        for (let item = 0; item < count; item++) {
          const [x, y, z] = source.subarray(1 + item * stride);
          wanted.set([x * scale, z * scale, -y * scale], 2 + item * intoStride);
        }
        const options = { ...TO_Y_UP, scale, offset: 1, stride, backend };
        expect(
          convertPoints(source, { ...options, into: { array: into, offset: 2, stride: intoStride } }),
        ).toBe(into);
        expect(into.findIndex((value, index) => value !== wanted[index])).toBe(-1);
        expectSameBytes(source, From.from(values));
      }
    });
  });

  test('every bit is kept, packed or among other data', () => {
    const bits = Uint32Array.of(0x7f800001, 0xff800002, 0x80000000);
    for (const stride of [3, 4]) {
      const into = { array: new Float32Array(3), stride };
      convertPoints(new Float32Array(bits.buffer), { ...TO_Y_UP, into, backend });
      expect([...new Uint32Array(into.array.buffer)]).toEqual([0x7f800001, 0x80000000, 0x7f800002]);
    }
  });

  test.each([
    ['convertNormals', [1, 2, 3], { scale: 2 }, [1, 2, 3]],
    ['convertTangents', [1, 2, 3, 1], {}, [1, 2, -3, -1]],
    ['convertMatrices', counting(9), { shape: '3x3' }, [1, 2, -3, 4, 5, -6, -7, -8, 9]],
    ['convertPoses', [1, 2, 3, 0, 0, 0, 1], { scale: 2 }, [2, 4, 6, 0, 0, 0, 1]],
    ['flipV', [0.5, 0.25], {}, [0.5, 0.75]],
  ])('%s takes a destination, from a frozen list too', (name, values, options, wanted) => {
    for (const source of [array(Float64Array, values), Object.freeze([...values])]) {
      const into = new Float32Array(values.length + 1);
      expect(numbers(functions[name](source, { ...options, into, backend }))).toEqual([...wanted, 0]);
      expect([...source]).toEqual(values);
    }
  });

  test('projections of both kinds keep their places', () => {
    const perspective = [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, -1, -1, 0, 0, -2, 0];
    const orthographic = [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, -1, 0, 0, 0, -2, 1];
    const source = array(Float32Array, [...perspective, ...orthographic]);
    const into = convertProjections(source, { scale: 2, into: new Float64Array(32), backend });
    expect([into[0], into[14], into[16], into[30]]).toEqual([1, -4, 0.5, -2]);
  });

  test.each([13, 24, 50_000])('whole records of %i bytes are written', (byteStride) => {
    const count = Math.ceil(100_000 / byteStride);
    const source = array(Uint8Array, randomBytes(count * byteStride, 1));
    const wanted = Buffer.from(source);
    for (let at = 11; at < wanted.length; at += byteStride) wanted[at] ^= 0x80;
    const into = new ArrayBuffer(source.length);
    const attributes = [{ kind: 'point', byteOffset: 0 }];
    expect(convertInterleaved(source, { byteStride, attributes, into, backend })).toBe(into);
    expectSameBytes(Buffer.from(into), wanted);
    expectSameBytes(source, randomBytes(count * byteStride, 1));
  });

  test('records of doubles become floats, and the last needs no padding', () => {
    const attributes = [{ kind: 'point', byteOffset: 8, type: 'float64' }];
    const into = { array: new Float32Array(12).fill(-1), offset: 1, stride: 6 };
    convertInterleaved(array(Float64Array, counting(9)), {
      byteStride: 40,
      attributes,
      scale: 2,
      into,
      backend,
    });
    expect([...into.array]).toEqual([-1, 1, 4, 6, 8, 5, -1, 6, 14, 16, 18, -1]);
  });

  test.each([
    ['triangle-list', [1, 3, 2, 4, 6, 5, 0]],
    ['triangle-fan', [1, 6, 5, 4, 3, 2, 0]],
    ['triangle-strip', [1, 1, 2, 3, 4, 5, 6]],
  ])('a %s is reversed into another array', (topology, wanted) => {
    for (const source of [array(Uint16Array, counting(6)), counting(6)]) {
      expect([...reverseWinding(source, { topology, into: new Uint16Array(7), backend })]).toEqual(wanted);
      expect([...source]).toEqual(counting(6));
    }
  });

  test('items may go into the gaps between those of the source', () => {
    const vertices = array(Float32Array, counting(12));
    convertPoints(vertices, { stride: 6, into: { array: vertices, offset: 3, stride: 6 }, backend });
    expect([...vertices]).toEqual([1, 2, 3, 1, 2, -3, 7, 8, 9, 7, 8, -9]);
  });

  test("results go into another WebAssembly module's memory, where its code reads them", () => {
    const section = (id, ...bytes) => [id, bytes.length, ...bytes];
    // (memory (export "m") 2) (func (export "f") (param i32) (result f32) (f32.load (local.get 0)))
    const binary = Uint8Array.of(
      ...[0, 97, 115, 109, 1, 0, 0, 0],
      ...section(1, 1, 0x60, 1, 0x7f, 1, 0x7d),
      ...section(3, 1, 0),
      ...section(5, 1, 0, 2),
      ...section(7, 2, 1, 109, 2, 0, 1, 102, 0, 0),
      ...section(10, 1, 7, 0, 0x20, 0, 0x2a, 2, 0, 0x0b),
    );
    const { m: memory, f: load } = new WebAssembly.Instance(new WebAssembly.Module(binary)).exports;
    const into = new Float32Array(memory.buffer, 1024, 30_000);
    convertPoints(array(Float64Array, counting(30_000)), { ...TO_Y_UP, into, backend });
    const read = [-1, 0, 1, 2, 29_997, 29_998, 29_999, 30_000].map((index) => load(1024 + 4 * index));
    expect(read).toEqual([0, 1, 3, -2, 29_998, 30_000, -29_999, 0]);
  });

  const detached = () => {
    const into = new Float32Array(6);
    structuredClone(into.buffer, { transfer: [into.buffer] });
    return into;
  };

  test.each([
    [(_, room) => room.subarray(0, 5), RangeError, /into has 20 bytes, but 2 items need 24/],
    [(_, room) => ({ array: room, offset: 1, stride: 5 }), RangeError, /need 36/],
    [(_, room) => ({ array: room, stride: 2 }), RangeError, /into.stride is 2/],
    [(_, room) => ({ array: room, byteOffset: 4 }), RangeError, /unknown key 'byteOffset'/],
    [(source) => source, RangeError, /overlaps the source/],
    [(source) => new Float32Array(source.buffer, source.byteOffset + 20, 6), RangeError, /overlaps/],
    [() => new Int16Array(6), TypeError, /into is an Int16Array: pass a Float32Array or a Float64Array/],
    [() => counting(6), TypeError, /into is an Array/],
    [() => null, TypeError, /into is null/],
    [detached, RangeError, /detached/],
  ])('bad destination %# is refused before any write', (makeInto, Failure, message) => {
    const all = array(Float32Array, counting(12));
    const [source, room] = [all.subarray(0, 6), new Float32Array(8)];
    const call = () => convertPoints(source, { into: makeInto(source, room), backend });
    expect(call).toThrow(Failure);
    expect(call).toThrow(message);
    expect([[...all], [...room]]).toEqual([counting(12), Array(8).fill(0)]);
  });

  test('an integer that cannot be negated, and a strip with no room to grow, write nothing', () => {
    const into = new Int8Array(6);
    expect(() => convertPoints(array(Int8Array, [1, 2, 3, 4, 5, -128]), { into, backend })).toThrow(/-128/);
    const strip = { topology: 'triangle-strip', into: new Uint8Array(into.buffer), backend };
    expect(() => reverseWinding(array(Uint8Array, counting(6)), strip)).toThrow(/7 items/);
    expect(() => reverseWinding([0, 1, 256], { into: strip.into, backend })).toThrow(
      /256: .* fit a Uint8Array/,
    );
    expect([...into]).toEqual([0, 0, 0, 0, 0, 0]);
  });
});

test.each([
  ['convertPoints', Float32Array.of(1, 2, 3), {}],
  ['convertPoses', Float32Array.from(counting(7)), {}],
  ['flipV', Float32Array.of(1, 2), {}],
  ['reverseWinding', Uint8Array.of(1, 2, 3), {}],
  ['convertInterleaved', Float32Array.of(1, 2, 3), { byteStride: 12, attributes: [] }],
])('%s refuses a destination as an argument', (name, data, options) => {
  const out = data.map(() => 0);
  expect(() => functions[name](data, options, out)).toThrow(/pass \{ into: array \}/);
  expect(() => functions[name](data, out)).toThrow(/pass \{ into: array \}/);
  expect([...data]).toEqual(counting(data.length));
});

test('a pool writes to a destination, from shared memory too', async () => {
  const pool = createPool({ workers: 1 });
  const source = library.allocate(Float32Array, 600_000, { shared: true }).fill(1);
  const into = new Float32Array(600_000);
  expect(await pool.convertPoints(source, { into })).toBe(into);
  expect([source.at(-1), into.at(-2), into.at(-1)]).toEqual([1, 1, -1]);
  await expect(pool.convertPoints(source, {}, into)).rejects.toThrow(/into/);
  await pool.close();
});
