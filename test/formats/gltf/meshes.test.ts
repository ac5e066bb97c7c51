import { describe, expect, it } from 'vitest';
import { Asset, TRIANGLE, TURN, valuesOf } from './support/asset.js';
import { expectConverted, expectConvertedEveryWay, FLIP } from './support/expect-converted.js';

describe('meshes', () => {
  it('keeps the tangent frame, and so normal maps and anisotropy, through morphs', async () => {
    const asset = new Asset();
    const thrice = (type, element) => asset.accessor(type, [...element, ...element, ...element]);
    const attributes = {
      POSITION: asset.accessor('VEC3', TRIANGLE),
      NORMAL: thrice('VEC3', [0.8, 0, -0.6]),
      TANGENT: thrice('VEC4', [0.6, 0, 0.8, 1]),
    };
    const targets = [{ NORMAL: thrice('VEC3', [0, 0.2, 0.1]), TANGENT: thrice('VEC3', [0.1, 0.3, 0.2]) }];
    const node = asset.shape({ attributes, targets, indices: asset.indices([0, 1, 2]) });
    asset.animate(asset.accessor('SCALAR', [0, 1]), [{ node, path: 'weights' }]);
    const [flipped] = await expectConvertedEveryWay(asset.glb());
    expect(valuesOf(flipped, attributes.TANGENT).slice(0, 4)).toEqual([0.6, 0, -0.8, -1].map(Math.fround));
  });

  it('converts instances', async () => {
    const asset = new Asset();
    asset.use('EXT_mesh_gpu_instancing');
    const both = asset.accessor('VEC3', [1, 2, 3, 4, 5, 6]);
    const turns = asset.accessor('VEC4', Int16Array.of(3277, 16384, 22937, 16384, 0, 0, -32768, 0), {
      normalized: true,
    });
    const attributes = { TRANSLATION: both, SCALE: both, ROTATION: turns };
    asset.triangle({ rotation: TURN, extensions: { EXT_mesh_gpu_instancing: { attributes } } });
    await expectConvertedEveryWay(asset.glb());
  });

  it('leaves an accessor of zeros without data, and indexes a strip in a file that has no buffer', async () => {
    const asset = new Asset();
    const zeros = { componentType: 5126, type: 'VEC3', count: 4, min: [0, 0, 0], max: [0, 0, 0] };
    asset.shape({ attributes: { POSITION: asset.add('accessors', zeros) }, mode: 5 });
    for (const bytes of [asset.gltf(), asset.glb()]) {
      const result = await expectConverted(bytes, FLIP);
      expect(result.json.accessors[0]).toEqual(zeros);
      expect(valuesOf(result, 1)).toEqual([0, 2, 1, 3]);
    }
  });
});
