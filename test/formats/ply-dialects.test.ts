// What particular programs write, beyond the format's own description.
import { convertBytes } from 'handedness/formats';
import { describe, expect, test } from 'vitest';
import { apply, basis, product, rotationX, rotationZ, transpose } from '../support/algebra.js';
import { EVERY_WAY, element, headerOf, latin1, readPly, writePly, XYZ } from './ply-files.js';

const floats = (names) => names.map((name) => `float ${name}`);
const series = (prefix, length) => Array.from({ length }, (_, index) => prefix + index);
const POSE = ['view_p', 'x_axis', 'y_axis', 'z_axis'].flatMap((prefix) =>
  [...'xyz'].map((axis) => prefix + axis),
);
const IDENTITY = [1, 0, 0, 0, 1, 0, 0, 0, 1];

describe.each(EVERY_WAY)('$encoding PLY on $backend', ({ encoding, backend }) => {
  async function convert(elements, options = {}) {
    const { bytes, report } = await convertBytes(writePly(encoding, elements), { backend, ...options });
    return { ...readPly(bytes), warnings: report.warnings };
  }

  test('a bool takes one byte, and is kept', async () => {
    const file = (z) => {
      const points = [
        element(
          'vertex',
          ['uchar flag', ...XYZ],
          [1, 0, 1].map((flag) => [flag, 1, 2, z]),
        ),
      ];
      return writePly(encoding, points, headerOf(encoding, points).replace('uchar', 'bool'));
    };
    expect(latin1((await convertBytes(file(3), { backend })).bytes)).toBe(latin1(file(-3)));
  });

  test("splats convert under CloudCompare's names", async () => {
    const names = [
      ...series('f_dc_', 3),
      ...series('f_rest_', 9),
      ...series('scale_', 3),
      ...series('rot_', 4),
    ];
    const properties = [...XYZ, ...floats(names.map((name) => `scalar_${name}`))];
    const row = [1, 2, 3, 1, 1, 1, 1, 2, 3, 4, 5, 6, 7, 8, 9, -1, -2, -3, 0.5, 0.125, 0.5, 0.75];
    const flipped = [1, 2, -3, 1, 1, 1, 1, -2, 3, 4, -5, 6, 7, -8, 9, -1, -2, -3, 0.5, -0.125, -0.5, 0.75];
    const { vertex, warnings } = await convert([element('vertex', properties, [row])]);
    expect([Object.values(vertex[0]), warnings]).toEqual([flipped, []]);
  });

  test.each([
    ['shN_', 1],
    ['sh_', 1],
    ['sh_rest_', 1],
    ['features_rest_', 1],
    ['sb_params_', 1],
    ['sh0_', 0],
    ['shade_', 0],
  ])('splat colour named %s draws %i warnings', async (prefix, count) => {
    const properties = [...XYZ, ...floats([...series(prefix, 3), ...series('rot_', 4)])];
    const splats = [element('vertex', properties, [[1, 2, 3, 4, 5, 6, 1, 0, 0, 0]])];
    const { warnings } = await convert(splats);
    expect(warnings).toEqual(Array(count).fill(expect.stringContaining(`'${prefix.toLowerCase()}0'`)));
    expect((await convert(splats, { scale: 2 })).warnings).toEqual([]);
  });

  const scan = (pose, more = ['focal']) => [
    element('vertex', XYZ, [[1, 2, 3]]),
    element('camera', floats([...POSE, ...more]), [[...pose, ...more.map(() => 35)]]),
  ];

  test('an unrotated sensor of the Point Cloud Library stays so', async () => {
    const { camera, warnings } = await convert(scan([7, 8, 9, ...IDENTITY]));
    expect([Object.values(camera[0]), warnings]).toEqual([[7, 8, -9, ...IDENTITY, 35], []]);
  });

  test.each(['RUF', 'RFU', 'FRU'])(
    "a sensor's pose takes a point to s·C times where it did, in %s",
    async (to) => {
      const rotation = product(rotationZ(0.4), rotationX(1.1));
      const placed = (point, origin, matrix) =>
        apply(matrix, point).map((value, axis) => value + origin[axis]);
      const { vertex, camera } = await convert(scan([7, 8, 9, ...rotation.flat()]), {
        from: 'RUB',
        to,
        scale: 2,
      });
      const [origin, ...rows] = [0, 3, 6, 9].map((at) => Object.values(camera[0]).slice(at, at + 3));
      const expected = apply(basis('RUB', to), placed([1, 2, 3], [7, 8, 9], rotation));
      expect(placed(Object.values(vertex[0]), origin, rows)).toEqual(
        expected.map((value) => expect.closeTo(2 * value, 4)),
      );
      expect(product(rows, transpose(rows)).flat()).toEqual(
        IDENTITY.map((value) => expect.closeTo(value, 5)),
      );
    },
  );

  test('strict fails on data that stays behind', async () => {
    const discs = [element('vertex', [...XYZ, 'float radius'], [[1, 2, 3, 4]])];
    expect((await convert(discs, { strict: true })).vertex).toEqual([{ x: 1, y: 2, z: -3, radius: 4 }]);
    await expect(convert(discs, { strict: true, scale: 2 })).rejects.toThrow("'radius'");
  });

  test("faces with no list of vertices convert by their error's remedy", async () => {
    const mesh = [element('vertex', XYZ, [[1, 2, 3]]), element('face', ['int a'], [[0]])];
    await expect(convert(mesh)).rejects.toThrow("winding to 'keep'");
    expect((await convert(mesh, { winding: 'keep' })).vertex).toEqual([{ x: 1, y: 2, z: -3 }]);
  });

  test("MeshLab's camera is kept, with a warning", async () => {
    const { camera, warnings } = await convert(scan([7, 8, 9, ...IDENTITY], ['k3', 'k4']));
    expect([camera[0].view_pz, warnings]).toEqual([9, [expect.stringContaining("'view_px'")]]);
  });
});
