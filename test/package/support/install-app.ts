import { execFileSync } from 'node:child_process';
import { cpSync, mkdtempSync, realpathSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { BAD_SAMPLES, SAMPLES } from './samples.js';

/** Sets up a user's project: the files of `app/` with the packed package installed, and the tools one folder up. */
export default function installApp({ provide }) {
  const root = realpathSync(mkdtempSync(join(tmpdir(), 'handedness-runtimes-')));
  const app = join(root, 'app');
  cpSync('test/package/app', app, { recursive: true });
  symlinkSync(resolve('test/package/tools/node_modules'), join(root, 'node_modules'), 'junction');
  writeFileSync(join(app, 'package.json'), '{ "private": true, "type": "module" }');
  const samples = Object.entries({ ...SAMPLES, ...BAD_SAMPLES }).map(([name, { bytes, options }]) => [
    name,
    { bytes: [...bytes], options },
  ]);
  writeFileSync(
    join(app, 'samples.js'),
    `export const samples = ${JSON.stringify(Object.fromEntries(samples))};`,
  );
  writeFileSync(join(app, 'in.obj'), 'v 1 2 3\n');

  const npm = (cwd, ...args) => execFileSync('npm', args, { cwd, encoding: 'utf8', stdio: 'pipe' }).trim();
  const tarball = join(root, npm('.', 'pack', '--ignore-scripts', '--pack-destination', root));
  npm(app, 'install', '--prefer-offline', '--no-audit', '--no-fund', tarball);
  symlinkSync(resolve('node_modules/three'), join(app, 'node_modules/three'), 'junction');
  provide('project', { root, app, tarball });
  return () => rmSync(root, { recursive: true, force: true });
}
