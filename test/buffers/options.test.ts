// Options that would be silently disobeyed are errors, and messages lead to the real cause.
import * as library from 'handedness';
import { convertGeometry } from 'handedness/three';
import * as THREE from 'three';
import { describe, expect, test } from 'vitest';
import { numbers } from '../support/backends.js';

const { convertEulerSequence, convertInterleaved, convertMesh, convertPoints, describeConversion } = library;
const functions = { ...library };

test.each([
  [{ source: 'y-up', target: 'z-up' }, /unknown key 'source'.*'from', 'to'/],
  [{ form: 'y-up', too: 'z-up' }, /unknown key 'form'.*use 'from'/],
  [{ from: 'y-up', to: 'z-up', scael: 2 }, /unknown key 'scael'.*use 'scale'/],
  [{ source: 'y-up', target: 'z-up', scale: 2 }, /unknown key 'source'/],
  [{ source: { axes: 'RUB' }, target: { axes: 'RUF' } }, /unknown key 'source'/],
  [{ axes: 'x,z,-y' }, /unknown key 'axes'/],
  [{ mapping: 'x,z,-y', units: 0.01 }, /unknown key 'units'/],
])('a description of %o is refused', (options, message) => {
  expect(() => describeConversion(options)).toThrow(message);
  expect(() => convertEulerSequence('YXZ', options)).toThrow(RangeError);
});

test("a description takes any other function's options, and a program's own beside a pair", () => {
  const others = { overwrite: true, stride: 4, layout: 'row-major', format: 'obj', dryRun: true };
  expect(describeConversion(others).mapping).toBe('(x, y, z) -> (x, y, -z)');
  expect(describeConversion({ from: 'gltf', to: 'unity', label: 'mine' }).mapping).toBe(
    '(x, y, z) -> (-x, y, z)',
  );
});

test.each([
  [{ mapping: 'y,x,z', scale: 1, label: 'mine', top: 3, verbose: true }, '(y, x, z)'],
  [{ format: 'gltf', system: 'unity', root: 'blender' }, '(x, y, -z)'],
  [{ from: 'gltf', to: 'unity', scales: [1, 2, 3], scaled: true, mappings: {} }, '(-x, y, z)'],
])('the keys of %o choose no conversion, so a description lets them pass', (options, result) => {
  expect(describeConversion(options).mapping).toBe(`(x, y, z) -> ${result}`);
});

test.each([
  ['flipV', new Float32Array(2), {}],
  ['reverseWinding', new Uint16Array(3), {}],
  ['composeMatrices', { translations: new Float32Array(3) }, {}],
  ['decomposeMatrices', [], {}],
  ['anglesToQuaternions', [], { system: 'ros' }],
  ['quaternionsToAngles', [], { system: 'ros' }],
])('%s says why it takes no conversion', (name, data, options) => {
  for (const choice of [{ from: 'gltf', to: 'unity' }, { mapping: '-x,y,z' }, { scale: 2 }]) {
    expect(() => functions[name](data, { ...options, ...choice })).toThrow(/changes no axes or units/);
  }
});

test('convertInterleaved lets the options pass that cannot speak of its attributes', () => {
  const layout = { byteStride: 12, attributes: [{ kind: 'point', byteOffset: 0 }] };
  const others = { degrees: true, first: 'quaternion', depth: { from: 'zero-to-one', to: 'zero-to-one' } };
  expect([...convertInterleaved(Float32Array.of(1, 2, 3), { ...layout, ...others })]).toEqual([1, 2, -3]);
  for (const order of [{ shape: '3x3' }, { layout: 'row-major' }, { components: 'wxyz' }, { kind: 'view' }]) {
    expect(() => convertInterleaved(new Float32Array(3), { ...layout, ...order })).toThrow(/unknown key/);
  }
});

test.each([
  ['convertQuaternions', new Float32Array(4), { layout: 'wxyz' }, "components: 'wxyz'"],
  ['convertMatrices', new Float32Array(16), { components: 'row-major' }, "layout: 'row-major'"],
  ['convertCameras', new Float32Array(16), { topology: 'view' }, "kind: 'view'"],
  ['reverseWinding', new Uint16Array(6), { kind: 'triangle-strip' }, "topology: 'triangle-strip'"],
  ['composeMatrices', { quaternions: Float32Array.of(1, 0, 0, 0) }, { kind: 'wxyz' }, "components: 'wxyz'"],
  [
    'convertMesh',
    { positions: new Float32Array(9), indices: Uint8Array.of(0, 1, 2) },
    { kind: 'points' },
    "topology: 'points'",
  ],
])('%s refuses a value of one of its options under another key', (name, data, options, remedy) => {
  expect(() => functions[name](data, options)).toThrow(RangeError);
  expect(() => functions[name](data, options)).toThrow(remedy);
});

test.each([
  ['scael', /use 'scale'\./],
  ['Scale', /use 'scale'\./],
  ['scaling', /use one of .*'scale'/],
  ['size', /use one of /],
  ['units', /use one of /],
])('the key %s draws no far-fetched suggestion', (key, message) => {
  expect(() => convertPoints(new Float32Array(3), { [key]: 2 })).toThrow(message);
});

test('an attribute that ends past the record is told what can mend that', () => {
  const attributes = [{ kind: 'point', byteOffset: 4 }];
  expect(() => convertInterleaved(new Float32Array(12), { byteStride: 12, attributes })).toThrow(
    /ends at byte 16, but byteStride is 12: correct its byteOffset or type, or raise byteStride/,
  );
});

describe.each(['js', 'wasm'])('%s', (backend) => {
  const fourPoints = () =>
    new THREE.BufferGeometry().setAttribute(
      'position',
      new THREE.Float32BufferAttribute([...Array(12).keys()], 3),
    );

  test('a geometry with the indices 0 1 2 3 and no topology is not taken for a triangle', () => {
    const geometry = fourPoints().setIndex([0, 1, 2, 3]);
    expect(() => convertGeometry(geometry, { backend })).toThrow(/4 elements.*set topology/);
    expect(geometry.attributes.position.getZ(0)).toBe(2);
    convertGeometry(geometry, { topology: 'lines', backend });
    expect([geometry.attributes.position.getZ(0), ...geometry.index.array]).toEqual([-2, 0, 1, 2, 3]);
  });

  test('a BatchedMesh with spare room converts with no topology', () => {
    const batch = new THREE.BatchedMesh(1, 10, 10);
    batch.addGeometry(fourPoints().setIndex([0, 1, 2]));
    expect([...convertGeometry(batch.geometry, { backend }).index.array.subarray(0, 3)]).toEqual([0, 2, 1]);
  });

  test('a geometry needs no topology where no face turns over', () => {
    const geometry = convertGeometry(fourPoints(), { from: 'z-up', to: 'y-up', backend });
    expect(numbers(geometry.attributes.position.array.subarray(0, 3))).toEqual([0, 2, -1]);
  });

  test('20,000 meshes may have overlapping attributes', () => {
    const uvs = new Float32Array(20_002);
    const meshes = Array.from({ length: 20_000 }, (_, index) => ({
      positions: Float32Array.of(1, 2, 3),
      attributes: { all: uvs, rest: uvs.subarray(index) },
    }));
    convertMesh(meshes, { topology: 'points', backend });
    expect(new Set(meshes.map(({ positions }) => positions[2]))).toEqual(new Set([-3]));
  });
});
