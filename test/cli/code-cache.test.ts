// The bytecode that the CLI keeps beside its chunks may save time, and must change nothing else.
import { mkdirSync, readdirSync, readFileSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { convertBytes } from 'handedness/formats';
import { expect, test } from 'vitest';
import { dracoGlb, meshoptAsset } from '../formats/gltf/support/compressed.js';
import { FLIPPED_OBJ, glb, OBJ, workspace } from '../node/fixtures.js';
import { copyCli, start } from './run.js';

const CACHES_OF_OBJ = ['main.cjs.cache', 'meshes.cjs.cache', 'rules.cjs.cache'];

const withWrongBit = (bytes, at) => Buffer.from(bytes).fill(bytes[at] ^ 1, at, at + 1);

/** A CLI that has never run, with `a.obj` and these files beside it. */
function install(files = {}) {
  const { root } = workspace({ 'a.obj': OBJ, ...files });
  copyCli(root);
  const chunk = (name) => join(root, 'chunks', name);
  const caches = () => readdirSync(chunk('')).filter((name) => !name.endsWith('.cjs'));
  const run = (line, before = '') =>
    start('bash', ['--norc', '-c', `${before} '${process.execPath}' handedness.cjs ${line}`], root).ended;
  return {
    root,
    chunk,
    run,
    caches: () => caches().sort(),
    /** Changes whenever a cache is written. */
    stamps: () => caches().map((name) => `${name} ${statSync(chunk(name), { bigint: true }).mtimeNs}`),
    async convert(before = '', flags = '') {
      const { status, stdout, stderr } = await run(`a.obj -o - -q ${flags}`, before);
      expect([status, stdout, stderr]).toEqual([0, FLIPPED_OBJ, '']);
    },
  };
}

test.each(['wasm', 'js'])('the first run writes it, and the next one accepts it (%s)', async (backend) => {
  const { convert, caches, stamps } = install();
  await convert('', `--backend ${backend}`);
  expect(caches()).toEqual(CACHES_OF_OBJ);
  const written = stamps();
  await convert('', `--backend ${backend}`);
  expect(stamps()).toEqual(written);
});

test('a new format adds its chunk, and the functions that it calls in the others', async () => {
  const { run, chunk, caches } = install({ 'a.glb': glb() });
  await run('--version');
  const { size } = statSync(chunk('main.cjs.cache'));
  await run('a.glb -o b.glb');
  expect(caches()).toEqual(['gltf.cjs.cache', 'main.cjs.cache', 'rules.cjs.cache']);
  expect(statSync(chunk('main.cjs.cache')).size).toBeGreaterThan(size);
});

test('changed code runs, though it has the length of the old', async () => {
  const { run, chunk } = install();
  expect((await run('--help')).stdout).toContain('--out-dir');
  writeFileSync(
    chunk('main.cjs'),
    readFileSync(chunk('main.cjs'), 'utf8').replaceAll('--out-dir', '--new-dir'),
  );
  expect((await run('--help')).stdout).toContain('--new-dir');
});

test.each([
  ['is empty', () => Buffer.alloc(0)],
  ['ends in its source', (bytes) => bytes.subarray(0, 1000)],
  ['ends in its bytecode', (bytes) => bytes.subarray(0, -1000)],
  ['has a wrong bit in its bytecode', (bytes) => withWrongBit(bytes, bytes.indexOf('\n})') + 5000)],
  ['has a wrong bit at its end', (bytes) => withWrongBit(bytes, bytes.length - 1)],
  ['is of another Node', (bytes) => Buffer.concat([Buffer.from('v99'), bytes.subarray(3)])],
])('one that %s is replaced', async (_, spoil) => {
  const { convert, chunk, stamps } = install();
  await convert();
  const spoiled = spoil(readFileSync(chunk('main.cjs.cache')));
  writeFileSync(chunk('main.cjs.cache'), spoiled);
  await convert();
  expect(readFileSync(chunk('main.cjs.cache')).equals(spoiled)).toBe(false);
  const written = stamps();
  await convert();
  expect(stamps()).toEqual(written);
});

test("one that was made under other flags of the engine's is replaced", async () => {
  const { convert, stamps } = install();
  await convert();
  const written = stamps();
  await convert('NODE_OPTIONS=--disallow-code-generation-from-strings');
  expect(stamps()).not.toEqual(written);
});

test('where it cannot be written, the run succeeds and leaves nothing', async () => {
  const { convert, chunk, caches } = install();
  await convert('ulimit -f 1;');
  expect(caches()).toEqual([]);
  mkdirSync(chunk('main.cjs.cache'));
  await convert();
  expect(caches()).toEqual(['main.cjs.cache']);
});

test('what an interrupted save has left is taken up by the next', async () => {
  const { convert, chunk, caches } = install();
  writeFileSync(chunk('main.cjs.cache.tmp'), 'half');
  await convert();
  expect(caches()).toEqual(CACHES_OF_OBJ);
});

test('a run that fails writes none', async () => {
  const { run, caches } = install();
  expect([(await run('missing.obj -o b.obj')).status, caches()]).toEqual([1, []]);
});

test('NODE_DISABLE_COMPILE_CACHE turns it off', async () => {
  const { convert, caches } = install();
  await convert('NODE_DISABLE_COMPILE_CACHE=1');
  expect(caches()).toEqual([]);
});

test('first runs at the same time all convert, and the cache then settles', async () => {
  const { convert, caches, stamps } = install();
  await Promise.all(Array.from({ length: 6 }, () => convert()));
  await convert();
  expect(caches()).toEqual(CACHES_OF_OBJ);
  const written = stamps();
  await convert();
  expect(stamps()).toEqual(written);
});

test.each([
  ['Draco', dracoGlb],
  ['meshopt', () => meshoptAsset('EXT_meshopt_compression', false).glb()],
])('cached code still imports %s', async (_, makeFile) => {
  const bytes = await makeFile();
  const { root, run, stamps } = install({ 'a.glb': bytes });
  symlinkSync(resolve('node_modules'), join(root, 'node_modules'), 'junction');
  const expected = Buffer.from((await convertBytes(bytes, { keepCompression: true })).bytes);
  const isRight = async () => (await run('a.glb -o - --keep-compression')).bytes.equals(expected);
  expect(await isRight()).toBe(true);
  const written = stamps();
  expect(written).toContainEqual(expect.stringContaining('codecs.cjs.cache'));
  expect([await isRight(), stamps()]).toEqual([true, written]);
});
