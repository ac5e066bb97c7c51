import { describe, expect, it } from 'vitest';
import { filePlacements, placement } from '../../support/placements.js';
import { Asset, TRIANGLE, TURN, unpack } from './support/asset.js';
import { dracoGlb } from './support/compressed.js';
import { convert, errorsIn, expectConverted, expectRefusal } from './support/expect-converted.js';
import { closeTo, placeOf } from './support/places.js';
import { triangle } from './support/samples.js';

const CHANGES = filePlacements('LUF', ['FRU', 'RFU', 'RUF']);
const [MIRRORED, , , SHIFT, FREE_TURN] = CHANGES;
const POSE = { translation: [1, -2, 3], rotation: TURN, scale: [1, 2, -3] };

/** How many nodes each gains, and how it is built. */
const SCENES = {
  'plain roots, with a scale or a matrix': [
    0,
    (asset) => {
      asset.triangle();
      asset.triangle(POSE);
      asset.triangle({ matrix: [0, 2, 0, 0, -1, 0, 0, 0, 0, 0, 1, 0, 5, 6, 7, 1] });
    },
  ],
  'a camera and a light': [
    0,
    (asset) => {
      asset.root({ camera: asset.camera(), translation: [1, 2, 3], rotation: TURN });
      asset.root({ extensions: asset.spotLight() });
    },
  ],
  'two animated roots beside a still one': [
    1,
    (asset) => {
      const [first, second] = [asset.triangle(), asset.triangle(POSE), asset.triangle(POSE)];
      asset.animate(asset.accessor('VEC3', [1, 2, 3, 4, 5, 6]), [
        { node: first, path: 'translation' },
        `/nodes/${second}/translation`,
      ]);
    },
  ],
  'a skin and its joint': [1, (asset) => addSkin(asset, asset.root(POSE))],
  'a skin whose joint is in no scene': [2, (asset) => addSkin(asset, asset.add('nodes', POSE))],
  'a root that two scenes share': [
    0,
    (asset) => {
      asset.add('scenes', { nodes: [asset.triangle(POSE)] });
    },
  ],
  'an animated root that two scenes share, and one that they do not': [
    2,
    (asset) => {
      const nodes = [asset.triangle(), asset.triangle(POSE)];
      asset.add('scenes', { nodes: [nodes[0]] });
      asset.animate(
        asset.accessor('VEC3', [1, 2, 3, 4, 5, 6]),
        nodes.map((node) => ({ node, path: 'scale' })),
      );
    },
  ],
  'no scene': [
    0,
    (asset) => {
      asset.add('nodes', { ...POSE, children: [asset.triangle(POSE)] });
      delete asset.json.scenes;
      delete asset.json.scene;
    },
  ],
  'a quaternion that is not of unit length': [1, (asset) => asset.triangle({ rotation: [-0.3, 0, 0, 0.9] })],
};

function addSkin(asset, joint) {
  const attributes = {
    POSITION: asset.accessor('VEC3', TRIANGLE),
    JOINTS_0: asset.accessor('VEC4', new Uint8Array(12)),
    WEIGHTS_0: asset.accessor('VEC4', [1, 0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0]),
  };
  asset.shape({ attributes }, { skin: asset.add('skins', { joints: [joint] }) });
}

const withExtension = (name, value, change = () => {}) =>
  triangle((json, asset) => {
    asset.use(name);
    json.extensions = { [name]: value };
    change(json, asset);
  }).glb();

describe.each(Object.keys(SCENES))('%s', (name) => {
  const [added, build] = SCENES[name];
  const asset = new Asset();
  build(asset);

  it.each(CHANGES)('is at R·s·C·(p − o) after $name, and gains no node the second time', async (change) => {
    const once = await expectConverted(asset.glb(), change);
    expect(once.json.nodes.length).toBe(asset.json.nodes.length + added);
    expect(once.report.warnings.filter((warning) => !/winding/.test(warning))).toEqual([]);
    const twice = await expectConverted(once.bytes, change);
    expect(twice.json.nodes.length).toBe(once.json.nodes.length);
  });
});

it('leaves the buffers alone, compressed or not, if the axes and units stay', async () => {
  for (const bytes of [triangle().glb(), await dracoGlb()]) {
    expect((await expectConverted(bytes, FREE_TURN)).buffers).toEqual(unpack(bytes).buffers);
  }
});

it('takes the origin from a far translation before that is rounded or scaled', async () => {
  const bytes = triangle(({ nodes }) => Object.assign(nodes[0], { translation: [4149027.125, 8, 0] })).glb();
  const { json } = await convert(bytes, { origin: [4149027, 0, 0], scale: 1 / 3 });
  expect(json.nodes[0].translation).toEqual([0.125 / 3, 8 / 3, 0].map((value) => expect.closeTo(value, 13)));
});

it('moves a root in one scene, which is a child in another, once in each', async () => {
  const bytes = triangle((_, asset) => {
    asset.add('scenes', { nodes: [asset.add('nodes', { children: [0] })] });
  }).glb();
  const { nodes, scenes } = (await convert(bytes, { origin: [1, 2, 3] })).json;
  const moved = { children: [0], translation: [-1, -2, -3] };
  expect(scenes.map((scene) => scene.nodes.map((index) => nodes[index]))).toMatchObject([[moved], [moved]]);
  expect(nodes[0]).toEqual({ mesh: 0 });
});

it('gives a parent to a root that has levels of detail, which replace it', async () => {
  const bytes = triangle(({ nodes }, asset) => {
    asset.use('MSFT_lod');
    nodes[0].extensions = { MSFT_lod: { ids: [asset.add('nodes', { mesh: 0 })] } };
  }).glb();
  const { nodes } = (await convert(bytes, SHIFT.options)).json;
  expect(nodes).toEqual([...unpack(bytes).json.nodes, expect.objectContaining({ children: [0] })]);
});

it('warns of an unknown extension, and keeps the transforms that it may set', async () => {
  const once = await convert(withExtension('KHR_interactivity', {}), SHIFT.options);
  expect(once.report.warnings).toEqual([expect.stringMatching(/KHR_interactivity.*have not moved/)]);
  expect(once.json.nodes[0]).toEqual({ mesh: 0 });
  expect((await convert(once.bytes, SHIFT.options)).json.nodes.length).toBe(2);
});

describe('GODOT_single_root', () => {
  it.each(CHANGES)('keeps its bare root as it is, after $name', async (change) => {
    const asset = new Asset();
    asset.use('GODOT_single_root');
    asset.add('nodes', { name: 'root', children: [1, 2] });
    asset.triangle(POSE);
    asset.animate(asset.accessor('VEC3', [1, 2, 3, 4, 5, 6]), [
      { node: asset.triangle(), path: 'translation' },
    ]);
    asset.json.scenes[0].nodes = [0];
    const { json } = await expectConverted(asset.glb(), change);
    expect([json.scenes, json.nodes[0]]).toEqual([[{ nodes: [0] }], { name: 'root', children: [1, 3] }]);
  });

  it('is refused, or given up, if the root has a mesh', async () => {
    const bytes = triangle((_, asset) => asset.use('GODOT_single_root')).glb();
    const result = await expectRefusal(bytes, SHIFT.options, /GODOT_single_root/);
    expect(result.json.extensionsUsed).toBeUndefined();
    expect(placeOf(result.json, 0, [0, 0, 0])).toEqual(closeTo(SHIFT.move([0, 0, 0])));
    expect(await errorsIn(result.bytes)).toEqual([]);
  });
});

describe.each([MIRRORED, FREE_TURN])('data in the world, after $name', ({ options, map, move }) => {
  const converted = async (name, value) =>
    (await convert(withExtension(name, value), options)).json.extensions[name];

  it('gravity turns, also where it is left out, and a collider stays with its node', async () => {
    expect((await converted('OMI_physics_gravity', { gravity: 9 })).direction).toEqual(
      closeTo(map([0, -1, 0])),
    );
    const springs = [{ joints: [{ node: 0 }, { node: 0, gravityDir: [1, 0, 0] }] }];
    const colliders = [{ node: 0, shape: { sphere: { offset: [1, 2, 3], radius: 1 } } }];
    const { json } = await convert(withExtension('VRMC_springBone', { springs, colliders }), options);
    const after = json.extensions.VRMC_springBone;
    expect(after.springs[0].joints.map(({ gravityDir }) => gravityDir)).toEqual(
      [map([0, -1, 0]), map([1, 0, 0])].map(closeTo),
    );
    expect(placeOf(json, 0, after.colliders[0].shape.sphere.offset)).toEqual(closeTo(move([1, 2, 3])));
  });

  it('the gravity of VRM 0 turns in Unity’s axes', async () => {
    const { secondaryAnimation } = await converted('VRM', {
      secondaryAnimation: { boneGroups: [{ gravityDir: { x: 0, y: 0.6, z: 0.8 } }] },
    });
    const { x, y, z } = secondaryAnimation.boneGroups[0].gravityDir;
    expect([x, y, -z]).toEqual(closeTo(map([0, 0.6, -0.8])));
  });

  it('a scene’s bounds hold their old corners', async () => {
    const bytes = triangle(({ scenes }, asset) => {
      asset.use('FB_geometry_metadata');
      scenes[0].extensions = { FB_geometry_metadata: { sceneBounds: { min: [-2, 0, 3], max: [4, 7, 6] } } };
    }).glb();
    const { sceneBounds } = (await convert(bytes, options)).json.scenes[0].extensions.FB_geometry_metadata;
    const corners = [-2, 4].flatMap((x) => [0, 7].flatMap((y) => [3, 6].map((z) => move([x, y, z]))));
    const extreme = (pick) =>
      closeTo([0, 1, 2].map((axis) => pick(...corners.map((corner) => corner[axis]))));
    expect(sceneBounds).toEqual({ min: extreme(Math.min), max: extreme(Math.max) });
  });
});

it.each([
  ['EXT_lights_image_based', { lights: [{}] }],
  ['CESIUM_RTC', { center: [1, 2, 3] }],
  ['OMI_environment_sky', { skies: [{ type: 'gradient' }] }],
])('%s is refused under a rotation, and kept under an origin', async (name, value) => {
  const bytes = withExtension(name, value);
  await expectRefusal(bytes, FREE_TURN.options, name);
  expect((await convert(bytes, { ...SHIFT.options, strict: true })).json.extensions).toEqual({
    [name]: value,
  });
});

it('refuses animated gravity under a rotation', async () => {
  const bytes = withExtension('OMI_physics_gravity', { gravity: 9 }, (_, asset) =>
    asset.animate(asset.accessor('VEC3', [1, 0, 0, 0, 1, 0]), ['/extensions/OMI_physics_gravity/direction']),
  );
  await expectRefusal(bytes, FREE_TURN.options, /animation of direction/);
});

it('warns that a turned avatar breaks the rule of VRM', async () => {
  const { report } = await convert(
    withExtension('VRMC_vrm', {}),
    placement({ rotation: [0, 1, 0, 0] }).options,
  );
  expect(report.warnings).toEqual([expect.stringContaining('VRMC_vrm requires')]);
});

it('refuses meshes that are in no node', async () => {
  const bytes = triangle((json) =>
    Object.assign(json, { nodes: undefined, scenes: undefined, scene: undefined }),
  ).glb();
  await expectRefusal(bytes, SHIFT.options, /in no node/);
});
