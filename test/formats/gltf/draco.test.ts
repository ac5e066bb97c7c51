import draco from 'draco3dgltf';
import { build } from 'esbuild';
import { convertBytes } from 'handedness/formats';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { Asset, encode, packGlb, unpack, valuesOf } from './support/asset.js';
import { compressWithDraco, dracoGlb, INDICES, NORMALS, POSITIONS } from './support/compressed.js';
import {
  CONVERSIONS,
  convert,
  decompressing,
  errorsIn,
  expectConvertedEveryWay,
} from './support/expect-converted.js';
import { convertJsonMutations } from './support/mutate-json.js';

const DECOMPRESS = { keepCompression: false };
const DECOMPRESSING = CONVERSIONS.map(decompressing);

afterEach(() => vi.unstubAllGlobals());

describe('Draco', () => {
  it('is decoded, with exact bounds and no trace of the compressed data', async () => {
    for (const { bytes, json, buffers, report } of await expectConvertedEveryWay(
      await dracoGlb(),
      DECOMPRESSING,
    )) {
      expect(await errorsIn(bytes)).toEqual([]);
      expect(JSON.stringify(json)).not.toContain('draco');
      expect(buffers[0].length).toBe(2 * (48 + 48 + 16 + 12));
      expect(report).toMatchObject({
        vertices: 8,
        faces: 4,
        warnings: [],
      });
    }
  });

  it('gives primitives their own data where they declare the same accessors', async () => {
    const original = await dracoGlb();
    const { json, buffers } = unpack(original);
    const [first, second] = json.meshes.map(({ primitives }) => primitives[0]);
    Object.assign(second, { attributes: first.attributes, indices: undefined });
    const [shared, separate] = [
      await convert(packGlb(encode(json), buffers[0]), DECOMPRESS),
      await convert(original, DECOMPRESS),
    ];
    expect(shared.buffers).toEqual(separate.buffers);
    expect(await errorsIn(shared.bytes)).toEqual([]);
  });

  it('leaves an accessor its own data where a plain primitive reads it too', async () => {
    const { json, buffers } = unpack(await dracoGlb());
    const fallback = Buffer.from(Float32Array.of(1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12).buffer);
    const { POSITION } = json.meshes[0].primitives[0].attributes;
    const view = { buffer: 0, byteOffset: buffers[0].length, byteLength: fallback.length };
    json.accessors[POSITION].bufferView = json.bufferViews.push(view) - 1;
    json.buffers[0].byteLength += fallback.length;
    json.meshes[0].primitives.push({ attributes: { POSITION }, mode: 1 });
    const result = await convert(packGlb(encode(json), Buffer.concat([buffers[0], fallback])), DECOMPRESS);
    const [decoded, lines] = result.json.meshes[0].primitives.map(({ attributes }) => attributes.POSITION);
    expect(valuesOf(result, lines)).toEqual([1, 2, -3, 4, 5, -6, 7, 8, -9, 10, 11, -12]);
    expect(result.json.accessors[decoded].max.map(Math.round)).toEqual([9, 8, 7]);
  });

  it('gives valid weights, tangents and colours, although it has rounded them', async () => {
    const asset = new Asset();
    const each = (values) => [0, 1, 2, 3].flatMap(values);
    const joints = (first) => asset.accessor('VEC4', Uint8Array.from(each(() => [first, first + 1, 0, 0])));
    const attributes = {
      POSITION: asset.accessor('VEC3', POSITIONS),
      NORMAL: asset.accessor('VEC3', NORMALS),
      TANGENT: asset.accessor(
        'VEC4',
        each((at) => [Math.cos(2 * at), Math.sin(2 * at), 0, 1]),
      ),
      COLOR_0: asset.accessor(
        'VEC3',
        each((at) => [at / 3, 1, [0.4999, 0.6, 0.7, 1][at]]),
      ),
      JOINTS_0: joints(0),
      JOINTS_1: joints(2),
      WEIGHTS_0: asset.accessor(
        'VEC4',
        each((at) => [[0.5, 0.37, 0.11, 0][at], [0, 0.13, 0.39, 0.5][at], 0, 0]),
      ),
      WEIGHTS_1: asset.accessor(
        'VEC4',
        each((at) => [[0.5, 0.29, 0.07, 0][at], [0, 0.21, 0.43, 0.5][at], 0, 0]),
      ),
    };
    const children = [1, 2, 3].map(() => asset.add('nodes', {}));
    const skin = asset.add('skins', { joints: [asset.root({ children }), ...children] });
    asset.shape({ attributes, indices: asset.indices(INDICES) }, { skin });
    expect(await errorsIn(asset.glb())).toEqual([]);
    const result = await convert(
      await compressWithDraco(asset, { quantizationBits: { GENERIC: 5 } }),
      DECOMPRESS,
    );
    expect(await errorsIn(result.bytes)).toEqual([]);
    const weights = valuesOf(result, result.json.meshes[0].primitives[0].attributes.WEIGHTS_0);
    expect(weights.filter((_, at) => at % 4 === 0).sort()).toEqual(
      [0, 0.11, 0.37, 0.5].map((weight) => expect.closeTo(weight, 1)),
    );
  });

  it('names a point cloud for what it is', async () => {
    const module = await draco.createEncoderModule();
    const points = new module.Mesh();
    new module.MeshBuilder().AddFloatAttribute(points, module.POSITION, 4, 3, Float32Array.from(POSITIONS));
    const encoded = new module.DracoInt8Array();
    new module.MeshBuilder().AddFacesToMesh(points, 2, Uint32Array.from(INDICES));
    const length = new module.ExpertEncoder(points).EncodeToDracoBuffer(false, encoded);
    // The build for glTF encodes only meshes. The eighth byte of the header tells the two apart.
    const stream = Int8Array.from({ length }, (_, at) => encoded.GetValue(at));
    expect(stream[7]).toBe(1);
    const asset = new Asset();
    const POSITION = asset.add('accessors', { componentType: 5126, type: 'VEC3', count: 4 });
    const extension = { bufferView: asset.view(stream.with(7, 0)), attributes: { POSITION: 0 } };
    asset.shape({ attributes: { POSITION }, mode: 0, extensions: { KHR_draco_mesh_compression: extension } });
    await expect(convertBytes(asset.glb())).rejects.toMatchObject({
      code: 'unsupported',
      message: expect.stringContaining('holds a Draco point cloud'),
    });
  });

  it('stays out of browser bundles, which its package would break', async () => {
    const stdin = { contents: "export * from 'handedness/formats';", resolveDir: import.meta.dirname };
    const settings = { stdin, bundle: true, minify: true, platform: 'browser', format: 'esm', write: false };
    const { metafile, warnings } = await build({ ...settings, metafile: true });
    expect(warnings).toEqual([]);
    expect(Object.keys(metafile.inputs).filter((path) => /draco3d|meshoptimizer/.test(path))).toEqual([
      expect.stringContaining('meshopt_decoder'),
      expect.stringContaining('meshopt_encoder'),
    ]);
  });

  it("uses the page's decoder where there is one, and says when it cannot start", async () => {
    const bytes = await dracoGlb();
    const expected = await convertBytes(bytes);
    const create = vi.fn(draco.createDecoderModule);
    vi.stubGlobal('DracoDecoderModule', create);
    expect(await convertBytes(bytes)).toEqual(expected);
    create.mockRejectedValue(new Error('Blocked.'));
    await expect(convertBytes(bytes)).rejects.toMatchObject({
      code: 'unsupported',
      message: expect.stringMatching(/Draco decoder/),
    });
  });

  it('gives only FormatErrors for damaged files', async () => {
    const bytes = await dracoGlb();
    expect((await convertJsonMutations(bytes, 100)).refused).toBeGreaterThan(0);
    const codes = new Set();
    for (let at = bytes.length - 1; at > bytes.length - 160; at -= 2) {
      const damaged = bytes.with(at, bytes[at] ^ (1 << (at % 7)));
      codes.add(
        await convertBytes(damaged).then(
          () => 'converted',
          ({ code }) => code,
        ),
      );
    }
    expect(codes).toEqual(new Set(['converted', 'malformed']));
  });
});
