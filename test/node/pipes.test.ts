import { execFileSync } from 'node:child_process';
import { readFile, writeFile } from 'node:fs/promises';
import { convertFile } from 'handedness/node';
import { describe, expect, test } from 'vitest';
import { cli, start } from '../cli/run.js';
import { expectSameBytes } from '../support/same-bytes.js';
import { FLIPPED_OBJ, OBJ, ply, workspace } from './fixtures.js';

describe.skipIf(process.platform !== 'linux')('a named pipe', () => {
  function withPipe() {
    const folder = workspace({ 'a.ply': ply(100_000) });
    execFileSync('mkfifo', [folder.path('pipe')]);
    return folder;
  }

  test('is read from a writer that comes later', async () => {
    const { path, bytes } = withPipe();
    const conversion = convertFile(path('pipe'), path('b.ply'));
    setTimeout(() => writeFile(path('pipe'), bytes('a.ply')), 50);
    await conversion;
    expectSameBytes(bytes('b.ply'), ply(100_000, -3));
  });

  test('is written to a reader that comes later', async () => {
    const { path } = withPipe();
    const reading = new Promise((resolve) => setTimeout(resolve, 50)).then(() => readFile(path('pipe')));
    await convertFile(path('a.ply'), path('pipe'));
    expectSameBytes(await reading, ply(100_000, -3));
  });

  test.each([
    ['no writer', 'pipe', 'new/b.ply', ''],
    ['an idle writer', 'pipe', 'new/b.ply', "fs.openSync('pipe', 'r+');"],
    ['no reader', 'a.ply', 'pipe', ''],
    ['an idle reader', 'a.ply', 'pipe', "fs.openSync('pipe', 'r+');"],
    ['an idle parent, as standard input', '/dev/stdin', 'new/b.ply', ''],
  ])('with %s gives way to an abort, and lets the process end', async (_, input, output, prelude) => {
    const { root } = withPipe();
    const program = `import fs from 'node:fs'; import { convertFile } from 'handedness/node';
      process.chdir(process.argv[1]); ${prelude}
      const controller = new AbortController();
      setTimeout(() => controller.abort('stop'), 100);
      const reason = await convertFile('${input}', '${output}', { signal: controller.signal }).catch(String);
      console.log(reason, fs.readdirSync('.').join());`;
    const { ended } = start(process.execPath, ['--input-type=module', '-e', program, root], '.');
    expect(await ended).toMatchObject({ status: 0, stdout: 'stop a.ply,pipe\n' });
  });
});

test.skipIf(process.platform === 'win32')('/dev/stdin and /dev/stdout work under spawn', async () => {
  const result = await cli(workspace().root, '/dev/stdin -o /dev/stdout', OBJ);
  expect(result).toMatchObject({ status: 0, stdout: FLIPPED_OBJ });
});

test('a companion that a pipe leaves behind draws a warning', async () => {
  const { root } = workspace({ 'a.obj': `mtllib m.mtl\n${OBJ}`, 'm.mtl': '' });
  const { status, stderr } = await cli(root, 'a.obj -o -');
  expect([status, stderr]).toEqual([0, expect.stringMatching(/warning: .*m\.mtl.*not copied/)]);
  expect((await cli(root, 'a.obj -o - --strict')).status).toBe(1);
});
