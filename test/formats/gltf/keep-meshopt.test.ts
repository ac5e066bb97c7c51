import { convertBytes, convertFiles } from 'handedness/formats';
import { MeshoptEncoder } from 'meshoptimizer/encoder';
import { describe, expect, it } from 'vitest';
import { convertMutations } from '../../support/mutate.js';
import { Asset, encode, primitiveOf, unpack, valuesOf, viewBytes } from './support/asset.js';
import {
  ball,
  decoded,
  meshoptAsset,
  streamBytes,
  streamOf,
  writeWithMeshopt,
} from './support/compressed.js';
import {
  CONVERSIONS,
  convert,
  decompressing,
  EVERY_CHANGE,
  expectConverted,
  FLIP,
  keeping,
  ROTATION,
  SAME_AXES,
  SWAP,
  scaled,
} from './support/expect-converted.js';
import { convertJsonMutations } from './support/mutate-json.js';
import { load } from './support/world.js';

const NAME = 'EXT_meshopt_compression';
const KEEP = { keepCompression: true };

const formatsOf = ({ json }) =>
  json.bufferViews.map(streamOf).map((stream) => stream && (stream.filter ?? stream.mode));

/** Adds an accessor over a compressed view of its own, in the placeholder that is the asset's second buffer. */
function addCompressed(asset, data, byteStride, { mode = 'ATTRIBUTES', filter, isVertex, ...accessor }) {
  if (!asset.json.buffers) {
    for (const name of [NAME, 'KHR_mesh_quantization']) asset.use(name, { required: true });
    asset.add('buffers', { byteLength: 0 });
  }
  const [placeholder] = asset.json.buffers;
  const { byteLength } = data;
  const count = byteLength / byteStride;
  const bytes = MeshoptEncoder.encodeGltfBuffer(new Uint8Array(data.buffer), count, byteStride, mode);
  const place = { buffer: 0, byteOffset: asset.bytes(bytes), byteLength: bytes.length };
  const bufferView = asset.add('bufferViews', {
    buffer: 1,
    byteOffset: placeholder.byteLength,
    byteLength,
    ...(isVertex && { byteStride }),
    extensions: { [NAME]: { ...place, byteStride, count, mode, filter } },
  });
  placeholder.byteLength += byteLength;
  return asset.add('accessors', { bufferView, count, ...accessor });
}

/** Unit vectors all round a sphere, after those along and between the axes. */
function unitVectors(count, width) {
  return Array.from({ length: count }, (_, index) => {
    const vector = Array.from({ length: width }, (_, axis) =>
      index < 3 ** width - 1
        ? ((Math.floor((index + 1) / 3 ** axis) + 1) % 3) - 1
        : Math.sin(index * (1 + axis * 1.7)),
    );
    return vector.map((part) => part / Math.hypot(...vector));
  });
}

const chunks = (values, width) =>
  Array.from({ length: values.length / width }, (_, at) => values.slice(at * width, (at + 1) * width));
const distance = (a, b) => Math.max(...a.map((part, at) => Math.abs(part - b[at])));

const COUNT = 150;
const SHORTS = { componentType: 5122, normalized: true };

function addTurns(asset, bits) {
  const turns = MeshoptEncoder.encodeFilterQuat(
    Float32Array.from(unitVectors(COUNT, 4).flat()),
    COUNT,
    8,
    bits,
  );
  return addCompressed(asset, turns, 8, { filter: 'QUATERNION', type: 'VEC4', ...SHORTS });
}

describe('keepCompression with meshopt', () => {
  it.each([
    [4, 8, 12],
    [4, 6, 4],
    [8, 12, 16],
    [8, 16, 10],
  ])(
    'loses nothing in any change (normals of %i bytes and %i bits, turns of %i)',
    async (stride, bits, turnBits) => {
      const asset = new Asset();
      const units = unitVectors(COUNT, 3);
      const padded = Float32Array.from(units.flatMap((unit, at) => [...unit, at % 2 ? 1 : -1]));
      const points = Float32Array.from(units.flat(), (part, at) => part * 1.1 ** (at % 50));
      const octahedral = (type) =>
        addCompressed(asset, MeshoptEncoder.encodeFilterOct(padded, COUNT, stride, bits), stride, {
          filter: 'OCTAHEDRAL',
          type,
          isVertex: true,
          componentType: stride === 4 ? 5120 : 5122,
          normalized: true,
        });
      const POSITION = addCompressed(
        asset,
        MeshoptEncoder.encodeFilterExp(points, COUNT, 12, bits, 'Separate'),
        12,
        {
          filter: 'EXPONENTIAL',
          type: 'VEC3',
          componentType: 5126,
        },
      );
      const [NORMAL, TANGENT] = [octahedral('VEC3'), octahedral('VEC4')];
      const node = asset.shape({ attributes: { POSITION, NORMAL, TANGENT }, mode: 0 });
      const turns = addTurns(asset, turnBits);
      asset.animate(turns, [{ node, path: 'rotation' }]);
      const bytes = asset.glb();
      const before = decoded(unpack(bytes));

      for (const { options, map, mirrors } of EVERY_CHANGE) {
        const result = await convert(bytes, { ...options, ...KEEP });
        expect(formatsOf(result)).toEqual(formatsOf(before));
        const after = decoded(result);
        const errorOf = (accessor, width, errorIn) => {
          const [old, now] = [before, after].map((file) => chunks(valuesOf(file, accessor), width));
          return Math.max(...old.map((item, at) => errorIn(item, now[at])));
        };
        const d = mirrors ? -1 : 1;
        expect(errorOf(POSITION, 3, (old, now) => distance(map(old), now))).toBe(0);
        // The decoder's own float arithmetic shows in the last of 16 bits.
        const rounding = stride === 4 ? 0 : 1;
        expect(errorOf(NORMAL, 3, (old, now) => distance(map(old), now))).toBeLessThanOrEqual(rounding);
        expect(
          errorOf(TANGENT, 4, (old, now) => distance([...map(old), d * old[3]], now)),
        ).toBeLessThanOrEqual(rounding);
        const turnError = (old, now) =>
          Math.min(
            ...[1, -1].map((sign) =>
              distance([...map(old).map((part) => sign * d * part), sign * old[3]], now),
            ),
          );
        expect(errorOf(turns, 4, turnError)).toBeLessThanOrEqual(1);

        // So nothing adds up: the way back gives the same integers.
        const back = await convertBytes(result.bytes, { from: options.to, to: 'gltf', ...KEEP });
        const restored = decoded(unpack(back.bytes));
        for (const index of [POSITION, NORMAL, TANGENT, turns]) {
          expect(distance(valuesOf(restored, index), valuesOf(before, index))).toBe(0);
        }
      }
    },
  );

  it.each([NAME, 'KHR_meshopt_compression'])('keeps every mode and filter of %s', async (name) => {
    const asset = meshoptAsset(name, false);
    for (const bytes of [asset.glb(), asset.gltf()]) {
      const original = unpack(bytes);
      for (const change of CONVERSIONS) {
        const result = await expectConverted(bytes, keeping(change));
        expect(formatsOf(result)).toEqual(formatsOf(original));
        expect(result.json.extensionsRequired).toEqual(original.json.extensionsRequired);
        expect(result.json.buffers[1]).toEqual(original.json.buffers[1]);
        expect(streamBytes(result, 0)[0]).toBe(streamBytes(original, 0)[0]);
        expect(result.report.warnings).toEqual([]);
      }
    }
  });

  it('is the default', async () => {
    const bytes = meshoptAsset(NAME, false).glb();
    expect(await convertBytes(bytes)).toEqual(await convertBytes(bytes, KEEP));
  });

  it('keeps the very stream of data that does not change', async () => {
    const bytes = meshoptAsset(NAME, false).glb();
    const [original, result] = [unpack(bytes), await convert(bytes, keeping(ROTATION).options)];
    const triangles = formatsOf(original).indexOf('TRIANGLES');
    expect(streamBytes(result, triangles)).toEqual(streamBytes(original, triangles));
  });

  it.each([
    [0.25, 'EXPONENTIAL'],
    [0.0254, 'ATTRIBUTES'],
  ])('gives the floats of an uncompressed result at a scale of %f, as %s', async (scale, format) => {
    const bytes = meshoptAsset(NAME, false).glb();
    const change = scaled(ROTATION, scale);
    const result = await expectConverted(bytes, keeping(change));
    expect(formatsOf(result)[0]).toBe(format);
    expect(valuesOf(decoded(result), 0)).toEqual(
      valuesOf(await convert(bytes, decompressing(change).options), 0),
    );
  });

  it('compresses the views that a conversion makes', async () => {
    for (const change of [FLIP, scaled(SAME_AXES, 100)]) {
      const asset = new Asset();
      const points = Uint16Array.from({ length: 24 }, (_, at) => (at * at * 997) % 60000);
      const POSITION = addCompressed(asset, points, 8, { type: 'VEC3', componentType: 5123, isVertex: true });
      // An unindexed strip gains indices on a mirror.
      asset.shape({ attributes: { POSITION }, mode: 5 });
      const result = await expectConverted(asset.glb(), keeping(change));
      expect(result.json.accessors[POSITION].componentType).toBe(5126);
      expect(formatsOf(result)).toEqual(change.mirrors ? ['ATTRIBUTES', 'INDICES'] : ['ATTRIBUTES']);
    }
  });

  it('leaves unsigned positions in their view if they fit signed ones, as those of gltfpack do', async () => {
    const asset = new Asset();
    const vertices = Uint16Array.from({ length: 36 }, (_, at) => (at * at * 997) % 16384);
    const first = addCompressed(asset, vertices, 12, {
      type: 'VEC3',
      componentType: 5123,
      isVertex: true,
      count: 3,
    });
    const [shared] = asset.json.accessors;
    const at = (byteOffset, type) => asset.add('accessors', { ...shared, byteOffset, type });
    asset.shape({ attributes: { POSITION: first, TEXCOORD_0: at(8, 'VEC2') } });
    asset.shape({ attributes: { POSITION: at(36, 'VEC3'), TEXCOORD_0: at(44, 'VEC2') } });
    for (const change of CONVERSIONS) {
      const { json } = await expectConverted(asset.glb(), keeping(change));
      expect(json.accessors.map(({ componentType }) => componentType)).toEqual([5122, 5123, 5122, 5123]);
      expect(json.accessors.map(({ bufferView }) => bufferView)).toEqual([0, 0, 0, 0]);
    }
  });

  it('swaps the vertices of an unindexed list under their filters', async () => {
    const asset = meshoptAsset('KHR_meshopt_compression', false);
    const [{ primitives }] = asset.json.meshes;
    asset.json.meshes[1].primitives = primitives;
    delete primitives[0].indices;
    for (const index of Object.values(primitives[0].attributes)) asset.json.accessors[index].count = 3;
    const result = await expectConverted(asset.glb(), keeping(FLIP));
    expect(primitiveOf(result).indices).toBeUndefined();
    expect(formatsOf(result)).toEqual(formatsOf(asset));
  });

  it("drops the filter where a spline needs a quaternion's sign", async () => {
    const asset = new Asset();
    const turns = addTurns(asset, 12);
    asset.animate(turns, [{ node: asset.triangle(), path: 'rotation' }], 'CUBICSPLINE');
    const result = await convert(asset.glb(), KEEP);
    expect(formatsOf(result)[0]).toBe('ATTRIBUTES');
    expect(valuesOf(decoded(result), turns)).toEqual(
      valuesOf(await convert(asset.glb(), { keepCompression: false }), turns),
    );
  });

  it.each([
    ['mesh', (json) => json.meshes[0]],
    ['primitive', (json) => primitiveOf({ json })],
  ])('keeps the place of each corner where an extension of the %s may know it', async (_, holderIn) => {
    const asset = meshoptAsset(NAME, false);
    holderIn(asset.json).extensions = { VENDOR_corners: {} };
    const result = await convert(asset.glb(), KEEP);
    const { indices } = primitiveOf(result);
    const [a, b, c, d, e, f] = valuesOf(decoded(unpack(asset.glb())), indices);
    expect(valuesOf(decoded(result), indices)).toEqual([a, c, b, d, f, e]);
  });

  it('stays near its size', async () => {
    const bytes = await writeWithMeshopt(await load(unpack(ball(40).glb())));
    for (const { options } of CONVERSIONS) {
      expect((await convert(bytes, { ...options, ...KEEP })).bytes.length).toBeLessThan(1.3 * bytes.length);
    }
  });

  it('gives only FormatErrors for damaged files', async () => {
    const bytes = meshoptAsset(NAME, false).glb();
    expect((await convertMutations(bytes, KEEP, 200)).refused).toBeGreaterThan(0);
    expect((await convertJsonMutations(bytes, 300, KEEP)).refused).toBeGreaterThan(0);
  });
});

describe('a meshopt fallback', () => {
  function expectFilled(file) {
    expect(file.json.extensionsRequired).not.toContain(NAME);
    expect(file.json.buffers[1].extensions).toEqual({ [NAME]: { fallback: true } });
    for (const index of file.json.bufferViews.keys()) {
      expect(viewBytes(file, index)).toEqual(viewBytes(decoded(file), index));
    }
  }

  function withExternalFallback() {
    const asset = meshoptAsset(NAME, true);
    asset.json.buffers[0].uri = 'fallback.bin';
    return asset;
  }

  it('gets the converted data', async () => {
    for (const change of [FLIP, scaled(SWAP, 100)]) {
      expectFilled(await expectConverted(meshoptAsset(NAME, true).glb(), keeping(change)));
    }
  });

  const asset = withExternalFallback();
  const model = { 'a.gltf': encode(asset.document('a.bin')), 'a.bin': asset.binary };

  it('is written to its own file', async () => {
    const { files } = await convertFiles({ ...model, 'fallback.bin': new Uint8Array(200) }, KEEP);
    expectFilled(unpack(files['a.gltf'], (uri) => Buffer.from(files[uri])));
  });

  it('is dropped, with a warning, where its file is missing or out of reach', async () => {
    const { files, reports } = await convertFiles(model, KEEP);
    expect(Object.keys(files).sort()).toEqual(['a.bin', 'a.gltf']);
    const fromFolder = { ...unpack(files['a.gltf'], (uri) => Buffer.from(files[uri])), report: reports[0] };
    for (const { json, report } of [fromFolder, await convert(withExternalFallback().glb(), KEEP)]) {
      expect(json.buffers[1].uri).toBeUndefined();
      expect(json.extensionsRequired).toContain(NAME);
      expect(report.warnings).toEqual([expect.stringMatching(/fallback data of buffers\[1\]/)]);
    }
  });
});
