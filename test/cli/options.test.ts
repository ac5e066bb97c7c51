import { describe, expect, test } from 'vitest';
import { FLIPPED_OBJ, FLIPPED_POINTS, floats, gltf, OBJ, POINTS, ply, workspace } from '../node/fixtures.js';
import { cli } from './run.js';

describe('--scale', () => {
  test.each([
    ['cm:m', '0.01'],
    ['in:mm', '25.4'],
    ['FT:m', '0.3048'],
    ['ft:in', '12'],
    ['m:mm', '1000'],
    ['1e-3', '0.001'],
  ])('%s is exactly %s', async (scale, factor) => {
    const { stdout } = await cli(
      workspace({ 'a.ply': ply(1) }).root,
      `a.ply --in-place --json --scale ${scale}`,
    );
    expect(JSON.parse(stdout).mapping).toBe(`(x, y, z) -> ${factor} * (x, y, z)`);
  });

  test.each([
    ['mm:m', 'v 4149027.485 -20 1.5E+03 0.10 0.2 0.3', [4149.027485, -0.02, 1.5], ['0.10', '0.2', '0.3']],
    ['in:mm', 'v 1.000000 0.1 3', [25.4, 2.54, 76.2], []],
  ])('%s loses no digit of %s', async (scale, line, position, colour) => {
    for (const backend of ['wasm', 'js']) {
      const { stdout } = await cli('.', `- -o - --scale ${scale} --backend ${backend}`, `${line}\n`);
      const words = stdout.trim().split(' ');
      expect([words.slice(1, 4).map(Number), words.slice(4)]).toEqual([position, colour]);
    }
  });

  test.each(['0', '-1', '1e999', '0x10', 'cm', 'km:m', 'cm:m:mm', '1,5'])('may not be %s', async (scale) => {
    const { status, stderr } = await cli('.', `a.obj --in-place --scale ${scale}`);
    expect([status, stderr]).toEqual([
      2,
      expect.stringContaining(`--scale is '${scale}': use a factor above 0`),
    ]);
  });
});

test.each([
  ['--measure', 'see --help.'],
  ['--mirror', 'see --help.'],
  ['--source', 'see --help.'],
  ['--replace', 'see --help.'],
  ['--scael', 'did you mean --scale?'],
  ['--dryrun', 'did you mean --dry-run?'],
  ['--froce', 'did you mean --force?'],
])('%s gets only a near suggestion', async (flag, hint) => {
  expect((await cli('.', `a.obj ${flag}`)).stderr).toBe(`error: Unknown option ${flag}: ${hint}\n`);
});

test('--root is the remedy for a companion above the model', async () => {
  const { root, bytes, files } = workspace({
    'in/models/a.gltf': gltf('../a.bin'),
    'in/a.bin': floats(POINTS),
  });
  expect((await cli(root, 'in/models/a.gltf --out-dir out')).stderr).toContain('with --root');
  expect((await cli(root, 'in/models/a.gltf --out-dir out --root out')).status).toBe(2);
  expect((await cli(root, 'in/models/a.gltf --out-dir out --root in')).status).toBe(0);
  expect(files().slice(2)).toEqual(['out/a.bin', 'out/models/a.gltf']);
  expect(bytes('out/a.bin')).toEqual(floats(FLIPPED_POINTS));
});

describe("a library from outside the model's folder, whose place is taken", () => {
  const project = (name) => ({
    [`${name}/models/${name}.obj`]: `mtllib ../m.mtl\n${OBJ}`,
    [`${name}/m.mtl`]: name,
  });

  test.each([
    ['a --out-dir out', { 'out/m.mtl': 'old' }, 'old'],
    ['b a --out-dir out', project('b'), 'b'],
  ])('is left behind with a warning: %s', async (line, entries, library) => {
    const { root, text } = workspace({ ...project('a'), ...entries });
    expect((await cli(root, `${line} --strict --dry-run`)).status).toBe(1);
    const { status, stderr } = await cli(root, line);
    expect([status, text('out/m.mtl')]).toEqual([0, library]);
    expect(stderr).toMatch(/warning: a.models.a\.obj: .*would replace another file, out.m\.mtl/);
    expect(text('out/models/a.obj')).toContain(FLIPPED_OBJ);
  });

  test('is not written through a link', async () => {
    const { root, files } = workspace({
      'a/models/a.obj': `mtllib ../lib/m.mtl\n${OBJ}`,
      'a/lib/m.mtl': '',
      'far/old': '',
      'out/lib': { link: '../far' },
    });
    const { status, stderr } = await cli(root, 'a --out-dir out');
    expect([status, stderr]).toEqual([0, expect.stringMatching(/^warning: .*would follow a link/)]);
    expect(files().slice(2)).toEqual(['far/old', 'out/lib', 'out/models/a.obj']);
  });

  test('replaces an old output with --force', async () => {
    const { root, text } = workspace({ ...project('a'), 'out/m.mtl': 'old' });
    expect((await cli(root, 'a --out-dir out --force --strict')).status).toBe(0);
    expect(text('out/m.mtl')).toBe('a');
  });
});

test.each(['-o out/b.obj', '-o -', '--in-place --mapping x,y,-z'])(
  '--dry-run writes nothing with %s',
  async (where) => {
    const { root, snapshot } = workspace({ 'a.obj': OBJ });
    const { status, stdout, stderr } = await cli(root, `a.obj ${where} --dry-run`);
    expect([status, stdout, snapshot()]).toEqual([0, '', { 'a.obj': OBJ }]);
    expect(stderr).toMatch(/3 vertices.*\(dry run\)/);
  },
);

test('--strict fails a model that loses a companion', async () => {
  const { root, files } = workspace({ 'a.obj': `mtllib none.mtl\n${OBJ}` });
  const { status, stderr } = await cli(root, 'a.obj --out-dir out --strict');
  expect([status, stderr, files()]).toEqual([1, expect.stringMatching(/--strict.*none\.mtl/), ['a.obj']]);
});

test.each([
  ['babylon', 'keep'],
  ['godot', 'reverse'],
])('a file for %s draws a warning whose remedy changes the faces', async (to, winding) => {
  const line = `- -o - --from gltf --to ${to}`;
  const [plain, mended] = await Promise.all([
    cli('.', line, OBJ),
    cli('.', `${line} --winding ${winding}`, OBJ),
  ]);
  expect(plain.stderr).toMatch(new RegExp(`^warning: .*follows the format.*--winding ${winding}`));
  expect(mended.stderr).not.toContain('warning');
  expect(mended.stdout).toContain(winding === 'keep' ? 'f 1 2 3' : 'f 1 3 2');
  expect(plain.stdout).toContain(winding === 'keep' ? 'f 1 3 2' : 'f 1 2 3');
});

test('a walk warns of the spatial files that it passes over', async () => {
  const { root } = workspace({
    'in/a.ply': ply(1),
    'in/transforms.json': '{}',
    'in/x/a.ksplat': '',
    'in/a.png': '',
  });
  const { status, stderr } = await cli(root, 'in --in-place --mapping x,y,-z');
  expect([status, stderr]).toEqual([
    0,
    expect.stringMatching(/^warning: in: .*passed over.*: transforms\.json, x\/a\.ksplat\.\n/),
  ]);
});

describe('wildcards that no shell has expanded', () => {
  test.each([
    ['*.obj', ['a.obj', 'b (1).obj']],
    ['?.obj', ['a.obj']],
    ['*/*.obj', ['c.obj']],
    ['b?(?).*', ['b (1).obj']],
    ['in/../?.obj', ['a.obj']],
    ['i?', ['c.obj']],
  ])('%s', async (pattern, outputs) => {
    const { root, files, text } = workspace({
      'a.obj': OBJ,
      'b (1).obj': OBJ,
      '.h.obj': '',
      aobj: '',
      'in/c.obj': OBJ,
    });
    expect((await cli(root, `${pattern} --out-dir out`)).status).toBe(0);
    expect(files().filter((name) => name.startsWith('out/'))).toEqual(outputs.map((name) => `out/${name}`));
    expect(text(`out/${outputs[0]}`)).toBe(FLIPPED_OBJ);
  });

  test('a file of that very name wins, and no match is a failure', async () => {
    const { root, snapshot } = workspace({ '*.obj': OBJ, 'a.obj': OBJ });
    expect((await cli(root, '*.obj *.ply --in-place --mapping x,y,-z --partial')).status).toBe(1);
    expect(snapshot()).toEqual({ '*.obj': FLIPPED_OBJ, 'a.obj': OBJ });
  });
});

test('control and direction characters from a file are escaped', async () => {
  const name = 'a\x1b[2J\x7f\x9b\u202e\u2066\u200fé.mtl';
  const { root } = workspace({ 'a.obj': `mtllib ${name}\n${OBJ}` });
  const { stdout, stderr } = await cli(root, 'a.obj --out-dir out --json');
  for (const text of [stdout, stderr])
    expect(text).toContain('a\\u001b[2J\\u007f\\u009b\\u202e\\u2066\\u200fé.mtl');
  expect(JSON.parse(stdout).warnings[0]).toContain(name);
});

test.each([
  ['--exclude old', ['a.obj', 'b[1].ply', 'new/c.obj']],
  ['--exclude old/ --exclude *.ply', ['a.obj', 'new/c.obj']],
  ['--exclude in/old', ['a.obj', 'b[1].ply', 'new/c.obj', 'new/old/e.obj']],
  ['--exclude new/*.obj --exclude b[1].ply', ['a.obj', 'new/old/e.obj', 'old/d.obj']],
  ['--exclude **/*.obj', ['b[1].ply']],
])('%s leaves paths out of a walk', async (flags, outputs) => {
  const models = ['a.obj', 'new/c.obj', 'old/d.obj', 'new/old/e.obj'].map((name) => [`in/${name}`, OBJ]);
  const { root, files } = workspace({ ...Object.fromEntries(models), 'in/b[1].ply': ply(1) });
  expect((await cli(root, `in --out-dir out ${flags}`)).status).toBe(0);
  expect(files().filter((name) => name.startsWith('out/'))).toEqual(outputs.map((name) => `out/${name}`));
});

test('--json has a line for each failure, and for each file that is passed over', async () => {
  const { root } = workspace({ 'a.obj': OBJ, 'b.obj': 'v 1 2\n', 'c.fbx': '' });
  const { status, stdout } = await cli(root, '. none.obj --out-dir out --json -q');
  const lines = stdout.trim().split('\n');
  expect([status, ...lines.map((line) => JSON.parse(line))]).toEqual([
    1,
    expect.objectContaining({ input: 'a.obj', output: 'out/a.obj' }),
    { input: 'none.obj', error: { code: 'ENOENT', message: expect.stringContaining('no such file') } },
    { input: 'b.obj', error: { code: 'malformed', message: expect.stringContaining('Line 1') } },
    { input: 'c.fbx', skipped: expect.stringContaining('cannot be converted') },
  ]);
});
