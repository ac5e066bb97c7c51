import draco from 'draco3dgltf';
import { convertBytes, convertFiles } from 'handedness/formats';
import { describe, expect, it } from 'vitest';
import { Asset, encode, packGlb, primitiveOf, unpack, valuesOf, viewBytes } from './support/asset.js';
import { ball, compressWithDraco, dracoGlb } from './support/compressed.js';
import {
  CONVERSIONS,
  convert,
  EVERY_CHANGE,
  errorsIn,
  expectConverted,
  expectSameWorld,
  FLIP,
  keeping,
  SCALED_CONVERSIONS,
  SWAP,
  scaled,
} from './support/expect-converted.js';
import { convertJsonMutations } from './support/mutate-json.js';
import { load } from './support/world.js';

const NAME = 'KHR_draco_mesh_compression';
const KEEP = { keepCompression: true };
const [SEQUENTIAL, EDGEBREAKER] = [0, 1];

const streamOf = (file, mesh) => primitiveOf(file, mesh).extensions[NAME];
/** The ninth byte of a stream's header. */
const methodOf = (file, mesh) => viewBytes(file, streamOf(file, mesh).bufferView)[8];

async function readPrimitives(file) {
  return (await load(file))
    .getRoot()
    .listMeshes()
    .flatMap((mesh) => mesh.listPrimitives());
}

/** `change` is given the JSON of a GLB, and an `Asset` that adds to it. */
function edited(bytes, change) {
  const { json, buffers } = unpack(bytes);
  const asset = Object.assign(new Asset(), { json, binary: buffers[0] });
  change(json, asset);
  json.buffers[0].byteLength = asset.binary.length;
  return packGlb(encode(json), asset.binary);
}

describe('keepCompression with Draco', () => {
  it('gives the same scene, with true counts and bounds and no plain data', async () => {
    for (const bytes of [await dracoGlb(), await compressWithDraco(ball(6))]) {
      for (const change of [...CONVERSIONS, ...SCALED_CONVERSIONS]) {
        const result = await expectConverted(bytes, keeping(change));
        const { json, report } = result;
        expect(report.warnings).toEqual([]);
        expect(json.extensionsRequired).toEqual([NAME]);
        expect(json.bufferViews.length).toBe(json.meshes.length);
        expect(methodOf(result)).toBe(EDGEBREAKER);
        const [primitive] = await readPrimitives(result);
        const { attributes, indices } = primitiveOf(result);
        const positions = primitive.getAttribute('POSITION');
        expect(json.accessors[indices].count).toBe(primitive.getIndices().getCount());
        expect(json.accessors[attributes.POSITION]).toMatchObject({
          count: positions.getArray().length / 3,
          min: positions.getMin([]),
          max: positions.getMax([]),
        });
      }
    }
  });

  it('leaves coarse values on their grid in every change', async () => {
    const quantizationBits = { POSITION: 6, NORMAL: 4, TEX_COORD: 5 };
    const bytes = await compressWithDraco(ball(4), { quantizationBits });
    for (const change of EVERY_CHANGE) {
      const result = await convertBytes(bytes, keeping(change).options);
      await expectSameWorld(unpack(bytes), unpack(result.bytes), change);
    }
  });

  it.each([1e-3, 1e-9, 1e12])('is as precise at a scale of %d', async (scale) => {
    await expectConverted(await compressWithDraco(ball(4)), keeping(scaled(SWAP, scale)));
  });

  it('keeps meshes that shared a grid watertight', async () => {
    const asset = new Asset();
    const edge = [0.1, 0.2, 0.3, 0.7, 0.9, 0.4];
    for (const corner of [
      [-3.3, 1.1, 2.9],
      [5.7, -4.3, -0.7],
    ]) {
      asset.shape({
        attributes: { POSITION: asset.accessor('VEC3', [...edge, ...corner]) },
        indices: asset.indices([0, 1, 2]),
      });
    }
    const bytes = await compressWithDraco(asset, { quantizationVolume: 'scene' });
    const result = await expectConverted(bytes, keeping(SCALED_CONVERSIONS[0]));
    const points = (await readPrimitives(result)).flatMap((primitive) =>
      [0, 1, 2].map((vertex) => String(primitive.getAttribute('POSITION').getElement(vertex, []))),
    );
    expect(new Set(points).size).toBe(4);
  });

  const VERTICES = 49;
  const ramp = (width) => Array.from({ length: width * VERTICES }, (_, at) => at / 100);
  it.each(
    Object.entries({
      'a morph target': (primitive, asset) => {
        primitive.targets = [{ POSITION: asset.accessor('VEC3', ramp(3)) }];
      },
      'an attribute outside the stream': ({ attributes }, asset) => {
        attributes.TEXCOORD_1 = asset.accessor('VEC2', ramp(2));
      },
      'an outline': ({ extensions }, asset) => {
        extensions.CESIUM_primitive_outline = { indices: asset.indices([0, 1]) };
      },
    }),
  )('keeps the order of vertices for %s', async (_, add) => {
    const bytes = edited(await compressWithDraco(ball(6)), (json, asset) =>
      add(primitiveOf({ json }), asset),
    );
    const result = await convert(bytes, KEEP);
    const [[before], [after]] = [await readPrimitives(unpack(bytes)), await readPrimitives(result)];
    expect([...after.getAttribute('POSITION').getArray()]).toEqual(
      Array.from(before.getAttribute('POSITION').getArray(), (value, at) =>
        expect.closeTo(at % 3 === 2 ? -value : value, 5),
      ),
    );
    await expectSameWorld(unpack(bytes), result, FLIP);
  });

  it.each([
    [{ attribute: 0 }, EDGEBREAKER],
    [{ texture: { index: 0 } }, EDGEBREAKER],
    [{}, SEQUENTIAL],
  ])('keeps the order for features only if they are known by it (%j)', async (source, method) => {
    const bytes = edited(await compressWithDraco(ball(6)), (json) => {
      primitiveOf({ json }).extensions.EXT_mesh_features = { featureIds: [{ featureCount: 49, ...source }] };
    });
    expect(methodOf(await convert(bytes, KEEP))).toBe(method);
  });

  it('leaves each stream in its buffer, whether that is a file or a data URI', async () => {
    const { json, buffers } = unpack(await dracoGlb());
    const streams = [0, 1].map((view) => viewBytes({ json, buffers }, view));
    const uris = ['a.bin', `data:application/octet-stream;base64,${streams[1].toString('base64')}`];
    json.buffers = streams.map(({ length }, at) => ({ byteLength: length, uri: uris[at] }));
    json.bufferViews = streams.map(({ length }, buffer) => ({ buffer, byteLength: length }));
    const input = { 'a.gltf': encode(json), 'a.bin': streams[0] };
    const read = (files) => unpack(files['a.gltf'], (uri) => Buffer.from(files[uri]));
    const result = read((await convertFiles(input, keeping(SWAP).options)).files);
    expect(result.json.bufferViews.map(({ buffer }) => buffer)).toEqual([0, 1]);
    expect(result.json.buffers.map(({ uri }) => uri.slice(0, 5))).toEqual(['a.bin', 'data:']);
    await expectSameWorld(read(input), result, SWAP);
  });

  it('keeps the order of a stream that was made to keep it', async () => {
    const bytes = await compressWithDraco(ball(6), { method: SEQUENTIAL });
    expect(methodOf(await expectConverted(bytes, keeping(SWAP)))).toBe(SEQUENTIAL);
  });

  it('converts a fallback too', async () => {
    const compressed = await compressWithDraco(ball(6));
    const [source] = await readPrimitives(unpack(compressed));
    const bytes = edited(compressed, (json, asset) => {
      const { attributes, indices } = primitiveOf({ json });
      for (const [name, index] of Object.entries(attributes)) {
        json.accessors[index].bufferView = asset.view(source.getAttribute(name).getArray());
      }
      json.accessors[indices].bufferView = asset.view(Uint16Array.from(source.getIndices().getArray()));
      delete json.extensionsRequired;
    });
    const result = await expectConverted(bytes, keeping(SWAP));
    const [decoded] = await readPrimitives(result);
    const { attributes, indices } = primitiveOf(result);
    expect(result.json.extensionsRequired).toBeUndefined();
    expect(methodOf(result)).toBe(SEQUENTIAL);
    expect(valuesOf(result, indices)).toEqual([...decoded.getIndices().getArray()]);
    expect(valuesOf(result, attributes.POSITION)).toEqual(
      Array.from(decoded.getAttribute('POSITION').getArray(), (value) => expect.closeTo(value, 5)),
    );
  });

  it('encodes a shared stream once, and again for a primitive that takes less of it', async () => {
    const bytes = edited(await compressWithDraco(ball(6)), (json, asset) => {
      const copies = [1, 2].map(() => structuredClone(primitiveOf({ json })));
      for (const { attributes } of [copies[1], copies[1].extensions[NAME]]) delete attributes.TEXCOORD_0;
      for (const copy of copies) asset.shape(copy);
    });
    const result = await convert(bytes, KEEP);
    expect([0, 1, 2].map((mesh) => streamOf(result, mesh).bufferView)).toEqual([0, 0, 1]);
    expect(result.json.bufferViews.length).toBe(2);
    // Without UVs, the vertices of the seam merge.
    const countOf = (mesh) => result.json.accessors[primitiveOf(result, mesh).attributes.POSITION].count;
    expect([0, 1, 2].map(countOf)).toEqual([49, 49, 42]);
    expect(await errorsIn(result.bytes)).toEqual([]);
  });

  it('stays near its size, beside an unknown extension too', async () => {
    for (const speed of [0, 5, 10]) {
      const compressed = await compressWithDraco(ball(40), { encodeSpeed: speed, decodeSpeed: speed });
      const bytes = edited(compressed, (json) => json.extensionsUsed.push('VENDOR_unknown'));
      expect((await convert(bytes, keeping(SWAP).options)).bytes.length).toBeLessThan(1.3 * bytes.length);
    }
  });

  it('leaves a mesh plain, with a warning, if the encoder refuses it', async () => {
    const createEncoderModule = async () => {
      const module = await draco.createEncoderModule();
      module.ExpertEncoder.prototype.EncodeToDracoBuffer = () => 0;
      return module;
    };
    const options = { ...KEEP, draco: { ...draco, createEncoderModule } };
    const { report } = await expectConverted(await compressWithDraco(ball(4)), { ...FLIP, options });
    expect(report.warnings).toEqual([expect.stringMatching(/primitives\[0\].*written uncompressed/)]);
  });

  it('gives a FormatError if the encoder stops', async () => {
    const createEncoderModule = async () => {
      const module = await draco.createEncoderModule();
      module.ExpertEncoder.prototype.EncodeToDracoBuffer = () => {
        throw new WebAssembly.RuntimeError('Aborted(OOM)');
      };
      return module;
    };
    const converted = convertBytes(await dracoGlb(), { ...KEEP, draco: { ...draco, createEncoderModule } });
    await expect(converted).rejects.toMatchObject({
      code: 'unsupported',
      message: expect.stringContaining('Draco encoder'),
    });
  });

  it('gives only FormatErrors for damaged files', async () => {
    expect((await convertJsonMutations(await dracoGlb(), 60, KEEP)).refused).toBeGreaterThan(0);
  });
});
