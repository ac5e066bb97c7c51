import { linkSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { FLIPPED_OBJ, FLIPPED_POINTS, floats, gltf, OBJ, POINTS, ply, workspace } from '../node/fixtures.js';
import { cli, shell } from './run.js';

const BIN = floats(POINTS);

describe.each([
  ['with hard links', ''],
  ['without hard links', "fs.linkSync = () => fs.statSync('none');"],
])('on a file system %s,', (_, prelude) => {
  /** A model, and a preload under which `name` cannot be replaced, as on Windows while a program has it open. */
  const withLocked = (name) =>
    workspace({
      'a.gltf': gltf('a.bin', { images: [{ uri: 't.png' }] }),
      'a.bin': BIN,
      't.png': 'pixels',
      'out/a.bin': 'old',
      'lock.cjs': `const fs = require('node:fs'), rename = fs.renameSync; ${prelude}
        fs.renameSync = (from, to) => rename(from.endsWith('.tmp') && to.endsWith('${name}') ? 'none' : from, to);`,
    });
  const run = (root, line) => shell(root, `NODE_OPTIONS='-r ./lock.cjs' handedness a.gltf ${line}`);

  test.each([
    ['a.gltf', '--in-place --mapping x,y,-z'],
    ['a.bin', '--in-place --mapping x,y,-z'],
    ['a.gltf', '--out-dir out --force'],
    ['t.png', '--out-dir new/out'],
  ])('a failed rename of %s undoes the others (%s)', async (name, line) => {
    const { root, snapshot } = withLocked(name);
    const before = snapshot();
    expect(await run(root, line)).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(`Cannot write .*${name}`),
    });
    expect(snapshot()).toEqual(before);
  });

  test('success leaves no backup', async () => {
    const { root, files, bytes } = withLocked('nothing');
    const before = files();
    expect((await run(root, '--in-place --mapping x,y,-z')).status).toBe(0);
    expect([files(), bytes('a.bin')]).toEqual([before, floats(FLIPPED_POINTS)]);
  });
});

test('a buffer stays as it is when an input that cannot convert reaches it from another folder', async () => {
  const { root, snapshot } = workspace({
    'a.gltf': gltf('s.bin'),
    'lod/b.gltf': gltf('../s.bin'),
    's.bin': BIN,
  });
  const before = snapshot();
  const result = await cli(root, 'a.gltf lod/b.gltf --in-place --mapping x,y,-z');
  expect(result).toMatchObject({ status: 1, stderr: expect.stringContaining('shared with lod/b.gltf') });
  expect(snapshot()).toEqual(before);
});

test('models in two folders convert their shared buffer once', async () => {
  const { root, bytes } = workspace({ 'a.gltf': gltf('x/s.bin'), 'x/b.gltf': gltf('s.bin'), 'x/s.bin': BIN });
  expect((await cli(root, '. --in-place --mapping x,y,-z')).status).toBe(0);
  expect(bytes('x/s.bin')).toEqual(floats(FLIPPED_POINTS));
});

const LONG = OBJ.repeat(4000);
const comment = (length) => `${'#'.repeat(63)}\n`.repeat(Math.floor(length / 64)) + '\n'.repeat(length % 64);

test.each([
  ['at the end', `${LONG}mtllib m.mtl`],
  ['after another', `mtllib none.mtl\n${LONG}MTLLIB m.mtl\n`],
  ['far above the first vertex', `mtllib m.mtl\n${comment(100_000)}${OBJ}`],
  ['across two reads', `${comment(2 ** 20 - 3)}mtllib m.mtl\n${OBJ}`],
  ['with CR line ends', `mtllib m.mtl\n${LONG}`.replaceAll('\n', '\r')],
  ['in UTF-16', Buffer.from(`\ufeff${LONG}mtllib m.mtl\n`, 'utf16le')],
  ['at the top, in UTF-16', Buffer.from(`\ufeffmtllib m.mtl\n${LONG}`, 'utf16le')],
])('a colliding library named %s fails before anything is written', async (_, model) => {
  const { root, files } = workspace({ 'x/a.obj': model, 'x/m.mtl': 'x', 'y/b.obj': model, 'y/m.mtl': 'y' });
  const result = await cli(root, 'x y --out-dir out');
  expect(result).toMatchObject({ status: 2, stderr: expect.stringContaining('Both x/m.mtl and y/m.mtl') });
  expect(files()).toHaveLength(4);
});

test('a colliding PLY texture fails before anything is written', async () => {
  const model = ply(1).toString('latin1').replace('element', 'comment TextureFile t.png\nelement');
  const bytes = Buffer.from(model, 'latin1');
  const { root, files } = workspace({ 'x/a.ply': bytes, 'x/t.png': 'x', 'y/b.ply': bytes, 'y/t.png': 'y' });
  const result = await cli(root, 'x y --out-dir out');
  expect(result).toMatchObject({ status: 2, stderr: expect.stringContaining('Both x/t.png and y/t.png') });
  expect(files()).toHaveLength(4);
});

describe('links', () => {
  test('a .. after a link leads where the system says', async () => {
    const { root, text } = workspace({
      'far/sub/x': '',
      'far/in/a.obj': OBJ,
      'in/a.obj': OBJ,
      link: { link: 'far/sub' },
    });
    await cli(root, 'link/../in --in-place --mapping x,y,-z');
    await cli(root, 'in --out-dir link/../out');
    expect(['far/in/a.obj', 'in/a.obj', 'far/out/a.obj'].map(text)).toEqual([FLIPPED_OBJ, OBJ, FLIPPED_OBJ]);
  });

  test('each name of a file gets its output', async () => {
    const { root, text } = workspace({ 'a.obj': OBJ, 'b.obj': { link: 'a.obj' } });
    expect((await cli(root, 'a.obj b.obj ./a.obj --out-dir out')).status).toBe(0);
    expect(['out/a.obj', 'out/b.obj'].map(text)).toEqual([FLIPPED_OBJ, FLIPPED_OBJ]);
  });

  test('a hard link converts only if it is named, and then once', async () => {
    const { root, path, text } = workspace({ 'a.obj': OBJ });
    for (const name of ['b.obj', 'c.obj']) linkSync(path('a.obj'), path(name));
    await cli(root, 'a.obj b.obj --in-place --mapping x,y,-z');
    expect(['a.obj', 'b.obj', 'c.obj'].map(text)).toEqual([FLIPPED_OBJ, FLIPPED_OBJ, OBJ]);
  });
});

test.each([
  ['--in-place', '.', 0, 'warning'],
  ['--out-dir out', 'out', 1, 'error'],
])('with %s, a report that cannot be written stops nothing', async (where, folder, status, level) => {
  const { root, text } = workspace({ 'a.obj': OBJ, 'b.obj': OBJ });
  const result = await shell(root, `handedness . ${where} --mapping x,y,-z --json > /dev/full`);
  expect(result).toMatchObject({ status, stderr: expect.stringMatching(`${level}: The report .*no space`) });
  expect([`${folder}/a.obj`, `${folder}/b.obj`].map(text)).toEqual([FLIPPED_OBJ, FLIPPED_OBJ]);
});

test.each([
  ['handedness <(cat a.gltf) --in-place --mapping x,y,-z', 1, 'cannot be converted in place'],
  ['handedness - -o b.gltf < a.gltf', 1, 'name a file as both the input and the output'],
  ['handedness a.gltf -o -', 1, 'name a file as both the input and the output'],
  ['handedness a.gltf --out-dir . --scale 2', 1, 'is the input itself'],
  ['handedness a.gltf -o /dev/stdout --json', 2, 'both write to standard output'],
])('%s is refused', async (script, status, message) => {
  const { root, snapshot } = workspace({ 'a.gltf': gltf('a.bin'), 'a.bin': BIN });
  const before = snapshot();
  expect(await shell(root, script)).toMatchObject({
    status,
    stdout: '',
    stderr: expect.stringContaining(message),
  });
  expect(snapshot()).toEqual(before);
});
