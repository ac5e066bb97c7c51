// Real captures, and COLMAP itself as their reader.
import { execFileSync, spawnSync } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { convertFiles, inspectFiles } from 'handedness/formats';
import { expect, test } from 'vitest';
import { workspace } from '../../node/fixtures.js';
import { filePlacements, placement } from '../../support/placements.js';
import {
  expectSameViews,
  parsed,
  ROTATIONS,
  randomModel,
  readModel,
  throughInverse,
  viewsOf,
} from './support.js';

const FOLDER = process.env.MODELS_DIR && join(process.env.MODELS_DIR, 'captures');
const HAS_COLMAP = FOLDER && spawnSync('colmap', ['help']).status === 0;
const MODELS = ['colmap-maupertuis', 'colmap-t265'];
const PLACEMENTS = filePlacements('RDF', ['RUB', 'FLU']).map(({ options }) => options);
const CHANGES = [
  ...ROTATIONS.flatMap((to) => [1, 2.5].map((scale) => ({ from: 'RDF', to, scale }))),
  ...PLACEMENTS,
];

const readFolder = (folder) =>
  Object.fromEntries(readdirSync(folder).map((name) => [name, readFileSync(join(folder, name))]));
const convert = async (files, change) =>
  (await convertFiles(files, { all: true, strict: true, ...change })).files;

/** For a capture with no points of its own, these stand in. */
const probes = (change = {}) => randomModel().points.map(placement(change).move);
const views = (model, change) =>
  viewsOf(model.points.length > 0 ? model : { ...model, points: probes(change) });

function rewrittenByColmap(files, type) {
  const { root, path } = workspace(files);
  mkdirSync(path('out'));
  execFileSync('colmap', [
    'model_converter',
    '--input_path',
    root,
    '--output_path',
    path('out'),
    '--output_type',
    type,
  ]);
  return readFolder(path('out'));
}

async function expectSameModel(files) {
  const before = readModel(files);
  const oldViews = views(before);
  for (const change of CHANGES) {
    const after = readModel(await convert(files, change));
    expectSameViews(oldViews, views(after, change), change.scale);
    expect(after.rest).toEqual(before.rest);
  }
}

test.skipIf(!FOLDER).each(MODELS)('%s keeps every pixel as text', (name) =>
  expectSameModel(readFolder(join(FOLDER, name))),
);

test.skipIf(!HAS_COLMAP).each(MODELS)('%s keeps every pixel in the binary that COLMAP writes', (name) =>
  expectSameModel(rewrittenByColmap(readFolder(join(FOLDER, name)), 'BIN')),
);

test.skipIf(!HAS_COLMAP).each(MODELS)('COLMAP reads %s, converted as text and as binary', async (name) => {
  const text = readFolder(join(FOLDER, name));
  const change = { from: 'RDF', to: 'FLU', scale: 2.5 };
  // COLMAP writes its records in an order of its own, which the distances from the cameras put right.
  const sorted = (list) => list.toSorted((a, b) => Math.hypot(...a) - Math.hypot(...b));
  for (const files of [text, rewrittenByColmap(text, 'BIN')]) {
    const after = readModel(rewrittenByColmap(await convert(files, change), 'TXT'));
    expectSameViews(sorted(views(readModel(text))), sorted(views(after, change)), change.scale);
  }
});

/** Filtering has COLMAP work out each point's error anew. These limits let every point pass. */
function errorsByColmap(files) {
  const { root, path } = workspace(files);
  mkdirSync(path('out'));
  const limits = ['--max_reproj_error', '1e9', '--min_tri_angle', '0', '--min_track_len', '2'];
  execFileSync('colmap', ['point_filtering', '--input_path', root, '--output_path', path('out'), ...limits], {
    stdio: 'ignore',
  });
  const lines = rewrittenByColmap(readFolder(path('out')), 'TXT')
    ['points3D.txt'].toString()
    .split('\n');
  const points = lines.filter((line) => /^\d/.test(line)).map((line) => line.split(' ').map(Number));
  return points.toSorted(([a], [b]) => a - b).map((point) => point[7]);
}

test.skipIf(!HAS_COLMAP)('COLMAP finds the same reprojection errors in a placed model', async () => {
  const text = readFolder(join(FOLDER, MODELS[0]));
  const before = errorsByColmap(text);
  expect(before.length).toBeGreaterThan(1000);
  for (const files of [text, rewrittenByColmap(text, 'BIN')]) {
    expect(errorsByColmap(await convert(files, PLACEMENTS[0]))).toEqual(
      before.map((error) => expect.closeTo(error, 7)),
    );
  }
  // The errors are not merely read from the file.
  const moved = (await convert(text, PLACEMENTS[0]))['points3D.txt'];
  expect(errorsByColmap({ ...text, 'points3D.txt': moved })).not.toEqual(
    before.map((error) => expect.closeTo(error, 1)),
  );
});

test.skipIf(!FOLDER).each([...MODELS, 'brush', 'lego', 'snowmiku'])(
  '%s has no lean after up: cameras',
  async (name) => {
    const files = await convert(readFolder(join(FOLDER, name)), {
      to: 'opengl',
      up: 'cameras',
      origin: 'center',
    });
    const { up } = (await inspectFiles(files)).find(({ cameras }) => cameras > 0);
    expect(up).toEqual([0, 1, 0].map((value) => expect.closeTo(value, 10)));
  },
);

function plyPoints(bytes) {
  const file = Buffer.from(bytes);
  const points = [];
  for (let at = file.indexOf('end_header\n') + 11; at < file.length; at += 27 * 500) {
    points.push([0, 4, 8].map((offset) => file.readFloatLE(at + offset)));
  }
  return points;
}

test.skipIf(!FOLDER).each([
  ['brush', 'transforms.json'],
  ['lego', 'transforms_train.json'],
  ['snowmiku', 'cameras.json'],
])('%s keeps every pixel, and all but its poses', async (folder, name) => {
  const seen = (files, change) => {
    const root = parsed(files[name]);
    const poses =
      root.frames?.map((frame) => frame.transform_matrix) ??
      root.map(({ rotation, position }) => rotation.map((row, axis) => [...row, position[axis]]));
    const points = files['input.ply'] ? plyPoints(files['input.ply']) : probes(change);
    return poses.flatMap((pose) => points.map((point) => throughInverse(pose, point)));
  };
  const withoutPoses = (files) =>
    Buffer.from(files[name])
      .toString()
      .replace(/\[[^[\]"]*\]/g, (row) => row.replace(/[-+.\de]+/g, '0'));
  const files = readFolder(join(FOLDER, folder));
  const oldViews = seen(files);
  for (const change of CHANGES) {
    const output = await convert(files, change);
    expectSameViews(oldViews, seen(output, change), change.scale);
    expect(withoutPoses(output)).toBe(withoutPoses(files));
  }
});
