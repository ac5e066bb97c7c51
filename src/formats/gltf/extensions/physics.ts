// Rigid bodies, shapes and joints, by Khronos and by OMI. Masses and times keep their units. So a speed or a force
// scales as a length does, a torque with the square, and a linear spring's stiffness not at all.
import { changesNothing } from '../../../core/quantities/rule.js';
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
import type { FileTask } from '../../converter.js';
import { type Gltf, isObject, type JsonObject } from '../document/schema.js';
import {
  type AimedPart,
  type ExtensionDescription,
  fieldsOf,
  onlyWhere,
  type PropertySemantic,
  type SpatialProperty,
} from './description.js';
import { AXIS_INDEX, AXIS_INDICES } from './notations.js';
import { type Keys, valueAt } from './pointers.js';
import {
  changesAxesOrUnits,
  changesUnits,
  changesUp,
  draftFields,
  isNonZero,
  movesY,
} from './unconvertible.js';

const KHR_SHAPE = '/extensions/KHR_implicit_shapes/shapes/*';
const OMI_SHAPE = '/extensions/OMI_physics_shape/shapes/*';
const OMI_BODY = '/nodes/*/extensions/OMI_physics_body';
const GRAVITY = '/nodes/*/extensions/OMI_physics_gravity';

const DOWN = { quantity: direction, defaultValue: [0, -1, 0] };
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
    unconvertible: [
      draftFields(
        'KHR_physics_rigid_bodies',
        ['/extensions/KHR_physics_rigid_bodies/physicsJointLimits/*'],
        changesAxesOrUnits,
      ),
      draftFields(
        'KHR_physics_rigid_bodies',
        ['/nodes/*/extensions/KHR_physics_rigid_bodies/*/shape'],
        changesUp,
      ),
    ],
  },
  OMI_physics_shape: {
    properties: [
      ...fieldsOf(`${OMI_SHAPE}/box`, BOX),
      ...fieldsOf(`${OMI_SHAPE}/sphere`, SPHERE),
      ...omiRoundShape(`${OMI_SHAPE}/capsule`, 1),
      ...omiRoundShape(`${OMI_SHAPE}/cylinder`, 2),
    ],
    unconvertible: [
      draftFields(
        'OMI_physics_shape',
        ['/nodes/*/extensions/OMI_physics_shape', `${OMI_SHAPE}/height`],
        movesY,
      ),
      draftFields('OMI_physics_shape', [`${OMI_SHAPE}/radius`, `${OMI_SHAPE}/height`], changesUnits),
      draftFields('OMI_physics_shape', [`${OMI_SHAPE}/size`], changesSizes),
    ],
  },
  OMI_physics_body: {
    properties: [
      ...motionOf('OMI_physics_body'),
      // Earlier drafts have these outside `motion`.
      ...fieldsOf(OMI_BODY, {
        centerOfMass: position,
        linearVelocity: position,
        angularVelocity: axialVector,
      }),
    ],
    aimedParts: collidersOf('OMI_physics_body', ['shape'], 'OMI_physics_shape'),
    unconvertible: [
      draftFields(
        'OMI_physics_body',
        [`${OMI_BODY}/inertiaTensor`, `${OMI_BODY}/motion/inertiaTensor`],
        (task, tensor) => changesAxesOrUnits(task) && isNonZero(tensor),
      ),
    ],
  },
  OMI_physics_joint: {
    properties: jointsOf('OMI_physics_joint'),
    unconvertible: [
      draftFields(
        'OMI_physics_joint',
        [
          '/extensions/OMI_physics_joint/constraints/*',
          '/nodes/*/extensions/OMI_physics_joint/constraints/*',
        ],
        changesAxesOrUnits,
      ),
    ],
  },
  OMI_physics_gravity: {
    properties: [
      ...fieldsOf('/extensions/OMI_physics_gravity', {
        gravity: length,
        direction: { ...DOWN, isInWorld: true },
      }),
      ...fieldsOf(GRAVITY, { gravity: length }),
      ...fieldsOf(`${GRAVITY}/directional`, { direction: DOWN }),
      ...['disc', 'torus'].flatMap((type) => fieldsOf(`${GRAVITY}/${type}`, { radius: lengthOr(1) })),
      ...['point', 'disc', 'torus', 'line', 'shaped'].flatMap((type) =>
        fieldsOf(`${GRAVITY}/${type}`, { unitDistance: length }),
      ),
    ],
    unconvertible: [
      {
        pointers: [`${GRAVITY}/line/points`],
        isAffected: changesAxesOrUnits,
        problem: 'The points of a line of OMI_physics_gravity cannot be converted.',
      },
      {
        pointers: ['/nodes/*/extensions'],
        isAffected: tipsGravity,
        problem:
          'A volume of OMI_physics_gravity stands on its y axis, and cannot follow this change of axes.',
      },
    ],
  },
  ...Object.fromEntries(
    ['body', 'wheel', 'thruster', 'hover_thruster'].map((part) => [
      `OMI_vehicle_${part}`,
      {
        unconvertible: [
          {
            pointers: [`/nodes/*/extensions/OMI_vehicle_${part}`],
            isAffected: changesAxesOrUnits,
            problem: `The forces and directions of OMI_vehicle_${part} cannot be converted.`,
          },
        ],
      },
    ]),
  ),
};

function lengthOr(defaultValue: number): PropertySemantic {
  return { quantity: length, defaultValue };
}

function tapered(height: number, radius: number): Record<string, PropertySemantic> {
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

/** A capsule, a cylinder or a plane always stands on its node's y. */
function tipsShape({ extensions }: Gltf, shapeExtension: string, index: unknown, task: FileTask): boolean {
  const type = valueAt(extensions, [shapeExtension, 'shapes', String(index), 'type']);
  if (type === 'plane') return changesUp(task) || task.conversion.world.sources[0] !== 0;
  return changesUp(task) && (type === 'capsule' || type === 'cylinder');
}

/** Where a shape would tip over, it is the node that has to turn. */
function collidersOf(extension: string, shapeKeys: Keys, shapeExtension: string): AimedPart[] {
  const losesAim: AimedPart['losesAim'] = (part, gltf, task) =>
    tipsShape(gltf, shapeExtension, valueAt(part, shapeKeys), task);
  return [
    { key: 'collider', losesAim },
    { key: 'trigger', losesAim, listedAt: `/nodes/*/extensions/${extension}/trigger/nodes` },
  ];
}

/** Whether the sides of a box change, which negating an axis does not do. */
function changesSizes(task: FileTask): boolean {
  return !changesNothing(size.rule(task.conversion));
}

/** The node cannot be turned back as a collider's is, and its trigger may not move to a child without the gravity. */
function tipsGravity(task: FileTask, extensions: unknown, gltf: Gltf): boolean {
  const gravity = valueAt(extensions, ['OMI_physics_gravity']);
  if (!isObject(gravity)) return false;
  if ((gravity.type === 'disc' || gravity.type === 'torus') && movesY(task)) return true;
  const shapes = [
    valueAt(gravity, ['shaped', 'shape']),
    valueAt(extensions, ['OMI_physics_body', 'trigger', 'shape']),
  ];
  return shapes.some((shape) => tipsShape(gltf, 'OMI_physics_shape', shape, task));
}

/** A limit on one axis is a range of signed values. One on several is a distance, or the angle of a cone. */
function jointsOf(extension: string): SpatialProperty[] {
  const limit = `/extensions/${extension}/physicsJoints/*/limits/*`;
  const drive = `/extensions/${extension}/physicsJoints/*/drives/*`;
  const countOf = (axes: unknown): number => (Array.isArray(axes) ? axes.length : 0);
  const rangeAlong = (key: string, quantity: PropertySemantic['quantity']): SpatialProperty[] => {
    const end = { quantity, axisIn: (holder: JsonObject) => valueAt(holder, [key, 0]) };
    const ends = fieldsOf(limit, { min: { ...end, otherEnd: 'max' }, max: { ...end, otherEnd: 'min' } });
    return onlyWhere((holder) => countOf(holder[key]) === 1, ends);
  };
  const targets = (quantity: PropertySemantic['quantity']): Record<string, PropertySemantic> => {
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
