// Cameras as trainers and data sets really write them. The turn takes (1, 2, 3) to (1, 3, −2).
import { convertBytes, convertFiles } from 'handedness/formats';
import { describe, expect, test } from 'vitest';
import { apply, basis, times } from '../../support/algebra.js';
import { convertMutations } from '../../support/mutate.js';
import {
  BACKENDS,
  CAMERAS,
  expectSameViews,
  failure,
  json,
  POSE,
  parsed,
  pointsPly,
  ROTATIONS,
  randomModel,
  TURN,
  transforms,
  under,
  writeModel,
} from './support.js';

const TURNED_POSE = [
  [0.6, 0, 0.8, 1],
  [-0.8, 0, 0.6, 3],
  [0, -1, 0, -2],
  [0, 0, 0, 1],
];
const frameWith = (fields) => ({ frames: [{ transform_matrix: POSE, ...fields }] });
const textOf = (bytes) => Buffer.from(bytes).toString();

describe.each(BACKENDS)('on %s', (backend) => {
  /** Checks that there is no warning. */
  async function convert(bytes, options = TURN) {
    const result = await convertBytes(bytes, { backend, ...options });
    expect(result.report.warnings).toEqual([]);
    return result.bytes;
  }
  const convertValue = async (bytes, options) => parsed(await convert(bytes, options));
  async function walk(input, options = TURN) {
    const { files, reports } = await convertFiles(input, { all: true, backend, ...options });
    return { files, warnings: reports.flatMap(({ warnings }) => warnings) };
  }

  test.each(['{"fl_x": 5, "frames": []}', '{"frames": [\n ]}'])(
    'a list with no frames is written with the rest: %j',
    async (text) => {
      const { files, warnings } = await walk({
        'transforms_train.json': transforms(),
        'transforms_test.json': Buffer.from(text),
      });
      expect([textOf(files['transforms_test.json']), warnings]).toEqual([text, []]);
    },
  );

  test.each(['test_frames', 'val_frames'])('a further list of frames converts: %s', async (key) => {
    const result = await convertValue(transforms({ [key]: [{ transform_matrix: POSE }] }));
    expect(result[key]).toEqual([{ transform_matrix: TURNED_POSE }]);
  });

  test.each([
    [
      'transforms_train.json',
      [{ file_path: 'a', transform: POSE.slice(0, 3) }],
      [{ file_path: 'a', transform: TURNED_POSE.slice(0, 3) }],
    ],
    [
      'transforms_eval.json',
      [{ transform: POSE, file_path: 'a' }],
      [{ transform: TURNED_POSE, file_path: 'a' }],
    ],
    [
      'cameras.json',
      parsed(CAMERAS)[0],
      {
        ...parsed(CAMERAS)[0],
        position: [1, 3, -2],
        rotation: TURNED_POSE.slice(0, 3).map((row) => row.slice(0, 3)),
      },
    ],
  ])('cameras with no wrapper are found by a walk and by their bytes: %s', async (name, before, after) => {
    const { files, warnings } = await walk({ [name]: json(before) });
    expect([parsed(files[name]), warnings]).toEqual([after, []]);
    expect(await convertValue(json(before))).toEqual(after);
  });

  test('numbers that are not finite move, and keep their spelling', async () => {
    const text = (rows) =>
      Buffer.from(
        `{"fl_x": NaN, "note": "NaN", "far": Infinity, "frames": [{"transform_matrix": [[NaN, 0.0, -Infinity, 1], ${rows}]}]}`,
      );
    expect(textOf(await convert(text('[Infinity, NaN, 0, 2], [-Infinity, 1, NaN, 3]')))).toBe(
      textOf(text('[-Infinity, 1, NaN, 3], [-Infinity, NaN, 0, -2]')),
    );
  });

  test.each([
    [
      (y, z) =>
        `\ufeff// "é\r\n{ /* ] */ "fl_x": 5, "url": "a//b/*", // }\n"frames": [{"transform_matrix": [[1,0,0,1], /**/ [${y}/* y */], [${z}// z\n]]}]} // end`,
      ['0,1,0,2', '0,0,1,3'],
      ['0,0,1,3', '0,-1,0,-2'],
    ],
    [
      (y, z) =>
        `[ // first\n{"img_name": "a", "position": [1, ${y} /* , */, ${z}], "rotation": [[1,0,0],[0,0,0],[0,0,0]]}]`,
      [2, 3],
      [3, -2],
    ],
  ])('comments are kept, in file %#', async (text, before, after) => {
    expect(textOf(await convert(Buffer.from(text(...before))))).toBe(text(...after));
  });

  test('a file with comments brings its point cloud', async () => {
    const { files } = await walk({
      'transforms.json': Buffer.from(`// note\n${transforms({ ply_file_path: 'cloud.dat' })}`),
      'cloud.dat': pointsPly([[1, 2, 3]]),
    });
    expect(textOf(files['cloud.dat'])).toContain('\n1 3 -2\n');
  });

  test("instant-ngp's offset turns about the middle of its box", async () => {
    const result = await convertValue(transforms({ scale: 0.5, offset: [0.5, -0.5, 2] }), {
      ...TURN,
      scale: 2,
    });
    expect(result).toMatchObject({ scale: 0.25, offset: [0.5, 2, 1.5] });
  });

  test.each([
    { aabb_scale: 4 },
    { scale: 0.5, offset: [0.1, -0.5, 2] },
    { offset: 0.25 },
    { normal_mts_args: '' },
  ])("the scene keeps its place in instant-ngp's box: %j", async (fields) => {
    const isMitsuba = 'normal_mts_args' in fields;
    const fromMiddle = ({ frames, scale = isMitsuba ? 0.66 : 0.33, offset = isMitsuba ? 0.165 : 0.5 }) =>
      [0, 1, 2].map((axis) => scale * frames[0].transform_matrix[axis][3] + (offset[axis] ?? offset) - 0.5);
    for (const to of ROTATIONS) {
      const result = await convertValue(transforms(fields), { from: 'RDF', to, scale: 2.5 });
      expectSameViews(
        [apply(basis('RDF', to), fromMiddle(parsed(transforms(fields))))],
        [fromMiddle(result)],
      );
    }
  });

  test('render_aabb, whose axes are y, z and x, holds the same part of the box', async () => {
    const render_aabb = [
      [0.125, 0.25, 0],
      [0.5, 2, 0.75],
    ];
    const fromMiddle = (corners) => corners.map(([y, z, x]) => [x - 0.5, y - 0.5, z - 0.5]);
    for (const to of ROTATIONS) {
      const result = await convertValue(transforms({ render_aabb }), { from: 'RDF', to, scale: 3 });
      const [a, b] = fromMiddle(render_aabb).map((corner) => apply(basis('RDF', to), corner));
      const corners = [Math.min, Math.max].map((pick) => a.map((value, axis) => pick(value, b[axis])));
      expectSameViews(corners, fromMiddle(result.render_aabb));
    }
  });

  test.each([
    [{ camera_angle_x: 0.7 }, 2],
    [
      {
        aabb_scale: 4,
        aabb: [
          [0, 0, 0],
          [1, 1, 1],
        ],
      },
      2,
    ],
    [{ aabb_scale: 4 }, 1],
  ])('%j gains no field at scale %i', async (fields, scale) => {
    const result = await convertValue(transforms(fields), { ...TURN, scale });
    expect(Object.keys(result)).toEqual(Object.keys(parsed(transforms(fields))));
  });

  test.each([
    [
      { aabb_scale: 16, fisheye_crop_radius: 700 },
      { aabb_scale: 16, fisheye_crop_radius: 700 },
    ],
    [
      { near: 2, far: 6, ...frameWith({ near: 1, far: 4 }) },
      { near: 4, far: 12, frames: [{ near: 2, far: 8 }] },
    ],
    [{ integer_depth_scale: 0.25, ...frameWith({ depth_path: 'a.png' }) }, { integer_depth_scale: 0.5 }],
    [
      { depth_unit_scale_factor: 0.001, ...frameWith({ depth_file_path: 'a.png' }) },
      { depth_unit_scale_factor: 0.002 },
    ],
    [{ applied_scale: 3 }, { applied_scale: 6 }],
    [
      { applied_scale: 3, applied_transform: POSE },
      {
        applied_scale: 3,
        applied_transform: [...TURNED_POSE.slice(0, 3).map((row) => times(2, row)), POSE[3]],
      },
    ],
    [
      {
        aabb_range: [
          [1, 4],
          [2, 5],
          [3, 6],
        ],
        sphere_center: [1, 2, 3],
        sphere_radius: 5,
      },
      {
        aabb_range: [
          [2, 8],
          [6, 12],
          [-10, -4],
        ],
        sphere_center: [2, 6, -4],
        sphere_radius: 10,
      },
    ],
    [
      frameWith({ driver_parameters: { LightX: 1, LightY: 2 } }),
      { frames: [{ driver_parameters: { LightX: 1, LightY: 0, LightZ: -2 } }] },
    ],
  ])('known fields follow a turn and a scale, with no warning: case %#', async (before, after) => {
    expect(await convertValue(transforms(before), { ...TURN, scale: 2 })).toMatchObject(after);
  });

  test.each([
    ['envmap', { envmap: 'sky.exr' }, { scale: 2 }],
    ['depth_path', frameWith({ depth_path: 'a.png' }), TURN],
    ['depth_file_path', { test_frames: frameWith({ depth_file_path: 'a.png' }).frames }, TURN],
  ])('%s has no rule, and is refused only where it would change', async (name, fields, harmless) => {
    const options = { ...TURN, scale: 2, backend };
    await expect(convertBytes(transforms(fields), options)).rejects.toMatchObject(
      failure('unsupported', name),
    );
    const { bytes, report } = await convertBytes(transforms(fields), { ...options, partial: true });
    expect(report.warnings).toEqual([expect.stringContaining(name)]);
    expect(parsed(bytes).frames[0].transform_matrix.map((row) => row[3])).toEqual([2, 6, -4, 1]);
    await convert(transforms(fields), harmless);
  });

  test.each([
    ['images.txt', '# Number of images: 9, mean: 1\n4 1 0 0 0 1 2 3 1 e.jpg\n\n', '4 1 0 0 0 2 4 6 1 e.jpg'],
    ['points3D.txt', '# Number of points: 9\n7 1 2 3 0 0 0 0\n', '7 2 4 6 0 0 0 0'],
  ])('a comment that counts too many records draws a warning: %s', async (name, text, line) => {
    const { files, warnings } = await walk(
      { ...writeModel(randomModel(), 'txt', false), [name]: Buffer.from(text) },
      { scale: 2 },
    );
    expect(textOf(files[name])).toContain(line);
    expect(warnings).toEqual([expect.stringContaining('counts 9, but the file holds 1')]);
  });

  test.each(['bin', 'txt'])('inverse depths follow the unit of a %s model', async (extension) => {
    const params = json({ a: { scale: 0.74, offset: -0.37 }, b: { scale: 0, offset: 0 } });
    const input = under('sparse/0', { ...writeModel(randomModel(), extension), 'depth_params.json': params });
    const { files, warnings } = await walk(input, { ...TURN, scale: 0.37 });
    expect([parsed(files['sparse/0/depth_params.json']), warnings]).toEqual([
      { a: { scale: expect.closeTo(2, 14), offset: expect.closeTo(-1, 14) }, b: { scale: 0, offset: 0 } },
      [],
    ]);
    expect(textOf((await walk(input)).files['sparse/0/depth_params.json'])).toBe(textOf(params));
  });
});

test.each([
  '{"frames": [], /* open',
  "{'frames': []}",
  '{"frames": [],} // comma',
  '{"frames": [], "w": nan}',
])('JSON that no trainer reads is refused: %s', async (text) => {
  await expect(convertBytes(Buffer.from(text), { ...TURN, format: 'nerf' })).rejects.toMatchObject(
    failure('malformed', 'damaged'),
  );
});

test('a damaged file with comments converts or gives a FormatError', async () => {
  const bytes = Buffer.from(
    `/* a */ {"offset": 1, // b\n"w": NaN, "far": -Infinity, ${textOf(transforms()).slice(1)}`,
  );
  const { converted, refused } = await convertMutations(bytes, { ...TURN, format: 'nerf', scale: 2 });
  expect(Math.min(converted, refused)).toBeGreaterThan(0);
});
