// VRM avatars and animations. A spring's stiffness and gravity are how far they move its tail in a second, so
// both scale as lengths do. The ranges of the eyes and the limits of muscles are angles of the body, and stay.
import { direction, length, position } from '../../../core/quantities/table.js';
import { type ExtensionDescription, fieldsOf, onlyWhere, type SpatialProperty } from './description.js';
import { LEFT_HANDED_VECTOR, namedAxis } from './notations.js';
import {
  changesAxes,
  changesAxesOrUnits,
  changesUnits,
  draftFields,
  type UnconvertibleData,
} from './unconvertible.js';

const VRM_0 = '/extensions/VRM';
const SPRINGS = '/extensions/VRMC_springBone';
const CONSTRAINT = '/nodes/*/extensions/VRMC_node_constraint/constraint';
const EXTENDED_SHAPE = `${SPRINGS}/colliders/*/extensions/VRMC_springBone_extended_collider/shape`;

const LEFT_HANDED_OFFSET = { quantity: position, notation: LEFT_HANDED_VECTOR };

/** The `_OutlineWidthMode` of a VRM 0 material whose outline has a width in the world, and not on the screen. */
const WORLD_OUTLINE = 1;

const VRM_1_POSE = 'an avatar that faces +z, with +y up and its left hand towards +x';

export const VRM_EXTENSIONS: Record<string, ExtensionDescription> = {
  VRM: {
    unconvertible: [
      requiredPose('VRM', 'an avatar that faces −z, with +y up and its left hand towards −x'),
      {
        pointers: [`${VRM_0}/secondaryAnimation/boneGroups/*/bones/*`],
        isAffected: changesUnits,
        problem:
          'Readers of VRM 0 add 7 cm to the end of each chain of springs. That is not in the file and cannot be ' +
          'scaled, so the tips of hair and clothes will swing differently.',
        report: 'warn',
      },
    ],
    properties: [
      ...fieldsOf(`${VRM_0}/firstPerson`, { firstPersonBoneOffset: LEFT_HANDED_OFFSET }),
      ...fieldsOf(`${VRM_0}/humanoid/humanBones/*`, { axisLength: length }),
      ...fieldsOf(`${VRM_0}/secondaryAnimation/colliderGroups/*/colliders/*`, {
        offset: LEFT_HANDED_OFFSET,
        radius: length,
      }),
      ...fieldsOf(`${VRM_0}/secondaryAnimation/boneGroups/*`, {
        // The format names no axes for it. UniVRM, its maker's exporter, writes Unity's.
        gravityDir: { quantity: direction, notation: LEFT_HANDED_VECTOR, isInWorld: true },
        gravityPower: length,
        hitRadius: length,
        // The format itself has this misspelling.
        stiffiness: length,
      }),
      ...fieldsOf(`${VRM_0}/materialProperties/*/floatProperties`, {
        _OutlineWidth: {
          quantity: length,
          appliesTo: (floats) => floats._OutlineWidthMode === WORLD_OUTLINE,
        },
        _OutlineScaledMaxDistance: length,
      }),
    ],
    fixedNodes: [`${VRM_0}/firstPerson/firstPersonBone`],
  },
  VRMC_vrm: {
    unconvertible: [requiredPose('VRMC_vrm', VRM_1_POSE)],
    properties: fieldsOf('/extensions/VRMC_vrm/lookAt', { offsetFromHeadBone: position }),
  },
  VRMC_vrm_animation: {
    unconvertible: [requiredPose('VRMC_vrm_animation', VRM_1_POSE)],
    properties: fieldsOf('/extensions/VRMC_vrm_animation/lookAt', { offsetFromHeadBone: position }),
    weightNodes: ['/extensions/VRMC_vrm_animation/expressions/*/*/node'],
  },
  VRMC_springBone: {
    properties: [
      ...roundShapes(`${SPRINGS}/colliders/*/shape`),
      ...fieldsOf(`${SPRINGS}/springs/*/joints/*`, {
        gravityDir: { quantity: direction, defaultValue: [0, -1, 0], isInWorld: true },
        gravityPower: length,
        hitRadius: length,
        stiffness: { quantity: length, defaultValue: 1 },
      }),
    ],
    unconvertible: [
      draftFields(
        'VRMC_springBone',
        [`${SPRINGS}/settings/*`, `${SPRINGS}/boneGroups/*`, `${SPRINGS}/colliderGroups/*/node`],
        changesAxesOrUnits,
      ),
    ],
  },
  VRMC_springBone_extended_collider: {
    properties: [
      ...roundShapes(EXTENDED_SHAPE),
      ...fieldsOf(`${EXTENDED_SHAPE}/plane`, {
        offset: position,
        normal: { quantity: direction, defaultValue: [0, 0, 1] },
      }),
    ],
  },
  VRMC_node_constraint: {
    properties: [
      { pointer: `${CONSTRAINT}/roll/rollAxis`, quantity: direction, notation: namedAxis(['X', 'Y', 'Z']) },
      {
        pointer: `${CONSTRAINT}/aim/aimAxis`,
        quantity: direction,
        notation: namedAxis(['PositiveX', 'PositiveY', 'PositiveZ'], ['NegativeX', 'NegativeY', 'NegativeZ']),
      },
    ],
    fixedNodes: [`${CONSTRAINT}/*/source`],
    unconvertible: [
      draftFields(
        'VRMC_node_constraint',
        ['axes', 'freezeAxes', 'aimVector', 'upVector'].map((key) => `${CONSTRAINT}/*/${key}`),
        changesAxes,
      ),
    ],
  },
  VRMC_materials_mtoon: {
    properties: onlyWhere(
      ({ outlineWidthMode }) => outlineWidthMode === 'worldCoordinates',
      fieldsOf('/materials/*/extensions/VRMC_materials_mtoon', { outlineWidthFactor: length }),
    ),
  },
  VRMC_materials_hdr_emissiveMultiplier: {},
};

/** All the data converts. It is the new axes themselves that the extension forbids. */
function requiredPose(extension: string, pose: string): UnconvertibleData {
  return {
    pointers: [`/extensions/${extension}`],
    isInWorld: true,
    isAffected: changesAxes,
    problem: `The extension ${extension} requires ${pose}: if the input met that rule, the result no longer does.`,
    report: 'warn',
  };
}

function roundShapes(shape: string): SpatialProperty[] {
  return [
    ...fieldsOf(`${shape}/sphere`, { offset: position, radius: length }),
    ...fieldsOf(`${shape}/capsule`, { offset: position, tail: position, radius: length }),
  ];
}
