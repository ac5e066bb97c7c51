import { runInNewContext } from 'node:vm';
import * as library from 'handedness';
import { describe, expect, test } from 'vitest';
import { bytesOf } from '../support/backends.js';
import { expectSameBytes } from '../support/same-bytes.js';

const { allocate, convertInterleaved, convertPoints, isAccelerated, reverseWinding } = library;
const functions = { ...library };
const floats = (length) => Float32Array.from({ length }, (_, index) => index + 1);
const point = (byteOffset, more) => ({ kind: 'point', byteOffset, ...more });

describe.each(['js', 'wasm'])('%s', (backend) => {
  test.each([
    ['convertPoints', [[1, 2, 3]], {}, TypeError, /data\[0\] is an Array: pass one flat list/],
    ['convertPoints', [1, 2, '3'], {}, TypeError, /data\[2\] is '3'/],
    ['convertPoints', Object.freeze([1, 2, 3]), {}, TypeError, /data is frozen/],
    ['convertPoints', [1, 2, 3, 4], {}, RangeError, /data has 4 elements/],
    ['reverseWinding', [0, 1, 2.5], {}, RangeError, /indices\[2\] is 2.5/],
    ['convertPoints', new Uint16Array(3), {}, TypeError, /data is a Uint16Array/],
    ['convertPoints', new DataView(new ArrayBuffer(12)), {}, TypeError, /data is a DataView/],
    ['convertPoints', null, {}, TypeError, /data is null/],
    ['convertPoints', floats(7), {}, RangeError, /data has 7 elements.*set count/],
    ['convertPoints', floats(6), { stride: 4 }, RangeError, /partway/],
    ['convertPoints', floats(6), { stride: 2 }, RangeError, /stride is 2: .* at least 3/],
    ['convertPoints', floats(6), { stride: 3.5 }, RangeError, /stride is 3.5/],
    ['convertPoints', floats(6), { stride: '3' }, TypeError, /stride is '3'/],
    ['convertPoints', floats(6), { offset: -1 }, RangeError, /offset is -1/],
    ['convertPoints', floats(6), { offset: 7 }, RangeError, /offset is 7/],
    ['convertPoints', floats(6), { count: 3 }, RangeError, /count is 3, but data has 2 items/],
    ['convertPoints', floats(6), { count: Number.NaN }, RangeError, /count is NaN/],
    ['convertPoints', floats(6), { normalized: 1 }, TypeError, /normalized is 1/],
    ['convertPoints', floats(6), { strid: 6 }, RangeError, /'strid'.*'stride'/],
    ['convertPoints', floats(6), { byteStride: 24 }, RangeError, /unknown key 'byteStride'/],
    ['convertPoints', floats(6), { backend: 'gpu' }, RangeError, /backend is 'gpu': use one of 'auto'/],
    ['convertPoints', floats(6), { from: 'unity' }, TypeError, /to is missing/],
    ['convertPoints', floats(6), { to: 'unity' }, TypeError, /from is missing/],
    [
      'convertPoints',
      floats(6),
      { from: 'untiy', to: 'gltf' },
      RangeError,
      /from is 'untiy': use 'unity', or/,
    ],
    [
      'convertPoints',
      floats(6),
      { from: 'gltf', to: 'constructor' },
      RangeError,
      /to is 'constructor': use one of 'gltf'/,
    ],
    ['convertPoints', floats(6), { from: 'left', to: 'gltf' }, RangeError, /use one of .*'unity'/],
    ['convertPoints', floats(6), { from: 'RLF', to: 'gltf' }, RangeError, /one each of R\/L/],
    ['convertPoints', floats(6), { from: 3, to: 'gltf' }, TypeError, /from is 3/],
    ['convertPoints', floats(6), { from: {}, to: 'gltf' }, TypeError, /from.axes is undefined/],
    [
      'convertPoints',
      floats(6),
      { from: { axes: 'RUF', camera: 'RUB' }, to: 'gltf' },
      RangeError,
      /same handedness/,
    ],
    [
      'convertPoints',
      floats(6),
      { from: { axes: 'RUF', frontFace: 'left' }, to: 'gltf' },
      RangeError,
      /frontFace/,
    ],
    ['convertTangents', floats(6), {}, RangeError, /item of 4/],
    ['convertQuaternions', floats(4), { components: 'zyxw' }, RangeError, /components is 'zyxw'/],
    ['convertMatrices', floats(9), {}, RangeError, /item of 16/],
    ['convertMatrices', floats(16), { shape: '4x3' }, RangeError, /shape is '4x3'/],
    ['convertMatrices', floats(16), { layout: 'rows' }, RangeError, /layout is 'rows'/],
    ['convertMatrices', floats(16), { kind: 'view' }, RangeError, /use convertCameras/],
    ['convertCameras', floats(16), { kind: 'projection' }, RangeError, /kind is 'projection'/],
    ['reverseWinding', floats(3), {}, TypeError, /indices is a Float32Array/],
    ['reverseWinding', Uint16Array.of(0, 1, 2, 3), {}, RangeError, /4 elements.*set topology/],
    ['reverseWinding', Uint16Array.of(0, 1, 2), { topology: 'lines' }, RangeError, /topology is 'lines'/],
    [
      'reverseWinding',
      Uint16Array.of(0, 1, 2),
      { from: 'gltf', to: 'blender' },
      RangeError,
      /unknown key 'from'/,
    ],
    ['convertInterleaved', [], { byteStride: 12, attributes: [] }, TypeError, /data is an Array/],
    ['convertInterleaved', floats(6), { attributes: [point(0)] }, TypeError, /byteStride is undefined/],
    ['convertInterleaved', floats(6), { byteStride: 2 ** 31, attributes: [point(0)] }, RangeError, /at most/],
    ['convertInterleaved', floats(6), { byteStride: 12 }, TypeError, /attributes is undefined/],
    [
      'convertInterleaved',
      floats(6),
      { byteStride: 24, attributes: [point(8), point(0)] },
      RangeError,
      /attributes\[0\] at byte 8 overlaps attributes\[1\]/,
    ],
    [
      'convertInterleaved',
      floats(6),
      { byteStride: 12, attributes: [point(4)] },
      RangeError,
      /ends at byte 16/,
    ],
    [
      'convertInterleaved',
      floats(6),
      { byteStride: 16, attributes: [point(0)] },
      RangeError,
      /24 bytes.*partway/,
    ],
    [
      'convertInterleaved',
      floats(6),
      { byteStride: 12, attributes: [point(0)], count: 3 },
      RangeError,
      /count is 3/,
    ],
    [
      'convertInterleaved',
      floats(6),
      { byteStride: 12, attributes: [point(0, { type: 'uint8' })] },
      RangeError,
      /type is 'uint8'/,
    ],
    [
      'convertInterleaved',
      floats(6),
      { byteStride: 12, attributes: [{ kind: 'uv', byteOffset: 0 }] },
      RangeError,
      /kind is 'uv'/,
    ],
    [
      'convertInterleaved',
      Uint8Array.of(1, 1, 1, 1, 0, 128),
      { byteStride: 6, attributes: [point(0, { type: 'int16' })] },
      RangeError,
      /byte 4 is -32768/,
    ],
  ])('%s refuses case %# and writes nothing', (name, data, options, Failure, message) => {
    const snapshot = () => (ArrayBuffer.isView(data) ? bytesOf(data) : JSON.stringify(data));
    const before = snapshot();
    expect(() => functions[name](data, { backend, ...options })).toThrow(Failure);
    expect(() => functions[name](data, { backend, ...options })).toThrow(message);
    expect(snapshot()).toEqual(before);
  });
});

test('a detached buffer is a RangeError', () => {
  const buffer = new ArrayBuffer(12);
  const [points, indices, view] = [new Float32Array(buffer), new Uint16Array(buffer), new DataView(buffer)];
  structuredClone(buffer, { transfer: [buffer] });
  const layout = { byteStride: 12, attributes: [point(0)] };
  for (const call of [
    () => convertPoints(points),
    () => reverseWinding(indices),
    () => convertInterleaved(buffer, layout),
    () => convertInterleaved(view, layout),
    () => library.convertMesh({ positions: points, topology: 'points' }),
  ]) {
    expect(call).toThrow(RangeError);
    expect(call).toThrow(/detached/);
  }
});

test("an allocated array's buffer is refused, and writing over it harms no later call", () => {
  const data = allocate(Float32Array, 3000).fill(1);
  expect(() => convertInterleaved(data.buffer, { byteStride: 16, attributes: [point(0)] })).toThrow(
    /pass the array/,
  );
  convertPoints(data, { backend: 'wasm' });
  convertPoints(new Float32Array(data.buffer, 0, 3000), { backend: 'wasm' });
  expectSameBytes(convertPoints(data, { backend: 'wasm' }), new Float32Array(3000).fill(1));
});

test('options must be an object', () => {
  expect(() => convertPoints(floats(3), 'unity')).toThrow(/options is 'unity'/);
  expect(() => convertPoints(floats(3), null)).toThrow(TypeError);
});

test('one options object serves several functions, and undefined means absent', () => {
  const options = {
    from: 'gltf',
    to: 'unity',
    winding: 'keep',
    layout: 'row-major',
    kind: 'view',
    stride: undefined,
    other: undefined,
  };
  expect([...convertPoints(floats(3), options)]).toEqual([-1, 2, 3]);
});

test('an array from another realm converts', () => {
  expect([...convertPoints(runInNewContext('Float32Array.of(1, 2, 3)'))]).toEqual([1, 2, -3]);
});

test('allocate and isAccelerated check their arguments', () => {
  expect(() => allocate(Array, 3)).toThrow(/Type is the function Array/);
  expect(() => allocate(Float32Array, -1)).toThrow(RangeError);
  expect(() => allocate(Float32Array)).toThrow(TypeError);
  expect(() => allocate(Float32Array, 3, { shared: 'yes' })).toThrow(TypeError);
  expect(() => isAccelerated([])).toThrow(TypeError);
});
