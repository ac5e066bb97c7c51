// An origin and a rotation for whole runs, with those that a first pass has to measure.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { convertBytes, convertFiles, createConvertStream, inspectFiles } from 'handedness/formats';
import { convertFile, convertFolder, inspectFile } from 'handedness/node';
import { describe, expect, test } from 'vitest';
import { cli, shell } from '../cli/run.js';
import {
  BACKENDS,
  expectSameViews,
  json,
  pointsPly,
  randomModel,
  readModel,
  under,
  viewsOf,
  writeModel,
} from '../formats/captures/support.js';
import { OBJ, workspace } from './fixtures.js';

const numbersOf = (bytes) =>
  Buffer.from(bytes).toString().trim().split('\n').at(-1).replace('v ', '').split(' ').map(Number);
const closeTo = (values) => values.map((value) => expect.closeTo(value, 5));
/** A camera at (x, 2, 3) whose up is (0, y, z). */
const camera = (x, y, z) => ({
  transform_matrix: [
    [1, 0, 0, x],
    [0, y, -z, 2],
    [0, z, y, 3],
  ],
});
const LEANING = { frames: [camera(1, 0.6, 0.8), camera(5, 0.6, 0.8)] };

test.each([
  ['--origin 1,1,1', [0, 1, 2]],
  ['--origin -1,0,.5 --scale 2', [4, 4, 5]],
  ['--rotation 0,0,1,1', [-2, 1, 3]],
  ['--rotation -1,0,0,0 --origin 1,0,0', [0, -2, -3]],
  ['--up +z --to y-up', [1, 3, -2]],
  ['--up -z --to y-up', [1, -3, 2]],
  ['--up 0,0,2 --to y-up --origin center', [0, 0, 0]],
])('%s takes (1, 2, 3) to %j', async (flags, point) => {
  const { root, bytes } = workspace({ 'a.obj': 'v 1 2 3\n' });
  expect((await cli(root, `a.obj --in-place ${flags}`)).status).toBe(0);
  expect(numbersOf(bytes('a.obj'))).toEqual(point);
});

test.each([
  ['--rotation 0,0,0,0', /--rotation is .*no length/],
  ['--rotation 0,0,1', /--rotation is .*four finite numbers/],
  ['--rotation 0,0,1,Infinity', /finite/],
  ['--origin 1,,3', /--origin is .*three finite numbers/],
  ['--origin middle', /or center/],
  ['--up 0,0,0 --to y-up', /--up is .*no length/],
  ['--up 0,NaN,1 --to y-up', /finite/],
  ['--up z', /--up needs/],
  ['--up cameras', /--up needs/],
  ['--up cameras --to y-up --rotation 0,0,0,1', /--up stands instead/],
])('%s is wrong usage', async (flags, message) => {
  const { root, snapshot } = workspace({ 'a.obj': OBJ });
  const { status, stderr } = await cli(root, `a.obj --in-place ${flags}`);
  expect([status, stderr, snapshot()]).toEqual([2, expect.stringMatching(message), { 'a.obj': OBJ }]);
});

describe.each(BACKENDS)('%s', (backend) => {
  test('the centre is that of the whole run, so its files stay in step', async () => {
    const input = { 'a.obj': Buffer.from('v 10 0 0\n'), 'b/b.ply': pointsPly([[20, 4, -6]]) };
    const { files, reports } = await convertFiles(input, { origin: 'center', backend });
    expect(Object.values(files).map(numbersOf)).toEqual([
      [-5, -2, 3],
      [5, 2, -3],
    ]);
    expect(reports).toMatchObject(Array(2).fill({ origin: [15, 2, -3], rotation: [0, 0, 0, 1] }));
    const { report } = await convertBytes(Buffer.from(OBJ), { origin: 'center', backend });
    expect(report.origin).toEqual([4, 5, 6.5]);
  });

  test('with cameras it is their mean, whatever strays there are, and their up stands upright', async () => {
    const input = {
      'transforms.json': json(LEANING),
      'a.ply': pointsPly([
        [900, 900, 900],
        [3, 2.6, 3.8],
      ]),
    };
    const { files, reports } = await convertFiles(input, {
      origin: 'center',
      up: 'cameras',
      to: 'z-up',
      backend,
    });
    expect(reports[0].origin).toEqual([3, 2, 3]);
    expect(numbersOf(files['a.ply'])).toEqual(closeTo([0, 0, 1]));
    expect((await inspectFiles(files)).at(-1).up).toEqual(closeTo([0, 0, 1]));
  });

  test("nerfstudio's COLMAP model is levelled with its poses, though it is in other axes", async () => {
    // By the applied_transform, the cloud's (3, 2.6, 3.8) is this point.
    const model = { ...randomModel(), points: [[3, -3.8, 2.6]] };
    const applied_transform = [
      [1, 0, 0, 0],
      [0, 0, 1, 0],
      [0, -1, 0, 0],
    ];
    const input = {
      'transforms.json': json({ ...LEANING, applied_transform, ply_file_path: 'a.ply' }),
      'a.ply': pointsPly([[3, 2.6, 3.8]]),
      ...under('colmap/sparse/0', writeModel(model, 'bin')),
    };
    const { files } = await convertFiles(input, { origin: 'center', up: 'cameras', to: 'opengl', backend });
    const placed = readModel(
      Object.fromEntries(
        Object.keys(writeModel(model, 'bin')).map((name) => [name, files[`colmap/sparse/0/${name}`]]),
      ),
    );
    expect([numbersOf(files['a.ply']), placed.points[0]]).toEqual([closeTo([0, 1, 0]), closeTo([0, 1, 0])]);
    expectSameViews(viewsOf(model), viewsOf(placed));
  });
});

test("a file's line says whether it was placed", async () => {
  const { root } = workspace({ 'a.obj': OBJ });
  expect((await cli(root, 'a.obj -o b.obj --origin 1,2,3')).stderr).toContain('-> (x, y, z) and placed, ');
  expect((await cli(root, 'a.obj -o c.obj --from z-up --to y-up')).stderr).toContain('-> (x, z, -y), ');
});

test('the numbers that the command prints give the same files again', async () => {
  const { root, bytes } = workspace(under('in', { 'transforms.json': json(LEANING), 'a.obj': OBJ }));
  const { stderr } = await cli(root, 'in --out-dir first --to opengl --up cameras --origin center');
  expect((await cli(root, `in/a.obj -o b.obj ${/^placed as by (.*)$/m.exec(stderr)[1]}`)).status).toBe(0);
  expect(bytes('b.obj')).toEqual(bytes('first/a.obj'));
});

test.each([
  ['no cameras', { 'a.obj': OBJ }, /found no cameras/],
  [
    'cameras that cancel out',
    { 'transforms.json': json({ frames: [camera(0, 0.6, 0.8), camera(1, -0.6, -0.8)] }) },
    /cancel out/,
  ],
  [
    'two captures that lean differently',
    { 'a/transforms.json': json(LEANING), 'b/transforms.json': json({ frames: [camera(0, 1, 0)] }) },
    /several captures.*a.transforms\.json leaning by 17\.1 degrees: convert each by itself/,
  ],
  [
    'a COLMAP model and an unrelated capture',
    { 'a/transforms.json': json(LEANING), ...under('b/sparse/0', writeModel(randomModel(), 'bin')) },
    /several captures/,
  ],
  [
    'cameras that are cut short',
    { 'a.obj': OBJ, 'transforms.json': json(LEANING).subarray(0, 60) },
    /transforms\.json: .*cut short/,
  ],
])('--up cameras with %s is an error, and nothing is written', async (_, entries, message) => {
  const { root, snapshot } = workspace(entries);
  const before = snapshot();
  const { status, stderr } = await cli(root, '. --out-dir out --up cameras --to opengl');
  expect([status, stderr, snapshot()]).toEqual([1, expect.stringMatching(message), before]);
});

test('one up serves the lists of one capture, and captures that agree', async () => {
  const [train, test] = [camera(0, 0.6, 0.8), camera(0, 0.6, -0.8)].map((frame) => json({ frames: [frame] }));
  for (const [input, rotation] of [
    [{ 'transforms_train.json': train, 'transforms_test.json': test }, [0, 0, 0, 1]],
    [{ 'a/transforms.json': train, 'b/transforms.json': train }, [-Math.sqrt(0.2), 0, 0, Math.sqrt(0.8)]],
  ]) {
    const { reports } = await convertFiles(input, { up: 'cameras', to: 'opengl' });
    expect(reports.map((report) => report.rotation)).toEqual([closeTo(rotation), closeTo(rotation)]);
  }
});

test('an input that can be read only once cannot be measured', async () => {
  const { root, files } = workspace({ 'a.obj': OBJ });
  for (const input of ['- < a.obj', '<(cat a.obj)']) {
    const { status, stderr } = await shell(root, `handedness -o b.obj --origin center ${input}`);
    expect([status, stderr, files()]).toEqual([2, expect.stringContaining('only once'), ['a.obj']]);
  }
  expect(() => createConvertStream({ format: 'nerf', up: 'cameras', to: 'opengl' })).toThrow(/only once/);
});

test('a file with no finite position has no centre', async () => {
  const { path } = workspace({ 'a.obj': 'v nan 0 0\n' });
  await expect(convertFile(path('a.obj'), path('b.obj'), { origin: 'center' })).rejects.toThrow(
    /no finite position/,
  );
});

const CAPTURES = process.env.MODELS_DIR && join(process.env.MODELS_DIR, 'captures');

describe.skipIf(!CAPTURES)('after up: cameras, inspection shows no lean', () => {
  test.each(CAPTURES ? readdirSync(CAPTURES) : [])('%s', async (name) => {
    const { root } = workspace();
    const options = { to: 'opengl', up: 'cameras', origin: 'center' };
    const { converted, failed } = await convertFolder(join(CAPTURES, name), root, options);
    expect(failed).toEqual([]);
    expect((await inspectFile(converted[0].output)).up).toEqual(closeTo([0, 1, 0]));
  });
});
