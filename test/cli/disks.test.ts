// Disks that behave as others do, and what the command line asks of a disk. A preload changes or watches `node:fs`.
import { describe, expect, test } from 'vitest';
import { FLIPPED_OBJ, FLIPPED_POINTS, floats, gltf, OBJ, POINTS, workspace } from '../node/fixtures.js';
import { shell } from './run.js';

const BIN = floats(POINTS);

async function runWith(preload, entries, line) {
  const folder = workspace({ ...entries, '.preload.cjs': `const fs = require('node:fs'); ${preload}` });
  return { ...(await shell(folder.root, `NODE_OPTIONS='-r ./.preload.cjs' handedness ${line}`)), ...folder };
}

describe('where out/ ignores case', () => {
  const ignoringCase = `
    const fold = (path) => typeof path === 'string' ? path.replace(/(?<=(?:^|\\/)out\\/).*/, (rest) => rest.toLowerCase()) : path;
    for (const name of ['statSync', 'lstatSync', 'openSync', 'renameSync', 'linkSync', 'mkdirSync', 'readdirSync', 'rmSync']) {
      const original = fs[name];
      fs[name] = (...args) => original(...args.map(fold));
    }`;
  const chairs = { 'a/Chair.obj': OBJ, 'b/chair.obj': `# other\n${OBJ}` };
  const line = 'a/Chair.obj b/chair.obj --out-dir out --force';

  test('two spellings of one output collide before anything is written', async () => {
    const { status, stderr, files } = await runWith(ignoringCase, { ...chairs, 'out/old': '' }, line);
    expect([status, stderr]).toEqual([2, expect.stringContaining('Both a/Chair.obj and b/chair.obj')]);
    expect(files().filter((name) => name.startsWith('out'))).toEqual(['out/old']);
  });

  test('and where only the first output can show that, the second fails', async () => {
    const { status, stderr, text } = await runWith(ignoringCase, chairs, line);
    expect([status, stderr]).toEqual([1, expect.stringContaining('Both a/Chair.obj and b/chair.obj')]);
    expect(text('out/chair.obj')).toBe(FLIPPED_OBJ);
  });

  test.skipIf(process.platform !== 'linux')('while another disk takes both', async () => {
    const { status, files } = await runWith('', chairs, line);
    expect([status, files().slice(-2)]).toEqual([0, ['out/Chair.obj', 'out/chair.obj']]);
  });
});

describe.each(['EPERM', 'EBUSY'])('a rename that fails at first with %s', (code) => {
  test.each([
    ['with hard links', ''],
    ['without', "fs.linkSync = () => fs.statSync('none');"],
  ])('is tried again, %s', async (_, prelude) => {
    const preload = `${prelude} const rename = fs.renameSync, tried = new Set();
      fs.renameSync = (from, to) => {
        if (tried.has(from)) return rename(from, to);
        tried.add(from);
        throw Object.assign(new Error('held'), { code: '${code}' });
      };`;
    const { status, bytes, files } = await runWith(
      preload,
      { 'a.gltf': gltf('a.bin'), 'a.bin': BIN },
      'a.gltf --in-place --mapping x,y,-z',
    );
    expect([status, bytes('a.bin')]).toEqual([0, floats(FLIPPED_POINTS)]);
    expect(files()).toEqual(['.preload.cjs', 'a.bin', 'a.gltf']);
  });
});

test('in place, files and records are synced before the renames, and folders before the run counts', async () => {
  const preload = `for (const name of ['fsync', 'fsyncSync', 'renameSync']) {
    const original = fs[name];
    fs[name] = (first, ...rest) => {
      console.log(name === 'renameSync' ? 'rename' : fs.fstatSync(first).isFile() ? 'file' : 'folder');
      return original(first, ...rest);
    };
  }`;
  const { stdout } = await runWith(
    preload,
    { 'a.gltf': gltf('data/a.bin'), 'data/a.bin': BIN },
    'a.gltf --in-place --mapping x,y,-z',
  );
  const record = 'file folder folder';
  expect(stdout.trim().split('\n').join(' ')).toBe(
    `file file ${record} ${record} rename rename folder folder rename folder`,
  );
});

describe('cost', () => {
  /** Prints how often each path was opened, and how many calls there were in all. */
  const counting = `const opens = {}; let calls = 0;
    for (const name of ['statSync', 'lstatSync', 'openSync', 'readdirSync']) {
      const original = fs[name];
      fs[name] = (path, ...rest) => {
        calls++;
        const file = require('node:path').basename(String(path));
        if (name === 'openSync') opens[file] = (opens[file] ?? 0) + 1;
        return original(path, ...rest);
      };
    }
    process.on('exit', () => fs.writeSync(1, JSON.stringify({ opens, calls })));`;
  const many = (count, entry) =>
    Object.fromEntries(Array.from({ length: count }, (_, index) => entry(index)));
  async function countsOf(entries, line) {
    const { status, stdout } = await runWith(counting, entries, `${line} -q`);
    expect(status).toBe(0);
    return JSON.parse(stdout);
  }
  const textured = (models, images) => ({
    ...many(models, (index) => [`in/${index}.obj`, `${OBJ}mtllib m.mtl\n`]),
    ...many(images, (index) => [`in/${index}.png`, 'pixels']),
    'in/m.mtl': Array.from({ length: images }, (_, index) => `map_Kd ${index}.png\n`).join(''),
    'other/a.obj': OBJ,
  });

  test.each(['in --out-dir out', 'in other --out-dir out', 'in --in-place --mapping x,y,-z'])(
    '%s reads no OBJ twice',
    async (line) => {
      const { opens } = await countsOf(textured(5, 2), line);
      expect([opens['0.obj'], opens['4.obj']]).toEqual([1, 1]);
      // Once for its names, and once for the copy.
      expect(opens['m.mtl']).toBeLessThanOrEqual(2);
    },
  );

  test('the images of a shared library cost the same for few models and for many', async () => {
    const calls = async (models, images) =>
      (await countsOf(textured(models, images), 'in --out-dir out')).calls;
    const [a, b, c, d] = await Promise.all([calls(2, 1), calls(2, 20), calls(20, 1), calls(20, 20)]);
    expect(d - c).toBe(b - a);
  });

  test('each further model on a shared buffer costs the same, in place', async () => {
    const sharing = (count) => ({
      ...many(count, (index) => [`${index}.gltf`, gltf('s.bin')]),
      's.bin': BIN,
    });
    const [a, b, c] = await Promise.all(
      [10, 20, 30].map((count) => countsOf(sharing(count), '. --in-place --mapping x,y,-z')),
    );
    expect(c.calls - b.calls).toBe(b.calls - a.calls);
    expect(c.opens['7.gltf']).toBe(2);
  });
});
