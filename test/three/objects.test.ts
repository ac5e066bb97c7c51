// Transforms, skins, and each kind of object that draws a geometry.
import { convertObject } from 'handedness/three';
import * as THREE from 'three';
import { Line2 } from 'three/addons/lines/Line2.js';
import { LineGeometry } from 'three/addons/lines/LineGeometry.js';
import { LineMaterial } from 'three/addons/lines/LineMaterial.js';
import { describe, expect, test } from 'vitest';
import { CHANGES, expectConverted, expectLaw, expectNear, film } from './support/law.js';
import { animated, character, matrixOf, mesh, motion, placed, shape } from './support/scenes.js';

const group = (...children) => placed(new THREE.Group(), 0.6).add(...children);

/** The stored box and sphere of each holder are those that three would compute now. */
function expectFreshBounds(...holders) {
  for (const holder of holders) {
    const read = ({ boundingBox: box, boundingSphere: sphere }) =>
      [box.min, box.max, sphere.center, new THREE.Vector3(sphere.radius)].map((vector) => vector.clone());
    const stored = read(holder);
    computeBounds(holder);
    expectNear(stored, read(holder));
  }
}

function computeBounds(holder) {
  holder.computeBoundingBox();
  holder.computeBoundingSphere();
}

describe.each(CHANGES)('$name', (change) => {
  const { options, C, s } = change;

  test('nested transforms, with matrixAutoUpdate on and off, a shear, a mirror and a pivot', () => {
    const [fixed, mirrored, pivoted] = [mesh(1), mesh(2), mesh(3, 'pivoted')];
    fixed.matrixAutoUpdate = false;
    fixed.matrix.multiplyMatrices(matrixOf(7), matrixOf(8));
    mirrored.scale.y = -2;
    pivoted.pivot = new THREE.Vector3(1, 2, 3);
    expectLaw(animated(group(fixed.add(mirrored.add(pivoted))), motion('pivoted')), change);
  });

  test('a world matrix that is set by hand, and those that three has worked out', () => {
    const [manual, child] = [mesh(1), mesh(2)];
    manual.matrixWorldAutoUpdate = false;
    manual.matrixWorld.copy(matrixOf(9));
    const camera = placed(new THREE.PerspectiveCamera(), 3);
    const root = group(manual, camera.add(child));
    // three has no exact view matrix for a sheared camera.
    root.scale.setScalar(2);
    expectLaw(root.clone(), change);
    root.updateMatrixWorld();
    const columns = () =>
      [child.matrix, child.matrixWorld, camera.matrixWorld, camera.matrixWorldInverse].flatMap((matrix) =>
        [0, 1, 2, 3].map((column) => new THREE.Vector3().setFromMatrixColumn(matrix, column)),
      );
    convertObject(root, options);
    const stored = columns();
    root.updateMatrixWorld(true);
    expectNear(stored, columns());
  });

  test.each(['matrix', 'matrixWorld'])("a %s that is another object's converts once", (key) => {
    const [follower, leader] = [mesh(1), mesh(2)];
    follower[key] = leader[key];
    follower[`${key}AutoUpdate`] = false;
    const root = new THREE.Group().add(follower, leader);
    root.updateMatrixWorld();
    const wanted = leader.position.clone().applyMatrix3(C).multiplyScalar(s);
    convertObject(root, options);
    expectNear([new THREE.Vector3().setFromMatrixPosition(follower[key])], [wanted]);
  });

  test("a root with a parent converts in its parent's coordinates, and nothing else does", () => {
    const [root, sibling] = [mesh(1), mesh(2)];
    const parent = group(root, sibling);
    parent.updateMatrixWorld();
    const others = () => JSON.stringify([parent.matrixWorld, sibling.toJSON()]);
    const [before, wanted] = [others(), root.position.clone().applyMatrix3(C).multiplyScalar(s)];
    convertObject(root, options);
    expectNear([new THREE.Vector3().setFromMatrixPosition(root.matrixWorld)], [parent.localToWorld(wanted)]);
    expect(others()).toBe(before);
  });

  test.each(['attached', 'detached'])('a skin with a bind matrix, %s, and morph targets', (bindMode) => {
    const { root, skin } = character(bindMode);
    const weights = new THREE.NumberKeyframeTrack('skin.morphTargetInfluences[0]', [0, 2], [0, 1]);
    root.updateMatrixWorld();
    computeBounds(skin);
    expectLaw(animated(root, motion('hip'), motion('skin.bones[knee]'), weights), change);
    const box = skin.boundingBox.clone();
    root.updateMatrixWorld();
    skin.computeBoundingBox();
    expectNear([box.min, box.max], [skin.boundingBox.min, skin.boundingBox.max]);
  });

  test('shared geometries, attributes, skeletons and bone inverses convert once', () => {
    const { root, skin } = character();
    const [twin, cousin] = [skin.clone(), skin.clone()];
    cousin.skeleton = skin.skeleton.clone();
    cousin.geometry = new THREE.BufferGeometry().setIndex(skin.geometry.index);
    cousin.geometry.attributes = { ...skin.geometry.attributes };
    expectLaw(animated(root.add(twin, cousin), motion('knee')), change);
  });

  test('lines and points keep their order, indexed or not', () => {
    const indexed = () => shape().setIndex([0, 1, 2, 3, 4, 9]);
    const classes = [THREE.LineSegments, THREE.Line, THREE.LineLoop, THREE.Points];
    const objects = classes.flatMap((Class) => [new Class(indexed()), new Class(shape().setIndex(null))]);
    expectLaw(group(...objects.map((object, seed) => placed(object, seed))), change);
  });

  test('a mesh with no index, which ends in part of a triangle', () => {
    const corners = Array.from({ length: 8 }, (_, at) => new THREE.Vector3(at, at * at, 5 - at));
    expectLaw(group(new THREE.Mesh(new THREE.BufferGeometry().setFromPoints(corners))), change);
  });

  test('instances, with room for more and with shared matrices', () => {
    const [many, twin] = [0, 1].map((seed) => placed(new THREE.InstancedMesh(shape(), undefined, 3), seed));
    for (const id of [0, 1, 2]) many.setMatrixAt(id, matrixOf(id + 1));
    twin.instanceMatrix = many.instanceMatrix;
    many.count = 1;
    computeBounds(many);
    expectLaw(group(many, twin), change);
    expect(many.instanceMatrix.version).toBeGreaterThan(0);
    expectFreshBounds(many);
  });

  test.each([
    ['indexed', shape],
    ['unindexed', () => shape().toNonIndexed()],
  ])('a batch with spare room, %s', (_, make) => {
    const batch = placed(new THREE.BatchedMesh(5, 1001, 1001), 1);
    const ids = [200, 202, 211].map((room) => batch.addGeometry(make().rotateX(room), room, room));
    batch.deleteGeometry(ids[0]);
    for (const [seed, id] of [ids[1], ids[2], ids[1]].entries())
      batch.setMatrixAt(batch.addInstance(id), matrixOf(seed));
    computeBounds(batch);
    const { version } = batch._matricesTexture;
    const center = batch.getBoundingSphereAt(ids[2], new THREE.Sphere()).center;
    expectLaw(batch, change);
    expect(batch._matricesTexture.version).toBeGreaterThan(version);
    expectNear(
      [batch.getBoundingSphereAt(ids[2], new THREE.Sphere()).center],
      [center.applyMatrix3(C).multiplyScalar(s)],
    );
    expectFreshBounds(batch);
  });

  test('quantized attributes become floats where they have to', () => {
    const bytes = (Type, factor, offset) =>
      Type.from(shape().attributes.position.array, (x) => x * factor + offset);
    const positions = [
      new THREE.Uint16BufferAttribute(bytes(Uint16Array, 1000, 5000), 3),
      new THREE.BufferAttribute(bytes(Int16Array, 1000, 0).fill(-32768, 0, 3), 3),
      new THREE.InterleavedBufferAttribute(
        new THREE.InterleavedBuffer(bytes(Uint8Array, 40, 128), 3),
        3,
        0,
        true,
      ),
    ];
    for (const position of positions) {
      const meshes = [mesh(1), mesh(2)];
      for (const { geometry } of meshes) geometry.setAttribute('position', position);
      expectLaw(group(...meshes), change);
    }
  });

  test('the levels of an LOD change at the same places', () => {
    const lod = placed(new THREE.LOD(), 1).addLevel(mesh(2), 0).addLevel(mesh(3), 40, 0.1);
    expectLaw(lod, change);
    expect(lod.levels.map(({ distance, hysteresis }) => [distance, hysteresis])).toEqual([
      [0, 0],
      [40 * s, 0.1],
    ]);
  });

  test('the lengths in materials, and dashes', () => {
    const plane = new THREE.Plane(new THREE.Vector3(1, 2, 3).normalize(), 4);
    const onPlane = plane.projectPoint(new THREE.Vector3(5, -1, 2), new THREE.Vector3());
    const glass = new THREE.MeshPhysicalMaterial({
      thickness: 2,
      attenuationDistance: 3,
      clippingPlanes: [plane],
    });
    const dashed = new THREE.Line(
      shape().setIndex(null),
      new THREE.LineDashedMaterial(),
    ).computeLineDistances();
    const wide = new Line2(
      new LineGeometry().setPositions([0, 0, 0, 3, 4, 0]),
      new LineMaterial({ worldUnits: true }),
    );
    const dots = [true, false].map(
      (sizeAttenuation) => new THREE.Points(shape(), new THREE.PointsMaterial({ sizeAttenuation })),
    );
    const length = dashed.geometry.attributes.lineDistance.getX(5);
    const solids = [new THREE.Mesh(shape(), glass), new THREE.Mesh(shape(), [glass])];
    convertObject(group(...solids, dashed, wide.computeLineDistances(), ...dots), options);
    expect([
      glass.thickness,
      glass.attenuationDistance,
      dashed.material.dashSize,
      wide.material.linewidth,
    ]).toEqual([2 * s, 3 * s, 3 * s, s]);
    expect(dots.map(({ material }) => material.size)).toEqual([s, 1]);
    expect(dashed.geometry.attributes.lineDistance.getX(5)).toBe(Math.fround(length * s));
    expect(wide.geometry.attributes.instanceDistanceEnd.getX(0)).toBe(Math.fround(5 * s));
    expect(plane.distanceToPoint(onPlane.applyMatrix3(C).multiplyScalar(s))).toBeCloseTo(0, 9);
  });

  test.each([true, false])(
    'a sprite with sizeAttenuation %s is hit where it was, and carries its child',
    (sizeAttenuation) => {
      const sprite = placed(
        new THREE.Sprite(new THREE.SpriteMaterial({ rotation: 0.4, sizeAttenuation })),
        1,
        'sprite',
      );
      sprite.center.set(0.2, 0.9);
      const camera = new THREE.PerspectiveCamera(sizeAttenuation ? 15 : 100).translateZ(20);
      const root = animated(
        new THREE.Group().add(sprite.add(mesh(2, 'child')), camera),
        motion('sprite'),
        motion('child'),
      );
      const hits = (side) => {
        root.updateMatrixWorld();
        return Array.from({ length: 900 }, (_, at) => {
          const raycaster = new THREE.Raycaster();
          raycaster.setFromCamera(
            new THREE.Vector2(side * ((at % 30) / 15 - 1), Math.floor(at / 30) / 15 - 1),
            camera,
          );
          return raycaster.intersectObject(sprite, false).length;
        });
      };
      const [before, quad] = [hits(1), [...sprite.geometry.attributes.position.array]];
      expectLaw(root, change);
      expect(before).toContain(1);
      expect(hits(change.mirrors ? -1 : 1)).toEqual(before);
      expect([...sprite.geometry.attributes.position.array]).toEqual(quad);
    },
  );
});

describe.each(['js', 'wasm'])('%s', (backend) => {
  test('faces turn over when the front faces differ, unless winding says otherwise', () => {
    const first = (options) => [
      ...convertObject(new THREE.Mesh(shape().setIndex([0, 1, 2])), { ...options, backend }).geometry.index
        .array,
    ];
    expect(first({ from: 'gltf', to: 'babylon' })).toEqual([0, 1, 2]);
    expect(first({ from: 'gltf', to: 'godot' })).toEqual([0, 2, 1]);
    expect(first({ winding: 'keep' })).toEqual([0, 1, 2]);
    expect(first({ scale: 2, winding: 'reverse' })).toEqual([0, 2, 1]);
  });

  test('two flips give back the scene, and no −0', () => {
    const { root } = character();
    animated(root.add(new THREE.Group()), motion('hip')).updateMatrixWorld();
    const before = film(root, root.animations);
    convertObject(root, { backend });
    expect(root.children.at(-1).position.toArray()).toEqual([0, 0, 0]);
    expectConverted(before, film(convertObject(root, { backend }), root.animations), {
      C: new THREE.Matrix3(),
      s: 1,
    });
  });

  test('points that share the geometry of a mesh follow it', () => {
    const solid = new THREE.Mesh(shape().setIndex([0, 1, 2]));
    const z = solid.geometry.attributes.position.getZ(0);
    convertObject(group(new THREE.Points(solid.geometry), solid), { backend });
    expect([...solid.geometry.index.array, solid.geometry.attributes.position.getZ(0)]).toEqual([
      0,
      2,
      1,
      -z,
    ]);
  });
});

test.each(['js', 'wasm'])('many models of a large scene convert in one call on a Group (%s)', (backend) => {
  const model = () =>
    new THREE.Mesh(new THREE.BoxGeometry(2, 4, 6)).translateX(1).translateY(2).translateZ(3);
  const [bystander, models] = [model(), Array.from({ length: 100 }, model)];
  const scene = new THREE.Scene().add(bystander, new THREE.Group().add(...models));
  convertObject(scene.children[1], { from: 'z-up', to: 'y-up', backend });
  const boxOf = (object) => {
    const { min, max } = new THREE.Box3().setFromObject(object);
    return [...min, ...max].map((value) => value + 0);
  };
  expect(models.map(boxOf)).toEqual(Array(100).fill([0, 0, -4, 2, 6, 0]));
  expect(boxOf(bystander)).toEqual([0, 0, 0, 2, 4, 6]);
});
