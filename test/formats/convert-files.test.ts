import { convertBytes, convertFiles, FormatError } from 'handedness/formats';
import { expect, test } from 'vitest';
import { FLIPPED_OBJ, FLIPPED_POINTS, floats, gltf, OBJ, POINTS } from '../node/fixtures.js';
import { convertInChunks } from '../support/chunks.js';

const folderOf = (entries) =>
  Object.fromEntries(Object.entries(entries).map(([key, content]) => [key, Buffer.from(content)]));

test.each(['wasm', 'js'])(
  'converts a folder, with its companions, and leaves it alone (%s)',
  async (backend) => {
    const entries = {
      'models/a.gltf': gltf('../s.bin', { images: [{ uri: '../t.png' }] }),
      'models/b.gltf': gltf('../s.bin'),
      's.bin': floats(POINTS),
      't.png': 'pixels',
      '/c.obj': `mtllib m/m.mtl\n${OBJ}`,
      'm\\m.mtl': 'map_Kd ../t.png',
      'notes.txt': '',
      '._c.obj': '',
    };
    const input = folderOf(entries);
    const { files, reports } = await convertFiles(input, { backend });
    expect(input).toEqual(folderOf(entries));
    expect(Object.keys(files).sort()).toEqual([
      '/c.obj',
      'm\\m.mtl',
      'models/a.gltf',
      'models/b.gltf',
      's.bin',
      't.png',
    ]);
    expect(Buffer.from(files['s.bin'].buffer)).toEqual(floats(FLIPPED_POINTS));
    expect(Buffer.from(files['/c.obj']).toString()).toBe(`mtllib m/m.mtl\n${FLIPPED_OBJ}`);
    expect(Buffer.from(files['t.png']).toString()).toBe('pixels');
    expect(reports.map(({ input, format, warnings }) => [input, format, warnings])).toEqual([
      ['/c.obj', 'obj', []],
      ['models/a.gltf', 'gltf', []],
      ['models/b.gltf', 'gltf', []],
    ]);
    expect(await convertFiles(input, { backend, dryRun: true })).toEqual({ files: {}, reports, failed: [] });
  },
);

test("passes over an archive's entries for its folders", async () => {
  const { files } = await convertFiles(folderOf({ '/': '', 'm/': '', 'm/a.obj': OBJ, 'm\\empty\\': '' }));
  expect(Object.keys(files)).toEqual(['m/a.obj']);
});

test('warns of the spatial files that it passes over', async () => {
  const { reports } = await convertFiles(folderOf({ 'a.obj': OBJ, 'transforms.json': '{}' }));
  expect(reports[0].warnings).toEqual([expect.stringMatching(/passed over.*transforms\.json/)]);
});

test.each([
  [{ 'a.obj': OBJ, 'b.obj': 'v 1 2\n' }, {}, FormatError, /^b\.obj: Line 1/],
  [
    { 'a.gltf': gltf('../input/s.bin'), 's.bin': floats(POINTS) },
    {},
    FormatError,
    /outside the root folder: pass a folder/,
  ],
  [{ 'a.obj': `mtllib none.mtl\n${OBJ}` }, { strict: true }, FormatError, /none\.mtl/],
  [{ 'a.obj': OBJ, 'cameras.json': '{}' }, { strict: true }, FormatError, /^a\.obj: .*cameras\.json/],
  [{ 'a.txt': '' }, {}, FormatError, /no model/],
  [{ '../a.obj': OBJ }, {}, RangeError, /inside the folder/],
  [{ 'a.obj': OBJ, './a.obj': OBJ }, {}, RangeError, /another key/],
  [{ a: '', 'a/b.obj': OBJ }, {}, RangeError, /another key/],
  [{ 'a.obj': OBJ }, { overwrite: true }, RangeError, /unknown key/],
  [{ 'a.obj': OBJ }, { scael: 2 }, RangeError, /use 'scale'/],
])('rejects (%#)', async (entries, options, Failure, message) => {
  const error = await convertFiles(folderOf(entries), options).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(Failure);
  expect(error.message).toMatch(message);
});

test('takes only an object of bytes', async () => {
  await expect(convertFiles(new Map())).rejects.toThrow(/files is a Map/);
  await expect(convertFiles({ 'a.obj': OBJ })).rejects.toThrow(/files\['a\.obj'\] is .*Uint8Array/s);
});

test('strict reaches bytes and streams', async () => {
  const input = Buffer.from(`${OBJ}call other.obj\n`);
  const failure = { code: 'unsupported', message: expect.stringMatching(/strict: true.*'call'/) };
  expect((await convertBytes(input)).report.warnings).toHaveLength(1);
  await expect(convertBytes(input, { strict: true })).rejects.toMatchObject(failure);
  await expect(convertInChunks(input, 7, { format: 'obj', strict: true })).rejects.toMatchObject(failure);
  expect((await convertBytes(Buffer.from(OBJ), { strict: true })).report.warnings).toEqual([]);
});
