import { describeConversion } from 'handedness';
import { convertGeometry, convertObject } from 'handedness/three';
import * as THREE from 'three';
import { describe, expect, test } from 'vitest';
import { apply, chunks, largestDifference, times } from '../support/algebra.js';
import { placements } from '../support/placements.js';

const CASES = placements(30, 3);
const expectClose = (actual, expected) => expect(largestDifference([...actual], expected)).toBeLessThan(1e-5);
const vectorsOf = (attribute) => chunks([...attribute.array], 3);

describe.each(['js', 'wasm'])('%s', (backend) => {
  test.each([true, false])('a geometry is placed with its morph targets, relative: %s', (isRelative) => {
    for (const { options, turn, point, vector } of CASES) {
      const geometry = new THREE.BoxGeometry(1, 2, 3);
      const { position, normal } = geometry.attributes;
      const morph = new THREE.Float32BufferAttribute(vector(3 * position.count), 3);
      Object.assign(geometry, { morphAttributes: { position: [morph] }, morphTargetsRelative: isRelative });
      const [points, normals, targets] = [position, normal, morph].map(vectorsOf);
      convertGeometry(geometry, { ...options, backend });
      expectClose(position.array, points.flatMap(point));
      expectClose(
        normal.array,
        normals.flatMap((v) => apply(turn, v)),
      );
      expectClose(
        morph.array,
        targets.flatMap(isRelative ? (v) => times(options.scale, apply(turn, v)) : point),
      );
    }
  });

  test('its box is the one that three would compute, and its sphere follows', () => {
    for (const { options, point } of CASES) {
      const geometry = new THREE.ConeGeometry(1, 2, 5).translate(3, 4, 5);
      geometry.computeBoundingBox();
      geometry.computeBoundingSphere();
      const { center, radius } = geometry.boundingSphere.clone();
      convertGeometry(geometry, { ...options, backend });
      const { min, max } = new THREE.Box3().setFromBufferAttribute(geometry.attributes.position);
      expect(
        largestDifference([...geometry.boundingBox.min, ...geometry.boundingBox.max], [...min, ...max]),
      ).toBe(0);
      const sphere = geometry.boundingSphere;
      expectClose([...sphere.center, sphere.radius], [...point([...center]), options.scale * radius]);
    }
  });
});

test('a box that two geometries share goes on holding each, and an empty one stays empty', () => {
  const [cube, ball, nothing] = [
    new THREE.BoxGeometry(2, 2, 2),
    new THREE.SphereGeometry(1),
    new THREE.BufferGeometry(),
  ];
  cube.computeBoundingBox();
  ball.boundingBox = cube.boundingBox;
  nothing.boundingBox = new THREE.Box3();
  convertGeometry([cube, ball, nothing], {
    origin: [1, 2, 3],
    rotation: [1, 2, 4, 10],
    topology: 'triangle-list',
  });
  for (const { boundingBox, attributes } of [cube, ball]) {
    expect(boundingBox).toEqual(new THREE.Box3().setFromBufferAttribute(attributes.position));
  }
  expect(nothing.boundingBox).toEqual(new THREE.Box3());
});

test('convertObject refuses to place a scene, and the group that it advises does', () => {
  for (const { options, point } of CASES) {
    const mesh = new THREE.Mesh(new THREE.BoxGeometry(1, 2, 3));
    const root = new THREE.Group().add(mesh.translateX(2).rotateY(1)).translateZ(3).rotateX(2);
    const drawn = () => {
      mesh.updateWorldMatrix(true, false);
      return vectorsOf(mesh.geometry.attributes.position).map((v) => [
        ...mesh.localToWorld(new THREE.Vector3(...v)),
      ]);
    };
    const before = drawn();
    expect(() => convertObject(root, options)).toThrow(/origin moves the world.*group.applyMatrix4/);
    expect(drawn()).toEqual(before);
    const { origin: _, rotation: __, ...unplaced } = options;
    const group = new THREE.Group().add(convertObject(root, unplaced));
    group.applyMatrix4(new THREE.Matrix4().fromArray(describeConversion(options).placement));
    expectClose(drawn().flat(), before.flatMap(point));
  }
});
