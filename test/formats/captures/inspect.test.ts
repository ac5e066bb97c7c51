import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { inspectFiles } from 'handedness/formats';
import { describe, expect, test } from 'vitest';
import { apply, largestDifference, quaternionMatrix, times, transpose } from '../../support/algebra.js';
import {
  BACKENDS,
  CAMERAS,
  json,
  POSE,
  parsed,
  randomModel,
  readModel,
  transforms,
  writeModel,
} from './support.js';

const FOLDER = process.env.MODELS_DIR && join(process.env.MODELS_DIR, 'captures');
const readFolder = (folder) =>
  Object.fromEntries(readdirSync(folder).map((name) => [name, readFileSync(join(folder, name))]));

const boundsOf = (points) => ({
  min: transpose(points).map((values) => Math.min(...values)),
  max: transpose(points).map((values) => Math.max(...values)),
});

function expectUp({ up }, directions) {
  const sum = transpose(directions).map((values) => values.reduce((a, b) => a + b));
  expect(largestDifference(up, times(1 / Math.hypot(...sum), sum))).toBeLessThan(1e-5);
}

async function expectColmap(files, backend, model = readModel(files)) {
  const inspections = await inspectFiles(files, { backend });
  const toWorld = ([w, x, y, z], vector) =>
    apply(transpose(quaternionMatrix(times(1 / Math.hypot(w, x, y, z), [x, y, z, w]))), vector);
  const ofImages = inspections.find(({ cameras }) => cameras > 0);
  expect(inspections.reduce((sum, { cameras }) => sum + cameras, 0)).toBe(model.images.length);
  expectUp(
    ofImages,
    model.images.map((pose) => toWorld(pose, [0, -1, 0])),
  );
  if (model.points.length > 0) {
    expect(inspections.find(({ vertices }) => vertices > 0).bounds).toEqual(boundsOf(model.points));
  }
  const { min, max } = boundsOf(model.images.map((pose) => toWorld(pose, times(-1, pose.slice(4)))));
  expect(largestDifference([...ofImages.bounds.min, ...ofImages.bounds.max], [...min, ...max])).toBeLessThan(
    1e-9,
  );
}

describe.each(BACKENDS)('%s', (backend) => {
  test.each(['txt', 'bin'])('a COLMAP model as %s has each pose once, and its points’ bounds', (extension) =>
    expectColmap(writeModel(randomModel(200), extension), backend),
  );

  test.skipIf(!FOLDER).each(['colmap-maupertuis', 'colmap-t265'])('so has %s', (name) =>
    expectColmap(readFolder(join(FOLDER, name)), backend),
  );
});

test.each([
  ['transforms.json', transforms(), [0, 1, 0]],
  [
    'transforms.json',
    json({ frames: [{ transform_matrix_start: POSE, transform_matrix_end: POSE }] }),
    [0, 1, 0],
  ],
  ['transforms.json', json([{ file_path: 'a.png', transform: POSE.slice(0, 3) }]), [0, 1, 0]],
  ['cameras.json', CAMERAS, [0, -1, 0]],
])('%s is read in its own camera axes', async (name, bytes, up) => {
  expect(await inspectFiles({ [name]: bytes })).toMatchObject([
    { cameras: 1, bounds: boundsOf([[1, 2, 3]]), up },
  ]);
});

test.each([
  [[0, 0, -2], '-z'],
  [[0, 0.6, 0.8], '0,0.6,0.8'],
])('the up %j of instant-ngp is declared', async (up, text) => {
  const [{ declared }] = await inspectFiles({ 'transforms.json': transforms({ up }) });
  expect(declared).toEqual({ up: text });
});

test.skipIf(!FOLDER).each([
  ['brush', 'transforms.json', 1],
  ['lego', 'transforms_train.json', 1],
  ['snowmiku', 'cameras.json', -1],
])('%s has the bounds and the up of its poses', async (folder, name, sign) => {
  const files = readFolder(join(FOLDER, folder));
  const root = parsed(files[name]);
  const poses =
    root.frames?.map((frame) => frame.transform_matrix.slice(0, 3)) ??
    root.map(({ rotation, position }) => rotation.map((row, axis) => [...row, position[axis]]));
  const inspection = (await inspectFiles(files)).find(({ input }) => input === name);
  expect(inspection).toMatchObject({
    cameras: poses.length,
    bounds: boundsOf(poses.map((pose) => transpose(pose)[3])),
  });
  expectUp(
    inspection,
    poses.map((pose) => times(sign, transpose(pose)[1])),
  );
});
