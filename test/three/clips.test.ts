import { convertObject } from 'handedness/three';
import * as THREE from 'three';
import { describe, expect, test } from 'vitest';
import { parse } from './support/gltf.js';
import { CHANGES, expectConverted, expectLaw, film } from './support/law.js';
import { animated, character, clipOf, matrixOf, mesh, motion, placed, turns } from './support/scenes.js';

const number = (name, ...values) => new THREE.NumberKeyframeTrack(name, [0, 2], values);
const camera = (name) => placed(new THREE.PerspectiveCamera(), 1, name);
const rig = () => new THREE.Group().add(mesh(1, 'box'), camera('camera').add(mesh(2, 'held')));

/** A camera, its child and another node, whose cubic channels all read the same two accessors. */
function cubicGltf() {
  const vectors = [0, 0, 0, 1, 2, 3, 1, -1, 0.5, 0.3, 0.2, -1, 3, 1, 2, 0, 0, 0];
  const rotations = [
    0,
    0,
    0,
    0,
    ...turns(0.3),
    0.2,
    -0.1,
    0.3,
    0.1,
    -0.3,
    0.1,
    0.2,
    0,
    ...turns(1.2),
    0,
    0,
    0,
    0,
  ];
  const bytes = Buffer.from(Float32Array.of(0, 2, ...vectors, ...rotations).buffer);
  const accessor = (type, first, count) => ({
    bufferView: 0,
    byteOffset: 4 * first,
    componentType: 5126,
    type,
    count,
  });
  const paths = { translation: 0, rotation: 1, scale: 0 };
  const json = {
    asset: { version: '2.0' },
    scenes: [{ nodes: [0, 2] }],
    nodes: [{ camera: 0, children: [1] }, { mesh: 0 }, { mesh: 0 }],
    cameras: [{ type: 'perspective', perspective: { yfov: 1, znear: 0.1 } }],
    meshes: [{ primitives: [{ attributes: { POSITION: 3 } }] }],
    buffers: [bytes, Buffer.from(Float32Array.of(1, 2, 3, 4, 0, 5, -2, 7, 6).buffer)].map((data) => ({
      byteLength: data.length,
      uri: `data:application/octet-stream;base64,${data.toString('base64')}`,
    })),
    bufferViews: [
      { buffer: 0, byteLength: bytes.length },
      { buffer: 1, byteLength: 36 },
    ],
    accessors: [
      accessor('SCALAR', 0, 2),
      accessor('VEC3', 2, 6),
      accessor('VEC4', 20, 6),
      { ...accessor('VEC3', 0, 3), bufferView: 1, min: [-2, 0, 3], max: [4, 7, 6] },
    ],
    animations: [
      {
        samplers: [1, 2].map((output) => ({ input: 0, output, interpolation: 'CUBICSPLINE' })),
        channels: [0, 1, 2].flatMap((node) =>
          Object.entries(paths).map(([path, sampler]) => ({ sampler, target: { node, path } })),
        ),
      },
    ],
  };
  return parse(Buffer.from(JSON.stringify(json)));
}

describe.each(CHANGES)('$name', (change) => {
  const { options, s, mirrors } = change;

  test('cubic tracks from glTF, which share their arrays', async () => {
    const { scene, animations } = await cubicGltf();
    expectLaw(scene, change, animations);
  });

  test('smooth, stepped and Bézier tracks', () => {
    const [smooth, stepped, bezier] = ['box', 'camera', 'held'].map((node) => motion(node)[0]);
    smooth.setInterpolation(THREE.InterpolateSmooth);
    stepped.setInterpolation(THREE.InterpolateDiscrete);
    const handles = (side) =>
      Float32Array.from(
        [...bezier.values].flatMap((value, at) => [
          Math.floor(at / 3) + side * (0.1 + 0.1 * (at % 3)),
          value + at,
        ]),
      );
    bezier.settings = { inTangents: handles(-1), outTangents: handles(1) };
    bezier.setInterpolation(THREE.InterpolateBezier);
    expectLaw(animated(rig(), smooth, stepped, bezier), change);
  });

  test('additive clips', () => {
    const clip = THREE.AnimationUtils.makeClipAdditive(
      clipOf(['box', 'camera', 'held'].flatMap((node) => motion(node).slice(0, 2))),
    );
    expectLaw(rig(), change, [clip]);
  });

  test('tracks of one coordinate, and of Euler angles', () => {
    const names = [
      'box.position[y]',
      'box.scale[z]',
      'box.rotation[x]',
      'box.rotation[y]',
      'camera.position[x]',
      'held.position[z]',
    ];
    expectLaw(
      animated(
        rig(),
        names.map((name, at) => number(name, 1 + at, 9)),
      ),
      change,
    );
  });

  test('a track of a whole matrix', () => {
    const root = rig();
    root.getObjectByName('held').matrixAutoUpdate = false;
    expectLaw(
      animated(root, number('held.matrix', ...matrixOf(1).elements, ...matrixOf(2).elements)),
      change,
    );
  });

  test('nodes are found as a mixer finds them', () => {
    const root = new THREE.Group().add(
      mesh(1).add(camera('twin')),
      mesh(2, 'twin'),
      camera('a.b'),
      camera(''),
    );
    const nodes = ['twin', 'rig/arm:a.b', root.children[3].uuid];
    expectLaw(animated(root, nodes.flatMap(motion)), change);
  });

  test("a descendant's clips are played on it, and shared clips and tracks convert once", () => {
    const [first, second, third] = [rig(), rig(), mesh(3, 'camera')];
    const tracks = motion('camera');
    first.animations = second.animations = [clipOf(tracks), clipOf(tracks)];
    const before = film(second, second.animations);
    convertObject(new THREE.Group().add(third, first, second), options);
    expectConverted(before, film(second, second.animations), change);
  });

  test('a mixer that is running goes on with the new values', () => {
    const root = animated(rig(), motion('camera'), motion('held'));
    const mixer = new THREE.AnimationMixer(root);
    mixer.clipAction(root.animations[0]).play();
    const at = (time) => mixer.setTime(time) && film(root, []);
    const before = [...at(0.4), ...at(1.5)];
    convertObject(root, options);
    expectConverted(before, [...film(root, []), ...at(0.4)].reverse(), change);
  });

  test('tracks of the properties of cameras, lights and materials', () => {
    const flat = placed(new THREE.OrthographicCamera(), 1, 'flat');
    const glass = Object.assign(mesh(2, 'glass'), { material: new THREE.MeshPhysicalMaterial() });
    const lights = [placed(new THREE.SpotLight(), 3, 'spot'), placed(new THREE.DirectionalLight(), 4, 'sun')];
    const factors = {
      'camera.near': s,
      'camera.fov': 1,
      'camera.filmOffset': mirrors ? -1 : 1,
      'flat.top': s,
      'flat.left': mirrors ? -s : s,
      'spot.distance': s,
      'spot.intensity': s * s,
      'spot.power': s * s,
      'spot.angle': 1,
      'spot.shadow[camera].far': s,
      'sun.intensity': 1,
      'glass.material.thickness': s,
      'glass.material.opacity': 1,
      'absent.intensity': 1,
    };
    const tracks = Object.keys(factors).map((name) => number(name, 1, 2));
    const visible = new THREE.BooleanKeyframeTrack('glass.visible', [0, 1], [true, false]);
    convertObject(animated(rig().add(flat, glass, ...lights), tracks, visible), options);
    expect(tracks.map(({ values }) => values[1])).toEqual(
      Object.values(factors).map((factor) => Math.fround(2 * factor)),
    );
    expect([tracks[4].name, visible.values]).toEqual([mirrors ? 'flat.right' : 'flat.left', [true, false]]);
  });

  test('values that are also the times, or weights, of other tracks', () => {
    const [first, second, weights] = ['box.position[z]', 'held.position[z]', 'box.material.opacity'].map(
      (name) => number(name, 0, 2),
    );
    const third = number('other.position[z]', 0, 2);
    for (const track of [third, second, weights]) track.values = first.values;
    weights.times = first.values;
    expectLaw(animated(rig().add(mesh(4, 'other')), first, third, second, weights), change);
    expect([...weights.times, ...weights.values]).toEqual([0, 2, 0, 2]);
  });

  test('a track for an object elsewhere stays, though it shares its values', () => {
    const [[own], [other]] = [motion('box'), motion('elsewhere')];
    const values = [...own.values];
    other.values = own.values;
    const root = rig();
    const before = film(root, [clipOf(own)]);
    new THREE.Scene().add(root, mesh(5, 'elsewhere'));
    convertObject(animated(root, own, other), options);
    expectConverted(before, film(root, [clipOf(own)]), change);
    expect([...other.values]).toEqual(values);
  });

  test("animations adds to the objects' own clips, and one in both converts once", () => {
    const root = animated(rig(), motion('box'));
    root.animations.push(clipOf(motion('camera')));
    const added = clipOf(motion('held'));
    const before = film(root, [...root.animations, added]);
    convertObject(root, { ...options, animations: [added, root.animations[1]] });
    expectConverted(before, film(root, [...root.animations, added]), change);
  });

  test.each([
    ['passed', 'box', (_, clip) => [clip]],
    ['listed above them', 'box', (root, clip) => root.animations.push(clip) && undefined],
    ['passed, with no node in its names', '', (_, clip) => [clip]],
  ])('clones share a clip of Euler angles that is %s', (_, node, give) => {
    const model = placed(new THREE.Group(), 2).add(mesh(1, 'box'));
    const clones = [model, model.clone()];
    const root = new THREE.Group().add(...clones);
    const clip = clipOf(['x', 'y', 'z'].map((axis, at) => number(`${node}.rotation[${axis}]`, at, 2 + at)));
    const before = clones.map((clone) => film(clone, [clip]));
    convertObject(root, { ...options, animations: give(root, clip) });
    for (const [at, clone] of clones.entries()) expectConverted(before[at], film(clone, [clip]), change);
  });

  test.each([
    ['a whole transform', () => motion('tail')],
    ['single coordinates', () => [number('tail.position[y]', 1, 5), number('tail.rotation[z]', 0, 2)]],
    ['a bone', () => motion('skin.bones[tail]')],
  ])("a track whose node is absent converts as an ordinary object's: %s", (_, makeTracks) => {
    const { root: fuller, knee } = character();
    knee.name = 'tail';
    const clip = clipOf(makeTracks());
    const before = film(fuller, [clip]);
    convertObject(rig(), { ...options, animations: [clip] });
    // The copy has converted too, and only gives the tail its order of angles.
    convertObject(fuller, { ...options, animations: [clipOf(makeTracks())] });
    expectConverted(before, film(fuller, [clip]), change);
  });
});
