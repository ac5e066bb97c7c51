import { convertBytes, convertFiles } from 'handedness/formats';
import { expect, test } from 'vitest';
import { apply, basis, times } from '../../support/algebra.js';
import { convertMutations } from '../../support/mutate.js';
import {
  CAMERAS,
  expectSameViews,
  failure,
  json,
  POSE,
  parsed,
  pointsPly,
  ROTATIONS,
  randomModel,
  readModel,
  TURN,
  throughInverse,
  transforms,
  under,
  writeModel,
} from './support.js';

const { points } = randomModel();
const APPLIED = [
  [0, 1, 0, 0.5],
  [1, 0, 0, 0],
  [0, 0, -1, 2],
];
const convert = async (bytes, options = {}) => (await convertBytes(bytes, { ...TURN, ...options })).bytes;
const readPoints = (bytes) =>
  Buffer.from(bytes)
    .toString()
    .split('end_header\n')[1]
    .trim()
    .split('\n')
    .map((line) => line.split(' ').map(Number));

test('each rotation keeps what the cameras see', async () => {
  const views = points.map((point) => throughInverse(POSE, point));
  for (const to of ROTATIONS) {
    const options = { from: 'RDF', to, scale: 2.5 };
    const moved = points.map((point) => times(2.5, apply(basis('RDF', to), point)));
    const [{ transform_matrix }] = parsed(await convert(transforms(), options)).frames;
    const [{ rotation, position }] = parsed(await convert(CAMERAS, options));
    for (const pose of [transform_matrix, rotation.map((row, axis) => [...row, position[axis]])]) {
      expectSameViews(
        views,
        moved.map((point) => throughInverse(pose, point)),
        2.5,
      );
    }
  }
});

test('all else keeps its text', async () => {
  const text = (rows) =>
    `\ufeff{ "w" : 8.00e2,\t"id": 12345678901234567890, "name": "\\u00e9é",\r\n "frames": [{"rotation": 0.10, "transform_matrix": [[1.0, 0.0, 0.0, 1.50], ${rows}]}] }\n`;
  const { bytes, report } = await convertBytes(Buffer.from(text('[0, 1, 0, 2], [0, 0, 1, 3]')), TURN);
  expect(Buffer.from(bytes).toString()).toBe(text('[0, 0, 1, 3], [0, -1, 0, -2]'));
  expect(report).toMatchObject({ format: 'nerf', warnings: [] });
});

test.each([
  ['stays', {}],
  ['converts too', under('colmap/sparse/0', writeModel(randomModel(), 'bin'))],
])('poses, applied_transform and the point cloud agree where the COLMAP model %s', async (_, model) => {
  const cloud = points.map((point) => apply(APPLIED, [...point, 1]));
  const input = {
    'transforms.json': transforms({ applied_transform: APPLIED, ply_file_path: 'points.ply' }),
    'points.ply': pointsPly(cloud),
    ...model,
  };
  const { files } = await convertFiles(input, { mapping: 'x,z,-y', scale: 3 });
  const { applied_transform, frames } = parsed(files['transforms.json']);
  const newCloud = readPoints(files['points.ply']);
  const colmapFile = files['colmap/sparse/0/points3D.bin'];
  const colmapPoints = colmapFile ? readModel({ 'points3D.bin': colmapFile }).points : points;
  expectSameViews(
    newCloud,
    colmapPoints.map((point) => apply(applied_transform, [...point, 1])),
  );
  expectSameViews(
    cloud.map((point) => throughInverse(POSE, point)),
    newCloud.map((point) => throughInverse(frames[0].transform_matrix, point)),
    3,
  );
});

test("instant-ngp's box, up, depth unit and rolling-shutter poses convert", async () => {
  const frames = [{ transform_matrix_start: POSE, transform_matrix_end: POSE }];
  const input = json({
    frames,
    aabb: [
      [1, 2, 3],
      [4, 5, 6],
    ],
    up: [0, -1, 0],
    integer_depth_scale: 0.25,
  });
  const pose = [
    [0.6, 0, 0.8, 2],
    [-0.8, 0, 0.6, 6],
    [0, -1, 0, -4],
    [0, 0, 0, 1],
  ];
  expect(parsed(await convert(input, { scale: 2 }))).toEqual({
    frames: [{ transform_matrix_start: pose, transform_matrix_end: pose }],
    aabb: [
      [2, 6, -10],
      [8, 12, -4],
    ],
    up: [0, 0, 1],
    integer_depth_scale: 0.5,
  });
});

test.each([
  [{ offset: [1, 2, 3, 4], look_at: [1, 2, 3] }, 1, "'offset', 'look_at'"],
  [{ rig: [{ pose: POSE }] }, 1, "'rig'"],
  [{ scale: [1, 1], orbit_radius: 2 }, 2, "'scale', 'orbit_radius'"],
  [{ orbit_radius: 2 }, 1, undefined],
  [{ aabb_range: Array(2).fill([-1, 1, 2]) }, 1, "'aabb_range'"],
  [{ ply_file_path: 'a.ply' }, 1, 'ply_file_path'],
  [{ aabb_scale: 16, background_color: [1, 1, 1], train_filenames: ['a', 'b', 'c'] }, 1, undefined],
])('%j at scale %i warns of %s', async (fields, scale, named) => {
  const { report } = await convertBytes(transforms(fields), { ...TURN, scale });
  expect(report.warnings).toEqual(named ? [expect.stringContaining(named)] : []);
  if (named)
    await expect(convert(transforms(fields), { scale, strict: true })).rejects.toMatchObject(
      failure('unsupported', named),
    );
});

test.each([
  [transforms(), { to: 'unity' }, 'unsupported', 'mirror'],
  [CAMERAS, { to: 'unity' }, 'unsupported', 'mirror'],
  [transforms(), { scale: 1e308 }, 'unsupported', 'too large'],
  [transforms().subarray(0, -9), {}, 'malformed', 'cut short'],
  [json({ frames: [{ file_path: 'a' }] }), {}, 'malformed', 'frames[0] has no transform_matrix'],
  [
    json({ frames: [{ transform_matrix: POSE.flat() }] }),
    {},
    'malformed',
    'frames[0].transform_matrix is not 3 or 4 rows',
  ],
  [
    json([{ img_name: 'a', position: [1, null, 3], rotation: [] }]),
    {},
    'malformed',
    '[0].position is not 3 numbers',
  ],
  [json({ frames: {} }), {}, 'unsupported', 'no camera poses'],
])('bad input %# is refused', async (bytes, options, code, problem) => {
  await expect(convert(bytes, options)).rejects.toMatchObject(failure(code, problem));
});

test.each([
  ['nerf', transforms({ applied_transform: APPLIED })],
  ['splat-cameras', CAMERAS],
])('a damaged %s file converts or gives a FormatError', async (format, bytes) => {
  const { converted, refused } = await convertMutations(bytes, { ...TURN, format, scale: 2 });
  expect(Math.min(converted, refused)).toBeGreaterThan(0);
});
