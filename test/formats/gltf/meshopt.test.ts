import { convertBytes } from 'handedness/formats';
import { describe, expect, it } from 'vitest';
import { convertMutations } from '../../support/mutate.js';
import { viewBytes } from './support/asset.js';
import { meshoptAsset } from './support/compressed.js';
import { CONVERSIONS, convert, decompressing, expectConvertedEveryWay } from './support/expect-converted.js';
import { convertJsonMutations } from './support/mutate-json.js';

const DECOMPRESSING = CONVERSIONS.map(decompressing);

describe.each(['EXT_meshopt_compression', 'KHR_meshopt_compression'])('%s', (name) => {
  it.each([true, false])('is decoded in every mode and filter (fallback: %s)', async (hasFallback) => {
    const asset = meshoptAsset(name, hasFallback);
    for (const bytes of [asset.glb(), asset.gltf()]) {
      for (const { json, buffers, report } of await expectConvertedEveryWay(bytes, DECOMPRESSING)) {
        expect(JSON.stringify(json)).not.toContain('meshopt');
        expect(report.warnings).toEqual([]);
        expect(buffers.map(({ length }) => length)).toEqual([
          json.bufferViews.reduce((sum, view) => sum + view.byteLength, 0),
        ]);
        expect(buffers[0].toString('latin1')).toMatch(/^an image between/);
      }
    }
  });

  it('gives only FormatErrors for damaged files', async () => {
    const asset = meshoptAsset(name, false);
    expect((await convertMutations(asset.glb(), {}, 200)).refused).toBeGreaterThan(0);
    expect((await convertJsonMutations(asset.glb(), 300)).refused).toBeGreaterThan(0);
  });
});

describe('meshopt', () => {
  const NAME = 'EXT_meshopt_compression';

  it('keeps the index of a buffer that comes after the fallback', async () => {
    const asset = meshoptAsset(NAME, false);
    asset.add('buffers', { uri: 'data:application/gltf-buffer;base64,AQIDBA==', byteLength: 4 });
    const view = asset.add('bufferViews', { buffer: 2, byteLength: 4 });
    const [{ json, buffers }] = await expectConvertedEveryWay(asset.gltf(), DECOMPRESSING);
    expect(json.bufferViews[view].buffer).toBe(2);
    expect([...buffers[2]]).toEqual([1, 2, 3, 4]);
  });

  it.each([
    [0, true],
    [4, true],
    [0, false],
    [4, false],
  ])(
    'keeps tables of metadata on multiples of 8 bytes (%i more bytes are cut, compressed: %s)',
    async (more, keepCompression) => {
      const asset = meshoptAsset(NAME, false);
      asset.use('EXT_structural_metadata');
      const stream = asset.json.bufferViews[0].extensions[NAME];
      const encoded = asset.binary.subarray(stream.byteOffset, stream.byteOffset + stream.byteLength);
      asset.bytes(new Uint8Array(more));
      stream.byteOffset = asset.bytes(encoded);
      asset.bytes(new Uint8Array(asset.binary.length % 8));
      const table = asset.view(Float64Array.of(1.5, 2.5));
      asset.view(Uint8Array.of(1));
      for (const generator of ['', 'four']) {
        asset.json.asset.generator = generator;
        const result = await convert(asset.glb(), { keepCompression });
        const { byteOffset } = result.json.bufferViews[table];
        const binaryStart = 28 + Buffer.from(result.bytes).readUInt32LE(12);
        expect([byteOffset % 8, binaryStart % 8, result.bytes.length % 8]).toEqual([0, 0, 0]);
        expect(viewBytes(result, table).readDoubleLE(8)).toBe(2.5);
      }
    },
  );

  it('names the view whose data is damaged', async () => {
    const asset = meshoptAsset(NAME, false);
    asset.binary[0] = 0;
    await expect(convertBytes(asset.glb())).rejects.toMatchObject({
      code: 'malformed',
      message: expect.stringMatching(/bufferViews\[0\]/),
    });
  });

  it('stays compressed when nothing changes', async () => {
    const bytes = meshoptAsset(NAME, false).glb();
    expect((await convert(bytes, { from: 'gltf', to: 'gltf' })).bytes).toEqual(bytes);
  });
});
