import * as library from 'handedness';
import { Euler, Object3D, Vector3 } from 'three';
import { expect, test } from 'vitest';
import { basis } from '../support/algebra.js';
import { inFreshProcess } from '../support/fresh-process.js';
import { allPairs, rotationDistance } from './support.js';

const { convertPoses, createConverter } = library;
const unity = createConverter({ from: 'unity', to: 'threejs' });
const keyed = (list) => Object.fromEntries(list.map((value, index) => ['xyzw'[index], value]));

test.each([{}, { kind: 'view', components: 'wxyz' }])(
  'it agrees with the buffer functions for every pair, %o',
  (format) => {
    const vector = [1.1, 0, -3.3];
    const quaternion = [0.1, -0.3, 0.7, 0.6];
    const { convertPoints, convertNormals, convertAxialVectors, convertScales, convertQuaternions } = library;
    const rotationOfPose = (data, options) =>
      convertPoses(Float64Array.of(0, 0, 0, ...data), options).slice(3);
    const twins = [
      ['point', convertPoints, vector],
      ['direction', convertNormals, vector],
      ['axialVector', convertAxialVectors, vector],
      ['scale', convertScales, vector],
      ['rotation', convertQuaternions, quaternion],
      ['cameraRotation', rotationOfPose, quaternion],
    ];
    const asObject = (list) =>
      keyed(format.components && list.length === 4 ? [...list.slice(1), list[0]] : list);
    for (const options of allPairs({ scale: 0.01, ...format })) {
      const converter = createConverter(options);
      const ownChange = basis(options.from.camera, options.to.camera);
      const refusesView = format.kind && `${ownChange}` !== `${basis(options.from.axes, options.to.axes)}`;
      for (const [name, convertBuffer, value] of twins) {
        if (refusesView && (name === 'point' || name === 'rotation')) {
          expect(() => converter[name](value)).toThrow(/convertPoses.*without kind/);
          continue;
        }
        const wanted = [...convertBuffer(Float64Array.from(value), options)];
        const found = [...converter[name](value), ...Object.values(converter[name](asObject(value)))];
        const both = [...wanted, ...Object.values(asObject(wanted))];
        expect(found, `${name} ${JSON.stringify(options)}`).toEqual(both);
      }
    }
  },
);

test('an unrotated Unity camera keeps its place in three.js, and gains half a turn', () => {
  const camera = new Object3D();
  unity.point({ x: 0, y: 0, z: -10 }, camera.position);
  unity.cameraRotation([0, 0, 0, 1], camera.quaternion);
  expect(camera.position.distanceTo(new Vector3(0, 0, -10))).toBe(0);
  expect(rotationDistance(camera.quaternion.toArray(), [0, 1, 0, 0])).toBe(0);
  expect(new Vector3(0, 0, -1).applyEuler(camera.rotation).z).toBeCloseTo(1, 12);
});

test.each([
  ['point', [1, 2, 3], [-2, 3, 1]],
  ['rotation', [1, 2, 3, 4], [2, -3, -1, 4]],
])('%s returns out, of either kind, or a new value', (name, value, wanted) => {
  const convert = createConverter({ from: 'unreal', to: 'threejs' })[name];
  expect(convert(Object.freeze([...value]))).toEqual(wanted);
  expect(convert(Float32Array.from(value))).toEqual(wanted);
  expect(convert(Object.freeze(keyed(value)))).toEqual(keyed(wanted));
  expect(convert(value, {})).toEqual(keyed(wanted));
  expect(convert(keyed(value), [])).toEqual(wanted);
  for (const make of [(list) => [...list], (list) => Float32Array.from(list), keyed]) {
    const own = make(value);
    expect(convert(own, own)).toBe(own);
    expect(own).toEqual(make(wanted));
  }
});

test('a Vector3 is not a list, though it has a length', () => {
  const value = new Vector3(1, 2, 3);
  expect(unity.point(value)).toEqual({ x: -1, y: 2, z: 3 });
  expect(unity.point(value, value).toArray()).toEqual([-1, 2, 3]);
});

test('a setter may convert another value', () => {
  const out = {
    set x(_) {
      unity.point([7, 8, 9]);
    },
  };
  expect(unity.point([1, 2, 3], out)).toMatchObject({ y: 2, z: 3 });
});

test('with out, a million calls allocate nothing', () => {
  const program = `
    const { point, rotation, cameraRotation } = h.createConverter({ from: 'ned', to: 'ros', scale: 0.3 });
    const [vector, list] = [{ x: 0.1, y: 0.2, z: 0.3 }, [0.1, 0.2, 0.3]];
    const [quaternion, turned] = [0, 1].map(() => ({ x: 0.1, y: 0.2, z: 0.3, w: 0.4 }));
    function run() {
      for (let call = 0; call < 1000; call++) {
        point(vector, list);
        rotation(quaternion, turned);
        cameraRotation(turned, turned);
      }
    }
    function growth() {
      gc();
      const before = process.memoryUsage().heapUsed;
      for (let frame = 0; frame < 334; frame++) run();
      return process.memoryUsage().heapUsed - before;
    }
    return [growth(), growth(), growth()].at(-1);`;
  // The young generation has room for a number from each call, so that no collection can hide them.
  const flags = ['--expose-gc', '--min-semi-space-size=128', '--no-concurrent-recompilation'];
  expect(Math.abs(inFreshProcess(program, { flags }))).toBeLessThan(1_000_000);
});

test.each([
  ['point', undefined, [5, 5, 5], TypeError, /value is undefined: pass \[x, y, z\] or \{ x, y, z \}/],
  ['point', 1, [5, 5, 5], TypeError, /value is 1/],
  ['point', 'abc', [5, 5, 5], TypeError, /value is 'abc'/],
  ['point', [1, 2, 3, 4], [5, 5, 5], RangeError, /value.length is 4/],
  ['point', [1, '2', 3], [5, 5, 5], TypeError, /value\[1\] is '2'/],
  ['point', { X: 1, Y: 2, Z: 3 }, [5, 5, 5], TypeError, /value.x is undefined/],
  ['point', [1, 2, 3], 0, TypeError, /out is 0/],
  ['point', [1, 2, 3], new Float32Array(2), RangeError, /out.length is 2/],
  ['point', [1, 2, 3], new Int16Array(3), TypeError, /out is an Int16Array/],
  ['rotation', new Euler(), [5, 5, 5, 5], TypeError, /value.w is undefined/],
  ['rotation', [0, 0, 0, 1], { x: 5, y: 5, z: 5 }, TypeError, /out has no w/],
  ['rotation', [0, 0, 0, 0], [5, 5, 5, 5], RangeError, /all zeros/],
  ['cameraRotation', keyed([0, 0, 0, 0]), [5, 5, 5, 5], RangeError, /all zeros/],
])('%s refuses %o into %o before any write', (name, value, out, Failure, message) => {
  const before = structuredClone(out);
  expect(() => unity[name](value, out)).toThrow(Failure);
  expect(() => unity[name](value, out)).toThrow(message);
  expect(out).toEqual(before);
});

test('its options are checked at once', () => {
  expect(() => createConverter({ from: 'unity' })).toThrow(/to is missing/);
  expect(() => createConverter({ stride: 4 })).toThrow(/unknown key 'stride'/);
});
