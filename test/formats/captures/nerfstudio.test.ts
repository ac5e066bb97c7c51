// Nerfstudio's poses are in other axes than the COLMAP model that they were made from.
import { convertFiles } from 'handedness/formats';
import { describe, expect, test } from 'vitest';
import { cli } from '../../cli/run.js';
import { workspace } from '../../node/fixtures.js';
import { apply } from '../../support/algebra.js';
import {
  BACKENDS,
  expectSameViews,
  POSE,
  parsed,
  pointsPly,
  randomModel,
  readModel,
  throughInverse,
  transforms,
  under,
  viewsOf,
  writeModel,
} from './support.js';

const TODAY = [
  [1, 0, 0, 0],
  [0, 0, 1, 0],
  [0, -1, 0, 0],
];
const EARLIER = [
  [0, 1, 0, 0],
  [1, 0, 0, 0],
  [0, 0, -1, 0],
];
/** COLMAP's y is down, so this point is 2 above the origin. */
const POINT = [1, -2, 3];
const MODEL = { ...randomModel(), points: [POINT] };

function captureOf(matrix, fields, folder = 'colmap/sparse/0') {
  return {
    'transforms.json': transforms({ camera_model: 'OPENCV', ply_file_path: 'sparse_pc.ply', ...fields }),
    'sparse_pc.ply': pointsPly([apply(matrix, [...POINT, 1])]),
    'colmap/dense/0/fused.ply': pointsPly([POINT]),
    ...under(folder, { ...writeModel(MODEL, 'bin'), 'points3D.ply': pointsPly([POINT]) }),
  };
}

function read(files, folder = 'colmap/sparse/0') {
  const cloudOf = (name) =>
    Buffer.from(files[name]).toString().trim().split('\n').at(-1).split(' ').map(Number);
  const parts = Object.entries(files).filter(([name]) => name.endsWith('.bin'));
  return {
    ...parsed(files['transforms.json']),
    model: readModel(Object.fromEntries(parts.map(([name, bytes]) => [name.split('/').at(-1), bytes]))),
    clouds: ['sparse_pc.ply', 'colmap/dense/0/fused.ply', `${folder}/points3D.ply`].map(cloudOf),
  };
}

describe.each(BACKENDS)('%s', (backend) => {
  test.each([
    ['as it is written today', TODAY, { applied_transform: TODAY }, 'sparse/0', ['colmap'], 'nerfstudio'],
    ['in its usual folder', TODAY, { applied_transform: TODAY }, undefined, ['colmap', 'y-up'], 'nerfstudio'],
    [
      'as it was written earlier',
      EARLIER,
      { applied_transform: EARLIER },
      undefined,
      ['colmap', 'nerfstudio'],
      'DRB',
    ],
    ['that nerfstudio assumes', EARLIER, {}, undefined, ['colmap', 'nerfstudio'], 'DRB'],
  ])(
    'with an applied_transform %s, the from that the refusal names stands both up',
    async (_, matrix, fields, folder, wrong, right) => {
      const capture = captureOf(matrix, fields, folder);
      const options = { to: 'opengl', scale: 2, backend };
      for (const from of wrong) {
        await expect(convertFiles(capture, { ...options, from })).rejects.toThrow(`from: '${right}'`);
      }
      const { files, reports } = await convertFiles(capture, { ...options, from: right });
      const { model, clouds, frames, applied_transform } = read(files, folder);
      const upright = [2, 4, -6];
      expect([...model.points, ...clouds]).toEqual([upright, upright, upright, upright]);
      expect(apply(applied_transform, [...upright, 1])).toEqual(upright);
      expectSameViews(viewsOf(MODEL), viewsOf(model), 2);
      expectSameViews(
        [throughInverse(POSE, apply(matrix, [...POINT, 1]))],
        [throughInverse(frames[0].transform_matrix, upright)],
        2,
      );
      expect(reports.flatMap(({ warnings }) => warnings)).toEqual([]);

      const again = read(
        (await convertFiles(files, { from: 'opengl', to: 'blender', backend })).files,
        folder,
      );
      expect(again.model.points).toEqual([again.clouds[0]]);
    },
  );

  test.each([[{ mapping: 'y,z,x' }], [{ mapping: 'y,z,x', scale: 2, exclude: 'colmap' }]])(
    'under %j the transform that nerfstudio assumes is written out, and true',
    async (options) => {
      const capture = captureOf(EARLIER, {});
      const { files } = await convertFiles(capture, { ...options, backend });
      const { model, clouds, applied_transform } = read({ ...capture, ...files });
      expect(apply(applied_transform, [...model.points[0], 1])).toEqual(clouds[0]);
    },
  );
});

test('none is assumed where the model lies elsewhere, as nerfstudio assumes none there', async () => {
  const same = [
    [1, 0, 0, 0],
    [0, 1, 0, 0],
    [0, 0, 1, 0],
  ];
  const { files } = await convertFiles(captureOf(same, {}, 'sparse/0'), { from: 'colmap', to: 'opengl' });
  const { model, clouds, applied_transform } = read(files, 'sparse/0');
  expect([model.points[0], clouds[0], applied_transform]).toEqual([[1, 2, -3], [1, 2, -3], undefined]);
});

test.each([
  ['colmap/dense/0/sparse', {}, 'scan'],
  ['colmap/dense/sparse', {}, 'scan'],
  ['../real/sparse/0', { 'scan/colmap': { link: '../real' } }, 'scan scan/colmap'],
  ['../real/0', { 'scan/colmap/sparse': { link: '../../real' } }, 'scan scan/colmap/sparse'],
])('a COLMAP model in %s stands up with the poses', async (folder, links, inputs) => {
  const model = under(`scan/${folder}`, writeModel(MODEL, 'bin'));
  const { root, bytes } = workspace({
    'scan/transforms.json': transforms({ applied_transform: TODAY }),
    ...model,
    ...links,
  });
  expect((await cli(root, `${inputs} --in-place --from nerfstudio --to opengl`)).status).toBe(0);
  expect(readModel({ 'points3D.bin': bytes(`scan/${folder}/points3D.bin`) }).points).toEqual([[1, 2, -3]]);
});

test('under partial, the poses are not written without the model that their applied_transform starts from', async () => {
  const capture = {
    ...captureOf(TODAY, { applied_transform: TODAY }),
    'colmap/sparse/0/images.bin': Buffer.alloc(3),
  };
  const { files } = await convertFiles(capture, { from: 'nerfstudio', to: 'opengl', partial: true });
  expect(Object.keys(files)).toEqual(['colmap/dense/0/fused.ply']);
});
