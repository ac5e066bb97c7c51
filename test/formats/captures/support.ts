// Writers and readers of COLMAP models, from COLMAP's own description, and what a camera sees.
import { expect } from 'vitest';
import {
  ALL_AXES,
  apply,
  chunks,
  handedness,
  largestDifference,
  minus,
  quaternionMatrix,
  times,
  transpose,
} from '../../support/algebra.js';
import { randomSource } from '../../support/random.js';

export const BACKENDS = ['js', 'wasm'] as const;
export const ROTATIONS = ALL_AXES.filter((axes) => handedness(axes) > 0);
export const TURN = { from: 'colmap', to: 'nerfstudio' } as const;

export const failure = (code, text) => ({
  name: 'FormatError',
  code,
  message: expect.stringContaining(text),
});
export const json = (value) => Buffer.from(JSON.stringify(value, undefined, 2));
export const parsed = (bytes) => JSON.parse(Buffer.from(bytes).toString());
export const under = (folder, files) =>
  Object.fromEntries(Object.entries(files).map(([name, bytes]) => [`${folder}/${name}`, bytes]));

const u32 = (...values) => Buffer.from(new Uint32Array(values).buffer);
const u64 = (value) => u32(value, 0);
const f64 = (...values) => Buffer.from(new Float64Array(values).buffer);
const plus = (a, b) => a.map((value, axis) => value + b[axis]);

/** A pose is qw qx qy qz tx ty tz. */
export const throughPose = ([w, x, y, z, ...translation], point) =>
  plus(apply(quaternionMatrix(times(1 / Math.hypot(w, x, y, z), [x, y, z, w])), point), translation);

/** Into the coordinates of a camera whose camera-to-world matrix has these rows. */
export const throughInverse = (rows, point) =>
  apply(
    transpose(rows.slice(0, 3).map((row) => row.slice(0, 3))),
    minus(
      point,
      rows.slice(0, 3).map((row) => row[3]),
    ),
  );

/** Points that are `scale` times as far along the same rays fall on the same pixels. */
export function expectSameViews(before, after, scale = 1) {
  expect(after.length).toBe(before.length);
  expect(before.length).toBeGreaterThan(0);
  const error = before.reduce(
    (most, point, at) =>
      Math.max(
        most,
        largestDifference(times(scale, point), after[at]) / (scale * (1 + Math.hypot(...point))),
      ),
    0,
  );
  expect(error).toBeLessThan(1e-6);
}

export const viewsOf = ({ images, points }) =>
  images.flatMap((pose) => points.map((point) => throughPose(pose, point)));

/** Each frame has two images: one of the rig's own camera, and one of a camera that is turned half round y. */
export function randomModel(pointCount = 6) {
  const random = randomSource(3);
  const numbers = (length) => Array.from({ length }, () => 8 * random() - 4);
  const frames = [0, 1].map(() => {
    const rotation = numbers(4);
    return [...times(1 / Math.hypot(...rotation), rotation), ...numbers(3)];
  });
  const images = frames.flatMap(([w, x, y, z, tx, ty, tz]) => [
    [w, x, y, z, tx, ty, tz],
    [-y, z, w, -x, 0.5 - tx, 0.25 + ty, 2 - tz],
  ]);
  return {
    frames,
    images,
    sensors: [[0, 0, 1, 0, 0.5, 0.25, 2]],
    points: Array.from({ length: pointCount }, () => numbers(3)),
  };
}

export function writeModel({ frames, images, sensors, points }, extension, hasRigs = true) {
  const text = (noun, lines) =>
    Buffer.from(
      `# A list with one line of data per record:\n# Number of ${noun}: ${lines.length}\n${lines.join('\n')}\n`,
    );
  const binary = (records) => Buffer.concat([u64(records.length), ...records.flat()]);
  const track = (index) => Array(2 * (index % 3)).fill(1);
  const {
    rigs,
    frames: framesFile,
    ...files
  } = extension === 'txt'
    ? {
        cameras: text('cameras', ['1 PINHOLE 640 480 500 500 320 240']),
        images: text(
          'images',
          images.map(
            (pose, at) => `${at + 1} ${pose.join(' ')} 1 ${at}.jpg\n${at % 2 ? '' : '1.5 2.5 -1 3.5 4.5 1'}`,
          ),
        ),
        points3D: text(
          'points',
          points.map((point, at) => [at + 1, ...point, 9, 8, 7, 0.5, ...track(at)].join(' ')),
        ),
        rigs: text('rigs', [`1 3 CAMERA 1 IMU 1 0 CAMERA 2 1 ${sensors[0].join(' ')}`, '2 0']),
        frames: text(
          'frames',
          frames.map(
            (pose, at) => `${at + 1} 1 ${pose.join(' ')} 2 CAMERA 1 ${2 * at + 1} CAMERA 2 ${2 * at + 2}`,
          ),
        ),
      }
    : {
        cameras: binary([[u32(1, 1), u64(640), u64(480), f64(500, 500, 320, 240)]]),
        images: binary(
          images.map((pose, at) => [
            u32(at + 1),
            f64(...pose),
            u32(1),
            Buffer.from(`${at}.jpg\0`),
            u64(at),
            Buffer.alloc(24 * at, 1),
          ]),
        ),
        points3D: binary(
          points.map((point, at) => [
            u64(at + 1),
            f64(...point),
            Buffer.from([9, 8, 7]),
            f64(0.5),
            u64(at % 3),
            u32(...track(at)),
          ]),
        ),
        rigs: binary([
          [u32(1, 3, 0, 1, 1, 1), Buffer.from([0]), u32(0, 2), Buffer.from([1]), f64(...sensors[0])],
          [u32(2, 0)],
        ]),
        frames: binary(
          frames.map((pose, at) => [
            u32(at + 1, 1),
            f64(...pose),
            u32(2, 0, 1),
            u64(2 * at + 1),
            u32(0, 2),
            u64(2 * at + 2),
          ]),
        ),
      };
  const parts = hasRigs ? { ...files, rigs, frames: framesFile } : files;
  return Object.fromEntries(Object.entries(parts).map(([name, bytes]) => [`${name}.${extension}`, bytes]));
}

/** The spatial numbers of a model, and in `rest` each file with those taken out. */
export function readModel(files) {
  const model = { images: [], points: [], frames: [], sensors: [], rest: {} };
  for (const [name, bytes] of Object.entries(files)) {
    const [part, extension] = name.split('.');
    model.rest[name] = (extension === 'txt' ? readText : readBinary)(part, Buffer.from(bytes), model);
  }
  return model;
}

function readText(part, bytes, model) {
  const [list, first, length] =
    {
      images: ['images', 1, 7],
      points3D: ['points', 1, 3],
      frames: ['frames', 2, 7],
      rigs: ['sensors', 10, 7],
    }[part] ?? [];
  let isObservations = false;
  return bytes
    .toString()
    .split('\n')
    .map((line) => {
      const pieces = chunks([...line.split(/([ ,]+)/), ''], 2);
      const isRecord = list && !isObservations && !line.startsWith('#') && pieces.length >= first + length;
      isObservations = isRecord && part === 'images';
      if (!isRecord) return line;
      model[list].push(pieces.slice(first, first + length).map(([word]) => Number(word)));
      return pieces
        .map(([word, gap], at) => (at >= first && at < first + length ? gap : word + gap))
        .join('');
    })
    .join('\n');
}

function readBinary(part, bytes, model) {
  const take = (list, start, length) => {
    model[list].push(Array.from({ length }, (_, index) => bytes.readDoubleLE(start + 8 * index)));
    bytes.fill(0, start, start + 8 * length);
  };
  if (part === 'rigs') take('sensors', 42, 7);
  for (let at = 8; at < bytes.length && part !== 'rigs' && part !== 'cameras'; ) {
    if (part === 'points3D') {
      take('points', at + 8, 3);
      at += 51 + 8 * bytes.readUInt32LE(at + 43);
    } else if (part === 'frames') {
      take('frames', at + 8, 7);
      at += 68 + 16 * bytes.readUInt32LE(at + 64);
    } else {
      take('images', at + 4, 7);
      const count = bytes.indexOf(0, at + 64) + 1;
      at = count + 8 + 24 * bytes.readUInt32LE(count);
    }
  }
  return bytes.toString('latin1');
}

export const pointsPly = (points) =>
  Buffer.from(
    `ply\nformat ascii 1.0\nelement vertex ${points.length}\nproperty float x\nproperty float y\nproperty float z\nend_header\n${points.map((point) => `${point.join(' ')}\n`).join('')}`,
  );

export const POSE = [
  [0.6, 0, 0.8, 1],
  [0, 1, 0, 2],
  [-0.8, 0, 0.6, 3],
  [0, 0, 0, 1],
];
export const transforms = (more = {}) =>
  json({ fl_x: 500, frames: [{ file_path: 'images/a.png', transform_matrix: POSE }], ...more });
export const CAMERAS = json([
  {
    id: 0,
    img_name: 'a',
    position: [1, 2, 3],
    rotation: POSE.slice(0, 3).map((row) => row.slice(0, 3)),
    fx: 500,
  },
]);
