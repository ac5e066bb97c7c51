// Euler angles as each system shows them, to and from quaternions in that system's own axes.
import { readChoice, readFlag } from '../checks/values.js';
import { type Order, type QuaternionFormat, readQuaternionOrder } from '../quantities/orders.js';
import type { Accepting, FloatsLike } from './array-types.js';
import { type FloatSource, readFloatSource } from './floats.js';
import { checkCallOptions, HARMLESS_KEYS } from './options.js';
import { cosineOfDegrees, sineOfDegrees, zeroQuaternionError } from './rotations.js';

interface System {
  /** The axis of each angle, in the order in which they are listed. */
  readonly listed: string;
  /** The rotations from left to right, on column vectors: `'yxz'` is Ry·Rx·Rz. */
  readonly product: string;
  /** The axes whose angles count the other way round. */
  readonly reversed?: string;
  /** The engine gives degrees, so neither unit is a safe default. */
  readonly needsUnit?: true;
}

const SYSTEMS = {
  unity: { listed: 'xyz', product: 'yxz', needsUnit: true },
  babylon: { listed: 'xyz', product: 'yxz' },
  godot: { listed: 'xyz', product: 'yxz' },
  threejs: { listed: 'xyz', product: 'xyz' },
  blender: { listed: 'xyz', product: 'zyx' },
  /** Roll, pitch, yaw. */
  ros: { listed: 'xyz', product: 'zyx' },
  /** Pitch, yaw, roll. */
  unreal: { listed: 'yzx', product: 'zyx', reversed: 'xy', needsUnit: true },
  /** Heading, pitch, bank. */
  lightwave: { listed: 'yxz', product: 'yxz' },
} satisfies Record<string, System>;

export type AngleSystem = keyof typeof SYSTEMS;

export interface AngleOptions extends QuaternionFormat {
  /**
   * Whose angles they are. They are listed as x, y, z, but as roll, pitch, yaw for `'ros'`, as pitch, yaw, roll
   * for `'unreal'`, and as heading, pitch, bank for `'lightwave'`.
   */
  system: AngleSystem;
  /** The angles are in degrees, not radians. Required for `'unity'` and `'unreal'`, and otherwise false by default. */
  degrees?: boolean;
}

/** One of the three rotations of a product. With these places and signs, every system reads as Rx·Ry·Rz. */
interface AxisRotation {
  readonly angleAt: number;
  readonly angleSign: number;
  readonly componentAt: number;
  readonly componentSign: number;
}

interface AngleSettings {
  readonly turns: readonly AxisRotation[];
  /** Where a quaternion has its w. */
  readonly wAt: number;
  readonly degrees: boolean;
}

/**
 * The unit quaternion of each three Euler angles, in a new array. The axes stay those of the system.
 *
 * @example
 * const rotations = anglesToQuaternions([30, 40, 10], { system: 'unreal', degrees: true });
 * convertQuaternions(rotations, { from: 'unreal', to: 'threejs' });
 */
export function anglesToQuaternions<Data extends Accepting<FloatSource, Data>>(
  angles: Data,
  options: AngleOptions,
): FloatsLike<Data> {
  const { count, newArray } = readFloatSource('angles', angles, 3);
  const { turns, wAt, degrees } = readAngleOptions(options);
  const [first, second, third] = turns;
  const sine = degrees ? sineOfDegrees : Math.sin;
  const cosine = degrees ? cosineOfDegrees : Math.cos;
  const quaternions = newArray(4);
  for (let item = 0; item < count; item++) {
    const half = ({ angleAt, angleSign }: AxisRotation): number =>
      (angleSign * angles[3 * item + angleAt]) / 2;
    const store = ({ componentAt, componentSign }: AxisRotation, value: number): void => {
      // Adding zero turns the −0 of a product into 0.
      quaternions[4 * item + componentAt] = componentSign * value + 0;
    };
    const [sinA, sinB, sinC] = [sine(half(first)), sine(half(second)), sine(half(third))];
    const [cosA, cosB, cosC] = [cosine(half(first)), cosine(half(second)), cosine(half(third))];
    store(first, sinA * cosB * cosC + cosA * sinB * sinC);
    store(second, cosA * sinB * cosC - sinA * cosB * sinC);
    store(third, cosA * cosB * sinC + sinA * sinB * cosC);
    quaternions[4 * item + wAt] = cosA * cosB * cosC - sinA * sinB * sinC + 0;
  }
  return quaternions as FloatsLike<Data>;
}

/**
 * The three Euler angles of each quaternion, in a new array. The middle rotation is within ±90°, and the others
 * within ±180°. At ±90° those two share an axis, and the one on the right of the product is then 0.
 *
 * @example
 * const [roll, pitch, yaw] = quaternionsToAngles([0, 0, 1, 1], { system: 'ros', degrees: true }); // 0, 0, 90
 */
export function quaternionsToAngles<Data extends Accepting<FloatSource, Data>>(
  quaternions: Data,
  options: AngleOptions,
): FloatsLike<Data> {
  const { count, newArray } = readFloatSource('quaternions', quaternions, 4);
  const { turns, wAt, degrees } = readAngleOptions(options);
  const angles = newArray(3);
  const precision = angles.BYTES_PER_ELEMENT === 4 ? 2 ** -23 : Number.EPSILON;
  const quaternion = new Float64Array(4);
  const radians = new Float64Array(3);
  for (let item = 0; item < count; item++) {
    for (let turn = 0; turn < 3; turn++) {
      quaternion[turn] = turns[turn].componentSign * quaternions[4 * item + turns[turn].componentAt];
    }
    quaternion[3] = quaternions[4 * item + wAt];
    const length = Math.hypot(quaternion[0], quaternion[1], quaternion[2], quaternion[3]);
    if (length === 0) throw zeroQuaternionError(`quaternions has all zeros at item ${item}`);
    for (let index = 0; index < 4; index++) quaternion[index] /= length;
    findXyzAngles(radians, quaternion, precision);
    for (let turn = 0; turn < 3; turn++) {
      const angle = withinHalfTurn(turns[turn].angleSign * radians[turn]);
      angles[3 * item + turns[turn].angleAt] = (degrees ? (angle * 180) / Math.PI : angle) + 0;
    }
  }
  return angles as FloatsLike<Data>;
}

function readAngleOptions(options: AngleOptions = {} as AngleOptions): AngleSettings {
  checkCallOptions(options, ['system', ...HARMLESS_KEYS]);
  const name = typeof options.system === 'string' ? options.system.toLowerCase() : options.system;
  const system: System = SYSTEMS[readChoice('system', name, Object.keys(SYSTEMS) as AngleSystem[])];
  const components = readQuaternionOrder(options);
  if (system.needsUnit && options.degrees === undefined) {
    throw new TypeError(
      `degrees is missing, and the system '${name}' needs it: use true for the engine's own angles, or false for radians.`,
    );
  }
  const degrees = readFlag('degrees', options.degrees);
  return { turns: turnsOf(system, components), wAt: components.indexOf(3), degrees };
}

function turnsOf({ listed, product, reversed = '' }: System, components: Order): AxisRotation[] {
  // Renaming the axes of a product such as Ry·Rx·Rz would be a mirror, unless the last is negated too.
  const isCyclic = ['xyz', 'yzx', 'zxy'].includes(product);
  return [...product].map((axis, turn) => {
    const componentSign = turn === 2 && !isCyclic ? -1 : 1;
    return {
      angleAt: listed.indexOf(axis),
      angleSign: reversed.includes(axis) ? -componentSign : componentSign,
      componentAt: components.indexOf('xyz'.indexOf(axis)),
      componentSign,
    };
  });
}

/**
 * Writes the a, b and c of Rx(a)·Ry(b)·Rz(c) for a unit quaternion, whose numbers are known to `precision`.
 *
 * The pair (w + y, x + z) points at the angle (a + c) / 2, and (w − y, x − z) at (a − c) / 2. As b nears ±90°
 * one pair shrinks to nothing, but then its angle no longer matters. So the rotation stays accurate there, which
 * it does not by way of a matrix and an arcsine.
 */
function findXyzAngles(angles: Float64Array, quaternion: Float64Array, precision: number): void {
  const x = quaternion[0];
  const y = quaternion[1];
  const z = quaternion[2];
  const w = quaternion[3];
  const sumLength = Math.sqrt((w + y) ** 2 + (x + z) ** 2);
  const differenceLength = Math.sqrt((w - y) ** 2 + (x - z) ** 2);
  let halfSum = Math.atan2(x + z, w + y);
  let halfDifference = Math.atan2(x - z, w - y);
  let middle = Math.atan2(2 * (w * y + x * z), sumLength * differenceLength);
  if (differenceLength < 2 * precision) {
    middle = Math.PI / 2;
    halfDifference = halfSum;
  } else if (sumLength < 2 * precision) {
    middle = -Math.PI / 2;
    halfSum = halfDifference;
  }
  angles[0] = halfSum + halfDifference;
  angles[1] = middle;
  angles[2] = halfSum - halfDifference;
}

/** The same angle, above −π and up to π. */
function withinHalfTurn(angle: number): number {
  if (angle > Math.PI) return angle - 2 * Math.PI;
  return angle <= -Math.PI ? angle + 2 * Math.PI : angle;
}
