import { getEventListeners } from 'node:events';
import { Readable, Writable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import * as entry from 'handedness/formats';
import { convertBytes, createConvertStream, FormatError } from 'handedness/formats';
import { describe, expect, test } from 'vitest';
import { FLIPPED_OBJ, floats, glb, gltf, OBJ, POINTS, ply, plyHeader, stl } from '../node/fixtures.js';
import { convertInChunks, streamOf } from '../support/chunks.js';
import { convertMutations } from '../support/mutate.js';
import { expectSameBytes } from '../support/same-bytes.js';

const text = (bytes) => Buffer.from(bytes).toString();
const TEXT_STL =
  'solid é\nfacet normal 0 0 1\nouter loop\nvertex 0 0 1\nvertex 1 0 1\nvertex 0 1 1\nendloop\nendfacet\nendsolid é\n';

test('the entry exports its names', () => {
  expect(Object.keys(entry).sort()).toEqual([
    'FormatError',
    'convertBytes',
    'convertFiles',
    'createConvertStream',
    'inspectFiles',
  ]);
});

describe('convertBytes', () => {
  test.each(['wasm', 'js'])('converts and reports, and leaves its input alone (%s)', async (backend) => {
    const input = Buffer.from(OBJ);
    const { bytes, report } = await convertBytes(input, { backend });
    expect(text(bytes)).toBe(FLIPPED_OBJ);
    expect(bytes.buffer.byteLength).toBe(FLIPPED_OBJ.length);
    expect(text(input)).toBe(OBJ);
    expect(report).toEqual({
      format: 'obj',
      mapping: '(x, y, z) -> (x, y, -z)',
      vertices: 3,
      faces: 1,
      bytesWritten: FLIPPED_OBJ.length,
      warnings: [],
    });
  });

  test.each([
    [{ from: 'gltf', to: 'babylon' }, 'f 1 3 2'],
    [{ from: 'gltf', to: 'godot' }, 'f 1 2 3'],
    [{ winding: 'keep' }, 'f 1 2 3'],
    [{ from: 'z-up', to: 'y-up', winding: 'reverse' }, 'f 1 3 2'],
  ])('winding follows the mirror, not the front faces: %j', async (options, face) => {
    expect(text((await convertBytes(Buffer.from(OBJ), options)).bytes)).toContain(face);
  });

  test.each([
    ['obj', 'plain', OBJ],
    ['obj', 'after a long comment', `# ${'x'.repeat(2000)}\n${OBJ}`],
    ['obj', 'after many blank lines', '\n'.repeat(2000) + OBJ],
    ['obj', 'in UTF-16', Buffer.from(`\ufeff${OBJ}`, 'utf16le')],
    ['ply', 'binary', ply(2)],
    ['ply', 'with a BOM', `\ufeff${plyHeader(1, 'ascii')}1 2 3\n`],
    ['stl', 'text', TEXT_STL],
    ['stl', 'in capitals', `  ${TEXT_STL.toUpperCase()}`],
    ['stl', 'binary', stl()],
    ['stl', 'with bytes after it', Buffer.concat([stl(), Buffer.alloc(3)])],
    ...['solid', 'glTF export', 'ply', '{', '<html>'].map((title) => [
      'stl',
      `titled ${title}`,
      stl(1, title),
    ]),
    [
      'gltf',
      'embedded',
      ` \n${gltf(`data:application/octet-stream;base64,${floats(POINTS).toString('base64')}`)}`,
    ],
    ['glb', 'plain', glb()],
  ])('detects %s, %s', async (format, _, content) => {
    expect((await convertBytes(Buffer.from(content))).report.format).toBe(format);
  });

  test.each([
    ['prose', 'Nothing to see here.\n'],
    [
      'a PNG',
      Buffer.concat([Buffer.from('\x89PNG\r\n\x1a\n\0\0\0\rIHDR', 'latin1'), Buffer.alloc(300, 0xf3)]),
    ],
  ])('refuses %s as no known format', async (_, content) => {
    const failure = {
      name: 'FormatError',
      code: 'unsupported',
      message: expect.stringMatching(/no known format/),
    };
    await expect(convertBytes(Buffer.from(content))).rejects.toMatchObject(failure);
  });

  test('meets damaged files of no stated format with a FormatError', async () => {
    for (const sample of [Buffer.from(OBJ), ply(3), stl(), glb()]) {
      expect((await convertMutations(sample, {}, 100)).refused).toBeGreaterThan(0);
    }
  });

  test.each([
    [new ArrayBuffer(8), {}, TypeError, /bytes is an ArrayBuffer/],
    [ply(1), { format: 'fbx' }, RangeError, /format is 'fbx'/],
    [ply(1), { winding: 'flip' }, RangeError, /winding is 'flip'/],
    [ply(1), { from: 'gltf' }, TypeError, /to is missing/],
    [ply(1), { form: 'gltf' }, RangeError, /unknown key 'form'/],
    [ply(1), { signal: {} }, TypeError, /AbortSignal/],
  ])('rejects wrong arguments (%#)', async (bytes, options, Failure, message) => {
    await expect(convertBytes(bytes, options)).rejects.toThrow(Failure);
    await expect(convertBytes(bytes, options)).rejects.toThrow(message);
  });

  test('rejects with the reason of its signal, before and while it runs', async () => {
    await expect(convertBytes(ply(1), { signal: AbortSignal.abort('early') })).rejects.toBe('early');
    const controller = new AbortController();
    const conversion = convertBytes(ply(500_000), { signal: controller.signal });
    controller.abort('late');
    await expect(conversion).rejects.toBe('late');
  });
});

describe('createConvertStream', () => {
  test.each([1, 7, 4096])('converts chunks of %i bytes, and leaves them alone', async (size) => {
    const input = ply(300);
    const { bytes, report } = await convertInChunks(input, size, { format: 'ply' });
    expectSameBytes(bytes, ply(300, -3));
    expectSameBytes(input, ply(300));
    expect(report).toMatchObject({ vertices: 300, bytesWritten: input.length });
  });

  test("is a TransformStream that Node's pipeline accepts", async () => {
    const stream = createConvertStream({ format: 'obj' });
    expect(stream).toBeInstanceOf(TransformStream);
    const chunks = [];
    const collect = new Writable({ write: (chunk, _, done) => done(void chunks.push(chunk)) });
    await pipeline(Readable.from([Buffer.from(OBJ), Buffer.alloc(0)]), stream, collect);
    expect(text(Buffer.concat(chunks))).toBe(FLIPPED_OBJ);
  });

  test('needs a format', () => {
    expect(() => createConvertStream({})).toThrow(/format is undefined/);
  });

  test('stops taking input while nobody reads, then goes on', async () => {
    const stream = createConvertStream({ format: 'ply' });
    const writer = stream.writable.getWriter();
    const input = ply(2_000_000);
    let taken = 0;
    const writing = (async () => {
      for (; taken < input.length; taken += 65536) await writer.write(input.subarray(taken, taken + 65536));
      await writer.close();
    })();
    await sleep(200);
    expect(taken).toBeLessThan(input.length / 4);
    const output = Buffer.from(await new Response(stream.readable).arrayBuffer());
    await writing;
    expectSameBytes(output, ply(2_000_000, -3));
  });

  test('a bad file errors both sides, and an ignored report is no unhandled rejection', async () => {
    const stream = createConvertStream({ format: 'obj' });
    const results = await Promise.allSettled([
      streamOf(Buffer.from('v 1 2\n'), 2).pipeTo(stream.writable),
      stream.readable.pipeTo(new WritableStream()),
    ]);
    for (const { reason } of results) expect(reason).toBeInstanceOf(FormatError);
    // Long enough for the runner to notice an unhandled rejection.
    await sleep(20);
    await expect(stream.report).rejects.toBeInstanceOf(FormatError);
  });

  test('refuses a chunk that is not bytes', async () => {
    const stream = createConvertStream({ format: 'obj' });
    await expect(stream.writable.getWriter().write(OBJ)).rejects.toThrow(/pass a Uint8Array/);
    await expect(stream.report).rejects.toThrow(TypeError);
  });

  describe.each([
    ['idle', ply(1000).subarray(0, 600)],
    ['held up', ply(1_000_000)],
  ])('when %s', (_, chunk) => {
    test.each([
      ['its signal', ({ controller }) => controller.abort('stop')],
      ['a cancel', ({ stream }) => stream.readable.cancel('stop')],
      ['an abort', ({ writer }) => writer.abort('stop')],
    ])('%s ends it', async (_, stop) => {
      const controller = new AbortController();
      const stream = createConvertStream({ format: 'ply', signal: controller.signal });
      const writer = stream.writable.getWriter();
      writer.write(chunk).catch(() => {});
      await sleep(30);
      await stop({ controller, stream, writer });
      await expect(stream.report).rejects.toBe('stop');
      await expect(writer.closed).rejects.toBe('stop');
      await sleep(0);
      expect(getEventListeners(controller.signal, 'abort')).toEqual([]);
    });
  });
});

test.each([
  ['', /empty/],
  ['\n<!DOCTYPE html>\n<html></html>', /HTML page/],
  ['version https://git-lfs.github.com/spec/v1\noid sha256:00\nsize 12\n', /Git LFS pointer/],
])('%j is refused under every format', async (content, message) => {
  const failure = { code: 'malformed', message: expect.stringMatching(message) };
  for (const format of ['obj', 'ply', 'stl', 'gltf', 'glb']) {
    await expect(convertBytes(Buffer.from(content), { format })).rejects.toMatchObject(failure);
    await expect(convertInChunks(Buffer.from(content), 1, { format })).rejects.toMatchObject(failure);
  }
});
