import { gunzipSync, gzipSync } from 'node:zlib';
import { convertBytes, createConvertStream, FormatError } from 'handedness/formats';
import { describe, expect, test } from 'vitest';
import { ALL_AXES, basis, diagonal } from '../../support/algebra.js';
import { convertInChunks, streamOf } from '../../support/chunks.js';
import { inFreshProcess } from '../../support/fresh-process.js';
import { convertMutations, mutations } from '../../support/mutate.js';
import { randomBytes } from '../../support/random.js';
import { expectSameBytes } from '../../support/same-bytes.js';
import {
  BACKENDS,
  expectSameSplats,
  randomSplats,
  readPly,
  readSplat,
  readSpz,
  unpackSpz,
  words,
  writePly,
  writeSplat,
  writeSpz,
} from './support.js';

const SPLATS = randomSplats(12, 3);
const TURN = { from: 'RFU', to: 'RUB' } as const;
const converted = async (bytes, options = {}) => (await convertBytes(bytes, options)).bytes;
const failure = (code, text) => ({ code, message: expect.stringContaining(text) });
const extension = (type, payload) => Buffer.concat([words(type, payload.length), payload]);

describe.each([2, 3, 4])('version %i', (version) => {
  const file = writeSpz(SPLATS, version);

  test.each([
    [1, 'js'],
    [4, 'js'],
    [4, 'wasm'],
  ])('of degree %i keeps shapes and colours under every change, on %s', async (degree, backend) => {
    const input = writeSpz(randomSplats(8, degree), version);
    for (const to of ALL_AXES) {
      const output = await converted(input, { from: 'RUB', to, backend });
      const onlyMoves = degree === 1 || /[FB]$/.test(to);
      expectSameSplats(readSpz(input), readSpz(output), basis('RUB', to), {
        colour: onlyMoves ? 1e-9 : 2 / 128,
      });
      if (onlyMoves)
        expect(unpackSpz(await converted(output, { from: to, to: 'RUB', backend }))).toEqual(
          unpackSpz(input),
        );
    }
  });

  test.each([
    [0.01, 18],
    [0.5, 13],
    [3, 12],
    [100, 10],
  ])('scaled by %f has %i fractional bits', async (scale, bits) => {
    const { bytes, report } = await convertBytes(file, { ...TURN, scale });
    expect(unpackSpz(bytes)[13]).toBe(bits);
    const steps = { position: 0.5 / 2 ** bits, size: 1 / 32, colour: 2 / 128 };
    expectSameSplats(readSpz(file), readSpz(bytes), basis('RFU', 'RUB'), steps, scale);
    expect(report).toMatchObject({ format: 'spz', vertices: 12, warnings: [] });
  });

  test('never wraps round', async () => {
    const edit = (_, [positions, , , , , harmonics]) => {
      positions.writeIntLE(-(2 ** 23), 6, 3);
      harmonics.set([0, 255, 1], 3);
    };
    const [splat] = readSpz(await converted(writeSpz(SPLATS, version, { edit })));
    expect(splat.position[2]).toBe((2 ** 23 - 1) / 4096);
    expect(splat.harmonics.map((channel) => channel[1])).toEqual([127 / 128, -1, 127 / 128]);
  });

  test('converts as a stream', async () => {
    const { bytes } = await convertInChunks(file, 5, { format: 'spz', scale: 100 });
    expect(unpackSpz(bytes)).toEqual(unpackSpz(await converted(file, { scale: 100 })));
  });

  test('is refused wherever it is cut', async () => {
    for (let length = 1; length < file.length; length += length < 40 || length > file.length - 40 ? 1 : 23) {
      await expect(
        converted(file.subarray(0, length), { format: 'spz' }),
        `${length}`,
      ).rejects.toBeInstanceOf(FormatError);
    }
  });

  test.each([0, 11, 13, 2 ** 32 - 1])('is refused with the false count %i', async (count) => {
    const input = writeSpz(SPLATS, version, { edit: (header) => header.writeUInt32LE(count, 8) });
    await expect(converted(input, { format: 'spz' })).rejects.toMatchObject(
      failure('malformed', `counts ${count} splats`),
    );
  });

  test('converts or gives a FormatError when damaged', async () => {
    expect((await convertMutations(file, { ...TURN, format: 'spz', scale: 2 }, 200)).refused).toBeGreaterThan(
      0,
    );
  });

  describe.each(BACKENDS)('declared axes, on %s', (backend) => {
    const input = writeSpz(SPLATS, version, { extensions: extension(0xadbe0003, words(6)) });
    test.each([
      [{ from: 'RDF', to: 'RUB' }, 4, []],
      [{ from: 'RDF', to: 'RFU' }, 12, []],
      [{}, 2, []],
      [{ mapping: '-x,y,z' }, 6, []],
      [{ from: 'RDF', to: 'FLU' }, 0, ['takes for RUB']],
      [{ from: 'RDF', to: 'unreal' }, 0, ['takes for RUB']],
      [{ from: 'RDF', to: 'blender' }, 15, ["LBU, which Niantic's reader misreads"]],
      [{ from: 'RDF', to: 'RFD' }, 10, ["RFD, which Niantic's reader misreads"]],
    ])('RDF under %j become the value %i', async (options, value, warnings) => {
      const { bytes, report } = await convertBytes(input, { ...options, backend });
      expect(unpackSpz(bytes).subarray(-4)).toEqual(words(value));
      expect(report.warnings).toEqual(warnings.map((text) => expect.stringContaining(text)));
    });
  });

  describe.each(BACKENDS)('sizes out of its range, on %s', (backend) => {
    /** The first `count` of 20 splats have these logarithms as their sizes. */
    const sized = (count, logSize) =>
      writeSpz(
        randomSplats(20).map((splat, index) => (index < count ? { ...splat, logSize } : splat)),
        version,
      );

    test.each([
      [0.01, [-7, -8, -9], -10],
      [100, [-2, -2, 4], 255 / 16 - 10],
    ])(
      'are refused, with the count, where the scale %f gives many splats another size',
      async (scale, logSize, limit) => {
        const input = sized(19, logSize);
        await expect(converted(input, { scale, backend })).rejects.toMatchObject(
          failure('unsupported', '19 of 20 splats'),
        );
        const { bytes, report } = await convertBytes(input, { scale, partial: true, backend });
        expect(readSpz(bytes)[0].logSize[2]).toBe(limit);
        expect(report.warnings).toEqual([expect.stringContaining('19 of 20 splats')]);
      },
    );

    test.each([
      ['a few specks', 2, [-7, -8, -9]],
      ['the thin side of flat splats', 20, [-2, -2, -10]],
    ])('draw a warning for %s', async (_, count, logSize) => {
      const { report } = await convertBytes(sized(count, logSize), { scale: 0.01, backend });
      expect(report.warnings).toEqual([expect.stringContaining(`${count} of 20 splats`)]);
    });
  });

  test('with data under an unknown flag is refused by that flag', async () => {
    const edit = (header, attributes) => {
      header[14] = 0x41;
      attributes.push(Buffer.alloc(SPLATS.length));
    };
    await expect(converted(writeSpz(SPLATS, version, { edit }))).rejects.toMatchObject(
      failure('unsupported', 'flag 0x40'),
    );
  });
});

describe.each([2, 3].flatMap((version) => BACKENDS.map((backend) => [version, backend])))(
  'version %i, as it is also found, on %s',
  (version, backend) => {
    test.each([TURN, { scale: 100 }])('with no gzip converts under %j, and stays so', async (options) => {
      const file = writeSpz(SPLATS, version);
      const output = Buffer.from(await converted(gunzipSync(file), { ...options, backend }));
      expect(output).toEqual(gunzipSync(await converted(file, options)));
    });

    test("with Spark's levels of detail converts, and keeps their tree", async () => {
      const tree = Buffer.from(randomBytes(6 * SPLATS.length, 1));
      const edit = (header, attributes) => {
        header[14] = 0x80;
        attributes.push(tree);
      };
      const input = writeSpz(SPLATS, version, { edit });
      const output = await converted(input, { ...TURN, backend });
      expectSameSplats(readSpz(input), readSpz(output), basis('RFU', 'RUB'), { colour: 2 / 128 });
      expect([unpackSpz(output)[14], unpackSpz(output).subarray(-tree.length)]).toEqual([0x80, tree]);
    });
  },
);

describe('the zstd codec', () => {
  /** Splats of degree 3 whose values are all zero. */
  const blank = (count) => {
    const edit = (header, attributes) => {
      header.writeUInt32LE(count, 8);
      attributes.splice(0, 6, ...[9, 1, 3, 3, 4, 45].map((bytes) => Buffer.alloc(bytes * count)));
    };
    return writeSpz(SPLATS, 4, { edit });
  };
  const outcome = (file, options) =>
    inFreshProcess(
      `const { convertBytes } = await import('handedness/formats');
       const input = Buffer.from('${file.toString('base64')}', 'base64');
       return convertBytes(input, { backend: 'js' }).then(
         ({ report }) => ({ splats: report.vertices, peakBytes: 1024 * process.resourceUsage().maxRSS }),
         ({ code, message }) => ({ code, message }),
       );`,
      options,
    );

  test('takes 2.6 million splats in memory of the order of their size', () => {
    const { splats, peakBytes } = outcome(blank(2.6e6));
    expect(splats).toBe(2.6e6);
    expect(peakBytes).toBeLessThan(600e6);
  }, 60_000);

  test.each([
    ['at its start', 16],
    ['for a stream', 300],
    ['while it packs', 0],
  ])('says when it has no memory %s', (_, pages) => {
    const limit = pages
      ? { flags: [`--wasm-max-mem-pages=${pages}`] }
      : { before: 'WebAssembly.Memory.prototype.grow = () => { throw new RangeError(); }' };
    expect(outcome(blank(pages ? 5e5 : 1e5), limit)).toEqual(failure('unsupported', 'not enough memory'));
  });

  test('needs no eval, and says when WebAssembly is missing', () => {
    expect(outcome(blank(9), { flags: ['--disallow-code-generation-from-strings'] }).splats).toBe(9);
    expect(outcome(blank(9), { before: 'delete globalThis.WebAssembly' })).toEqual(
      failure('unsupported', 'needs WebAssembly'),
    );
  });

  test('serves several files at once, while its memory grows', async () => {
    const files = [writeSpz(SPLATS, 4), blank(3e5), writeSpz(randomSplats(99, 2), 4)];
    const together = await Promise.all(files.map((file) => converted(file, TURN)));
    for (const [index, file] of files.entries()) expect(together[index]).toEqual(await converted(file, TURN));
  });
});

test('damage inside the gzip stream converts or gives a FormatError', async () => {
  const data = unpackSpz(writeSpz(randomSplats(2, 1), 3, { extensions: extension(0xadbe0003, words(6)) }));
  const outcomes = new Set();
  for (const mutant of mutations(data, 300)) {
    const work = convertBytes(gzipSync(mutant), { ...TURN, format: 'spz', scale: 3 });
    outcomes.add(
      await work.then(
        () => 'converted',
        (error) => error.name,
      ),
    );
  }
  expect([...outcomes].sort()).toEqual(['FormatError', 'converted']);
});

test.each([[0], [2]])(
  'a gzip stream that expands far past its header, with flags %i, is not read to its end',
  async (flags) => {
    const data = unpackSpz(writeSpz(SPLATS, 3, { edit: (header) => header.writeUInt8(flags, 14) }));
    const zeros = gzipSync(Buffer.alloc(1 << 24));
    const input = Buffer.concat([gzipSync(data), ...Array(1000).fill(zeros)]);
    await expect(converted(input)).rejects.toMatchObject(failure('malformed', 'more data than that'));
  },
);

test('a zstd stream that is longer than the table says is refused', async () => {
  const input = writeSpz(SPLATS, 4, {
    edit: (_, attributes) => attributes.splice(0, 1, Buffer.alloc(1 << 20)),
  });
  input.writeUInt32LE(9 * SPLATS.length, 40);
  await expect(converted(input)).rejects.toMatchObject(failure('malformed', 'positions do not unpack'));
});

test('a file of many blocks converts back exactly, and a cancelled stream stops', async () => {
  const header = Buffer.concat([Buffer.from('NGSP'), words(3, 100_000), Buffer.from([0, 12, 0, 0])]);
  const data = Buffer.concat([header, randomBytes(20 * 100_000, 1).map((byte) => byte | 1)]);
  const there = await converted(gzipSync(data), TURN);
  expect(unpackSpz(there).equals(data)).toBe(false);
  expectSameBytes(unpackSpz(await converted(there, { from: 'RUB', to: 'RFU' })), data);
  const stream = createConvertStream({ format: 'spz' });
  const reader = streamOf(there, 1 << 16)
    .pipeThrough(stream)
    .getReader();
  await reader.read();
  await reader.cancel(new Error('enough'));
  await expect(stream.report).rejects.toThrow('enough');
});

test("the orbit camera's radius is scaled, and an unknown extension is kept with a warning", async () => {
  const orbit = (radius) => extension(0xadbe0002, Buffer.from(new Float32Array([-1, 1, radius]).buffer));
  const unknown = extension(0x12340001, words(7));
  const input = writeSpz(SPLATS, 3, { extensions: Buffer.concat([orbit(2), unknown]) });
  const { bytes, report } = await convertBytes(input, { scale: 4 });
  expect(unpackSpz(bytes).subarray(-32)).toEqual(Buffer.concat([orbit(8), unknown]));
  expect(report.warnings).toEqual([expect.stringContaining('0x12340001')]);
});

test('what the packing cannot hold draws a warning or a refusal', async () => {
  const file = writeSpz(SPLATS, 3);
  const bright = writeSpz(SPLATS, 3, { edit: (_, attributes) => attributes[5].fill(250) });
  expect((await convertBytes(bright, TURN)).report.warnings).toEqual([expect.stringContaining('clipped')]);
  await expect(converted(file, { scale: 1e6 })).rejects.toMatchObject(
    failure('unsupported', 'use a smaller one'),
  );
  await expect(converted(writeSpz(SPLATS, 1), { format: 'spz' })).rejects.toMatchObject(
    failure('unsupported', 'version 1'),
  );
});

test.each(BACKENDS)('PLY, .splat and SPZ agree after a conversion, on %s', async (backend) => {
  for (const to of ['RUF', 'RFU', 'FLU', 'DBL']) {
    const options = { from: 'RUB', to, scale: 2, backend };
    const ply = readPly(await converted(writePly(SPLATS), options));
    const splat = readSplat(await converted(writeSplat(SPLATS), { ...options, format: 'splat' }));
    const spz = readSpz(await converted(writeSpz(SPLATS, 3), options));
    expectSameSplats(ply, splat, diagonal(1, 1, 1), { position: 1e-5, shape: 0.04 });
    expectSameSplats(ply, spz, diagonal(1, 1, 1), {
      position: 1 / 4096,
      size: 1 / 16,
      shape: 0.1,
      colour: 2 / 128,
    });
  }
});
