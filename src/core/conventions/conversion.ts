import { optionError, show, wrongNumber, wrongValue } from '../checks/messages.js';
import { basisChange } from './axes.js';
import { type Convention, type Preset, readConvention, viewAxesOf } from './convention.js';
import { readMapping } from './mapping.js';
import {
  NO_ORIGIN,
  NO_ROTATION,
  placementOf,
  readOrigin,
  readRotation,
  readUpRotation,
  type SignedAxis,
  type WorldPlacement,
} from './placement.js';
import { determinantOf, SAME_AXES, type SignedPermutation } from './signed-permutation.js';

/** The options that say which conversion to make. With none of them, z is negated. */
export interface ConversionChoice {
  /** The convention that the data is in. It goes together with `to`. */
  from?: Convention;
  /** The convention to convert to. */
  to?: Convention;
  /** Instead of `from` and `to`: the new x, y and z in terms of the old, such as `'-x,y,z'` or `'x, z, -y'`. */
  mapping?: string;
  /** Multiplies every length, such as 0.01 for centimetres to metres. Given alone, it keeps the axes. Default 1. */
  scale?: number;
  /** The point that becomes the origin, in the input's axes and units. Given alone, it keeps the axes. */
  origin?: ArrayLike<number>;
  /** Turns the world last: an xyzw quaternion in the output's axes. Given alone, it keeps the axes. */
  rotation?: ArrayLike<number>;
  /**
   * Instead of `rotation`: the direction in the input that is really up, as three numbers or an axis such as `'-y'`.
   * The smallest turn takes it to the up of `to`, which is then needed. `from` defaults to `to`.
   */
  up?: ArrayLike<number> | SignedAxis;
}

export const PLACING_KEYS = ['origin', 'rotation', 'up'] as const;

export const CHOICE_KEYS: readonly (keyof ConversionChoice)[] = [
  'from',
  'to',
  'mapping',
  'scale',
  ...PLACING_KEYS,
];

/** All that differs between the data as it is and as it is wanted. */
export interface Conversion {
  /** Equal for equal conversions on one thread. It is short, as it goes into the keys of plans. */
  readonly key: string;
  /** C: the change of world coordinates. */
  readonly world: SignedPermutation;
  /** K: the change of a camera's or light's own coordinates. */
  readonly camera: SignedPermutation;
  /** V: the change of view space, between a view matrix and a projection. By default it is K. */
  readonly view?: SignedPermutation;
  /** d = det C, which is −1 for a mirror. */
  readonly determinant: number;
  /** s: the factor of every length. */
  readonly scale: number;
  readonly frontFacesDiffer: boolean;
  /** o and R, which make a point R·s·C·(p − o). Absent if the world neither shifts nor turns. */
  readonly placement?: WorldPlacement;
}

// The same options give the same object, so that a repeated call finds its plan by identity.
const byEffect = new Map<string, Conversion>();
/** Plain objects, as two look-ups in a `Map` would take longer than converting one item. */
const byNames: Record<string, Record<string, Conversion> | undefined> = Object.setPrototypeOf({}, null);
/** Only the latest scale of each change of axes, since a program may use new ones without end. */
const latestScaled = new Map<Conversion, Conversion>();
let latestMapped: { text: unknown; statedScale: number | undefined; unscaled: Conversion } | undefined;
let eberlyConversion: Conversion | undefined;
let noConversion: Conversion | undefined;

export function readConversion(choice: ConversionChoice): Conversion {
  const { from, to, mapping, scale, origin, rotation, up } = choice;
  if (origin !== undefined || rotation !== undefined || up !== undefined) return readPlaced(choice);
  const namesAxes = from !== undefined || to !== undefined;
  if (mapping !== undefined) return readMapped(mapping, scale, namesAxes);
  if (scale === undefined) return namesAxes ? readPair(from, to) : readDefault(choice);
  return withScale(namesAxes ? readPair(from, to) : sameAxes(), readScale(scale));
}

/** The same change of axes and units, with this origin and unit quaternion in place of any that it had. */
export function withPlacement(
  conversion: Conversion,
  origin: readonly number[],
  rotation: readonly number[],
): Conversion {
  const unplaced = withoutPlacement(conversion);
  const placement = placementOf(origin, rotation);
  if (!placement) return unplaced;
  return { ...unplaced, key: `${unplaced.key}@${placement.origin} ${placement.rotation}`, placement };
}

/** The change of axes and units alone, for what lies below a node that takes the placement. */
export function withoutPlacement(conversion: Conversion): Conversion {
  if (!conversion.placement) return conversion;
  const { key, placement: _, ...rest } = conversion;
  return { key: key.split('@')[0], ...rest };
}

export function movesOrigin({ placement }: Conversion): boolean {
  return placement?.origin.some((value) => value !== 0) ?? false;
}

/** Text such as `(x, y, z) -> (-x, y, z)`, or `(x, y, z) -> 0.01 * (-x, y, z)`. It leaves out a placement. */
export function mappingText({ world, scale }: Conversion): string {
  const terms = world.sources.map((source, axis) => (world.signs[axis] < 0 ? '-' : '') + 'xyz'[source]);
  return `(x, y, z) -> ${scale === 1 ? '' : `${scale} * `}(${terms.join(', ')})`;
}

/** The paper's conversion: C = Sz and K = Sx. An undefined key is refused, as it is likely a missing setting. */
function readDefault(choice: ConversionChoice): Conversion {
  const hasAxesKey = 'from' in choice || 'to' in choice || 'mapping' in choice;
  if (hasAxesKey || 'scale' in choice || 'origin' in choice || 'rotation' in choice || 'up' in choice) {
    throw new TypeError(
      `${CHOICE_KEYS.find((key) => key in choice)} is undefined, and nothing else names the conversion: ` +
        'give it a value, use scale: 1 to change nothing, or leave these keys out to negate z.',
    );
  }
  eberlyConversion ??= between(
    { axes: 'RUF', camera: 'RUF', frontFace: 'cw' },
    { axes: 'RUB', camera: 'LUF', frontFace: 'ccw' },
  );
  return eberlyConversion;
}

function sameAxes(): Conversion {
  noConversion ??= conversionOf(SAME_AXES, SAME_AXES, false);
  return noConversion;
}

function readPlaced({ from, to, mapping, scale, origin, rotation, up }: ConversionChoice): Conversion {
  if (up !== undefined && rotation !== undefined) {
    throw optionError(
      TypeError,
      (spell) => `${spell('up')} stands instead of ${spell('rotation')}: give one or the other.`,
    );
  }
  if (up !== undefined && to === undefined) throw upWithoutTo(mapping !== undefined);
  const unplaced = readConversion({
    from: from === undefined && up !== undefined ? to : from,
    to,
    mapping,
    // A scale keeps the axes, but must not contradict a mapping's own factor.
    scale: scale === undefined && mapping === undefined ? 1 : scale,
  });
  let turn = rotation === undefined ? NO_ROTATION : readRotation(rotation);
  if (up !== undefined) turn = readUpRotation(up, unplaced.world, readConvention('to', to).axes);
  return withPlacement(unplaced, origin === undefined ? NO_ORIGIN : readOrigin(origin), turn);
}

function readMapped(text: unknown, scale: unknown, hasPair: boolean): Conversion {
  if (hasPair) throw mappingWithPair(text);
  if (!latestMapped || latestMapped.text !== text) {
    const { world, scale: statedScale } = readMapping(text);
    latestMapped = { text, statedScale, unscaled: withinConvention(world) };
  }
  const { statedScale, unscaled } = latestMapped;
  const factor = scale === undefined ? (statedScale ?? 1) : readScale(scale);
  if (statedScale !== undefined && statedScale !== factor) {
    throw wrongValue('scale', scale, `remove it, or the factor ${statedScale} from mapping`);
  }
  return withScale(unscaled, factor);
}

/** The data moves and the convention stays. So a mirror turns faces over, and a camera keeps its y and z. */
function withinConvention(world: SignedPermutation): Conversion {
  const determinant = determinantOf(world);
  return conversionOf(world, { sources: [0, 1, 2], signs: [determinant, 1, 1] }, determinant < 0);
}

function readPair(from: unknown, to: unknown): Conversion {
  // An object may be changed by its owner, so only names are remembered.
  if (typeof from !== 'string' || typeof to !== 'string') return readNewPair(from, to);
  const known = byNames[from]?.[to];
  if (known) return known;
  const conversion = readNewPair(from, to);
  const byTarget: Record<string, Conversion> = byNames[from] ?? Object.setPrototypeOf({}, null);
  byTarget[to] = conversion;
  byNames[from] = byTarget;
  return conversion;
}

function readNewPair(from: unknown, to: unknown): Conversion {
  if (from === undefined) throw halfOfPair('to', to, 'from');
  if (to === undefined) throw halfOfPair('from', from, 'to');
  return between(readConvention('from', from), readConvention('to', to));
}

function between(from: Preset, to: Preset): Conversion {
  const world = basisChange(from.axes, to.axes);
  const view = from.view || to.view ? basisChange(viewAxesOf(from), viewAxesOf(to)) : undefined;
  return conversionOf(world, basisChange(from.camera, to.camera), from.frontFace !== to.frontFace, view);
}

function conversionOf(
  world: SignedPermutation,
  camera: SignedPermutation,
  frontFacesDiffer: boolean,
  view?: SignedPermutation,
): Conversion {
  const effect = `${world.sources} ${world.signs} ${camera.sources} ${camera.signs} ${frontFacesDiffer} ${view?.sources} ${view?.signs}`;
  const known = byEffect.get(effect);
  if (known) return known;
  const key = String(byEffect.size);
  const conversion = {
    key,
    world,
    camera,
    view,
    determinant: determinantOf(world),
    scale: 1,
    frontFacesDiffer,
  };
  byEffect.set(effect, conversion);
  return conversion;
}

function readScale(scale: unknown): number {
  if (typeof scale === 'number' && scale > 0 && scale < Infinity) return scale;
  throw wrongNumber('scale', scale, 'use a finite number above 0, such as 0.01 for centimetres to metres');
}

function withScale(unscaled: Conversion, scale: number): Conversion {
  if (scale === 1) return unscaled;
  const latest = latestScaled.get(unscaled);
  if (latest?.scale === scale) return latest;
  const scaled = { ...unscaled, key: `${unscaled.key} ${scale}`, scale };
  latestScaled.set(unscaled, scaled);
  return scaled;
}

// These errors are made in separate functions, so that valid calls allocate no closure.

function upWithoutTo(hasMapping: boolean): Error {
  return optionError(TypeError, (spell) => {
    const instead = hasMapping ? `, with ${spell('from')} in place of ${spell('mapping')}` : '';
    return `${spell('up')} needs ${spell('to')}, which says where up is to point: add one such as 'y-up'${instead}.`;
  });
}

function mappingWithPair(text: unknown): Error {
  return optionError(
    TypeError,
    (spell) =>
      `${spell('mapping')} is ${show(text)}, which stands instead of ${spell('from')} and ${spell('to')}: ` +
      'give one or the other.',
  );
}

function halfOfPair(given: string, value: unknown, missing: string): Error {
  return optionError(
    TypeError,
    (spell) =>
      `${spell(given)} is ${show(value)} but ${spell(missing)} is missing: give both, or neither to negate z.`,
  );
}
