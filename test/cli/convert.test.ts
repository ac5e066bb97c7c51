import { spawnSync } from 'node:child_process';
import { describe, expect, test, vi } from 'vitest';
import {
  FLIPPED_OBJ,
  FLIPPED_POINTS,
  floats,
  glb,
  gltf,
  OBJ,
  POINTS,
  ply,
  stl,
  workspace,
} from '../node/fixtures.js';
import { expectSameBytes } from '../support/same-bytes.js';
import { BIN, cli, shell, start } from './run.js';

describe('one file', () => {
  test.each(['wasm', 'js'])('converts, and says so in one line (%s)', async (backend) => {
    const { root, text } = workspace({ 'a.obj': OBJ });
    const { status, stdout, stderr } = await cli(
      root,
      `a.obj -o b.obj --from gltf --to BLENDER --backend ${backend}`,
    );
    expect([status, stdout]).toEqual([0, '']);
    expect(stderr).toMatch(
      /^a\.obj -> b\.obj: \(x, y, z\) -> \(x, -z, y\), 3 vertices, 1 face, [\d.]+ m?s\n$/,
    );
    expect(text('b.obj')).toBe('v 1 -3 2\nv 4 -6 5\nv 7 -10 8\nf 1 2 3\n');
  });

  test('an existing output needs --force', async () => {
    const { root, text } = workspace({ 'a.obj': OBJ, 'b.obj': 'old' });
    expect(await cli(root, 'a.obj -o b.obj')).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('--force'),
    });
    expect(text('b.obj')).toBe('old');
    expect(await cli(root, 'a.obj -o b.obj --force --quiet --winding keep')).toMatchObject({
      status: 0,
      stderr: '',
    });
    expect(text('b.obj')).toBe(FLIPPED_OBJ.replace('1 3 2', '1 2 3'));
  });

  test('--json prints a report a line, and warnings go to standard error', async () => {
    const { root } = workspace({ 'a.obj': `mtllib none.mtl\n${OBJ}`, 'b.ply': ply(2) });
    const { stdout, stderr } = await cli(root, 'a.obj b.ply --out-dir out --json');
    expect(
      stdout
        .trim()
        .split('\n')
        .map((line) => JSON.parse(line)),
    ).toMatchObject([
      { input: 'a.obj', output: 'out/a.obj', format: 'obj', faces: 1, warnings: [expect.any(String)] },
      { input: 'b.ply', output: 'out/b.ply', format: 'ply', vertices: 2, files: ['out/b.ply'] },
    ]);
    expect(stderr).toMatch(/^warning: a\.obj: .*none\.mtl/m);
  });
});

describe('pipes', () => {
  test.each([
    ['obj', OBJ],
    ['ply', ply(300_000)],
    ['stl', stl()],
    ['glb', glb()],
  ])('%s goes through as it would from a file', async (format, content) => {
    const { root, bytes } = workspace({ [`a.${format}`]: content });
    await cli(root, `a.${format} -o b.${format}`);
    const piped = await cli(root, '- -o -', content);
    expect(piped.status).toBe(0);
    expectSameBytes(piped.bytes, bytes(`b.${format}`));
  });

  test.each([
    'handedness - -o - < a.obj > b.obj',
    'handedness <(cat a.obj) -o b.obj',
    'handedness a.obj -o >(cat > b.obj); wait $!',
  ])('%s', async (script) => {
    const { root, text } = workspace({ 'a.obj': OBJ });
    expect((await shell(root, script)).status).toBe(0);
    expect(text('b.obj')).toBe(FLIPPED_OBJ);
  });

  test('a reader that leaves early is no failure', async () => {
    const { root } = workspace({ 'a.ply': ply(500_000) });
    const result = await shell(root, 'set -o pipefail; handedness a.ply -o - | head -c 3');
    expect(result).toMatchObject({ status: 0, stdout: 'ply', stderr: '' });
  });

  test('nor does it stop a batch', async () => {
    const { root, text } = workspace({ 'a.obj': OBJ, 'b.obj': OBJ });
    expect(
      (await shell(root, 'set -o pipefail; handedness . --in-place --mapping x,y,-z --json 2>&1 | true'))
        .status,
    ).toBe(0);
    expect([text('a.obj'), text('b.obj')]).toEqual([FLIPPED_OBJ, FLIPPED_OBJ]);
  });
});

describe('batches', () => {
  test('a folder is walked, without hidden entries, links or the output folder', async () => {
    const { root, files, text } = workspace({
      'in/a.obj': OBJ,
      'in/sub/B.OBJ': OBJ,
      'in/notes.txt': '',
      'in/._a.obj': '',
      'in/out/old.obj': OBJ,
      'in/loop': { link: '.' },
      'in/far.obj': { link: '../far.obj' },
      'far.obj': OBJ,
    });
    const { status, stderr } = await cli(root, 'in --out-dir in/out');
    expect(status).toBe(0);
    expect(stderr.match(/^warning: \S+/gm)).toEqual(['warning: in/far.obj:']);
    expect(files().filter((name) => name.startsWith('in/out'))).toEqual([
      'in/out/a.obj',
      'in/out/old.obj',
      'in/out/sub/B.OBJ',
    ]);
    expect(text('in/out/sub/B.OBJ')).toBe(FLIPPED_OBJ);
  });

  test.each([
    ['--out-dir out', 'out/b.obj'],
    ['--in-place --mapping x,y,-z --partial', 'b.obj'],
  ])('the others convert when some fail, with %s', async (where, output) => {
    const { root, text } = workspace({ 'a.obj': 'v 1 2\n', 'b.obj': OBJ, 'empty/notes.txt': '' });
    const { status, stderr } = await cli(root, `a.obj none.obj empty b.obj ${where}`);
    expect(status).toBe(1);
    expect(stderr.match(/(?<=^error: )[^:]+/gm).sort()).toEqual(['a.obj', 'empty', 'none.obj']);
    expect([text('a.obj'), text(output)]).toEqual(['v 1 2\n', FLIPPED_OBJ]);
  });

  test('a file given twice, through a link and through its folder converts once', async () => {
    const { root, snapshot } = workspace({ 'a.obj': OBJ, 'link.obj': { link: 'a.obj' } });
    expect((await cli(root, 'link.obj a.obj ./a.obj . --in-place --mapping x,y,-z')).status).toBe(0);
    expect(snapshot()).toEqual({ 'a.obj': FLIPPED_OBJ, 'link.obj': 'a.obj' });
  });

  const textured = (first, second) => ({
    'x/a.obj': `mtllib m.mtl\n${OBJ}`,
    'x/m.mtl': 'map_Kd t.png',
    'x/t.png': first,
    'y/b.obj': `mtllib m.mtl\n${OBJ}`,
    'y/m.mtl': 'map_Kd t.png',
    'y/t.png': second,
  });
  const bin = floats(POINTS);

  test.each([
    ['models', { 'x/0.obj': OBJ, 'x/a.obj': OBJ, 'y/a.obj': OBJ }],
    ['images', textured('one', 'two')],
    ['buffers', { 'x/a.gltf': gltf('s.bin'), 'x/s.bin': bin, 'y/b.gltf': gltf('s.bin'), 'y/s.bin': bin }],
  ])('colliding %s fail before anything is written', async (_, entries) => {
    const { root, snapshot } = workspace(entries);
    const before = snapshot();
    const result = await cli(root, 'x y --out-dir out --force');
    expect(result).toMatchObject({ status: 2, stderr: expect.stringMatching(/Both x\/.* and y\/.* out\//) });
    expect(snapshot()).toEqual(before);
  });

  test('equal copies do not collide', async () => {
    const { root, text } = workspace(textured('same', 'same'));
    expect((await cli(root, 'x y --out-dir out')).status).toBe(0);
    expect(text('out/t.png')).toBe('same');
  });

  test('no output replaces another input', async () => {
    const { root, text } = workspace({ 'in/a.obj': OBJ, 'in/in/a.obj': `# inner\n${OBJ}` });
    expect(await cli(root, 'in --out-dir . --force')).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('one of the inputs'),
    });
    expect(text('in/a.obj')).toBe(OBJ);
  });

  describe.each([
    ['--in-place --mapping x,y,-z', 's.bin'],
    ['--out-dir out', 'out/s.bin'],
  ])('a shared buffer, %s,', (where, buffer) => {
    test('converts once', async () => {
      const { root, bytes } = workspace({ 'a.gltf': gltf('s.bin'), 'b.gltf': gltf('s.bin'), 's.bin': bin });
      expect((await cli(root, `. ${where}`)).status).toBe(0);
      expect(bytes(buffer)).toEqual(floats(FLIPPED_POINTS));
    });

    test.each([
      ['needs other bytes', { accessors: [{ bufferView: 0, componentType: 5126, count: 1, type: 'VEC3' }] }],
      ['is bad', { bufferViews: [{ buffer: 0, byteLength: 12 }] }],
    ])('is refused for both if one user %s', async (_, change) => {
      const { root, snapshot } = workspace({
        'a.gltf': gltf('s.bin'),
        'b.gltf': gltf('s.bin', change),
        's.bin': bin,
      });
      const before = snapshot();
      const { status, stderr } = await cli(root, `. ${where}`);
      expect([status, stderr.match(/^error: /gm).length]).toEqual([1, 2]);
      expect(snapshot()).toEqual(before);
    });
  });
});

// util-linux's `script` lends the CLI a terminal.
test.skipIf(spawnSync('script', ['--version']).status !== 0)(
  'long work shows progress on a terminal',
  async () => {
    const { root } = workspace({ 'a.ply': ply(200_000) });
    const slowly = '(head -c 2000000 a.ply; until [ -e seen ]; do sleep 0.05; done; tail -c +2000001 a.ply)';
    const { child, ended } = start(
      'script',
      ['-qec', `${slowly} | '${process.execPath}' '${BIN}' - -o b.ply`, '/dev/null'],
      root,
    );
    let screen = '';
    child.stdout.on('data', (chunk) => {
      screen += chunk;
    });
    await vi.waitFor(() => expect(screen).toContain('2 MB  standard input'), 20_000);
    await shell(root, 'touch seen');
    expect((await ended).stdout).toContain('\r\x1b[Kstandard input -> b.ply');
  },
);
