// Installs the package as a stranger would, outside the checkout. The git URL sees the last commit.
import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterAll, beforeAll, expect, test } from 'vitest';

const root = mkdtempSync(join(tmpdir(), 'handedness-package-'));
const { version } = JSON.parse(readFileSync('package.json', 'utf8'));
const tarball = join(root, `handedness-${version}.tgz`);

const PROGRAM = `
  import { allocate, convertPoints, wasmStatus } from 'handedness';
  import { convertBytes } from 'handedness/formats';
  import { convertFile } from 'handedness/node';
  import { createPool } from 'handedness/pool';
  import { convertGeometry } from 'handedness/three';

  const shared = allocate(Float32Array, 3e6, { shared: true }).fill(1);
  await createPool().convertPoints(shared);
  await convertFile('in.obj', 'library.obj');
  const { bytes } = await convertBytes(new TextEncoder().encode('v 1 2 3'));
  console.log(JSON.stringify([
    wasmStatus().available,
    [...convertPoints(Float32Array.of(1, 2, 3), { backend: 'wasm' })],
    shared.at(-1),
    new TextDecoder().decode(bytes),
    typeof convertGeometry,
  ]));`;

function run(cwd, program, ...args) {
  const { status, stdout, stderr } = spawnSync(program, args, { cwd, encoding: 'utf8' });
  expect(status, stdout + stderr).toBe(0);
  return stdout;
}

beforeAll(() => {
  run('.', 'npm', 'pack', '--pack-destination', root);
});
afterAll(() => rmSync(root, { recursive: true, force: true }));

test.each([
  ['tarball', tarball],
  ['git', `git+${pathToFileURL(process.cwd())}`],
])('installed from a %s, the library and the CLI run', (name, source) => {
  const app = join(root, name);
  mkdirSync(app);
  writeFileSync(join(app, 'package.json'), '{ "private": true, "type": "module" }');
  writeFileSync(join(app, 'main.js'), PROGRAM);
  writeFileSync(join(app, 'in.obj'), 'v 1 2 3\n');
  run(app, 'npm', 'install', '--prefer-offline', '--no-audit', '--no-fund', source);
  expect(JSON.parse(run(app, process.execPath, 'main.js'))).toEqual([
    true,
    [1, 2, -3],
    -1,
    'v 1 2 -3',
    'function',
  ]);
  expect(run(app, 'npx', '--no', '--', 'handedness', '--version').trim()).toBe(version);
  run(app, 'npx', '--no', '--', 'handedness', 'in.obj', '-o', 'cli.obj');
  for (const output of ['library.obj', 'cli.obj'])
    expect(readFileSync(join(app, output), 'utf8')).toBe('v 1 2 -3\n');
});

test('publint finds nothing', () => {
  run('.', 'npx', '--no', '--', 'publint', 'run', tarball, '--strict');
});

test('the types resolve for every entry', () => {
  run('.', 'npx', '--no', '--', 'attw', tarball, '--profile', 'esm-only');
});
