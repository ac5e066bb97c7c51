import { mat4, vec3 } from 'gl-matrix';
import { describe, expect, it } from 'vitest';
import { Asset, TURN, unpack } from './support/asset.js';
import {
  convert,
  errorsIn,
  expectConverted,
  expectSameWorld,
  SAME_AXES,
  SWAP,
  scaled,
} from './support/expect-converted.js';
import { load, momentsOf, worldAt } from './support/world.js';

describe('a skinned, animated, quantized scene with a camera and a spot light', () => {
  function scene() {
    const asset = new Asset();
    asset.use('KHR_mesh_quantization', { required: true });
    const attributes = {
      POSITION: asset.accessor('VEC3', Uint16Array.of(1000, 2000, 3000, 4000, 0, 5000, 0, 7000, 65535), {
        stride: 4,
      }),
      NORMAL: asset.accessor('VEC3', Int8Array.of(0, 0, 127, 0, 127, 0, -127, 0, 0), {
        normalized: true,
        stride: 4,
      }),
      JOINTS_0: asset.accessor('VEC4', Uint8Array.of(0, 1, 0, 0, 0, 1, 0, 0, 1, 0, 0, 0)),
      WEIGHTS_0: asset.accessor('VEC4', [0.5, 0.5, 0, 0, 0.25, 0.75, 0, 0, 1, 0, 0, 0]),
    };
    const joints = [
      asset.root({ translation: [1, 2, 3], children: [1] }),
      asset.add('nodes', { rotation: TURN }),
    ];
    // These also undo the quantization.
    const matrices = [1, 2].flatMap((k) => [1e-4, 0, 0, 0, 0, 1e-4, 0, 0, 0, 0, 1e-4, 0, -1, k, 0.5, 1]);
    const skin = asset.add('skins', { joints, inverseBindMatrices: asset.accessor('MAT4', matrices) });
    asset.shape({ attributes, indices: asset.indices([0, 1, 2]) }, { skin });
    const keys = [1, 0, 2, 1, 2, 3, -4, 5, 6, 7, -8, 9, 3, 1, 2, 0, 0, 0];
    asset.animate(asset.accessor('VEC3', keys), [{ node: 1, path: 'translation' }], 'CUBICSPLINE');
    const camera = asset.add('cameras', {
      type: 'perspective',
      perspective: { yfov: 1, znear: 5, zfar: 90 },
    });
    asset.root({ camera, translation: [2, 3, 40] });
    asset.lights([{ type: 'spot', spot: {}, intensity: 700, range: 50 }]);
    asset.root({ extensions: { KHR_lights_punctual: { light: 0 } }, translation: [0, 9, 20] });
    return asset.glb();
  }

  /** For each corner at each moment: how far it is from the screen's middle, its depth, and the light on it. */
  async function picture(file, mirrors) {
    const document = await load(file);
    const { yfov, znear, zfar } = file.json.cameras[0].perspective;
    const [{ intensity, range }] = file.json.extensions.KHR_lights_punctual.lights;
    return momentsOf(document).flatMap((moment) => {
      const { primitives, poses } = worldAt(document, moment);
      const [[eye, up, back], [lamp, , lampBack]] = poses.map(({ vectors }) => vectors);
      const view = mat4.lookAt([], eye, vec3.subtract([], eye, back), up);
      const toScreen = mat4.multiply([], mat4.perspective([], yfov, 1, znear, zfar), view);
      const corners = primitives[0][0].map(({ vectors: [place, normal] }) => {
        const [x, y, depth] = vec3.transformMat4([], place, toScreen);
        const distance = vec3.distance(lamp, place);
        const toLamp = vec3.normalize([], vec3.subtract([], lamp, place));
        const light = (intensity / distance ** 2) * (1 - (distance / range) ** 4);
        // A renderer of the other hand draws x the other way.
        return [mirrors ? -x : x, y, depth, light * vec3.dot(normal, toLamp), vec3.dot(lampBack, toLamp)];
      });
      return corners.sort((a, b) => a[0] - b[0]).flat();
    });
  }

  it.each([scaled(SWAP, 100), scaled(SAME_AXES, 100)])('is the same picture after $name', async (change) => {
    const bytes = scene();
    expect(await errorsIn(bytes)).toEqual([]);
    const result = await expectConverted(bytes, change);
    const before = await picture(unpack(bytes), false);
    expect(await picture(result, change.mirrors)).toEqual(before.map((value) => expect.closeTo(value, 4)));
    expect(result.report.warnings).toEqual([]);
  });

  it('is told from one whose inverse bind matrices were not scaled', async () => {
    const result = await convert(scene(), { scale: 100 });
    const original = unpack(scene());
    const { byteOffset, byteLength } = original.json.bufferViews[original.json.accessors[4].bufferView];
    const { bufferView } = result.json.accessors[result.json.skins[0].inverseBindMatrices];
    result.buffers[0].set(
      original.buffers[0].subarray(byteOffset, byteOffset + byteLength),
      result.json.bufferViews[bufferView].byteOffset,
    );
    await expect(expectSameWorld(original, result, scaled(SAME_AXES, 100))).rejects.toThrow();
  });
});
