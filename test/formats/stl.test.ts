import { convertBytes, FormatError } from 'handedness/formats';
import { STLLoader } from 'three/addons/loaders/STLLoader.js';
import { describe, expect, test } from 'vitest';
import { convertInChunks } from '../support/chunks.js';
import { convertMutations } from '../support/mutate.js';
import { randomBytes } from '../support/random.js';
import { expectSameBytes } from '../support/same-bytes.js';
import {
  BACKENDS,
  bytesOf,
  CHANGES,
  convertText,
  MODELS_DIR,
  modelsOf,
  plainZeros,
  RESAVINGS,
  textOf,
  turnedOver,
} from './text-support.js';

const facet = (normal, ...corners) =>
  `facet normal ${normal}\n outer loop\n${corners.map((corner) => `  vertex ${corner}\n`).join('')} endloop\nendfacet\n`;
const solid = (name, ...facets) => `solid ${name}\n${facets.join('')}endsolid ${name}\n`;

const TRIANGLE = facet('0 0.6 0.8', '1 2 3', '4.5 5 -6', '7 8 9e-1');
const FLIPPED = facet('0 0.6 -0.8', '1 2 -3', '7 8 -9e-1', '4.5 5 6');
const SAMPLE = solid('one', TRIANGLE, TRIANGLE) + solid('two', TRIANGLE);
const FLIPPED_SAMPLE = solid('one', FLIPPED, FLIPPED) + solid('two', FLIPPED);

/** Each facet is twelve numbers; its attribute bytes are AB CD. */
function binaryStl(header, facets, count = facets.length) {
  const bytes = Buffer.alloc(84 + 50 * facets.length);
  bytes.write(header, 'latin1');
  bytes.writeUInt32LE(count, 80);
  facets.forEach((numbers, index) => {
    for (const [at, value] of numbers.entries()) bytes.writeFloatLE(value, 84 + 50 * index + 4 * at);
    bytes.writeUInt16BE(0xabcd, 84 + 50 * index + 48);
  });
  return textOf(bytes);
}
const NUMBERS = [0, 0.6, 0.8, 1, 2, 3, 4, 5, 6, 7, 8, 9];
const FLIPPED_NUMBERS = [0, 0.6, -0.8, 1, 2, -3, 7, 8, -9, 4, 5, -6];

describe.each(BACKENDS)('STL on %s', (backend) => {
  const options = { format: 'stl', backend };

  /** Whole, and from streams of unknown length. */
  function everyWay(text) {
    const sizes = text.length < 5000 ? [1, 7, 4096] : [4096];
    const streams = sizes.map((size) => () => convertInChunks(bytesOf(text), size, options));
    return [() => convertBytes(bytesOf(text), options), ...streams];
  }

  async function expectFlip(before, after, report = { warnings: [] }) {
    for (const convert of everyWay(before)) {
      const result = await convert();
      expect(textOf(result.bytes)).toBe(after);
      expect(result.report).toMatchObject(report);
    }
  }

  async function expectRefusal(text, message) {
    for (const convert of everyWay(text)) {
      const error = await convert().catch((reason) => reason);
      expect(error).toBeInstanceOf(FormatError);
      expect(error).toMatchObject({ code: 'malformed', message: expect.stringContaining(message) });
    }
  }

  describe('text', () => {
    test('converts several solids', () =>
      expectFlip(SAMPLE, FLIPPED_SAMPLE, { faces: 3, vertices: 9, warnings: [] }));

    test.each(
      Object.entries({
        ...RESAVINGS,
        'everything on one line': (text) => text.replaceAll('\n', ' '),
        'a number on each line': (text) => text.replace(/ (?=[-\d])/g, '\n'),
        'keywords parted and joined': (text) =>
          text.replace(/end(?=\w)/g, 'end ').replaceAll('outer ', 'outer'),
        'one keyword in upper case': (text) => text.replace(/vertex(?=.*\n endloop)/g, 'VERTEX'),
        'no normals': (text) => text.replace(/ normal.*/g, ''),
        'a colour': (text) => text.replace('one\n', 'one\ncolor 1 0 0\n'),
      }),
    )('keeps a file saved with %s', (_, resave) => expectFlip(resave(SAMPLE), resave(FLIPPED_SAMPLE)));

    test.each(['\xe9', '\xc3\xa9', '', 'facet normal vertex 1 2 3', `padded${'\0'.repeat(90)}`])(
      'takes the name %j',
      (name) => expectFlip(solid(name, TRIANGLE), solid(name, FLIPPED)),
    );

    test('keeps the first corner of a polygon', () =>
      expectFlip(
        solid('', facet('0 0 1', '0 0 1', '1 0 2', '1 1 3', '0 1 4')),
        solid('', facet('0 0 -1', '0 0 -1', '0 1 -4', '1 1 -3', '1 0 -2')),
      ));

    test('converts facets that straddle blocks, after the first bytes too', async () => {
      const { bytes } = await convertInChunks(bytesOf(SAMPLE.repeat(20)), 1, options);
      expect(textOf(bytes)).toBe(FLIPPED_SAMPLE.repeat(20));
      const { text, report } = await convertText(SAMPLE.repeat(7000), options);
      expect([text === FLIPPED_SAMPLE.repeat(7000), report.faces]).toEqual([true, 21_000]);
    });

    test('keeps the order of corners when asked to', async () => {
      const { text } = await convertText(solid('', TRIANGLE), { ...options, winding: 'keep' });
      expect(text).toBe(solid('', facet('0 0.6 -0.8', '1 2 -3', '4.5 5 6', '7 8 -9e-1')));
    });

    test.each([
      [
        `solid\n${TRIANGLE}${TRIANGLE.slice(0, 40)}`,
        'Line 9: the file ends in the middle of the facet that starts here.',
      ],
      [solid('', facet('0 0 1', '1 2 3', '4 5 6')), "Line 6: expected 'vertex' but found 'endloop'."],
      [solid('', facet('0 0 1', '1 2 3', '4 5', '7 8 9')), "Line 6: expected a number but found 'vertex'."],
      [solid('', facet('0 0 1x', '1 2 3')), "Line 2: expected a number but found '1x'."],
      [solid('', TRIANGLE, 'vertex 1 2 3\n'), "Line 9: expected 'facet' or 'endsolid' but found 'vertex'."],
      [
        `${SAMPLE.repeat(100)}junk\n`.replaceAll('\n', '\r\n'),
        "Line 2501: expected 'solid' but found 'junk'.",
      ],
      [solid('empty'), 'There is no geometry'],
    ])('refuses a bad file (%#)', expectRefusal);

    test("converts whole facets with no 'endsolid', and warns", () =>
      expectFlip(`solid\n${TRIANGLE.repeat(9)}`, `solid\n${FLIPPED.repeat(9)}`, {
        faces: 9,
        warnings: [expect.stringMatching(/^The file ends at line 64 with no 'endsolid'.*cut short/)],
      }));

    test('refuses a file cut at any byte before its last keyword is whole, or between facets warns', async () => {
      const text = solid('a', TRIANGLE, TRIANGLE);
      for (let length = 0; length < text.lastIndexOf(' a'); length++) {
        const cut = text.slice(0, length);
        const converting = convertText(cut, options);
        if (!/endfacet\n?$/.test(cut)) await expect(converting).rejects.toBeInstanceOf(FormatError);
        else expect((await converting).report.warnings).toEqual([expect.stringContaining('cut short')]);
      }
    });

    test('refuses a facet past the limit', async () => {
      const text = `solid\nfacet${`${' '.repeat(1023)}\n`.repeat(17 << 10)}`;
      await expect(convertText(text, options)).rejects.toMatchObject({
        code: 'unsupported',
        message: 'Line 2 starts a facet longer than the limit of 16 MiB.',
      });
    });
  });

  describe('binary', () => {
    test.each([
      '',
      'solid cube',
      `solid\n${TRIANGLE}`.slice(0, 80),
      'solid a\nendsolid a\n'.padEnd(80),
      '\xff\xfes\0o\0',
    ])('keeps the header %j and the attribute bytes', (header) =>
      expectFlip(binaryStl(header, [NUMBERS]), binaryStl(header, [FLIPPED_NUMBERS]), {
        faces: 1,
        vertices: 3,
        warnings: [],
      }),
    );

    test('converts facets that a writer on a pipe left uncounted, and warns', () =>
      expectFlip(binaryStl('', [NUMBERS, NUMBERS], 0), binaryStl('', [FLIPPED_NUMBERS, FLIPPED_NUMBERS], 0), {
        faces: 2,
        warnings: [expect.stringMatching(/counts 0 facets, but the file holds 2.*cut short/)],
      }));

    test('restores every bit of a file longer than the window', async () => {
      const original = randomBytes(84 + 50 * 50_000, 1);
      new DataView(original.buffer).setUint32(80, 50_000, true);
      const there = await convertInChunks(original, 300_007, { ...options, from: 'gltf', to: 'unreal' });
      const back = await convertBytes(there.bytes, { ...options, from: 'unreal', to: 'gltf' });
      const last = original.length - 50;
      expect(there.bytes.subarray(last + 24, last + 28)).toEqual(original.subarray(last + 44, last + 48));
      expectSameBytes(back.bytes, original);
    });

    test.each(['\n', '\x01\x02\x03', '\0'.repeat(400), 'endsolid part\n', 'a long note\n'.repeat(9)])(
      'keeps trailing bytes, with a warning unless they are padding or text (%#)',
      (trailer) =>
        expectFlip(binaryStl('', [NUMBERS]) + trailer, binaryStl('', [FLIPPED_NUMBERS]) + trailer, {
          warnings:
            trailer === '\x01\x02\x03'
              ? ['The data after the last facet, from byte 134, is kept, and not converted.']
              : [],
        }),
    );

    test.each([
      [
        binaryStl('solid', [NUMBERS, NUMBERS]).slice(0, -1),
        'counts 2 facets, but the file ends at byte 183, after 1',
      ],
      [binaryStl('', [NUMBERS], 2 ** 32 - 1), 'counts 4294967295 facets, but the file ends at byte 134'],
      [binaryStl('', [NUMBERS, NUMBERS], 1), 'counts 1 facet, but more data follows at byte 134'],
      [binaryStl('', [NUMBERS, NUMBERS], 0).slice(0, -1), 'ends in the middle of the one at byte 134'],
      [
        binaryStl('', [], 0) + '\x01\xff\xff\x7f'.repeat(25),
        'counts 0 facets, but more data follows at byte 84',
      ],
      [binaryStl('', [], 0) + '\0'.repeat(100), 'There is no geometry'],
      [binaryStl('', []).slice(0, 60), 'ends at byte 60, within the 84-byte header'],
      [binaryStl('solid', []), 'There is no geometry'],
    ])('refuses a bad file (%#)', expectRefusal);
  });

  test.each([
    ['text', SAMPLE],
    ['binary', binaryStl('solid', Array(8).fill(NUMBERS))],
  ])('survives damage to a %s file', async (_, text) => {
    const { converted, refused } = await convertMutations(bytesOf(text), options, 600);
    expect(Math.min(converted, refused)).toBeGreaterThan(10);
  });
});

/** The facets that three.js finds, each as its normal and its corners. */
function readFacets(bytes) {
  // Its reader of text knows lower case only.
  const isText = !bytes.includes(0);
  const geometry = new STLLoader().parse(
    (isText ? bytesOf(textOf(bytes).toLowerCase()) : bytes.slice()).buffer,
  );
  const vector = (name, index) =>
    plainZeros([...geometry.getAttribute(name).array.subarray(3 * index, 3 * index + 3)]);
  return Array.from({ length: geometry.getAttribute('position').count / 3 }, (_, index) => [
    vector('normal', 3 * index),
    ...[0, 1, 2].map((corner) => vector('position', 3 * index + corner)),
  ]);
}

describe.skipIf(!MODELS_DIR)('public STL models', () => {
  test('are there', () => expect(modelsOf('stl').length).toBeGreaterThan(0));

  describe.each(modelsOf('stl'))('%s', (_, original) => {
    test.each(CHANGES)('converts under $name, and back', async ({ from, to, map, mirrors }) => {
      const facets = readFacets(original).map(([normal, ...corners]) =>
        [normal, ...(mirrors ? turnedOver(corners) : corners)].map((vector) => plainZeros(map(vector))),
      );
      for (const backend of BACKENDS) {
        const { bytes, report } = await convertBytes(original, { from, to, backend });
        expect(report).toMatchObject({ format: 'stl', faces: facets.length, warnings: [] });
        expect(readFacets(bytes)).toEqual(facets);
        const back = await convertBytes(bytes, { from: to, to: from, backend });
        expect(textOf(back.bytes)).toBe(textOf(original));
      }
    });

    test.each([1, 7, 4096])('gives the same bytes in chunks of %i', async (size) => {
      const { bytes } = await convertInChunks(original, size, { format: 'stl' });
      expect(textOf(bytes)).toBe(textOf((await convertBytes(original)).bytes));
    });
  });
});
