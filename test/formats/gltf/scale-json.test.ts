import { describe, expect, it } from 'vitest';
import { Asset, valuesOf } from './support/asset.js';
import { convert } from './support/expect-converted.js';

describe('numbers in the JSON', () => {
  function studio() {
    const asset = new Asset();
    asset.add('cameras', { type: 'perspective', perspective: { yfov: 1, aspectRatio: 2, znear: 0.07 } });
    asset.add('cameras', { type: 'orthographic', orthographic: { xmag: 1.1, ymag: 2, znear: 0, zfar: 4 } });
    asset.lights([
      { type: 'point' },
      { type: 'spot', intensity: 3, range: 5 },
      { type: 'directional', intensity: 3 },
    ]);
    const extensions = {
      KHR_materials_volume: { thicknessFactor: 0.5, attenuationDistance: 2 },
      KHR_materials_iridescence: { iridescenceThicknessMaximum: 400 },
    };
    asset.add('materials', { extensions });
    asset.root({ translation: [1, 2, 3], scale: [4, 5, 6], extensions: { EXT_lights_ies: { light: 0 } } });
    return asset;
  }

  it('are scaled where they are lengths or intensities, and defaults are spelt out', async () => {
    const { json, report } = await convert(studio().gltf(), { scale: 100 });
    expect(json.cameras.map((camera) => camera[camera.type])).toEqual([
      { yfov: 1, aspectRatio: 2, znear: 7 },
      { xmag: 110, ymag: 200, znear: 0, zfar: 400 },
    ]);
    expect(json.extensions.KHR_lights_punctual.lights).toEqual([
      { type: 'point', intensity: 10_000 },
      { type: 'spot', intensity: 30_000, range: 500 },
      { type: 'directional', intensity: 3 },
    ]);
    expect(json.materials[0].extensions).toEqual({
      KHR_materials_volume: { thicknessFactor: 50, attenuationDistance: 200 },
      KHR_materials_iridescence: { iridescenceThicknessMaximum: 400 },
    });
    expect(json.nodes).toEqual([
      {
        translation: [100, 200, 300],
        scale: [4, 5, 6],
        extensions: { EXT_lights_ies: { light: 0, multiplier: 10_000 } },
      },
    ]);
    expect(report.warnings).toEqual([]);
  });

  it.each([
    [0.001, [4149027.485, -20, 1.234567890123456], [4149.027485, -0.02, 0.001234567890123456]],
    [25.4, [1, 0.1, 3], [25.4, 2.54, 76.2]],
  ])('are multiplied by %f as decimals', async (scale, translation, expected) => {
    const asset = new Asset();
    asset.root({ translation });
    expect((await convert(asset.gltf(), { scale })).json.nodes[0].translation).toEqual(expected);
  });

  it('are scaled where a pointer animates them', async () => {
    const factors = {
      '/cameras/0/perspective/znear': 10,
      '/cameras/0/perspective/yfov': 1,
      '/cameras/1/orthographic/xmag': 10,
      '/extensions/KHR_lights_punctual/lights/0/intensity': 100,
      '/extensions/KHR_lights_punctual/lights/1/range': 10,
      '/extensions/KHR_lights_punctual/lights/2/intensity': 1,
      '/materials/0/extensions/KHR_materials_volume/thicknessFactor': 10,
      '/materials/0/extensions/KHR_materials_volume/attenuationDistance': 10,
      '/nodes/0/extensions/EXT_lights_ies/multiplier': 100,
      '/nodes/0/translation/1': 10,
      '/nodes/0/scale/1': 1,
      '/nodes/0/matrix/13': 10,
      '/nodes/0/matrix/5': 1,
    };
    const asset = studio();
    asset.animate(asset.accessor('SCALAR', [1, 2]), Object.keys(factors));
    const result = await convert(asset.glb(), { scale: 10 });
    const [{ channels, samplers }] = result.json.animations;
    expect(channels.map(({ sampler }) => valuesOf(result, samplers[sampler].output))).toEqual(
      Object.values(factors).map((factor) => [factor, 2 * factor]),
    );
    expect(samplers.map(({ input }) => valuesOf(result, input))).toEqual(Array(3).fill([0, 1]));
  });

  it('are checked only where they change', async () => {
    const asset = studio();
    asset.json.cameras[0].perspective.znear = '0.1';
    expect((await convert(asset.gltf())).json.cameras).toEqual(asset.json.cameras);
    await expect(convert(asset.gltf(), { scale: 2 })).rejects.toThrow(
      "cameras[0].perspective.znear is '0.1', but must be a finite number",
    );
  });
});
