import { convertProjections, presets } from 'handedness';
import { OrthographicCamera, PerspectiveCamera, WebGPUCoordinateSystem } from 'three';
import { describe, expect, test } from 'vitest';
import { ALL_AXES, apply, basis, chunks, largestDifference, times, transpose } from '../support/algebra.js';
import { SETUPS } from '../support/backends.js';
import { expectSameBytes } from '../support/same-bytes.js';

const TO_OPENGL = { from: 'zero-to-one', to: 'minus-one-to-one' };
const TO_WEBGPU = { from: 'minus-one-to-one', to: 'zero-to-one' };

const perspective = (unit = 1) => new PerspectiveCamera(60, 1.5, unit, 100 * unit);
const orthographic = (unit = 1) => new OrthographicCamera(...times(unit, [-1, 3, 2, -1, 1, 100]));
const elementsOf = (...cameras) => cameras.flatMap((camera) => camera.projectionMatrix.elements);

describe.each(SETUPS)('$name', ({ backend, array }) => {
  test("a left-handed Direct3D projection becomes three.js's for the same camera", () => {
    const height = 1 / Math.tan(Math.PI / 6);
    const direct3d = [height / 1.5, 0, 0, 0, 0, height, 0, 0, 0, 0, 100 / 99, 1, 0, 0, -100 / 99, 0];
    const options = { from: 'direct3d', to: 'opengl', depth: TO_OPENGL, backend };
    const found = convertProjections(array(Float64Array, direct3d), options);
    expect(largestDifference(found, elementsOf(perspective()))).toBeLessThan(1e-14);
  });

  test("a scale and a depth range give three.js's matrices for the scaled cameras, of either kind", () => {
    const makers = [perspective, perspective, orthographic, perspective, orthographic];
    const scaled = makers.map((make) =>
      Object.assign(make(0.25), { coordinateSystem: WebGPUCoordinateSystem }),
    );
    for (const camera of scaled) camera.updateProjectionMatrix();
    const data = array(Float32Array, elementsOf(...makers.map((make) => make())));
    convertProjections(data, { scale: 0.25, depth: TO_WEBGPU, backend });
    expect(largestDifference(data, elementsOf(...scaled))).toBeLessThan(1e-6);
  });
});

test.each(['column-major', 'row-major'])(
  'a point lands where it did, for every change of axes, %s',
  (layout) => {
    const rowsOf = (values) => (layout === 'row-major' ? chunks(values, 4) : transpose(chunks(values, 4)));
    const onScreen = (values, point) => {
      const clip = apply(rowsOf(values), [...point, 1]);
      return times(1 / clip[3], clip.slice(0, 3));
    };
    const point = [0.3, -0.7, -5];
    for (const axes of ALL_AXES) {
      for (const last of [0, 2]) {
        for (const depth of [undefined, TO_OPENGL, { from: 'zero-to-one', to: 'zero-to-one' }]) {
          const matrix = Array.from({ length: 16 }, (_, index) => Math.sin(index * index + 1))
            .with(layout === 'row-major' ? 14 : 11, -1)
            .with(15, last);
          const options = { from: 'RUB', to: axes, scale: 0.3, layout, depth, offset: 1 };
          const [js, wasm] = ['js', 'wasm'].map((backend) =>
            convertProjections(Float64Array.of(9, ...matrix), { ...options, backend }),
          );
          const [x, y, z] = onScreen(matrix, point);
          const found = onScreen(js.slice(1), times(0.3, apply(basis('RUB', axes), point)));
          expect(largestDifference(found, [x, y, depth === TO_OPENGL ? 2 * z - 1 : z])).toBeLessThan(1e-12);
          expectSameBytes(wasm, js);
        }
      }
    }
  },
);

test("only the camera's axes count", () => {
  const data = Float64Array.from(elementsOf(perspective()));
  expect(convertProjections(data.slice(), { from: 'blender', to: 'gltf' })).toEqual(data);
});

test.each([
  [{ depth: 'zero-to-one' }, TypeError, /depth is 'zero-to-one': pass an object/],
  [{ depth: { to: 'zero-to-one' } }, TypeError, /depth.from is undefined/],
  [{ depth: { from: 'gl', to: 'zero-to-one' } }, RangeError, /depth.from is 'gl'/],
  [{ shape: '3x3' }, RangeError, /shape is '3x3'.*'4x4'/],
  [{ count: 2 }, RangeError, /count is 2/],
])('refuses %o before any write', (options, Failure, message) => {
  const data = Float64Array.from(elementsOf(perspective()));
  expect(() => convertProjections(data, options)).toThrow(Failure);
  expect(() => convertProjections(data, options)).toThrow(message);
  expect([...data]).toEqual(elementsOf(perspective()));
});

test.each([1e-320, 1e308])('the scale %d would make zeros NaN, and is refused', (scale) => {
  const matrices = Float64Array.from(elementsOf(perspective(), orthographic()));
  expect(() => convertProjections(matrices, { scale, depth: TO_OPENGL })).toThrow(/would overflow/);
  expect([...matrices]).toEqual(elementsOf(perspective(), orthographic()));
});

describe.each(SETUPS)("$name: each engine's own matrices", ({ backend, array }) => {
  const clipOf = (matrix, point) =>
    apply(transpose(chunks([...matrix], 4)), [...point, 1]).map((value) => value + 0);
  const UNREAL = [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 0, 1, 0, 0, 10, 0];

  test.each([
    ['unity', 'threejs'],
    ['threejs', 'UNITY'],
    [presets.unity, 'opengl'],
  ])("Unity's follow OpenGL, so from %o to %s they stay", (from, to) => {
    const given = elementsOf(perspective(), orthographic());
    const found = convertProjections(array(Float64Array, given), { from, to, backend });
    expect([...found]).toEqual(given);
    expect(clipOf(found.slice(0, 16), [1, 0, -10])[3]).toBe(10);
  });

  test.each(['unreal', 'unreal-import'])('those of %s look along +z with y up, there and back', (engine) => {
    const matrix = array(Float64Array, UNREAL);
    convertProjections(matrix, { from: engine, to: 'threejs', scale: 0.01, backend });
    expect(clipOf(matrix, [1, 0, -10])).toEqual([1, 0, 0.1, 10]);
    expect(clipOf(matrix, [0, 2, -10])).toEqual([0, 2, 0.1, 10]);
    convertProjections(matrix, { from: 'threejs', to: engine, scale: 100, backend });
    expect([...matrix]).toEqual(UNREAL);
  });

  test.each([
    ['unity', UNREAL, /item 1 that looks along \+z.*look along -z.*'direct3d'/, 'direct3d'],
    ['babylon', elementsOf(perspective()), /item 1 that looks along -z.*look along \+z.*'opengl'/, 'opengl'],
    ['FRU', UNREAL, /looks along \+z.*look along \+x/, 'direct3d'],
  ])(
    'one that looks another way than %s says is refused, and the advice mends it',
    (from, matrix, message, advice) => {
      const given = [...elementsOf(orthographic()), ...matrix];
      const data = array(Float64Array, given);
      expect(() => convertProjections(data, { from, to: 'threejs', scale: 2, backend })).toThrow(message);
      expect([...data]).toEqual(given);
      convertProjections(data, { from: advice, to: 'threejs', backend });
      expect(clipOf(data.slice(16), [1, 0, -10])[3]).toBe(10);
    },
  );

  test('one that is stored the other way round is refused, and the advice mends it', () => {
    const rowMajor = (camera) => camera.projectionMatrix.transpose().elements;
    const data = array(Float64Array, rowMajor(perspective()));
    expect(() => convertProjections(data, { scale: 0.25, backend })).toThrow("layout: 'row-major'");
    convertProjections(data, { scale: 0.25, layout: 'row-major', backend });
    expect(largestDifference(data, rowMajor(perspective(0.25)))).toBeLessThan(1e-14);
  });
});
