import { describe, expect, it } from 'vitest';
import {
  Asset,
  chunk,
  encode,
  FLIPPED,
  packGlb,
  positionsOf,
  TRIANGLE,
  valuesOf,
  words,
} from './support/asset.js';
import { convert, errorsIn, expectConvertedEveryWay } from './support/expect-converted.js';
import { triangle } from './support/samples.js';

describe('imperfect files', () => {
  it.each([[Int8Array], [Int16Array]])('converts %o positions with no padding', async (Type) => {
    const asset = new Asset();
    asset.shape({ attributes: { POSITION: asset.accessor('VEC3', Type.from(TRIANGLE), { stride: 3 }) } });
    const [result] = await expectConvertedEveryWay(asset.glb());
    expect(positionsOf(result)).toEqual([1, 2, -3, -2, 7, -6, 4, 0, -5]);
  });

  it('converts strided keys and inverse bind matrices', async () => {
    const asset = new Asset();
    const attributes = {
      POSITION: asset.accessor('VEC3', TRIANGLE),
      JOINTS_0: asset.accessor('VEC4', Uint8Array.of(0, 1, 0, 0, 0, 1, 0, 0, 1, 0, 0, 0)),
      WEIGHTS_0: asset.accessor('VEC4', [0.5, 0.5, 0, 0, 0.25, 0.75, 0, 0, 1, 0, 0, 0]),
    };
    const joints = [
      asset.root({ translation: [1, 2, 3], children: [1] }),
      asset.add('nodes', { rotation: [0.1, 0.5, 0.7, 0.5] }),
    ];
    const matrices = [1, 2].flatMap((k) => [0, k, 0, 0, 0, 0, k, 0, k, 0, 0, 0, 4, 5 * k, 6, 1]);
    const inverseBindMatrices = asset.accessor('MAT4', matrices, { stride: 20 });
    asset.shape({ attributes }, { skin: asset.add('skins', { joints, inverseBindMatrices }) });
    asset.animate(asset.accessor('VEC3', [1, 2, 3, 4, 5, 6], { stride: 5 }), [
      { node: 1, path: 'translation' },
    ]);
    await expectConvertedEveryWay(asset.glb());
  });

  it('corrects bounds that are wrong', async () => {
    const asset = new Asset();
    asset.shape({
      attributes: { POSITION: asset.accessor('VEC3', TRIANGLE, { min: [0, 0, 0], max: [1, 1, 1] }) },
      mode: 0,
    });
    const result = await convert(asset.glb());
    expect(positionsOf(result)).toEqual(FLIPPED);
    expect(result.json.accessors[0]).toMatchObject({ min: [-2, 0, -6], max: [4, 7, -3] });
  });

  it('leaves indices past the last whole triangle', async () => {
    const asset = new Asset();
    asset.shape({
      attributes: { POSITION: asset.accessor('VEC3', TRIANGLE) },
      indices: asset.indices([0, 1, 2, 1, 2]),
    });
    expect(valuesOf(await convert(asset.glb()), 1)).toEqual([0, 2, 1, 1, 2]);
  });
});

describe('a file with only one reading converts, with no warning', () => {
  async function expectMended(bytes) {
    const result = await convert(bytes, { strict: true });
    expect(positionsOf(result)).toEqual(FLIPPED);
    expect(valuesOf(result, 1)).toEqual([0, 2, 1]);
    expect(result.report.warnings).toEqual([]);
    return result;
  }

  it.each(
    [1, 2, 3].flatMap((padding) => [
      [padding, true],
      [padding, false],
    ]),
  )(
    'a JSON chunk that does not count its %i bytes of padding (binary chunk: %s)',
    async (padding, hasChunk) => {
      const asset = triangle();
      const json = Buffer.from(hasChunk ? encode(asset.document()) : asset.gltf());
      const text = Buffer.concat([json, Buffer.alloc(-(json.length + padding) & 3, ' ')]);
      const bytes = Buffer.from(packGlb(text, hasChunk ? asset.binary : []));
      bytes.writeUInt32LE(text.length, 12);
      expect(await errorsIn((await expectMended(bytes)).bytes)).toEqual([]);
    },
  );

  it('an unused view that runs past its buffer', async () => {
    const asset = triangle();
    asset.add('bufferViews', { buffer: 0, byteOffset: 40, byteLength: 8 });
    const { buffers } = await expectMended(asset.gltf());
    expect(buffers[0].length).toBe(asset.binary.length);
  });

  it('a view that runs past its buffer further than its accessor', async () => {
    const asset = triangle((json) => Object.assign(json.bufferViews[1], { byteLength: 24 }));
    await expectMended(asset.glb());
  });

  it('a buffer that counts padding which is not there', async () => {
    const asset = triangle();
    const uri = `data:application/gltf-buffer;base64,${asset.binary.subarray(0, 42).toString('base64')}`;
    expect(await errorsIn((await expectMended(asset.gltf(uri))).bytes)).toEqual([]);
  });

  it('null for properties that are absent', async () => {
    const asset = triangle((json) => Object.assign(json.nodes[0], { matrix: null, children: null }));
    expect(await errorsIn((await expectMended(asset.glb())).bytes)).toEqual([]);
  });
});

it('keeps quiet about a JSON chunk that has no padding at all', async () => {
  const asset = triangle();
  const json = Buffer.from(encode(asset.document()));
  const text = Buffer.concat([json, Buffer.alloc(-(json.length + 1) & 3, ' ')]);
  const body = Buffer.concat([words(text.length), Buffer.from('JSON'), text, chunk('BIN\0', asset.binary)]);
  const result = await convert(Buffer.concat([Buffer.from('glTF'), words(2, 12 + body.length), body]));
  expect(positionsOf(result)).toEqual(FLIPPED);
  expect(result.report.warnings).toEqual([]);
});
