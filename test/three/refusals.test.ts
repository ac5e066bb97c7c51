import { convertObject } from 'handedness/three';
import * as THREE from 'three';
import { GaussianSplat } from 'three/addons/objects/GaussianSplat.js';
import { Reflector } from 'three/addons/objects/Reflector.js';
import { createGaussianSplatGeometry } from 'three/addons/utils/GaussianSplatUtils.js';
import { describe, expect, test } from 'vitest';
import { expectConverted, expectLaw, FLIP, film, SWAP } from './support/law.js';
import { animated, character, clipOf, mesh, motion, placed, shape } from './support/scenes.js';

const track = (name, ...values) => new THREE.NumberKeyframeTrack(name, [0], values);
const camera = () => placed(new THREE.PerspectiveCamera(), 1, 'camera');

const BAD_OBJECTS = [
  [
    'bones that are elsewhere',
    () => character().skin,
    /SkinnedMesh 'skin' is bound to Bone 'hip', which is not below root/,
  ],
  [
    'a line on the geometry of a mesh',
    (solid = mesh(1)) => solid.add(new THREE.Line(solid.geometry)),
    /geometry\.clone\(\)/,
  ],
  [
    'lines on the index of a mesh',
    (solid = mesh(1)) => solid.add(new THREE.LineSegments(shape().setIndex(solid.geometry.index))),
    /LineSegments #\d+\.geometry\.index has the same bytes as Mesh/,
  ],
  [
    'a group that starts inside a triangle',
    () => new THREE.Mesh(Object.assign(shape(), { groups: [{ start: 1, count: 3 }] })),
    /multiple of 3/,
  ],
  [
    'an array that was freed',
    (solid = mesh(1, 'freed')) => Object.assign(solid.geometry.attributes.normal, { array: null }) && solid,
    /Mesh 'freed'\.geometry\.attributes\.normal\.array is null/,
  ],
  [
    'a normal map in object space',
    () =>
      new THREE.Mesh(
        shape(),
        new THREE.MeshPhongMaterial({
          normalMap: new THREE.Texture(),
          normalMapType: THREE.ObjectSpaceNormalMap,
        }),
      ),
    /object space/,
  ],
  ['a pivot on a camera', () => Object.assign(camera(), { pivot: new THREE.Vector3(1, 2, 3) }), /pivot/],
  ['a mirror', () => new Reflector(new THREE.PlaneGeometry()), /Reflector #\d+ works out its own/],
  ['a cube camera', () => new THREE.CubeCamera(1, 2, null), /CubeCamera/],
  ['a helper with a shared geometry', () => new THREE.ArrowHelper(), /ArrowHelper/],
  ['a helper that copies a camera', () => new THREE.CameraHelper(camera()), /CameraHelper/],
  [
    'drawn splats',
    () =>
      new GaussianSplat(
        createGaussianSplatGeometry(new Float32Array(3), new Float32Array(6), new Uint8Array(4)),
      ),
    /splatGeometry to convertGeometry/,
  ],
  ['a disposed batch', (batch = new THREE.BatchedMesh(1, 3)) => batch.dispose() ?? batch, /disposed/],
  ["a camera's Euler angles", () => animated(camera(), track('.rotation[y]', 1)), /animate its quaternion/],
  [
    'part of a quaternion that mixes',
    () => animated(camera(), track('.quaternion[w]', 1)),
    /animate all four/,
  ],
  [
    'a track of the wrong size',
    () => animated(mesh(1), track('.position', 1, 2)),
    /2 numbers for 1 times: give it 3/,
  ],
  ['an animated decay', () => animated(new THREE.PointLight(), track('.decay', 1)), /leave scale out/],
  [
    "a sprite's animated centre",
    () => animated(new THREE.Sprite(), track('.center[x]', 1)),
    /cannot be mirrored/,
  ],
  [
    'one clip on a camera and a mesh',
    (animations = [clipOf(motion(''))]) =>
      Object.assign(camera(), { animations }).add(Object.assign(mesh(1), { animations })),
    /clip\.clone\(\)/,
  ],
];

const without = (bad) => bad.removeFromParent();
const withTracks = (make) => (bad) => animated(bad, make());

/** What each message advises, done to the object that it names. */
const REMEDIES = {
  'bones that are elsewhere': (skin) => skin.parent.add(skin.skeleton.bones[0]),
  'a line on the geometry of a mesh': ({ children: [line] }) =>
    Object.assign(line, { geometry: line.geometry.clone() }),
  'lines on the index of a mesh': ({ children: [{ geometry }] }) => geometry.setIndex(geometry.index.clone()),
  'a group that starts inside a triangle': ({ geometry }) => Object.assign(geometry.groups[0], { start: 3 }),
  'an array that was freed': ({ geometry }) => geometry.setAttribute('normal', shape().attributes.normal),
  'a normal map in object space': ({ material }) =>
    Object.assign(material, { normalMapType: THREE.TangentSpaceNormalMap }),
  'a pivot on a camera': (bad) => Object.assign(bad, { pivot: null }),
  "a camera's Euler angles": withTracks(() => motion('')[1]),
  'part of a quaternion that mixes': withTracks(() => motion('')[1]),
  'a track of the wrong size': withTracks(() => track('.position', 1, 2, 3)),
  'an animated decay': withTracks(() => []),
  "a sprite's animated centre": withTracks(() => []),
  'one clip on a camera and a mesh': (bad) => Object.assign(bad, { animations: [bad.animations[0].clone()] }),
};

describe.each(['js', 'wasm'])('%s', (backend) => {
  test.each(BAD_OBJECTS)('%s: the advice leads to the right result', (name, makeBad) => {
    const bad = makeBad();
    const root = new THREE.Group().add(mesh(3), bad);
    // The other messages say to take the object out.
    (REMEDIES[name] ?? without)(bad);
    const before = bad.animations.length > 0 ? film(bad, bad.animations) : undefined;
    expectLaw(root, { ...SWAP, options: { ...SWAP.options, backend } });
    if (before) expectConverted(before, film(bad, bad.animations), SWAP);
  });

  test.each(BAD_OBJECTS)('%s: nothing is written', (_, makeBad, message) => {
    const { root: good, skin } = character();
    skin.geometry.setAttribute(
      'normal',
      new THREE.Uint8BufferAttribute(skin.geometry.attributes.normal.array, 3),
    );
    animated(good.add(camera(), new THREE.SpotLight()), motion('hip'), track('knee.rotation[y]', 1));
    const root = new THREE.Group().add(good, makeBad());
    good.updateMatrixWorld();
    const state = () =>
      JSON.stringify([
        good.toJSON(),
        skin.geometry.attributes,
        good.children.map(({ position, rotation }) => [position, rotation]),
      ]);
    const before = state();
    expect(() => convertObject(root, { mapping: 'x,z,y', scale: 2, backend })).toThrow(message);
    expect(state()).toBe(before);
  });
});

describe("an object elsewhere in the root's scene", () => {
  const onPositions = ({ geometry }) =>
    new THREE.Points(new THREE.BufferGeometry().setAttribute('position', geometry.attributes.position));

  const disc = () => new THREE.BufferGeometry().copy(new THREE.CircleGeometry(1, 3));

  test.each([
    ['its index', (own, other) => own.setIndex(other.index), /shares its index/],
    ['normals', (own, other) => own.setAttribute('normal', other.attributes.normal), /shares its vertices/],
    [
      'the array of its positions',
      (own, other) =>
        own.setAttribute('position', new THREE.BufferAttribute(other.attributes.position.array, 3)),
      /shares its vertices/,
    ],
    [
      'a morph target',
      (own, other) => {
        own.morphAttributes.position = [own.attributes.position.clone()];
        other.morphAttributes = own.morphAttributes;
      },
      /shares its vertices/,
    ],
  ])('may not share %s with a mesh below it', (_, share, message) => {
    const [own, other] = [disc(), disc()];
    share(own, other);
    const root = new THREE.Mesh(other);
    const scene = new THREE.Scene().add(root, new THREE.Mesh(own));
    const before = JSON.stringify(scene);
    expect(() => convertObject(root)).toThrow(message);
    expect(JSON.stringify(scene)).toBe(before);
  });

  test('may share what does not change', () => {
    const [own, other] = [disc(), disc()];
    own.setIndex(other.index).setAttribute('uv', other.attributes.uv);
    const root = new THREE.Mesh(other);
    new THREE.Scene().add(root, new THREE.Mesh(own));
    const before = JSON.stringify(own.clone().toJSON().data);
    convertObject(root, { mapping: 'y,z,x' });
    expect(JSON.stringify(own.clone().toJSON().data)).toBe(before);
    expect(other.attributes.position.getZ(1)).toBe(1);
  });

  test("may not share a light's target that is in no scene", () => {
    const [root, other] = [new THREE.SpotLight(), new THREE.SpotLight()];
    other.target = root.target;
    other.target.position.z = 5;
    new THREE.Scene().add(root, other);
    expect(() => convertObject(root)).toThrow(/shares its target/);
    expect(other.target.position.z).toBe(5);
  });

  test.each([
    ['a geometry', (skin) => new THREE.Mesh(skin.geometry), /shares its vertices with SkinnedMesh 'skin'/],
    ['positions', onPositions, /Points #\d+ is not below root, but shares its vertices/],
    [
      'a skeleton',
      ({ skeleton }) => Object.assign(character().skin, { skeleton }),
      /is not below root, but is bound to Bone 'hip'/,
    ],
  ])('may not share %s with it', (_, makeOutsider, message) => {
    const { root, skin } = character();
    const scene = new THREE.Scene().add(root, new THREE.Group().add(makeOutsider(skin)));
    scene.updateMatrixWorld();
    const before = JSON.stringify(scene);
    expect(() => convertObject(root)).toThrow(message);
    expect(JSON.stringify(scene)).toBe(before);
    expectLaw(scene, FLIP);
  });

  test.each([
    ['position', (parent) => parent.position.set(0, 0, 5)],
    ['rotation', (parent) => parent.rotateX(1)],
    ['matrix', (parent) => Object.assign(parent, { matrixAutoUpdate: false }).matrix.makeScale(1, 2, 3)],
  ])("may not have a %s above it while a light's target is in no scene", (_, move) => {
    const light = placed(new THREE.DirectionalLight(), 1, 'sun');
    const root = new THREE.Group().add(light);
    const scene = new THREE.Scene().add(new THREE.Group().add(root));
    expectLaw(root, FLIP);
    move(scene);
    const before = JSON.stringify(scene);
    expect(() => convertObject(root)).toThrow(/DirectionalLight 'sun' has a target .* add it below root/);
    expect(JSON.stringify(scene)).toBe(before);
    const { x, y, z } = light.position;
    convertObject(root.add(light.target));
    expect([...light.position]).toEqual([x, y, -z]);
  });

  test('may be a sprite, although all sprites have one geometry', () => {
    const root = placed(new THREE.Sprite(), 1);
    new THREE.Scene().add(root, new THREE.Sprite());
    expectLaw(root, FLIP);
  });
});

test.each([
  [() => convertObject(shape()), /root is an Object: pass an Object3D/],
  [() => convertObject({ scene: shape() }), /a loader's result/],
  [() => convertObject({ scene: mesh(1), animations: [7] }), /root\.animations\[0\] is 7/],
  [() => convertObject(undefined), /root is undefined/],
  [() => convertObject(mesh(1), { animation: [] }), /use 'animations'/],
  [() => convertObject(mesh(1), { animations: clipOf() }), /pass an array of clips/],
  [() => convertObject(mesh(1), { animations: [null] }), /animations\[0\] is null/],
  [() => convertObject(mesh(1), { from: 'unity' }), /to is missing/],
  [() => convertObject(mesh(1), { scale: -1 }), /above 0/],
  [() => convertObject(mesh(1), { winding: 'flip' }), /winding/],
])('bad argument %#', (call, message) => {
  expect(call).toThrow(message);
});
