import draco from 'draco3dgltf';
import fc from 'fast-check';
import { convertBytes } from 'handedness/formats';
import { afterEach, describe, expect, it, vi } from 'vitest';
import {
  Asset,
  boundsOf,
  encode,
  packGlb,
  positionsOf,
  primitiveOf,
  unpack,
  valuesOf,
} from './support/asset.js';
import { dracoGlb } from './support/compressed.js';
import { convert, decompressing, errorsIn, expectConverted, FLIP } from './support/expect-converted.js';

afterEach(() => {
  vi.unstubAllGlobals();
  vi.restoreAllMocks();
});

const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));

/** A mesh of points for each range of the same vertices. Their bounds are wrong. */
function sharing(vertices, ranges, mode = 0) {
  const asset = new Asset();
  asset.use('KHR_mesh_quantization', { required: true });
  const first = asset.accessor('VEC3', vertices, { stride: 4 });
  const whole = asset.json.accessors[first];
  asset.json.accessors = ranges.map(([start, count]) => ({
    ...whole,
    byteOffset: start * 4 * vertices.BYTES_PER_ELEMENT,
    count,
    min: [0, 0, 0],
    max: [0, 0, 0],
  }));
  for (const POSITION of ranges.keys()) asset.shape({ attributes: { POSITION }, mode });
  return asset;
}

const flipped = (values) => Array.from(values, (value, at) => (at % 3 === 2 ? 0 - value : value));

describe('5,000 accessors over the same vertices', () => {
  const VERTICES = 20_000;
  const ranges = times(5000, (index) => (index % 2 ? [0, VERTICES] : [index, VERTICES - 2 * index]));
  const numbers = (Type) => Type.from({ length: 3 * VERTICES }, (_, at) => (at * 7919) % 65536);

  it('are measured once', async () => {
    const bytes = sharing(numbers(Float32Array), ranges).glb();
    // Floats are measured through views of the buffer.
    let viewed = 0;
    const counting = new Proxy(Float32Array, {
      construct(Type, given) {
        const array = new Type(...given);
        viewed += array.length;
        return array;
      },
    });
    vi.stubGlobal('Float32Array', counting);
    vi.resetModules();
    const fresh = await import('../../../src/formats/convert-bytes.js');
    const { json } = unpack((await fresh.convertBytes(bytes, { backend: 'js' })).bytes);
    expect(viewed).toBeGreaterThanOrEqual(3 * VERTICES);
    expect(viewed).toBeLessThan(2 * 4 * VERTICES);
    expect(json.accessors[4999]).toMatchObject(boundsOf(flipped(numbers(Uint16Array)), 3));
  });

  it('are widened once', async () => {
    const result = await convert(sharing(numbers(Uint16Array), ranges).glb());
    expect(result.buffers[0].length).toBe(12 * VERTICES);
    expect(result.json.bufferViews).toMatchObject([{ byteStride: 12 }]);
    expect(positionsOf(result, 4000)).toEqual(flipped(numbers(Uint16Array).slice(3 * 4000, -3 * 4000)));
  });

  it('are copied once where another role needs the old values', async () => {
    const asset = sharing(numbers(Float32Array), ranges);
    asset.shape({ attributes: { COLOR_0: 1 }, mode: 0 });
    expect((await convert(asset.glb())).buffers[0].length).toBe((16 + 12) * VERTICES);
  });

  it('are numbered once where they are strips', async () => {
    const result = await convert(
      sharing(
        numbers(Float32Array),
        times(5000, () => [0, VERTICES]),
        5,
      ).glb(),
    );
    expect(result.buffers[0].length).toBe(16 * VERTICES + 2 * (VERTICES + 2));
    expect(primitiveOf(result, 4999).indices).toBe(primitiveOf(result, 0).indices);
  });
});

it.each([Float32Array, Uint16Array])(
  'gives each range of shared %o vertices its own values and bounds',
  async (Type) => {
    const range = fc.tuple(fc.nat(19), fc.integer({ min: 1, max: 20 }));
    const vertices = fc.array(fc.nat(65535), { minLength: 120, maxLength: 120 });
    const law = fc.asyncProperty(
      vertices,
      fc.array(range, { minLength: 1, maxLength: 9 }),
      async (values, ranges) => {
        const result = await convert(sharing(Type.from(values), ranges).glb());
        for (const [index, [start, count]] of ranges.entries()) {
          const expected = flipped(values.slice(3 * start, 3 * (start + count)));
          expect(valuesOf(result, index)).toEqual(expected);
          expect(result.json.accessors[index]).toMatchObject(boundsOf(expected, 3));
        }
        expect(await errorsIn(result.bytes)).toEqual([]);
      },
    );
    await fc.assert(law, { seed: 1, numRuns: 40 });
  },
);

it('decodes and stores once a Draco stream that 300 primitives share', async () => {
  const original = await dracoGlb();
  const { json, buffers } = unpack(original);
  const { primitives } = json.meshes[0];
  const copyOf = (index) => json.accessors.push({ ...json.accessors[index] }) - 1;
  while (primitives.length < 300) {
    const { attributes, indices, ...rest } = primitives[0];
    const copies = Object.entries(attributes).map(([name, index]) => [name, copyOf(index)]);
    primitives.push({ ...rest, attributes: Object.fromEntries(copies), indices: copyOf(indices) });
  }
  const bytes = packGlb(encode(json), buffers[0]);
  const result = await expectConverted(bytes, decompressing(FLIP));
  expect(result.buffers).toEqual((await convert(original, { keepCompression: false })).buffers);
  expect((await convert(bytes)).buffers).toEqual((await convert(original)).buffers);

  const module = await draco.createDecoderModule();
  const decode = vi.spyOn(module.Decoder.prototype, 'DecodeBufferToMesh');
  vi.stubGlobal('DracoDecoderModule', async () => module);
  await convertBytes(bytes, { keepCompression: false });
  expect(decode).toHaveBeenCalledTimes(json.meshes.length);
});

describe('a small file that declares much', () => {
  const refusal = {
    code: 'unsupported',
    message: expect.stringContaining("limit of 128 MiB plus 256 times the model's size"),
  };

  function strips(counts) {
    const asset = new Asset();
    for (const count of counts) {
      const POSITION = asset.add('accessors', { componentType: 5126, type: 'VEC3', count });
      asset.shape({ attributes: { POSITION }, mode: 5 });
    }
    return asset;
  }

  it('is refused for a strip of 2²⁶ vertices with no data', async () => {
    await expect(convertBytes(strips([2 ** 26]).gltf())).rejects.toMatchObject(refusal);
  });

  it('is not believed about the length of a buffer', async () => {
    const asset = strips([2 ** 26]);
    asset.add('buffers', { byteLength: 2 ** 31, uri: 'data:application/gltf-buffer;base64,AAAAAA==' });
    await expect(convertBytes(asset.gltf())).rejects.toMatchObject(refusal);
  });

  it.each([
    [1, 2 ** 31 - 4],
    [32, 2 ** 26],
  ])('is refused for %i meshopt views of %i bytes', async (views, byteLength) => {
    const asset = new Asset();
    asset.bytes(new Uint8Array(40));
    asset.add('buffers', { byteLength });
    const stream = { buffer: 0, byteLength: 40, byteStride: 4, count: byteLength / 4, mode: 'ATTRIBUTES' };
    for (let left = views; left > 0; left--) {
      asset.add('bufferViews', { buffer: 1, byteLength, extensions: { EXT_meshopt_compression: stream } });
    }
    await expect(convertBytes(asset.glb())).rejects.toMatchObject(refusal);
  });

  it('converts where the zeros can stay implied', async () => {
    const asset = new Asset();
    const sparse = asset.sparse([2], Float32Array.of(1, -2, 3));
    const POSITION = asset.add('accessors', {
      componentType: 5126,
      type: 'VEC3',
      count: 2 ** 40,
      sparse,
      min: [],
    });
    asset.shape({ attributes: { POSITION }, mode: 0 });
    expect((await convert(asset.glb())).json.accessors[0]).toMatchObject({
      min: [0, -2, -3],
      max: [1, 0, 0],
    });
  });
});

it('lets the event loop turn between compressed meshes, and stops there on an abort', async () => {
  const bytes = await dracoGlb();
  const module = await draco.createDecoderModule();
  const decode = module.Decoder.prototype.DecodeBufferToMesh;
  const controller = new AbortController();
  const now = Date.now();
  const spy = vi.spyOn(module.Decoder.prototype, 'DecodeBufferToMesh').mockImplementation(function (
    ...given
  ) {
    // The mesh seems to take a minute, during which the user gives up.
    vi.spyOn(Date, 'now').mockReturnValue(now + 60_000);
    setImmediate(() => controller.abort(new Error('Stopped.')));
    return decode.apply(this, given);
  });
  const options = { signal: controller.signal, draco: { createDecoderModule: async () => module } };
  await expect(convertBytes(bytes, options)).rejects.toThrow('Stopped.');
  expect(spy).toHaveBeenCalledOnce();
});

it('follows a long pointer that holds a line break', async () => {
  const asset = new Asset();
  asset.triangle({ extensions: { EXT_lights_ies: { light: 0 } } });
  const rest = `/extensions/EXT_lights_ies/${'x'.repeat(80_000)}/\n`;
  asset.animate(asset.accessor('SCALAR', [1, 2]), [`/nodes/0${rest}`]);
  const [{ target }] = (await convert(asset.glb())).json.animations[0].channels;
  expect(target.extensions.KHR_animation_pointer.pointer).toBe(`/nodes/1${rest}`);
});
