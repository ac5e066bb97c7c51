import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, dirname, join } from 'node:path';
import { convertFile } from 'handedness/node';
import { afterAll, describe, expect, it } from 'vitest';
import { filePlacements } from '../../support/placements.js';
import { expectSameBytes } from '../../support/same-bytes.js';
import { unpack } from './support/asset.js';
import {
  BACKENDS,
  CONVERSIONS,
  errorsIn,
  expectNoNewError,
  expectSameWorld,
  SCALED_CONVERSIONS,
} from './support/expect-converted.js';

const folder = process.env.MODELS_DIR;
const models = folder
  ? readdirSync(folder, { recursive: true }).filter((name) => /\.gl(tf|b)$/.test(name))
  : [];
const scratch = mkdtempSync(join(tmpdir(), 'handedness-gltf-'));
afterAll(() => rmSync(scratch, { recursive: true }));

function read(path) {
  const bytes = readFileSync(path);
  const readFile = (uri) => readFileSync(join(dirname(path), decodeURIComponent(uri)));
  return { bytes, errors: () => errorsIn(bytes, readFile), ...unpack(bytes, readFile) };
}

async function convertModel(input, options) {
  const output = join(mkdtempSync(join(scratch, 'out-')), basename(input));
  const report = await convertFile(input, output, options);
  return { output, report, ...read(output) };
}

/** A buffer that only stands in for meshopt's data has no bytes. */
const joined = ({ buffers }) => Buffer.concat(buffers.filter(Boolean));

/** The same scene, as valid as before, with the same bytes from both backends. */
async function expectModelConverted(input, change) {
  const original = read(input);
  const [result, other] = await Promise.all(
    BACKENDS.map((backend) => convertModel(input, { ...change.options, backend })),
  );
  expectSameBytes(result.bytes, other.bytes);
  expectSameBytes(joined(result), joined(other));
  await expectSameWorld(original, result, change);
  expectNoNewError(await original.errors(), await result.errors());
  expect(result.report.warnings.filter((warning) => !/KHR_interactivity/.test(warning))).toEqual([]);
  return { original, result };
}

it.skipIf(!folder)('finds the public glTF models', () => {
  expect(models.length).toBeGreaterThan(0);
});

describe.each(models)('%s', (name) => {
  const input = join(folder, name);

  it.each([...CONVERSIONS, SCALED_CONVERSIONS[0]])(
    'is the same scene, and as valid, after $name',
    async (change) => {
      const { original, result } = await expectModelConverted(input, change);
      expect(result.json.scenes).toEqual(original.json.scenes);
      // A volume's thickness is a length.
      if (!change.scale) expect(result.json.materials).toEqual(original.json.materials);
    },
  );

  it.each(filePlacements('LUF', ['FRU']).slice(0, 3))(
    'is at R·s·C·(p − o), and as valid, after $name',
    async (change) => {
      await expectModelConverted(input, change);
    },
  );

  it('comes back with the bytes of its buffers, unless they had to grow', async () => {
    const original = read(input);
    const there = await convertModel(input, { from: 'gltf', to: 'unreal' });
    const back = await convertModel(there.output, { from: 'unreal', to: 'gltf' });
    const again = await convertModel(back.output, { from: 'gltf', to: 'unreal' });
    const grows = /meshopt|draco|PrimitiveMode_04/i.test(name);
    const [expected, actual] = grows ? [there, again] : [original, back];
    expectSameBytes(joined(actual), joined(expected));
    expect(again.json.nodes.length).toBe(there.json.nodes.length);
  });

  it('keeps every byte when the axes are the same', async () => {
    const result = await convertModel(input, { from: 'gltf', to: 'threejs' });
    expectSameBytes(result.bytes, readFileSync(input));
    expectSameBytes(joined(result), joined(read(input)));
    expect(result.report.warnings).toEqual([]);
  });
});
