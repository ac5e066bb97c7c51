// Cameras that a conversion does not take, and that would no longer fit its result.
import { convertFile, convertFolder } from 'handedness/node';
import { expect, test } from 'vitest';
import { cli } from '../../cli/run.js';
import { workspace } from '../../node/fixtures.js';
import { CAMERAS, failure, pointsPly, randomModel, TURN, transforms, under, writeModel } from './support.js';

const MODEL = writeModel(randomModel(), 'bin');
const TEXT_MODEL = writeModel(randomModel(), 'txt');
const CLOUD = pointsPly([[1, 2, 3]]);
const TURNED_CLOUD = pointsPly([[1, 3, -2]]);
const NAMING_CLOUD = transforms({ ply_file_path: 'cloud/a.ply' });

test.each([
  'train_transforms.json',
  'cameras_sphere.npz',
  'cameras.xml',
  'bundle.rd.out',
  'model.nvm',
  'cameras.sfm',
  'scene.mvs',
  'reconstruction.json',
])('a walk names %s, which under strict stops its folder', async (name) => {
  const { path, snapshot } = workspace({ [`in/${name}`]: '{}', 'in/a.ply': CLOUD });
  const before = snapshot();
  const options = { ...TURN, all: true, strict: true };
  const { failed, skipped } = await convertFolder(path('in'), path('out'), options);
  expect(skipped).toEqual([path(`in/${name}`)]);
  expect(failed[0].error).toMatchObject(failure('unsupported', name));
  expect(snapshot()).toEqual(before);
});

test.each([
  ['sparse', 0],
  ['images', 1],
])('under strict, with a link to the folder %s, %i models convert', async (name, count) => {
  const { path } = workspace({
    ...under('store', MODEL),
    [`in/${name}`]: { link: '../store' },
    'in/a.ply': CLOUD,
  });
  const { converted } = await convertFolder(path('in'), path('out'), { ...TURN, all: true, strict: true });
  expect(converted).toHaveLength(count);
});

test.each([false, true])('under strict, a link to cameras stops its folder, with all: %s', async (all) => {
  const { path, snapshot } = workspace({
    'store/cameras.json': CAMERAS,
    'in/cameras.json': { link: '../store/cameras.json' },
    'in/input.ply': CLOUD,
  });
  const before = snapshot();
  const options = { ...TURN, all, strict: true, overwrite: true };
  const { failed } = await convertFolder(path('in'), path('in'), options);
  expect(snapshot()).toEqual(before);
  expect(failed[0].error).toMatchObject(failure('unsupported', 'cameras.json'));
});

test('in place, a link to the cameras is no other user of their point cloud', async () => {
  const { root, bytes } = workspace({
    'transforms_train.json': NAMING_CLOUD,
    'transforms.json': { link: 'transforms_train.json' },
    'cloud/a.ply': CLOUD,
  });
  const { failed } = await convertFolder(root, root, { ...TURN, all: true, overwrite: true });
  expect(failed).toEqual([]);
  expect(bytes('cloud/a.ply')).toEqual(TURNED_CLOUD);
});

test('in place, a shared point cloud converts once, and only with all its cameras', async () => {
  const { root, bytes } = workspace({
    'transforms_a.json': NAMING_CLOUD,
    'transforms_b.json': NAMING_CLOUD,
    'cloud/a.ply': CLOUD,
  });
  const flags = '--in-place --from colmap --to nerfstudio';
  expect(await cli(root, `transforms_a.json ${flags}`)).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('only a part of a capture'),
  });
  expect(bytes('cloud/a.ply')).toEqual(CLOUD);
  expect((await cli(root, `transforms_a.json transforms_b.json cloud ${flags}`)).status).toBe(0);
  expect(bytes('cloud/a.ply')).toEqual(TURNED_CLOUD);
});

test("in place, a COLMAP model's point cloud converts only with that model", async () => {
  const { root, bytes, snapshot } = workspace({
    'transforms.json': transforms({ ply_file_path: 'sparse/0/points3D.ply' }),
    ...under('sparse/0', { ...MODEL, 'points3D.ply': CLOUD }),
  });
  const before = snapshot();
  const flags = '--in-place --from colmap --to nerfstudio';
  expect(await cli(root, `transforms.json ${flags}`)).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/no longer match sparse.0.\w+\.bin/),
  });
  expect(snapshot()).toEqual(before);
  expect((await cli(root, `transforms.json sparse ${flags}`)).status).toBe(0);
  expect(bytes('sparse/0/points3D.ply')).toEqual(TURNED_CLOUD);
});

test.each(['.', 'sparse/0'])(
  'in place, a model in %s converts only with the other users of its cloud',
  async (folder) => {
    const { root, snapshot } = workspace({
      'transforms.json': transforms({ ply_file_path: `${folder}/points3D.ply` }),
      ...under(folder, { ...MODEL, 'points3D.ply': CLOUD }),
    });
    const before = snapshot();
    const inputs = [...Object.keys(MODEL), 'points3D.ply'].map((name) => `${folder}/${name}`);
    expect(await cli(root, `${inputs.join(' ')} --in-place --from colmap --to nerfstudio`)).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('no longer match transforms.json'),
    });
    expect(snapshot()).toEqual(before);
  },
);

test.each([
  ['the other encoding', MODEL, '.bin'],
  ['a point cloud', { 'points3D.ply': CLOUD }, 'points3D.ply'],
])('a model is not written beside %s of an older one', async (_, older, name) => {
  const { path, snapshot } = workspace({ ...under('in', TEXT_MODEL), ...under('out', older) });
  const before = snapshot();
  await expect(
    convertFile(path('in/images.txt'), path('out/images.txt'), { ...TURN, overwrite: true }),
  ).rejects.toMatchObject(failure('unsupported', name));
  expect(snapshot()).toEqual(before);
});
