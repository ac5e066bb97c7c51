import { inspectFiles } from 'handedness/formats';
import { describe, expect, test } from 'vitest';
import { publicModels, readVectors } from './mesh-readers.js';
import { ENCODINGS, element, headerOf, INDICES, writePly, XYZ } from './ply-files.js';
import { randomSplats, words, writeSplat, writeSpz } from './splats/support.js';
import { BACKENDS, bytesOf, MODELS_DIR, RESAVINGS } from './text-support.js';

function boundsOf(positions) {
  const finite = positions.filter((position) => position.every(Number.isFinite));
  const extreme = (pick) => [0, 1, 2].map((axis) => finite.map((p) => p[axis]).reduce((a, b) => pick(a, b)));
  return { min: extreme(Math.min), max: extreme(Math.max) };
}

const withPlainZeros = ({ min, max }) => ({ min: min.map((v) => v + 0), max: max.map((v) => v + 0) });

describe.each(BACKENDS)('inspection on %s', (backend) => {
  const inspect = async (format, bytes) =>
    (await inspectFiles({ [`model.${format}`]: bytes }, { backend }))[0];

  // The extremes come late, where the scanner has taken over.
  const POINTS = [
    '1.5 2.5 3.5',
    '1.5 2.5 3.5',
    '1.5 2.5 3.5',
    '4149027.485 -2.5e-3 3.5',
    'nan 99.0 99.0',
    '-1.25 7.0 -1E2',
  ];
  const BOUNDS = { min: [-1.25, -0.0025, -100], max: [4149027.485, 7, 3.5] };
  const facet = (corners) =>
    `facet normal 0 0 500\nouter loop\n${corners.map((p) => `vertex ${p}\n`).join('')}endloop\nendfacet\n`;
  const TEXTS = {
    obj: `${POINTS.map((point) => `v ${point}\nvn 500 500 500\n`).join('')}f 1 2 3\nf 4 5 6\n`,
    stl: `solid a\n${facet(POINTS.slice(0, 3))}${facet(POINTS.slice(3))}endsolid a\n`,
    ply: `${headerOf('ascii', [
      element('vertex', XYZ, POINTS),
      element('face', [INDICES, ...XYZ], [0, 1]),
    ])}${POINTS.join('\n')}\n3 0 1 2 500 500 500\n3 3 4 5 500 500 500\n`,
  };

  describe.each(Object.keys(TEXTS))('text %s', (format) => {
    test.each(['CRLF', 'wide gaps', 'upper case', 'decimal commas', 'a UTF-8 BOM', 'UTF-16LE', 'UTF-16BE'])(
      'gives the bounds of the finite vertices, with %s',
      async (way) => {
        const inspection = await inspect(format, bytesOf(RESAVINGS[way](TEXTS[format])));
        expect(inspection).toMatchObject({ format, vertices: 6, faces: 2, cameras: 0, bounds: BOUNDS });
        expect(inspection.declared).toBeUndefined();
      },
    );
  });

  describe.each(ENCODINGS)('a PLY in %s', (encoding) => {
    test.each([
      ['char', -128, 127],
      ['uchar', 0, 255],
      ['short', -32768, 300],
      ['ushort', 1, 65535],
      ['int', -(2 ** 31), 70000],
      ['uint', 2, 2 ** 32 - 1],
      ['int64', -(2 ** 40) - 1, 2 ** 53 - 1],
      ['uint64', 3, 2 ** 60],
      ['float', -0.25, 2 ** 100],
      ['double', -0.1, 4149027.485],
    ])('gives bounds of the type %s, in any order and among lists', async (type, low, high) => {
      const bounds = { min: [low, 5, 4], max: [6, 9, high] };
      for (const list of [[], ['list uchar uchar tags']]) {
        const rows = [
          [high, ...list.map(() => [1]), 5, 6],
          [4, ...list.map(() => [1, 2]), 9, low],
        ];
        const vertices = element('vertex', [`${type} z`, ...list, `${type} y`, `${type} x`], rows);
        expect((await inspect('ply', writePly(encoding, [vertices]))).bounds).toEqual(bounds);
      }
    });
  });

  test('a PLY of half floats gives their values', async () => {
    const header = headerOf('binary_big_endian', [element('vertex', ['half x', 'half y', 'half z'], [0, 1])]);
    const body = Buffer.from('3c00c00038007c0000000000', 'hex');
    const { bounds } = await inspect('ply', Buffer.concat([Buffer.from(header), body]));
    expect(bounds).toEqual({ min: [1, -2, 0.5], max: [1, -2, 0.5] });
  });

  test('a file with no finite vertex has no bounds', async () => {
    expect((await inspect('obj', bytesOf('v inf 0 0\n'))).bounds).toBeUndefined();
  });

  test.each(['splat', 2, 3, 4])('packed splats (%s) give the bounds of their centres', async (version) => {
    const splats = randomSplats(5000);
    const [format, bytes] =
      version === 'splat' ? ['splat', writeSplat(splats)] : ['spz', writeSpz(splats, version)];
    const { vertices, bounds, declared } = await inspect(format, bytes);
    expect({ vertices, bounds, declared }).toEqual({
      vertices: 5000,
      bounds: boundsOf(readVectors(format, bytes).positions),
    });
  });

  test.each([3, 4])('SPZ %i declares the axes of its extension', async (version) => {
    const bytes = writeSpz(randomSplats(2), version, { extensions: words(0xadbe0003, 4, 6) });
    expect((await inspect('spz', bytes)).declared).toEqual({ axes: 'RDF' });
  });

  test.each([
    ['Vertical axis: z', { up: 'z' }],
    ['vertical axis: -Y', { up: '-y' }],
    ['Vertical axis: 0 0 1', { up: '+z' }],
    ['Vertical axis: 0 -0.6 0.8', { up: '0,-0.6,0.8' }],
    ['up_axis Y', { up: 'y' }],
    ['units are in meters', { unit: 'm' }],
    ['Unit: MM', { unit: 'mm' }],
    ['unit cube', undefined],
  ])('a PLY with the comment "%s" declares %o', async (comment, declared) => {
    const text = TEXTS.ply.replace('element', `comment ${comment}\nelement`);
    expect((await inspect('ply', bytesOf(text))).declared).toEqual(declared);
  });

  test("an OBJ declares the unit of its first comments, and an STL its header's", async () => {
    const comments =
      '# Exported\n# by hand\n# This file uses centimeters as units for non-parametric coordinates.\n';
    expect((await inspect('obj', bytesOf(comments + TEXTS.obj))).declared).toEqual({ unit: 'cm' });
    const stl = Buffer.alloc(134);
    stl.write('UNITS=inch');
    stl[80] = 1;
    expect((await inspect('stl', stl)).declared).toEqual({ unit: 'in' });
  });
});

describe.skipIf(!MODELS_DIR)('public meshes and splats', () => {
  test.each(publicModels())('$name has the bounds that another reader finds', async ({ format, bytes }) => {
    const { positions } = readVectors(format, bytes);
    for (const backend of BACKENDS) {
      const [{ vertices, bounds }] = await inspectFiles({ [`model.${format}`]: bytes }, { backend });
      expect(vertices).toBe(positions.length);
      expect(withPlainZeros(bounds)).toEqual(withPlainZeros(boundsOf(positions)));
    }
  });
});
