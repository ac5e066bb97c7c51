import { describe, expect, it } from 'vitest';
import { Asset, TURN, unpack, valuesOf } from './support/asset.js';
import { convert, EVERY_CHANGE, ROTATION, SWAP, scaled } from './support/expect-converted.js';

describe('Gaussian splats', () => {
  const PREFIX = 'KHR_gaussian_splatting:';
  const NAMES = [1, 2, 3].flatMap((degree) =>
    Array.from({ length: 2 * degree + 1 }, (_, at) => `${PREFIX}SH_DEGREE_${degree}_COEF_${at}`),
  );
  const basis = ([x, y, z]) => [
    -0.4886025 * y,
    0.4886025 * z,
    -0.4886025 * x,
    1.0925484 * x * y,
    -1.0925484 * y * z,
    0.3153916 * (2 * z * z - x * x - y * y),
    -1.0925484 * x * z,
    0.5462742 * (x * x - y * y),
    -0.5900436 * y * (3 * x * x - y * y),
    2.8906114 * x * y * z,
    -0.4570458 * y * (4 * z * z - x * x - y * y),
    0.3731763 * z * (2 * z * z - 3 * x * x - 3 * y * y),
    -0.4570458 * x * (4 * z * z - x * x - y * y),
    1.4453057 * z * (x * x - y * y),
    -0.5900436 * x * (x * x - 3 * y * y),
  ];
  const attributeOf = (file, name, mesh = 0) =>
    valuesOf(file, file.json.meshes[mesh].primitives[0].attributes[name]);
  const greenAlong = (file, direction, mesh) =>
    basis(direction).reduce((sum, value, at) => sum + value * attributeOf(file, NAMES[at], mesh)[1], 0);

  function splats(meshes = 1) {
    const asset = new Asset();
    const attributes = {
      POSITION: asset.accessor('VEC3', [1, 2, 3]),
      [`${PREFIX}ROTATION`]: asset.accessor('VEC4', TURN),
      [`${PREFIX}SCALE`]: asset.accessor('VEC3', [1, 2, 3]),
      [`${PREFIX}SH_DEGREE_0_COEF_0`]: asset.accessor('VEC3', [1, 2, 3]),
      ...Object.fromEntries(
        NAMES.map((name, at) => [name, asset.accessor('VEC3', [at, Math.sin(at + 1), 1])]),
      ),
    };
    const extensions = { KHR_gaussian_splatting: { kernel: 'ellipse' } };
    for (let left = meshes; left > 0; left--) asset.shape({ attributes, mode: 0, extensions });
    return asset.glb();
  }

  it('converts rotations and scales, and does not grow', async () => {
    const result = await convert(splats(), ROTATION.options);
    expect(attributeOf(result, `${PREFIX}ROTATION`)).toEqual([0.1, -0.7, 0.5, 0.5].map(Math.fround));
    expect(attributeOf(result, `${PREFIX}SCALE`)).toEqual([1, 3, 2]);
    expect(attributeOf(result, `${PREFIX}SH_DEGREE_0_COEF_0`)).toEqual([1, 2, 3]);
    expect(result.buffers[0].length).toBe(unpack(splats()).buffers[0].length);
    expect(result.report.warnings).toEqual([]);
  });

  it.each([1, 2])(
    'shows the old colour along C·v, in each of %i meshes that share the data',
    async (meshes) => {
      const direction = [2 / 7, -3 / 7, 6 / 7];
      const bytes = splats(meshes);
      for (const { options, map } of EVERY_CHANGE) {
        const result = await convert(bytes, options);
        for (let mesh = 0; mesh < meshes; mesh++) {
          expect(greenAlong(result, map(direction), mesh)).toBeCloseTo(
            greenAlong(unpack(bytes), direction),
            5,
          );
        }
      }
    },
  );
});

describe('the scales of splats, in other units', () => {
  it('are lengths', async () => {
    const asset = new Asset();
    const attributes = {
      POSITION: asset.accessor('VEC3', [1, 2, 3]),
      'KHR_gaussian_splatting:SCALE': asset.accessor('VEC3', Uint8Array.of(1, 2, 3), { stride: 4 }),
      'KHR_gaussian_splatting:OPACITY': asset.accessor('SCALAR', [0.5]),
    };
    asset.shape({ attributes, mode: 0, extensions: { KHR_gaussian_splatting: {} } });
    const result = await convert(asset.glb(), scaled(SWAP, 100).options);
    expect([0, 1, 2].map((index) => valuesOf(result, index))).toEqual([
      [300, -100, 200],
      [300, 100, 200],
      [0.5],
    ]);
    expect(result.report.warnings).toEqual([]);
  });

  it.each([
    ['KHR_gaussian_splatting:SCALE', [-1, 0, 2], (value) => value + Math.LN2, /as logarithms/],
    ['_SCALE', [-1, 0, 2], (value) => value + Math.LN2, /as logarithms/],
    ['_SCALE', [1, 0, 2], (value) => 2 * value, /as lengths/],
  ])('named %s in a draft, %j, are scaled with a warning', async (name, values, change, warning) => {
    for (const bounds of [{}, { min: undefined, max: undefined }]) {
      const asset = new Asset();
      const attributes = {
        [name]: asset.accessor('VEC3', values, bounds),
        POSITION: asset.accessor('VEC3', [1, 2, 3]),
      };
      asset.shape({ attributes, mode: 0, extensions: { KHR_gaussian_splatting: {} } });
      const result = await convert(asset.glb(), { scale: 2 });
      expect(valuesOf(result, 0)).toEqual(values.map(change).map(Math.fround));
      expect(result.report.warnings).toEqual([expect.stringMatching(warning)]);
      expect((await convert(asset.glb())).report.warnings).toEqual([]);
    }
  });

  it('are scaled where a sparse accessor only implies a logarithm of 0', async () => {
    const asset = new Asset();
    const sparse = asset.sparse([1], Float32Array.of(-1, -2, 3));
    const scales = asset.add('accessors', { componentType: 5126, type: 'VEC3', count: 2, sparse });
    const attributes = { POSITION: asset.accessor('VEC3', [1, 2, 3, 4, 5, 6]), _SCALE: scales };
    asset.shape({ attributes, mode: 0, extensions: { KHR_gaussian_splatting: {} } });
    expect(valuesOf(await convert(asset.glb(), { scale: 2 }), scales)).toEqual(
      [0, 0, 0, -1, -2, 3].map((value) => Math.fround(value + Math.LN2)),
    );
  });
});
