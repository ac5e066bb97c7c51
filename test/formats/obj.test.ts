import { convertBytes, convertFiles, FormatError } from 'handedness/formats';
import { describe, expect, test } from 'vitest';
import { convertInChunks } from '../support/chunks.js';
import { convertMutations } from '../support/mutate.js';
import { expectSameBytes } from '../support/same-bytes.js';
import { BACKENDS, bytesOf, convertText, RESAVINGS, textOf } from './text-support.js';

const SAMPLE = `v 1.5 -2.25 3e2
v 0.000 4 -5 0.1 0.2 0.3
# a comment
vt 0.5 0.25
vn 0 0.6 0.8
g lid
usemtl red
f 1/1/1 2/1/1 -1/1/1
f 1 2 \\
3 4 5 # five
l 1 2 3
`;
/** `SAMPLE` as (x, y, z) -> (z, -x, y). */
const SWAPPED = `v 3e2 -1.5 -2.25
v -5 0.000 4 0.1 0.2 0.3
# a comment
vt 0.5 0.25
vn 0.8 0 0.6
g lid
usemtl red
f 1/1/1 -1/1/1 2/1/1
f 1 5 \\
4 3 2 # five
l 1 2 3
`;
const SWAP = { from: 'gltf', to: 'FRU' };

describe.each(BACKENDS)('OBJ on %s', (backend) => {
  const options = { format: 'obj', backend };
  const convert = (text, more = {}) => convertText(text, { ...options, ...more });

  test.each([
    ['v 1 2 3 0.1 0.2 0.3', 'v 1 2 -3 0.1 0.2 0.3'],
    ['v 1 2 3 1', 'v 1 2 -3 1'],
    ['v 0 0 4149027.485', 'v 0 0 -4149027.485'],
    ['v 1 2 0.000', 'v 1 2 0.000'],
    ['v 1 2 -0.000', 'v 1 2 -0.000'],
    ['v 1 2 0e+10', 'v 1 2 0e+10'],
    ['v 1 2 -1.5E-07', 'v 1 2 1.5E-07'],
    ['v 1 2 .5', 'v 1 2 -.5'],
    [`v 1 2 0.${'0'.repeat(60)}1`, `v 1 2 -0.${'0'.repeat(60)}1`],
    ['v 1,5 2,5 3,5', 'v 1,5 2,5 -3,5'],
    ['v 1 2 3#note', 'v 1 2 -3#note'],
    ['v 1 2 3.#note', 'v 1 2 -3.#note'],
    ['v 1 2 1.#index 7', 'v 1 2 -1.#index 7'],
    ['vn 1.#QNB -1.#IO -1.#QNB', 'vn 1.#QNB -1.#IO -1.#QNB'],
    ['vn 0,5 -1,#IND00 1,#INF00', 'vn 0,5 -1,#IND00 -1,#INF00'],
    ['vn 0 \\\n\nnan \\\n\n-inf', 'vn 0 \\\n\nnan \\\n\ninf'],
    ['vn nan 0 inf', 'vn nan 0 -inf'],
    ['vn 0 0 -nan(ind)', 'vn 0 0 -nan(ind)'],
    ['vn -1.#IND00 1.#QNAN0 1.#INF00 # note', 'vn -1.#IND00 1.#QNAN0 -1.#INF00 # note'],
    ['v\t1  2 \t3  ', 'v\t1  2 \t-3  '],
    ['v 1 \\\n2\\ \r\n  3', 'v 1 \\\n2\\ \r\n  -3'],
    ['v \\\n1 2 3', 'v \\\n1 2 -3'],
    ['# caf\xe9 in C:\\models\\\nv 1 2 3', '# caf\xe9 in C:\\models\\\nv 1 2 -3'],
    ['v 1 2 3 # C:\\\nv 4 5 6', 'v 1 2 -3 # C:\\\nv 4 5 -6'],
    ['f -3 -2 -1', 'f -3 -1 -2'],
    ['f 1/1/1 2/2/2 3/3/3 4/4/4 # lid', 'f 1/1/1 4/4/4 3/3/3 2/2/2 # lid'],
    ['f  1//1\t22//22   333//333 ', 'f  1//1\t333//333   22//22 '],
    ['f 1 2 3 \\\n\nf 4 5 6', 'f 1 3 2 \\\n\nf 4 6 5'],
    ['mtllib a.mtl # C:\\\nv 1 2 3', 'mtllib a.mtl # C:\\\nv 1 2 -3'],
    ['usemtl oak\\\nv 1 2 3', 'usemtl oak\\\nv 1 2 -3'],
    ['g body \\\nv2_left \\\r\n  f-16\nv 1 2 3', 'g body \\\nv2_left \\\r\n  f-16\nv 1 2 -3'],
    ['g a\\\nv\\\n1 2 3', 'g a\\\nv\\\n1 2 -3'],
    ['fo 1 2 3', 'fo 1 3 2'],
    ['f 1 2', 'f 1 2'],
    [
      'vt 1 2 3\nvp 1 2 3\nl 1 2 \\\r\n3\np 1 2 3\ng v 1 2 3',
      'vt 1 2 3\nvp 1 2 3\nl 1 2 \\\r\n3\np 1 2 3\ng v 1 2 3',
    ],
  ])('flips %j, and back', async (before, after) => {
    const { text, report } = await convert(`v 0 0 0\n${before}\n`);
    expect(text).toBe(`v 0 0 0\n${after}\n`);
    expect(report.warnings).toEqual([]);
    expect((await convert(text)).text).toBe(`v 0 0 0\n${before}\n`);
  });

  test.each(['v-1 2 3', 'v1.5 2e3 3', 'vn.5 0 1', 'f1/1 2/2 3/3'])(
    'refuses %j after a name that ends in a backslash, as it may be geometry',
    async (line) => {
      await expect(convert(`v 0 0 0\nusemtl oak\\\n${line}\n`)).rejects.toThrow('Line 3: expected a space');
    },
  );

  test('drops a plus sign only where a minus takes its place', async () => {
    expect((await convert('v +1 +2 +3\nv +1 +2 +0\n')).text).toBe('v +1 +2 -3\nv +1 +2 +0\n');
  });

  test('leaves commas between the numbers in their places', async () => {
    const commas = 'v 1.5, 2.5, 3.5\nv 1, 2, 3, 1\nv 1,5, 2,5, 3,5,\nf 1, 2, 3\n';
    const { text, report } = await convert(commas);
    expect(text).toBe('v 1.5, 2.5, -3.5\nv 1, 2, -3, 1\nv 1,5, 2,5, -3,5,\nf 1, 3, 2\n');
    expect(report.warnings).toEqual([]);
    expect((await convert('v 1.5, 2.5, 3.5\n', SWAP)).text).toBe('v 3.5, -1.5, 2.5\n');
  });

  test('permutes numbers, and counts', async () => {
    const { text, report } = await convert(SAMPLE, SWAP);
    expect(text).toBe(SWAPPED);
    expect(report).toMatchObject({ vertices: 2, faces: 2, warnings: [] });
  });

  test('follows the winding option', async () => {
    const rotation = { from: 'gltf', to: 'blender' };
    const face = 'v 1 2 3\nf 1 2 3\n';
    expect((await convert(face, rotation)).text).toBe('v 1 -3 2\nf 1 2 3\n');
    expect((await convert(face, { ...rotation, winding: 'reverse' })).text).toBe('v 1 -3 2\nf 1 3 2\n');
    expect((await convert(face, { winding: 'keep' })).text).toBe('v 1 2 -3\nf 1 2 3\n');
  });

  test('reverses a polygon of 100,000 corners', async () => {
    const rest = Array.from({ length: 99_999 }, (_, index) => index + 2);
    const { text } = await convert(`v 0 0 0\nf 1 ${rest.join(' ')}\nv 1 2 3\n`);
    expectSameBytes(bytesOf(text), bytesOf(`v 0 0 0\nf 1 ${rest.reverse().join(' ')}\nv 1 2 -3\n`));
  });

  test.each(Object.entries(RESAVINGS))('keeps a file saved with %s, in any chunks', async (_, resave) => {
    expect((await convert(resave(SAMPLE), SWAP)).text).toBe(resave(SWAPPED));
    for (const size of [1, 7, 4096]) {
      const { bytes } = await convertInChunks(bytesOf(resave(SAMPLE)), size, { ...options, ...SWAP });
      expect(textOf(bytes)).toBe(resave(SWAPPED));
    }
  });

  test('keeps characters outside ASCII in UTF-16, whose halves may look like line ends', async () => {
    const file = (z) =>
      new Uint8Array(Buffer.from(`\ufeffo \u0a0d\u200a😀\nv 1 2 ${z}\n`.repeat(9000), 'utf16le'));
    expectSameBytes((await convertBytes(file(3), options)).bytes, file(-3));
  });

  test.each([
    ['v 1 2\n', "Line 1: 'v' needs 3 numbers but has 2."],
    ['v 1 2 3\r\n\r\nvn 1 2 # 3\r\n', "Line 3: 'vn' needs 3 numbers but has 2."],
    ['v 1 2 3\rv\r', "Line 2: 'v' needs 3 numbers but has 0."],
    ['v 1 2 3.1+e2\n', "Line 1: '3.1+e2' is not a number."],
    ['v 1,2,3\n', "Line 1: '1,2,3' is not a number."],
    ['v 1 2-3 4\n', "Line 1: '2-3' is not a number."],
    ['v 1 2 3 v 4 5 6\n', "Line 1: 'v' is not a number."],
    ['v 1 2 3\x1b[0m\n', "Line 1: '3?[0m' is not a number."],
    ['v-1 2 3 4\n', "Line 1: expected a space after 'v' in 'v-1'."],
    ['# C:\\\nv1 2 3\n', "Line 2: expected a space after 'v' in 'v1'."],
    ['v 1 2 3\nf 1 2 x\n', "Line 2: 'x' is not a corner of a face."],
    ['v 1 2 3\nf 1 2', 'Line 2: the file ends in the middle of a face.'],
    ['v 1 2 3\nf 1/1/1 2/2/2 3/3/', 'Line 2: the file ends in the middle of a face.'],
    ['v 1 2 3\nf 1 2 3 \\\n', 'Line 2: the file ends after a backslash, in the middle of a statement.'],
    ['# nothing\ng empty\n', "There is no geometry: the OBJ file has no 'v' lines."],
    [
      '\xff\xfev\0 \x001\0 \x002\0 \x003\0\n',
      'The UTF-16 text has a broken or cut-off character before byte 17.',
    ],
  ])('refuses %j', async (text, message) => {
    const error = await convert(text).catch((reason) => reason);
    expect(error).toBeInstanceOf(FormatError);
    expect(error).toMatchObject({ code: 'malformed', message });
  });

  test('names the right line far into a file', async () => {
    const text = `${'v 1.25 2.5 3\r\n'.repeat(200_000)}v 1 2 x\r\n`;
    await expect(convert(text)).rejects.toThrow("Line 200001: 'x' is not a number.");
  });

  test.each([
    ['line', `# ${'x'.repeat(17 << 20)}\n`],
    ['continued statement', `f ${'1 2 3 4 5 6 7 8 \\\n'.repeat(1 << 20)}9\n`],
  ])('refuses a %s past the limit', async (_, text) => {
    await expect(convert(`v 1 2 3\n${text}`)).rejects.toMatchObject({
      code: 'unsupported',
      message: 'Line 2 is longer than the limit of 16 MiB.',
    });
  });

  test.each([
    ['surf', 'cstype rat bezier\ndeg 1 1\nsurf 0 1 0 1 1 2 \\\n3 4\nparm u 0 1\nparm v 0 1\nend\n'],
    ['bzp', `bzp${' 1'.repeat(16)}\n`],
  ])(
    'refuses a surface (%s) whose side would change, and otherwise converts its control points',
    async (keyword, surface) => {
      const message = expect.stringContaining(`free-form surfaces ('${keyword}')`);
      await expect(convert(`v 1 2 3 0.5\n${surface}`)).rejects.toMatchObject({
        code: 'unsupported',
        message,
      });
      const { text, report } = await convert(`v 1 2 3 0.5\n${surface}`, { partial: true });
      expect(text).toBe(`v 1 2 -3 0.5\n${surface}`);
      expect(report.warnings).toEqual([message]);
      expect((await convert(text, { from: 'gltf', to: 'blender' })).report.warnings).toEqual([]);
    },
  );

  test('warns of other models and of unknown statements, a few at most', async () => {
    const { report } = await convert('v 1 2 3\ncall other.obj\npivot 1 2 3\npivot 4 5 6\n');
    expect(report.warnings).toEqual([
      "The file that 'call' refers to was neither converted nor copied.",
      "Line 3: the unknown statement 'pivot 1 2 3', and any like it, was kept as it is.",
    ]);
    expect((await convert('v 1 2 3\nmaplib a.map\n')).report.warnings).toEqual([
      expect.stringContaining("'maplib'"),
    ]);
    const many = Array.from('abcdefghij', (letter) => `x${letter} 1\n`).join('');
    expect((await convert(`v 1 2 3\n${many}`)).report.warnings).toHaveLength(5);
  });

  test.each(['CRLF', 'UTF-16BE'])('survives damage to a file with %s', async (name) => {
    const bytes = bytesOf(RESAVINGS[name](`mtllib a.mtl\n${SAMPLE}`));
    const { converted, refused } = await convertMutations(bytes, { ...options, ...SWAP }, 500);
    expect(Math.min(converted, refused)).toBeGreaterThan(20);
  });
});

test.each([
  ['mtllib a.mtl', ['a.mtl']],
  ['MTLLIB\ta.MTL  \r\nmtllib a.MTL', ['a.MTL']],
  ['mtllib my model.mtl', ['my model.mtl']],
  ['mtllib a.mtl sub/b c.mtl \\\n d.mtl', ['a.mtl', 'sub/b c.mtl', 'd.mtl']],
  ['mtllib "a b.mtl" "c"', ['a b.mtl', 'c']],
  ['mtllib part #1.mtl # was old.mtl', ['part #1.mtl']],
  ['mtllib no extension', ['no extension']],
  ['mtllib caf\xe9.mtl\nmtllib \xc3\xa9.mtl', ['caf\ufffd.mtl', 'é.mtl']],
  ['mtllib\n# mtllib a.mtl', []],
])('%j names its material libraries', async (lines, paths) => {
  const libraries = Object.fromEntries(
    [...paths, 'a.mtl', 'old.mtl'].map((path) => [path, bytesOf('newmtl a\n')]),
  );
  const { files, reports } = await convertFiles({
    'model.obj': bytesOf(`${lines}\nv 1 2 3\n`),
    ...libraries,
  });
  expect(Object.keys(files).sort()).toEqual([...paths, 'model.obj'].sort());
  expect(reports[0].warnings).toEqual([]);
});
