import { existsSync } from 'node:fs';
import { convertFile, convertFolder, FormatError } from 'handedness/node';
import { describe, expect, test } from 'vitest';
import { FLIP, FLIPPED_OBJ, FLIPPED_POINTS, floats, gltf, OBJ, POINTS, ply, workspace } from './fixtures.js';

const BIN = floats(POINTS);
const FLIPPED_BIN = floats(FLIPPED_POINTS);
const TILESET = '{ "geometricError": 1 }';

/** Two models whose buffer and image lie beside their folder. */
const PROJECT = {
  'in/models/a.gltf': gltf('../common/s.bin', { images: [{ uri: '../textures/t.png' }] }),
  'in/models/b.gltf': gltf('../common/s.bin'),
  'in/common/s.bin': BIN,
  'in/textures/t.png': 'pixels',
};

describe.each(['wasm', 'js'])('convertFolder (%s)', (backend) => {
  test('keeps the layout of companions anywhere in the folder', async () => {
    const { path, bytes, text } = workspace(PROJECT);
    const { converted, failed, skipped } = await convertFolder(path('in'), path('out'), { backend });
    expect([failed, skipped]).toEqual([[], []]);
    expect(converted).toMatchObject([
      {
        input: path('in/models/a.gltf'),
        output: path('out/models/a.gltf'),
        files: ['out/models/a.gltf', 'out/common/s.bin', 'out/textures/t.png'].map(path),
        warnings: [],
      },
      { files: [path('out/models/b.gltf')] },
    ]);
    expect([bytes('out/common/s.bin'), bytes('in/common/s.bin')]).toEqual([FLIPPED_BIN, BIN]);
    expect(text('out/textures/t.png')).toBe('pixels');
    expect(JSON.parse(text('out/models/b.gltf')).buffers[0].uri).toBe('../common/s.bin');
  });

  test('converts a shared buffer once in place', async () => {
    const { path, bytes, files } = workspace(PROJECT);
    const before = files();
    const refused = await convertFolder(path('in'), path('in'), { ...FLIP, backend });
    expect(refused.failed[0].error.message).toContain('overwrite: true');
    const { converted } = await convertFolder(path('in'), path('in'), { backend, overwrite: true, ...FLIP });
    expect([converted.length, files(), bytes('in/common/s.bin')]).toEqual([2, before, FLIPPED_BIN]);
  });

  test('lists what fails, converts the rest, and reports the progress of the whole', async () => {
    const { path, text } = workspace({ 'in/a.obj': 'v 1 2\n', 'in/b.obj': OBJ });
    const calls = [];
    const onProgress = (...call) => calls.push(call);
    const { converted, failed } = await convertFolder(path('in'), path('out'), { backend, onProgress });
    expect(failed).toEqual([{ input: path('in/a.obj'), error: expect.any(FormatError) }]);
    expect([converted.length, text('out/b.obj')]).toEqual([1, FLIPPED_OBJ]);
    const total = 6 + OBJ.length;
    expect(calls).toEqual([
      [6, total],
      [total, total],
    ]);
  });
});

test('the spatial files that a walk passes over are listed', async () => {
  const spatial = ['a.FBX', 'a.ksplat', 'chkpnt7000.pth', 'poses_bounds.npy', 'tileset.json'];
  const others = ['a.png', 'notes.txt', 'package.json', 'images.bin', '.hidden.fbx'];
  const entries = Object.fromEntries([...spatial, ...others].map((name) => [`in/${name}`, TILESET]));
  const { path } = workspace({ ...entries, 'in/a.ply': ply(1) });
  const { skipped } = await convertFolder(path('in'), path('out'));
  expect(skipped).toEqual(spatial.map((name) => path(`in/${name}`)));
});

test('a link is listed unless the walk finds its file under another name', async () => {
  const { path } = workspace({
    'in/a.obj': OBJ,
    'in/.store/x.obj': OBJ,
    'in/blob': OBJ,
    'in/same.obj': { link: 'a.obj' },
    'in/hidden.obj': { link: '.store/x.obj' },
    'in/nameless.obj': { link: 'blob' },
  });
  const { skipped } = await convertFolder(path('in'), path('out'));
  expect(skipped).toEqual([path('in/hidden.obj'), path('in/nameless.obj')]);
});

test.each([
  ['none', 'out', 'ENOENT'],
  ['in/a.obj', 'out', 'ENOTDIR'],
  ['in', 'in/a.obj', 'ENOTDIR'],
])('convertFolder from %s to %s rejects with %s', async (input, output, code) => {
  const { path } = workspace({ 'in/a.obj': OBJ });
  await expect(convertFolder(path(input), path(output))).rejects.toMatchObject({ code });
});

test('an abort ends a folder, and nothing is written', async () => {
  const { path, files } = workspace({ 'in/a.obj': OBJ, 'in/b.obj': OBJ, 'in/c.obj': OBJ });
  const controller = new AbortController();
  const onProgress = (done) => done > OBJ.length && controller.abort('stop');
  const options = { signal: controller.signal, onProgress };
  await expect(convertFolder(path('in'), path('out'), options)).rejects.toBe('stop');
  expect(files().filter((name) => name.startsWith('out'))).toEqual([]);
});

test('an output folder inside the input never takes a file that a later model uses', async () => {
  const { path, text } = workspace({
    'a.obj': `mtllib m.mtl\n${OBJ}`,
    'm.mtl': 'first',
    'b.obj': `mtllib out/m.mtl\n${OBJ}`,
    'out/m.mtl': 'second',
  });
  const { failed } = await convertFolder(path('.'), path('out'), { overwrite: true });
  expect(failed.map(({ error }) => error.message)).toEqual([expect.stringContaining('one of the inputs')]);
  expect(text('out/m.mtl')).toBe('second');
});

describe('root', () => {
  const outputs = (files) => files().filter((name) => !name.startsWith('in/'));

  test('is the remedy that a refusal names', async () => {
    const { path, files, bytes } = workspace(PROJECT);
    const convert = (options) => convertFile(path('in/models/a.gltf'), path('out/models/a.gltf'), options);
    await expect(convert({})).rejects.toThrow(/outside the model's folder.* option root/);
    expect((await convert({ root: path('in') })).warnings).toEqual([]);
    expect(outputs(files)).toEqual(['out/common/s.bin', 'out/models/a.gltf', 'out/textures/t.png']);
    expect(bytes('out/common/s.bin')).toEqual(FLIPPED_BIN);
  });

  test('writes nothing above an output that lacks the layout', async () => {
    const { path, files, text } = workspace(PROJECT);
    const { warnings } = await convertFile(path('in/models/a.gltf'), path('out/c.gltf'), {
      root: path('in'),
    });
    expect(outputs(files)).toEqual(['out/c.bin', 'out/c.gltf']);
    expect(JSON.parse(text('out/c.gltf')).buffers[0].uri).toBe('c.bin');
    expect(warnings).toEqual([expect.stringMatching(/t\.png.*not copied.*out\/models\/c\.gltf/)]);
  });

  test('keeps the path of a folder under it', async () => {
    const { path, files } = workspace(PROJECT);
    await convertFolder(path('in/models'), path('out'), { root: path('in') });
    expect(outputs(files)).toEqual([
      'out/common/s.bin',
      'out/models/a.gltf',
      'out/models/b.gltf',
      'out/textures/t.png',
    ]);
  });

  test.each(['../../far.bin', '../../in/common/s.bin', '../link.bin'])('does not reach %s', async (uri) => {
    const { path } = workspace({
      ...PROJECT,
      'in/models/a.gltf': gltf(uri),
      'far.bin': BIN,
      'in/link.bin': { link: '../far.bin' },
    });
    const conversion = convertFile(path('in/models/a.gltf'), path('out/models/a.gltf'), { root: path('in') });
    await expect(conversion).rejects.toThrow(/outside the root folder/);
    expect(existsSync(path('out'))).toBe(false);
  });

  test('is searched for the other users of a buffer that changes in place', async () => {
    const { path, snapshot } = workspace({
      'in/x/a.gltf': gltf('../s.bin'),
      'in/y/deep/b.gltf': gltf('../../s.bin', {
        buffers: [
          { uri: '../../s.bin', byteLength: 36 },
          { uri: 'https://example.invalid/b.bin', byteLength: 4 },
        ],
      }),
      'in/s.bin': BIN,
    });
    const before = snapshot();
    const options = { ...FLIP, root: path('in'), overwrite: true };
    await expect(convertFile(path('in/x/a.gltf'), path('in/x/a.gltf'), options)).rejects.toThrow(
      /shared with .*b\.gltf/,
    );
    expect(snapshot()).toEqual(before);
  });

  test.each([
    ['in/common', /outside it/],
    ['none', /not a folder/],
  ])('may not be %s', async (root, message) => {
    const { path } = workspace(PROJECT);
    const conversion = convertFile(path('in/models/a.gltf'), path('a.gltf'), { root: path(root) });
    await expect(conversion).rejects.toThrow(message);
  });
});

describe('dryRun', () => {
  test.each([
    ['another folder', 'out', {}],
    ['the same folder', 'in', {}],
    ['a buffer whose users disagree', 'out', { 'in/models/b.gltf': gltf('../common/s.bin', { meshes: [] }) }],
    ['an output that is a folder', 'out', { 'out/models/a.gltf/x': '' }],
    ['an output under a file', 'out', { 'out/models': '' }],
    ["another model's buffer", 'out', { 'out/common/s.bin': BIN, 'out/common/c.gltf': gltf('s.bin') }],
  ])('reports what a real run does, and writes nothing: %s', async (_, output, entries) => {
    const { path, snapshot } = workspace({ ...PROJECT, ...entries });
    const before = snapshot();
    const dry = await convertFolder(path('in'), path(output), { ...FLIP, overwrite: true, dryRun: true });
    expect(snapshot()).toEqual(before);
    expect(dry.converted.length + dry.failed.length).toBe(2);
    expect(dry).toEqual(await convertFolder(path('in'), path(output), { ...FLIP, overwrite: true }));
  });

  test('reaches convertFile', async () => {
    const { path, files } = workspace({ 'a.obj': OBJ });
    const report = await convertFile(path('a.obj'), path('out/b.obj'), { dryRun: true });
    expect(report).toMatchObject({ bytesWritten: FLIPPED_OBJ.length, files: [path('out/b.obj')] });
    expect(files()).toEqual(['a.obj']);
  });
});

describe('strict', () => {
  test('fails the models that lose a companion, and writes nothing of them', async () => {
    const { path, files } = workspace({
      'in/a.obj': `mtllib m.mtl\n${OBJ}`,
      'in/b.obj': `mtllib m.mtl\n${OBJ}`,
      'in/c.obj': OBJ,
      'in/m.mtl': 'map_Kd t.png\nmap_Ks none.png',
      'in/t.png': 'pixels',
    });
    const { failed } = await convertFolder(path('in'), path('out'), { strict: true });
    const error = { code: 'unsupported', message: expect.stringMatching(/strict: true.*none\.png/) };
    expect(failed).toMatchObject([{ error }, { error }]);
    expect(files().filter((name) => name.startsWith('out'))).toEqual(['out/c.obj']);
  });

  test.each(['transforms.json', 'cameras.xml', 'tileset.json'])(
    'writes nothing of a folder whose models go with %s, unless that is excluded',
    async (name) => {
      const { path, snapshot } = workspace({
        'in/a.ply': ply(1),
        'in/b/b.obj': OBJ,
        [`in/${name}`]: TILESET,
      });
      const before = snapshot();
      const { converted, failed, skipped } = await convertFolder(path('in'), path('out'), { strict: true });
      const error = { code: 'unsupported', message: expect.stringContaining(path(`in/${name}`)) };
      expect(failed).toMatchObject(
        ['in/a.ply', 'in/b/b.obj'].map((model) => ({ input: path(model), error })),
      );
      expect([converted, skipped, snapshot()]).toEqual([[], [path(`in/${name}`)], before]);
      const excluding = await convertFolder(path('in'), path('out'), { strict: true, exclude: name });
      expect([excluding.converted.length, excluding.failed, excluding.skipped]).toEqual([2, [], []]);
    },
  );

  test('lets a model in another format pass', async () => {
    const { path } = workspace({ 'in/a.obj': OBJ, 'in/a.blend': '' });
    const { converted, failed, skipped } = await convertFolder(path('in'), path('out'), { strict: true });
    expect([converted.length, failed, skipped]).toEqual([1, [], [path('in/a.blend')]]);
  });

  test('lets a companion pass that is no further away than it was', async () => {
    const { path } = workspace({ 'in/a.obj': `mtllib ../m.mtl\n${OBJ}`, 'm.mtl': '' });
    const { warnings } = await convertFile(path('in/a.obj'), path('in/b.obj'), { strict: true });
    expect(warnings).toHaveLength(1);
  });
});
