import { describe, expect, it } from 'vitest';
import { Asset, TURN, unpack } from './support/asset.js';
import {
  convert,
  EVERY_CHANGE,
  errorsIn,
  expectConverted,
  expectConvertedEveryWay,
  expectSameWorld,
  FLIP,
  ROTATION,
  SWAP,
} from './support/expect-converted.js';

const KEYS = [...TURN, 0, -0.6, 0, 0.8];

describe('the comparison of scenes', () => {
  it('notices a face that was not turned over, and a camera that lost its aim', async () => {
    const asset = new Asset();
    asset.triangle({ camera: asset.camera() });
    const original = unpack(asset.glb());
    const inverted = await convert(asset.glb(), { winding: 'keep' });
    await expect(expectSameWorld(original, inverted, FLIP)).rejects.toThrow();
    const astray = await convert(asset.glb());
    astray.json.nodes[1].rotation = undefined;
    await expect(expectSameWorld(original, astray, FLIP)).rejects.toThrow();
  });
});

describe('cameras and lights', () => {
  it('keep their aim while animated, and do not turn their children', async () => {
    const asset = new Asset();
    const child = asset.triangle({ translation: [1, 2, 3] });
    asset.json.scenes[0].nodes = [];
    const node = asset.root({
      name: 'rig',
      camera: asset.camera(),
      extensions: asset.spotLight(),
      children: [child],
    });
    asset.animate(asset.accessor('VEC4', KEYS), [{ node, path: 'rotation' }]);
    for (const { json } of await expectConvertedEveryWay(asset.glb())) {
      expect(json.nodes.slice(1)).toEqual([
        { name: 'rig', children: [child, 2] },
        {
          name: 'rig_aim',
          camera: 0,
          extensions: { KHR_lights_punctual: { light: 0 } },
          rotation: expect.any(Array),
        },
      ]);
    }
  });

  it('keep their aim under all 48 changes of axes, as leaves and as parents', async () => {
    const asset = new Asset();
    const camera = asset.camera();
    asset.root({ camera });
    asset.root({ camera, rotation: TURN, translation: [1, 2, 3] });
    asset.root({ extensions: asset.spotLight(), matrix: [0, 1, 0, 0, 0, 0, 1, 0, 1, 0, 0, 0, 4, 5, 6, 1] });
    asset.triangle({ camera, rotation: TURN, scale: [1, 2, 3] });
    for (const change of EVERY_CHANGE) {
      await expectSameWorld(unpack(asset.glb()), await convert(asset.glb(), change.options), change);
    }
  });

  it.each([
    ['a plain leaf', 0, () => {}],
    ['a leaf with a scale of 1', 0, (_, node) => Object.assign(node, { scale: [1, 1, 1] })],
    ['a scaled node', 1, (_, node) => Object.assign(node, { scale: [1, 2, 3] })],
    ['a joint', 1, (asset) => asset.add('skins', { joints: [0] })],
    [
      'the target of a channel',
      1,
      (asset) => asset.animate(asset.accessor('VEC4', KEYS), [{ node: 0, path: 'rotation' }]),
    ],
    [
      'the target of a pointer',
      1,
      (asset) => asset.animate(asset.accessor('VEC4', KEYS), ['/nodes/0/rotation']),
    ],
    [
      'a node with an unknown extension',
      1,
      (_, node) => Object.assign(node, { extensions: { ACME_speaker: {} } }),
    ],
    [
      'a node that an extension names',
      1,
      ({ json }) => Object.assign(json, { extensions: { ACME_rig: { head: { node: 0 } } } }),
    ],
  ])('on %s add %i nodes, however often they are converted', async (_, added, change) => {
    const asset = new Asset();
    asset.root({ camera: asset.camera(), rotation: TURN });
    change(asset, asset.json.nodes[0]);
    let bytes = asset.gltf();
    for (const conversion of [FLIP, ROTATION, SWAP, ROTATION]) {
      const result = await expectConverted(bytes, conversion);
      expect(result.json.nodes.length).toBe(1 + added);
      bytes = result.bytes;
    }
  });

  it('need nothing where only x is negated', async () => {
    const asset = new Asset();
    asset.triangle({ camera: asset.camera(), translation: [1, 2, 3] });
    const { json } = await convert(asset.glb(), { from: 'gltf', to: 'unity' });
    expect(json.nodes).toEqual([{ mesh: 0, camera: 0, translation: [-1, 2, 3] }]);
  });

  it('come back unturned', async () => {
    const asset = new Asset();
    asset.root({ camera: asset.camera() });
    const there = await convert(asset.gltf(), ROTATION.options);
    expect((await convert(there.bytes, { from: 'blender', to: 'gltf' })).bytes).toEqual(asset.gltf());
  });

  it('stay within the range of a quaternion when a rounded one is turned', async () => {
    const asset = new Asset();
    for (const x of [0.7072, -0.7072]) asset.root({ camera: asset.camera(), rotation: [x, 0, 0, 0.7072] });
    expect(await errorsIn((await convert(asset.gltf(), ROTATION.options)).bytes)).toEqual([]);
  });

  it('take the pointers to their properties along', async () => {
    const asset = new Asset();
    asset.json.extensions = { EXT_lights_ies: { lights: [{ uri: 'lamp.ies' }] } };
    asset.triangle({ extensions: { EXT_lights_ies: { light: 0, multiplier: 2 } } });
    asset.animate(asset.accessor('SCALAR', [1, 2]), ['/nodes/0/extensions/EXT_lights_ies/multiplier']);
    const { json, report } = await convert(asset.glb());
    expect(json.nodes[1]).toEqual({ extensions: asset.json.nodes[0].extensions, rotation: [0, 1, 0, 0] });
    expect(json.animations[0].channels[0].target.extensions.KHR_animation_pointer.pointer).toBe(
      '/nodes/1/extensions/EXT_lights_ies/multiplier',
    );
    expect(report.warnings).toEqual([expect.stringMatching(/EXT_lights_ies.*not mirrored/)]);
  });
});
