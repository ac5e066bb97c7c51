import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { presets } from 'handedness';
import { expect, test } from 'vitest';
import { glb, OBJ, ply, stl, workspace } from '../node/fixtures.js';
import { cli, MANIFEST, shell } from './run.js';

test('--version and --list', async () => {
  expect(await cli('.', '--version')).toMatchObject({ status: 0, stdout: `${MANIFEST.version}\n` });
  const { stdout } = await cli('.', '--list');
  for (const [name, { axes }] of Object.entries(presets))
    expect(stdout).toMatch(new RegExp(`^${name} +${axes}`, 'm'));
  expect(stdout).toMatch(/^unity +RUF +left/m);
});

test('--help fits a terminal, and the manual has each of its options', async () => {
  const { status, stdout } = await cli('.', '--help');
  expect(status).toBe(0);
  expect(stdout.split('\n').filter((line) => line.length > 80)).toEqual([]);
  const manual = readFileSync('docs/cli.md', 'utf8');
  for (const option of stdout.match(/--[a-z-]+/g)) expect(manual).toContain(option);
});

test.each([
  ['--help', async () => (await cli('.', '--help')).stdout.match(/Examples:\n(.*?)\n\n/s)[1]],
  [
    'the manual',
    async () =>
      [...readFileSync('docs/cli.md', 'utf8').matchAll(/```sh\n(.*?)```/gs)].map(([, code]) => code).join(''),
  ],
  [
    'the README',
    async () =>
      readFileSync('README.md', 'utf8')
        .match(/(?<=^npx )handedness .*/gm)
        .join('\n'),
  ],
])('the examples of %s run', async (_, examples) => {
  const { root, files } = workspace({
    'model.obj': OBJ,
    'scan.ply': ply(1),
    'splat.ply': ply(1),
    'assets/a.glb': glb(),
    'capture/transforms.json': '{ "frames": [{ "transform_matrix": [[1,0,0,1], [0,1,0,2], [0,0,1,3]] }] }',
    'part.stl.gz': gzipSync(stl()),
  });
  expect(await shell(root, `set -e -o pipefail\n${await examples()}`)).toMatchObject({ status: 0 });
  expect(files()).toContain('converted/a.glb');
});

test.each([
  ['', /Name a file/],
  ['a.obj', /exactly one of/],
  ['a.obj -o b.obj --in-place', /exactly one of/],
  ['a.obj a.obj -o b.obj', /one input/],
  ['a.obj -o b.obj -o c.obj', /twice/],
  ['a.obj -o', /-o needs a value/],
  ['a.obj -o --force', /-o needs a value/],
  ['a.obj -o b.obj --force=no', /takes no value/],
  ['a.obj --inplace', /did you mean --in-place/],
  ['a.obj -o b.obj --from untiy --to gltf', /--from is 'untiy'.*'unity'/],
  ['a.obj -o b.obj --from unity', /--to is missing/],
  ['a.obj -o b.obj --up z', /--up needs --to, which says where up is to point/],
  ['a.obj -o b.obj --up z --rotation 0,0,0,1', /--up stands instead of --rotation/],
  ['a.obj -o b.obj --rotation 0,0,0,0', /--rotation is \[0, 0, 0, 0\], which has no length/],
  ['a.obj -o b.obj --winding flip', /--winding is 'flip'/],
  ['a.obj -o b.obj --format fbx', /--format is 'fbx'/],
  ['a.obj -o b.obj --backend gpu', /--backend is 'gpu'/],
  ['a.obj -o - --json', /standard output/],
  ['- --in-place', /Standard input/],
  ['. -o b.obj', /is a folder/],
  ['a.obj -o .', /--out-dir/],
  ['a.obj -o b.spz', /named as SPZ, but a file keeps its format/],
  ['a.obj --in-place', /has to be named.* --mapping x,y,-z/],
  ['. --in-place --winding reverse', /has to be named/],
  ['a.obj -o a.obj --force', /has to be named/],
  ['a.obj -o b.obj --strict --partial', /contradict/],
  ['a.obj -o b.obj --keep-compression --no-keep-compression', /contradict/],
  ['a.obj --out-dir a.obj', /not a folder/],
])('"%s" is wrong usage', async (line, message) => {
  const { root, snapshot } = workspace({ 'a.obj': OBJ });
  const { status, stdout, stderr } = await cli(root, line);
  expect(stderr).toMatch(/^error: .*\n$/);
  expect(stderr).toMatch(message);
  expect([status, stdout, snapshot()]).toEqual([2, '', { 'a.obj': OBJ }]);
});
