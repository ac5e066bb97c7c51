import { describe, expect, it } from 'vitest';
import { Asset, primitiveOf, TRIANGLE, TURN, valuesOf, viewBytes } from './support/asset.js';
import { CONVERSIONS, convert, expectConverted, FLIP, ROTATION, SWAP } from './support/expect-converted.js';
import { closeTo, placeOf } from './support/places.js';

describe('warnings', () => {
  it('name the extensions and attributes that may hold directions, and no others', async () => {
    const asset = new Asset();
    const vectors = () => asset.accessor('VEC3', TRIANGLE);
    const attributes = {
      POSITION: vectors(),
      _VELOCITY: vectors(),
      COLOR_0: vectors(),
      _ID: asset.accessor('SCALAR', [1, 2, 3]),
    };
    const instancing = { EXT_mesh_gpu_instancing: { attributes: { _SPIN: vectors(), _COLOR_0: vectors() } } };
    asset.shape({ attributes, mode: 0 }, { extensions: instancing, extras: { extensions: { not_one: {} } } });
    asset.add('materials', { extensions: { KHR_materials_anisotropy: { anisotropyRotation: 1 } } });
    asset.use('KHR_interactivity', { required: true });
    asset.json.extensions = { ACME_origin: { center: [1, 2, 3] } };
    const result = await convert(asset.glb());
    expect(result.report.warnings.map((warning) => warning.split(' ')[2])).toEqual([
      'KHR_interactivity',
      'ACME_origin',
      '_VELOCITY',
      '_SPIN',
    ]);
    expect(valuesOf(result, attributes._VELOCITY)).toEqual(TRIANGLE);
    expect(result.json.extensions).toEqual(asset.json.extensions);
  });

  it.each(['KHR_texture_ktx', 'GOOGLE_texture_basis', 'KHR_mesh_primitive_restart'])(
    'leave out %s',
    async (name) => {
      const asset = new Asset();
      asset.triangle();
      asset.use(name);
      expect((await convert(asset.glb(), { ...SWAP.options, scale: 2 })).report.warnings).toEqual([]);
    },
  );

  it('say that a mirror leaves the profile of an IES light, where a node has one', async () => {
    const asset = new Asset();
    asset.use('EXT_lights_ies');
    expect((await convert(asset.glb())).report.warnings).toEqual([]);
    asset.root({ extensions: { EXT_lights_ies: { light: 0 } } });
    expect((await convert(asset.glb(), ROTATION.options)).report.warnings).toEqual([]);
    const { json, report } = await convert(asset.glb());
    expect(report.warnings).toEqual([expect.stringMatching(/keep their aim, but .* not mirrored/)]);
    expect(placeOf(json, 0, [0, 0, -1])).toEqual(closeTo([0, 0, 1]));
    await expect(convert(asset.glb(), { strict: true })).rejects.toThrow(/EXT_lights_ies/);
  });

  it('find an extension whose key is spelt with an escape', async () => {
    const text = '{"asset":{"version":"2.0"},"nodes":[{"extension\\u0073":{"ACME_rig":{}}}]}';
    expect((await convert(Buffer.from(text))).report.warnings).toEqual([expect.stringContaining('ACME_rig')]);
  });

  it('name a version of glTF later than 2.0', async () => {
    const asset = new Asset();
    asset.triangle();
    asset.json.asset.version = '2.1';
    expect((await convert(asset.glb())).report.warnings).toEqual([expect.stringContaining('glTF 2.1')]);
  });
});

it.each(CONVERSIONS)('leaves the root of GODOT_single_root with no transform after $name', async (change) => {
  const asset = new Asset();
  asset.use('GODOT_single_root');
  asset.root({ camera: asset.camera() });
  const { json, report } = await expectConverted(asset.glb(), change);
  expect(json.nodes).toEqual([{ children: [1] }, { camera: 0, rotation: expect.any(Array) }]);
  expect(report.warnings).toEqual([]);
});

it('turns over each strip of KHR_mesh_primitive_restart by itself', async () => {
  const asset = new Asset();
  asset.use('KHR_mesh_primitive_restart', { required: true });
  const POSITION = asset.accessor('VEC3', [...TRIANGLE, ...TRIANGLE]);
  asset.shape({ attributes: { POSITION }, indices: asset.indices([0, 1, 2, 65535, 3, 4, 5]), mode: 5 });
  const result = await convert(asset.glb());
  expect(valuesOf(result, primitiveOf(result).indices)).toEqual([2, 1, 0, 65535, 5, 4, 3]);
});

describe('EXT_mesh_primitive_restart', () => {
  /** Two primitives, whose indices are parts of the group's. */
  function grouped(mode, runs, Type = Uint16Array) {
    const asset = new Asset();
    asset.use('EXT_mesh_primitive_restart');
    const POSITION = asset.accessor('VEC3', [...TRIANGLE, ...TRIANGLE, ...TRIANGLE]);
    const restart = 2 ** (8 * Type.BYTES_PER_ELEMENT) - 1;
    const { bufferView, componentType, count } = asset.json.accessors.at(
      asset.indices([...runs[0], restart, ...runs[1]], Type),
    );
    const part = (first, length) =>
      asset.add('accessors', {
        bufferView,
        byteOffset: first * Type.BYTES_PER_ELEMENT,
        componentType,
        type: 'SCALAR',
        count: length,
      });
    const parts = [part(0, runs[0].length), part(count - runs[1].length, runs[1].length)];
    const primitives = parts.map((indices) => ({ attributes: { POSITION }, mode, indices }));
    const primitiveGroups = [{ primitives: [0, 1], indices: 1 }];
    asset.root({
      mesh: asset.add('meshes', {
        primitives,
        extensions: { EXT_mesh_primitive_restart: { primitiveGroups } },
      }),
    });
    return asset;
  }

  const groupOf = ({ json }) => json.meshes[0].extensions.EXT_mesh_primitive_restart.primitiveGroups[0];

  it.each([
    [
      'strips',
      5,
      [
        [0, 1, 2],
        [3, 4, 5, 6],
      ],
      Uint16Array,
      [2, 1, 0, 65535, 3, 5, 4, 6],
    ],
    [
      'a strip that grows',
      5,
      [
        [0, 1, 2, 3, 4, 5],
        [6, 7, 8],
      ],
      Uint8Array,
      [0, 0, 1, 2, 3, 4, 5, 255, 8, 7, 6],
    ],
    [
      'fans',
      6,
      [
        [0, 1, 2, 3],
        [4, 5, 6],
      ],
      Uint8Array,
      [0, 3, 2, 1, 255, 4, 6, 5],
    ],
    [
      'lines',
      3,
      [
        [0, 1],
        [2, 3, 4],
      ],
      Uint8Array,
      [0, 1, 255, 2, 3, 4],
    ],
  ])(
    'a second list of indices, for %s, draws what the primitives do',
    async (_, mode, runs, Type, expected) => {
      const bytes = grouped(mode, runs, Type).glb();
      const result = await expectConverted(bytes, FLIP);
      const restart = Math.max(...expected);
      const [first, second] = result.json.meshes[0].primitives.map(({ indices }) =>
        valuesOf(result, indices),
      );
      expect(valuesOf(result, groupOf(result).indices)).toEqual(expected);
      expect([...first, restart, ...second]).toEqual(expected);
      expect(result.report.warnings).toEqual([]);
      expect(valuesOf(await convert(bytes, ROTATION.options), 1)).toEqual([...runs[0], restart, ...runs[1]]);
    },
  );

  it.each([{ indices: 99 }, { indices: 0 }, { primitives: [7] }])(
    'an invalid group is left alone: %j',
    async (fault) => {
      const asset = grouped(5, [
        [0, 1, 2],
        [3, 4, 5],
      ]);
      Object.assign(groupOf(asset), fault);
      expect(groupOf(await expectConverted(asset.glb(), FLIP))).toEqual(groupOf(asset));
    },
  );
});

describe('KHR_audio_emitter', () => {
  function speaker(node) {
    const asset = new Asset();
    asset.use('KHR_audio_emitter');
    const cone = { shapeType: 'cone', coneOuterAngle: 1, refDistance: 2, maxDistance: 30, rolloffFactor: 3 };
    const emitters = [{ type: 'positional', positional: cone }, { type: 'positional' }, { type: 'global' }];
    asset.json.extensions = { KHR_audio_emitter: { emitters } };
    const extensions = { KHR_audio_emitter: { emitters: [0] } };
    asset.root({ translation: [1, 2, 3], rotation: TURN, extensions, ...node });
    return asset;
  }

  it.each(CONVERSIONS)('sounds in the same direction after $name', async ({ options, map }) => {
    for (const asset of [speaker(), speaker({ scale: [1, 2, 3] })]) {
      const { json, report } = await convert(asset.glb(), options);
      const node = json.nodes.findIndex(({ extensions }) => extensions?.KHR_audio_emitter);
      expect(placeOf(json, node, [0, 0, -1])).toEqual(closeTo(map(placeOf(asset.json, 0, [0, 0, -1]))));
      expect(json.extensions).toEqual(asset.json.extensions);
      expect(report.warnings).toEqual([]);
    }
  });

  it('has its distances scaled, where they are implied or animated too', async () => {
    const asset = speaker();
    const pointer = '/extensions/KHR_audio_emitter/emitters/0/positional/maxDistance';
    asset.animate(asset.accessor('SCALAR', [5, 6]), [pointer]);
    const result = await convert(asset.glb(), { scale: 10 });
    expect(result.json.extensions.KHR_audio_emitter.emitters.map(({ positional }) => positional)).toEqual([
      { shapeType: 'cone', coneOuterAngle: 1, refDistance: 20, maxDistance: 300, rolloffFactor: 3 },
      { refDistance: 10 },
      undefined,
    ]);
    expect(valuesOf(result, result.json.animations[0].samplers[0].output)).toEqual([50, 60]);
  });

  it('keeps a sound in the binary chunk while views around it are replaced', async () => {
    const asset = speaker();
    asset.shape({
      attributes: { POSITION: asset.accessor('VEC3', Uint8Array.from(TRIANGLE), { stride: 4 }) },
    });
    const audio = [{ bufferView: asset.view(Buffer.from('tune')), mimeType: 'audio/mpeg' }];
    asset.json.extensions.KHR_audio_emitter.audio = audio;
    const result = await convert(asset.glb(), { scale: 10 });
    const [{ bufferView }] = result.json.extensions.KHR_audio_emitter.audio;
    expect(viewBytes(result, bufferView).toString()).toBe('tune');
  });
});

describe('an unknown extension', () => {
  it('still points at its accessor and its views when others are added', async () => {
    const asset = new Asset();
    asset.use('KHR_mesh_quantization', { required: true });
    asset.use('ACME_notes');
    asset.shape({
      attributes: { POSITION: asset.accessor('VEC3', Uint16Array.from(TRIANGLE), { stride: 4 }) },
      mode: 5,
    });
    const pointers = {
      values: asset.accessor('VEC3', [1, 2, 3]),
      blob: asset.view(Buffer.from('blob')),
      raw: 0,
    };
    asset.json.extensions = { ACME_notes: pointers };
    const result = await expectConverted(asset.glb(), FLIP);
    expect(result.json.extensions).toEqual({ ACME_notes: pointers });
    expect(valuesOf(result, pointers.values)).toEqual([1, 2, 3]);
    expect(viewBytes(result, pointers.blob).toString()).toBe('blob');
    expect(result.json.bufferViews.slice(0, 3)).toEqual(asset.json.bufferViews);
    expect(result.buffers[0].subarray(0, asset.binary.length)).toEqual(asset.binary);
    expect(result.report.warnings).toEqual([expect.stringContaining('ACME_notes')]);
  });
});
