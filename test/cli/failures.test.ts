import { existsSync, readdirSync, statSync } from 'node:fs';
import { describe, expect, test, vi } from 'vitest';
import { floats, glb, gltf, OBJ, POINTS, ply, plyHeader, stl, workspace } from '../node/fixtures.js';
import { expectSameBytes } from '../support/same-bytes.js';
import { cli, shell, start, startCli } from './run.js';

const LFS_POINTER = 'version https://git-lfs.github.com/spec/v1\noid sha256:00\nsize 12\n';

function expectPlainFailure({ status, stderr }, input, message) {
  expect(stderr).toMatch(/^error: .*\n$/);
  expect(stderr).toContain(`error: ${input}: `);
  expect(stderr).toMatch(message);
  expect(status).toBe(1);
}

test.each([
  ['a truncated PLY', 'a.ply', ply(200_000).subarray(0, -5), /ends|truncated/],
  ['a truncated STL', 'a.stl', stl(2), /ends|truncated/],
  [
    'a text STL cut in a facet',
    'a.stl',
    'solid\nfacet normal 0 0 1\nouter loop\nvertex 1 2 3\n',
    /ends|truncated/,
  ],
  ['a truncated OBJ', 'a.obj', `${OBJ}v 1 2`, /line 5/i],
  ['an OBJ with no geometry', 'a.obj', '# nothing\n', /no geometry/],
  ['a count of 10^12', 'a.ply', Buffer.concat([plyHeader(1e12), floats(POINTS)]), /1,?000,?000,?000,?000/],
  ['an endless line', 'a.obj', `v ${'1'.repeat(20 << 20)}`, /limit/],
  [
    'an endless header',
    'a.ply',
    `ply\n${`comment ${'x'.repeat(1000)}\n`.repeat(20_000)}`,
    /header.*limit|limit.*header/,
  ],
  ['an empty file', 'a.stl', '', /empty/],
  ['an HTML page', 'a.glb', '<!doctype html><title>404</title>', /HTML page/],
  ['a Git LFS pointer', 'a.obj', LFS_POINTER, /git lfs pull/],
  ['a truncated GLB', 'a.glb', glb().subarray(0, -8), /ends|truncated/],
  [
    'an accessor past its buffer',
    'a.gltf',
    gltf('a.bin').replace('"count":3', '"count":4'),
    /accessors?\W+0/,
  ],
  ['a missing buffer', 'a.gltf', gltf('none.bin'), /none\.bin.* missing/],
  ['a remote buffer', 'a.gltf', gltf('https://example.invalid/a.bin'), /example\.invalid/],
  ['an escaping buffer', 'a.gltf', gltf('../far.bin'), /far\.bin.* outside/],
  ['an encoded escape', 'a.gltf', gltf('%2e%2e%2ffar.bin'), /far\.bin.* outside/],
  ['a linked escape', 'a.gltf', gltf('link.bin'), /link\.bin.* outside/],
  ['glTF 1.0', 'a.gltf', '{"asset":{"version":"1.0"}}', /1\.0/],
])('%s gets a plain message, and nothing is written', async (_, name, content, message) => {
  const bin = floats(POINTS);
  const { root, bytes, files } = workspace({
    [`in/${name}`]: content,
    'in/a.bin': bin,
    'in/link.bin': { link: '../far.bin' },
    'far.bin': bin,
  });
  const before = files();
  for (const where of ['--out-dir out', '--in-place --mapping x,y,-z']) {
    expectPlainFailure(await cli(root, `in/${name} ${where}`), `in/${name}`, message);
  }
  expect(files()).toEqual(before);
  expect(existsSync(`${root}/out`)).toBe(false);
  expectSameBytes(bytes(`in/${name}`), Buffer.from(content));
  expect([bytes('in/a.bin'), bytes('far.bin')]).toEqual([bin, bin]);
});

test('a bad stream fails without waiting for its end', async () => {
  const { child, ended } = startCli(workspace().root, '- -o b.obj');
  child.stdin.write(`<html>${' '.repeat(1000)}`);
  expectPlainFailure(await ended, 'standard input', /HTML/);
});

describe.skipIf(!existsSync('/dev/full'))('with no room', () => {
  test.each([
    ['handedness a.ply -o /dev/full', /no space left/],
    ['handedness a.ply -o - > /dev/full', /no space left/],
    ['ulimit -f 1500; handedness a.ply -o out/b.ply', /too large/],
    ['ulimit -f 2340; handedness a.ply --in-place --mapping x,y,-z', /too large/],
  ])('%s', async (script, message) => {
    const { root, bytes, snapshot } = workspace({ 'a.ply': ply(200_000) });
    expectPlainFailure(await shell(root, script), 'a.ply', message);
    expect(Object.keys(snapshot())).toEqual(['a.ply']);
    expectSameBytes(bytes('a.ply'), ply(200_000));
  });
});

describe('stopped half way', () => {
  /** Feeds a part of a PLY to a started program, and signals it once it has written some. */
  async function interrupt(root, { child, ended }, signal) {
    child.stdin.write(ply(1_000_000).subarray(0, 6_000_000));
    const temporary = () => readdirSync(root).find((name) => name.endsWith('.tmp'));
    await vi.waitFor(() => expect(statSync(`${root}/${temporary()}`).size).toBeGreaterThan(0), 20_000);
    child.kill(signal);
    return ended;
  }

  test.each(['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGQUIT'])('by %s, the CLI leaves nothing', async (signal) => {
    const { root, snapshot } = workspace({ 'b.ply': 'old' });
    expect(await interrupt(root, startCli(root, '- -o b.ply --force'), signal)).toMatchObject({
      signal,
      stderr: '',
    });
    expect(snapshot()).toEqual({ 'b.ply': 'old' });
  });

  test("by a kill, no partial file has the output's name", async () => {
    const { root, files } = workspace();
    await interrupt(root, startCli(root, '- -o b.ply'), 'SIGKILL');
    expect(files()).toEqual([expect.stringMatching(/^\.handedness-.*\.tmp$/)]);
  });

  test.each([
    ['', { signal: 'SIGINT' }],
    ["process.on('SIGINT', () => process.exit(7));", { status: 7 }],
    ["process.once('SIGINT', () => {});", { signal: 'SIGINT' }],
  ])('convertFile leaves nothing, and the program ends its own way: %s', async (prelude, end) => {
    const { path, files } = workspace({ 'a.ply': ply(1_000_000) });
    const program = `import { convertFile } from 'handedness/node'; ${prelude}
      await convertFile(...process.argv.slice(1), { onProgress: () => process.kill(process.pid, 'SIGINT') });`;
    const args = ['--input-type=module', '-e', program, path('a.ply'), path('b.ply')];
    expect(await start(process.execPath, args, '.').ended).toMatchObject(end);
    expect(files()).toEqual(['a.ply']);
  });
});
