// View matrices and projections are each engine's own, and go together.
import { convertCameras, convertLights, convertPoints, convertProjections, presets } from 'handedness';
import { Euler, Matrix4, OrthographicCamera, PerspectiveCamera, Vector4 } from 'three';
import { describe, expect, test } from 'vitest';
import { largestDifference } from '../support/algebra.js';
import { numbers } from '../support/backends.js';

const transformed = (point, ...matrices) =>
  matrices
    .reduce(
      (vector, matrix) => vector.applyMatrix4(new Matrix4().fromArray(matrix)),
      new Vector4(...point, 1),
    )
    .toArray();
const alongZ = (sign, shift) => [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, sign, 0, 0, 0, shift, 1];
const turned = (seed) => new Matrix4().makeRotationFromEuler(new Euler(0.37 * seed, 0.71 * seed, 0.2));
const rounded = (values, decimals) => values.map((value) => Number(value.toFixed(decimals)));
const perspective = () => new PerspectiveCamera(90, 1, 0.1, 100).projectionMatrix.toArray();

describe.each(['js', 'wasm'])('%s', (backend) => {
  test.each([{}, { origin: [1, 2, 3], rotation: [0.1, 0.5, 0.7, 0.5] }])(
    'a point stays where it was on the screen through every preset and its copy, with %j',
    (placing) => {
      for (const [name, preset] of Object.entries(presets)) {
        for (const other of [name, { ...preset, frontFace: 'cw' }]) {
          const [point, projection] = [[1, 2, -10], perspective()];
          const view = turned(1).setPosition(3, 4, 5).toArray();
          const wanted = transformed(point, view, projection);
          for (const [from, to] of [
            ['threejs', other],
            [other, 'unreal'],
            ['unreal', 'threejs'],
          ]) {
            convertPoints(point, { from, to, backend, ...placing });
            convertCameras(view, { from, to, backend, ...placing, kind: 'view' });
            convertProjections(projection, { from, to, backend });
            expect(largestDifference(transformed(point, view, projection), wanted), name).toBeLessThan(1e-12);
          }
        }
      }
    },
  );

  test.each([
    ['unity', -1],
    ['direct3d', 1],
    ['unreal', 1],
    ['ros', 1],
  ])('the projections of a copy of %s have w = %i·z', (name, sign) => {
    const to = structuredClone(presets[name]);
    expect(convertProjections(perspective(), { from: 'threejs', to, backend })[11]).toBe(sign);
  });

  test.each([convertCameras, convertLights])("Unreal's own view keeps a point ahead, case %#", (convert) => {
    const options = { from: 'unreal', to: 'threejs', backend };
    const view = convert([0, 0, 1, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 0, 1], { ...options, kind: 'view' });
    expect(numbers(transformed(convertPoints([100, 2, 3], options), view))).toEqual([2, 3, -100, 1]);
  });

  describe("the two kinds of a Unity camera's matrices, at z = −10 and looking at the origin", () => {
    const options = { from: 'unity', to: 'opengl', backend };

    test('worldToCameraMatrix and worldToLocalMatrix give the same view, but not in one call', () => {
      const views = [alongZ(-1, -10), alongZ(1, 10)];
      expect(() => convertCameras(views.flat(), { ...options, kind: 'view' })).toThrow(/call of its own/);
      for (const view of views) {
        expect(numbers(convertCameras(view, { ...options, kind: 'view' }))).toEqual(alongZ(1, -10));
      }
    });

    test.each([
      ['unity', alongZ(-1, -10)],
      ['RUF', alongZ(1, 10)],
    ])('a view for %s', (to, wanted) => {
      const found = convertCameras(alongZ(1, -10), { from: 'opengl', to, kind: 'view', backend });
      expect(numbers(found)).toEqual(wanted);
    });

    test.each([-1, 1])('within Unity, a view with z times %i keeps its kind', (sign) => {
      const within = { from: 'unity', to: 'unity', kind: 'view', scale: 2, backend };
      expect(numbers(convertCameras(alongZ(sign, 10), within))).toEqual(alongZ(sign, 20));
    });

    test("cameraToWorldMatrix is refused, and the transform's matrix gives the camera", () => {
      const data = alongZ(-1, -10);
      expect(() => convertCameras(data, options)).toThrow(/localToWorldMatrix/);
      expect(data).toEqual(alongZ(-1, -10));
      expect(numbers(convertCameras(data, { ...options, from: 'RUF' }))).toEqual(alongZ(-1, 10));
      expect(numbers(convertCameras(alongZ(1, -10), options))).toEqual(alongZ(1, 10));
    });

    test('it is refused when rounded, after an unused slot, and from a copy of the preset', () => {
      for (let seed = 0; seed < 100; seed++) {
        const mirrored = turned(seed)
          .multiply(new Matrix4().makeScale(1, 1, -1))
          .toArray();
        const data = [...Array(16).fill(0), ...rounded(mirrored, 2 + (seed % 2))];
        expect(() => convertCameras(data, { ...options, from: { ...presets.unity } })).toThrow(/mirrored/);
      }
    });
  });

  describe('matrices that are stored the other way round', () => {
    const byRows = (seed) => turned(seed).setPosition(100, 200, 300).transpose().toArray();

    test.each([Number.NaN, -Infinity])('are seen beside a matrix of %f', (lost) => {
      const data = [...byRows(1), ...Array(16).fill(lost)];
      expect(() => convertCameras(data, { from: 'opencv', to: 'threejs', backend })).toThrow(/row-major/);
    });

    test('are seen in a 3×4 that was printed to three decimals', () => {
      const options = { from: 'opencv', to: 'threejs', shape: '3x4-affine', backend };
      for (let seed = 1; seed < 100; seed++) {
        const data = rounded(byRows(seed).slice(0, 12), 3);
        expect(() => convertCameras(data, options)).toThrow(/row-major/);
        expect(convertCameras(data, { ...options, layout: 'row-major' })[7]).toBe(-200);
      }
    });

    test.each([
      [{ scale: 2 }, [4, 0, -2], [1, 0, -1, 1]],
      [{ scale: 1, depth: { from: 'minus-one-to-one', to: 'zero-to-one' } }, [2, 0, -1], [1, 0, 0, 1]],
    ])('are seen in an orthographic projection under %j', (change, point, wanted) => {
      const data = new OrthographicCamera(0, 2, 1, -1, 1, 5).projectionMatrix.transpose().toArray();
      expect(() => convertProjections(data, { ...change, backend })).toThrow(/layout: 'row-major'/);
      convertProjections(data, { ...change, backend, layout: 'row-major' });
      expect(numbers(transformed(point, new Matrix4().fromArray(data).transpose().toArray()))).toEqual(
        wanted,
      );
    });
  });
});
