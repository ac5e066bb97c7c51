import { describe, expect, it } from 'vitest';
import { Asset } from './support/asset.js';
import { convert, expectConverted, expectConvertedEveryWay, ROTATION } from './support/expect-converted.js';
import { load, worldAt } from './support/world.js';

describe('nodes', () => {
  it('converts translation, rotation and scale, with no new root and no negative scale', async () => {
    const asset = new Asset();
    asset.triangle({ translation: [1, 2, 3], rotation: [0.1, 0.5, 0.7, 0.5], scale: [1, 2, 3] });
    const { json } = await expectConverted(asset.glb(), ROTATION);
    expect(json.nodes).toEqual([
      { mesh: 0, translation: [1, -3, 2], rotation: [0.1, -0.7, 0.5, 0.5], scale: [1, 3, 2] },
    ]);
    expect(json.scenes).toEqual([{ nodes: [0] }]);
  });

  it('puts a vertex under a node in its mirrored place', async () => {
    const asset = new Asset();
    asset.triangle({ translation: [5, 0, 0] });
    const result = await convert(asset.gltf(), { from: 'gltf', to: 'unity' });
    const [[[corner]]] = worldAt(await load(result), {}).primitives;
    expect(corner.vectors[0]).toEqual([-6, 2, 3]);
    expect(result.report).toMatchObject({ format: 'gltf', vertices: 3, faces: 1, warnings: [] });
  });

  it('keeps a matrix a matrix, and a mirrored node mirrored', async () => {
    const asset = new Asset();
    asset.triangle({ matrix: [0, 2, 0, 0, 0, 0, 3, 0, -4, 0, 0, 0, 5, 6, 7, 1] });
    const [flipped] = await expectConvertedEveryWay(asset.glb());
    expect(flipped.json.nodes[0].matrix).toEqual([0, 2, 0, 0, 0, 0, -3, 0, 4, 0, 0, 0, 5, 6, -7, 1]);
  });
});
