import { convertBytes } from 'handedness/formats';
import { convertFile } from 'handedness/node';
import { describe, expect, test } from 'vitest';
import { workspace } from '../node/fixtures.js';
import { convertInChunks } from '../support/chunks.js';
import { EVERY_WAY, element, headerOf, INDICES, ROTATION, refusal, writePly, XYZ } from './ply-files.js';
import { BACKENDS, textOf } from './text-support.js';

const RESAVES = {
  LF: (text) => text,
  CRLF: (text) => text.replaceAll('\n', '\r\n'),
  CR: (text) => text.replaceAll('\n', '\r'),
  'a CRLF header with a non-ASCII comment': (text) =>
    text.replace('element', 'comment größe 点群 end_header\nelement').replaceAll('\n', '\r\n'),
  'a BOM': (text) => `\ufeff${text}`,
  'blank lines': (text) => `\n${text.replace(/\n(?!$)/g, '\n\n \n')}`,
  indentation: (text) => text.replace(/^(?=.)/gm, ' \t').replaceAll(' ', '  '),
  'trailing blanks': (text) => text.replaceAll('\n', ' \t\n'),
  'upper case': (text) => text.toUpperCase(),
  'a line with no keyword': (text) => text.replace('element', 'Made by an exporter\nobj_info 3\nelement'),
};

describe.each(EVERY_WAY)('the header of $encoding PLY on $backend', ({ encoding, backend }) => {
  // In a binary file, the first bytes of data read as line ends.
  const mesh = (z, indices) => [
    element('vertex', ['uchar red', 'uchar green', ...XYZ], [[0x0a, 0x0d, 1, 2, z]]),
    element('face', [INDICES], [[indices]]),
  ];
  const saved = (elements, resave) =>
    encoding === 'ascii'
      ? Buffer.from(resave(textOf(writePly(encoding, elements))))
      : writePly(encoding, elements, resave(headerOf(encoding, elements)));

  test.each(Object.keys(RESAVES))('is kept, and the body found, with %s', async (name) => {
    const before = saved(mesh(3, [0, 1, 2]), RESAVES[name]);
    const after = textOf(saved(mesh(-3, [0, 2, 1]), RESAVES[name]));
    const { bytes, report } = await convertBytes(before, { backend });
    expect(textOf(bytes)).toBe(after);
    expect(report.warnings).toEqual([]);
    const padded = (text) => RESAVES[name](text.replace('element', `comment ${'.'.repeat(600)}\nelement`));
    const streamed = await convertInChunks(saved(mesh(3, [0, 1, 2]), padded), 1, { format: 'ply', backend });
    expect(textOf(streamed.bytes)).toBe(textOf(saved(mesh(-3, [0, 2, 1]), padded)));
  });
});

describe.each(EVERY_WAY)('the comments of $encoding PLY on $backend', ({ encoding, backend }) => {
  const commented = (...lines) => {
    const elements = [element('vertex', XYZ, [[1, 2, 3]])];
    const header = headerOf(encoding, elements).replace('element', [...lines, 'element'].join('\n'));
    return writePly(encoding, elements, header);
  };

  test('name images, which are copied beside the output', async () => {
    const { path, text } = workspace({
      'a.ply': commented(
        'comment TextureFile Old Oak.PNG ',
        'COMMENT texturefile "maps/b.jpg"',
        'comment TextureFile gone.png',
        'comment no TextureFile other.png',
      ),
      'Old Oak.PNG': 'oak',
      'maps/b.jpg': 'b',
      'other.png': 'other',
    });
    const { files, warnings } = await convertFile(path('a.ply'), path('out/a.ply'), { backend });
    expect(files).toEqual(['out/a.ply', 'out/Old Oak.PNG', 'out/maps/b.jpg'].map(path));
    expect(text('out/Old Oak.PNG')).toBe('oak');
    expect(warnings).toEqual([expect.stringContaining("'gone.png' is missing")]);
  });

  test('may have any number of spaces before a name', async () => {
    const { path, text } = workspace({
      'a.ply': commented(`comment TextureFile${' '.repeat(80_000)}a\u2028b.png`),
      'a\u2028b.png': 'oak',
    });
    await convertFile(path('a.ply'), path('out/a.ply'), { backend });
    expect(text('out/a\u2028b.png')).toBe('oak');
  });

  test.each([
    ['Vertical Axis: z', 1],
    ['offsetx 512000.5', 1],
    ['Original scan of a shifted wall', 0],
  ])('that say %j draw %i warnings', async (comment, count) => {
    const file = commented(`comment ${comment}`);
    const { report } = await convertBytes(file, { ...ROTATION, backend });
    expect(report.warnings).toEqual(Array(count).fill(expect.stringContaining(`'${comment}'`)));
    expect((await convertBytes(file, { from: 'gltf', to: 'godot', backend })).report.warnings).toEqual([]);
  });
});

describe('a bad header', () => {
  const good = textOf(writePly('ascii', [element('vertex', XYZ, [[1, 2, 3]])]));

  test.each([
    ['ply', 'off', /Line 1: .*'ply'.*'off'/],
    ['ascii', 'binary', /Line 2: .*binary_little_endian/],
    ['format ascii 1.0\n', '', /Line 6: .*no 'format'/],
    ['element', 'format ascii 1.0\nelement', /Line 3: .*second 'format'/],
    ['vertex 1', 'vertex -1', /Line 3: .*count/],
    ['vertex 1', 'vertex', /Line 3: .*count/],
    ['element vertex 1\n', '', /Line 3: .*'element' line/],
    ['float y', 'real y', /Line 5: .*number type.*'property real y'/],
    ['float y', 'float', /Line 5: .*name/],
    ['float y', 'list float int y', /Line 5: .*integer type/],
    ['property float y', 'propery float y', /Line 5: .*'propery float y'/],
    ['end_header\n', 'end_header ', /Line 7: .*line of its own/],
    ['end_header\n1 2 3\n', '', /Line 6: .*ends before/],
  ])('with %j as %j names its line', async (part, replacement, message) => {
    const result = await refusal(Buffer.from(good.replace(part, replacement)));
    expect(result).toMatch(/^malformed: /);
    expect(result).toMatch(message);
  });

  test('in UTF-16 cannot lead binary data', async () => {
    const text = `${good.replace('ascii', 'binary_little_endian')}123456`;
    expect(await refusal(Buffer.from(`\ufeff${text}`, 'utf16le'))).toMatch(
      /^malformed: .*binary PLY saved as UTF-16/,
    );
  });

  test('is refused past 4 MiB', async () => {
    const commented = (lines) =>
      Buffer.from(good.replace('element', `${`comment ${'.'.repeat(1015)}\n`.repeat(lines)}element`));
    expect((await convertBytes(commented(4000))).report.vertices).toBe(1);
    expect(await refusal(commented(4100))).toMatch(/^unsupported: .*limit of 4 MiB/);
  });
});

describe.each(BACKENDS)('the text of ASCII PLY on %s', (backend) => {
  const header = headerOf('ascii', [
    { ...element('vertex', XYZ, []), count: 2 },
    element('face', [INDICES], [[]]),
  ]);
  const file = (body) => Buffer.from(header + body);
  const convert = async (body, options = {}) => {
    const { bytes, report } = await convertBytes(file(body), { backend, ...options });
    return { body: textOf(bytes).slice(header.length), warnings: report.warnings };
  };

  test.each([
    ['4149027.485', '-4149027.485'],
    ['0.000', '0.000'],
    ['-0.000', '-0.000'],
    ['-1.5E-07', '1.5E-07'],
    ['+.5', '-.5'],
    ['3,5', '-3,5'],
    ['nan', 'nan'],
    ['-inf', 'inf'],
  ])('negates %s as %s', async (before, after) => {
    const { body } = await convert(`1 2 ${before}\n4\t5  ${before} \n3 0 1 2`);
    expect(body).toBe(`1 2 ${after}\n4\t5  ${after} \n3 0 2 1`);
  });

  test('moves numbers and leaves the space between them', async () => {
    const { body } = await convert('1.0\t2.25   3e1\n4 5 -6\n3.0 0  10\t200\n', {
      ...ROTATION,
      winding: 'reverse',
    });
    expect(body).toBe('1.0\t-3e1   2.25\n4 6 5\n3.0 0  200\t10\n');
  });

  test.each(['\n', '\r\n', '\r', ' \t\n'])(
    'gives long runs of lines that end in %j the same treatment',
    async (lineEnd) => {
      const opposites = [
        ['1', '-1'],
        ['-12.50', '12.50'],
        ['.5', '-.5'],
        ['7.', '-7.'],
        ['-1.5e+10', '1.5e+10'],
        ['2E3', '-2E3'],
        ['0', '0'],
        ['-0.00', '-0.00'],
        ['0e5', '0e5'],
        ['0.001', '-0.001'],
        ['+4', '-4'],
        ['1,5', '-1,5'],
        ['nan', 'nan'],
      ];
      const pairs = opposites.flatMap(([y]) => opposites.map(([z, opposite]) => ({ y, z, opposite })));
      // Both kinds of face have seven words.
      const faces = [
        ['3 0 10 200 2 8 9', '3 0 200 10 2 8 9'],
        ['4 0 10 200 3 1 9', '4 0 3 200 10 1 9'],
      ];
      const order = [0, 0, 0, 1, 1, 0, 1, 1, 1, 0, 0];
      const head = headerOf('ascii', [
        element('vertex', XYZ, pairs),
        element('face', [INDICES, 'list uchar int tags'], order),
      ]);
      const text = (vertexLine, side) =>
        head + [...pairs.map(vertexLine), ...order.map((kind) => faces[kind][side]), ''].join(lineEnd);
      const before = Buffer.from(text(({ y, z }) => ` 9\t${y}  ${z}`, 0));
      const options = { ...ROTATION, winding: 'reverse', format: 'ply', backend };
      for (const { bytes } of [
        await convertBytes(before, options),
        await convertInChunks(before, 100, options),
      ]) {
        expect(textOf(bytes)).toBe(text(({ y, opposite }) => ` 9\t${opposite}  ${y}`, 1));
      }
    },
  );

  test.each(['-', '.', '1e', '1e+', '1.2.3', '1-2', '--1', '0x1F', '1\x01'])(
    'finds %j deep in a run of good lines',
    async (word) => {
      const rows = Array.from({ length: 20 }, (_, at) => [1, 2, at === 10 ? word : 3]);
      expect(await refusal(writePly('ascii', [element('vertex', XYZ, rows)]), { backend })).toMatch(
        /^malformed: Line 18: 'z'/,
      );
    },
  );

  test.each([
    ['Latin-1', (text) => Buffer.from(text, 'latin1')],
    ['UTF-16LE', (text) => Buffer.from(`\ufeff${text}`, 'utf16le')],
    ['UTF-16BE', (text) => Buffer.from(`\ufeff${text}`, 'utf16le').swap16()],
  ])('stays in %s', async (_, encode) => {
    const head = header.replace('element', 'comment größe\nelement');
    const { bytes } = await convertBytes(encode(`${head}1 2 3\n4 5 -6\n3 0 1 2\n`), { backend });
    expect(textOf(bytes)).toBe(textOf(encode(`${head}1 2 -3\n4 5 6\n3 0 2 1\n`)));
  });

  test('a record may take several lines', async () => {
    const before = '1\n2\n\n3\n4 5 6\n4\n0 1\r\n2 3\n';
    const after = '1\n2\n\n-3\n4 5 -6\n4\n0 3\r\n2 1\n';
    expect(await convert(before)).toEqual({ body: after, warnings: [] });
  });

  test('undeclared values at the end of a line are kept, with a warning', async () => {
    expect(await convert('1 2 3 7\n4 5 6 8\n3 0 1 2\n')).toEqual({
      body: '1 2 -3 7\n4 5 -6 8\n3 0 2 1\n',
      warnings: [expect.stringMatching(/^Line 10: .*more data/)],
    });
  });

  test.each([
    ['1 2\n4 5 6\n3 0 1 2\n', /Line 10: .*'vertex'.*too few/],
    ['1 2 3\n4 five 6\n3 0 1 2\n', /Line 11: 'y'.*'five'/],
    ['1 2 3\n4 5 6-7\n3 0 1 2\n', /Line 11: 'z'.*'6-7'/],
    ['1 2 3\n4 5 6\n3 0 b 2\n', /Line 12: 'vertex_indices'.*'b'/],
    ['1 2 3\n4 5 6\n2.5 0 1 2\n', /Line 12: .*length of '2.5'/],
    ['1 2 3\n4 5 6\n1000000000000 0 1 2\n', /Line 12: .*ends after 0 of the 1 'face'/],
  ])('refuses %j', async (body, message) => {
    expect(await refusal(file(body), { backend })).toMatch(message);
  });
});
