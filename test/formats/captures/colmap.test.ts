import { convertBytes, convertFiles } from 'handedness/formats';
import { describe, expect, test } from 'vitest';
import { apply, basis, times } from '../../support/algebra.js';
import { mutations } from '../../support/mutate.js';
import {
  BACKENDS,
  expectSameViews,
  failure,
  ROTATIONS,
  randomModel,
  readModel,
  TURN,
  throughPose,
  viewsOf,
  writeModel,
} from './support.js';

const MODEL = randomModel();
const convert = async (files, options = {}) =>
  (await convertFiles(files, { all: true, ...TURN, ...options })).files;

describe.each(['txt', 'bin'])('a model in .%s', (extension) => {
  const files = writeModel(MODEL, extension);

  test.each(BACKENDS)(
    'keeps every pixel and all other bytes, under each rotation, on %s',
    async (backend) => {
      for (const [index, to] of ROTATIONS.entries()) {
        const scale = [1, 100, 0.3][index % 3];
        const result = readModel(await convert(files, { from: 'RDF', to, scale, backend }));
        expectSameViews(
          MODEL.points.map((point) => apply(basis('RDF', to), point)),
          result.points,
          scale,
        );
        expectSameViews(viewsOf(MODEL), viewsOf(result), scale);
        const throughRigs = result.frames.flatMap((frame) => {
          const inRig = result.points.map((point) => throughPose(frame, point));
          return [...inRig, ...inRig.map((point) => throughPose(result.sensors[0], point))];
        });
        expectSameViews(viewsOf(result), throughRigs);
        expect(result.rest).toEqual(readModel(files).rest);
      }
    },
  );

  test.each(BACKENDS)('that is longer than a window converts on %s, with no rigs', async (backend) => {
    const model = randomModel(25_000);
    const { files: output, reports } = await convertFiles(writeModel(model, extension, false), {
      all: true,
      ...TURN,
      backend,
    });
    expect(readModel(output).points.flat().join()).toBe(
      model.points.flatMap(([x, y, z]) => [x, z, -y]).join(),
    );
    expect(reports.map(({ format, vertices }) => [format, vertices])).toEqual([
      ['colmap', 0],
      ['colmap', 0],
      ['colmap', 25_000],
    ]);
  });

  test('keeps its own camera axes, and its rigs unless there is a scale', async () => {
    const output = await convert(files, { from: { axes: 'RDF', camera: 'FLU' }, to: 'opengl' });
    expectSameViews(viewsOf(MODEL), viewsOf(readModel(output)));
    expect(Buffer.from(output[`rigs.${extension}`])).toEqual(files[`rigs.${extension}`]);
    expect(readModel(await convert(files, { scale: 2 })).sensors[0].slice(4)).toEqual(
      times(2, MODEL.sensors[0].slice(4)),
    );
  });

  test('cannot be mirrored', async () => {
    await expect(convert(files, { to: 'unity' })).rejects.toMatchObject(failure('unsupported', 'mirror'));
  });

  test.each(Object.keys(files))('is refused without %s, or with that cut', async (name) => {
    const { [name]: bytes, ...others } = files;
    await expect(convert(others)).rejects.toMatchObject(failure('malformed', `no ${name}`));
    const cut = bytes.subarray(0, extension === 'bin' ? -3 : bytes.lastIndexOf('\n', -30) + 5);
    await expect(convert({ ...others, [name]: cut })).rejects.toMatchObject(failure('malformed', name));
  });

  test.each(Object.keys(files))('with %s damaged converts or gives a FormatError', async (name) => {
    const outcomes = new Set();
    for (const mutant of mutations(files[name], 120)) {
      outcomes.add(
        await convert({ ...files, [name]: mutant }, { scale: 3 }).then(
          () => 'converted',
          (error) => error.name,
        ),
      );
    }
    expect([...outcomes].sort()).toEqual(['FormatError', 'converted']);
  });
});

test.each([5, 7, 2 ** 32 - 1])('a binary file with the false count %i is refused', async (count) => {
  const files = writeModel(MODEL, 'bin');
  files['points3D.bin'].writeUInt32LE(count);
  await expect(convert(files)).rejects.toMatchObject(failure('malformed', `counts ${count} points`));
});

test('a binary camera of a model that is not known is copied', async () => {
  const files = writeModel(MODEL, 'bin');
  files['cameras.bin'].writeUInt32LE(99, 12);
  expect(Buffer.from((await convert(files))['cameras.bin'])).toEqual(files['cameras.bin']);
});

describe.each(BACKENDS)('text on %s', (backend) => {
  async function convertText(name, text) {
    const files = { ...writeModel(MODEL, 'txt', false), [name]: Buffer.from(text) };
    return Buffer.from((await convert(files, { to: 'opengl', scale: 10, backend }))[name]).toString();
  }

  test.each([
    [
      'images.txt',
      '1 1 0 0 0 1 2 3 1 a b.jpg\n\n2 0 1 0 0 4 5 6 1 c.jpg',
      '1 0 -1 0 0 10 20 30 1 a b.jpg\n\n2 1 0 0 0 40 50 60 1 c.jpg',
    ],
    [
      'images.txt',
      '1, 1, 0, 0, 0, 1, 2, 3, 1, a.jpg\r\n1, 2, -1\r\n',
      '1, 0, -1, 0, 0, 10, 20, 30, 1, a.jpg\r\n1, 2, -1\r\n',
    ],
    ['points3D.txt', '1,1.5,2,3,0,0,0,0\n2,4,5,6,0,0,0,0\n', '1,15,-20,-30,0,0,0,0\n2,40,-50,-60,0,0,0,0\n'],
    ['points3D.txt', '1 1,25 2,25 3,25 0 0 0 0\n', '1 12,5 -22,5 -32,5 0 0 0 0\n'],
    ['points3D.txt', '', ''],
  ])('%s: %j', async (name, text, expected) => {
    expect(await convertText(name, text)).toBe(expected);
  });

  test.each([
    ['images.txt', '1 1 0 0 0 1 2 3 1 a.jpg\n2 1 0 0 0 1 2 3 1 b.jpg\n', 'Line 2: expected X Y'],
    ['points3D.txt', '1 1 two 3 0 0 0 0\n', "found 'two'"],
    ['points3D.txt', '1 1 2 3 0 0 0 0 1 2\n2 1 2 3 0 0 0 0 1', 'Line 2'],
  ])('%s: %j is refused', async (name, text, problem) => {
    await expect(convertText(name, text)).rejects.toMatchObject(failure('malformed', problem));
  });
});

test('a file with no folder is refused', async () => {
  const bytes = writeModel(MODEL, 'txt')['images.txt'];
  await expect(convertBytes(bytes, TURN)).rejects.toMatchObject(failure('unsupported', 'convertFiles'));
});
