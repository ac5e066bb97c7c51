import { convertBytes } from 'handedness/formats';
import { describe, expect, test } from 'vitest';
import { chunks, diagonal, minus, times, transpose } from '../../support/algebra.js';
import { convertInChunks } from '../../support/chunks.js';
import { randomSource } from '../../support/random.js';
import { PLACEMENTS, QUARTER_TURN, TILT } from '../mesh-placements.js';
import * as ply from '../ply-files.js';
import {
  BACKENDS,
  expectSameSplats,
  randomSplats,
  readSplat,
  readSpz,
  unpackSpz,
  words,
  writeSplat,
  writeSpz,
} from './support.js';

const random = randomSource(5);
const series = (prefix, length) => Array.from({ length }, (_, index) => prefix + index);

/** More than one batch, facing every way, with colours that stay within SPZ's range as they turn. */
function splatsOf(degree, count = 300) {
  return randomSplats(count, degree).map((splat) => {
    const rotation = [-1, -1, -1, 0].map((least) => least + (1 - least) * random());
    const harmonics = splat.harmonics.map((channel) => times(0.7, channel));
    return { ...splat, harmonics, rotation: times(1 / Math.hypot(...rotation), rotation) };
  });
}

/** With two `scales` the splats are discs. */
function plyFormat(encoding, scales) {
  const names = [...'xyz', ...series('f_rest_', 45), ...series('scale_', scales), ...series('rot_', 4)];
  const rows = splatsOf(3, 40).map(({ position, harmonics, logSize, rotation: [x, y, z, w] }) =>
    [...position, ...harmonics.flat(), ...logSize.slice(0, scales), w, x, y, z].map(Math.fround),
  );
  const read = (bytes) =>
    ply.readPly(bytes).vertex.map((record) => {
      const row = Object.values(record);
      return {
        position: row.slice(0, 3),
        harmonics: chunks(row.slice(3, 48), 15),
        logSize: [...row.slice(48, -4), -Infinity].slice(0, 3),
        rotation: [...row.slice(-3), row.at(-4)],
      };
    });
  const bytes = ply.writePly(encoding, [
    ply.element(
      'vertex',
      names.map((name) => `float ${name}`),
      rows,
    ),
  ]);
  return {
    name: `PLY in ${encoding} with ${scales} scales`,
    format: 'ply',
    bytes,
    read,
    steps: { position: 2e-5, shape: 2e-6 },
  };
}

const SPZ_STEPS = { position: 0.5 / 4096, size: 1 / 32, shape: 0.006, colour: 3 / 128 };
const FILES = [
  ...ply.ENCODINGS.flatMap((encoding) => [3, 2].map((scales) => plyFormat(encoding, scales))),
  {
    name: '.splat',
    format: 'splat',
    bytes: writeSplat(splatsOf(0)),
    read: readSplat,
    steps: { position: 2e-5, shape: 0.04 },
  },
  // Version 2 works out w from the other three, which is rough where it is small.
  {
    name: 'SPZ 2',
    format: 'spz',
    bytes: writeSpz(splatsOf(2), 2),
    read: readSpz,
    steps: { ...SPZ_STEPS, shape: 0.12 },
  },
  { name: 'SPZ 3', format: 'spz', bytes: writeSpz(splatsOf(3), 3), read: readSpz, steps: SPZ_STEPS },
  { name: 'SPZ 4', format: 'spz', bytes: writeSpz(splatsOf(4), 4), read: readSpz, steps: SPZ_STEPS },
];

function expectPlaced(before, after, { map, origin, scale }, steps) {
  const shifted = before.map((splat) => ({ ...splat, position: minus(splat.position, origin) }));
  expectSameSplats(shifted, after, transpose(diagonal(1, 1, 1).map(map)), steps, scale);
}

describe.each(FILES)('$name', ({ format, bytes, read, steps }) => {
  const content = (file) => (format === 'spz' ? unpackSpz(file) : Buffer.from(file)).toString('hex');

  test.each(PLACEMENTS)('keeps shapes and colours under $name', async (placement) => {
    const options = { ...placement.options, format };
    const whole = await convertBytes(bytes, { ...options, backend: 'wasm' });
    expectPlaced(read(bytes), read(whole.bytes), placement, steps);
    expect(whole.report.warnings).toEqual([]);
    const streamed = await convertInChunks(bytes, 1001, { ...options, backend: 'js' });
    expect(content(streamed.bytes)).toBe(content(whole.bytes));
  });

  test.each([
    [[0, 0, Math.SQRT1_2, Math.SQRT1_2], '-y,x,z'],
    [[1, 0, 0, 0], 'x,-y,-z'],
    [QUARTER_TURN, 'x,-z,y'],
  ])('takes the turn %j as the change of axes %s', async (rotation, mapping) => {
    const turned = await convertBytes(bytes, { format, rotation });
    expect(content(turned.bytes)).toBe(content((await convertBytes(bytes, { format, mapping })).bytes));
  });
});

test('SPZ 2 turns rotations to within a few steps where w is large', async () => {
  const bytes = writeSpz(randomSplats(300), 2);
  const placement = PLACEMENTS.find(({ name }) => name === 'a turn about one axis');
  const { bytes: turned } = await convertBytes(bytes, { ...placement.options, format: 'spz' });
  const [before, after] = [bytes, turned].map(readSpz);
  const isSharp = (_, index) => after[index].rotation[3] > 0.5;
  expectPlaced(before.filter(isSharp), after.filter(isSharp), placement, { ...SPZ_STEPS, shape: 0.03 });
});

test('splats with three scales and no rotation cannot be freely turned', async () => {
  const properties = [...'xyz', 'f_dc_0', ...series('scale_', 3)].map((name) => `float ${name}`);
  const file = ply.writePly('ascii', [ply.element('vertex', properties, [[1, 2, 3, 0, 4, 5, 6]])]);
  expect(await ply.refusal(file, { rotation: TILT })).toMatch(/three scales and no rotation/);
  const { bytes } = await convertBytes(file, { rotation: QUARTER_TURN });
  expect(Object.values(ply.readPly(bytes).vertex[0])).toEqual([1, -3, 2, 0, 4, 6, 5]);
});

describe.each([3, 4])('placed SPZ %i', (version) => {
  const convert = (splats, options, extensions) =>
    convertBytes(writeSpz(splats, version, { extensions }), { ...options, format: 'spz' });
  const SPLATS = randomSplats(3);

  test.each(BACKENDS)(
    'gives up only the fractional bits that its farthest splat needs, on %s',
    async (backend) => {
      const corner = [...SPLATS, { ...SPLATS[0], position: [2000, 2000, 0] }];
      for (const [options, bits, position] of [
        [{ rotation: [0, 0, 1, 2] }, 11, [-400, 2800, 0]],
        [{ origin: [-30000, 0, 0] }, 8, [32000, 2000, 0]],
        [{ origin: [1000, 0, 0] }, 12, [1000, 2000, 0]],
        [{ origin: [1000, 0, 0], scale: 0.25 }, 14, [250, 500, 0]],
      ]) {
        const { bytes } = await convert(corner, { ...options, backend });
        expect([unpackSpz(bytes)[13], readSpz(bytes).at(-1).position]).toEqual([bits, position]);
      }
      await expect(convert(corner, { origin: [1e7, 0, 0], backend })).rejects.toThrow(
        /beyond 8388607.*nearer origin/,
      );
    },
  );

  test.each([
    [{ origin: [500_000, 4_149_000, 0] }, [expect.stringContaining('steps of 0.5:')]],
    [{ origin: [0, 0, 100_000], scale: 0.5 }, [expect.stringContaining('steps of 0.0078125:')]],
    [{ origin: [1000, 0, 0], scale: 2 }, []],
  ])('says so if %j leaves its positions much coarser', async (options, warnings) => {
    expect((await convert(SPLATS, options)).report.warnings).toEqual(warnings);
  });

  test('keeps its declared axes, and names the extensions that may be out of step', async () => {
    const [axes, orbit, unknown] = [words(0xadbe0003, 4, 6), words(0xadbe0002, 12, 0, 0, 0), words(7, 0)];
    const warnings = async (options, extension) =>
      (await convert(SPLATS, options, extension)).report.warnings.join();
    const { bytes } = await convert(SPLATS, { rotation: QUARTER_TURN }, axes);
    expect(unpackSpz(bytes).subarray(-12)).toEqual(axes);
    expect(await warnings({ rotation: TILT }, orbit)).toMatch(/elevation/);
    expect(await warnings({ rotation: [0, 0.3, 0, 0.9] }, orbit)).toBe('');
    expect(await warnings({ origin: [1, 0, 0] }, orbit)).toMatch(/origin has moved/);
    for (const options of [{ rotation: TILT }, { origin: [1, 0, 0] }]) {
      expect(await warnings(options, unknown)).toMatch(/0x00000007 is not known/);
    }
  });
});
