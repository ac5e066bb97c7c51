import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { convertBytes, inspectFiles } from 'handedness/formats';
import { inspectFile } from 'handedness/node';
import { describe, expect, it } from 'vitest';
import { largestDifference } from '../../support/algebra.js';
import { Asset, boundsOf, TRIANGLE, TURN, unpack } from './support/asset.js';
import { dracoGlb, meshoptAsset } from './support/compressed.js';
import { BACKENDS } from './support/expect-converted.js';
import { triangle } from './support/samples.js';
import { boundsAtRest, load } from './support/world.js';

const inspect = async (bytes, options = {}, others = {}) =>
  (await inspectFiles({ [bytes[0] === 0x67 ? 'a.glb' : 'a.gltf']: bytes, ...others }, options))[0];

async function expectBounds({ bounds }, file) {
  const { min, max } = boundsAtRest(await load(file));
  const size = Math.max(...[...min, ...max].map(Math.abs));
  expect(largestDifference([...bounds.min, ...bounds.max], [...min, ...max])).toBeLessThan(1e-6 * size);
}

const POSE = { translation: [10, -20, 30], rotation: TURN, scale: [1, -2, 3] };

const SCENES = {
  'a hierarchy with a matrix': (asset) => {
    const child = asset.triangle({ matrix: [0, 2, 0, 0, -1, 0, 0, 0, 0, 0, 1, 0, 5, 6, 7, 1] });
    asset.json.scenes[0].nodes = [asset.add('nodes', { ...POSE, children: [child] })];
  },
  'normalized, padded integers': (asset) => {
    const stored = Int16Array.of(-32767, 5, 9000, 32767, 0, 1, 7, -20000, 3);
    asset.shape(
      { attributes: { POSITION: asset.accessor('VEC3', stored, { stride: 4, normalized: true }) } },
      POSE,
    );
  },
  'sparse values that replace the extremes': (asset) => {
    const sparse = asset.sparse([2], Float32Array.of(2, 1, 4));
    asset.shape({ attributes: { POSITION: asset.accessor('VEC3', TRIANGLE, { sparse }) } }, POSE);
  },
  'instances, of which the last reaches furthest': (asset) => {
    asset.use('EXT_mesh_gpu_instancing');
    const attributes = {
      TRANSLATION: asset.accessor('VEC3', [-50, -50, -50, 50, 50, 50, 0, 0, 0, 1, 2, 3]),
      ROTATION: asset.accessor('VEC4', [0, 0, 0, 1, 0, 1, 0, 0, ...TURN, ...TURN]),
      SCALE: asset.accessor('VEC3', [1, 1, 1, 1, 1, 1, 1, 1, 1, -40, 30, 20]),
    };
    asset.triangle({ ...POSE, extensions: { EXT_mesh_gpu_instancing: { attributes } } });
  },
  'default morph weights, of a mesh and of a node': (asset) => {
    const targets = [{ POSITION: asset.accessor('VEC3', [9, 0, 0, 0, 90, 0, 0, 0, -9]) }];
    asset.shape({ attributes: { POSITION: asset.accessor('VEC3', TRIANGLE) }, targets });
    asset.json.meshes[0].weights = [0.5];
    asset.root({ mesh: 0, weights: [-1] });
  },
  'a skin, whose own node counts for nothing': (asset) => {
    const joints = [asset.root(POSE), asset.root({ translation: [0, 9, 0] })];
    const inverse = [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 1, 2, 3, 1];
    const skin = asset.add('skins', {
      joints,
      inverseBindMatrices: asset.accessor('MAT4', [...inverse, ...inverse]),
    });
    const attributes = {
      POSITION: asset.accessor('VEC3', TRIANGLE),
      JOINTS_0: asset.accessor('VEC4', Uint8Array.of(0, 1, 0, 0, 1, 0, 0, 0, 0, 0, 0, 0)),
      WEIGHTS_0: asset.accessor('VEC4', Uint8Array.of(55, 200, 0, 0, 255, 0, 0, 0, 255, 0, 0, 0), {
        normalized: true,
      }),
    };
    asset.shape({ attributes }, { skin, translation: [1000, 0, 0] });
  },
  'a node in no scene, and a second scene': (asset) => {
    asset.triangle();
    asset.add('nodes', { mesh: 0, translation: [1000, 0, 0] });
    asset.add('scenes', { nodes: [asset.add('nodes', { mesh: 0, ...POSE })] });
  },
};

describe.each(BACKENDS)('%s', (backend) => {
  it.each(Object.keys(SCENES))('finds the bounds of %s', async (name) => {
    const asset = new Asset();
    SCENES[name](asset);
    for (const bytes of [asset.glb(), asset.gltf()])
      await expectBounds(await inspect(bytes, { backend }), unpack(bytes));
  });

  it('finds the bounds of compressed data', async () => {
    for (const bytes of [await dracoGlb(), meshoptAsset('EXT_meshopt_compression', false).glb()]) {
      await expectBounds(await inspect(bytes, { backend }), unpack(bytes));
    }
  });

  it('measures large buffers as they stream, whatever their min and max say', async () => {
    const asset = new Asset();
    const points = new Float32Array(4_500_000);
    points.set([-1, Number.NaN, 1e9, -4, -5, -6]);
    points.set([7, 8, 9], points.length - 3);
    const accessor = { bufferView: asset.view(points), componentType: 5126, type: 'VEC3', count: 1_500_000 };
    const POSITION = asset.add('accessors', { ...accessor, min: [0, 0, 0], max: [1, 1, 1] });
    asset.shape({ attributes: { POSITION }, mode: 0 }, { translation: [5e6 + 0.125, 0, 0] });
    const bounds = { min: [5e6 - 3.875, -5, -6], max: [5e6 + 7.125, 8, 9] };
    expect((await inspect(asset.glb(), { backend })).bounds).toEqual(bounds);
    expect((await inspect(asset.gltf('a.bin'), { backend }, { 'a.bin': asset.binary })).bounds).toEqual(
      bounds,
    );
  });
});

it('counts as a report does, and states what the format declares', async () => {
  const bytes = triangle((json, asset) => {
    asset.root({ camera: asset.camera(), translation: [99, 0, 0] });
    delete json.scenes;
    delete json.scene;
  }).glb();
  const { vertices, faces } = (await convertBytes(bytes)).report;
  expect(await inspect(bytes)).toEqual({
    input: 'a.glb',
    format: 'glb',
    vertices,
    faces,
    cameras: 1,
    bounds: boundsOf(TRIANGLE, 3),
    declared: { up: '+y', unit: 'm' },
  });
});

it.each([
  ['form a loop', (json) => Object.assign(json.nodes[0], { children: [0] })],
  ['nodes[0].mesh', (json) => Object.assign(json.nodes[0], { mesh: 7 })],
  ['scenes[0].nodes[1]', (json) => json.scenes[0].nodes.push(7)],
  ['VEC3', (json) => Object.assign(json.accessors[0], { type: 'VEC2' })],
])('names what is wrong with a broken scene: %s', async (text, change) => {
  await expect(inspect(triangle(change).glb())).rejects.toMatchObject({
    code: 'malformed',
    message: expect.stringContaining(text),
  });
});

const folder = process.env.MODELS_DIR;
const models = folder
  ? readdirSync(folder, { recursive: true }).filter((name) => /\.gl(tf|b)$/.test(name))
  : [];

it.each(models)('finds the bounds that an independent reader finds in %s', async (name) => {
  const path = join(folder, name);
  const file = unpack(readFileSync(path), (uri) =>
    readFileSync(join(dirname(path), decodeURIComponent(uri))),
  );
  await expectBounds(await inspectFile(path), file);
});
