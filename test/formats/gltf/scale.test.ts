import { describe, expect, it } from 'vitest';
import { Asset, boundsOf, positionsOf, primitiveOf, TRIANGLE, valuesOf } from './support/asset.js';
import { dracoGlb, meshoptAsset } from './support/compressed.js';
import { convert, expectConverted, SCALED_CONVERSIONS } from './support/expect-converted.js';

async function expectScaled(bytes) {
  const results = [];
  for (const change of SCALED_CONVERSIONS) results.push(await expectConverted(bytes, change));
  return results;
}

describe('accessors', () => {
  it.each([0, 5 << 20])('are rounded once, with bounds to match (%i more bytes)', async (more) => {
    const asset = new Asset();
    const values = [0.1, 0.7, 1 / 3, -2.3, 1e-3, 4149027.5, 9, 8, -7.7];
    asset.shape({ attributes: { POSITION: asset.accessor('VEC3', values, boundsOf(values, 3)) }, mode: 0 });
    asset.bytes(new Uint8Array(more));
    const result = await convert(asset.glb(), { from: 'gltf', to: 'unity', scale: 0.0254 });
    const expected = [...Float32Array.from(values).map((value, at) => (at % 3 ? value : -value) * 0.0254)];
    expect(positionsOf(result)).toEqual(expected);
    expect(result.json.accessors[0]).toMatchObject(boundsOf(expected, 3));
  });

  it('get a twin where they are a position and a normal, or a translation and a scale', async () => {
    const asset = new Asset();
    const both = asset.accessor('VEC3', [1, 0, 0, 0, 1, 0, 0, 0, 1]);
    const node = asset.shape({
      attributes: { POSITION: both, NORMAL: both },
      indices: asset.indices([0, 1, 2]),
    });
    asset.animate(asset.accessor('VEC3', [1, 2, 3, 4, 5, 6]), [
      { node, path: 'translation' },
      { node, path: 'scale' },
    ]);
    const [result] = await expectScaled(asset.glb());
    expect(positionsOf(result)).toEqual([0, -100, 0, 0, 0, 100, 100, 0, 0]);
    expect(valuesOf(result, primitiveOf(result).attributes.NORMAL)).toEqual([0, -1, 0, 0, 0, 1, 1, 0, 0]);
  });

  it.each([
    [Int8Array, false, -128],
    [Int8Array, true, -1],
    [Uint8Array, true, 128 / 255],
    [Int16Array, false, -128],
    [Uint16Array, false, 65408],
  ])('of %o (normalized: %s) become floats', async (Type, normalized, first) => {
    const asset = new Asset();
    asset.use('KHR_mesh_quantization', { required: true });
    const POSITION = asset.accessor('VEC3', Type.of(-128, 2, 3, 4, 0, 5, 2, 7, 6), { normalized, stride: 4 });
    asset.shape({ attributes: { POSITION } });
    const [, result] = await expectScaled(asset.glb());
    expect(result.json.accessors[0].componentType).toBe(5126);
    expect(positionsOf(result)[0] / 0.0254 / first).toBeCloseTo(1, 6);
  });

  it.each([
    [Float32Array, 5126],
    [Int16Array, 5122],
  ])('of sparse %o morph targets are scaled, and stay sparse', async (Type, componentType) => {
    const asset = new Asset();
    asset.use('KHR_mesh_quantization', { required: true });
    const thrice = (element) => asset.accessor('VEC3', [...element, ...element, ...element]);
    const sparse = asset.sparse([2], Type.of(1, -2, 3));
    const delta = asset.add('accessors', {
      componentType,
      type: 'VEC3',
      count: 3,
      sparse,
      min: [0, -2, 0],
      max: [1, 0, 3],
    });
    const POSITION = asset.accessor('VEC3', TRIANGLE, {
      sparse: asset.sparse([1], Float32Array.of(4, 0, 4)),
    });
    const targets = [{ POSITION: delta, NORMAL: thrice([0, 0.2, 0.1]) }];
    asset.shape({ attributes: { POSITION, NORMAL: thrice([0.8, 0, -0.6]) }, targets }, { weights: [0.5] });
    const [{ json }] = await expectScaled(asset.glb());
    expect(json.accessors[delta]).toMatchObject({
      componentType: 5126,
      min: [0, -100, -200],
      max: [300, 0, 0],
      sparse: { count: 1 },
    });
    expect(json.accessors[delta].bufferView).toBeUndefined();
  });

  it('of instances are scaled in their translations alone', async () => {
    const asset = new Asset();
    asset.use('EXT_mesh_gpu_instancing');
    const both = asset.accessor('VEC3', [1, 2, 3, 4, 5, 6]);
    const extensions = { EXT_mesh_gpu_instancing: { attributes: { TRANSLATION: both, SCALE: both } } };
    asset.triangle({ matrix: [0, 2, 0, 0, 0, 0, 3, 0, 4, 0, 0, 0, 5, 6, 7, 1], extensions });
    await expectScaled(asset.glb());
  });

  it('are decoded from Draco and meshopt', async () => {
    await expectScaled(await dracoGlb());
    await expectScaled(meshoptAsset('EXT_meshopt_compression', false).glb());
  });
});

it('refuses a scale that would overflow', async () => {
  const asset = new Asset();
  asset.triangle();
  await expect(convert(asset.glb(), { scale: 1e38 })).rejects.toThrow(/accessors\[0\] would be too large/);
  await expect(convert(asset.glb(), { scale: 1e37 })).resolves.toBeDefined();
});

it('warns of what may hold lengths, and says nothing of axes that stay', async () => {
  const asset = new Asset();
  const scalars = (Type) => asset.accessor('SCALAR', Type.of(1, 2, 3));
  const attributes = {
    POSITION: asset.accessor('VEC3', TRIANGLE),
    _RADIUS: scalars(Float32Array),
    _CLASS: scalars(Uint16Array),
    _BATCHID: scalars(Float32Array),
  };
  asset.shape({ attributes });
  asset.add('materials', {
    extensions: { KHR_materials_subsurface: { scatterDistance: 1 }, KHR_materials_ior: {} },
  });
  asset.use('ACME_origin');
  expect((await convert(asset.glb(), { scale: 2 })).report.warnings).toEqual([
    'The extension ACME_origin was not converted: if it holds positions or lengths, they are in the old units.',
    expect.stringMatching(/KHR_materials_subsurface.*old units/),
    expect.stringMatching(/_RADIUS.*old units/),
  ]);
  expect((await convert(asset.glb())).report.warnings).toEqual([
    expect.stringMatching(/ACME_origin.*old axes\.$/),
  ]);
  await expect(convert(asset.glb(), { scale: 2, strict: true })).rejects.toThrow(/ACME_origin/);
});
