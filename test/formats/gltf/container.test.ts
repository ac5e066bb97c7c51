import { convertBytes, createConvertStream } from 'handedness/formats';
import { describe, expect, it } from 'vitest';
import { convertInChunks } from '../../support/chunks.js';
import { expectSameBytes } from '../../support/same-bytes.js';
import { Asset, chunk, encode, packGlb, TRIANGLE, valuesOf, viewBytes, words } from './support/asset.js';
import {
  BACKENDS,
  convert,
  expectConverted,
  expectConvertedEveryWay,
  SWAP,
} from './support/expect-converted.js';
import { interleaved, medley, triangle } from './support/samples.js';

describe('bytes', () => {
  it('keeps those that no accessor covers, further chunks, and whatever follows the file', async () => {
    const build = (positions, indices) => {
      const asset = new Asset();
      asset.bytes(Buffer.from('before'));
      const POSITION = asset.accessor('VEC3', positions, { min: undefined, max: undefined });
      asset.shape({ attributes: { POSITION }, indices: asset.indices(indices) });
      asset.bytes(Buffer.from('after'));
      return new Uint8Array(
        Buffer.concat([asset.glb(chunk('ACME', Buffer.from('note'))), Buffer.from('tail')]),
      );
    };
    const { bytes } = await convert(build(TRIANGLE, [0, 1, 2]));
    expect(bytes).toEqual(build([1, 2, -3, 4, 0, -5, -2, 7, -6], [0, 2, 1]));
  });

  it('keeps a further chunk when the binary one grows', async () => {
    const extra = chunk('ACME', Buffer.from('note'));
    for (const { bytes } of await expectConvertedEveryWay(medley().glb(extra))) {
      expect(Buffer.from(bytes.subarray(-extra.length))).toEqual(extra);
      expect(Buffer.from(bytes).readUInt32LE(8)).toBe(bytes.length);
    }
  });

  it('keeps long padding after JSON that does not change', async () => {
    const asset = triangle();
    const bytes = packGlb(encode(JSON.stringify(asset.document()) + ' '.repeat(9)), asset.binary);
    expect((await convert(bytes, { from: 'gltf', to: 'gltf' })).bytes).toEqual(bytes);
  });

  it('reads JSON that is padded with zeros', async () => {
    const asset = triangle();
    const padded = packGlb(Buffer.concat([encode(asset.document()), Buffer.alloc(5)]), asset.binary);
    expect((await convert(padded)).json).toEqual((await convert(asset.glb())).json);
  });

  it.each(BACKENDS)('converts records that straddle windows (%s)', async (backend) => {
    const count = 90_000;
    const { bytes } = await convertBytes(interleaved(count).glb(), { ...SWAP.options, backend });
    const expected = [true, false].flatMap((swaps) => {
      const corner = (at) => at + [0, 1, -1][at % 3];
      const vertices = Float32Array.from({ length: 7 * count }, (_, at) => {
        const vertex = Math.floor(at / 7);
        const old = (part) => ((7 * (swaps ? corner(vertex) : vertex) + part) % 1000) + 1;
        return old([2, 0, 1, 3, 6, 4, 5][at % 7]) * (at % 7 === 1 || at % 7 === 5 ? -1 : 1);
      });
      const indices = Uint32Array.from({ length: count }, (_, at) => (swaps ? at : corner(at)));
      return [Buffer.from(vertices.buffer), Buffer.from(indices.buffer)];
    });
    expectSameBytes(bytes.subarray(-64 * count), Buffer.concat(expected));
  });

  it.each([1, 7, 4096])('gives the same output for chunks of %i bytes', async (size) => {
    for (const [format, bytes] of [
      ['glb', interleaved(30).glb()],
      ['glb', medley().glb()],
      ['gltf', medley().gltf()],
    ]) {
      const whole = await convert(bytes, SWAP.options);
      expect((await convertInChunks(bytes, size, { ...SWAP.options, format })).bytes).toEqual(whole.bytes);
    }
  });

  it('streams a large binary chunk in pieces of any size, and moves its bounds', async () => {
    const asset = interleaved(30);
    Object.assign(asset.json.accessors[0], { min: [1, 2, 3], max: [204, 205, 206] });
    const small = await convert(asset.glb(), SWAP.options);
    asset.bytes(new Uint8Array(5 << 20));
    asset.shape({ attributes: { POSITION: asset.accessor('VEC3', TRIANGLE) }, mode: 6 });
    const bytes = asset.glb(chunk('ACME', Buffer.from('note')));
    const whole = await expectConverted(bytes, SWAP);
    expect(whole.json.accessors[0]).toEqual(small.json.accessors[0]);
    for (const size of [1, 7]) {
      const pieces = Array.from({ length: 5000 / size }, (_, at) =>
        bytes.subarray(at * size, (at + 1) * size),
      );
      const stream = createConvertStream({ ...SWAP.options, format: 'glb' });
      const output = ReadableStream.from([...pieces, bytes.subarray(pieces.length * size)]).pipeThrough(
        stream,
      );
      expectSameBytes(Buffer.from(await new Response(output).arrayBuffer()), whole.bytes);
    }
    await expect(convertInChunks(bytes.subarray(0, -30), 1 << 16, { format: 'glb' })).rejects.toThrow(
      /cut short/,
    );
  });

  it('corrects wrong bounds in a large binary chunk that an indexed strip keeps from streaming', async () => {
    const asset = new Asset();
    const POSITION = asset.accessor('VEC3', TRIANGLE, { min: [0, 0, 0], max: [0, 0, 0] });
    asset.shape({ attributes: { POSITION }, indices: asset.indices([0, 1, 2]), mode: 5 });
    asset.bytes(new Uint8Array(5 << 20));
    const { json } = await convert(asset.glb());
    expect(json.accessors[POSITION]).toMatchObject({ min: [-2, 0, -6], max: [4, 7, -3] });
  });

  it.each([0, 5 << 20])('measures bounds that are null (%i more bytes)', async (more) => {
    const asset = triangle();
    asset.json.accessors[0].min = [null, null, null];
    asset.bytes(new Uint8Array(more));
    const { json } = await convert(asset.glb());
    expect(json.accessors[0]).toMatchObject({ min: [-2, 0, -6], max: [4, 7, -3] });
  });

  it('keeps every bit of a NaN in an unaligned accessor that has to be copied', async () => {
    const asset = new Asset();
    const element = Buffer.concat([Buffer.of(7), words(0x7f800001, 0xffc01234, 0x7f800002)]);
    const bufferView = asset.view(Buffer.concat([element, element]), { byteStride: 13 });
    asset.add('accessors', { bufferView, byteOffset: 1, componentType: 5126, type: 'VEC3', count: 2 });
    asset.shape({ attributes: { COLOR_0: 0, POSITION: 0 }, mode: 0 });
    const result = await convert(asset.glb());
    const flipped = words(0x7f800001, 0xffc01234, 0xff800002);
    expect(viewBytes(result, 1)).toEqual(Buffer.concat([flipped, flipped]));
    expect(viewBytes(result, 0)).toEqual(Buffer.concat([element, element]));
  });

  it('converts an accessor at an odd offset', async () => {
    const asset = new Asset();
    const bufferView = asset.view(
      Buffer.concat([Buffer.of(7), Buffer.from(Float32Array.of(1, 2, 3).buffer)]),
    );
    asset.add('accessors', { bufferView, byteOffset: 1, componentType: 5126, type: 'VEC3', count: 1 });
    asset.shape({ attributes: { POSITION: 0 }, mode: 0 });
    expect(valuesOf(await convert(asset.glb(), SWAP.options), 0)).toEqual([3, -1, 2]);
  });
});
