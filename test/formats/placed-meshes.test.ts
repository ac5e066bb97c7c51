import { convertBytes } from 'handedness/formats';
import { describe, expect, test } from 'vitest';
import {
  apply,
  chunks,
  largestDifference,
  minus,
  product,
  rotationX,
  rotationZ,
  times,
  transpose,
} from '../support/algebra.js';
import { convertInChunks } from '../support/chunks.js';
import { randomSource } from '../support/random.js';
import { expectSameBytes } from '../support/same-bytes.js';
import { PLACEMENTS, QUARTER_TURN, TILT } from './mesh-placements.js';
import { publicModels, readVectors } from './mesh-readers.js';
import { ENCODINGS, element, headerOf, INDICES, readPly, refusal, writePly, XYZ } from './ply-files.js';
import { unpackSpz } from './splats/support.js';
import { BACKENDS, bytesOf, convertText, MODELS_DIR, RESAVINGS, textOf, turnedOver } from './text-support.js';

const NORMAL = ['float nx', 'float ny', 'float nz'];
const random = randomSource(1);
const randomVector = (size) => [0, 1, 2].map(() => Number((size * (2 * random() - 1)).toFixed(4)));
const TRIANGLES = Array.from({ length: 20 }, () => [1, 50, 50, 50].map(randomVector));
const VERTICES = TRIANGLES.flatMap(([normal, ...corners]) => corners.map((corner) => [corner, normal]));

const objOf = (vertices) => vertices.map(([p, n]) => `v ${p.join(' ')}\nvn ${n.join(' ')}\n`).join('');
const stlOf = (triangles) =>
  `solid a\n${triangles
    .map(([normal, ...corners]) => {
      const vertices = corners.map((corner) => `vertex ${corner.join(' ')}\n`).join('');
      return `facet normal ${normal.join(' ')}\nouter loop\n${vertices}endloop\nendfacet\n`;
    })
    .join('')}endsolid a\n`;
const binaryStl = Buffer.concat([
  Buffer.alloc(80),
  Buffer.of(TRIANGLES.length, 0, 0, 0),
  ...TRIANGLES.flatMap((facet) => [Buffer.from(Float32Array.from(facet.flat()).buffer), Buffer.alloc(2)]),
]);
const plyOf = (encoding, properties, row) =>
  writePly(encoding, [element('vertex', properties, VERTICES.map(row))]);

const FILES = [
  { name: 'OBJ', format: 'obj', bytes: bytesOf(objOf(VERTICES)), error: 1e-12 },
  { name: 'text STL', format: 'stl', bytes: bytesOf(stlOf(TRIANGLES)), error: 1e-12 },
  { name: 'binary STL', format: 'stl', bytes: binaryStl, error: 1e-7 },
  ...ENCODINGS.flatMap((encoding) => [
    {
      name: `PLY in ${encoding}`,
      format: 'ply',
      bytes: plyOf(encoding, [...XYZ, ...NORMAL], (vertex) => vertex.flat()),
      error: encoding === 'ascii' ? 1e-12 : 1e-7,
    },
    {
      name: `PLY of shuffled doubles and a list in ${encoding}`,
      format: 'ply',
      bytes: plyOf(
        encoding,
        ['double z', 'double nx', 'double x', 'list uchar uchar tags', 'double nz', 'double y', 'double ny'],
        ([[x, y, z], [nx, ny, nz]], index) => [z, nx, x, Array(index % 3).fill(1), nz, y, ny],
      ),
      error: 1e-12,
    },
  ]),
];

/** `error` is relative to the size of the largest numbers. SPZ may be out by half of its own step besides. */
function expectPlaced(format, before, after, { map, move, mirrors, scale, origin }, error) {
  const [old, found] = [before, after].map((bytes) => readVectors(format, bytes));
  const ordered = format === 'stl' && mirrors ? chunks(old.positions, 3).flatMap(turnedOver) : old.positions;
  for (const [actual, expected, least] of [
    [found.positions, ordered.map(move), scale * Math.hypot(...origin)],
    [found.normals, old.normals.map(map), 1],
  ]) {
    expect(actual.length).toBe(expected.length);
    let [worst, size] = [0, least];
    for (const [index, vector] of expected.entries()) {
      if (!vector.every(Number.isFinite)) continue;
      worst = Math.max(worst, largestDifference(vector, actual[index]));
      size = Math.max(size, Math.hypot(...vector));
    }
    expect(worst).toBeLessThanOrEqual(
      error * size + (format === 'spz' ? 0.5 / 2 ** unpackSpz(after)[13] : 0),
    );
  }
}

describe.each(FILES)('$name', ({ format, bytes, error }) => {
  test.each(PLACEMENTS)('lies at R·s·C·(p − o) under $name', async (placement) => {
    const options = { ...placement.options, format };
    const whole = await convertBytes(bytes, { ...options, backend: 'wasm' });
    expectPlaced(format, bytes, whole.bytes, placement, error);
    expect(whole.report.warnings).toEqual([]);
    const streamed = await convertInChunks(bytes, 97, { ...options, backend: 'js' });
    expect(textOf(streamed.bytes)).toBe(textOf(whole.bytes));
  });

  test('takes a quarter turn as the change of axes that it is', async () => {
    const turned = await convertBytes(bytes, { format, rotation: QUARTER_TURN, scale: 0.01 });
    const mapped = await convertBytes(bytes, { format, mapping: 'x,-z,y', scale: 0.01 });
    expect(textOf(turned.bytes)).toBe(textOf(mapped.bytes));
  });
});

describe.each(BACKENDS)('placed numbers in text, on %s', (backend) => {
  const UTM = [500000, 4149000, 0];

  // The first line takes the general path, and the second the scanner's.
  test.each([
    ['500123.450 4149027.485 1.50E+01', { origin: UTM }, '123.450 27.485 1.50E+01'],
    ['499999.999 4149000.000 -0', { origin: UTM }, '-0.001 0.000 -0'],
    ['500001 4149027.4850000000 +7', { origin: [500000.25, 4149000, 0] }, '0.75 27.4850000 +7'],
    ['5.0012345e5 4149027.4849999999 1', { origin: UTM }, '123.45 27.4849999999 1'],
    ['500123.450 4149027.485 12.5', { origin: UTM, scale: 0.001 }, '0.123450 0.027485 0.0125'],
    ['500123.450 4149027.485 12.5', { origin: UTM, scale: 1000 }, '123450 27485 12500'],
    ['500123.450 4149027.485 12.5', { origin: UTM, scale: 0.3048 }, '37.62756 8.377428 3.81'],
    ['500123.450 4149027.485 12.50', { origin: UTM, rotation: QUARTER_TURN }, '123.450 -12.50 27.485'],
    ['500123,450 4149027 1,5', { origin: [500000, 4149000.5, 0] }, '123,450 26,5 1,5'],
    ['0.12345678901234568 1e-30 1e300', { origin: [0.125, 2e-30, 1] }, '-0.00154321098765432 -1e-30 1e+300'],
    ['nan inf 3', { origin: [1, 1, 1] }, 'nan inf 2'],
    ['1 0 7.10', { rotation: [0, 0, 1, 2] }, '0.6 0.8 7.10'],
    [
      '1 0 7.10',
      { rotation: [0, 0, Math.sin(Math.PI / 8), Math.cos(Math.PI / 8)] },
      '0.70710678118655 0.70710678118655 7.10',
    ],
    ['4.000 3.000 0', { rotation: [0, 0, 1, 2] }, '0.000 5.000 0'],
  ])('%s under %j is %s', async (before, options, after) => {
    const { text } = await convertText(`v ${before} 0.5\n`.repeat(2), { ...options, backend, format: 'obj' });
    expect(text).toBe(`v ${after} 0.5\n`.repeat(2));
  });

  test('a survey less its origin has the digits of the exact difference', async () => {
    const millimetres = Array.from({ length: 3000 }, () => Math.floor(2e6 * random()) - 1e6);
    const lines = (offset) =>
      chunks(millimetres, 3)
        .map((point) => `v ${point.map((mm) => ((mm + offset) / 1000).toFixed(3)).join(' ')}\n`)
        .join('');
    const origin = Array(3).fill(9149027.125);
    expect((await convertText(lines(9149027125), { origin, backend })).text).toBe(lines(0));
  });

  test.each(['CRLF', 'wide gaps', 'decimal commas', 'UTF-16BE'])(
    'saving with %s makes no difference',
    async (way) => {
      for (const [format, text] of [
        ['obj', objOf(VERTICES)],
        ['stl', stlOf(TRIANGLES)],
      ]) {
        const options = { ...PLACEMENTS[0].options, format, backend };
        const clean = await convertText(text, options);
        expect((await convertText(RESAVINGS[way](text), options)).text).toBe(RESAVINGS[way](clean.text));
      }
    },
  );
});

describe.each(ENCODINGS)('a placed PLY in %s', (encoding) => {
  const floats = (names) => names.map((name) => `float ${name}`);
  const vertex = (more, ...values) => [element('vertex', [...XYZ, ...more], [[1, 2, 3, ...values]])];
  const warningsOf = async (file, options) => (await convertBytes(file, options)).report.warnings.join('\n');
  const commented = (comment) =>
    writePly(
      encoding,
      vertex([]),
      headerOf(encoding, vertex([])).replace('element', `comment ${comment}\nelement`),
    );

  test('has integers refused where they would be computed, and moved by a quarter turn', async () => {
    const grid = writePly(encoding, [element('vertex', ['int x', 'int y', 'int z'], [[1, 2, 3]])]);
    const normals = writePly(encoding, vertex(['char nx', 'char ny', 'char nz'], 0, 127, 0));
    for (const [file, options, name] of [
      [grid, { origin: [0, 0.5, 0] }, 'y'],
      [grid, { rotation: TILT }, 'y'],
      [normals, { rotation: TILT }, 'ny'],
    ]) {
      expect(await refusal(file, options)).toMatch(
        new RegExp(`^unsupported: Property '${name}'.* is an integer`),
      );
    }
    const convert = async (file, options) => readPly((await convertBytes(file, options)).bytes).vertex;
    expect(await convert(grid, { rotation: QUARTER_TURN })).toEqual([{ x: 1, y: -3, z: 2 }]);
    expect(await convert(normals, { rotation: QUARTER_TURN, origin: [1, 1, 1] })).toEqual([
      { x: 0, y: -2, z: 1, nx: 0, ny: 0, nz: 127 },
    ]);
  });

  test('names the data and comments that a turn or a shift leaves behind', async () => {
    const file = writePly(encoding, vertex(floats(['vx', 'pos_x', 'tangent_0', 'radius']), 1, 1, 1, 1));
    expect(await warningsOf(file, { rotation: TILT })).toMatch(/converted: 'vx', 'pos_x', 'tangent_0'\.$/);
    expect(await warningsOf(file, { origin: [1, 0, 0] })).toMatch(/converted: 'pos_x'\.$/);
    expect(await warningsOf(commented('offset 5 6 7'), { origin: [1, 0, 0] })).toMatch(/old origin/);
    expect(await warningsOf(commented('offset 5 6 7'), { rotation: TILT })).toMatch(/old axes/);
    expect(await warningsOf(commented('up axis z'), { rotation: QUARTER_TURN })).toMatch(/old axes/);
    expect(await warningsOf(commented('up axis z'), { origin: [1, 0, 0] })).toBe('');
    const listed = [
      ...vertex([]),
      element(
        'face',
        [INDICES, 'list uchar float normal'],
        [
          [
            [0, 0, 0],
            [0, 0, 1],
          ],
        ],
      ),
    ];
    expect(await refusal(writePly(encoding, listed), { rotation: TILT })).toMatch(/old axes: 'normal'/);
  });

  test.each([
    ['y', QUARTER_TURN, /axis: z\n/, /^$/],
    ['+z', QUARTER_TURN, /axis: -y\n/, /^$/],
    ['y', TILT, /axis: y\n/, /nearest/],
    ['-y', [1, 0, 0, 2], /axis: -z\n/, /names -z, the axis nearest/],
    ['0 1 0', [1, 0, 0, 2], /axis: 0 0\.(6|59{9})\d* 0\.(8|79{9})\d*\n/, /^$/],
  ])('turns the vertical axis %s by %j', async (axis, rotation, comment, warning) => {
    const { bytes, report } = await convertBytes(commented(`Vertical axis: ${axis}`), { rotation });
    expect(textOf(bytes)).toMatch(comment);
    expect(report.warnings.join()).toMatch(warning);
  });

  describe.each(PLACEMENTS)('under $name', ({ options, move, scale, mirrors }) => {
    const POSE = ['view_p', 'x_axis', 'y_axis', 'z_axis'].flatMap((name) =>
      [...'xyz'].map((axis) => name + axis),
    );
    const [POINT, EYE, ROWS] = [[1, 2, 3], [7, 8, 9], product(rotationZ(0.4), rotationX(1.1))];
    const doubles = (names) => names.map((name) => `double ${name}`);
    async function convertScan(pose, more, backend) {
      const file = writePly(encoding, [
        element('vertex', doubles([...'xyz']), [POINT]),
        element('camera', doubles([...POSE, ...more]), [[...pose.flat(), 0]]),
      ]);
      const { vertex, camera } = readPly((await convertBytes(file, { ...options, backend })).bytes);
      const [eye, ...rows] = chunks(Object.values(camera[0]).slice(0, 12), 3);
      return { point: Object.values(vertex[0]), eye, rows };
    }

    test.each(BACKENDS)("a sensor's points are placed with its pose and without, on %s", async (backend) => {
      const posed = ({ point, eye, rows }) => minus(apply(rows, point), times(-1, eye));
      const scan = await convertScan([EYE, ...ROWS], ['focal'], backend);
      expect(largestDifference(scan.point, move(POINT))).toBeLessThan(1e-9);
      expect(
        largestDifference(posed(scan), move(posed({ point: POINT, eye: EYE, rows: ROWS }))),
      ).toBeLessThan(1e-9);
      expect(
        largestDifference(product(scan.rows, transpose(scan.rows)).flat(), rotationX(0).flat()),
      ).toBeLessThan(1e-12);
    });

    test.each(BACKENDS)("MeshLab's camera sees what it saw, on %s", async (backend) => {
      const { point, eye, rows } = await convertScan([EYE, ...ROWS], ['k3'], backend);
      const [x, y, z] = times(scale, apply(ROWS, minus(POINT, EYE)));
      expect(largestDifference(apply(rows, minus(point, eye)), [mirrors ? -x : x, y, z])).toBeLessThan(1e-9);
    });
  });
});

describe.skipIf(!MODELS_DIR)('public meshes and splats', () => {
  test.each(publicModels())('$name is found at R·s·C·(p − o)', async ({ name, format, bytes }) => {
    const [placement] = PLACEMENTS;
    const options = { ...placement.options, format };
    if (name === 'crlf.ply') return expect(await refusal(bytes, options)).toMatch(/is an integer/);
    const [kernel, plain] = [
      await convertBytes(bytes, { ...options, backend: 'wasm' }),
      await convertBytes(bytes, { ...options, backend: 'js' }),
    ];
    expectSameBytes(kernel.bytes, plain.bytes);
    expectPlaced(format, bytes, kernel.bytes, placement, 1e-7);
  });
});
