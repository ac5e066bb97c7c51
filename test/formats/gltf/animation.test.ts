import { describe, expect, it } from 'vitest';
import { Asset, TURN, valuesOf } from './support/asset.js';
import { convert, expectConvertedEveryWay, ROTATION } from './support/expect-converted.js';

describe('animation', () => {
  it.each([
    ['translation', 'VEC3', [1, 0, 2, 1, 2, 3, -4, 5, 6, 7, -8, 9, 3, 1, 2, 0, 0, 0]],
    ['scale', 'VEC3', [1, 0, 2, 1, 2, 3, 1, 0.5, 2, 0.5, -1, 1, 3, 1, 2, 0, 0, 0]],
    ['rotation', 'VEC4', [0, 0, 0, 0, ...TURN, 1, -2, 3, 0.5, 2, 1, -1, 3, 0, -0.6, 0, 0.8, 0, 0, 0, 0]],
  ])('converts a cubic spline of %s, through a channel and through a pointer', async (path, type, keys) => {
    const asset = new Asset();
    asset.animate(asset.accessor(type, keys), [{ node: asset.triangle(), path }], 'CUBICSPLINE');
    asset.animate(asset.accessor(type, keys), [`/nodes/0/${path}`], 'CUBICSPLINE');
    await expectConvertedEveryWay(asset.glb());
  });

  it('follows a pointer to one component', async () => {
    const asset = new Asset();
    asset.triangle({ translation: [0, 0, 0] });
    asset.animate(asset.accessor('SCALAR', [1, 2]), ['/nodes/0/translation/1', '/nodes/0/translation/2']);
    const result = await convert(asset.glb(), ROTATION.options);
    const [{ channels, samplers }] = result.json.animations;
    const tracks = channels.map(({ target, sampler }) => [
      target.extensions.KHR_animation_pointer.pointer,
      valuesOf(result, samplers[sampler].output),
    ]);
    expect(tracks).toEqual([
      ['/nodes/0/translation/2', [1, 2]],
      ['/nodes/0/translation/1', [-1, -2]],
    ]);
  });
});
