import { convertBytes } from 'handedness/formats';
import { describe, expect, it } from 'vitest';
import { encode, packGlb, primitiveOf, unpack } from './support/asset.js';
import { ball, writeWithMeshopt } from './support/compressed.js';
import {
  convert,
  expectConverted,
  expectSameWorld,
  FLIP,
  keeping,
  SWAP,
} from './support/expect-converted.js';
import { load } from './support/world.js';

const compressed = async (asset) => writeWithMeshopt(await load(unpack(asset.glb())));
const filtersOf = ({ json }) =>
  json.bufferViews.map((view) => view.extensions.EXT_meshopt_compression.filter);

/** A mirror leaves UVs alone, so they show the order of the vertices. */
async function uvsOf(file) {
  const [primitive] = (await load(file)).getRoot().listMeshes()[0].listPrimitives();
  return [...primitive.getAttribute('TEXCOORD_0').getArray()];
}

describe('mirrored meshopt triangles', () => {
  it('stay near their size, even where indices are most of the file', async () => {
    const bytes = await compressed(
      ball(100, (primitive) => {
        primitive.attributes = { POSITION: primitive.attributes.POSITION };
      }),
    );
    const result = await convertBytes(bytes, keeping(FLIP).options);
    expect(result.bytes.length).toBeLessThan(1.1 * bytes.length);
  });

  it('take their morph targets and filters along when vertices trade numbers', async () => {
    const bytes = await compressed(
      ball(6, (primitive, asset, positions) => {
        primitive.targets = [
          {
            POSITION: asset.accessor(
              'VEC3',
              positions.map((_, at) => Math.sin(at) / 4),
            ),
          },
        ];
        asset.json.meshes[0].weights = [1];
      }),
    );
    const result = await expectConverted(bytes, keeping(SWAP));
    expect(await uvsOf(result)).not.toEqual(await uvsOf(unpack(bytes)));
    expect(filtersOf(result)).toEqual(filtersOf(unpack(bytes)));
  });

  const addPoints = (json, attributes) => json.meshes[0].primitives.push({ attributes, mode: 0 });
  const cloned = (json, index, changes) => json.accessors.push({ ...json.accessors[index], ...changes }) - 1;
  it.each(
    Object.entries({
      'an outline': (_, primitive) => {
        primitive.extensions = { CESIUM_primitive_outline: {} };
      },
      'an unknown extension': (json) => json.extensionsUsed.push('VENDOR_unknown'),
      'points on the same accessor': (json, { attributes }) => addPoints(json, attributes),
      'points on the same bytes': (json, { attributes }) =>
        addPoints(json, { POSITION: cloned(json, attributes.POSITION) }),
      'other triangles on the same vertices': (json, primitive) =>
        json.meshes[0].primitives.push({
          ...primitive,
          indices: cloned(json, primitive.indices, { count: 6 }),
        }),
      'an animation that reads the UVs': (json, { attributes }) => {
        json.animations = [
          { channels: [], samplers: [{ input: attributes.TEXCOORD_0, output: attributes.TEXCOORD_0 }] },
        ];
      },
    }),
  )('keep the order of vertices for %s', async (_, change) => {
    const { json, buffers } = unpack(await compressed(ball(6)));
    change(json, primitiveOf({ json }));
    const bytes = packGlb(encode(json), buffers[0]);
    const result = await convert(bytes, keeping(FLIP).options);
    expect(await uvsOf(result)).toEqual(await uvsOf(unpack(bytes)));
    await expectSameWorld(unpack(bytes), result, FLIP);
  });

  it('are renumbered once for primitives that are twins', async () => {
    const { json, buffers } = unpack(await compressed(ball(6)));
    json.meshes[0].primitives.push(primitiveOf({ json }));
    const bytes = packGlb(encode(json), buffers[0]);
    expect(await uvsOf(await expectConverted(bytes, keeping(FLIP)))).not.toEqual(await uvsOf(unpack(bytes)));
  });
});
