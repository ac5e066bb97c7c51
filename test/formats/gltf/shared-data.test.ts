import { describe, expect, it } from 'vitest';
import { Asset, boundsOf, FLIPPED, positionsOf, primitiveOf, TRIANGLE, valuesOf } from './support/asset.js';
import {
  convert,
  expectConverted,
  expectConvertedEveryWay,
  FLIP,
  ROTATION,
} from './support/expect-converted.js';

describe('shared data', () => {
  it('converts an accessor that two meshes use once', async () => {
    const asset = new Asset();
    asset.triangle();
    asset.shape({ ...primitiveOf(asset) });
    const result = await expectConverted(asset.glb(), FLIP);
    expect(positionsOf(result, 1)).toEqual(FLIPPED);
    expect(result.json.meshes).toEqual(asset.json.meshes);
    expect(result.buffers[0].length).toBe(asset.binary.length);
  });

  it('converts bytes that several accessors and views cover once', async () => {
    const asset = new Asset();
    const values = [...TRIANGLE, 9, 8, 7, 3, 1, 2];
    asset.accessor('VEC3', values, { stride: 3 });
    const [{ bufferView }] = asset.json.accessors;
    const otherView = asset.add('bufferViews', { ...asset.json.bufferViews[bufferView] });
    for (const [view, first] of [
      [bufferView, 0],
      [otherView, 0],
      [bufferView, 1],
      [otherView, 2],
    ]) {
      const bounds = boundsOf(values.slice(3 * first, 3 * first + 9), 3);
      const part = { bufferView: view, byteOffset: 12 * first, componentType: 5126, type: 'VEC3', count: 3 };
      asset.shape({ attributes: { POSITION: asset.add('accessors', { ...part, ...bounds }) }, mode: 0 });
    }
    asset.shape({ attributes: { POSITION: 0 }, mode: 0 });
    for (const result of await expectConvertedEveryWay(asset.glb())) {
      expect(result.buffers[0].length).toBe(asset.binary.length);
    }
  });

  it('gives a translation and a scale from one accessor their own values', async () => {
    const asset = new Asset();
    const node = asset.triangle();
    const output = asset.accessor('VEC3', [1, 2, 3, 4, 5, 6]);
    for (const path of ['translation', 'scale']) asset.animate(output, [{ node, path }]);
    const result = await expectConverted(asset.glb(), ROTATION);
    expect(result.json.animations.map(({ samplers }) => valuesOf(result, samplers[0].output))).toEqual([
      [1, -3, 2, 4, -6, 5],
      [1, 3, 2, 4, 6, 5],
    ]);
  });

  it.each([
    ['one accessor', false],
    ['two accessors over the same bytes', true],
  ])('reverses triangles and not lines that are in %s', async (_, aliased) => {
    const asset = new Asset();
    const attributes = { POSITION: asset.accessor('VEC3', [...TRIANGLE, 9, 8, 7]) };
    const indices = asset.indices([0, 1, 2, 2, 1, 3]);
    asset.shape({ attributes, indices });
    asset.shape({
      attributes,
      mode: 1,
      indices: aliased ? asset.add('accessors', asset.json.accessors[indices]) : indices,
    });
    const result = await expectConverted(asset.glb(), FLIP);
    expect(valuesOf(result, primitiveOf(result, 0).indices)).toEqual([0, 2, 1, 2, 3, 1]);
    expect(valuesOf(result, primitiveOf(result, 1).indices)).toEqual([0, 1, 2, 2, 1, 3]);
    expect((await convert(result.bytes)).buffers[0].length).toBe(result.buffers[0].length);
  });

  it('reverses triangles that overlap out of step', async () => {
    const asset = new Asset();
    const attributes = { POSITION: asset.accessor('VEC3', [...TRIANGLE, 9, 8, 7]) };
    const bufferView = asset.view(Uint16Array.of(0, 1, 2, 3, 0, 1, 2, 3));
    for (const [first, count, mode] of [
      [0, 6, 4],
      [1, 3, 4],
      [3, 3, 4],
      [2, 4, 5],
      [2, 4, 5],
      [3, 4, 6],
    ]) {
      const indices = asset.add('accessors', {
        bufferView,
        byteOffset: 2 * first,
        componentType: 5123,
        type: 'SCALAR',
        count,
      });
      asset.shape({ attributes, indices, mode });
    }
    await expectConvertedEveryWay(asset.glb());
  });

  it('leaves colours alone that share an accessor with positions', async () => {
    const asset = new Asset();
    const both = asset.accessor('VEC3', [0, 0.5, 1, 1, 0, 0.25, 0.5, 1, 0]);
    asset.shape({ attributes: { COLOR_0: both, POSITION: both } });
    await expectConvertedEveryWay(asset.glb());
  });

  it('gives each channel of one sampler its own values', async () => {
    const asset = new Asset();
    const node = asset.triangle();
    asset.add('materials', { emissiveFactor: [0, 0, 0] });
    const targets = [{ node, path: 'translation' }, { node, path: 'scale' }, '/materials/0/emissiveFactor'];
    asset.animate(asset.accessor('VEC3', [0.25, 0.5, 1, 1, 0.5, 0.75]), targets);
    const [, result] = await expectConvertedEveryWay(asset.glb());
    const [{ channels, samplers }] = result.json.animations;
    expect(channels.map(({ sampler }) => valuesOf(result, samplers[sampler].output))).toEqual([
      [0.25, -1, 0.5, 1, -0.75, 0.5],
      [0.25, 1, 0.5, 1, 0.75, 0.5],
      [0.25, 0.5, 1, 1, 0.5, 0.75],
    ]);
  });
});
