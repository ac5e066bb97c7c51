import { describe, expect, it } from 'vitest';
import { Asset, unpack, valuesOf } from './support/asset.js';
import { decoded, withMeshopt } from './support/compressed.js';
import {
  CONVERSIONS,
  convert,
  expectConverted,
  expectRefusal,
  keeping,
  SCALED_CONVERSIONS,
} from './support/expect-converted.js';
import { convertJsonMutations } from './support/mutate-json.js';

const CORNERS = [0, 0, 0, 1, 0, 0, 0, 2, 0, 0, 0, 3];
/** A tetrahedron. Vertices 4 to 7 repeat 0 to 3, and the last two faces use some of them. */
const DRAWN = [0, 2, 1, 0, 1, 3, 4, 7, 6, 1, 6, 3];
const MERGED_PLACES = [6, 7, 8, 10];
const MERGED_VERTICES = [0, 3, 2, 2];

/** Laid out as the extension recommends: all indices in one view, and the merges shared with a sparse accessor. */
function solid() {
  const asset = new Asset();
  asset.use('EXT_mesh_manifold');
  const attributes = { POSITION: asset.accessor('VEC3', [...CORNERS, ...CORNERS]) };
  const bufferView = asset.view(Uint16Array.from(DRAWN));
  const indices = (more) =>
    asset.add('accessors', { bufferView, componentType: 5123, type: 'SCALAR', ...more });
  const [mergeIndices, mergeValues] = [asset.indices(MERGED_PLACES), asset.indices(MERGED_VERTICES)];
  const viewOf = (accessor) => asset.json.accessors[accessor].bufferView;
  const sparse = {
    count: MERGED_PLACES.length,
    indices: { bufferView: viewOf(mergeIndices), componentType: 5123 },
    values: { bufferView: viewOf(mergeValues) },
  };
  const manifoldPrimitive = { attributes, indices: indices({ count: 12, sparse }) };
  const mesh = asset.add('meshes', {
    primitives: [0, 12].map((byteOffset) => ({ attributes, indices: indices({ byteOffset, count: 6 }) })),
    extensions: { EXT_mesh_manifold: { manifoldPrimitive, mergeIndices, mergeValues } },
  });
  asset.root({ mesh });
  return asset;
}

/** Checks the extension's rules, and returns the volume that the watertight triangles enclose. */
function volumeOf(file, mesh = 0) {
  const { primitives, extensions } = file.json.meshes[mesh];
  const { manifoldPrimitive, mergeIndices, mergeValues } = extensions.EXT_mesh_manifold;
  const [places, vertices] = [mergeIndices, mergeValues].map((index) => valuesOf(file, index));
  expect(places).toEqual([...new Set(places)].sort((a, b) => a - b));
  const merge = (indices) => indices.map((index, at) => vertices[places.indexOf(at)] ?? index);

  const merged = merge(primitives.flatMap(({ indices }) => valuesOf(file, indices)));
  const own = valuesOf(file, manifoldPrimitive.indices);
  expect(file.json.accessors[manifoldPrimitive.indices].sparse ? merge(own) : own).toEqual(merged);
  expect(new Set(primitives.map(({ indices }) => file.json.accessors[indices].bufferView)).size).toBe(1);
  for (const { attributes } of primitives) expect(attributes).toEqual(manifoldPrimitive.attributes);

  const edges = merged.map((from, at) => [from, merged[at % 3 === 2 ? at - 2 : at + 1]]);
  expect(edges.map(String).sort()).toEqual(edges.map(([from, to]) => String([to, from])).sort());

  const positions = valuesOf(file, manifoldPrimitive.attributes.POSITION);
  let volume = 0;
  for (let at = 0; at < merged.length; at += 3) {
    const [a, b, c] = merged.slice(at, at + 3).map((vertex) => positions.slice(3 * vertex));
    for (const [i, j, k] of [
      [0, 1, 2],
      [1, 2, 0],
      [2, 0, 1],
    ])
      volume += (a[i] * (b[j] * c[k] - b[k] * c[j])) / 6;
  }
  return volume;
}

describe('EXT_mesh_manifold', () => {
  it.each([...CONVERSIONS, ...SCALED_CONVERSIONS])('is still a solid after $name', async (change) => {
    expect(volumeOf(unpack(solid().glb()))).toBe(1);
    const result = await expectConverted(solid().glb(), change);
    expect(volumeOf(result) / (change.scale ?? 1) ** 3).toBeCloseTo(1, 5);
    expect(result.report.warnings).toEqual([]);
  });

  it('converts once where two meshes share its accessors', async () => {
    const asset = solid();
    asset.root({ mesh: asset.add('meshes', structuredClone(asset.json.meshes[0])) });
    const result = await convert(asset.glb());
    expect([volumeOf(result, 0), volumeOf(result, 1)]).toEqual([1, 1]);
    expect(result.json.accessors.length).toBe(asset.json.accessors.length);
  });

  it('grows no further when it is converted again', async () => {
    const once = await convert(solid().glb());
    const twice = await convert(once.bytes);
    expect(volumeOf(twice)).toBe(1);
    expect(twice.buffers[0].length).toBe(once.buffers[0].length);
  });

  it.each([...CONVERSIONS, ...SCALED_CONVERSIONS])(
    'keeps its corners in step with the drawn ones in meshopt after $name',
    async (change) => {
      const corners = [0, 1, 2, 2, 1, 3, 2, 3, 0, 0, 3, 1];
      const asset = new Asset();
      asset.use('EXT_mesh_manifold');
      const attributes = { POSITION: asset.accessor('VEC3', CORNERS) };
      const [drawn, watertight] = [asset.indices(corners), asset.indices(corners)];
      const mesh = asset.add('meshes', {
        primitives: [{ attributes, indices: drawn }],
        extensions: { EXT_mesh_manifold: { manifoldPrimitive: { attributes, indices: watertight } } },
      });
      asset.root({ mesh });
      const bytes = withMeshopt(asset, [drawn, watertight]).glb();
      const result = decoded(await convert(bytes, keeping(change).options));
      const old = valuesOf(decoded(unpack(bytes)), drawn);
      const expected = change.mirrors ? old.map((_, at) => old[at + [0, 1, -1][at % 3]]) : old;
      expect([valuesOf(result, drawn), valuesOf(result, watertight)]).toEqual([expected, expected]);
    },
  );

  it('is refused where it names no accessor for what has to change', async () => {
    const asset = solid();
    asset.json.meshes[0].extensions.EXT_mesh_manifold.mergeValues = 99;
    await expectRefusal(asset.glb(), {}, /meshes\[0\].extensions.EXT_mesh_manifold lacks a valid accessor/);
    expect((await convert(asset.glb(), { scale: 2 })).report.warnings).toEqual([]);
  });

  it('gives only FormatErrors when its JSON values are replaced', async () => {
    expect((await convertJsonMutations(solid().glb(), 300, { partial: true })).converted).toBeGreaterThan(30);
  });
});
