import { quat, vec3 } from 'gl-matrix';
import { describe, expect, it } from 'vitest';
import { Asset, TURN, valuesOf } from './support/asset.js';
import { convert, EVERY_CHANGE, FLIP, ROTATION, SWAP, scaled } from './support/expect-converted.js';
import { convertJsonMutations } from './support/mutate-json.js';
import { closeTo, placeOf, times } from './support/places.js';

/** (x, y, z) becomes (10z, −10x, 10y), which is a mirror image. */
const TEN = scaled(SWAP, 10);

const FAMILIES = [
  {
    name: 'Khronos',
    shapes: 'KHR_implicit_shapes',
    body: 'KHR_physics_rigid_bodies',
    joints: 'KHR_physics_rigid_bodies',
    using: (shape) => ({ geometry: { shape } }),
    defaults: {
      capsule: { height: 5, radiusBottom: 2.5, radiusTop: 2.5 },
      cylinder: { height: 5, radiusBottom: 2.5, radiusTop: 2.5 },
    },
  },
  {
    name: 'OMI',
    shapes: 'OMI_physics_shape',
    body: 'OMI_physics_body',
    joints: 'OMI_physics_joint',
    using: (shape) => ({ shape }),
    defaults: {
      capsule: { height: 10, radiusBottom: 5, radiusTop: 5 },
      cylinder: { height: 20, radiusBottom: 5, radiusTop: 5 },
    },
  },
];

const CONE = { type: 'cylinder', cylinder: { height: 2, radiusBottom: 3, radiusTop: 0 } };
const BOX = { type: 'box', box: { size: [1, 2, 3] } };

function withExtensions(extensions) {
  const asset = new Asset();
  asset.json.extensions = extensions;
  return asset;
}

/** How far a shape on a node reaches in a direction of the world. That settles a convex shape. */
function reachOf(json, node, shape, direction) {
  const origin = placeOf(json, node, [0, 0, 0]);
  const along = (point) => vec3.dot(vec3.subtract([], placeOf(json, node, point), origin), direction);
  const [x, y, z] = [along([1, 0, 0]), along([0, 1, 0]), along([0, 0, 1])];
  const { size, sizeX, sizeZ, height, radiusBottom, radiusTop } = shape[shape.type];
  const ends = (girth) =>
    Math.max((y * height) / 2 + radiusTop * girth, (-y * height) / 2 + radiusBottom * girth);
  const reach = {
    box: () => vec3.dot([x, y, z].map(Math.abs), size) / 2,
    cylinder: () => ends(Math.hypot(x, z)),
    capsule: () => ends(Math.hypot(x, y, z)),
    // As a slab behind its front, so that the side counts too.
    plane: () => (Math.abs(x) * sizeX + Math.abs(z) * sizeZ) / 2 + Math.max(-y, 0) * sizeX,
  };
  return vec3.dot(origin, direction) + reach[shape.type]();
}

describe.each(FAMILIES)('the physics of $name', ({ name, shapes, body, joints, using, defaults }) => {
  const shapesIn = ({ extensions }) => extensions[shapes].shapes;

  it('has shapes that fill the same space under all 48 changes and a scale', async () => {
    const kinds = [BOX, CONE, { type: 'capsule', capsule: { height: 4, radiusBottom: 1, radiusTop: 2 } }];
    if (name === 'Khronos') kinds.push({ type: 'plane', plane: { sizeX: 2, sizeZ: 5 } });
    const asset = withExtensions({ [shapes]: { shapes: kinds } });
    const pose = { translation: [1, 2, 3], rotation: TURN };
    for (const shape of kinds.keys()) {
      asset.root({ ...pose, extensions: { [body]: { collider: using(shape) } } });
      asset.root({
        ...pose,
        scale: [1, 2, 3],
        extensions: { [body]: { trigger: using(shape), motion: {} } },
      });
    }
    const reaches = (json, direction) =>
      ['collider', 'trigger'].flatMap((key) =>
        shapesIn(json).map((shape, index) => {
          const hasShape = ({ extensions }) =>
            JSON.stringify(extensions?.[body][key]) === JSON.stringify(using(index));
          return reachOf(json, json.nodes.findIndex(hasShape), shape, direction);
        }),
      );
    for (const { options, map } of EVERY_CHANGE) {
      const { json, report } = await convert(asset.gltf(), { ...options, scale: 3 });
      for (const direction of [
        [1, 2, 3],
        [-5, 1, 0.5],
        [0.3, -4, -1],
      ]) {
        expect(reaches(json, map(direction))).toEqual(closeTo(times(3, reaches(asset.json, direction))));
      }
      expect(report.warnings).toEqual([]);
    }
  });

  it('has the implied sizes of shapes spelt out under a scale alone', async () => {
    const implied = ['box', 'sphere', 'capsule', 'cylinder'].map((type) => ({ type }));
    const bytes = withExtensions({ [shapes]: { shapes: implied } }).gltf();
    expect(shapesIn((await convert(bytes, SWAP.options)).json)).toEqual(implied);
    expect(shapesIn((await convert(bytes, TEN.options)).json).map((shape) => shape[shape.type])).toEqual([
      { size: [10, 10, 10] },
      { radius: 5 },
      defaults.capsule,
      defaults.cylinder,
    ]);
  });

  it('moves a round collider to a child only where y moves, and leaves the body its motion', async () => {
    const asset = withExtensions({ [shapes]: { shapes: [CONE] } });
    asset.root({ name: 'drum', extensions: { [body]: { collider: using(0), motion: { mass: 2 } } } });
    expect((await convert(asset.gltf(), FLIP.options)).json.nodes).toEqual(asset.json.nodes);
    expect((await convert(asset.gltf(), ROTATION.options)).json.nodes).toEqual([
      { name: 'drum', children: [1], extensions: { [body]: { motion: { mass: 2 } } } },
      {
        name: 'drum_aim',
        rotation: closeTo([Math.SQRT1_2, 0, 0, Math.SQRT1_2]),
        extensions: { [body]: { collider: using(0) } },
      },
    ]);
  });

  it('keeps a compound trigger whole, and adds its child only once', async () => {
    const asset = withExtensions({ [shapes]: { shapes: [CONE] } });
    asset.root({ children: [1], extensions: { [body]: { trigger: { nodes: [1] } } } });
    asset.add('nodes', { scale: [2, 2, 2], extensions: { [body]: { trigger: using(0) } } });
    const once = await convert(asset.gltf(), ROTATION.options);
    for (const { json } of [once, await convert(once.bytes, ROTATION.options)]) {
      expect(json.nodes.map(({ extensions }) => extensions?.[body].trigger)).toEqual([
        { nodes: [2] },
        undefined,
        using(0),
      ]);
    }
  });

  it('has a motion converted, with the same mass', async () => {
    const asset = new Asset();
    const motion = {
      mass: 2,
      gravityFactor: 0.5,
      centerOfMass: [1, 2, 3],
      inertiaDiagonal: [1, 2, 3],
      inertiaOrientation: TURN,
      linearVelocity: [4, 5, 6],
      angularVelocity: [7, 8, 9],
    };
    asset.root({ extensions: { [body]: { motion } } });
    const now = (await convert(asset.gltf(), TEN.options)).json.nodes[0].extensions[body].motion;
    expect(now).toMatchObject({ mass: 2, gravityFactor: 0.5, centerOfMass: [30, -10, 20] });
    // A point of the body moves at v + ω × r.
    const velocityAt = ({ linearVelocity, angularVelocity }, point) =>
      vec3.add([], linearVelocity, vec3.cross([], angularVelocity, point));
    expect(velocityAt(now, [-10, -30, 20])).toEqual(times(10, SWAP.map(velocityAt(motion, [3, 2, -1]))));
    // Twice the energy of its spin is ω·I·ω, and energy grows with the square of the scale.
    const spinOf = ({ inertiaDiagonal, inertiaOrientation, angularVelocity }) => {
      const own = vec3.transformQuat([], angularVelocity, quat.conjugate([], inertiaOrientation));
      return vec3.dot(inertiaDiagonal, vec3.multiply([], own, own));
    };
    expect(spinOf(now)).toBeCloseTo(100 * spinOf(motion), 6);
  });

  function jointed() {
    const spring = { stiffness: 3, damping: 4 };
    const drive = { positionTarget: 1, velocityTarget: 2, maxForce: 5, ...spring };
    const limits = [
      { linearAxes: [0], min: -1, max: 2, ...spring },
      { linearAxes: [0], min: 1 },
      { linearAxes: [1], min: -1, max: 2 },
      { linearAxes: [2, 0], min: 1, max: 2 },
      { angularAxes: [0], min: -0.1, max: 0.2, ...spring },
      { angularAxes: [1], min: -0.1, max: 0.2 },
      { angularAxes: [0, 1, 2], max: 0.5 },
    ];
    const drives = [
      { type: 'linear', mode: 'force', axis: 0, ...drive },
      { type: 'angular', mode: 'force', axis: 0, ...drive },
      { type: 'angular', mode: 'acceleration', axis: 2, ...drive },
    ];
    return withExtensions({ [joints]: { physicsJoints: [{ limits, drives }] } });
  }

  // x becomes −y, y becomes z and z becomes x. The mirror reverses each turn as well.
  it('has the axes, ranges and forces of joints converted', async () => {
    const { json, report } = await convert(jointed().gltf(), TEN.options);
    const [{ limits, drives }] = json.extensions[joints].physicsJoints;
    expect(limits).toEqual([
      { linearAxes: [1], min: -20, max: 10, stiffness: 3, damping: 4 },
      { linearAxes: [1], max: -10 },
      { linearAxes: [2], min: -10, max: 20 },
      { linearAxes: [0, 1], min: 10, max: 20 },
      { angularAxes: [1], min: -0.1, max: 0.2, stiffness: 300, damping: 400 },
      { angularAxes: [2], min: -0.2, max: 0.1 },
      { angularAxes: [1, 2, 0], max: 0.5 },
    ]);
    const fields = ['axis', 'positionTarget', 'velocityTarget', 'maxForce', 'stiffness', 'damping'];
    expect(drives.map((drive) => fields.map((key) => drive[key]))).toEqual([
      [1, -10, -20, 50, 3, 4],
      [1, 1, 2, 500, 300, 400],
      [0, -1, -2, 500, 3, 4],
    ]);
    expect(report.warnings).toEqual([]);
  });

  it('has its joints back after the opposite conversion', async () => {
    const { bytes } = await convert(jointed().gltf(), TEN.options);
    const { json } = await convert(bytes, { from: 'unreal', to: 'gltf', scale: 0.1 });
    expect(json.extensions).toEqual(jointed().json.extensions);
  });

  it("has a pointer follow the end of a joint's range", async () => {
    const asset = jointed();
    const joint = `/extensions/${joints}/physicsJoints/0`;
    const paths = ['limits/0/min', 'limits/3/min', 'limits/5/max', 'drives/1/maxForce'];
    asset.animate(
      asset.accessor('SCALAR', [1, 2]),
      paths.map((path) => `${joint}/${path}`),
    );
    const result = await convert(asset.glb(), TEN.options);
    const [{ channels, samplers }] = result.json.animations;
    expect(
      channels.map(({ sampler, target }) => [
        target.extensions.KHR_animation_pointer.pointer,
        ...valuesOf(result, samplers[sampler].output),
      ]),
    ).toEqual([
      [`${joint}/limits/0/max`, -10, -20],
      [`${joint}/limits/3/min`, 10, 20],
      [`${joint}/limits/5/min`, -1, -2],
      [`${joint}/drives/1/maxForce`, 100, 200],
    ]);
  });

  it('gives only FormatErrors when its JSON values are replaced', async () => {
    const asset = jointed();
    asset.json.extensions[shapes] = { shapes: [CONE] };
    asset.root({ extensions: { [body]: { trigger: { ...using(0), nodes: [0] }, motion: {} } } });
    asset.animate(asset.accessor('SCALAR', [1, 2]), [`/extensions/${joints}/physicsJoints/0/limits/0/min`]);
    expect((await convertJsonMutations(asset.glb(), 300, { scale: 2 })).converted).toBeGreaterThan(50);
  });
});

it('scales an earlier OMI capsule, with one radius and a full height', async () => {
  const asset = withExtensions({
    OMI_physics_shape: { shapes: [{ type: 'capsule', capsule: { radius: 0.2 } }] },
  });
  const { json } = await convert(asset.gltf(), TEN.options);
  expect(json.extensions.OMI_physics_shape.shapes[0].capsule).toEqual({ radius: 2, height: 20 });
});
