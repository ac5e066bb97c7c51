// Whatever stops a run in place, the same command once more leaves every file scaled exactly once.
import { readdirSync, renameSync, utimesSync, writeFileSync } from 'node:fs';
import { convertFile, convertFolder } from 'handedness/node';
import { describe, expect, test, vi } from 'vitest';
import { floats, gltf, POINTS, ply, workspace } from '../node/fixtures.js';
import { beforeCall, signalSelf, startWith, systemError } from './preload.js';
import { cli } from './run.js';

const COMMAND = '. --in-place --scale 2';
const NO_LINKS = "fs.linkSync = () => fs.statSync('none');";

const nameOf = (index) => `${'abc'[index % 3]}/${index}.obj`;
const folderOf = (count, line) =>
  Object.fromEntries(Array.from({ length: count }, (_, at) => [nameOf(at), line]));
const original = (count) => folderOf(count, 'v 1 2 3\n');
const scaledOnce = (count) => ({ 'a/': '', 'b/': '', 'c/': '', ...folderOf(count, 'v 2 4 6\n') });
const atRename = (count, action) => beforeCall('renameSync', /\.tmp$/, count, action);

async function killed(count, preload = atRename(5, signalSelf('SIGKILL'))) {
  const folder = workspace(original(count));
  expect((await startWith(preload, folder.root, COMMAND).ended).signal).toBe('SIGKILL');
  return folder;
}

test.each(['js', 'wasm'])('after a broken file, which is then repaired (%s)', async (backend) => {
  const { root, path, snapshot } = workspace({ ...original(9), [nameOf(4)]: 'v 1 2\n' });
  const before = snapshot();
  const first = await cli(root, `${COMMAND} --backend ${backend}`);
  expect(first.stderr).toMatch(
    /^error: b.4\.obj: Line 1.*\nerror: a.0\.obj and 7 more: Not converted, .*\n$/,
  );
  expect([first.status, snapshot()]).toEqual([1, before]);
  writeFileSync(path(nameOf(4)), 'v 1 2 3\n');
  expect((await cli(root, `${COMMAND} --backend ${backend}`)).status).toBe(0);
  expect(snapshot()).toEqual(scaledOnce(9));
});

test('convertFolder lists every model of a run in place that fails', async () => {
  const { root, snapshot } = workspace({ ...original(3), 'broken.ply': ply(2).subarray(0, -1) });
  const before = snapshot();
  const { converted, failed } = await convertFolder(root, root, { scale: 2, overwrite: true });
  expect([converted, failed.length, snapshot()]).toEqual([[], 4, before]);
  expect(failed[0].error.code).toBe('malformed');
});

test.each([
  ['SIGINT', 'while it converts', beforeCall('openSync', /\.tmp$/, 21, signalSelf('SIGINT'))],
  ['SIGKILL', 'while it converts', beforeCall('openSync', /\.tmp$/, 21, signalSelf('SIGKILL'))],
  ['SIGINT', 'among its renames', atRename(38, signalSelf('SIGINT'))],
  ['SIGTERM', 'at its last rename', atRename(300, signalSelf('SIGTERM'))],
  ['SIGKILL', 'among its records', beforeCall('openSync', /undo.*json$/, 2, signalSelf('SIGKILL'))],
])('after %s %s', async (signal, _, preload) => {
  const { root, snapshot } = workspace(original(300));
  const before = snapshot();
  expect((await startWith(preload, root, COMMAND).ended).signal).toBe(signal);
  if (signal !== 'SIGKILL') expect(snapshot()).toEqual(before);
  expect((await cli(root, COMMAND)).status).toBe(0);
  expect(snapshot()).toEqual(scaledOnce(300));
});

describe('after SIGKILL among its renames', () => {
  test.each([
    ['with hard links', '', 37],
    ['without', NO_LINKS, 38],
  ])('the next run puts the old files back and says so, %s', async (_, prelude, count) => {
    const { root, snapshot } = await killed(300, prelude + atRename(38, signalSelf('SIGKILL')));
    const { status, stderr } = await cli(root, COMMAND);
    expect([status, stderr]).toEqual([
      0,
      expect.stringMatching(`^warning: .*killed.* ${count} files were put back`),
    ]);
    expect(snapshot()).toEqual(scaledOnce(300));
  });

  test('a run on one file, into another folder, restores all three folders', async () => {
    const { path, snapshot } = await killed(9);
    const output = workspace();
    const { warnings } = await convertFile(path(nameOf(1)), output.path('out.obj'), { scale: 2 });
    expect([warnings, output.text('out.obj')]).toEqual([
      [expect.stringContaining('4 files were put back')],
      'v 2 4 6\n',
    ]);
    expect(snapshot()).toEqual({ ...scaledOnce(9), ...original(9) });
  });

  test('the folder may be moved meanwhile', async () => {
    const { root } = await killed(9);
    const other = workspace();
    renameSync(root, other.path('moved'));
    expect((await cli(other.path('moved'), COMMAND)).status).toBe(0);
    expect(other.files().map(other.text)).toEqual(Array(9).fill('v 2 4 6\n'));
  });

  test('the run that restores may be killed too', async () => {
    const { root, snapshot } = await killed(9);
    const second = startWith(beforeCall('renameSync', /\.old$/, 3, signalSelf('SIGKILL')), root, COMMAND);
    expect((await second.ended).signal).toBe('SIGKILL');
    expect((await cli(root, COMMAND)).status).toBe(0);
    expect(snapshot()).toEqual(scaledOnce(9));
  });

  test('a file that was saved since is not lost', async () => {
    const { root, path, text, snapshot } = await killed(9);
    const name = Object.keys(original(9)).find((each) => text(each) === 'v 2 4 6\n');
    writeFileSync(path(name), 'v 7 7 7 # newer\n');
    const before = snapshot();
    const { status, stderr } = await cli(root, COMMAND);
    expect([status, stderr, snapshot()]).toEqual([1, expect.stringContaining(`replaced ${name}`), before]);
    renameSync(path(/original is (\S+):/.exec(stderr)[1]), path(name));
    expect((await cli(root, COMMAND)).status).toBe(0);
    expect(snapshot()).toEqual(scaledOnce(9));
  });

  test('a dry run says so, and writes nothing', async () => {
    const { root, snapshot } = await killed(9);
    const before = snapshot();
    const { status, stderr } = await cli(root, `${COMMAND} --dry-run`);
    expect([status, stderr, snapshot()]).toEqual([1, expect.stringContaining('was killed'), before]);
  });
});

test('after SIGKILL once all is replaced, the next run says that and converts nothing', async () => {
  const { root, snapshot } = await killed(9, beforeCall('rmSync', /\.old$/, 4, signalSelf('SIGKILL')));
  // A run that only reads them does not use that up.
  expect((await cli(root, `${nameOf(0)} -o -`)).status).toBe(0);
  const { status, stderr } = await cli(root, COMMAND);
  expect([status, stderr, snapshot()]).toEqual([
    1,
    expect.stringContaining('converted already'),
    scaledOnce(9),
  ]);
});

test('the temporary files of a killed run into another folder go with the next', async () => {
  const { root, files } = workspace(original(9));
  const command = 'a b c --out-dir out';
  await startWith(beforeCall('openSync', /\.tmp$/, 5, signalSelf('SIGKILL')), root, command).ended;
  expect(files().filter((name) => name.endsWith('.tmp'))).toHaveLength(4);
  expect((await cli(root, command)).status).toBe(0);
  expect(files().filter((name) => name.endsWith('.tmp'))).toEqual([]);
});

test('a Ctrl-C once all is replaced leaves the status 0', async () => {
  const { root, snapshot } = workspace(original(9));
  const { status } = await startWith(beforeCall('rmSync', /\.old$/, 4, signalSelf('SIGINT')), root, COMMAND)
    .ended;
  expect([status, snapshot()]).toEqual([0, scaledOnce(9)]);
});

test('a run that is still at its renames is left alone', async () => {
  const { root, snapshot, text } = workspace(original(9));
  const first = startWith(atRename(5, signalSelf('SIGSTOP')), root, COMMAND);
  const replaced = () => Object.keys(original(9)).filter((name) => text(name) === 'v 2 4 6\n');
  await vi.waitFor(() => expect(replaced()).toHaveLength(4), 20_000);
  expect(await cli(root, COMMAND)).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('Another run'),
  });
  first.child.kill('SIGCONT');
  expect([(await first.ended).status, snapshot()]).toEqual([0, scaledOnce(9)]);
});

test('a record from another machine is undone once it is old', async () => {
  const elsewhere = "require('node:os').hostname = () => 'elsewhere';";
  const { root, path, snapshot } = await killed(9, elsewhere + atRename(5, signalSelf('SIGKILL')));
  expect((await cli(root, COMMAND)).status).toBe(1);
  for (const records of ['a', 'b', 'c'].map((folder) => path(`${folder}/.handedness-undo`))) {
    for (const name of readdirSync(records)) utimesSync(`${records}/${name}`, 1000, 1000);
  }
  expect((await cli(root, COMMAND)).status).toBe(0);
  expect(snapshot()).toEqual(scaledOnce(9));
});

test('a record is undone by a later process with the same id, as in a container', async () => {
  const samePid = "const realPid = process.pid; Object.defineProperty(process, 'pid', { value: 1 });";
  const { root, snapshot } = await killed(9, samePid + atRename(5, "process.kill(realPid, 'SIGKILL');"));
  expect((await startWith(samePid, root, COMMAND).ended).status).toBe(0);
  expect(snapshot()).toEqual(scaledOnce(9));
});

test('calls at once may each convert a model of one folder in place', async () => {
  const names = Array.from({ length: 20 }, (_, index) => String(index));
  const models = names.flatMap((name) => [
    [`${name}.gltf`, gltf(`${name}.bin`)],
    [`${name}.bin`, floats(POINTS)],
  ]);
  const { path, bytes, files } = workspace(Object.fromEntries(models));
  const options = { scale: 2, overwrite: true };
  await Promise.all(names.map((name) => convertFile(path(`${name}.gltf`), path(`${name}.gltf`), options)));
  expect(names.map((name) => bytes(`${name}.bin`))).toEqual(
    names.map(() => floats(POINTS.map((x) => 2 * x))),
  );
  expect(files()).toHaveLength(40);
});

test.each([
  ['ENOSPC', '--in-place'],
  ['EDQUOT', '--out-dir out'],
])('with %s and %s, the error says how much room the run needs', async (code, where) => {
  const { root, snapshot } = workspace({
    'a.ply': ply(100_000),
    'b.ply': ply(100_000),
    'c.ply': ply(100_000),
  });
  const before = snapshot();
  const preload = beforeCall('openSync', /\.tmp$/, 2, `throw ${systemError(code)};`);
  const { status, stderr } = await startWith(preload, root, `. --scale 2 ${where}`).ended;
  expect(stderr).toMatch(/^error: b\.ply: .*needs about 4 MB of free space/);
  expect([status, snapshot()]).toEqual([1, before]);
});

test('where a signal cannot be raised again, as SIGHUP on Windows, the command ends quietly', async () => {
  const { root, snapshot } = workspace(original(9));
  const before = snapshot();
  const hangUp = `${signalSelf('SIGHUP')} process.kill = () => { throw ${systemError('ENOSYS')}; };`;
  const { status, stderr } = await startWith(beforeCall('openSync', /\.tmp$/, 2, hangUp), root, COMMAND)
    .ended;
  expect([status, stderr, snapshot()]).toEqual([129, '', before]);
});
