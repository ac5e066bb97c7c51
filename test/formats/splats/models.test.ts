// Real files, as splat-transform reads them.
import { execFileSync, spawnSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { extname, join } from 'node:path';
import { convertBytes } from 'handedness/formats';
import { expect, test } from 'vitest';
import { workspace } from '../../node/fixtures.js';
import { ALL_AXES, basis, chunks } from '../../support/algebra.js';
import { expectSameSplats, unpackSpz } from './support.js';

const FOLDER = process.env.MODELS_DIR && join(process.env.MODELS_DIR, 'splats');
const NAMES = FOLDER ? readdirSync(FOLDER) : ['the real splats'];
const HAS_READER = FOLDER && spawnSync('splat-transform', ['--version']).status === 0;

const convert = async (name, bytes, options) =>
  (await convertBytes(bytes, { format: extname(name).slice(1), ...options })).bytes;

/** One process reads all the files, and lists their splats in order. */
function readWithSplatTransform(files) {
  const { root, text } = workspace(files);
  execFileSync('splat-transform', ['--quiet', ...Object.keys(files), 'all.csv'], {
    cwd: root,
    stdio: 'pipe',
  });
  const [names, ...rows] = text('all.csv')
    .trim()
    .split('\n')
    .map((line) => line.split(','));
  return rows.map((row) => {
    const values = (pattern) => row.filter((_, column) => pattern.test(names[column])).map(Number);
    const [w, x, y, z] = values(/^rot_/);
    const harmonics = values(/^f_rest_/);
    return {
      position: values(/^[xyz]$/),
      logSize: values(/^scale_/),
      rotation: [x, y, z, w],
      harmonics: harmonics.length > 0 ? chunks(harmonics, harmonics.length / 3) : [],
      rest: values(/^(?:f_dc_|opacity)/),
    };
  });
}

test.skipIf(!HAS_READER).each(NAMES)(
  '%s has the same shapes and colours under all 48 changes',
  async (name) => {
    const original = readFileSync(join(FOLDER, name));
    const files = { [name]: original };
    for (const to of ALL_AXES) files[to + name] = await convert(name, original, { from: 'RUB', to });
    files[`scaled-${name}`] = await convert(name, original, { from: 'RUB', to: 'RFU', scale: 0.25 });
    const splats = readWithSplatTransform(files);
    const [before, ...results] = chunks(splats, splats.length / 50);
    const steps = { shape: 1e-4, colour: 2 / 128 };
    for (const [index, to] of ALL_AXES.entries())
      expectSameSplats(before, results[index], basis('RUB', to), steps);
    expectSameSplats(before, results[48], basis('RUB', 'RFU'), { ...steps, size: 1 / 32 }, 0.25);
  },
);

test.skipIf(!FOLDER).each(NAMES)('%s converts back exactly where nothing is mixed', async (name) => {
  const original = readFileSync(join(FOLDER, name));
  const content = (bytes) => (name.endsWith('.spz') ? unpackSpz(bytes) : Buffer.from(bytes));
  const canMix = name.endsWith('.spz') && content(original)[12] > 1;
  for (const to of ALL_AXES.filter((axes) => !canMix || /[FB]$/.test(axes))) {
    const there = await convert(name, original, { from: 'RUB', to });
    expect(content(await convert(name, there, { from: to, to: 'RUB' }))).toEqual(content(original));
  }
});
