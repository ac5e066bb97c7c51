// A capture converts as a whole with no flag, and what would leave a part in the old axes is refused.
import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { convertFiles } from 'handedness/formats';
import { convertFile, convertFolder } from 'handedness/node';
import { describe, expect, test } from 'vitest';
import { beforeCall, startWith, systemError } from '../../cli/preload.js';
import { cli, shell } from '../../cli/run.js';
import { floats, gltf, OBJ, POINTS, workspace } from '../../node/fixtures.js';
import {
  BACKENDS,
  CAMERAS,
  failure,
  pointsPly,
  randomModel,
  readModel,
  TURN,
  transforms,
  under,
  writeModel,
} from './support.js';

const FLAGS = '--from colmap --to nerfstudio';
const CLOUD = pointsPly([[1, 2, 3]]);
const TURNED_CLOUD = pointsPly([[1, 3, -2]]);
const modelOf = (extension) => writeModel({ ...randomModel(), points: [[1, 2, 3]] }, extension, false);
const MODEL = modelOf('bin');
const TRAINED = { ...under('sparse/0', MODEL), 'point_cloud/iteration_30000/point_cloud.ply': CLOUD };
const outputsOf = (files) => files().flatMap((name) => (name.startsWith('out/') ? [name.slice(4)] : []));

test.each(BACKENDS.flatMap((backend) => ['txt', 'bin'].map((extension) => [extension, backend])))(
  'a COLMAP model (%s) and its cloud turn together, with no flag (%s)',
  async (extension, backend) => {
    const { root, bytes } = workspace({ ...modelOf(extension), 'points3D.ply': CLOUD });
    expect((await cli(root, `. --in-place ${FLAGS} --backend ${backend}`)).status).toBe(0);
    const name = `points3D.${extension}`;
    expect(readModel({ [name]: bytes(name) }).points).toEqual([[1, 3, -2]]);
    expect(bytes('points3D.ply')).toEqual(TURNED_CLOUD);
  },
);

describe('in place, a part of a capture', () => {
  const splats = 'point_cloud/iteration_30000/point_cloud.ply';

  test.each([
    ['sparse_pc.ply', 'sparse_pc.ply', { 'transforms.json': transforms({ ply_file_path: 'sparse_pc.ply' }) }],
    ['transforms.json', 'pc.ply', { 'transforms.json': transforms({ ply_file_path: 'pc.ply' }) }],
    [splats, splats, { 'cameras.json': CAMERAS }],
    ['point_cloud', splats, { 'cameras.json': CAMERAS }],
    ['transforms_train.json', 'points3d.ply', { 'transforms_train.json': transforms() }],
    ['colmap/dense/0/fused.ply', 'colmap/dense/0/fused.ply', under('colmap/sparse/0', MODEL)],
    ['sparse', splats, under('sparse/0', MODEL)],
  ])('such as %s is refused, naming the folder, which then converts', async (input, cloud, cameras) => {
    const { root, bytes, snapshot } = workspace(under('scan', { ...cameras, [cloud]: CLOUD }));
    const before = snapshot();
    const { status, stderr } = await cli(root, `scan/${input} --in-place ${FLAGS}`);
    expect([status, stderr, snapshot()]).toEqual([
      1,
      expect.stringContaining('convert the folder scan.'),
      before,
    ]);
    expect((await cli(root, `scan --in-place ${FLAGS}`)).status).toBe(0);
    expect(bytes(`scan/${cloud}`)).toEqual(TURNED_CLOUD);
  });

  test('is refused by the functions too, and converts under partial, or with the rest excluded', async () => {
    for (const waiver of [{ partial: true }, { exclude: ['cameras.json'] }]) {
      const { path, bytes } = workspace({ 'cameras.json': CAMERAS, [splats]: CLOUD });
      const options = { ...TURN, overwrite: true };
      const refusal = failure('unsupported', 'only a part');
      await expect(convertFile(path(splats), path(splats), options)).rejects.toMatchObject(refusal);
      const { failed } = await convertFolder(path('point_cloud'), path('point_cloud'), options);
      expect(failed).toMatchObject([{ error: refusal }]);
      await convertFile(path(splats), path(splats), { ...options, ...waiver });
      expect([bytes(splats), bytes('cameras.json')]).toEqual([TURNED_CLOUD, CAMERAS]);
    }
  });

  test.each(['txt', 'bin'])('is refused at each turn of a loop over a model (%s)', async (extension) => {
    const { root, bytes, snapshot } = workspace(under('model', modelOf(extension)));
    const before = snapshot();
    const { stdout } = await shell(
      root,
      'for f in model/*; do handedness $f --in-place --scale 10; echo $?; done',
    );
    expect([stdout, snapshot()]).toEqual(['1\n1\n1\n', before]);
    expect((await shell(root, 'handedness model/* --in-place --scale 10')).status).toBe(0);
    const name = `points3D.${extension}`;
    expect(readModel({ [name]: bytes(`model/${name}`) }).points).toEqual([[10, 20, 30]]);
  });

  test('behind a link is refused, until both are named', async () => {
    const { root, bytes } = workspace({
      ...under('store/0', MODEL),
      'scan/sparse': { link: '../store' },
      'scan/a.ply': CLOUD,
    });
    const { status, stderr } = await cli(root, `scan --in-place ${FLAGS}`);
    expect([status, stderr, bytes('scan/a.ply')]).toEqual([
      1,
      expect.stringMatching(/store.0.*name the link scan.sparse /),
      CLOUD,
    ]);
    expect((await cli(root, `scan scan/sparse --in-place ${FLAGS}`)).status).toBe(0);
    expect(bytes('scan/a.ply')).toEqual(TURNED_CLOUD);
  });

  test('such as the splats in a linked folder is refused too', async () => {
    const { root, bytes } = workspace({
      'scan/cameras.json': CAMERAS,
      'scan/point_cloud': { link: '../big' },
      'big/a.ply': CLOUD,
    });
    expect((await cli(root, `scan --in-place ${FLAGS}`)).stderr).toMatch(
      /^error: .*name the link scan.point_cloud /m,
    );
    expect(await cli(root, `scan scan/point_cloud --in-place ${FLAGS} -q`)).toMatchObject({ status: 0 });
    expect(bytes('big/a.ply')).toEqual(TURNED_CLOUD);
  });

  test('converts once in a loop under partial, and a warning names the rest', async () => {
    const { root, bytes } = workspace(modelOf('txt'));
    const { stderr } = await shell(
      root,
      'for f in *.txt; do handedness $f --in-place --scale 10 --partial; done',
    );
    expect(stderr).toMatch(/^warning: cameras\.txt: .*stay as they were: images\.txt, points3D\.txt\./);
    expect(readModel({ 'points3D.txt': bytes('points3D.txt') }).points).toEqual([[10, 20, 30]]);
  });

  test.each([
    ['{ "tilewidth": 16 }', 0],
    ['{ "root": { "geometricError": 1 } }', 1],
  ])('is one of the tileset.json %s only if that is of 3D Tiles', async (tileset, status) => {
    const { root } = workspace({ 'tileset.json': tileset, 'models/a.ply': CLOUD });
    expect((await cli(root, `models/a.ply --in-place ${FLAGS}`)).status).toBe(status);
  });

  test('is no obstacle to a model beside the capture', async () => {
    const { root } = workspace({
      ...under('scan', TRAINED),
      'props/a.obj': OBJ,
      'b.obj': OBJ,
      'net.ckpt': '',
    });
    expect((await cli(root, `props b.obj --in-place ${FLAGS}`)).status).toBe(0);
    expect(await cli(root, `. --in-place ${FLAGS}`)).toMatchObject({
      status: 0,
      stderr: expect.not.stringContaining('ckpt'),
    });
  });
});

describe.each([
  ['chkpnt30000.pth', FLAGS],
  ['outputs/run/step-000029999.ckpt', FLAGS],
  ['poses_bounds.npy', FLAGS],
  ['outputs/run/dataparser_transforms.json', FLAGS],
  ['scene.sog', FLAGS],
  ['stereo/depth_maps/a.jpg.geometric.bin', '--scale 2'],
])('%s, which cannot be converted,', (name, flags) => {
  const capture = under('in', { ...TRAINED, [name]: '{}' });

  test.each(['--partial', `--exclude ${name}`])('stops a run in place, but for %s', async (waiver) => {
    const { root, snapshot } = workspace(capture);
    const before = snapshot();
    const { status, stderr } = await cli(root, `in --in-place ${flags}`);
    expect([status, stderr, snapshot()]).toEqual([
      1,
      expect.stringMatching(`error: .*${name}.*--partial`),
      before,
    ]);
    expect((await cli(root, `in --in-place ${flags} ${waiver}`)).status).toBe(0);
    expect(snapshot()['in/sparse/0/points3D.bin']).not.toBe(before['in/sparse/0/points3D.bin']);
  });

  test('is named and not copied into another folder', async () => {
    const { root, files } = workspace(capture);
    const { status, stderr } = await cli(root, `in --out-dir out --all ${flags}`);
    expect([status, stderr]).toEqual([0, expect.stringMatching(`^warning: .*${name}`)]);
    expect(outputsOf(files)).toEqual(Object.keys(TRAINED).sort());
  });
});

test.each(['stereo/depth_maps/a.jpg.geometric.bin', 'prop.fbx'])('%s does not stop a turn', async (name) => {
  const { root } = workspace({ ...TRAINED, [name]: '' });
  expect((await cli(root, `. --in-place ${FLAGS}`)).status).toBe(0);
});

describe.each(['--in-place', '--out-dir out --all'])('with %s, nothing is written of a capture', (where) => {
  const capture = under('in', { ...TRAINED, 'images/a.jpg': 'pixels' });

  test.each(['sparse', 'point_cloud'])('whose %s cannot be read', async (folder) => {
    const { root, snapshot } = workspace(capture);
    const before = snapshot();
    const preload = beforeCall('readdirSync', `/${folder}$/`, 1, `throw ${systemError('EACCES')};`);
    const { status, stderr } = await startWith(preload, root, `in ${where} ${FLAGS}`).ended;
    expect([status, stderr, snapshot()]).toEqual([
      1,
      expect.stringMatching(`${folder}: .*permission denied`),
      before,
    ]);
  });

  test.skipIf(process.platform !== 'linux')('with a cloud whose name is not UTF-8', async () => {
    const { root, path } = workspace(capture);
    writeFileSync(Buffer.from(path('in/caf\xe9.ply'), 'latin1'), CLOUD);
    const contents = async () => (await shell(root, 'find . -type f -exec cksum {} + | sort')).stdout;
    const before = await contents();
    const { status, stderr } = await cli(root, `in ${where} ${FLAGS}`);
    expect([status, stderr, await contents()]).toEqual([1, expect.stringContaining('not UTF-8'), before]);
  });
});

test('under partial, what converts of a capture is written, and the rest is named', async () => {
  const capture = { ...TRAINED, 'broken.ply': CLOUD.subarray(0, 20) };
  await expect(convertFiles(capture, TURN)).rejects.toMatchObject(failure('malformed', 'broken.ply'));
  const { files, failed } = await convertFiles(capture, { ...TURN, partial: true });
  expect(Object.keys(files).sort()).toEqual(Object.keys(TRAINED).sort());
  expect(failed).toMatchObject([{ input: 'broken.ply', error: { code: 'malformed' } }]);
});

test('a walk takes poses under a name such as test_transforms.json', async () => {
  const { reports } = await convertFiles({ 'test_transforms.json': transforms() }, TURN);
  expect(reports).toMatchObject([{ format: 'nerf', warnings: [] }]);
});

test("beside another tool's poses, a broken model holds no other back from another folder", async () => {
  const { path } = workspace(under('in', { 'poses_bounds.npy': '', 'a.ply': CLOUD, 'b.ply': 'ply\n' }));
  const { converted, failed } = await convertFolder(path('in'), path('out'), TURN);
  expect([converted.length, failed.length]).toEqual([1, 1]);
});

test('an excluded model whose buffer changes in place draws a warning', async () => {
  const { root } = workspace({ 'a.gltf': gltf('s.bin'), 'b.gltf': gltf('s.bin'), 's.bin': floats(POINTS) });
  const { status, stderr } = await cli(root, '. --in-place --scale 2 --exclude b.gltf');
  expect([status, stderr]).toEqual([
    0,
    expect.stringMatching(/^warning: .*s\.bin was replaced, and b\.gltf uses it/),
  ]);
});

describe('all', () => {
  test("writes through no link that leads out of the output's folder", async () => {
    const { root, text } = workspace({
      'in/a.obj': OBJ,
      'in/d/n.txt': 'new',
      'out/d': { link: '../far' },
      'far/n.txt': 'old',
    });
    expect([(await cli(root, 'in --out-dir out --all --force')).status, text('far/n.txt')]).toEqual([
      1,
      'old',
    ]);
  });

  const others = { 'images/a.jpg': Buffer.from('pixels'), 'notes.txt': Buffer.from('notes') };

  test('copies the photographs too, and without it the summary counts them', async () => {
    const { root, files, text } = workspace(under('in', { ...TRAINED, ...others, '.git/HEAD': '' }));
    expect((await cli(root, `in --out-dir few ${FLAGS}`)).stderr).toMatch(
      /^2 other files stayed behind.*--all/m,
    );
    expect((await cli(root, `in --out-dir out --all ${FLAGS}`)).stderr).toMatch(/^2 other files copied$/m);
    expect(outputsOf(files)).toEqual(Object.keys({ ...TRAINED, ...others }).sort());
    expect(text('out/images/a.jpg')).toBe('pixels');
  });

  test('does the same in memory', async () => {
    const { files } = await convertFiles({ ...TRAINED, ...others }, { ...TURN, all: true });
    expect(Object.keys(files).sort()).toEqual(Object.keys({ ...TRAINED, ...others }).sort());
  });

  test.skipIf(spawnSync('colmap', ['help']).status !== 0)('gives a project that COLMAP reads', async () => {
    const { root, text } = workspace(under('in', { ...under('sparse/0', modelOf('txt')), ...others }));
    await cli(root, `in --out-dir out --all ${FLAGS}`);
    const script = 'colmap model_converter --input_path out/sparse/0 --output_path . --output_type TXT';
    expect((await shell(root, script)).status).toBe(0);
    expect(readModel({ 'points3D.txt': Buffer.from(text('points3D.txt')) }).points).toEqual([[1, 3, -2]]);
  });

  test('copies no buffer unconverted, and no file from outside the folder', async () => {
    const { path, files } = workspace({
      'in/bad.gltf': gltf('bad.bin', { bufferViews: [{ buffer: 0, byteLength: 12 }] }),
      'in/bad.bin': floats(POINTS),
      'in/linked.gltf': { link: '../far.gltf' },
      'in/linked.bin': floats(POINTS),
      'in/secret.txt': { link: '../secret.txt' },
      'in/same.txt': { link: 'notes.txt' },
      'in/notes.txt': '',
      'far.gltf': gltf('linked.bin'),
      'secret.txt': '',
    });
    const { copied, skipped } = await convertFolder(path('in'), path('out'), { all: true });
    expect(outputsOf(files)).toEqual(['notes.txt', 'same.txt']);
    expect(copied).toEqual(['out/notes.txt', 'out/same.txt'].map(path));
    expect(skipped).toEqual(['in/linked.gltf', 'in/secret.txt'].map(path));
  });
});

describe('a model that is a link, with its own copy of what it needs beside the link,', () => {
  const linked = (name, content, part, bytes) => ({
    [`real/${name}`]: content,
    [`real/${part}`]: bytes,
    [`view/${name}`]: { link: `../real/${name}` },
    [`view/${part}`]: bytes,
  });
  const scene = linked('a.gltf', gltf('a.bin'), 'a.bin', floats(POINTS));

  test.each([
    ['view/a.gltf', scene],
    ['.', scene],
    [
      'real view/transforms.json',
      linked('transforms.json', transforms({ ply_file_path: 'a.ply' }), 'a.ply', CLOUD),
    ],
  ])('is refused in place as %s', async (inputs, entries) => {
    const { root, snapshot } = workspace(entries);
    const before = snapshot();
    const { status, stderr } = await cli(root, `${inputs} --in-place --scale 2`);
    expect([status, stderr, snapshot()]).toEqual([1, expect.stringContaining('Through the link'), before]);
  });

  test('converts with that copy into another folder', async () => {
    const { root, bytes } = workspace(scene);
    expect((await cli(root, 'view/a.gltf --out-dir out --scale 2')).status).toBe(0);
    expect(bytes('out/a.bin')).toEqual(floats(POINTS.map((value) => 2 * value)));
  });
});
