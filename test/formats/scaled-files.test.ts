import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { convertBytes } from 'handedness/formats';
import { OBJLoader } from 'three/addons/loaders/OBJLoader.js';
import { STLLoader } from 'three/addons/loaders/STLLoader.js';
import { describe, expect, test } from 'vitest';
import { convertInChunks } from '../support/chunks.js';
import { randomSource } from '../support/random.js';
import { expectSameBytes } from '../support/same-bytes.js';
import { EVERY_WAY, element, headerOf, INDICES, readPly, refusal, writePly, XYZ } from './ply-files.js';
import { BACKENDS, bytesOf, convertText, MODELS_DIR, RESAVINGS, textOf } from './text-support.js';

/** (x, y, z) -> (z, -x, y) */
const TO_FRU = { from: 'gltf', to: 'FRU' };
const turned = ([x, y, z]) => [z, -x, y];
const floats = (...names) => names.map((name) => `float ${name}`);

describe.each(BACKENDS)('scaled text on %s', (backend) => {
  /** The first line goes by the general path, and its twin by the scanner. */
  async function convertTwice(lines, options) {
    const { text, report } = await convertText(`${lines}\n${lines}\n`, {
      format: 'obj',
      backend,
      ...options,
    });
    const half = text.slice(0, text.length / 2);
    expect(text).toBe(half + half);
    expect(report.warnings).toEqual([]);
    return half.trimEnd();
  }

  test('scales points and not normals, weights or colours', async () => {
    const result = await convertTwice('v 1 2 3 0.5\nvn 0 0 1\nvt 1 2 3\nf 1 2 3', {
      ...TO_FRU,
      scale: 100,
    });
    expect(result).toBe('v 300 -100 200 0.5\nvn 1 0 0\nvt 1 2 3\nf 1 3 2');
  });

  test.each([
    [0.001, '4149027.485 -20 1.5E+03 0.1 0.2 0.3', '4149.027485 -0.020 1.5E+00 0.1 0.2 0.3'],
    [25.4, '1.000000 0.1 3', '25.4 2.54 76.2'],
    [1000, '1.000000 0.5 -.0012', '1000.000 500 -1.2'],
    [10, '7. +007.50 0.05', '70 +75.0 0.5'],
    [100, '1e-1 -1.0D+99 2E007', '1e+1 -1.0D+101 2E009'],
    [0.01, '1e1 1e+00 .5', '1e-1 1e-02 0.005'],
    [
      0.1,
      '1.23456789012345678901234567890123456789 1e400 1e-400',
      '0.123456789012345678901234567890123456789 1e399 1e-401',
    ],
    [1e-13, '1.5 -2 3e13', '1.5e-13 -2e-13 3e00'],
    [0.1, '1 2 3,5', '0,1 0,2 0,35'],
    [0.3, '1 2,5 1,2345678901234567', '0,3 0,75 0,370370367037037'],
    [1 / 25.4, '25.4 -254 1', '1 -10 0.0393700787401575'],
    [2, '1e-9 -4e20 1.5D1', '2e-9 -8e+20 30'],
    [1000, '0.000 -0e5 nan', '0.000 -0e5 nan'],
    [2.5, '-inf 1.#INF00 -1.#IND00', '-inf 1.#INF00 -1.#IND00'],
  ])('times %d, %s is %s', async (scale, before, after) => {
    expect(await convertTwice(`v ${before}`, { scale })).toBe(`v ${after}`);
  });

  const random = randomSource(1);
  const below = (limit) => Math.floor(random() * limit);
  const numbers = Array.from({ length: 1500 }, () => {
    const value = (random() - 0.5) * 10 ** (below(16) - 6);
    return [value.toFixed(below(8)), value.toExponential(below(17)), String(value)][below(3)];
  });
  const cloud = `v ${numbers.map((number, at) => (at % 3 === 0 && at > 0 ? `\nv ${number}` : number)).join(' ')}`;
  const numbersOf = (text) => text.split(/\s+/).filter((word) => word !== 'v');

  test.each([25.4, 0.3048, 1 / 3, 1 / 25.4, 2, 7e-9])(
    'times %d, each is the product to 15 digits',
    async (scale) => {
      const words = numbersOf(await convertTwice(cloud, { scale }));
      expect(words.map(Number)).toEqual(
        numbers.map((number) =>
          Number(number) === 0 ? Number(number) : Number((number * scale).toPrecision(15)),
        ),
      );
      for (const word of words)
        expect(word.replace(/e.*|\D/g, '').replace(/^0+/, '').length, word).toBeLessThanOrEqual(15);
    },
  );

  test.each([-20, -3, -1, 2, 9])('times ten to the %d, each is exact, and converts back', async (power) => {
    const shifted = (number) => {
      const [digits, exponent = 0] = number.split('e');
      return Number(`${digits}e${Number(exponent) + power}`);
    };
    const there = await convertTwice(cloud, { scale: Number(`1e${power}`) });
    expect(numbersOf(there).map(Number)).toEqual(numbers.map(shifted));
    const back = await convertTwice(there, { scale: Number(`1e${-power}`) });
    expect(numbersOf(back).map(Number)).toEqual(numbers.map(Number));
  });

  const stl = (normal, ...corners) => {
    const facet = `facet normal ${normal}\nouter loop\n${corners.map((corner) => `vertex ${corner}\n`).join('')}endloop\nendfacet\n`;
    return `solid a\n${facet.repeat(9)}endsolid a\n`;
  };

  test.each(Object.entries(RESAVINGS))(
    'scales an STL file saved with %s, in any chunks',
    async (_, resave) => {
      const before = bytesOf(resave(stl('0 0.6 0.8', '1.25 2 3', '4 5.25 6', '7 8 -9.25')));
      const after = resave(stl('0.8 0 0.6', '30 -12.5 20', '-92.5 -70 80', '60 -40 52.5'));
      for (const size of [7, 4096]) {
        const { bytes } = await convertInChunks(before, size, {
          format: 'stl',
          backend,
          ...TO_FRU,
          scale: 10,
        });
        expect(textOf(bytes)).toBe(after);
      }
    },
  );

  test.each([
    ['ctech cspace 0.1', 'ctech cspace 0.2'],
    ['STECH curv \\\n0.1 10 # fine', 'STECH curv \\\n0.2 10 # fine'],
    ['mg 1 .5', 'mg 1 1'],
    ['ctech cparm 4\nmg 0 1\nmg off\nmg 2\nmg', 'ctech cparm 4\nmg 0 1\nmg off\nmg 2\nmg'],
  ])('a distance in the OBJ statement %j is scaled', async (statement, scaled) => {
    const { text, report } = await convertText(`v 1 2 3\n${statement}\n`, { backend, scale: 2 });
    expect([text, report.warnings]).toEqual([`v 2 4 6\n${scaled}\n`, []]);
  });
});

test.each(BACKENDS)(
  "a binary STL's corners are rounded once and its normal is not scaled, on %s",
  async (backend) => {
    const file = (vectors) => {
      const facet = Buffer.concat([Buffer.from(Float32Array.from(vectors.flat()).buffer), Buffer.from('ab')]);
      return Buffer.concat([
        Buffer.from('UNITS=in'.padEnd(80)),
        Buffer.of(99, 0, 0, 0),
        ...Array(99).fill(facet),
      ]);
    };
    const [normal, a, b, c] = [0, 3, 6, 9].map((at) =>
      [1, 2, 3].map((axis) => Math.fround(Math.sin(at + axis))),
    );
    const { bytes, report } = await convertBytes(file([normal, a, b, c]), {
      backend,
      ...TO_FRU,
      scale: 25.4,
    });
    const corners = [a, c, b].map((corner) => turned(corner).map((value) => value * 25.4));
    expect(textOf(bytes)).toBe(textOf(file([turned(normal), ...corners])));
    expect(report.warnings).toEqual([expect.stringContaining("'UNITS=in'")]);
  },
);

describe.each(EVERY_WAY)('scaled $encoding PLY on $backend', ({ encoding, backend }) => {
  async function convert(elements, options) {
    const { bytes, report } = await convertBytes(writePly(encoding, elements), { backend, ...options });
    return { ...readPly(bytes), warnings: report.warnings };
  }

  test.each(['float', 'double'])('scales %s positions, and nothing else', async (type) => {
    const properties = [
      ...['x', 'y', 'z'].map((axis) => `${type} ${axis}`),
      'char nx',
      'char ny',
      'char nz',
      'float red',
    ];
    const result = await convert(
      [
        element('vertex', properties, Array(99).fill([1, 2, 3, 0, 0, 1, 0.5])),
        element('face', [INDICES, ...XYZ], Array(99).fill([[0, 1, 2], 4, 5, 6])),
      ],
      { ...TO_FRU, scale: 100 },
    );
    expect(result).toEqual({
      vertex: Array(99).fill({ x: 300, y: -100, z: 200, nx: 1, ny: 0, nz: 0, red: 0.5 }),
      face: Array(99).fill({ vertex_indices: [0, 2, 1], x: 600, y: -400, z: 500 }),
      warnings: [],
    });
  });

  test.each(['short', 'uint', 'int64'])('refuses %s positions', async (type) => {
    const file = writePly(encoding, [element('vertex', ['float x', 'float y', `${type} z`], [[1, 2, 3]])]);
    expect(await refusal(file, { backend, scale: 2 })).toMatch(
      /^unsupported: Property 'z'.*cannot be scaled.*float type/,
    );
  });

  test.each([
    [[-1, -2, -3], {}, [-1, -2, -3]],
    [[-1, -2, -3], TO_FRU, [-3, -1, -2]],
    [[-1, -2], { from: 'RUB', to: 'URB' }, [-2, -1]],
    [[-1, -2], TO_FRU, [-1, -2]],
    [[-1], TO_FRU, [-1]],
  ])("adds ln 2 to a splat's scales %j under %j", async (scales, axes, moved) => {
    const scaleNames = scales.map((_, index) => `scale_${index}`);
    const properties = [...XYZ, ...floats(...scaleNames, 'opacity', 'rot_0', 'rot_1', 'rot_2', 'rot_3')];
    const splats = [
      element('vertex', properties, Array(99).fill([1, 2, 3, ...scales, 0.5, 0.5, 0.5, 0.5, 0.5])),
    ];
    const [unscaled] = (await convert(splats, { ...axes, scale: 1 })).vertex;
    const { vertex, warnings } = await convert(splats, { ...axes, scale: 2 });
    const logs = scaleNames.map((name, index) => [name, expect.closeTo(moved[index] + Math.LN2, 6)]);
    const point = ['x', 'y', 'z'].map((axis) => [axis, 2 * unscaled[axis]]);
    expect(vertex).toEqual(Array(99).fill({ ...unscaled, ...Object.fromEntries([...logs, ...point]) }));
    expect(warnings).toEqual([]);
  });

  test.each([
    [['radius'], 1],
    [['scalar_distance'], 1],
    [['filter_3D'], 1],
    [['vx', 'vy', 'vz'], 1],
    [['tangent_x', 'tangent_y', 'tangent_z', 'scalar_nx', 'scalar_ny', 'scalar_nz'], 0],
    [['confidence', 'quality', 'intensity', 'u', 'v'], 0],
  ])('the properties %j draw %i warnings', async (names, count) => {
    const points = [element('vertex', [...XYZ, ...floats(...names)], [[1, 2, 3, ...names.map(() => 4)]])];
    const { vertex, warnings } = await convert(points, { scale: 2 });
    expect(vertex[0][names[0]]).toBe(4);
    expect(warnings).toEqual(Array(count).fill(expect.stringContaining(`'${names[0].toLowerCase()}'`)));
  });

  test('warns of comments that give an offset or a unit', async () => {
    const points = [element('vertex', XYZ, [[1, 2, 3]])];
    const comments = 'comment Vertical Axis: z\ncomment offset 5 6 7\ncomment units mm\nelement';
    const file = writePly(encoding, points, headerOf(encoding, points).replace('element', comments));
    expect((await convertBytes(file, { backend, scale: 2 })).report.warnings).toEqual([
      expect.stringMatching(/'offset 5 6 7'.*old unit/),
      expect.stringMatching(/'units mm'.*old unit/),
    ]);
  });
});

/** Each reader gives a file's positions and its normals, as flat lists. */
const READERS = {
  obj(bytes) {
    const text = new TextDecoder(bytes[0] === 0xfe ? 'utf-16be' : 'utf-8').decode(bytes);
    const geometries = new OBJLoader().parse(text).children.map(({ geometry }) => geometry);
    // The loader computes normals where the file has none.
    const normals = /^vn/m.test(text) ? [...text.matchAll(/^vn\s+(.*\S)/gm)] : [];
    return [
      geometries.flatMap(({ attributes }) => [...attributes.position.array]),
      normals.flatMap(([, numbers]) => numbers.split(/\s+/).map(Number)),
    ];
  },
  stl(bytes) {
    const lowerCase = bytes.includes(0) ? bytes.slice() : bytesOf(textOf(bytes).toLowerCase());
    const { position, normal } = new STLLoader().parse(lowerCase.buffer).attributes;
    return [position.array, normal.array];
  },
  ply(bytes) {
    const { vertex } = readPly(bytes);
    return [
      vertex.flatMap(({ x, y, z }) => [x, y, z]),
      'nx' in vertex[0] ? vertex.flatMap(({ nx, ny, nz }) => [nx, ny, nz]) : [],
    ];
  },
};

function firstMisplaced(actual, original, scale, tolerance) {
  expect(actual.length).toBe(original.length);
  for (let at = 0; at < original.length; at += 3) {
    const expected = turned(original.slice(at, at + 3)).map((value) => value * scale);
    const isNear = (value, axis) =>
      Object.is(actual[at + axis], value) ||
      Math.abs(actual[at + axis] - value) <= tolerance * Math.abs(value);
    if (!expected.every(isNear)) return at;
  }
  return -1;
}

describe.skipIf(!MODELS_DIR)('public models', () => {
  const names = MODELS_DIR ? readdirSync(MODELS_DIR, { recursive: true }) : [];
  const convertible = names.filter(
    (name) => /\.(obj|ply|stl)$/i.test(name) && !name.endsWith('number_formats.obj'),
  );

  test.each(convertible)('%s is found at s·C times where it was', async (name) => {
    const original = new Uint8Array(readFileSync(join(MODELS_DIR, name)));
    const format = name.slice(-3).toLowerCase();
    if (name.endsWith('crlf.ply')) {
      expect(await refusal(original, { scale: 2 })).toMatch(/^unsupported: .*integer.*cannot be scaled/);
      return;
    }
    const [positions, normals] = READERS[format](original);
    expect(positions.length).toBeGreaterThan(0);
    for (const scale of [0.01, 25.4]) {
      const options = { ...TO_FRU, format, scale, winding: 'keep' };
      const [wasm, js] = await Promise.all(
        BACKENDS.map((backend) => convertBytes(original, { ...options, backend })),
      );
      expectSameBytes(wasm.bytes, js.bytes);
      expect(wasm.report.warnings.filter((warning) => !warning.includes('old unit'))).toEqual([]);
      const [newPositions, newNormals] = READERS[format](wasm.bytes);
      expect(firstMisplaced(newPositions, positions, scale, 2 ** -22)).toBe(-1);
      expect(firstMisplaced(newNormals, normals, 1, 0)).toBe(-1);
    }
  });
});
