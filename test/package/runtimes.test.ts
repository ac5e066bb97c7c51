// The suite, on the packed package, in each runtime that is no browser.
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';
import { expect, test } from 'vitest';
import { expectEntries, expectSuite } from './support/expect-suite.js';
import { app, root, run, tool } from './support/project.js';

const textOf = (name) => readFileSync(join(app, name), 'utf8');

test.each([
  ['Node', process.execPath, []],
  ['Bun', tool('bun'), ['--no-install']],
  ['Deno', tool('deno'), ['run', '--allow-read', '--allow-write']],
])('%s runs every entry and the command line', async (name, program, args) => {
  const options = { env: { DENO_DIR: join(root, 'deno') } };
  await run(program, [...args, 'process.js', name], options);
  await expectEntries(JSON.parse(textOf(`${name}.json`)));
  const command = ['node_modules/handedness/dist/bin/handedness.cjs', 'in.obj', '-o', `${name}-cli.obj`];
  await run(program, [...args, ...command], options);
  expect([`${name}.obj`, `${name}-cli.obj`].map(textOf)).toEqual(['v 1 2 -3\n', 'v 1 2 -3\n']);
});

test('Deno runs the command line with leave to read only the data', async () => {
  mkdirSync(join(app, 'scoped'), { recursive: true });
  writeFileSync(join(app, 'scoped/in.obj'), 'v 1 2 3\n');
  const permissions = ['--no-prompt', '--allow-read=scoped', '--allow-write=scoped'];
  const command = ['npm:handedness', 'scoped/in.obj', '-o', 'scoped/out.obj', '--force'];
  await run(tool('deno'), ['run', ...permissions, ...command], { env: { DENO_DIR: join(root, 'deno') } });
  expect(textOf('scoped/out.obj')).toBe('v 1 2 -3\n');
});

test('require gives the same modules as import', async () => {
  const { suite, ...rest } = JSON.parse(await run(process.execPath, ['required.cjs']));
  await expectSuite(suite);
  expect(rest).toEqual({ isOneCopy: true, others: ['function', 'function', 'function'] });
});

test("Cloudflare's workerd, which forbids compiling WebAssembly, converts all that needs no codec", async () => {
  const outfile = join(app, 'workerd-bundle.js');
  await build({ entryPoints: [join(app, 'workerd.js')], outfile, bundle: true, format: 'esm' });
  await expectSuite(JSON.parse(await run(tool('workerd'), ['test', 'workerd.capnp'])), {
    hasKernel: false,
    refusals: { Draco: /Draco decoder/, meshopt: /meshopt.*WebAssembly/, zstd: /SPZ 4.*WebAssembly/ },
  });
});
