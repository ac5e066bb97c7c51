import { describe, expect, it } from 'vitest';
import { Asset, TRIANGLE } from './support/asset.js';
import { errorsIn, expectConverted, expectConvertedEveryWay, FLIP } from './support/expect-converted.js';

describe('min and max', () => {
  it('match the new positions, sparse values, morph targets, normals and keys', async () => {
    const asset = new Asset();
    const POSITION = asset.accessor('VEC3', TRIANGLE, {
      sparse: asset.sparse([1], Float32Array.of(10, -20, 30)),
      min: [-2, -20, 3],
      max: [10, 7, 30],
    });
    const NORMAL = asset.accessor('VEC3', Int8Array.of(0, 0, -128, 0, 127, 0, -128, 0, 0), {
      normalized: true,
      stride: 4,
    });
    const sparse = asset.sparse([2], Float32Array.of(1, -2, 3));
    const delta = asset.add('accessors', {
      componentType: 5126,
      type: 'VEC3',
      count: 3,
      sparse,
      min: [0, -2, 0],
      max: [1, 0, 3],
    });
    asset.use('KHR_mesh_quantization', { required: true });
    const primitive = {
      attributes: { POSITION, NORMAL },
      targets: [{ POSITION: delta }],
      indices: asset.indices([0, 1, 2]),
    };
    const node = asset.shape(primitive, { weights: [0.5] });
    asset.animate(asset.accessor('VEC4', [0.1, 0.5, 0.7, 0.5, 0, -0.6, 0, 0.8]), [
      { node, path: 'rotation' },
    ]);
    expect(await errorsIn(asset.glb())).toEqual([]);

    const [{ json }] = await expectConvertedEveryWay(asset.glb());
    expect(json.accessors[POSITION]).toMatchObject({
      min: [-2, -20, -30],
      max: [10, 7, -3],
      sparse: { count: 1 },
    });
    expect(json.accessors[NORMAL]).toMatchObject({ min: [-128, 0, 0], max: [0, 127, 127] });
    expect(json.accessors[delta]).toEqual({
      ...asset.json.accessors[delta],
      min: [0, -2, -3],
      max: [1, 0, 0],
    });
  });

  it('keep their digits where they are right', async () => {
    const asset = new Asset();
    const point = [0.1, 0.2, 0.3];
    asset.shape({
      attributes: { POSITION: asset.accessor('VEC3', point, { min: point, max: point }) },
      mode: 0,
    });
    expect((await expectConverted(asset.glb(), FLIP)).json.accessors[0].min).toEqual([0.1, 0.2, -0.3]);
  });

  it('are measured where only one of them is given', async () => {
    const asset = new Asset();
    asset.shape({ attributes: { POSITION: asset.accessor('VEC3', TRIANGLE, { min: undefined }) } });
    const { json } = await expectConverted(asset.glb(), FLIP);
    expect(json.accessors[0]).toMatchObject({ min: [-2, 0, -6], max: [4, 7, -3] });
  });
});
