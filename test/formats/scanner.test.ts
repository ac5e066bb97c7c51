import { execFileSync } from 'node:child_process';
import { describe, expect, test, vi } from 'vitest';
import { convertBytes } from '../../src/formats.js';
import { Tokens } from '../../src/io/text/tokens.js';
import { randomSource } from '../support/random.js';
import { expectSameBytes } from '../support/same-bytes.js';
import { element, headerOf, INDICES, XYZ } from './ply-files.js';
import { BACKENDS, bytesOf, CHANGES, convertText, RESAVINGS } from './text-support.js';

/** Words in and around what the scans take, such as those near 16 and 32 bytes long. */
function randomText(seed) {
  const random = randomSource(seed);
  const below = (limit) => Math.floor(random() * limit);
  const pick = (...choices) => choices[below(choices.length)];
  const some = (length, make) => Array.from({ length }, make).join('');
  const digits = () =>
    some(
      1 + below(pick(2, 8, 8, 36)),
      pick(
        () => below(10),
        () => 0,
        () => +!below(20),
      ),
    );
  const exponent = () => pick('e', 'E') + pick('', '-', '+') + digits();
  const number = () =>
    pick('', '-') + digits() + pick('', '.', `.${digits()}`) + (below(5) ? '' : exponent());
  const corner = () => pick('', '-') + digits() + pick('', `/${digits()}`, `//${digits()}`);
  const gap = () => (below(8) ? ' ' : pick('\t', ' '.repeat(1 + below(36))));
  const words = (length, word) => some(length, () => gap() + word()) + (below(5) ? '' : gap());
  return { below, pick, number, corner, gap, words };
}

function randomLines(count, seed) {
  const { below, pick, number, corner, words } = randomText(seed);
  const makers = [
    () => pick('v', 'vn') + words(pick(3, 3, 3, 4, 6), number),
    () => `f${words(below(20) ? 2 + below(4) : 60 + below(8), corner)}`,
    () =>
      pick('', '#', '# \xe9\xff', 'vt', 'g', 's', 'l', 'o').replace(/.$/, (last) => last + words(2, number)),
  ];
  return Array.from({ length: count }, () => pick(...makers)() + pick('\n', '\n', '\r\n', '\r'));
}

const facetOf = (number, gap, lineEnd) =>
  `facet normal # # #|outer loop|${'vertex # # #|'.repeat(3)}endloop|endfacet|`.replace(/[# |]/g, (mark) =>
    ({ '#': number, ' ': gap, '|': lineEnd })[mark](),
  );
const stlOf = (facets) => `solid a\n${facets.join('')}endsolid a\n`;
const plyOf = (vertices, faces) =>
  headerOf('ascii', [element('vertex', [...XYZ, 'float red'], vertices), element('face', [INDICES], faces)]) +
  [...vertices, ...faces].join('');

const withFormFeeds = (text) => text.replace(/^(?=.)/gm, '\f');

/** A scan stops at a form feed, so putting one on each line leaves all of them to the general path. */
async function byGeneralPath(text, options) {
  const converted = await convertText(withFormFeeds(text), options);
  return { ...converted, text: converted.text.replaceAll('\f', '') };
}

describe.each(BACKENDS)('the %s scan', (backend) => {
  /** How many words the general path has to look at. Both paths give the same bytes, so only a spy can tell. */
  async function wordsLeft(text, format) {
    const write = Tokens.prototype.write;
    let words = 0;
    const spy = vi.spyOn(Tokens.prototype, 'write').mockImplementation(function (...range) {
      words += this.count;
      write.apply(this, range);
    });
    await convertBytes(bytesOf(text), { format, backend, from: 'gltf', to: 'unreal', scale: 10 });
    spy.mockRestore();
    return words;
  }

  const OBJ_LINES = 'v -1.5 2e-05 3\nv  1 2 3 0.1 0.2 0.3 \nvn\t0 0 1\nvt 0 1\nf 1/2/3 -4//5 6 7 \n# c\n\n';
  test.each([
    ['obj', (count) => OBJ_LINES.repeat(count)],
    [
      'stl',
      (count) =>
        stlOf(
          Array(count).fill(
            facetOf(
              () => '+1.5E+00',
              () => ' ',
              () => '\n',
            ),
          ),
        ),
    ],
    ['ply', (count) => plyOf(Array(count).fill('1 .5 -3 255\n'), Array(count).fill('3 0 1 2\n'))],
  ])('takes the lines that %s exporters write, indented or not', async (format, fileOf) => {
    for (const name of ['CRLF', 'CR alone', 'indentation', 'trailing blanks', 'tabs', 'upper case']) {
      const [short, long] = [fileOf(20), fileOf(9000)].map(RESAVINGS[name]);
      expect(await wordsLeft(long, format), name).toBe(await wordsLeft(short, format));
    }
    expect(await wordsLeft(withFormFeeds(fileOf(100)), format)).toBeGreaterThanOrEqual(800);
  });

  test.each([1, 0.001, 25.4])(
    'agrees with the general path on all formats, with a scale of %d',
    async (scale) => {
      const { below, pick, number, gap, words } = randomText(4);
      const lineEnd = () => pick('\n', '\n', '\r\n', '\r', '\n\n') + pick('', '', '  ');
      const many = (make) => Array.from({ length: 1000 }, make);
      const face = (corners) =>
        corners + words(corners, () => (below(50) ? below(1000) : number())) + lineEnd();
      const files = {
        obj: randomLines(2000, 5).join(''),
        stl: stlOf(many(() => facetOf(number, gap, lineEnd))),
        ply: plyOf(
          many(() => words(4, number) + lineEnd()),
          many(() => face(pick(3, 3, 4, below(300)))),
        ),
      };
      for (const [format, text] of Object.entries(files)) {
        const options = { format, backend, from: 'gltf', to: 'unreal', scale };
        const [fast, general] = [await convertText(text, options), await byGeneralPath(text, options)];
        expect(fast.text.split('\n')).toEqual(general.text.split('\n'));
        expect(fast.report).toEqual({ ...general.report, bytesWritten: fast.text.length });
      }
    },
  );

  test.each(CHANGES)('gives the bytes and counts of the general path under $name', async ({ from, to }) => {
    const options = { format: 'obj', backend, from, to };
    const text = randomLines(15_000, 1).join('');
    const [fast, general] = [await convertText(text, options), await byGeneralPath(text, options)];
    expect(fast.text.split('\n')).toEqual(general.text.split('\n'));
    expect(fast.report).toEqual({ ...general.report, bytesWritten: fast.text.length });
  });

  test('leaves every damaged line that the general path refuses', async () => {
    const random = randomSource(2);
    const options = { format: 'obj', backend, from: 'gltf', to: 'unreal' };
    const outcome = (converting) =>
      converting.then(
        ({ text }) => text,
        ({ message }) => message,
      );
    for (const line of randomLines(2500, 3)) {
      const at = Math.floor(random() * line.length);
      const damage = '-+.,/:eE#\\ x\0\xb0\xff'[Math.floor(random() * 15)];
      // The whole line comes first, which shows the scanner its pattern.
      const text = `v 1 2 3\n${line}${line.slice(0, at)}${damage}${line.slice(at)}1\n`;
      expect(await outcome(convertText(text, options)), text).toBe(
        await outcome(byGeneralPath(text, options)),
      );
    }
  });

  test('takes OBJ faces of every size, with any blanks between their corners, from one example', async () => {
    const { below, gap } = randomText(6);
    const corners = () => Array.from({ length: 2 + below(200) }, () => gap() + below(1000)).join('');
    const faces = Array.from({ length: 300 }, () => `f 1${corners()}\n`).join('');
    expect(await wordsLeft(`v 1 2 3\nf 1 2 3\n${faces}`, 'obj')).toBe(8);
  });

  test('has room for the corners of a face that fills a piece', async () => {
    const face = (corners) => `f 1${corners.repeat(32_000)}\n`;
    const { text } = await convertText(`v 1 2 3\nf 1 2 3\n${face(' 2 3')}`, { backend });
    expectSameBytes(bytesOf(text), bytesOf(`v 1 2 -3\nf 1 3 2\n${face(' 3 2')}`));
  });

  test('reverses PLY polygons of more sizes than it has room to remember', async () => {
    const faces = (order) =>
      Array.from({ length: 150 }, (_, size) => {
        const rest = Array.from({ length: size + 2 }, (_, corner) => corner + 2);
        return Array(3).fill(`${size + 3} 1 ${order(rest).join(' ')}\n`);
      }).flat();
    const { text } = await convertText(
      plyOf(
        ['1 2 3 4\n'],
        faces((rest) => rest),
      ),
      { backend },
    );
    expect(text).toBe(
      plyOf(
        ['1 2 -3 4\n'],
        faces((rest) => rest.reverse()),
      ),
    );
  });

  test('counts lines rightly where their ends change from CR to CRLF', async () => {
    const text = `${'v 1 2 3\r'.repeat(9)}${'v 1 2 3\r\n'.repeat(9)}v 1 2 x\n`;
    await expect(convertText(text, { backend })).rejects.toThrow('Line 19:');
  });

  test.each(['x', '1-2', '1/2', '1.2.3', '1\x01'])(
    'leaves the PLY index %j, which the general path refuses',
    async (word) => {
      const faces = Array.from({ length: 20 }, (_, face) => `3 0 1 ${face === 10 ? word : 2}\n`);
      await expect(convertText(plyOf(['1 2 3 4\n'], faces), { backend })).rejects.toThrow(
        /^Line 22: 'vertex_indices'/,
      );
    },
  );

  test('has room for a file in which every number gains a sign', async () => {
    const { text } = await convertText('v 1 1 1\n'.repeat(20_000), { backend, from: 'RUF', to: 'LDB' });
    expectSameBytes(bytesOf(text), bytesOf('v -1 -1 -1\n'.repeat(20_000)));
  });

  test('serves files that convert at the same time', async () => {
    const text = 'v 1 2 3\nf 1 2 3\n'.repeat(150_000);
    const results = await Promise.all(
      CHANGES.map(({ from, to }) => convertText(text, { backend, from, to })),
    );
    const expected = ['v 1 2 -3\nf 1 3 2\n', 'v 1 -3 2\nf 1 2 3\n', 'v 3 -1 2\nf 1 3 2\n'];
    for (const [index, lines] of expected.entries()) {
      expectSameBytes(bytesOf(results[index].text), bytesOf(lines.repeat(150_000)), CHANGES[index].name);
    }
  });
});

test.each([
  ['auto', 'WebAssembly is missing', 'delete globalThis.WebAssembly'],
  ['auto', 'memory is refused', 'WebAssembly.Memory = function () { throw new RangeError() }'],
  [
    'js',
    'WebAssembly must not be touched',
    "Object.defineProperty(globalThis, 'WebAssembly', { get: () => process.exit(1) })",
  ],
])("backend '%s' converts where %s", (backend, _, setUp) => {
  const script = `${setUp};
    const { convertBytes } = await import('handedness/formats');
    const { bytes } = await convertBytes(Buffer.from('v 1 2 3\\nf 1 2 3\\n'), { backend: '${backend}' });
    process.stdout.write(bytes);`;
  const output = execFileSync(process.execPath, ['--input-type=module', '-e', script], { encoding: 'utf8' });
  expect(output).toBe('v 1 2 -3\nf 1 3 2\n');
});
