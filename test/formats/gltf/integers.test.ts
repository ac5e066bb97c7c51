import { describe, expect, it } from 'vitest';
import { Asset, positionsOf } from './support/asset.js';
import { convert, expectConverted, expectConvertedEveryWay, FLIP } from './support/expect-converted.js';

describe('integers', () => {
  const quantized = (values, more) => {
    const asset = new Asset();
    asset.use('KHR_mesh_quantization', { required: true });
    const POSITION = asset.accessor('VEC3', values, { stride: 4, ...more?.(asset) });
    asset.shape({ attributes: { POSITION }, indices: asset.indices([0, 1, 2]) });
    return asset;
  };

  it.each([
    [Uint8Array, 127, 5120],
    [Uint8Array, 255, 5122],
    [Uint16Array, 32767, 5122],
    [Uint16Array, 65535, 5126],
    [Int8Array, -128, 5122],
    [Int16Array, -32768, 5126],
    [Int16Array, -32767, 5122],
  ])('%o positions that hold %i become type %i, and no node compensates', async (Type, z, componentType) => {
    const asset = quantized(Type.of(1, 2, z, 4, 5, 6, 7, 0, 0));
    const [result] = await expectConvertedEveryWay(asset.glb());
    expect(result.json.accessors[0].componentType).toBe(componentType);
    expect(positionsOf(result)).toEqual([1, 2, -z, 4, 5, -6, 7, 0, 0]);
    expect(result.json.nodes).toEqual(asset.json.nodes);
    expect(result.json.bufferViews.length).toBe(asset.json.bufferViews.length);
  });

  it.each([Uint8Array, Uint16Array])('makes floats of normalized %o positions', async (Type) => {
    const asset = quantized(Type.of(1, 2, -1, 4, 5, 6, 7, 0, 0), () => ({ normalized: true }));
    const [result] = await expectConvertedEveryWay(asset.glb());
    expect(positionsOf(result)[2]).toBe(-1);
  });

  it('finds a most negative value among sparse ones', async () => {
    const sparse = (asset) => ({
      sparse: asset.sparse([1], Int16Array.of(4, 5, -32768)),
      min: [1, 0, -32768],
      max: [7, 5, 3],
    });
    const result = await expectConverted(
      quantized(Int16Array.of(1, 2, 3, 4, 5, 6, 7, 0, 0), sparse).glb(),
      FLIP,
    );
    expect(positionsOf(result)).toEqual([1, 2, -3, 4, 5, 32768, 7, 0, 0]);
  });

  it('refuses integers that no signed type holds exactly', async () => {
    const asset = quantized(Uint32Array.of(1, 2, 2 ** 24 + 1, 4, 5, 6, 7, 0, 0));
    await expect(convert(asset.glb())).rejects.toMatchObject({ code: 'unsupported' });
  });

  it('keeps an unsigned type where no axis is negated', async () => {
    const asset = quantized(Uint16Array.of(1, 2, 65535, 4, 5, 6, 7, 0, 0));
    const result = await convert(asset.glb(), { from: 'gltf', to: 'unreal-import' });
    expect(result.json.accessors[0].componentType).toBe(5123);
    expect(positionsOf(result)).toEqual([1, 65535, 2, 4, 6, 5, 7, 0, 0]);
  });

  it.each([
    [Int8Array.of(0, -128, 0, 0, 64, 64, 64, 64)],
    [Int16Array.of(0, -32768, 0, 0, 16384, -16384, 16384, 16384)],
    [Uint8Array.of(0, 255, 0, 0, 128, 128, 127, 127)],
    [Uint16Array.of(0, 65535, 0, 0, 32768, 32768, 32767, 32767)],
  ])('converts the quantized rotations %o', async (keys) => {
    const asset = new Asset();
    const target = { node: asset.triangle(), path: 'rotation' };
    asset.animate(asset.accessor('VEC4', keys, { normalized: true }), [target]);
    await expectConvertedEveryWay(asset.glb());
  });
});
