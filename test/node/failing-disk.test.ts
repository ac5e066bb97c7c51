// Each call that a run in place makes of the file system is made to fail in turn.
import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { constants } from 'node:os';
import { promisify } from 'node:util';
import { afterAll, expect, test } from 'vitest';
import { pointsPly, transforms } from '../formats/captures/support.js';
import { randomSource } from '../support/random.js';
import { floats, gltf, POINTS, workspace } from './fixtures.js';

const ASYNC_CALLS = ['open', 'read', 'write', 'fsync'];
const CALLS = [...Object.keys(fs).filter((name) => name.endsWith('Sync') && fs[name]), ...ASYNC_CALLS];
const CODES = ['EIO', 'ENOSPC', 'EROFS', 'EMFILE', 'ENOMEM'];

/** While this is set, it is asked before each call, and may throw. */
let onCall: (() => void) | undefined;
const originals = CALLS.map((name) => [name, fs[name]]);
const failing = (original) =>
  Object.assign((...args) => {
    onCall?.();
    return original(...args);
  }, original);
for (const [name, original] of originals) {
  fs[name] = failing(original);
  if (original.native) fs[name].native = failing(original.native);
  if (ASYNC_CALLS.includes(name)) fs[name][promisify.custom] = failing(promisify(original));
}
syncBuiltinESMExports();
afterAll(() => {
  Object.assign(fs, Object.fromEntries(originals));
  syncBuiltinESMExports();
});
const { convertFolder } = await import('handedness/node');

const project = (scale) => ({
  'a.obj': `mtllib a.mtl\nv ${scale} ${2 * scale} ${3 * scale}\n`,
  'a.mtl': 'newmtl a',
  'scene/b.gltf': gltf('../data/s.bin'),
  'scene/c.gltf': gltf('../data/s.bin'),
  'data/s.bin': floats(POINTS.map((value) => scale * value)),
  'scan/transforms.json': transforms({ ply_file_path: 'cloud.ply' }),
  'scan/cloud.ply': pointsPly([[scale, 2 * scale, 3 * scale]]),
});
const visible = (snapshot) => Object.entries(snapshot).filter(([name]) => !name.includes('.handedness'));

/** Returns whether the run says that it succeeded. */
async function run(root, listener?) {
  onCall = listener;
  const report = await convertFolder(root, root, { scale: 2, overwrite: true }).catch(() => undefined);
  onCall = undefined;
  return report?.failed.length === 0;
}

async function outcomes() {
  const { root, snapshot, bytes } = workspace(project(1));
  const old = visible(snapshot());
  let calls = 0;
  expect(await run(root, () => calls++)).toBe(true);
  for (const name of ['a.obj', 'data/s.bin', 'scan/cloud.ply']) {
    expect(bytes(name)).toEqual(Buffer.from(project(2)[name]));
  }
  expect(calls).toBeGreaterThan(200);
  return { old, converted: visible(snapshot()), calls };
}

function failure(random) {
  const code = CODES[Math.floor(random() * CODES.length)];
  return Object.assign(new Error(code), { code, errno: -constants.errno[code] });
}

test('whichever call fails, the folder is wholly old or wholly new, as the run says', async () => {
  const { old, converted, calls } = await outcomes();
  const random = randomSource(1);
  const seen = new Set();
  for (let failingCall = 1; failingCall <= calls; failingCall++) {
    const { root, snapshot } = workspace(project(1));
    let call = 0;
    const succeeded = await run(root, () => {
      if (++call === failingCall) throw failure(random);
    });
    seen.add(succeeded);
    expect(visible(snapshot()), `call ${failingCall}`).toEqual(succeeded ? converted : old);
  }
  expect(seen.size).toBe(2);
}, 300_000);

test('if the disk fails for good, running it again converts each file once', async () => {
  const { converted, calls } = await outcomes();
  const random = randomSource(2);
  for (let failingCall = 1; failingCall <= calls; failingCall += 1 + Math.floor(random() * 5)) {
    const { root, snapshot } = workspace(project(1));
    let call = 0;
    const succeeded = await run(root, () => {
      if (++call >= failingCall) throw failure(random);
    });
    if (!succeeded) expect(await run(root), `call ${failingCall}`).toBe(true);
    expect(visible(snapshot()), `call ${failingCall}`).toEqual(converted);
  }
}, 300_000);
