import { convertBytes } from 'handedness/formats';
import { describe, expect, test } from 'vitest';
import { decodeText } from '../../src/io/text/encoding.js';

const utf16 = (text, order) =>
  order === 'LE' ? Buffer.from(text, 'utf16le') : Buffer.from(text, 'utf16le').swap16();

const FACET = 'facet normal 0 0 1\nouter loop\nvertex 0 0 0\nvertex 1 0 0\nvertex 0 1 0\nendloop\nendfacet\n';
const TEXTS = {
  obj: 'v 1 2 3\n',
  stl: `solid 模型\n${FACET}endsolid\n`,
  ply: '\nply\nformat ascii 1.0\nelement vertex 1\nproperty float x\nproperty float y\nproperty float z\nend_header\n1 2 3\n',
  gltf: '{"asset":{"version":"2.0"}}',
};

describe.each(['LE', 'BE'])('UTF-16%s', (order) => {
  test.each(Object.keys(TEXTS))('with no byte order mark is refused by that cause, as %s', async (format) => {
    for (const options of [{}, { format }]) {
      await expect(convertBytes(utf16(TEXTS[format], order), options)).rejects.toMatchObject({
        code: 'malformed',
        message: 'The file is UTF-16 text with no byte order mark: save it as UTF-8.',
      });
    }
  });

  test.each(['', ' '])('keeps pairs of surrogates and U+FFFD at any offset (%j)', async (shift) => {
    const file = (z) => utf16(`\ufeff#${shift}${'😀'.repeat(40000)}\ufffd\ufeff\nv 1 2 ${z}\n`, order);
    const { bytes } = await convertBytes(file(3));
    expect(Buffer.from(bytes).toString('hex')).toBe(file(-3).toString('hex'));
  });

  test('with half a pair is refused, as its bytes could not be kept', async () => {
    await expect(convertBytes(utf16('\ufeff# \ud83d \nv 1 2 3\n', order))).rejects.toThrow(
      /broken or cut-off/,
    );
  });

  test('as the header of a binary STL is no text file', async () => {
    const file = Buffer.alloc(134);
    utf16('A part'.padEnd(40), order).copy(file);
    file.writeUInt32LE(1, 80);
    expect((await convertBytes(file)).report).toMatchObject({ format: 'stl', faces: 1 });
  });

  test('is read by its mark', () => {
    expect(decodeText(utf16('\ufeffé.png', order))).toBe('\ufeffé.png');
  });
});

test('a name that is not UTF-8 is read with U+FFFD, and not guessed', () => {
  expect(decodeText(Buffer.from('café.mtl', 'latin1'))).toBe('caf\ufffd.mtl');
});
