// What particular programs write, beyond the format's own description.
import { convertBytes } from 'handedness/formats';
import { describe, expect, test } from 'vitest';
import { apply, basis, product, rotationX, rotationZ, transpose } from '../support/algebra.js';
import { EVERY_WAY, element, headerOf, INDICES, readPly, writePly, XYZ } from './ply-files.js';
import { textOf } from './text-support.js';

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
    expect(textOf((await convertBytes(file(3), { backend })).bytes)).toBe(textOf(file(-3)));
  });

  test.each(['scalar_', 'scalar_scal_', 'gs.(', 'splat'])(
    'splats convert under the prefix %s',
    async (prefix) => {
      const names = [
        ...series('f_dc_', 3),
        ...series('f_rest_', 9),
        ...series('scale_', 3),
        ...series('rot_', 4),
      ];
      const properties = [...XYZ, ...floats(names.map((name) => prefix + name))];
      const row = [1, 2, 3, 1, 1, 1, 1, 2, 3, 4, 5, 6, 7, 8, 9, -1, -2, -3, 0.5, 0.125, 0.5, 0.75];
      const flipped = [1, 2, -3, 1, 1, 1, 1, -2, 3, 4, -5, 6, 7, -8, 9, -1, -2, -3, 0.5, -0.125, -0.5, 0.75];
      const { vertex, warnings } = await convert([element('vertex', properties, [row])]);
      expect([Object.values(vertex[0]), warnings]).toEqual([flipped, []]);
    },
  );

  test.each(['delta_', 'camera_'])(
    'a quaternion under the prefix %s is not taken for a splat',
    async (prefix) => {
      const names = [
        ...series(`${prefix}rot_`, 4),
        ...(prefix === 'delta_' ? ['f_dc_0', 'delta_f_dc_0'] : []),
      ];
      const values = names.map((_, index) => index + 1);
      const { vertex, warnings } = await convert([
        element('vertex', [...XYZ, ...floats(names)], [[1, 2, 3, ...values]]),
      ]);
      expect(Object.values(vertex[0])).toEqual([1, 2, -3, ...values]);
      expect(warnings).toEqual([expect.stringContaining(`'${prefix}rot_0'`)]);
    },
  );

  test.each(['', 'scalar_'])("Mip-Splatting's %sfilter_3D is scaled", async (prefix) => {
    const properties = [...XYZ, ...floats([`${prefix}f_dc_0`, `${prefix}filter_3D`])];
    const { vertex, warnings } = await convert([element('vertex', properties, [[1, 2, 3, 4, 5]])], {
      scale: 3,
    });
    expect([Object.values(vertex[0]), warnings]).toEqual([[3, 6, 9, 4, 15], []]);
  });

  const colouredSplats = (prefix, length) => [
    element(
      'vertex',
      [...XYZ, ...floats([...series(prefix, length), 'f_dc_0'])],
      [[1, 2, 3, ...Array(length + 1).fill(4)]],
    ),
  ];

  /** Gives what `partial` makes of it. */
  async function expectRefusal(elements, name) {
    const message = expect.stringMatching(new RegExp(`old axes: .*'${name}'`));
    await expect(convert(elements)).rejects.toMatchObject({ code: 'unsupported', message });
    expect((await convert(elements, { scale: 2 })).warnings).toEqual([]);
    const result = await convert(elements, { partial: true });
    expect(result.warnings).toContainEqual(message);
    return result;
  }

  test.each(['shN_', 'sh_', 'sh_rest_', 'features_rest_', 'scalar_sb_params_'])(
    "a splat's colour by direction, named %s, is refused where the axes change",
    async (prefix) => {
      const { vertex } = await expectRefusal(colouredSplats(prefix, 9), `${prefix.toLowerCase()}3`);
      expect(Object.values(vertex[0])).toEqual([1, 2, -3, ...Array(10).fill(4)]);
    },
  );

  test.each([
    ['sh_', 1],
    ['f_specular_', 1],
    ['sh0_', 0],
    ['shade_', 0],
  ])('three numbers named %s may be a plain colour, and draw %i warnings', async (prefix, count) => {
    const { warnings } = await convert(colouredSplats(prefix, 3));
    expect(warnings).toEqual(Array(count).fill(expect.stringContaining(`'${prefix}0'`)));
  });

  test('normals in a list are refused where the axes change', async () => {
    const points = [element('vertex', [...XYZ, 'list uchar float normal'], [[1, 2, 3, [0, 0, 1]]])];
    expect((await expectRefusal(points, 'normal')).vertex).toEqual([
      { x: 1, y: 2, z: -3, normal: [0, 0, 1] },
    ]);
    const flat = [
      points[0],
      element(
        'face',
        [INDICES, 'list uchar float normal'],
        [
          [
            [0, 1, 2],
            [5, 6, 7],
          ],
        ],
      ),
    ];
    expect((await expectRefusal(flat, 'normal')).face).toEqual([
      { vertex_indices: [0, 2, 1], normal: [5, 6, 7] },
    ]);
    const mesh = [
      element('vertex', XYZ, [[1, 2, 3]]),
      element('face', [INDICES, 'list uchar float corner_normals'], [[[0, 1, 2], IDENTITY]]),
    ];
    expect((await expectRefusal(mesh, 'corner_normals')).face).toEqual([
      { vertex_indices: [0, 2, 1], corner_normals: [1, 0, 0, 0, 0, 1, 0, 1, 0] },
    ]);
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
    await expect(convert(mesh)).rejects.toThrow("winding: 'keep'");
    expect((await convert(mesh, { winding: 'keep' })).vertex).toEqual([{ x: 1, y: 2, z: -3 }]);
  });

  test.each([[[]], [['k3']]])('a camera with only a position converts, beside %j', async (more) => {
    const { camera, warnings } = await convert(
      [
        element('vertex', XYZ, [[1, 2, 3]]),
        element('camera', floats([...POSE.slice(0, 3), ...more]), [[7, 8, 9, ...more.map(() => 0)]]),
      ],
      { from: 'RFU', to: 'RUB', scale: 2 },
    );
    expect([Object.values(camera[0]).slice(0, 3), warnings]).toEqual([[14, 18, -16], []]);
  });

  test.each([
    ['RFU', 1],
    ['RUF', -1],
    ['FRU', -1],
  ])("in %s MeshLab's camera sees what it saw, with x times %i", async (to, sign) => {
    const rotation = product(rotationZ(0.4), rotationX(1.1));
    const seen = (point, origin, rows) =>
      apply(
        rows,
        point.map((value, axis) => value - origin[axis]),
      );
    const { vertex, camera, warnings } = await convert(scan([7, 8, 9, ...rotation.flat()], ['k3', 'k4']), {
      from: 'RUB',
      to,
      scale: 2,
    });
    const [origin, ...rows] = [0, 3, 6, 9].map((at) => Object.values(camera[0]).slice(at, at + 3));
    const [x, y, z] = seen([1, 2, 3], [7, 8, 9], rotation);
    expect(seen(Object.values(vertex[0]), origin, rows)).toEqual(
      [sign * x, y, z].map((value) => expect.closeTo(2 * value, 4)),
    );
    expect(warnings).toEqual([]);
  });
});
