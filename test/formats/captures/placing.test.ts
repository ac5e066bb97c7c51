import { convertBytes, convertFiles, inspectFiles } from 'handedness/formats';
import { describe, expect, test } from 'vitest';
import { apply, largestDifference, times, transpose } from '../../support/algebra.js';
import { filePlacements } from '../../support/placements.js';
import {
  BACKENDS,
  CAMERAS,
  expectSameViews,
  failure,
  json,
  POSE,
  parsed,
  randomModel,
  readModel,
  throughInverse,
  throughPose,
  transforms,
  under,
  viewsOf,
  writeModel,
} from './support.js';

const CHANGES = filePlacements('RFU', ['RUB', 'FLU', 'RDF']);
const [, , , SHIFT, FREE_TURN] = CHANGES;
const MODEL = randomModel(40);
const POINT = [0.3, -0.7, 0.9];

const expectClose = (actual, expected) =>
  expect(largestDifference(actual.flat(), expected.flat())).toBeLessThan(1e-11);
const cornersOf = (box) => {
  const [xs, ys, zs] = transpose(box);
  return xs.flatMap((x) => ys.flatMap((y) => zs.map((z) => [x, y, z])));
};
const boxOf = (points) =>
  [Math.min, Math.max].map((pick) => transpose(points).map((values) => pick(...values)));

/** Where instant-ngp's loader puts a point in its box. */
function inTrainingBox({ scale = 0.33, offset = 0.5, aabb }, point) {
  if (!aabb) return point.map((value, axis) => scale * value + (offset[axis] ?? offset));
  const side = Math.max(...transpose(aabb).map(([min, max]) => max - min));
  return point.map((value, axis) => (value - (aabb[0][axis] + aabb[1][axis]) / 2) / side + 0.5);
}

function fromTrainingBox(root, place) {
  const [start, end] = [inTrainingBox(root, [0, 0, 0]), inTrainingBox(root, [1, 1, 1])];
  return place.map((value, axis) => (value - start[axis]) / (end[axis] - start[axis]));
}

describe.each(BACKENDS.flatMap((backend) => CHANGES.map((change) => ({ ...change, backend }))))(
  '$backend, $name',
  ({ options, backend, move, map, scale }) => {
    const convert = async (files) => (await convertFiles(files, { ...options, backend, strict: true })).files;
    const convertJson = async (bytes, name = 'transforms.json') =>
      parsed((await convert({ [name]: bytes }))[name]);
    const expectSameView = (pose) =>
      expectSameViews([throughInverse(POSE, POINT)], [throughInverse(pose, move(POINT))], scale);

    test.each(['txt', 'bin'])(
      'each point of a COLMAP model as %s keeps its pixel, by image and by rig',
      async (extension) => {
        const files = writeModel(MODEL, extension);
        const after = readModel(await convert(files));
        const byRig = ({ frames, sensors, points }) =>
          viewsOf({ images: frames, points }).map((point) => throughPose(sensors[0], point));
        expectClose(after.points, MODEL.points.map(move));
        expectClose(
          viewsOf(after),
          viewsOf(MODEL).map((view) => times(scale, view)),
        );
        expectClose(
          byRig(after),
          byRig(MODEL).map((view) => times(scale, view)),
        );
        expect(after.rest).toEqual(readModel(files).rest);
      },
    );

    test('every kind of pose in JSON sees what it saw', async () => {
      const { frames, test_frames } = await convertJson(
        transforms({
          test_frames: [{ transform_matrix_start: POSE, transform_matrix_end: POSE.slice(0, 3) }],
        }),
      );
      const [{ transform }] = await convertJson(json([{ file_path: 'a.png', transform: POSE }]));
      const [{ position, rotation }] = await convertJson(CAMERAS, 'cameras.json');
      const splatPose = rotation.map((row, axis) => [...row, position[axis]]);
      for (const pose of [
        frames[0].transform_matrix,
        ...Object.values(test_frames[0]),
        transform,
        splatPose,
      ]) {
        expectSameView(pose);
      }
      expect(frames[0].transform_matrix[3]).toEqual([0, 0, 0, 1]);
    });

    test('boxes hold what they held, and points and directions follow', async () => {
      const box = [
        [-1, -2, -3],
        [4, 0, 1],
      ];
      const frames = [{ transform_matrix: POSE, driver_parameters: { LightX: 0.6, LightZ: 0.8 } }];
      const after = await convertJson(
        transforms({
          aabb: box,
          aabb_range: transpose(box),
          sphere_center: POINT,
          sphere_radius: 2,
          up: [0, 0, 1],
          frames,
        }),
      );
      const { LightX, LightY = 0, LightZ } = after.frames[0].driver_parameters;
      expectClose(after.aabb, boxOf(cornersOf(box).map(move)));
      expectClose(transpose(after.aabb_range), after.aabb);
      expectClose(
        [after.sphere_center, after.sphere_radius, after.up, [LightX, LightY, LightZ]],
        [move(POINT), 2 * scale, map([0, 0, 1]), map([0.6, 0, 0.8])],
      );
    });

    test.each([{ aabb_scale: 4 }, { scale: 0.2 }, { scale: 0.2, offset: [0.1, 0.4, 0.9] }, { offset: 0.25 }])(
      'instant-ngp’s box of %j just holds what it held, about the same middle',
      async (fields) => {
        const after = await convertJson(transforms(fields));
        const cube = cornersOf([
          [0, 0, 0],
          [1, 1, 1],
        ]);
        const [min, max] = boxOf(
          cube.map((corner) => inTrainingBox(after, move(fromTrainingBox(fields, corner)))),
        );
        expectClose([Math.min(...min), Math.max(...max)], [0, 1]);
        expectClose(
          min,
          max.map((value) => 1 - value),
        );
      },
    );

    test.each([
      { scale: 0.2, offset: [0.1, 0.4, 0.9] },
      {
        aabb: [
          [-1, -2, -3],
          [4, 0, 1],
        ],
      },
    ])('render_aabb holds what it held in the box of %j', async (fields) => {
      const render_aabb = [
        [0.1, 0.2, 0.3],
        [0.9, 0.6, 0.5],
      ];
      const after = await convertJson(transforms({ ...fields, render_aabb }));
      const corners = cornersOf(render_aabb).map(([y, z, x]) =>
        inTrainingBox(after, move(fromTrainingBox(fields, [x, y, z]))),
      );
      expectClose(after.render_aabb, boxOf(corners.map(([x, y, z]) => [y, z, x])));
    });

    const TURNED = [
      [1, 0, 0, 0],
      [0, 0, 1, 0],
      [0, -1, 0, 0],
    ];
    const SHIFTED = [
      [1, 0, 0, 0.5],
      [0, 0, 1, -1],
      [0, -1, 0, 2],
    ];
    const SAME = [
      [1, 0, 0, 0],
      [0, 1, 0, 0],
      [0, 0, 1, 0],
    ];
    test.each([
      [true, { applied_transform: TURNED }],
      [true, { applied_transform: SHIFTED, applied_scale: 3 }],
      [true, { applied_scale: 3 }],
      [false, { applied_transform: TURNED }],
      [false, { applied_transform: SHIFTED, applied_scale: 3 }],
    ])('with the model converting (%s), %j still leads from it to the poses', async (hasModel, fields) => {
      const model = hasModel ? under('sparse/0', writeModel(MODEL, 'bin')) : {};
      const files = await convert({ 'transforms.json': transforms(fields), ...model });
      const toPoses = ({ applied_transform = SAME, applied_scale = 1 }, point) =>
        times(applied_scale, apply(applied_transform, [...point, 1]));
      const { points } = hasModel ? readModel({ 'points3D.bin': files['sparse/0/points3D.bin'] }) : MODEL;
      expectClose(
        points.map((point) => toPoses(parsed(files['transforms.json']), point)),
        MODEL.points.map((point) => move(toPoses(fields, point))),
      );
      if (hasModel && fields.applied_transform === TURNED)
        expect(parsed(files['transforms.json']).applied_transform).toEqual(SAME);
    });
  },
);

test.each([SHIFT, FREE_TURN])(
  '$name draws a warning for an unknown vector, and for a cloud out of reach',
  async ({ options }) => {
    const { report } = await convertBytes(transforms({ focus: [1, 2, 3], ply_file_path: 'a.ply' }), options);
    expect(report.warnings).toEqual([
      expect.stringContaining('focus'),
      expect.stringContaining('ply_file_path'),
    ]);
  },
);

test('an environment map is refused under a rotation, and kept under an origin', async () => {
  const bytes = transforms({ envmap: 'sky.exr' });
  await expect(convertBytes(bytes, FREE_TURN.options)).rejects.toMatchObject(
    failure('unsupported', 'envmap'),
  );
  expect((await convertBytes(bytes, SHIFT.options)).report.warnings).toEqual([]);
});

test('a pose that was lost, and is not finite, stops no other', async () => {
  const lost = '{"transform_matrix": [[NaN, 0, 0, -Infinity], [0, 1, 0, 0], [0, 0, 1, 0]]}';
  const text = `{"frames": [${lost}, ${JSON.stringify({ transform_matrix: POSE })}]}`;
  const result = Buffer.from((await convertBytes(Buffer.from(text), FREE_TURN.options)).bytes).toString();
  const { frames } = JSON.parse(result.replace(/NaN|-?Infinity/g, '"lost"'));
  expect(frames[0].transform_matrix[0][0]).toBe('lost');
  expectSameViews(
    [throughInverse(POSE, POINT)],
    [throughInverse(frames[1].transform_matrix, FREE_TURN.move(POINT))],
  );
});

test.each(['txt', 'bin'])(
  'a COLMAP model as %s stands level and centred by its cameras',
  async (extension) => {
    const { files } = await convertFiles(writeModel(MODEL, extension), {
      to: 'opengl',
      up: 'cameras',
      origin: 'center',
    });
    const { up } = (await inspectFiles(files)).find(({ cameras }) => cameras > 0);
    expectClose(up, [0, 1, 0]);
    expectSameViews(viewsOf(MODEL), viewsOf(readModel(files)));
  },
);
