import { vec3 } from 'gl-matrix';
import { describe, expect, it } from 'vitest';
import { Asset, TURN, valuesOf } from './support/asset.js';
import { convert, EVERY_CHANGE, FLIP, ROTATION, SWAP, scaled } from './support/expect-converted.js';
import { convertJsonMutations } from './support/mutate-json.js';
import { closeTo, placeOf, times } from './support/places.js';

/** (x, y, z) becomes (100z, −100x, 100y). */
const HUNDRED = scaled(SWAP, 100);

const xyz = (x, y, z) => ({ x, y, z });

function avatar(extensions) {
  const asset = new Asset();
  asset.triangle({ translation: [1, 2, 3], rotation: TURN });
  asset.json.extensionsUsed = Object.keys(extensions);
  asset.json.extensions = extensions;
  return asset;
}

describe('VRM 0', () => {
  const old = () =>
    avatar({
      VRM: {
        firstPerson: { firstPersonBone: 0, firstPersonBoneOffset: { y: 0.06, z: 0.02 } },
        humanoid: { humanBones: [{ bone: 'head', node: 0, min: xyz(-40, -30, -20), axisLength: 0.1 }] },
        secondaryAnimation: {
          colliderGroups: [{ node: 0, colliders: [{ offset: xyz(1, 2, 3), radius: 1 }] }],
          boneGroups: [
            { gravityDir: xyz(0, -1, 0), gravityPower: 0.5, stiffiness: 2, dragForce: 0.4, hitRadius: 0.02 },
          ],
        },
        materialProperties: [1, 2].map((_OutlineWidthMode) => ({
          floatProperties: { _OutlineWidthMode, _OutlineWidth: 0.3, _OutlineScaledMaxDistance: 1 },
        })),
      },
    });

  // The stored (1, 2, 3) is the point (1, 2, −3) of the model.
  it.each([
    { ...FLIP, offset: xyz(1, 2, -3), radius: 1 },
    { ...ROTATION, offset: xyz(1, 3, -2), radius: 1 },
    { ...HUNDRED, offset: xyz(-300, -100, -200), radius: 100 },
  ])("keeps a collider's z negated after $name", async ({ options, offset, radius }) => {
    const { json } = await convert(old().gltf(), options);
    expect(json.extensions.VRM.secondaryAnimation.colliderGroups[0].colliders).toEqual([{ offset, radius }]);
  });

  it('has its other offsets, directions and lengths converted, and its angles kept', async () => {
    const { VRM } = (await convert(old().glb(), HUNDRED.options)).json.extensions;
    expect(VRM.firstPerson.firstPersonBoneOffset).toEqual(xyz(-2, 0, -6));
    expect(VRM.humanoid.humanBones[0]).toMatchObject({ min: xyz(-40, -30, -20), axisLength: 10 });
    expect(VRM.secondaryAnimation.boneGroups).toEqual([
      { gravityDir: xyz(0, 0, 1), gravityPower: 50, stiffiness: 200, dragForce: 0.4, hitRadius: 2 },
    ]);
    expect(VRM.materialProperties.map(({ floatProperties }) => floatProperties)).toEqual([
      { _OutlineWidthMode: 1, _OutlineWidth: 30, _OutlineScaledMaxDistance: 100 },
      { _OutlineWidthMode: 2, _OutlineWidth: 0.3, _OutlineScaledMaxDistance: 100 },
    ]);
  });

  it('does not have its first-person bone turned for a camera', async () => {
    const asset = old();
    asset.json.extensions.VRM.firstPerson.firstPersonBone = asset.root({ camera: asset.camera() });
    expect((await convert(asset.glb())).json.nodes[1]).toEqual({ children: [2] });
  });

  it('gives only FormatErrors when its JSON values are replaced', async () => {
    expect((await convertJsonMutations(old().glb(), 200, { scale: 2 })).converted).toBeGreaterThan(50);
  });
});

describe('VRM 1', () => {
  const sphere = { offset: [1, 2, 3], radius: 0.5 };
  const capsule = { offset: [1, 2, 3], tail: [4, 5, 6], radius: 0.07 };
  const extended = (shape) => ({ node: 0, extensions: { VRMC_springBone_extended_collider: { shape } } });
  const springs = () =>
    avatar({
      VRMC_vrm: { lookAt: { offsetFromHeadBone: [0, 0.06, 0.02], rangeMapVerticalUp: { outputScale: 10 } } },
      VRMC_springBone: {
        colliders: [
          { node: 0, shape: { sphere } },
          { node: 0, shape: { capsule } },
          extended({ sphere: { ...sphere, inside: true } }),
          extended({ capsule }),
          extended({ plane: { offset: [1, 2, 3] } }),
        ],
        springs: [
          {
            joints: [
              { node: 0, hitRadius: 9, stiffness: 3, gravityPower: 2, gravityDir: [0.6, 0, 0.8] },
              { node: 0, hitRadius: 9, gravityPower: 5, dragForce: 0.4 },
            ],
          },
        ],
      },
    });

  it('has its look-at and its colliders converted, with the implied normal of a plane', async () => {
    const { VRMC_vrm, VRMC_springBone } = (await convert(springs().glb(), HUNDRED.options)).json.extensions;
    expect(VRMC_vrm.lookAt).toEqual({
      offsetFromHeadBone: closeTo([2, 0, 6]),
      rangeMapVerticalUp: { outputScale: 10 },
    });
    const offset = [300, -100, 200];
    const newCapsule = { offset, tail: [600, -400, 500], radius: 7 };
    expect(VRMC_springBone.colliders).toEqual([
      { node: 0, shape: { sphere: { offset, radius: 50 } } },
      { node: 0, shape: { capsule: newCapsule } },
      extended({ sphere: { offset, radius: 50, inside: true } }),
      extended({ capsule: newCapsule }),
      extended({ plane: { offset, normal: closeTo([1, 0, 0]) } }),
    ]);
  });

  /** Where each joint's tail comes to after a step of the specification's simulation, from `tail`. */
  function tailsAfterStep(json, tail) {
    const { springs, colliders } = json.extensions.VRMC_springBone;
    const { offset, radius } = colliders[0].shape.sphere;
    const centre = placeOf(json, 0, offset);
    const boneAxis = vec3.normalize([], tail);
    return springs[0].joints.flatMap(
      ({ stiffness = 1, gravityDir = [0, -1, 0], gravityPower, hitRadius }) => {
        const next = vec3.scaleAndAdd([], tail, boneAxis, stiffness / 10);
        vec3.scaleAndAdd(next, next, gravityDir, gravityPower / 10);
        const away = vec3.subtract([], next, centre);
        const depth = radius + hitRadius - vec3.length(away);
        expect(depth).toBeGreaterThan(0);
        return [vec3.scaleAndAdd([], next, vec3.normalize([], away), depth)];
      },
    );
  }

  it('has springs that move alike under all 48 changes and a scale', async () => {
    const asset = springs();
    const tail = [2, 1, 4];
    for (const { options, map } of EVERY_CHANGE) {
      const { json } = await convert(asset.glb(), { ...options, scale: 3 });
      expect(tailsAfterStep(json, times(3, map(tail)))).toEqual(
        tailsAfterStep(asset.json, tail).map((place) => closeTo(times(3, map(place)))),
      );
    }
  });

  it('spells out a default only where it changes', async () => {
    const { json } = await convert(springs().glb());
    expect(json.extensions.VRMC_springBone.springs[0].joints[1]).toEqual(
      springs().json.extensions.VRMC_springBone.springs[0].joints[1],
    );
  });

  it('has constraints whose axes follow all 48 changes', async () => {
    const AXES = { X: [1, 0, 0], Y: [0, 1, 0], Z: [0, 0, 1] };
    const vectorOf = (name) => times(name.startsWith('Negative') ? -1 : 1, AXES[name.at(-1)]);
    const constraints = Object.keys(AXES).flatMap((axis) => [
      { roll: { source: 0, rollAxis: axis } },
      { aim: { source: 0, aimAxis: `Positive${axis}` } },
      { aim: { source: 0, aimAxis: `Negative${axis}` } },
    ]);
    const asset = new Asset();
    for (const constraint of constraints)
      asset.root({ extensions: { VRMC_node_constraint: { constraint } } });
    for (const { options, map } of EVERY_CHANGE) {
      const { json, report } = await convert(asset.gltf(), options);
      for (const [index, { roll, aim }] of constraints.entries()) {
        const { constraint } = json.nodes[index].extensions.VRMC_node_constraint;
        if (aim) expect(vectorOf(constraint.aim.aimAxis)).toEqual(closeTo(map(vectorOf(aim.aimAxis))));
        else expect(AXES[constraint.roll.rollAxis]).toEqual(map(AXES[roll.rollAxis]).map(Math.abs));
      }
      expect(report.warnings).toEqual([]);
    }
  });

  it("does not have a constraint's source turned for a camera", async () => {
    const asset = new Asset();
    const source = asset.root({ camera: asset.camera() });
    asset.root({ extensions: { VRMC_node_constraint: { constraint: { rotation: { source } } } } });
    expect((await convert(asset.glb())).json.nodes[source]).toEqual({ children: [2] });
  });

  it('has an outline scaled where its width is in the world', async () => {
    const asset = new Asset();
    for (const outlineWidthMode of ['worldCoordinates', 'screenCoordinates']) {
      asset.add('materials', {
        extensions: { VRMC_materials_mtoon: { outlineWidthMode, outlineWidthFactor: 0.01 } },
      });
    }
    const { json, report } = await convert(asset.glb(), HUNDRED.options);
    const widths = json.materials.map(({ extensions }) => extensions.VRMC_materials_mtoon.outlineWidthFactor);
    expect(widths).toEqual([1, 0.01]);
    expect(report.warnings).toEqual([]);
  });

  it('gives only FormatErrors when its JSON values are replaced', async () => {
    expect((await convertJsonMutations(springs().glb(), 200, { scale: 2 })).converted).toBeGreaterThan(50);
  });
});

it("keeps the weight that a VRM animation stores in a node's translation", async () => {
  const asset = avatar({
    VRMC_vrm_animation: {
      expressions: { preset: { happy: { node: 1 } }, custom: { wink: { node: 2 } } },
      lookAt: { offsetFromHeadBone: [1, 2, 3] },
    },
  });
  asset.root({ translation: [0.5, 0, 0] });
  asset.root({});
  const keys = [0.25, 0, 0, 1, 0, 0];
  asset.animate(asset.accessor('VEC3', keys), [
    { node: 0, path: 'translation' },
    { node: 1, path: 'translation' },
    '/nodes/2/translation',
  ]);
  const result = await convert(asset.glb(), HUNDRED.options);
  const [{ channels, samplers }] = result.json.animations;
  expect(channels.map(({ sampler }) => valuesOf(result, samplers[sampler].output))).toEqual([
    [0, -25, 0, 0, -100, 0],
    keys,
    keys,
  ]);
  expect(result.json.nodes.map(({ translation }) => translation)).toEqual([
    [300, -100, 200],
    [0.5, 0, 0],
    undefined,
  ]);
  expect(result.json.extensions.VRMC_vrm_animation.lookAt.offsetFromHeadBone).toEqual([300, -100, 200]);
});

it.each([0.01, 100])(
  'warns of the length that VRM 0 readers add to springs, under a scale of %d',
  async (scale) => {
    const withGroups = (boneGroups) => avatar({ VRM: { secondaryAnimation: { boneGroups } } }).glb();
    const springs = withGroups([{ bones: [0], hitRadius: 1 }]);
    const { json, report } = await convert(springs, { scale });
    expect(json.extensions.VRM.secondaryAnimation.boneGroups[0].hitRadius).toBe(scale);
    expect(report.warnings).toEqual([expect.stringContaining('7 cm')]);
    expect((await convert(springs)).report.warnings.join()).not.toContain('7 cm');
    expect((await convert(withGroups([{ bones: [] }]), { scale })).report.warnings).toEqual([]);
  },
);

it.each([
  ['VRM', 'faces −z'],
  ['VRMC_vrm', 'faces +z'],
  ['VRMC_vrm_animation', 'faces +z'],
])('warns that %s requires an avatar that %s, where the axes change', async (name, rule) => {
  const bytes = avatar({ [name]: {} }).glb();
  // Nothing is left unconverted, so `strict` passes.
  expect((await convert(bytes, { strict: true })).report.warnings).toEqual([expect.stringContaining(rule)]);
  expect((await convert(bytes, { scale: 2 })).report.warnings).toEqual([]);
});
