import { describe, expect, it } from 'vitest';
import { Asset, positionsOf, TRIANGLE } from './support/asset.js';
import {
  convert,
  expectRefusal,
  FLIP,
  ROTATION,
  SAME_AXES,
  SWAP,
  scaled,
} from './support/expect-converted.js';
import { closeTo, placeOf } from './support/places.js';

const CHANGES = { mirror: FLIP, turn: ROTATION, scale: scaled(SAME_AXES, 2) };
const ALL = Object.keys(CHANGES);

/** A triangle, with extensions on the document, on a node and on the primitive. */
function model({ root, node, primitive }) {
  const asset = new Asset();
  asset.triangle();
  asset.root({ extensions: node });
  asset.json.extensions = root;
  asset.json.meshes[0].primitives[0].extensions = primitive;
  return asset;
}

const stage = (type) => ({ root: { AGI_articulations: { articulations: [{ stages: [{ type }] }] } } });
const sky = (type) => ({ root: { OMI_environment_sky: { skies: [{ type }] } } });
const gravity = (value) => ({ node: { OMI_physics_gravity: value } });
const shapes = (shape) => ({ OMI_physics_shape: { shapes: [shape] } });
const edges = (value) => ({ primitive: { EXT_mesh_primitive_edge_visibility: value } });
const commonLight = (type) => ({ root: { KHR_materials_common: { lights: [{ type }] } } });

/** The name in the message, the data, and the changes that it cannot follow. */
const CASES = [
  ['CESIUM_RTC', { root: { CESIUM_RTC: { center: [1, 2, 3] } } }, ['mirror', 'turn']],
  ['CESIUM_RTC', { root: { CESIUM_RTC: { center: [0, 0, 0] } } }, []],
  ['EXT_lights_image_based', { root: { EXT_lights_image_based: { lights: [{}] } } }, ['mirror', 'turn']],
  ['EXT_lights_image_based', { root: { EXT_lights_image_based: { lights: [] } } }, []],
  ['KHR_materials_common', commonLight('spot'), ['scale']],
  ['KHR_materials_common', commonLight('directional'), []],
  ['AGI_articulations', stage('xTranslate'), ['scale']],
  ['AGI_articulations', stage('zTranslate'), ALL],
  ['AGI_articulations', stage('xRotate'), ['mirror']],
  ['AGI_articulations', stage('zRotate'), ['turn']],
  ['AGI_articulations', stage('zScale'), ['turn']],
  ['AGI_articulations', stage('uniformScale'), []],
  ['EXT_mesh_primitive_edge_visibility', edges({ visibility: 1 }), ['mirror']],
  ['EXT_mesh_primitive_edge_visibility', edges({ silhouetteNormals: 0 }), ['mirror', 'turn']],
  ['OMI_environment_sky', sky('panorama'), ['mirror', 'turn']],
  ['OMI_environment_sky', sky('gradient'), ['turn']],
  ['OMI_environment_sky', sky('plain'), []],
  ['OMI_physics_gravity', gravity({ type: 'line', line: { points: [1, 2, 3, 4, 5, 6] } }), ALL],
  ['OMI_physics_gravity', gravity({ type: 'torus' }), ['turn']],
  [
    'OMI_physics_gravity',
    { root: shapes({ type: 'capsule' }), ...gravity({ type: 'shaped', shaped: { shape: 0 } }) },
    ['turn'],
  ],
  [
    'OMI_physics_gravity',
    { root: shapes({ type: 'box' }), ...gravity({ type: 'shaped', shaped: { shape: 0 } }) },
    [],
  ],
  [
    'OMI_physics_gravity',
    {
      root: shapes({ type: 'cylinder' }),
      node: { OMI_physics_gravity: { type: 'point' }, OMI_physics_body: { trigger: { shape: 0 } } },
    },
    ['turn'],
  ],
  ...['body', 'wheel', 'thruster', 'hover_thruster'].map((part) => [
    `OMI_vehicle_${part}`,
    { node: { [`OMI_vehicle_${part}`]: {} } },
    ALL,
  ]),
  [
    'VRMC_springBone.*earlier draft',
    { root: { VRMC_springBone: { settings: [{ gravityDir: [0, 0, 1] }] } } },
    ALL,
  ],
  [
    'VRMC_node_constraint.*earlier draft',
    { node: { VRMC_node_constraint: { constraint: { aim: { aimVector: [0, 0, 1] } } } } },
    ['mirror', 'turn'],
  ],
  [
    'KHR_physics_rigid_bodies.*earlier draft',
    { root: { KHR_physics_rigid_bodies: { physicsJointLimits: [{}] } } },
    ALL,
  ],
  [
    'KHR_physics_rigid_bodies.*earlier draft',
    { node: { KHR_physics_rigid_bodies: { collider: { shape: 0 } } } },
    ['turn'],
  ],
  ['OMI_physics_shape.*earlier draft', { node: { OMI_physics_shape: { shape: 0 } } }, ['turn']],
  ['OMI_physics_shape.*earlier draft', { root: shapes({ size: [1, 2, 3] }) }, ['turn', 'scale']],
  ['OMI_physics_shape.*earlier draft', { root: shapes({ radius: 1 }) }, ['scale']],
  [
    'OMI_physics_body.*earlier draft',
    { node: { OMI_physics_body: { inertiaTensor: [4, 1, 1, 1, 5, 1, 1, 1, 6] } } },
    ALL,
  ],
  [
    'OMI_physics_body.*earlier draft',
    { node: { OMI_physics_body: { inertiaTensor: Array(9).fill(0) } } },
    [],
  ],
  ['OMI_physics_joint.*earlier draft', { node: { OMI_physics_joint: { constraints: [0] } } }, ALL],
  ['OMI_seat.back is not 3 finite numbers', { node: { OMI_seat: { back: [1, null, 3] } } }, ALL],
  ['OMI_physics_gravity.gravity is .9.8.', { root: { OMI_physics_gravity: { gravity: '9.8' } } }, ['scale']],
];

describe.each(Object.entries(CHANGES))(
  'spatial data with no rule, under a %s',
  (kind, { options, map, scale = 1 }) => {
    const expected = [0, 3, 6].flatMap((at) =>
      map(TRIANGLE.slice(at, at + 3)).map((value) => value * scale + 0),
    );

    it.each(CASES.filter(([, , stuck]) => stuck.includes(kind)))(
      'is refused by name, and partial converts the rest: %s (%#)',
      async (name, places) => {
        expect(positionsOf(await expectRefusal(model(places).glb(), options, name))).toEqual(expected);
      },
    );

    it.each(CASES.filter(([, , stuck]) => !stuck.includes(kind)))(
      'draws no word where it does not have to change: %s (%#)',
      async (_, places) => {
        const result = await convert(model(places).glb(), options);
        expect(positionsOf(result)).toEqual(expected);
        expect(result.report.warnings).toEqual([]);
      },
    );
  },
);

it('keeps a field that cannot be read, under partial, and converts its neighbours', async () => {
  const asset = model({ node: { OMI_seat: { back: [1, null, 3], knee: [1, 2, 3] } } });
  const { json } = await convert(asset.glb(), { partial: true });
  expect(json.nodes[1].extensions.OMI_seat).toEqual({ back: [1, null, 3], knee: [1, 2, -3] });
});

describe('spatial data with a simple rule', () => {
  /** (x, y, z) becomes 10·(z, −x, y). */
  const TEN = scaled(SWAP, 10).options;

  async function converted(asset, options = TEN) {
    const { json, report } = await convert(asset.glb(), options);
    expect(report.warnings).toEqual([]);
    return json;
  }

  it('scales the center of CESIUM_RTC, in its own axes', async () => {
    const asset = model({ root: { CESIUM_RTC: { center: [6378137.25, 2, 3] } } });
    const center = [63781372.5, 20, 30];
    expect((await converted(asset, { scale: 10 })).extensions.CESIUM_RTC).toEqual({ center });
    expect((await convert(asset.glb(), { ...TEN, partial: true })).json.extensions.CESIUM_RTC).toEqual({
      center,
    });
  });

  it("converts the world's gravity, whose direction may be implied", async () => {
    const { extensions } = await converted(model({ root: { OMI_physics_gravity: { gravity: 9.8 } } }));
    expect(extensions.OMI_physics_gravity).toEqual({ gravity: 98, direction: [0, 0, -1] });
  });

  it.each([
    [
      'OMI_physics_gravity',
      { type: 'directional', gravity: 2 },
      { type: 'directional', gravity: 20, directional: { direction: [0, 0, -1] } },
    ],
    [
      'OMI_physics_gravity',
      { type: 'point', point: { unitDistance: 6 } },
      { type: 'point', point: { unitDistance: 60 } },
    ],
    [
      'OMI_physics_body',
      { linearVelocity: [1, 2, 3], angularVelocity: [1, 2, 3] },
      { linearVelocity: [30, -10, 20], angularVelocity: [-3, 1, -2] },
    ],
    [
      'OMI_seat',
      { back: [1, 2, 3], foot: [4, 5, 6], angle: 2 },
      { back: [30, -10, 20], foot: [60, -40, 50], angle: 2 },
    ],
    ['AGI_articulations', { pointingVector: [1, 0, 0] }, { pointingVector: [0, -1, 0] }],
  ])('converts %s on a node: %j', async (name, before, after) => {
    expect((await converted(model({ node: { [name]: before } }))).nodes[1].extensions[name]).toEqual(after);
  });

  it('scales the implied radius of a disc of gravity', async () => {
    const { nodes } = await converted(model(gravity({ type: 'disc' })), { scale: 10 });
    expect(nodes[1].extensions.OMI_physics_gravity.disc).toEqual({ radius: 10 });
  });

  it('converts the bounds of FB_geometry_metadata', async () => {
    const asset = model({});
    asset.json.scenes[0].extensions = {
      FB_geometry_metadata: { sceneBounds: { min: [1, 2, 3], max: [4, 5, 6] } },
    };
    const { sceneBounds } = (await converted(asset)).scenes[0].extensions.FB_geometry_metadata;
    expect(sceneBounds).toEqual({ min: [30, -40, 20], max: [60, -10, 50] });
  });

  it.each([FLIP, ROTATION])(
    'keeps the aim of a light of KHR_materials_common after $name',
    async ({ options, map }) => {
      const asset = model({ ...commonLight('spot'), node: { KHR_materials_common: { light: 0 } } });
      expect(placeOf(await converted(asset, options), 1, [0, 0, -1])).toEqual(closeTo(map([0, 0, -1])));
    },
  );
});
