import { describe, expect, test } from 'vitest';
import { InputWindow } from '../../src/io/input-window.js';
import { LineReader, MAX_LINE_BYTES } from '../../src/io/text/line-reader.js';
import { classifyNumber, parseInteger } from '../../src/io/text/number-text.js';
import { TextOutput } from '../../src/io/text/text-output.js';
import { Tokens } from '../../src/io/text/tokens.js';

function windowOn(text, chunkBytes = Number.POSITIVE_INFINITY) {
  const bytes = Buffer.from(text, 'latin1');
  let at = 0;
  const read = async (target) => {
    const count = bytes.copy(target, 0, at, Math.min(bytes.length, at + chunkBytes));
    at += count;
    return count;
  };
  return new InputWindow({ read }, 'js');
}

const textOf = (bytes, start, end) => Buffer.from(bytes.subarray(start, end)).toString('latin1');

async function readAll(lines) {
  const found = [];
  while (await lines.nextBlock()) {
    while (lines.nextLine()) {
      const { bytes, start, end, next, number } = lines;
      found.push([number, textOf(bytes, start, end), textOf(bytes, end, next)]);
    }
  }
  return found;
}

describe('LineReader', () => {
  test.each([1, 2, 7, 4096])('finds every kind of line end in chunks of %i', async (chunkBytes) => {
    expect(await readAll(new LineReader(windowOn('a\nb\r\n\rc\r\r\n\nd', chunkBytes)))).toEqual([
      [1, 'a', '\n'],
      [2, 'b', '\r\n'],
      [3, '', '\r'],
      [4, 'c', '\r'],
      [5, '', '\r\n'],
      [6, '', '\n'],
      [7, 'd', ''],
    ]);
  });

  test('keeps a continued line in one block', async () => {
    const isContinued = (bytes, end) => bytes[end - 1] === 0x5c;
    const lines = new LineReader(windowOn('a\\\r\nb\\\nc\nd\n', 1), isContinued);
    await lines.nextBlock();
    expect(textOf(lines.bytes)).toBe('a\\\r\nb\\\nc\n');
  });

  test('leaves the input just after the last line read', async () => {
    const input = windowOn('a\r\nb\r\nrest');
    const lines = new LineReader(input);
    await lines.nextBlock();
    lines.nextLine();
    lines.release();
    expect(textOf(input.bytes)).toBe('b\r\nrest');
    expect(lines.malformed('it is wrong').message).toBe('Line 1: it is wrong.');
  });

  test('takes a line of the greatest length, and refuses a longer one', async () => {
    const file = (length) => windowOn(`a\n${'x'.repeat(length - 1)}\nb`);
    expect(await readAll(new LineReader(file(MAX_LINE_BYTES)))).toHaveLength(3);
    await expect(readAll(new LineReader(file(MAX_LINE_BYTES + 1)))).rejects.toMatchObject({
      code: 'unsupported',
      message: 'Line 2 is longer than the limit of 16 MiB.',
    });
  });
});

describe('numbers', () => {
  const spellings = {
    signed:
      '1 -1 +1 2. .5 -.5 007 1,5 ,5 1e2 2.E-01 1,5e+3 1.0D+00 1e-400 inf -INF +Infinity 1.#INF -1.#INF00e+000 1.#IO -1.#J',
    signless:
      '0 -0 +0 0.000 -0.000 .0 0,0 0e5 -0.0E-07 nan -NaN nan(0x7f) -nan(ind) -1.#IND00 1.#QNAN0 1.#SNAN -1.#QNB 1.#QNBe+000 1.#QO 1.#R',
    malformed:
      '- + . , e5 .e5 1e 1e+ 3.1+e2 3.1-e2 1.2.3 1, 1,2,3 1,234.5 --1 +-1 1-2 0x10 1f 1e2.5 in nano 1.#',
  };
  test.each(Object.entries(spellings))('%s spellings', (kind, words) => {
    for (const word of words.split(' ')) {
      expect(classifyNumber(Buffer.from(`1${word}1`), 1, word.length + 1), word).toBe(kind);
    }
  });

  test('integers', () => {
    const parse = (word) => parseInteger(Buffer.from(word), 0, word.length);
    expect(['0', '-0', '+12', '-345', '1000000000000'].map(parse)).toEqual([0, 0, 12, -345, 1e12]);
    expect(['', '-', '1.0', '1e3', 'x1'].map(parse)).toEqual(Array(5).fill(Number.NaN));
  });
});

describe('Tokens', () => {
  function edited(text, edit) {
    const tokens = new Tokens();
    const output = new TextOutput({ write: async () => {} });
    tokens.split(Buffer.from(text), 0, text.length);
    edit(tokens);
    tokens.write(output, 0, text.length);
    return textOf(output.bytes, 0, output.length);
  }

  test('moves words and signs, and leaves white space in place', () => {
    const rule = { sources: [2, 0, 1], signs: [-1, -1, -1] };
    expect(edited(' v\t+1.50  -0.0 -3e5 \r\n', (tokens) => tokens.apply(rule, 1))).toBe(
      ' v\t3e5  -1.50 -0.0 \r\n',
    );
  });

  test('reverses groups of words', () => {
    expect(edited('6 a b  c d e\tf', (tokens) => tokens.reverse(3, 2, 2))).toBe('6 a b  e f c\td');
    const indices = Array.from({ length: 1000 }, (_, index) => index);
    expect(edited(indices.join(' '), (tokens) => tokens.reverse(0, 1000))).toBe(
      indices.toReversed().join(' '),
    );
  });
});
