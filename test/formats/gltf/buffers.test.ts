import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { convertBytes } from 'handedness/formats';
import { convertFile } from 'handedness/node';
import { afterAll, describe, expect, it } from 'vitest';
import { inFreshProcess } from '../../support/fresh-process.js';
import { expectSameBytes } from '../../support/same-bytes.js';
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
      expectSameBytes(streamed.buffers[0], whole.buffers[0]);
    }
  });

  it('is never held in memory', () => {
    const asset = large();
    const [input, output] = ['c.gltf', 'd.gltf'].map((name) => join(folder, name));
    writeFileSync(input, asset.gltf('c.bin'));
    writeFileSync(join(folder, 'c.bin'), asset.binary);
    const held = inFreshProcess(
      `const { convertFile } = await import('handedness/node');
      const held = [];
      const timer = setInterval(() => {
        gc();
        held.push(process.memoryUsage().arrayBuffers);
      });
      await convertFile(...${JSON.stringify([input, output, { ...SWAP.options, backend: 'js' }])});
      clearInterval(timer);
      return held;`,
      { flags: ['--expose-gc', '--no-concurrent-array-buffer-sweeping'] },
    );
    expect(held.length).toBeGreaterThan(1);
    expect(Math.max(...held)).toBeLessThan(2 << 20);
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
    expectSameBytes(result.buffers[0], (await convert(asset.glb())).buffers[0]);
    expect(positionsOf(result).slice(0, 3)).toEqual([1, 2, -3]);
  });

  it('is refused where it is damaged', async () => {
    await expect(convert(withData(`${base64.slice(0, -8)}@AAA`))).rejects.toThrow(
      /buffers\[0\]\.uri holds damaged/,
    );
  });

  it('may be larger than the heap', () => {
    const [before, after] = Buffer.from(withData('DATA')).toString().split('DATA');
    const length = inFreshProcess(
      `const { convertBytes } = await import('handedness/formats');
      const [before, after] = ${JSON.stringify([before, after])}.map((text) => Buffer.from(text));
      const input = Buffer.concat([before, Buffer.alloc(40 << 20, 'A'), after]);
      const { bytes } = await convertBytes(input);
      return bytes.length;`,
      { flags: ['--max-old-space-size=24'] },
    );
    expect(length).toBeGreaterThan(40 << 20);
  });

  it('keeps its text in an image, in extras and inside another string', async () => {
    const other = new Asset();
    const uri = `data:image/png;base64,${base64}`;
    other.add('images', { uri });
    other.json.extras = { uri, note: `"uri":"${uri}"`, name: uri };
    expectSameBytes((await convert(other.gltf())).bytes, other.gltf());
  });
});
