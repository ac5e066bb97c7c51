// The packed declarations, checked in full, in projects that lack what this one has.
import { mkdtempSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { describe, expect, test } from 'vitest';
import { app, NOTES, run, tarball } from './support/project.js';

const LEAST = resolve('test/package/tools/node_modules/typescript-least/bin/tsc');
const CURRENT = resolve('node_modules/typescript/bin/tsc');

// A type that did not resolve would be `any`, so each entry also has a line that has to fail.
const ON_ARRAYS = `
  import { allocate, convertPoints } from 'handedness';
  import { createPool } from 'handedness/pool';
  import 'handedness/pool/worker';
  import { convertGeometry, convertObject } from 'handedness/three';
  convertPoints(allocate(Float32Array, 3), { from: 'unity', to: 'RUB' }) satisfies Float32Array;
  createPool().convertPoints(new Int16Array(3)) satisfies Promise<Int16Array>;
  // @ts-expect-error
  convertPoints(new Uint16Array(3));
  // @ts-expect-error
  createPool({ workers: 'two' });
  // @ts-expect-error
  convertGeometry(1);
  // @ts-expect-error
  convertObject(1);`;

const ON_FILES = `${ON_ARRAYS}
  import { convertBytes, createConvertStream } from 'handedness/formats';
  import { convertFile } from 'handedness/node';
  convertBytes(new Uint8Array(), { signal: AbortSignal.abort() }).then(({ bytes }) => new Blob([bytes]));
  new Blob([]).stream().pipeThrough(createConvertStream({ format: 'ply' }));
  convertFile(new URL('file:///in.obj'), 'out.obj');
  // @ts-expect-error
  convertBytes('text');
  // @ts-expect-error
  convertFile(1, 2);`;

const NODE_TYPES = { types: ['node'], typeRoots: [resolve('node_modules/@types')] };

async function check(compiler, program, options) {
  const folder = mkdtempSync(join(app, 'types-'));
  const base = {
    strict: true,
    noEmit: true,
    skipLibCheck: false,
    target: 'ES2022',
    lib: ['ES2022'],
    types: [],
  };
  writeFileSync(join(folder, 'main.ts'), program);
  writeFileSync(join(folder, 'tsconfig.json'), JSON.stringify({ compilerOptions: { ...base, ...options } }));
  await run(process.execPath, [compiler, '-p', folder]);
}

describe.each([
  ['the least', LEAST],
  ['the current', CURRENT],
])('with %s TypeScript and skipLibCheck off', (_, compiler) => {
  test('the entries for arrays need the language alone', () =>
    check(compiler, ON_ARRAYS, { module: 'NodeNext' }));

  test("every entry checks with Node's types and no DOM", () =>
    check(compiler, ON_FILES, { module: 'NodeNext', ...NODE_TYPES }));

  test("every entry checks with the DOM and without Node's types", () =>
    check(compiler, ON_FILES, { module: 'ESNext', moduleResolution: 'bundler', lib: ['ES2022', 'DOM'] }));
});

test('every entry resolves under node10', async () => {
  await check(LEAST, ON_FILES, { module: 'CommonJS', moduleResolution: 'node10', ...NODE_TYPES });
  // This finds an entry that is missing from typesVersions. The rule left out is that older Nodes cannot require it.
  await run('npx', ['--no', '--', 'attw', tarball, '--ignore-rules', 'cjs-resolves-to-esm'], { cwd: '.' });
});

test('the notes state the least version that is tested', async () => {
  const [version] = (await run(process.execPath, [LEAST, '--version'])).match(/\d+\.\d+/);
  expect(NOTES).toContain(`TypeScript ${version} or later`);
});
