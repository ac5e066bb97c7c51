import { appendFileSync, linkSync, renameSync, truncateSync, utimesSync, writeFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { convertFile, convertFolder } from 'handedness/node';
import { describe, expect, test } from 'vitest';
import { expectSameBytes } from '../support/same-bytes.js';
import { FLIP, FLIPPED_POINTS, floats, gltf, POINTS, ply, workspace } from './fixtures.js';

const COUNT = 200_000;
const CHANGED = { code: 'ESTALE', message: expect.stringContaining('changed while it was being converted') };

/** Calls `change` on the first progress at or past `share` of the input. */
function onceAt(share, change) {
  let isDue = true;
  return (done, total) => {
    if (!isDue || done < share * total) return;
    isDue = false;
    change();
  };
}

describe.each([
  ['rewritten', (file) => writeFileSync(file, ply(COUNT, 9))],
  [
    'rewritten with its old time',
    (file) => {
      writeFileSync(file, ply(COUNT, 9));
      utimesSync(file, 1000, 1000);
    },
  ],
  [
    'replaced',
    (file) => {
      writeFileSync(`${file}.new`, ply(COUNT, 9));
      renameSync(`${file}.new`, file);
    },
  ],
  ['appended to', (file) => appendFileSync(file, 'more')],
  ['cut', (file) => truncateSync(file, 1000)],
])('an input that is %s', (_, change) => {
  test.each([
    ['a.ply', 0],
    ['a.ply', 1],
    ['b.ply', 0],
  ])('while it converts to %s, at %i of the way, is an error and stays', async (output, share) => {
    const { path, bytes, files } = workspace({ 'a.ply': ply(COUNT) });
    utimesSync(path('a.ply'), 1000, 1000);
    // A file system's clock moves in steps.
    await sleep(20);
    let newer: Buffer;
    const onProgress = onceAt(share, () => {
      change(path('a.ply'));
      newer = bytes('a.ply');
    });
    const conversion = convertFile(path('a.ply'), path(output), { ...FLIP, overwrite: true, onProgress });
    await expect(conversion).rejects.toMatchObject(CHANGED);
    expect(files()).toEqual(['a.ply']);
    expectSameBytes(bytes('a.ply'), newer);
  });
});

test.each(['a.gltf', 's.bin'])('%s is safe while it waits for the rest of its group', async (name) => {
  const { root, path, snapshot } = workspace({
    'a.gltf': gltf('s.bin'),
    'b.gltf': gltf('s.bin'),
    's.bin': floats(POINTS),
  });
  let newer: object;
  const onProgress = onceAt(1, () => {
    appendFileSync(path(name), '    ');
    newer = Object.fromEntries(Object.entries(snapshot()).filter(([entry]) => !entry.startsWith('.')));
  });
  const { converted, failed } = await convertFolder(root, root, { overwrite: true, ...FLIP, onProgress });
  expect([converted, snapshot()]).toEqual([[], newer]);
  expect(failed[0].error).toMatchObject(CHANGED);
});

test('models that are hard links to one file do not disturb each other', async () => {
  const { root, path, bytes } = workspace({ 'a.gltf': gltf('s.bin'), 's.bin': floats(POINTS) });
  for (const name of ['b.gltf', 'c.gltf']) linkSync(path('a.gltf'), path(name));
  await sleep(20);
  expect((await convertFolder(root, root, { overwrite: true, ...FLIP })).failed).toEqual([]);
  expect(bytes('s.bin')).toEqual(floats(FLIPPED_POINTS));
});

test('two failing calls into one new folder leave no folder', async () => {
  const { path, snapshot } = workspace({
    'a.ply': ply(1).subarray(0, -1),
    'b.ply': ply(COUNT).subarray(0, -1),
  });
  const calls = ['a.ply', 'b.ply'].map((name) => convertFile(path(name), path(`new/deep/${name}`)));
  expect((await Promise.allSettled(calls)).map(({ status }) => status)).toEqual(['rejected', 'rejected']);
  expect(Object.keys(snapshot())).toEqual(['a.ply', 'b.ply']);
});
