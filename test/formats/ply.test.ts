import { convertBytes } from 'handedness/formats';
import { describe, expect, test } from 'vitest';
import { convertInChunks } from '../support/chunks.js';
import { convertMutations } from '../support/mutate.js';
import { randomSource } from '../support/random.js';
import {
  EVERY_WAY,
  element,
  headerOf,
  INDICES,
  ROTATION,
  readPly,
  refusal,
  SWAP,
  stripTriangles,
  writePly,
  XYZ,
} from './ply-files.js';
import { textOf } from './text-support.js';

const POINT = element('vertex', XYZ, [[1, 2, 3]]);
const FLIPPED_POINT = element('vertex', XYZ, [[1, 2, -3]]);
const xyzOf = (type) => ['x', 'y', 'z'].map((axis) => `${type} ${axis}`);
const range = (length) => Array.from({ length }, (_, index) => index);

describe.each(EVERY_WAY)('$encoding PLY on $backend', ({ encoding, backend }) => {
  const convert = (elements, options = {}) =>
    convertBytes(writePly(encoding, elements), { backend, ...options });
  const refuse = (elements, options = {}) => refusal(writePly(encoding, elements), { backend, ...options });

  /** Compares whole files, so every byte that should stay is checked too. Returns the report. */
  async function expectConversion(before, after, options = {}) {
    const { bytes, report } = await convert(before, options);
    expect(textOf(bytes)).toBe(textOf(writePly(encoding, after)));
    return report;
  }
  const expectRows = (name, properties, before, after, options = {}) =>
    name === 'vertex'
      ? expectConversion([element(name, properties, before)], [element(name, properties, after)], options)
      : expectConversion(
          [POINT, element(name, properties, before)],
          [FLIPPED_POINT, element(name, properties, after)],
          options,
        );

  describe('vertices', () => {
    test.each(['char', 'int8', 'short', 'int16', 'int', 'int32', 'float', 'float32', 'double', 'float64'])(
      'of type %s',
      async (type) => {
        const properties = ['uchar red', ...xyzOf(type)];
        await expectRows('vertex', properties, [[9, 1, -2, 100]], [[9, 1, -2, -100]]);
        await expectRows('vertex', properties, [[9, 1, -2, 100]], [[9, 1, -100, -2]], ROTATION);
        await expectRows('vertex', properties, [[9, 1, -2, 100]], [[9, 1, 100, -2]], SWAP);
      },
    );

    test('doubles stay doubles, bit for bit', async () => {
      const [x, y, z] = [0.1, 5e-324, 4149027.4850000003];
      await expectRows('vertex', xyzOf('double'), [[x, y, z]], [[x, -z, y]], ROTATION);
    });

    test.each(['vertices', 'point'])('in an element named %s', async (name) => {
      await expectConversion([{ ...POINT, name }], [{ ...FLIPPED_POINT, name }]);
    });

    test('coordinates may lie apart and in any order', async () => {
      const properties = [
        'float z',
        'uchar red',
        'float nz',
        'float x',
        'double time',
        'float ny',
        'float y',
        'float nx',
      ];
      const report = await expectRows(
        'vertex',
        properties,
        [[3, 7, 6, 1, 8, 5, 2, 4]],
        [[2, 7, 5, 1, 8, -6, -3, 4]],
        ROTATION,
      );
      expect(report).toMatchObject({ format: 'ply', vertices: 1, faces: 0, warnings: [] });
    });

    test.each(['n', 'normal_', 'normal', 'N'])('normals named %sx', async (prefix) => {
      const properties = [...XYZ, ...['x', 'y', 'z'].map((axis) => `float ${prefix}${axis}`)];
      await expectRows('vertex', properties, [[1, 2, 3, 4, 5, 6]], [[1, -3, 2, 4, -6, 5]], ROTATION);
    });

    test('coordinates of different types are negated, but cannot trade places', async () => {
      const properties = ['uchar x', 'double y', 'short z'];
      await expectRows('vertex', properties, [[1, 2.5, 3]], [[1, 2.5, -3]]);
      expect(await refuse([element('vertex', properties, [[1, 2.5, 3]])], SWAP)).toMatch(
        /^unsupported: .*'y'.*float64.*'z'.*int16/,
      );
    });

    test.each(['uchar', 'ushort', 'uint', 'uint64'])(
      '%s coordinates move, but cannot be negated',
      async (type) => {
        await expectRows('vertex', xyzOf(type), [[1, 2, 200]], [[1, 200, 2]], SWAP);
        expect(await refuse([element('vertex', xyzOf(type), [[1, 2, 3]])])).toMatch(
          /^unsupported: .*'z'.*unsigned/,
        );
      },
    );

    test.each([
      ['char', -128],
      ['short', -32768],
      ['int', -2147483648],
    ])('the most negative %s', async (type, least) => {
      await expectRows(
        'vertex',
        xyzOf(type),
        [[least, least, least + 1]],
        [[least, -least - 1, least]],
        ROTATION,
      );
      const elements = [
        element('vertex', xyzOf(type), [
          [1, 2, 3],
          [4, 5, least],
        ]),
      ];
      const start = headerOf(encoding, elements).length;
      const place =
        encoding === 'ascii'
          ? 'Line 9'
          : `Byte ${start + ((writePly(encoding, elements).length - start) * 5) / 6}`;
      expect(await refuse(elements, ROTATION)).toContain(`unsupported: ${place}: 'z' is the most negative`);
      const normals = [...XYZ, `${type} nx`, `${type} ny`, `${type} nz`];
      await expectRows(
        'vertex',
        normals,
        [[1, 2, 3, 0, least, least]],
        [[1, -3, 2, 0, -least - 1, least]],
        ROTATION,
      );
    });

    test('lists may lie between the coordinates', async () => {
      const properties = [
        'list uchar short views',
        'short x',
        'short y',
        'list ushort double weights',
        'short z',
      ];
      const rows = (turn) =>
        range(5000).map((at) => {
          const [x, y, z] = turn([at + 1, at + 2, at + 3]);
          return [range(at % 3), x, y, range(Math.floor(at / 50) % 2), z];
        });
      await expectRows(
        'vertex',
        properties,
        rows((point) => point),
        rows(([x, y, z]) => [x, -z, y]),
        ROTATION,
      );
    });
  });

  describe('faces', () => {
    test('a polygon keeps its first corner', async () => {
      const before = [[[0, 1, 2]], [[0, 1, 2, 3]], [[4, 3, 2, 1, 0]], [[0, 1]], [[7]], [[]]];
      const after = [[[0, 2, 1]], [[0, 3, 2, 1]], [[4, 0, 1, 2, 3]], [[0, 1]], [[7]], [[]]];
      expect(await expectRows('face', [INDICES], before, after)).toMatchObject({ faces: 6, warnings: [] });
    });

    test.each(['uchar int', 'char uchar', 'int uint', 'ushort short', 'uint double', 'uint64 int64'])(
      'runs and mixtures of sizes, as %s',
      async (types) => {
        const random = randomSource(1);
        const sizes = [3, 4, 0, 3, 5, 100].flatMap((size) => [
          ...range(70).fill(size),
          ...range(20).map(() => Math.floor(random() * 7)),
        ]);
        const rows = (order) =>
          sizes.map((size, face) => [face % 200, order(range(size).map((at) => (face + at) % 120)), 9]);
        const reversed = (list) => [...list.slice(0, 1), ...list.slice(1).reverse()];
        await expectRows(
          'face',
          ['uchar red', `list ${types} vertex_index`, 'short flags'],
          rows((list) => list),
          rows(reversed),
        );
      },
    );

    test.each([1, 100])(
      'texture coordinates and colours follow their corners, in %i faces',
      async (count) => {
        const properties = ['list uchar float texcoord', INDICES, 'int texnumber', 'list uchar uchar color'];
        const rows = (...faces) => faces.flatMap((face) => range(count).map(() => face));
        const before = rows(
          [[0, 1, 2, 3, 4, 5], [0, 1, 2], 7, [1, 1, 1, 2, 2, 2, 3, 3, 3]],
          [[0, 1, 2, 3, 4, 5], [0, 1, 2], 7, [10, 20, 30]],
          [[0, 1, 2, 3, 4, 5, 6, 7], [0, 1, 2, 3], 7, []],
        );
        const after = rows(
          [[0, 1, 4, 5, 2, 3], [0, 2, 1], 7, [1, 1, 1, 3, 3, 3, 2, 2, 2]],
          [[0, 1, 4, 5, 2, 3], [0, 2, 1], 7, [10, 20, 30]],
          [[0, 1, 6, 7, 4, 5, 2, 3], [0, 3, 2, 1], 7, []],
        );
        expect((await expectRows('face', properties, before, after)).warnings).toEqual([]);
      },
    );

    test('a list that may or may not follow the corners is kept, with a warning', async () => {
      const properties = [INDICES, 'list uchar int neighbours', 'list uchar float texcoord'];
      const report = await expectRows(
        'face',
        properties,
        [
          [
            [0, 1, 2],
            [5, 6, 7],
            [1, 2],
          ],
        ],
        [
          [
            [0, 2, 1],
            [5, 6, 7],
            [1, 2],
          ],
        ],
      );
      expect(report.warnings).toEqual([
        expect.stringContaining("'neighbours'"),
        expect.stringContaining("'texcoord'"),
      ]);
    });

    test.each(['int edge_indices', 'int neighbor_indices'])(
      'a list of %s is not taken for corners, and draws a warning',
      async (list) => {
        const properties = [INDICES, `list uchar ${list}`];
        const report = await expectRows(
          'face',
          properties,
          [[range(3), [5, 6, 7]]],
          [
            [
              [0, 2, 1],
              [5, 6, 7],
            ],
          ],
        );
        expect(report.warnings).toEqual([expect.stringContaining(`'${list.split(' ')[1]}'`)]);
      },
    );

    test.each(['texcoord', 'texture_vertex', 'uv', 'normal', 'color'])(
      '%s_indices follow their corners',
      async (name) => {
        const properties = [INDICES, `list uchar int ${name}_indices`];
        const report = await expectRows(
          'face',
          properties,
          [[range(3), [5, 6, 7]]],
          [
            [
              [0, 2, 1],
              [5, 7, 6],
            ],
          ],
        );
        expect(report.warnings).toEqual([]);
      },
    );

    test("the texture faces of Artec's scanners turn over with the faces", async () => {
      const scan = (point, corners, textureCorners) => [
        point,
        element('face', [INDICES], [[corners]]),
        element('multi_texture_vertex', ['uchar tx', 'float u', 'float v'], [[0, 0.5, 0.25]]),
        element(
          'multi_texture_face',
          ['uchar tx', 'uint tn', 'list uchar int texture_vertex_indices'],
          [[0, 0, textureCorners]],
        ),
      ];
      const report = await expectConversion(
        scan(POINT, [0, 1, 2], [5, 6, 7]),
        scan(FLIPPED_POINT, [0, 2, 1], [5, 7, 6]),
      );
      expect(report).toMatchObject({ vertices: 1, faces: 1, warnings: [] });
    });

    test('normals of faces convert', async () => {
      const properties = [INDICES, 'float nx', 'float ny', 'float nz'];
      await expectRows(
        'face',
        properties,
        [
          [[0, 1, 2], 1, 2, 3],
          [[0, 1, 2, 3], 4, 5, 6],
        ],
        [
          [[0, 2, 1], 1, 2, -3],
          [[0, 3, 2, 1], 4, 5, -6],
        ],
      );
    });

    test('faces may come first, and the winding option decides', async () => {
      const mesh = (indices, point) => [
        element('face', [INDICES], [[indices]]),
        element('vertex', XYZ, [point]),
      ];
      const before = mesh([0, 1, 2], [1, 2, 3]);
      await expectConversion(before, mesh([0, 1, 2], [1, -3, 2]), ROTATION);
      await expectConversion(before, mesh([0, 2, 1], [1, -3, 2]), { ...ROTATION, winding: 'reverse' });
      await expectConversion(before, mesh([0, 1, 2], [1, 2, -3]), { winding: 'keep' });
    });

    test('faces with no list of vertices cannot be reversed', async () => {
      const faces = element('face', ['int a', 'int b', 'int c'], [[0, 1, 2]]);
      expect(await refuse([POINT, faces])).toMatch(/^unsupported: .*'face'.*'vertex_indices'/);
    });
  });

  describe('triangle strips', () => {
    test.each([
      ['int int', -1],
      ['uint uint', 2 ** 32 - 1],
      ['uchar short', -1],
      ['ushort uchar', 255],
    ])('as %s', async (types, restart) => {
      const strips = [
        range(9).flatMap((length) => [...range(length).map((at) => 10 * length + at), restart]),
        range(6),
        [],
      ];
      const properties = ['uchar red', `list ${types} vertex_indices`, 'float nx', 'float ny', 'float nz'];
      const { bytes, report } = await convert([
        element(
          'tristrips',
          properties,
          strips.map((strip) => [7, strip, 1, 2, 3]),
        ),
        POINT,
      ]);
      const { tristrips, vertex } = readPly(bytes);
      expect(tristrips.map((record) => stripTriangles(record.vertex_indices, restart))).toEqual(
        strips.map((strip) => stripTriangles(strip, restart, true)),
      );
      for (const record of tristrips) expect(record).toMatchObject({ red: 7, nx: 1, ny: 2, nz: -3 });
      expect(vertex).toEqual([{ x: 1, y: 2, z: -3 }]);
      expect(report.faces).toBe(25);
    });

    test('a strip that need not grow keeps its length, and one that stays is counted', async () => {
      const properties = ['list int int vertex_indices'];
      await expectRows('tristrips', properties, [[[0, 1, 2, 3, -1, 4, 5, 6]]], [[[0, 2, 1, 3, -1, 6, 5, 4]]]);
      expect(
        (await expectRows('tristrips', properties, [[range(6)]], [[range(6)]], { winding: 'keep' })).faces,
      ).toBe(4);
    });

    test('strips may not outgrow their count, nor leave another list behind', async () => {
      expect(await refuse([POINT, element('tristrips', [INDICES], [[[...range(254), -1]]])])).toMatch(
        /^unsupported: .*256 indices.*uint8/,
      );
      const textured = element('tristrips', [INDICES, 'list uchar float texcoord'], [[range(3), range(6)]]);
      expect(await refuse([POINT, textured])).toMatch(/^unsupported: .*'texcoord'/);
    });
  });

  describe('other data', () => {
    test.each([
      ['vx', 'vy', 'vz'],
      ['forcex', 'forcey', 'forcez'],
      ['scalar_nx', 'scalar_ny', 'scalar_nz'],
      ['tangent_0', 'tangent_1', 'tangent_2'],
      ['nx', 'ny', 'curvature'],
    ])('%s is kept, with a warning', async (...names) => {
      const properties = [...XYZ, ...names.map((name) => `float ${name}`)];
      const report = await expectRows('vertex', properties, [[1, 2, 3, 4, 5, 6]], [[1, 2, -3, 4, 5, 6]]);
      expect(report.warnings).toEqual([expect.stringContaining(`'${names[0]}', '${names[1]}'`)]);
    });

    test.each([
      ['light', ['float view_px', 'float view_py', 'float view_pz'], [1, 2, 3], 1],
      ['marker', XYZ, [1, 2, 3], 1],
      ['tetra', [INDICES], [[0, 1, 2, 3]], 1],
      ['uv_face', ['list uchar int uv_indices'], [[0, 1, 2]], 1],
      ['point', ['int vertex'], [0], 0],
      ['range_grid', [INDICES], [[0]], 0],
      ['edge', ['int vertex1', 'int vertex2'], [0, 1], 0],
      ['material', ['float opacity', 'float intensity', 'float index', 'float psz'], [1, 2, 3, 4], 0],
    ])('the element %s is kept', async (name, properties, row, warnings) => {
      expect((await expectRows(name, properties, [row], [row])).warnings).toHaveLength(warnings);
    });

    test('bytes after the last element are kept, with a warning unless they are blank', async () => {
      for (const [tail, warnings] of [
        ['\r\n\n', 0],
        ['4 5 6\n', 1],
      ]) {
        const { bytes, report } = await convertBytes(
          Buffer.concat([writePly(encoding, [POINT]), Buffer.from(tail)]),
          { backend },
        );
        expect(textOf(bytes)).toBe(textOf(writePly(encoding, [FLIPPED_POINT])) + tail);
        expect(report.warnings).toHaveLength(warnings);
      }
    });
  });

  describe('damaged and cut-up files', () => {
    const mesh = writePly(encoding, [
      element(
        'vertex',
        [...XYZ, 'char nx', 'char ny', 'char nz'],
        range(5).map((at) => [at, 0.5, -at - 1, 1, 2, -128]),
      ),
      element('tristrips', ['list int int vertex_indices'], [[[0, 1, 2, 3, 4, 5, -1]], [range(3)]]),
      element(
        'face',
        [INDICES, 'list uchar float texcoord', 'float nx', 'float ny', 'float nz'],
        range(40).map((at) => [range(at < 36 ? 3 : 4), range(at < 36 ? 6 : 8), 1, 2, 3]),
      ),
    ]);

    test.each([1, 7, 4096])('chunks of %i bytes give the same output', async (size) => {
      const options = { format: 'ply', backend, ...SWAP };
      expect(await convertInChunks(mesh, size, options)).toEqual(await convertBytes(mesh, options));
    });

    test('a file cut anywhere is malformed', async () => {
      for (let length = 1; length < mesh.length - 1; length += length < 700 ? 3 : 41) {
        expect(await refusal(mesh.subarray(0, length), { backend })).toMatch(/^malformed: (Line|Byte) \d+: /);
      }
    });

    test.each([
      [{ ...POINT, count: 1e12 }],
      [POINT, { ...element('face', [INDICES], [[range(3)]]), count: 1e12 }],
    ])('a count of 10^12 is malformed', async (...elements) => {
      expect(await refuse(elements)).toMatch(/^malformed: .*1000000000000/);
      const streamed = convertInChunks(writePly(encoding, elements), 7, { format: 'ply', backend });
      await expect(streamed).rejects.toThrow(/after 1 of the 1000000000000/);
    });

    test('10^12 records of nothing take no time', async () => {
      const nothing = { ...element('nothing', [], []), count: 1e12 };
      await expectConversion([nothing, POINT], [nothing, FLIPPED_POINT]);
    });

    test('a negative list length is malformed', async () => {
      const elements = [POINT, element('face', ['int length'], [[-3]])];
      const header = headerOf(encoding, elements).replace('int length', 'list int int vertex_indices');
      expect(await refusal(writePly(encoding, elements, header), { backend })).toMatch(
        /^malformed: .*length of '?-3/,
      );
    });

    test('a file needs vertices with all three coordinates', async () => {
      expect(await refuse([])).toMatch(/^malformed: .*no geometry/);
      expect(await refuse([element('vertex', XYZ, []), element('face', [INDICES], [])])).toMatch(
        /^malformed: .*no geometry/,
      );
      expect(await refuse([element('vertex', XYZ.slice(0, 2), [[1, 2]])])).toMatch(/^unsupported: .*'z'/);
      expect(await refuse([element('vertex', [...XYZ, 'float z'], [[1, 2, 3, 4]])])).toMatch(
        /^malformed: .*'z'.*twice/,
      );
    });

    test('seeded mutations meet no error but FormatError', async () => {
      const { converted, refused } = await convertMutations(
        mesh,
        { format: 'ply', backend },
        400,
        backend.length,
      );
      expect(Math.min(converted, refused)).toBeGreaterThan(10);
    });
  });
});
