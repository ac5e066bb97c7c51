// Whole results of loaders, and the spatial data that other libraries keep on three's objects.
import { VRMHumanoid, VRMSpringBoneCollider, VRMSpringBoneColliderShapeSphere } from '@pixiv/three-vrm';
import { describeConversion } from 'handedness';
import { convertGeometry, convertObject } from 'handedness/three';
import * as THREE from 'three';
import { acceleratedRaycast, computeBatchedBoundsTree, MeshBVH } from 'three-mesh-bvh';
import { URDFJoint } from 'urdf-loader/src/URDFClasses.js';
import { describe, expect, test } from 'vitest';
import { CHANGES, expectConverted, expectNear, film } from './support/law.js';
import { character, clipOf, mesh, motion, placed, shape } from './support/scenes.js';

THREE.Mesh.prototype.raycast = THREE.BatchedMesh.prototype.raycast = acceleratedRaycast;

describe.each(CHANGES)('$name', (change) => {
  const { options, C, s } = change;
  const moved = (point) => point.clone().applyMatrix3(C).multiplyScalar(s);

  test("a loader's result converts with its clips, and is returned", () => {
    const result = { scene: character().root, animations: [clipOf(motion('hip'))] };
    const extra = clipOf(motion('knee'));
    const before = film(result.scene, [...result.animations, extra]);
    expect(convertObject(result, { ...options, animations: [extra] })).toBe(result);
    expectConverted(before, film(result.scene, [...result.animations, extra]), change);
  });

  test("a loader's other scenes and loose cameras convert with it, and what they share converts once", () => {
    const [first, second] = [mesh(1, 'first'), mesh(2, 'second')];
    second.geometry = first.geometry;
    const cameras = [3, 4].map((seed) => placed(new THREE.PerspectiveCamera(), seed));
    const scenes = [new THREE.Group().add(first, cameras[0]), new THREE.Group().add(second)];
    const animations = [clipOf(motion('first')), clipOf(motion('second'))];
    const filmAll = () => [
      ...scenes.flatMap((scene, at) => film(scene, [animations[at]])),
      ...film(cameras[1], []),
    ];
    const before = filmAll();
    convertObject({ scene: scenes[0], scenes, cameras, animations }, options);
    expectConverted(before, filmAll(), change);
  });

  test('a skeleton with no clips needs animations, if only an empty list', () => {
    const { root } = character();
    const before = film(root, []);
    expect(() => convertObject(root, options)).toThrow(/SkinnedMesh 'skin' has a skeleton.*which is \[\]/);
    expect(() => convertObject({ scene: root }, options)).toThrow(/has a skeleton/);
    convertObject(root, { ...options, animations: [] });
    expectConverted(before, film(root, []), change);
  });

  function batched() {
    const batch = new THREE.BatchedMesh(1, 100, 300, new THREE.MeshBasicMaterial());
    batch.addInstance(batch.addGeometry(new THREE.SphereGeometry(1, 7, 5).translate(4, 5, 6)));
    computeBatchedBoundsTree.call(batch);
    return batch;
  }

  function single() {
    const solid = new THREE.Mesh(new THREE.SphereGeometry(1, 7, 5).translate(4, 5, 6));
    solid.geometry.boundsTree = new MeshBVH(solid.geometry);
    return solid;
  }

  test.each([
    ['a mesh', single, (object) => convertObject(object, options)],
    ['a geometry', single, ({ geometry }) => convertGeometry(geometry, options)],
    ['a batch', batched, (object) => convertObject(object, options)],
  ])("rays hit where they did, through three-mesh-bvh's tree on %s", (_, make, convert) => {
    const object = make();
    const hit = (origin) => {
      const caster = new THREE.Raycaster(origin, origin.clone().negate().normalize());
      return Object.assign(caster, { firstHitOnly: true })
        .intersectObject(object)
        .map(({ point }) => point);
    };
    const origin = new THREE.Vector3(8.1, 10.3, 11.8);
    const before = hit(origin);
    expect(before.length).toBe(1);
    convert(object);
    expectNear(hit(moved(origin)), before.map(moved));
  });

  test("a material's own environment turns as the scene's does", () => {
    const picture = new THREE.Texture();
    const solid = new THREE.Mesh(shape(), new THREE.MeshStandardMaterial({ envMap: picture }));
    const scene = Object.assign(new THREE.Scene(), { environment: picture }).add(solid);
    const top = () => new THREE.Vector3(0, 1, 0).applyEuler(solid.material.envMapRotation.clone());
    for (const angles of [scene.environmentRotation, solid.material.envMapRotation])
      angles.set(0.1, 0.2, 0.3);
    const before = top();
    convertObject(scene, options);
    expect(solid.material.envMapRotation.toArray()).toEqual(scene.environmentRotation.toArray());
    expectNear([top()], [before.applyMatrix3(C)]);
  });

  test('a joint of urdf-loader is refused, and moves rightly in the Group that the message advises', () => {
    const joint = Object.assign(placed(new URDFJoint(), 1, 'elbow'), { jointType: 'continuous' });
    const robot = new THREE.Group().add(joint.add(mesh(2)));
    const tipAt = (angle) => {
      joint.setJointValue(angle);
      return joint.children[0].getWorldPosition(new THREE.Vector3());
    };
    const before = [0, 1].map(tipAt);
    expect(() => convertObject(robot, options)).toThrow(/URDFJoint 'elbow' has spatial data.*Group/);
    const turn = new THREE.Matrix3().fromArray(describeConversion(options).matrix).multiplyScalar(s);
    new THREE.Group().add(robot).applyMatrix4(new THREE.Matrix4().setFromMatrix3(turn));
    expectNear([0, 1].map(tipAt), before.map(moved));
  });
});

test.each([
  [
    "three-vrm's humanoid",
    () => new VRMHumanoid({ hips: { node: new THREE.Bone() } }).normalizedHumanBonesRoot,
    /three-vrm/,
  ],
  [
    "three-vrm's collider",
    () => new VRMSpringBoneCollider(new VRMSpringBoneColliderShapeSphere()),
    /colliderMatrix/,
  ],
  [
    "a program's vector on one mesh of many",
    () => Object.assign(mesh(2), { velocity: new THREE.Vector3() }),
    /velocity/,
  ],
  [
    "a program's vector one level down",
    () => Object.assign(mesh(2), { body: { mass: 1, velocity: new THREE.Vector3() } }),
    /body/,
  ],
  [
    "a program's list of matrices",
    () => Object.assign(new THREE.Group(), { path: [new THREE.Matrix4()] }),
    /path/,
  ],
])('spatial data that is not known is refused before any write: %s', (_, make, message) => {
  const root = new THREE.Group().add(mesh(1), make());
  const before = JSON.stringify(root);
  for (const backend of ['js', 'wasm']) expect(() => convertObject(root, { backend })).toThrow(message);
  expect(JSON.stringify(root)).toBe(before);
});

test('a vector in userData is left as it is', () => {
  const root = mesh(1);
  root.userData.tint = new THREE.Vector3(1, 2, 3);
  expect([...convertObject(root).userData.tint]).toEqual([1, 2, 3]);
});

test("ColladaLoader's result is refused if it has joints, and is never asked for its clips", () => {
  const resultWith = (kinematics) => ({
    scene: new THREE.Group().translateZ(2),
    kinematics,
    get animations() {
      throw new Error('The loader warns here.');
    },
  });
  expect(() => convertObject(resultWith({ joints: {} }))).toThrow(/kinematics.*Group/);
  expect(convertObject(resultWith({})).scene.position.z).toBe(-2);
});

test.each(['js', 'wasm'])('scratch values are no obstacle, and a bitangent converts, on %s', (backend) => {
  const root = Object.assign(mesh(1), { _tmp: new THREE.Vector3(), _m1: new THREE.Matrix4() });
  const { count } = root.geometry.attributes.position;
  root.geometry.setAttribute('bitangent', new THREE.BufferAttribute(new Float32Array(3 * count).fill(1), 3));
  expect([...convertObject(root, { backend }).geometry.attributes.bitangent.array.slice(0, 3)]).toEqual([
    1, 1, -1,
  ]);
});
