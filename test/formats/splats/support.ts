// Writers and readers of packed splats, from the formats' own descriptions, and the law that a conversion obeys.
import { gunzipSync, gzipSync } from 'node:zlib';
import { Zstd } from '@hpcc-js/wasm-zstd';
import { expect } from 'vitest';
import {
  apply,
  chunks,
  diagonal,
  dot,
  largestDifference,
  product,
  quaternionMatrix,
  times,
  transpose,
} from '../../support/algebra.js';
import { randomSource } from '../../support/random.js';

export const BACKENDS = ['js', 'wasm'] as const;

const zstd = await Zstd.load();
const unit = (vector) => times(1 / Math.hypot(...vector), vector);
const byte = (value) => Math.max(0, Math.min(255, Math.round(value)));
export const words = (...values) => Buffer.from(new Uint32Array(values).buffer);

/** A rotation is xyzw, and `harmonics` has a list of coefficients for each of red, green and blue. */
export function randomSplats(count, degree = 0) {
  const random = randomSource(count + degree);
  const numbers = (length, size) => Array.from({ length }, () => size * (2 * random() - 1));
  return Array.from({ length: count }, () => ({
    position: numbers(3, 50),
    logSize: numbers(3, 1).map((value) => value - 2),
    rotation: unit([...numbers(3, 1), 0.6 + random()]),
    harmonics: [0, 1, 2].map(() => numbers((degree + 1) ** 2 - 1, 0.4)),
  }));
}

export const writeSplat = (splats) =>
  Buffer.concat(
    splats.flatMap(({ position, logSize, rotation: [x, y, z, w] }) => [
      Buffer.from(new Float32Array([...position, ...logSize.map(Math.exp)]).buffer),
      Buffer.from([10, 20, 30, 200, ...[w, x, y, z].map((value) => byte(Math.floor(128 * value + 128)))]),
    ]),
  );

export function readSplat(bytes) {
  return chunks(bytes, 32).map((record) => {
    const floats = [...new Float32Array(Uint8Array.from(record).buffer, 0, 6)];
    const [w, x, y, z] = record.slice(28).map((value) => (value - 128) / 128);
    const logSize = floats.slice(3).map(Math.log);
    return {
      position: floats.slice(0, 3),
      logSize,
      rotation: unit([x, y, z, w]),
      harmonics: [],
      rest: record.slice(24, 28),
    };
  });
}

export function writePly(splats) {
  const row = ({ position, logSize, rotation: [x, y, z, w], harmonics }) => [
    ...position,
    ...logSize,
    w,
    x,
    y,
    z,
    ...harmonics.flat(),
  ];
  const series = (prefix, length) => Array.from({ length }, (_, index) => prefix + index);
  const names = [
    'x',
    'y',
    'z',
    ...series('scale_', 3),
    ...series('rot_', 4),
    ...series('f_rest_', splats[0].harmonics.flat().length),
  ];
  const properties = names.map((name) => `property float ${name}\n`).join('');
  const body = splats.map((splat) => `${row(splat).join(' ')}\n`).join('');
  return Buffer.from(
    `ply\nformat ascii 1.0\nelement vertex ${splats.length}\n${properties}end_header\n${body}`,
  );
}

export function readPly(bytes) {
  const lines = Buffer.from(bytes).toString().split('end_header\n')[1].trim().split('\n');
  return lines.map((line) => {
    const row = line.split(' ').map(Number);
    const harmonics = chunks(row.slice(10), (row.length - 10) / 3);
    return {
      position: row.slice(0, 3),
      logSize: row.slice(3, 6),
      rotation: [...row.slice(7, 10), row[6]],
      harmonics,
    };
  });
}

function packRotation(rotation, version) {
  if (version === 2) return rotation.slice(0, 3).map((value) => byte(127.5 * value + 127.5));
  const largest = rotation.findIndex((value) =>
    rotation.every((other) => Math.abs(other) <= Math.abs(value)),
  );
  const fields = times(Math.sign(rotation[largest]), rotation)
    .toSpliced(largest, 1)
    .map((value) => (value < 0 ? 512 : 0) + Math.round(511 * Math.SQRT2 * Math.abs(value)));
  return [...words(fields.reduce((word, field) => 1024 * word + field, largest))];
}

function unpackRotation(bytes) {
  const completed = (three, at) => three.toSpliced(at, 0, Math.sqrt(Math.max(0, 1 - dot(three, three))));
  if (bytes.length === 3)
    return completed(
      bytes.map((value) => value / 127.5 - 1),
      3,
    );
  const word = Buffer.from(bytes).readUInt32LE();
  const size = (field) => ((field & 512 ? -1 : 1) * (field & 511)) / 511 / Math.SQRT2;
  return completed(
    [20, 10, 0].map((shift) => size(word >>> shift)),
    word >>> 30,
  );
}

/** `edit` may change the header and the six attributes before they are packed. */
export function writeSpz(
  splats,
  version,
  { extensions = Buffer.alloc(0), edit = (_header, _attributes) => {} } = {},
) {
  const degree = Math.sqrt(splats[0].harmonics[0].length + 1) - 1;
  const attributes = [
    ({ position }) => position.flatMap((value) => [...words(Math.round(4096 * value)).subarray(0, 3)]),
    () => [200],
    () => [10, 20, 30],
    ({ logSize }) => logSize.map((value) => byte(16 * (value + 10))),
    ({ rotation }) => packRotation(rotation, version),
    ({ harmonics }) =>
      transpose(harmonics).flatMap((colour) => colour.map((value) => byte(128 * value + 128))),
  ].map((pack) => Buffer.from(splats.flatMap(pack)));
  const flags = extensions.length > 0 ? 2 : 0;
  const header = Buffer.concat([
    Buffer.from('NGSP'),
    words(version, splats.length),
    Buffer.from([degree, 12, flags, 0]),
  ]);
  edit(header, attributes);
  if (version < 4) return gzipSync(Buffer.concat([header, ...attributes, extensions]));
  const stored = attributes.filter(({ length }) => length > 0);
  const streams = stored.map((values) => zstd.compress(values));
  header[15] = streams.length;
  const table = streams.map(({ length }, index) => words(length, 0, stored[index].length, 0));
  return Buffer.concat([header, words(32 + extensions.length, 0, 0, 0), extensions, ...table, ...streams]);
}

/** The header, the attributes and the extensions, as versions 2 and 3 lay them out. */
export function unpackSpz(bytes) {
  const file = Buffer.from(bytes);
  if (file[0] === 0x1f) return gunzipSync(file);
  const table = file.readUInt32LE(16);
  let end = table + 16 * file[15];
  const streams = Array.from({ length: file[15] }, (_, index) => {
    const start = end;
    end += file.readUInt32LE(table + 16 * index);
    return zstd.decompress(file.subarray(start, end));
  });
  expect(end).toBe(file.length);
  return Buffer.concat([file.subarray(0, 16), ...streams, file.subarray(32, table)]);
}

export function readSpz(bytes) {
  const data = unpackSpz(bytes);
  const count = data.readUInt32LE(8);
  let end = 16;
  const [positions, opacities, colours, sizes, rotations, harmonics] = [
    9,
    1,
    3,
    3,
    data[4] === 2 ? 3 : 4,
    3 * ((data[12] + 1) ** 2 - 1),
  ].map((length) => {
    end += count * length;
    return length > 0 ? chunks(data.subarray(end - count * length, end), length) : [];
  });
  return positions.map((position, at) => ({
    position: chunks(position, 3).map((value) => Buffer.from(value).readIntLE(0, 3) / 2 ** data[13]),
    logSize: sizes[at].map((value) => value / 16 - 10),
    rotation: unit(unpackRotation(rotations[at])),
    harmonics: harmonics[at]
      ? transpose(
          chunks(
            harmonics[at].map((value) => value / 128 - 1),
            3,
          ),
        )
      : [],
    rest: [...opacities[at], ...colours[at]],
  }));
}

/** The real spherical harmonics from degree 1 up, by the recurrence of the Legendre functions. */
function harmonicsAlong([x, y, z], length) {
  const factorial = (n) => (n < 2 ? 1 : n * factorial(n - 1));
  const legendre = (l, m) => {
    if (l < m) return 0;
    if (l === m) return m === 0 ? 1 : -(2 * m - 1) * Math.hypot(x, y) * legendre(m - 1, m - 1);
    return ((2 * l - 1) * z * legendre(l - 1, m) - (l + m - 1) * legendre(l - 2, m)) / (l - m);
  };
  return Array.from({ length }, (_, index) => {
    const l = Math.floor(Math.sqrt(index + 1));
    const order = index + 1 - l * (l + 1);
    const m = Math.abs(order);
    const norm = Math.sqrt(
      (((m === 0 ? 1 : 2) * (2 * l + 1)) / (4 * Math.PI)) * (factorial(l - m) / factorial(l + m)),
    );
    return norm * legendre(l, m) * (order < 0 ? Math.sin : Math.cos)(m * Math.atan2(y, x));
  });
}

const VIEWS = [
  [2, -3, 6],
  [-8, 4, 1],
  [1, 2, 2],
].map(unit);

/** Divided by the splat's greatest variance, so that one tolerance serves all sizes. */
function shapeOf({ rotation, logSize }) {
  const axes = quaternionMatrix(rotation);
  const variances = logSize.map((value) => Math.exp(2 * (value - Math.max(...logSize))));
  return product(axes, diagonal(...variances), transpose(axes));
}

/** Each splat of `after` is that of `before` under the matrix `change` and the `scale`, to within `steps`. */
export function expectSameSplats(before, after, change, steps, scale = 1) {
  expect(after.length).toBe(before.length);
  const errors = { position: 0, size: 0, shape: 0, colour: 0 };
  const note = (name, a, b) => {
    errors[name] = Math.max(errors[name], largestDifference(a, b));
  };
  const length = before[0].harmonics[0]?.length ?? 0;
  const [oldViews, newViews] = [VIEWS, VIEWS.map((view) => apply(change, view))].map((views) =>
    views.map((view) => harmonicsAlong(view, length)),
  );
  for (const [index, old] of before.entries()) {
    const splat = after[index];
    note('position', times(scale, apply(change, old.position)), splat.position);
    note('size', [Math.max(...old.logSize) + Math.log(scale)], [Math.max(...splat.logSize)]);
    note('shape', product(change, shapeOf(old), transpose(change)).flat(), shapeOf(splat).flat());
    for (const [channel, coefficients] of splat.harmonics.entries()) {
      note('colour', apply(oldViews, old.harmonics[channel]), apply(newViews, coefficients));
    }
    if (old.rest) expect(splat.rest).toEqual(old.rest);
  }
  for (const [name, error] of Object.entries(errors))
    expect(error, name).toBeLessThanOrEqual(steps[name] ?? 1e-6);
}
