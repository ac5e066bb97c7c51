// What inspection adds to the formats' own readers: files, folders, captures and the command line.
import { inspectFiles } from 'handedness/formats';
import { inspectFile } from 'handedness/node';
import { expect, test } from 'vitest';
import { cli, shell } from '../cli/run.js';
import { json, randomModel, under, writeModel } from '../formats/captures/support.js';
import { floats, gltf, OBJ, POINTS, ply, workspace } from './fixtures.js';

const BOUNDS = { min: [1, 2, 3], max: [7, 8, 10] };
/** Its up, the second column, is 0.96 along z and 0.28 along y. */
const leaning = (x) => ({
  transform_matrix: [
    [1, 0, 0, x],
    [0, 0.28, -0.96, 2],
    [0, 0.96, 0.28, 3],
  ],
});
const CAMERAS = json({ frames: [leaning(1), leaning(5)] });

test.each(['js', 'wasm'])('tells the facts of a file, and writes nothing (%s)', async (backend) => {
  const { path, snapshot } = workspace({
    'a.obj': `mtllib m.mtl\n${OBJ}`,
    'm.mtl': '',
    'b.gltf': gltf('b.bin'),
    'b.bin': floats(POINTS),
  });
  const before = snapshot();
  expect(await inspectFile(path('a.obj'), { backend })).toEqual({
    format: 'obj',
    vertices: 3,
    faces: 1,
    cameras: 0,
    bounds: BOUNDS,
  });
  expect(await inspectFile(path('b.gltf'), { backend })).toMatchObject({
    format: 'gltf',
    vertices: 3,
    declared: { up: '+y', unit: 'm' },
  });
  expect(snapshot()).toEqual(before);
});

test('a list of cameras has the bounds of their positions, and their up', async () => {
  const [inspection] = await inspectFiles({ 'transforms.json': CAMERAS });
  expect(inspection).toMatchObject({
    input: 'transforms.json',
    cameras: 2,
    bounds: { min: [1, 2, 3], max: [5, 2, 3] },
  });
  expect(inspection.up).toEqual([0, expect.closeTo(0.28, 12), expect.closeTo(0.96, 12)]);
});

test('a named file of a COLMAP model counts with the rest, and a model in both encodings has each camera once', async () => {
  const model = { ...randomModel(), points: [BOUNDS.min, BOUNDS.max] };
  const { path } = workspace(under('sparse', { ...writeModel(model, 'bin'), ...writeModel(model, 'txt') }));
  expect(await inspectFile(path('sparse/cameras.bin'))).toMatchObject({
    format: 'colmap',
    cameras: 4,
    bounds: BOUNDS,
  });
});

test('a bad file, and an option that only conversions take, are errors', async () => {
  const { path } = workspace({ 'a.obj': 'v 1 2\n' });
  await expect(inspectFile(path('a.obj'))).rejects.toMatchObject({ code: 'malformed' });
  await expect(inspectFile(path('none.obj'))).rejects.toMatchObject({ code: 'ENOENT' });
  await expect(inspectFile(path('.'))).rejects.toMatchObject({ code: 'EISDIR' });
  await expect(inspectFiles({ 'a.obj': Buffer.from('v 1 2\n') })).rejects.toThrow(/^a\.obj: Line 1/);
  await expect(inspectFile(path('a.obj'), { scale: 2 })).rejects.toThrow(/unknown key 'scale'/);
});

test('--inspect prints a folder, with the nearest axis and the lean', async () => {
  const { root, snapshot } = workspace({
    'a.ply': ply(2, 0.1),
    'b.obj': 'v 1 2\n',
    'transforms.json': CAMERAS,
  });
  const before = snapshot();
  const { status, stdout, stderr } = await cli(root, '. --inspect');
  expect(stdout.split('\n')).toEqual([
    'a.ply: PLY, 2 vertices',
    '  min       1, 2, 0.1',
    '  max       1, 2, 0.1',
    '  size      0, 0, 0',
    'transforms.json: transforms.json, 2 cameras',
    '  min       1, 2, 3',
    '  max       5, 2, 3',
    '  size      4, 0, 0',
    '  up        0, 0.28, 0.96: nearest to +z, leaning 16.3 degrees',
    '',
  ]);
  expect([status, stderr, snapshot()]).toEqual([1, expect.stringMatching(/^error: b\.obj: /), before]);
});

test.each(['a.obj', '- < a.obj', '<(cat a.obj)'])('--inspect --json reads %s', async (input) => {
  const { stdout } = await shell(workspace({ 'a.obj': OBJ }).root, `handedness --inspect --json ${input}`);
  expect(JSON.parse(stdout)).toMatchObject({ format: 'obj', bounds: BOUNDS });
});

test.each(['--in-place', '-o b.obj', '--scale 2'])('--inspect with %s is wrong usage', async (flag) => {
  const { status, stderr } = await cli(workspace({ 'a.obj': OBJ }).root, `a.obj --inspect ${flag}`);
  expect([status, stderr]).toEqual([2, expect.stringContaining('only reads')]);
});

test.each(['a.obj <(cat a.obj)', '<(cat a.obj) <(cat a.obj)'])(
  '--inspect %s asks for a pipe alone',
  async (inputs) => {
    const { status, stderr } = await shell(
      workspace({ 'a.obj': OBJ }).root,
      `handedness --inspect ${inputs}`,
    );
    expect([status, stderr]).toEqual([2, expect.stringContaining('inspect it by itself')]);
  },
);

test('--inspect keeps the digits of far coordinates that happen to be floats', async () => {
  const { root } = workspace({ 'a.obj': 'v 500000.125 4149047.25 12\nv 500010.5625 4149047.75 12\n' });
  expect((await cli(root, 'a.obj --inspect')).stdout.split('\n').slice(1, 3)).toEqual([
    '  min       500000.125, 4149047.25, 12',
    '  max       500010.5625, 4149047.75, 12',
  ]);
});
