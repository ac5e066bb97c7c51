// What belongs to one capture converts together or not at all.
import { convertFiles } from 'handedness/formats';
import { convertFile, convertFolder } from 'handedness/node';
import { expect, test } from 'vitest';
import { cli } from '../../cli/run.js';
import { floats, glb, gltf, OBJ, POINTS, workspace } from '../../node/fixtures.js';
import { randomSplats, writeSplat, writeSpz } from '../splats/support.js';
import {
  CAMERAS,
  failure,
  json,
  pointsPly,
  randomModel,
  readModel,
  TURN,
  transforms,
  under,
  writeModel,
} from './support.js';

const MODEL = writeModel(randomModel(), 'bin');
const TEXT_MODEL = writeModel(randomModel(), 'txt');
const CLOUD = pointsPly([[1, 2, 3]]);
const TURNED_CLOUD = pointsPly([[1, 3, -2]]);
const NAMING_CLOUD = transforms({ ply_file_path: 'cloud/a.ply' });
const SPLATS = { 'a.splat': writeSplat(randomSplats(3)), 'a.spz': writeSpz(randomSplats(3), 3) };
const EVERYTHING = {
  ...SPLATS,
  ...under('sparse/0', MODEL),
  'transforms.json': NAMING_CLOUD,
  'cloud/a.ply': CLOUD,
  'run/cameras.json': CAMERAS,
  'avatar.vrm': glb(),
  'wave.vrma': glb(),
};
const outputsOf = (files) =>
  files()
    .filter((name) => name.startsWith('out/'))
    .map((name) => name.slice(4));

test('a walk takes every format', async () => {
  const { root, files, bytes } = workspace(under('in', { ...EVERYTHING, 'notes.json': '{}' }));
  const result = await cli(root, 'in --out-dir out --from colmap --to nerfstudio');
  expect(result).toMatchObject({ status: 0, stderr: expect.not.stringContaining('passed over') });
  expect(outputsOf(files)).toEqual(Object.keys(EVERYTHING).sort());
  expect(bytes('out/cloud/a.ply')).toEqual(TURNED_CLOUD);
  expect(Object.keys((await convertFiles(EVERYTHING, TURN)).files).sort()).toEqual(outputsOf(files));
});

test('files that only share a name with a format are passed over', async () => {
  const others = {
    'cameras.json': json({ lens: 35 }),
    'transforms_old.json': json([1]),
    'images.txt': 'a.jpg\n',
    'frames.txt': '1\n',
  };
  const scene = { 'b/cameras.gltf': gltf('cameras.bin'), 'b/cameras.bin': floats(POINTS) };
  const { path, files } = workspace(under('in', { ...others, ...scene, 'a.obj': OBJ }));
  const { failed } = await convertFolder(path('in'), path('out'));
  expect(failed).toEqual([]);
  expect(outputsOf(files)).toEqual(['a.obj', 'b/cameras.bin', 'b/cameras.gltf']);
});

test('a glTF that is named cameras.json is still one', async () => {
  const { path } = workspace({ 'cameras.json': gltf('a.bin'), 'a.bin': floats(POINTS) });
  expect((await convertFile(path('cameras.json'), path('out/cameras.json'))).format).toBe('gltf');
});

test.each([
  ['COLMAP', under('sparse/0', MODEL)],
  ['COLMAP in a folder of its own', under('colmap/sparse/0', MODEL)],
  ...['sparse/txt', 'sparse/0/text', 'colmap_text', 'colmap_sparse/0'].map((folder) => [
    `COLMAP in ${folder}`,
    under(folder, TEXT_MODEL),
  ]),
  ['transforms.json', { 'transforms.json': transforms() }],
  ['cameras.json', { 'cameras.json': CAMERAS }],
])('under a mirror no file of a capture with %s is written, and other models convert', async (_, cameras) => {
  const capture = under('scan', { ...cameras, ...SPLATS, 'point_cloud/7000/a.ply': CLOUD });
  const { path, files, bytes } = workspace(under('in', { ...capture, 'other/a.ply': CLOUD }));
  const { converted, failed } = await convertFolder(path('in'), path('out'));
  expect([outputsOf(files), bytes('out/other/a.ply')]).toEqual([['other/a.ply'], pointsPly([[1, 2, -3]])]);
  expect(converted).toHaveLength(1);
  expect(failed).toHaveLength(Object.keys(capture).length);
  expect(failed[0].error).toMatchObject(failure('unsupported', 'is a mirror'));
  expect(failed.at(-1).error).toMatchObject(failure('unsupported', 'of one capture with'));
});

test.each([
  ['a cut splat file', { 'a.splat': SPLATS['a.splat'].subarray(1) }],
  ['cameras that are cut before their first pose', { 'transforms_val.json': transforms().subarray(0, 20) }],
  [
    'an empty list of images',
    { 'sparse/1/images.txt': '', ...under('sparse/1', { ...TEXT_MODEL, 'images.txt': '' }) },
  ],
  ['a missing point cloud', { 'transforms_test.json': transforms({ ply_file_path: 'gone.ply' }) }],
  ['a model with a file missing', { 'sparse/1/points3D.bin': MODEL['points3D.bin'] }],
])('with %s, nothing of a capture is written', async (_, fault) => {
  const { path, files } = workspace(under('in', { ...EVERYTHING, ...fault }));
  const { converted, failed } = await convertFolder(path('in'), path('out'), { all: true, ...TURN });
  expect([converted, outputsOf(files)]).toEqual([[], []]);
  expect(failed[0].error).toMatchObject(failure('malformed', Object.keys(fault)[0]));
});

test.each(Object.keys(MODEL))('naming %s converts the model', async (name) => {
  const { path, files } = workspace(under('in', MODEL));
  const report = await convertFile(path(`in/${name}`), path(`out/${name}`), TURN);
  expect(report).toMatchObject({ format: 'colmap', vertices: 6, warnings: [] });
  expect(report.files[0]).toBe(path(`out/${name}`));
  expect(report.files.toSorted()).toEqual(
    Object.keys(MODEL)
      .sort()
      .map((part) => path(`out/${part}`)),
  );
  expect(outputsOf(files)).toEqual(Object.keys(MODEL).sort());
});

test('naming a file of a model converts its other encoding too', async () => {
  const { path, bytes } = workspace({ ...MODEL, ...TEXT_MODEL });
  await convertFile(path('images.txt'), path('out/images.txt'), TURN);
  const { points } = readModel({ 'points3D.bin': bytes('out/points3D.bin') });
  expect(points).toEqual(randomModel().points.map(([x, y, z]) => [x, z, -y]));
});

test.each([
  ['beside its points', Object.keys(TEXT_MODEL)],
  ['that stands in for its points', ['cameras.txt', 'images.txt']],
])('naming a file of a model converts a points3D.ply %s', async (_, names) => {
  const model = Object.fromEntries(names.map((name) => [name, TEXT_MODEL[name]]));
  const { path, files, bytes } = workspace(under('in', { ...model, 'points3D.ply': CLOUD, 'b.ply': CLOUD }));
  await convertFile(path('in/images.txt'), path('out/images.txt'), TURN);
  expect(outputsOf(files)).toEqual([...names, 'points3D.ply'].sort());
  expect(bytes('out/points3D.ply')).toEqual(TURNED_CLOUD);
});

test('naming all the files of a model in place converts each once', async () => {
  const { root, bytes } = workspace(MODEL);
  const names = Object.keys(MODEL);
  expect((await cli(root, `${names.join(' ')} --in-place --from colmap --to nerfstudio`)).status).toBe(0);
  const { files } = await convertFiles(MODEL, TURN);
  for (const name of names) expect(bytes(name)).toEqual(Buffer.from(files[name]));
});

test.each([
  ['transforms.json', undefined],
  ['poses.txt', 'nerf'],
  ['poses.json', undefined],
])('naming %s converts its point cloud', async (name, format) => {
  const { path, bytes } = workspace({ [name]: NAMING_CLOUD, 'cloud/a.ply': CLOUD });
  const report = await convertFile(path(name), path(`out/${name}`), { ...TURN, format });
  expect(report).toMatchObject({
    format: 'nerf',
    vertices: 1,
    warnings: [],
    files: [path(`out/${name}`), path('out/cloud/a.ply')],
  });
  expect(bytes('out/cloud/a.ply')).toEqual(TURNED_CLOUD);
});

test.each([
  ['a byte order mark', 'transforms.json', Buffer.concat([Buffer.from('\ufeff'), NAMING_CLOUD])],
  ['zeros at its end', 'transforms.json', Buffer.concat([NAMING_CLOUD, Buffer.alloc(3)])],
  ['the name of another format', 'cameras.json', NAMING_CLOUD],
])('a transforms.json with %s takes its point cloud along', async (_, name, content) => {
  const { path, bytes } = workspace({ [name]: content, 'cloud/a.ply': CLOUD });
  await convertFile(path(name), path(`out/${name}`), TURN);
  expect(bytes('out/cloud/a.ply')).toEqual(TURNED_CLOUD);
});

test('a point cloud that is named in a Windows code page is found', async () => {
  const content = Buffer.from(transforms({ ply_file_path: 'café.ply' }).toString(), 'latin1');
  const { path, bytes } = workspace({ 'transforms.json': content, 'café.ply': CLOUD });
  await convertFile(path('transforms.json'), path('out/transforms.json'), TURN);
  expect(bytes('out/café.ply')).toEqual(TURNED_CLOUD);
});

test.each([
  ['transforms.json', transforms()],
  ['cameras.json', CAMERAS],
])('a %s in UTF-16 stops its capture, in either byte order', async (name, content) => {
  const little = Buffer.from(`\ufeff${content}`, 'utf16le');
  for (const bytes of [little, Buffer.from(little).swap16()]) {
    await expect(
      convertFiles({ [name]: bytes, 'a.ply': CLOUD }, { ...TURN, all: true }),
    ).rejects.toMatchObject(failure('malformed', 'save it as UTF-8'));
  }
});

test('the command line counts no vertices for a file of cameras alone', async () => {
  const { root } = workspace({ ...MODEL, 'cameras.json': CAMERAS });
  const { stderr } = await cli(root, '. --all --in-place --from colmap --to nerfstudio');
  expect(stderr).toMatch(/^cameras\.json \(in place\): .* -> \(x, z, -y\), cameras, [.\d]+ m?s$/m);
  expect(stderr).toMatch(/^points3D\.bin \(in place\): .*, 6 vertices, 0 faces, /m);
});

test.each([
  ['in/transforms.json', 'in/turned.json', 'write to another folder'],
  ['in/sparse/0/images.bin', 'out/poses.bin', 'name the output images.bin'],
  ['in/run/transforms.json', 'out/transforms.json', "outside the model's folder"],
])('%s to %s is refused, with nothing written', async (input, output, remedy) => {
  const { path, snapshot } = workspace(
    under('in', { ...EVERYTHING, 'run/transforms.json': transforms({ ply_file_path: '../cloud/a.ply' }) }),
  );
  const before = snapshot();
  await expect(convertFile(path(input), path(output), { ...TURN, overwrite: true })).rejects.toMatchObject(
    failure('unsupported', remedy),
  );
  expect(snapshot()).toEqual(before);
});

test('a file of the model that is in the way stops all of it', async () => {
  const { path, files } = workspace({ ...under('in', MODEL), 'out/frames.bin': 'mine' });
  await expect(convertFile(path('in/images.bin'), path('out/images.bin'), TURN)).rejects.toMatchObject({
    code: 'EEXIST',
  });
  expect(outputsOf(files)).toEqual(['frames.bin']);
});

test.each(['cameras.json', 'input.ply'])('a folder in the way of %s stops all of a capture', async (name) => {
  const capture = { 'cameras.json': CAMERAS, 'input.ply': CLOUD };
  const { path, files } = workspace({ ...under('in', capture), [`out/${name}/mine`]: 'mine' });
  const { failed } = await convertFolder(path('in'), path('out'), { ...TURN, all: true });
  expect(outputsOf(files)).toEqual([`${name}/mine`]);
  expect(failed[0].error).toMatchObject({ code: 'EISDIR' });
});

test.each([
  ['a.ksplat', Buffer.alloc(5000), 'in.ksplat'],
  ['a.sog', Buffer.from(`PK\x03\x04${'\0'.repeat(26)}meta.json`), 'in.sog'],
  ['meta.json', json({ version: 2, count: 1, means: { files: [] } }), 'meta.json'],
  [
    'a.compressed.ply',
    'ply\nformat ascii 1.0\nelement vertex 1\nproperty uint packed_position\nend_header\n1\n',
    'in.compressed.ply',
  ],
])('%s is refused with the command that unpacks it', async (name, content, input) => {
  const { path } = workspace({ [name]: content });
  await expect(convertFile(path(name), path('out'))).rejects.toMatchObject(
    failure('unsupported', `splat-transform ${input} out.ply`),
  );
});
