// Geometries with more than positions, normals and tangents, through both functions.
import { convertGeometry, convertObject } from 'handedness/three';
import * as THREE from 'three';
import {
  createGaussianSplatGeometry,
  createPackedSphericalHarmonicsBand,
  writeCovariance,
} from 'three/addons/utils/GaussianSplatUtils.js';
import { describe, expect, test, vi } from 'vitest';
import { CHANGES, expectNear } from './support/law.js';
import { shape } from './support/scenes.js';

const WAYS = [
  ['convertGeometry', (geometry, _, options) => convertGeometry(geometry, options)],
  ['convertObject', (geometry, Class, options) => convertObject(new Class(geometry), options)],
];
const SPLATS = 1500;

function splats() {
  const covariances = new Float32Array(6 * SPLATS);
  for (let splat = 0; splat < SPLATS; splat++)
    writeCovariance(covariances, 6 * splat, 1, 2, 3, 0.1, 0.5, 0.7, splat);
  const bands = [1, 2, 3].map((degree) => {
    const { packed, bytes } = createPackedSphericalHarmonicsBand(SPLATS, degree);
    bytes.set(bytes.map((_, at) => 80 + ((at * 37) % 97)));
    return [`sh${degree}`, packed];
  });
  const centers = new Float32Array(3 * SPLATS).fill(1);
  return createGaussianSplatGeometry(
    centers,
    covariances,
    new Uint8Array(4 * SPLATS),
    Object.fromEntries(bands),
  );
}

/** The bands as three's shader weighs them. */
const weightsAlong = ({ x, y, z }) => [
  [-y, z, -x].map((term) => 0.4886025 * term),
  [
    1.0925484 * x * y,
    -1.0925484 * y * z,
    0.3153916 * (2 * z * z - x * x - y * y),
    -1.0925484 * x * z,
    0.5462742 * (x * x - y * y),
  ],
  [
    -0.5900436 * y * (3 * x * x - y * y),
    2.8906114 * x * y * z,
    -0.4570458 * y * (4 * z * z - x * x - y * y),
    0.3731763 * z * (2 * z * z - 3 * x * x - 3 * y * y),
    -0.4570458 * x * (4 * z * z - x * x - y * y),
    1.4453057 * z * (x * x - y * y),
    -0.5900436 * x * (x * x - 3 * y * y),
  ],
];

/** Each channel of each band, in steps of a byte. */
function colours({ attributes }, splat, direction) {
  return weightsAlong(direction).flatMap((weights, band) => {
    const { array, itemSize } = attributes[`sphericalHarmonics${band + 1}`];
    const bytes = new Uint8Array(array.buffer, 4 * itemSize * splat);
    return [0, 1, 2].map((channel) =>
      weights.reduce((sum, weight, at) => sum + weight * (bytes[3 * at + channel] - 128), 0),
    );
  });
}

function covarianceOf({ attributes }, splat) {
  const [xx, xy, xz, yy, yz, zz] = attributes.covariance.array.subarray(6 * splat);
  return new THREE.Matrix3(xx, xy, xz, xy, yy, yz, xz, yz, zz);
}

const columnsOf = (matrix) =>
  [0, 1, 2].map((column) => new THREE.Vector3().setFromMatrix3Column(matrix, column));

describe.each(WAYS)('%s', (_, convert) => {
  describe.each(CHANGES)('$name', ({ options, C, s }) => {
    test('splats keep their shapes and colours', () => {
      const [original, geometry] = [splats(), splats()];
      convert(geometry, THREE.Points, options);
      const direction = new THREE.Vector3(2, -3, 6).normalize();
      for (const splat of [0, 1, SPLATS - 1]) {
        const wanted = covarianceOf(original, splat)
          .premultiply(C)
          .multiply(C.clone().transpose())
          .multiplyScalar(s * s);
        expectNear(columnsOf(covarianceOf(geometry, splat)), columnsOf(wanted));
        const after = colours(geometry, splat, direction.clone().applyMatrix3(C));
        for (const [at, colour] of colours(original, splat, direction).entries())
          expect(Math.abs(after[at] - colour)).toBeLessThan(1);
      }
    });

    test("LDraw's conditional lines", () => {
      const keys = ['position', 'control0', 'control1', 'direction'];
      const geometry = new THREE.BufferGeometry();
      for (const [seed, key] of keys.entries())
        geometry.setAttribute(key, new THREE.Float32BufferAttribute([seed, 2, 3, 4, 5, -seed], 3));
      const read = () =>
        keys.flatMap((key) =>
          [0, 1].map((at) => new THREE.Vector3().fromBufferAttribute(geometry.attributes[key], at)),
        );
      const wanted = read().map((point) => point.applyMatrix3(C).multiplyScalar(s));
      convert(geometry, THREE.LineSegments, options);
      expectNear(read(), wanted);
    });
  });

  describe.each(['js', 'wasm'])('%s', (backend) => {
    test('a harmonic byte of 0 does not wrap round', () => {
      const geometry = splats();
      const bytes = new Uint8Array(geometry.attributes.sphericalHarmonics1.array.buffer).fill(0);
      convert(geometry, THREE.Points, { backend });
      expect([...bytes.subarray(0, 12)]).toEqual([0, 0, 0, 255, 255, 255, 0, 0, 0, 0, 0, 0]);
    });

    test('harmonics that are stored in another way are refused', () => {
      const geometry = splats().setAttribute(
        'sphericalHarmonics1',
        new THREE.BufferAttribute(new Float32Array(9 * SPLATS), 9),
      );
      expect(() => convert(geometry, THREE.Points, { backend })).toThrow(/sphericalHarmonics1 is not packed/);
      expect(geometry.attributes.position.getZ(0)).toBe(1);
    });

    test("an attribute named direction is the user's own on any other geometry", () => {
      const geometry = shape().setAttribute('direction', new THREE.Float32BufferAttribute([1, 2, 3], 3));
      convert(geometry, THREE.Mesh, { backend });
      expect([...geometry.attributes.direction.array]).toEqual([1, 2, 3]);
    });

    test('the renderer is told to drop its copy of morph targets, and nothing else', () => {
      const [plain, morphed] = [shape(), shape()];
      morphed.morphAttributes.position = [shape().attributes.position];
      const calls = [plain, morphed].map((geometry) => {
        const listener = vi.fn();
        geometry.addEventListener('dispose', listener);
        convert(geometry, THREE.Mesh, { backend });
        return listener.mock.calls.length;
      });
      expect(calls).toEqual([0, 1]);
    });
  });
});
