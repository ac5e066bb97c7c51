import { chmodSync, linkSync, lstatSync, statSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import * as formats from 'handedness/formats';
import * as entry from 'handedness/node';
import { convertFile, FormatError } from 'handedness/node';
import { expect, test } from 'vitest';
import { expectSameBytes } from '../support/same-bytes.js';
import { FLIP, FLIPPED_OBJ, glb, OBJ, ply, workspace } from './fixtures.js';

test('the entry exports its names, with the one FormatError', () => {
  expect(Object.keys(entry).sort()).toEqual(['FormatError', 'convertFile', 'convertFolder', 'inspectFile']);
  expect(FormatError).toBe(formats.FormatError);
});

test.each(['wasm', 'js'])('converts into a new folder, with progress (%s)', async (backend) => {
  const input = ply(500_000);
  const { path, bytes, files } = workspace({ 'a.ply': input });
  const calls = [];
  const onProgress = (...call) => calls.push(call);
  const report = await convertFile(pathToFileURL(path('a.ply')), path('x/y/b.ply'), { backend, onProgress });
  expectSameBytes(bytes('x/y/b.ply'), ply(500_000, -3));
  expectSameBytes(bytes('a.ply'), input);
  expect(files()).toEqual(['a.ply', 'x/y/b.ply']);
  expect(report).toMatchObject({ vertices: 500_000, bytesWritten: input.length, files: [path('x/y/b.ply')] });
  expect(calls.length).toBeGreaterThan(2);
  expect(calls.at(-1)).toEqual([input.length, input.length]);
});

test.each([
  ['a.OBJ', `s 1\n${'s 2\n'.repeat(200)}${OBJ}`, 'obj'],
  ['a.dat', OBJ, 'obj'],
  ['a.obj', ply(1), 'ply'],
  ['a.gltf', glb(), 'glb'],
])('tells the format of %s by signature, name or likeness', async (name, content, format) => {
  const { path } = workspace({ [name]: content });
  expect((await convertFile(path(name), path('out'))).format).toBe(format);
});

test.each(['out.spz', 'out.glb', 'out.fbx', 'out.ply.gz'])(
  'a file keeps its format, so a PLY cannot be written as %s',
  async (output) => {
    const { path, files } = workspace({ 'a.ply': ply(1) });
    const refusal = { name: 'TypeError', message: expect.stringContaining('a file keeps its format') };
    await expect(convertFile(path('a.ply'), path(output))).rejects.toMatchObject(refusal);
    expect(files()).toEqual(['a.ply']);
  },
);

test('an input that is misnamed may stay so, with a warning', async () => {
  const { path } = workspace({ 'a.obj': ply(1) });
  const { warnings } = await convertFile(path('a.obj'), path('b.obj'));
  expect(warnings).toEqual([expect.stringMatching(/named as OBJ.* PLY/)]);
});

test.each(['b.obj', 'a.obj'])('replaces %s only with overwrite, and keeps its mode', async (output) => {
  const { path, text, snapshot } = workspace({ 'a.obj': OBJ, 'b.obj': 'old' });
  chmodSync(path(output), 0o662);
  const before = snapshot();
  const refusal = { code: 'EEXIST', message: expect.stringMatching(/a\.obj: .*overwrite: true/) };
  await expect(convertFile(path('a.obj'), path(output), FLIP)).rejects.toMatchObject(refusal);
  expect(snapshot()).toEqual(before);
  await convertFile(path('a.obj'), path(output), { ...FLIP, overwrite: true });
  expect(text(output)).toBe(FLIPPED_OBJ);
  expect(statSync(path(output)).mode & 0o777).toBe(0o662);
});

test.each(['new/', 'new/.', 'new/sub/..'])('%s is a folder, even before it exists', async (output) => {
  const { root, path, files } = workspace({ 'a.obj': OBJ });
  await expect(convertFile(path('a.obj'), `${root}/${output}`)).rejects.toMatchObject({ code: 'EISDIR' });
  expect(files()).toEqual(['a.obj']);
});

test('the output of a private file is private', async () => {
  const { path } = workspace({ 'a.obj': OBJ });
  chmodSync(path('a.obj'), 0o600);
  await convertFile(path('a.obj'), path('b.obj'));
  expect(statSync(path('b.obj')).mode & 0o777).toBe(0o600);
});

test('in place through a link, the linked file converts and the link stays', async () => {
  const { path, text } = workspace({ 'real/a.obj': OBJ, 'link.obj': { link: 'real/a.obj' } });
  await convertFile(path('link.obj'), path('link.obj'), { overwrite: true, ...FLIP });
  expect(text('real/a.obj')).toBe(FLIPPED_OBJ);
  expect(lstatSync(path('link.obj')).isSymbolicLink()).toBe(true);
});

test('an output that links to the input is replaced, not written through', async () => {
  const { path, text } = workspace({ 'a.obj': OBJ, 'soft.obj': { link: 'a.obj' } });
  linkSync(path('a.obj'), path('hard.obj'));
  for (const output of ['soft.obj', 'hard.obj']) {
    await convertFile(path('a.obj'), path(output), { ...FLIP, overwrite: true });
    expect([text('a.obj'), text(output)]).toEqual([OBJ, FLIPPED_OBJ]);
  }
});

test('of two calls with one output, one is refused', async () => {
  const { path, files } = workspace({ 'a.obj': OBJ, 'b.obj': OBJ });
  const results = await Promise.allSettled(
    ['a.obj', 'b.obj'].map((name) => convertFile(path(name), path('c.obj'))),
  );
  expect(results.map(({ status }) => status).sort()).toEqual(['fulfilled', 'rejected']);
  expect(files()).toEqual(['a.obj', 'b.obj', 'c.obj']);
});

test.each([
  ['bad.obj', 'new/out.obj', 'malformed'],
  ['bad.obj', 'old.obj', 'malformed'],
  ['bad.obj', 'bad.obj', 'malformed'],
  ['none.obj', 'out.obj', 'ENOENT'],
  ['folder', 'out.obj', 'EISDIR'],
  ['folder/a.obj', 'folder', 'EISDIR'],
  ['folder/a.obj', 'old.obj/out.obj', 'ENOTDIR'],
])('%s to %s fails as %s, names the input and changes nothing', async (input, output, code) => {
  const { path, snapshot } = workspace({ 'bad.obj': `${OBJ}v 1 2\n`, 'old.obj': 'old', 'folder/a.obj': OBJ });
  const before = snapshot();
  const error = await convertFile(path(input), path(output), { ...FLIP, overwrite: true }).catch(
    (error) => error,
  );
  expect(error.code).toBe(code);
  expect(error instanceof FormatError).toBe(code === 'malformed');
  expect(error.message).toContain(path(input));
  expect(snapshot()).toEqual(before);
});

test('an abort half way leaves no file and no listener', async () => {
  const { path, snapshot } = workspace({ 'a.ply': ply(500_000) });
  const listeners = process.listenerCount('SIGINT');
  const controller = new AbortController();
  const onProgress = (done, total) => done > total / 2 && controller.abort();
  const conversion = convertFile(path('a.ply'), path('new/b.ply'), { signal: controller.signal, onProgress });
  await expect(conversion).rejects.toMatchObject({ name: 'AbortError' });
  expect(Object.keys(snapshot())).toEqual(['a.ply']);
  expect(process.listenerCount('SIGINT')).toBe(listeners);
});

test('rejects wrong arguments', async () => {
  await expect(convertFile(7, 'b.obj')).rejects.toThrow(/input is 7/);
  await expect(convertFile('a.obj')).rejects.toThrow(/output is undefined/);
  await expect(convertFile('a.obj', 'b.obj', { overwrite: 1 })).rejects.toThrow(/overwrite is 1/);
  await expect(convertFile('a.obj', 'b.obj', { onProgress: 1 })).rejects.toThrow(/onProgress is 1/);
});
