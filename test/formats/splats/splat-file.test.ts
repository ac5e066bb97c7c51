import { convertBytes } from 'handedness/formats';
import { describe, expect, test } from 'vitest';
import { ALL_AXES, basis } from '../../support/algebra.js';
import { convertInChunks } from '../../support/chunks.js';
import { convertMutations } from '../../support/mutate.js';
import { BACKENDS, expectSameSplats, randomSplats, readSplat, writeSplat } from './support.js';

const FILE = writeSplat(randomSplats(20));

describe.each(BACKENDS)('on %s', (backend) => {
  const convert = async (bytes, options) =>
    Buffer.from((await convertBytes(bytes, { format: 'splat', backend, ...options })).bytes);

  test('every change of axes keeps the shapes, and converts back to the same bytes', async () => {
    for (const to of ALL_AXES) {
      const converted = await convert(FILE, { from: 'RUB', to });
      expectSameSplats(readSplat(FILE), readSplat(converted), basis('RUB', to), { shape: 0.04 });
      expect(await convert(converted, { from: to, to: 'RUB' })).toEqual(FILE);
    }
  });

  test('a scale multiplies positions and sizes', async () => {
    const converted = await convert(FILE, { from: 'RFU', to: 'RUB', scale: 0.01 });
    expectSameSplats(readSplat(FILE), readSplat(converted), basis('RFU', 'RUB'), { shape: 0.04 }, 0.01);
  });

  test('a rotation byte of 0 becomes 255', async () => {
    const file = Buffer.from(FILE.subarray(0, 32));
    file.set([128, 0, 255, 0], 28);
    expect([...(await convert(file, {})).subarray(28)]).toEqual([128, 255, 0, 0]);
  });

  test('a stream in odd chunks gives the same bytes', async () => {
    const { bytes, report } = await convertInChunks(FILE, 7, { format: 'splat', backend });
    expect(Buffer.from(bytes)).toEqual(await convert(FILE, {}));
    expect(report).toMatchObject({ format: 'splat', vertices: 20, faces: 0, warnings: [] });
  });
});

test('a cut file is refused, whether or not its length is known', async () => {
  const failure = { code: 'malformed', message: expect.stringContaining('635 bytes') };
  await expect(convertBytes(FILE.subarray(0, -5), { format: 'splat' })).rejects.toMatchObject(failure);
  await expect(convertInChunks(FILE.subarray(0, -5), 99, { format: 'splat' })).rejects.toMatchObject(failure);
});

test('damaged files convert or give a FormatError', async () => {
  const { converted, refused } = await convertMutations(FILE, { format: 'splat', scale: 2 });
  expect(Math.min(converted, refused)).toBeGreaterThan(0);
});
