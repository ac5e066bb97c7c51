import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { convertBytes } from 'handedness/formats';
import { convertFile } from 'handedness/node';
import { afterAll, describe, expect, it, vi } from 'vitest';
import { readFileOptions } from '../../../src/formats/file-options.js';
import { runConverter } from '../../../src/formats/run-converter.js';
import { bytesSource, NOWHERE } from '../../../src/io/streams.js';
import { Asset, encode, positionsOf, TRIANGLE, unpack } from './support/asset.js';
import { BACKENDS, convert, SWAP } from './support/expect-converted.js';
import { interleaved, medley } from './support/samples.js';

describe('a large external buffer', () => {
  const folder = mkdtempSync(join(tmpdir(), 'handedness-gltf-'));
  afterAll(() => rmSync(folder, { recursive: true }));

  /** Sparse, widened, shared and strip data, then 17 MiB, then wrong bounds on records that straddle windows. */
  function large() {
    const asset = medley();
    asset.bytes(new Uint8Array((17 << 20) - asset.binary.length - 20));
    asset.shape({
      attributes: { POSITION: asset.accessor('VEC3', TRIANGLE, { min: [0, 0, 0] }) },
      indices: asset.indices([0, 1, 2]),
      mode: 5,
    });
    return asset;
  }

  it.each(BACKENDS)('gives the bytes that it would as a binary chunk read whole (%s)', async (backend) => {
    const asset = large();
    writeFileSync(join(folder, 'a.gltf'), asset.gltf('a.bin'));
    writeFileSync(join(folder, 'a.bin'), asset.binary);
    for (const options of [SWAP.options, { scale: 3 }]) {
      await convertFile(join(folder, 'a.gltf'), join(folder, 'b.gltf'), {
        ...options,
        backend,
        overwrite: true,
      });
      const streamed = unpack(readFileSync(join(folder, 'b.gltf')), (uri) => readFileSync(join(folder, uri)));
      const whole = unpack((await convertBytes(asset.glb(), options)).bytes);
      expect({ ...streamed.json, buffers: undefined }).toEqual({ ...whole.json, buffers: undefined });
      expect(streamed.buffers[0].equals(whole.buffers[0])).toBe(true);
    }
  });

  it('is only ever read into a small window', async () => {
    const asset = large();
    const targets = [];
    const companions = {
      read(_, use) {
        const source = bytesSource(asset.binary);
        const read = (target) => {
          targets.push(target.buffer.byteLength);
          return source.read(target);
        };
        return use({ size: source.size, read });
      },
      write: (path, produce) => produce(NOWHERE).then(() => path),
    };
    const settings = readFileOptions({ ...SWAP.options, backend: 'js' });
    await runConverter(bytesSource(asset.gltf('a.bin')), NOWHERE, settings, { companions });
    expect(targets.length).toBeGreaterThan(17);
    expect(Math.max(...targets)).toBeLessThan(2 << 20);
  });
});

describe('a long data URI', () => {
  const asset = interleaved(3000);
  const base64 = asset.binary.toString('base64');
  const withData = (data) =>
    encode(
      JSON.stringify(asset.document('URI')).replace(
        'URI',
        () => `data:application\\/gltf-buffer;base64,${data}`,
      ),
    );

  it.each([
    ['plain', base64],
    ['with escaped slashes', base64.replaceAll('/', '\\/')],
    ['with Unicode escapes', base64.replaceAll('A', '\\u0041')],
    ['with percent escapes', base64.replaceAll('A', '%41')],
    ['in lines', base64.replace(/.{75}/g, '$&\\r\\n')],
  ])('is read %s', async (_, data) => {
    const result = await convert(withData(data));
    expect(result.buffers[0].equals((await convert(asset.glb())).buffers[0])).toBe(true);
    expect(positionsOf(result).slice(0, 3)).toEqual([1, 2, -3]);
  });

  it('is refused where it is damaged', async () => {
    await expect(convert(withData(`${base64.slice(0, -8)}@AAA`))).rejects.toThrow(
      /buffers\[0\]\.uri holds damaged/,
    );
  });

  it('is never parsed as a string', async () => {
    const parse = vi.spyOn(JSON, 'parse');
    await convertBytes(withData(base64));
    const longest = Math.max(...parse.mock.calls.map(([text]) => text.length));
    parse.mockRestore();
    expect(longest).toBeLessThan(base64.length / 100);
  });

  it('keeps its text in an image, in extras and inside another string', async () => {
    const other = new Asset();
    const uri = `data:image/png;base64,${base64}`;
    other.add('images', { uri });
    other.json.extras = { uri, note: `"uri":"${uri}"`, name: uri };
    expect(Buffer.compare((await convert(other.gltf())).bytes, other.gltf())).toBe(0);
  });
});
