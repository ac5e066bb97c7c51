import { convertGeometry } from 'handedness/three';
import * as THREE from 'three';
import { LineGeometry } from 'three/addons/lines/LineGeometry.js';
import { interleaveAttributes } from 'three/addons/utils/BufferGeometryUtils.js';
import { describe, expect, test } from 'vitest';
import { apply, basis, cross, determinant, dot, faceNormal, times, triangles } from '../support/algebra.js';
import { numbers } from '../support/backends.js';

/** Read through three's own accessors, which undo interleaving, normalization and half floats. */
const read = (attribute, index) =>
  numbers(['getX', 'getY', 'getZ', 'getW'].slice(0, attribute.itemSize).map((get) => attribute[get](index)));
const order = ({ index, attributes }) => index?.array ?? [...Array(attributes.position.count).keys()];

const hasHalfFloats = 'Float16Array' in globalThis;

/** Half floats as the releases of three from before `Float16Array` hold them. */
class HalfFloatBits extends THREE.BufferAttribute {
  isFloat16BufferAttribute = true;
  getX = (index) => THREE.DataUtils.fromHalfFloat(super.getX(index));
  getY = (index) => THREE.DataUtils.fromHalfFloat(super.getY(index));
  getZ = (index) => THREE.DataUtils.fromHalfFloat(super.getZ(index));
}

function shape() {
  const geometry = new THREE.TorusKnotGeometry(1, 0.3, 24, 6).translate(1, 2, 3);
  geometry.computeTangents();
  const { position, normal } = geometry.attributes;
  geometry.morphAttributes = {
    position: [normal.clone(), position.clone()],
    normal: [normal.clone()],
    color: [normal.clone()],
  };
  return geometry;
}

function interleaved(geometry) {
  const names = ['uv', 'position', 'normal', 'tangent'];
  for (const [index, attribute] of interleaveAttributes(
    names.map((name) => geometry.attributes[name]),
  ).entries()) {
    geometry.setAttribute(names[index], attribute);
  }
  return geometry;
}

function quantized(geometry) {
  const { position, normal, tangent } = geometry.attributes;
  const scaled = (Type, { array }, factor) => Type.from(array, (value) => Math.round(value * factor));
  geometry.setAttribute('normal', new THREE.BufferAttribute(scaled(Int16Array, normal, 32767), 3, true));
  geometry.setAttribute(
    'tangent',
    new THREE.BufferAttribute(
      scaled(Int8Array, tangent, 127.49).map((v) => (v === -127 ? -128 : v)),
      4,
      true,
    ),
  );
  return geometry.setAttribute(
    'position',
    hasHalfFloats
      ? new THREE.Float16BufferAttribute(position.array, 3)
      : new HalfFloatBits(Uint16Array.from(position.array, THREE.DataUtils.toHalfFloat), 3),
  );
}

/** Each triangle's corners, with all that a shader would get for them. */
function corners(geometry) {
  const { position, normal, tangent, uv } = geometry.attributes;
  const morphs = geometry.morphAttributes;
  return triangles(order(geometry)).map((face) =>
    face.map((index) => {
      const [x, y, z, w] = read(tangent, index);
      const bitangent = times(w, cross(read(normal, index), [x, y, z]));
      const vectors = [position, normal, ...morphs.position, ...morphs.normal].map((each) =>
        read(each, index),
      );
      return {
        vectors: [...vectors, [x, y, z], bitangent],
        others: [read(uv, index), read(morphs.color[0], index)],
      };
    }),
  );
}

describe.each(['js', 'wasm'])('%s', (backend) => {
  describe.each([
    ['RUF', 'RUB'],
    ['LBU', 'LUF'],
    ['FRU', 'LUF'],
  ])('%s to %s', (from, to) => {
    test.each([
      ['indexed', () => shape()],
      ['unindexed', () => shape().toNonIndexed()],
      ['interleaved', () => interleaved(shape())],
      ['interleaved and unindexed', () => interleaved(shape().toNonIndexed())],
      ['normalized and half-float', () => quantized(shape())],
      ['normalized, half-float and unindexed', () => quantized(shape().toNonIndexed())],
    ])('%s', (_, make) => {
      const geometry = make();
      const C = basis(from, to);
      const wanted = corners(geometry).map(([a, b, c]) =>
        (determinant(C) < 0 ? [a, c, b] : [a, b, c]).map(({ vectors, others }) => ({
          vectors: vectors.map((v) => apply(C, v)),
          others,
        })),
      );
      geometry.computeBoundingBox();
      geometry.computeBoundingSphere();
      expect(convertGeometry(geometry, { from, to, topology: 'triangle-list', backend })).toBe(geometry);
      expect(corners(geometry)).toEqual(wanted);
      for (const face of corners(geometry)) {
        expect(dot(faceNormal(face.map(({ vectors }) => vectors[0])), face[0].vectors[1])).toBeGreaterThan(0);
      }
      const [box, center] = [geometry.boundingBox.clone(), geometry.boundingSphere.center.clone()];
      geometry.computeBoundingBox();
      geometry.computeBoundingSphere();
      const coordinates = (...points) => numbers(points.flatMap((point) => point.toArray()));
      const { boundingBox, boundingSphere } = geometry;
      expect(coordinates(box.min, box.max, center)).toEqual(
        coordinates(boundingBox.min, boundingBox.max, boundingSphere.center),
      );
    });
  });

  const points = (...values) =>
    new THREE.BufferGeometry().setAttribute('position', new THREE.Float32BufferAttribute(values, 3));

  test('marks what changed for a whole upload, and leaves instance data alone', () => {
    const geometry = shape()
      .toNonIndexed()
      .setAttribute('shift', new THREE.InstancedBufferAttribute(Float32Array.of(1, 2, 3), 1));
    geometry.attributes.position.addUpdateRange(0, 3);
    convertGeometry(geometry, { topology: 'triangle-list', backend });
    const { position, uv, shift } = geometry.attributes;
    expect([
      position.version > 0,
      uv.version,
      shift.version,
      position.updateRanges,
      [...shift.array],
    ]).toEqual([true, 1, 0, [], [1, 2, 3]]);
    const { index, attributes } = convertGeometry(shape(), { backend });
    expect([index.version, attributes.uv.version]).toEqual([1, 0]);
  });

  test('interleaved buffers: the last vertex needs no padding, ranges are cleared, instances stay in order', () => {
    const counting = (length) => Float32Array.from({ length }, (_, index) => index + 1);
    const [vertices, instances] = [
      new THREE.InterleavedBuffer(counting(11), 4),
      new THREE.InstancedInterleavedBuffer(counting(9), 3),
    ];
    vertices.addUpdateRange(0, 4);
    const geometry = new THREE.BufferGeometry()
      .setAttribute('position', new THREE.InterleavedBufferAttribute(vertices, 3, 0))
      .setAttribute('normal', new THREE.InterleavedBufferAttribute(instances, 3, 0));
    convertGeometry(geometry, { topology: 'triangle-list', backend });
    expect([...vertices.array]).toEqual([1, 2, -3, 4, 9, 10, -11, 8, 5, 6, -7]);
    expect([...instances.array]).toEqual([1, 2, -3, 4, 5, -6, 7, 8, -9]);
    expect([vertices.version, vertices.updateRanges]).toEqual([1, []]);
  });

  test("a wide line's points convert, and its shader's quad does not", () => {
    const line = new LineGeometry().setPositions([1, 2, 3, 4, 5, 6]);
    const quad = () => [[...line.attributes.position.array], [...line.index.array]];
    const before = quad();
    convertGeometry(line, { from: 'unreal-import', to: 'threejs', winding: 'reverse', backend });
    expect([[...line.attributes.instanceStart.array], quad()]).toEqual([[1, 3, 2, 4, 6, 5], before]);
  });

  test('a converted box is saved as its vertices', () => {
    const box = convertGeometry(new THREE.BoxGeometry(1, 2, 3), { from: 'z-up', to: 'threejs', backend });
    expect(numbers(box.toJSON().data.attributes.position.array.slice(0, 3))).toEqual([0.5, 1.5, -1]);
  });

  test('reserved room and empty geometries are no obstacle', () => {
    const indexed = points(...Array(12).keys()).setIndex([0, 1, 2, 3]);
    indexed.setDrawRange(0, 3);
    convertGeometry([new THREE.BufferGeometry(), indexed], { backend });
    expect([...indexed.index.array]).toEqual([0, 2, 1, 3]);
    const single = convertGeometry(points(1, 2, 3), {
      from: 'z-up',
      to: 'y-up',
      topology: 'triangle-list',
      backend,
    });
    expect(read(single.attributes.position, 0)).toEqual([1, 3, -2]);
  });

  test('shared attributes and bounds convert once', () => {
    const first = points(1, 2, 3, 4, 5, 6, 7, 8, 9).setIndex([0, 1, 2]);
    first.computeBoundingBox();
    const second = new THREE.BufferGeometry()
      .setAttribute('position', first.attributes.position)
      .setIndex(first.index);
    convertGeometry([first, second, first], { backend });
    expect([read(second.attributes.position, 0), [...second.index.array], first.boundingBox.min.z]).toEqual([
      [1, 2, -3],
      [0, 2, 1],
      -9,
    ]);
  });

  test('a strip gains or grows its index', () => {
    const options = { topology: 'triangle-strip', backend };
    expect([...convertGeometry(points(...Array(18).keys()), options).index.array]).toEqual([
      0, 0, 1, 2, 3, 4, 5,
    ]);
    const geometry = points(...Array(18).keys()).setIndex(
      new THREE.Uint16BufferAttribute([0, 1, 2, 3, 4, 5, 65535], 1),
    );
    geometry.addGroup(0, 7);
    expect(convertGeometry(geometry, options).index.array).toEqual(
      Uint16Array.of(0, 0, 1, 2, 3, 4, 5, 65535),
    );
    expect(geometry.groups[0].count).toBe(8);
  });

  test('unsigned positions may move, but not be negated', () => {
    const geometry = new THREE.BufferGeometry().setAttribute(
      'position',
      new THREE.Uint16BufferAttribute([1, 2, 3], 3),
    );
    convertGeometry(geometry, { from: 'gltf', to: 'ros', topology: 'points', backend });
    expect(() => convertGeometry(geometry, { topology: 'points', backend })).toThrow(
      /uint16 values, which cannot be negated/,
    );
    expect([...geometry.attributes.position.array]).toEqual([3, 1, 2]);
  });

  test.each([
    [() => new THREE.Mesh(), {}, /pass a BufferGeometry/],
    [
      () => {
        const data = new THREE.InterleavedBuffer(new Float32Array(15), 5);
        const at = (offset) => new THREE.InterleavedBufferAttribute(data, 3, offset);
        const wrapping = Object.create(at(3), { count: { value: 2 } });
        return new THREE.BufferGeometry().setAttribute('position', at(0)).setAttribute('normal', wrapping);
      },
      { topology: 'points' },
      /overlaps part of/,
    ],
    [() => points(1, 2, 3), {}, /topology is missing/],
    [() => shape().setAttribute('normal', new THREE.Float32BufferAttribute([1, 2], 2)), {}, /itemSize 2/],
    [
      () => shape().setAttribute('normal', new THREE.Float32BufferAttribute([1, 2, 3, 4], 3)),
      {},
      /whole items/,
    ],
    [
      () =>
        shape()
          .toNonIndexed()
          .setAttribute('uv', new THREE.Float32BufferAttribute([1, 2], 2)),
      { topology: 'triangle-list' },
      /uv has 1 items/,
    ],
    [() => Object.assign(shape(), { drawRange: { start: 1, count: 3 } }), {}, /multiple of 3/],
    [() => new THREE.BoxGeometry(), { topology: 'triangle-strip' }, /whole strip or fan/],
  ])('bad geometry %# leaves the others untouched', (makeBad, options, message) => {
    const good = shape();
    const before = JSON.stringify([good.attributes, good.index]);
    expect(() => convertGeometry([good, makeBad()], { ...options, backend })).toThrow(message);
    expect(JSON.stringify([good.attributes, good.index])).toBe(before);
  });
});
