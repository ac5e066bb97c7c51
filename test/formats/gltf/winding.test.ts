import { describe, expect, it } from 'vitest';
import { Asset, FLIPPED, positionsOf, primitiveOf, TRIANGLE, valuesOf } from './support/asset.js';
import {
  convert,
  errorsIn,
  expectConverted,
  expectConvertedEveryWay,
  FLIP,
  SWAP,
} from './support/expect-converted.js';

describe('winding', () => {
  const ribbon = (count) => Array.from({ length: count }, (_, at) => [at >> 1, at % 2, (at * at) % 7]).flat();

  it.each(
    [3, 4, 5, 6, 7, 8].flatMap((count) =>
      [5, 6].flatMap((mode) => [
        [mode, count, true],
        [mode, count, false],
      ]),
    ),
  )(
    'turns over mode %i with %i vertices (indexed: %s), and grows at most once',
    async (mode, count, isIndexed) => {
      const asset = new Asset();
      const indices = isIndexed ? asset.indices([...Array(count).keys()].reverse(), Uint8Array) : undefined;
      asset.shape({ attributes: { POSITION: asset.accessor('VEC3', ribbon(count)) }, mode, indices });
      const result = await expectConverted(asset.glb(), SWAP);
      expect(result.report.faces).toBe(count - 2);
      const again = await expectConverted(result.bytes, FLIP);
      expect(again.buffers[0].length).toBe(result.buffers[0].length);
    },
  );

  it.each([255, 256, 65535, 65536])(
    "gives a strip of %i vertices no index that is its type's maximum",
    async (count) => {
      const asset = new Asset();
      asset.shape({ attributes: { POSITION: asset.accessor('VEC3', ribbon(count)) }, mode: 5 });
      const result = await (count < 1000 ? expectConverted(asset.glb(), FLIP) : convert(asset.glb()));
      const { indices } = primitiveOf(result);
      const values = new Set(valuesOf(result, indices));
      expect(values.size).toBe(count);
      const restart = { 5121: 255, 5123: 65535, 5125: 2 ** 32 - 1 }[
        result.json.accessors[indices].componentType
      ];
      expect([...values].filter((index) => index === restart)).toEqual([]);
      expect(await errorsIn(result.bytes)).toEqual([]);
    },
  );

  it('swaps the vertices of an unindexed list in every attribute and morph target', async () => {
    const asset = new Asset();
    const attributes = {
      POSITION: asset.accessor('VEC3', ribbon(6)),
      TEXCOORD_0: asset.accessor('VEC2', [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11]),
      COLOR_0: asset.accessor('VEC3', Uint8Array.from(ribbon(6)), { normalized: true, stride: 4 }),
      _HEAT: asset.accessor('SCALAR', [1, 2, 3, 4, 5, 6]),
    };
    asset.shape(
      { attributes, targets: [{ POSITION: asset.accessor('VEC3', ribbon(6).reverse()) }] },
      { weights: [0.5] },
    );
    const [result] = await expectConvertedEveryWay(asset.glb());
    expect(primitiveOf(result)).toEqual(primitiveOf(asset));
    expect(valuesOf(result, attributes._HEAT)).toEqual([1, 3, 2, 4, 6, 5]);
    expect(result.report.warnings).toEqual([]);
    expect((await convert(result.bytes)).bytes).toEqual(asset.glb());
  });

  it.each([
    [
      'is sparse',
      (asset) =>
        Object.assign(asset.json.accessors[0], { sparse: asset.sparse([1], Float32Array.of(4, 0, 6)) }),
    ],
    [
      'shares vertices with an indexed one',
      (asset) => asset.shape({ attributes: { POSITION: 0 }, indices: asset.indices([1, 2, 0]) }),
    ],
    ['shares vertices with a line strip', (asset) => asset.shape({ attributes: { POSITION: 0 }, mode: 3 })],
    [
      'has an extension',
      (asset) =>
        Object.assign(primitiveOf(asset), {
          extensions: { EXT_mesh_features: { featureIds: [{ featureCount: 3 }] } },
        }),
    ],
  ])('gives indices to an unindexed list that %s', async (_, change) => {
    const asset = new Asset();
    asset.shape({ attributes: { POSITION: asset.accessor('VEC3', TRIANGLE) } });
    change(asset);
    const result = await expectConverted(asset.glb(), FLIP);
    expect(valuesOf(result, primitiveOf(result).indices)).toEqual([0, 2, 1]);
    expect(positionsOf(result)).toEqual(FLIPPED);
  });

  it('turns over sparse indices', async () => {
    const asset = new Asset();
    const indices = asset.accessor('SCALAR', Uint16Array.of(0, 0, 2), {
      sparse: asset.sparse([1], Uint16Array.of(1)),
    });
    asset.shape({ attributes: { POSITION: asset.accessor('VEC3', TRIANGLE) }, indices });
    expect(valuesOf(await expectConverted(asset.glb(), FLIP), indices)).toEqual([0, 2, 1]);
  });

  it.each([
    [{ winding: 'keep' }, [0, 1, 2]],
    [{ from: 'gltf', to: 'gltf', winding: 'reverse' }, [0, 2, 1]],
    [{ from: 'gltf', to: 'babylon' }, [0, 2, 1]],
    [{ from: 'gltf', to: 'godot' }, [0, 1, 2]],
  ])('follows the mirror or the option: %o', async (options, expected) => {
    const asset = new Asset();
    asset.triangle();
    expect(valuesOf(await convert(asset.glb(), options), 1)).toEqual(expected);
  });
});
