// Rigid bodies, shapes and joints, by Khronos and by OMI. Masses and times keep their units. So a speed or a force
// scales as a length does, a torque with the square, and a linear spring's stiffness not at all.
import {
  axialVector,
  direction,
  inertia,
  length,
  position,
  rotation,
  size,
  torque,
} from '../../../core/quantities/table.js';
import type { JsonObject } from '../document/schema.js';
import {
  type AimedPart,
  type ExtensionDescription,
  fieldsOf,
  type Meaning,
  onlyWhere,
  type SpatialProperty,
} from './description.js';
import { AXIS_INDEX, AXIS_INDICES } from './notations.js';
import { type Keys, valueAt } from './pointers.js';

const KHR_SHAPE = '/extensions/KHR_implicit_shapes/shapes/*';
const OMI_SHAPE = '/extensions/OMI_physics_shape/shapes/*';

const BOX = { size: { quantity: size, defaultValue: [1, 1, 1] } };
const SPHERE = { radius: lengthOr(0.5) };

export const PHYSICS_EXTENSIONS: Record<string, ExtensionDescription> = {
  KHR_implicit_shapes: {
    properties: [
      ...fieldsOf(`${KHR_SHAPE}/box`, BOX),
      ...fieldsOf(`${KHR_SHAPE}/sphere`, SPHERE),
      ...fieldsOf(`${KHR_SHAPE}/capsule`, tapered(0.5, 0.25)),
      ...fieldsOf(`${KHR_SHAPE}/cylinder`, tapered(0.5, 0.25)),
      ...fieldsOf(`${KHR_SHAPE}/plane`, { sizeX: length, sizeZ: length }),
    ],
  },
  KHR_physics_rigid_bodies: {
    properties: [...motionOf('KHR_physics_rigid_bodies'), ...jointsOf('KHR_physics_rigid_bodies')],
    aimedParts: collidersOf('KHR_physics_rigid_bodies', ['geometry', 'shape'], 'KHR_implicit_shapes'),
    draftFields: [
      '/extensions/KHR_physics_rigid_bodies/physicsJointLimits',
      '/nodes/*/extensions/KHR_physics_rigid_bodies/*/shape',
    ],
  },
  OMI_physics_shape: {
    properties: [
      ...fieldsOf(`${OMI_SHAPE}/box`, BOX),
      ...fieldsOf(`${OMI_SHAPE}/sphere`, SPHERE),
      ...omiRoundShape(`${OMI_SHAPE}/capsule`, 1),
      ...omiRoundShape(`${OMI_SHAPE}/cylinder`, 2),
    ],
    draftFields: [
      '/nodes/*/extensions/OMI_physics_shape',
      ...['size', 'radius', 'height'].map((key) => `${OMI_SHAPE}/${key}`),
    ],
  },
  OMI_physics_body: {
    properties: motionOf('OMI_physics_body'),
    aimedParts: collidersOf('OMI_physics_body', ['shape'], 'OMI_physics_shape'),
    draftFields: [
      'linearVelocity',
      'angularVelocity',
      'centerOfMass',
      'inertiaTensor',
      'motion/inertiaTensor',
    ].map((key) => `/nodes/*/extensions/OMI_physics_body/${key}`),
  },
  OMI_physics_joint: {
    properties: jointsOf('OMI_physics_joint'),
    draftFields: [
      '/extensions/OMI_physics_joint/constraints',
      '/nodes/*/extensions/OMI_physics_joint/constraints',
    ],
  },
};

function lengthOr(defaultValue: number): Meaning {
  return { quantity: length, defaultValue };
}

function tapered(height: number, radius: number): Record<string, Meaning> {
  return { height: lengthOr(height), radiusBottom: lengthOr(radius), radiusTop: lengthOr(radius) };
}

/** Earlier files give one radius, and a full height whose default is 2. */
function omiRoundShape(pointer: string, height: number): SpatialProperty[] {
  return [
    ...onlyWhere((shape) => !('radius' in shape), fieldsOf(pointer, tapered(height, 0.5))),
    ...onlyWhere(
      (shape) => 'radius' in shape,
      fieldsOf(pointer, { height: lengthOr(2), radius: length, radiusBottom: length, radiusTop: length }),
    ),
  ];
}

function motionOf(extension: string): SpatialProperty[] {
  return fieldsOf(`/nodes/*/extensions/${extension}/motion`, {
    centerOfMass: position,
    inertiaDiagonal: inertia,
    inertiaOrientation: rotation,
    linearVelocity: position,
    angularVelocity: axialVector,
  });
}

/** A capsule, a cylinder or a plane always stands on its node's y, so it is the node that has to turn. */
function collidersOf(extension: string, shapeKeys: Keys, shapeExtension: string): AimedPart[] {
  const losesAim: AimedPart['losesAim'] = (part, { extensions }, { world }) => {
    const type = valueAt(extensions, [shapeExtension, 'shapes', String(valueAt(part, shapeKeys)), 'type']);
    const movesUp = world.sources[1] !== 1 || world.signs[1] < 0;
    if (type === 'plane') return movesUp || world.sources[0] !== 0;
    return movesUp && (type === 'capsule' || type === 'cylinder');
  };
  return [
    { key: 'collider', losesAim },
    { key: 'trigger', losesAim, listedAt: `/nodes/*/extensions/${extension}/trigger/nodes` },
  ];
}

/** A limit on one axis is a range of signed values. One on several is a distance, or the angle of a cone. */
function jointsOf(extension: string): SpatialProperty[] {
  const limit = `/extensions/${extension}/physicsJoints/*/limits/*`;
  const drive = `/extensions/${extension}/physicsJoints/*/drives/*`;
  const countOf = (axes: unknown): number => (Array.isArray(axes) ? axes.length : 0);
  const rangeAlong = (key: string, quantity: Meaning['quantity']): SpatialProperty[] => {
    const end = { quantity, axisIn: (holder: JsonObject) => valueAt(holder, [key, 0]) };
    const ends = fieldsOf(limit, { min: { ...end, otherEnd: 'max' }, max: { ...end, otherEnd: 'min' } });
    return onlyWhere((holder) => countOf(holder[key]) === 1, ends);
  };
  const targets = (quantity: Meaning['quantity']): Record<string, Meaning> => {
    const target = { quantity, axisIn: ({ axis }: JsonObject) => axis };
    return { positionTarget: target, velocityTarget: target };
  };
  const spring = { stiffness: torque, damping: torque };
  const axes = { quantity: direction, notation: AXIS_INDICES };
  return [
    ...rangeAlong('linearAxes', position),
    ...rangeAlong('angularAxes', axialVector),
    ...onlyWhere(({ linearAxes }) => countOf(linearAxes) > 1, fieldsOf(limit, { min: length, max: length })),
    ...onlyWhere(({ angularAxes }) => countOf(angularAxes) > 0, fieldsOf(limit, spring)),
    ...fieldsOf(limit, { linearAxes: axes, angularAxes: axes }),

    ...onlyWhere(
      ({ type }) => type === 'linear',
      fieldsOf(drive, { ...targets(position), maxForce: length }),
    ),
    ...onlyWhere(
      ({ type }) => type === 'angular',
      fieldsOf(drive, { ...targets(axialVector), maxForce: torque }),
    ),
    // A spring that gives an acceleration has no length in its units.
    ...onlyWhere(({ type, mode }) => type === 'angular' && mode !== 'acceleration', fieldsOf(drive, spring)),
    ...fieldsOf(drive, { axis: { quantity: direction, notation: AXIS_INDEX } }),
  ];
}
