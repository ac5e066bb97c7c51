import validator from 'gltf-validator';
import { convertBytes } from 'handedness/formats';
import { expect } from 'vitest';
import { minus } from '../../../support/algebra.js';
import { expectSameBytes } from '../../../support/same-bytes.js';
import { unpack } from './asset.js';
import { load, momentsOf, worldAt } from './world.js';

export const BACKENDS = ['wasm', 'js'];

const conversion = (name, options, map, mirrors) => ({ name, options, map, mirrors });
export const FLIP = conversion('a flip', {}, ([x, y, z]) => [x, y, -z], true);
export const ROTATION = conversion(
  'a rotation',
  { from: 'gltf', to: 'blender' },
  ([x, y, z]) => [x, -z, y],
  false,
);
export const SWAP = conversion(
  'a mirroring swap',
  { from: 'gltf', to: 'FRU' },
  ([x, y, z]) => [z, -x, y],
  true,
);
export const CONVERSIONS = [FLIP, ROTATION, SWAP];

/** `change` with a scale. Its `map` stays that of directions. */
export const scaled = (change, scale) => ({
  ...change,
  name: `${change.name} times ${scale}`,
  options: { ...change.options, scale },
  scale,
});
export const keeping = (change) => ({ ...change, options: { ...change.options, keepCompression: true } });
export const decompressing = (change) => ({
  ...change,
  options: { ...change.options, keepCompression: false },
});
export const SAME_AXES = conversion('no change of axes', {}, (vector) => vector, false);
export const SCALED_CONVERSIONS = [scaled(SWAP, 100), scaled(SAME_AXES, 0.0254)];

/** Every convention's letters, and what becomes of a vector in glTF's axes, which are LUF. */
export const EVERY_CHANGE = [
  [0, 1, 2],
  [0, 2, 1],
  [1, 0, 2],
  [1, 2, 0],
  [2, 0, 1],
  [2, 1, 0],
].flatMap((order, at) =>
  Array.from({ length: 8 }, (_, bits) => {
    const flips = order.map((_, axis) => (bits >> axis) & 1);
    const to = order.map((source, axis) => ['LR', 'UD', 'FB'][source][flips[axis]]).join('');
    const map = (vector) => order.map((source, axis) => (flips[axis] ? -vector[source] : vector[source]));
    const mirrors = (flips[0] + flips[1] + flips[2] + [0, 1, 1, 0, 0, 1][at]) % 2 === 1;
    return { options: { from: 'gltf', to }, map, mirrors };
  }),
);

/** Converts on both backends, which have to agree. */
export async function convert(bytes, options = {}) {
  const [result, other] = await Promise.all(
    BACKENDS.map((backend) => convertBytes(bytes, { ...options, backend })),
  );
  expectSameBytes(result.bytes, other.bytes);
  return { ...result, ...unpack(result.bytes) };
}

/** Converts, and expects the same scene in the new axes, and no error that the validator did not find before. */
export async function expectConverted(bytes, change) {
  const result = await convert(bytes, change.options);
  await expectSameWorld(unpack(bytes), result, change);
  expectNoNewError(await errorsIn(bytes), await errorsIn(result.bytes));
  return result;
}

export async function expectConvertedEveryWay(bytes, changes = CONVERSIONS) {
  const results = [];
  for (const change of changes) results.push(await expectConverted(bytes, change));
  return results;
}

/** Expects a refusal that names the `problem`, and under `partial` a result with that as its one warning. */
export async function expectRefusal(bytes, options, problem) {
  for (const backend of BACKENDS) {
    const error = await convertBytes(bytes, { ...options, backend }).catch((thrown) => thrown);
    expect(error).toMatchObject({ code: 'unsupported', message: expect.stringMatching(problem) });
    expect(error.message).toContain('partial: true');
  }
  const result = await convert(bytes, { ...options, partial: true });
  expect(result.report.warnings).toEqual([expect.stringMatching(problem)]);
  return result;
}

export async function errorsIn(bytes, readFile) {
  const externalResourceFunction = async (uri) => new Uint8Array(readFile(uri));
  const { issues } = await validator.validateBytes(new Uint8Array(bytes), {
    externalResourceFunction,
    maxIssues: 0,
  });
  return issues.messages.filter(({ severity }) => severity === 0).map(({ code }) => code);
}

export function expectNoNewError(before, after) {
  const countOf = (list, code) => list.filter((each) => each === code).length;
  expect(after.filter((code) => countOf(after, code) > countOf(before, code))).toEqual([]);
}

export async function expectSameWorld(original, converted, { map, mirrors, scale = 1, origin = [0, 0, 0] }) {
  const [source, result] = [await load(original), await load(converted)];
  const matches = (old, now) =>
    old.vectors.length === now.vectors.length &&
    // The first vector is a place, and the others are directions.
    old.vectors.every((vector, at) =>
      at === 0
        ? isClose(
            map(minus(vector, origin)),
            now.vectors[0].map((length) => length / scale),
          )
        : isClose(map(vector), now.vectors[at]),
    ) &&
    isClose(old.values, now.values);
  for (const moment of momentsOf(source)) {
    const [before, after] = [worldAt(source, moment), worldAt(result, moment)];
    expect(before.primitives.length + before.poses.length).toBeGreaterThan(0);
    expect(after.primitives.map(({ length }) => length)).toEqual(
      before.primitives.map(({ length }) => length),
    );
    expect(after.poses.length).toBe(before.poses.length);
    expect(unmatched(before.poses, after.poses, matches), JSON.stringify(moment)).toBeUndefined();
    for (const [index, faces] of before.primitives.entries()) {
      // In a mirror, the corners of a face that keeps its side go round the other way.
      const isSameFace = (old, now) =>
        old.some((_, turn) =>
          old.every((corner, at) => matches(corner, now[(turn + (mirrors ? 3 - at : at)) % now.length])),
        );
      const find = faces[0]?.length === 1 ? firstDifference : unmatched;
      expect(find(faces, after.primitives[index], isSameFace), JSON.stringify(moment)).toBeUndefined();
    }
  }
}

function firstDifference(before, after, matches) {
  return before.find((item, index) => !matches(item, after[index]));
}

/** An item of `before` that has no partner of its own in `after`. The likely places are tried first. */
function unmatched(before, after, matches) {
  const free = new Set(after);
  return before.find((item, index) => {
    const fits = (other) => free.has(other) && matches(item, other);
    return !free.delete([after[index], after.at(-1 - index)].find(fits) ?? after.find(fits));
  });
}

function isClose(expected, actual) {
  const tolerance = 1e-5 * expected.reduce((largest, value) => Math.max(largest, Math.abs(value)), 1);
  return (
    expected.length === actual.length &&
    expected.every((value, at) => Math.abs(value - actual[at]) <= tolerance)
  );
}
