// Installs from git with pnpm, as docs/runtimes.md says. The git URL sees the last commit.
import { mkdtempSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { attempt, noteWith, root, run, tool } from './support/project.js';

test('pnpm builds the package from git once that is allowed, and it runs', async () => {
  const cwd = mkdtempSync(join(root, 'pnpm-'));
  const url = `git+${pathToFileURL(process.cwd())}`;
  const commit = (await run('git', ['rev-parse', 'HEAD'], { cwd: '.' })).trim();
  const add = ['add', `${url}#${commit}`, '--store-dir', join(root, 'pnpm-store')];
  writeFileSync(join(cwd, 'package.json'), '{ "private": true }');

  const allowance = noteWith('allowBuilds').replace('<git URL>', url).replace('<commit>', commit);
  const { output } = await attempt(tool('pnpm'), add, { cwd });
  expect(output).toContain('ERR_PNPM_GIT_DEP_PREPARE_NOT_ALLOWED');
  expect(output).toContain(allowance.trim().split('\n').at(-1).trim());

  writeFileSync(join(cwd, 'pnpm-workspace.yaml'), allowance);
  await run(tool('pnpm'), add, { cwd });
  const program = "require('handedness').convertPoints(Float32Array.of(1, 2, 3), { backend: 'wasm' }).join()";
  expect(await run(process.execPath, ['--print', program], { cwd })).toBe('1,2,-3\n');
});
