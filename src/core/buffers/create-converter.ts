import { checkOptions } from '../checks/values.js';
import { type Conversion, type ConversionChoice, readConversion } from '../conventions/conversion.js';
import { type QuaternionFormat, readQuaternionOrder } from '../quantities/orders.js';
import { applied, computes, mixesAny, type Rule } from '../quantities/rule.js';
import * as quantities from '../quantities/table.js';
import { placingKeyOf, placingRefusal, USE_A_PARENT } from './local-data.js';
import { type CameraKind, CONVERSION_KEYS, readIsView } from './options.js';
import {
  type NumberList,
  newQuaternionLike,
  newVectorLike,
  type Quaternion,
  readQuaternion,
  readVector,
  type Unchecked,
  type Vector,
  writeQuaternion,
  writeVector,
} from './single-values.js';

/** `components` is the order of a quaternion in a list, and `kind` applies to `cameraRotation` alone. */
export interface ConverterOptions extends ConversionChoice, QuaternionFormat, CameraKind {}

/** Returns `out`, which may be the value itself or of the other kind, or else a new plain array or object. */
interface ValueConverter<Keyed, Tuple> {
  <Out extends Keyed | NumberList>(value: Readonly<Keyed> | ArrayLike<number>, out: Out): Out;
  (value: ArrayLike<number>, out?: undefined): Tuple;
  (value: Readonly<Keyed>, out?: undefined): Keyed;
  (value: Readonly<Keyed> | ArrayLike<number>, out?: Keyed | NumberList): Keyed | Tuple;
}

type VectorConverter = ValueConverter<Vector, [number, number, number]>;
type QuaternionConverter = ValueConverter<Quaternion, [number, number, number, number]>;

export interface Converter {
  /** A position or a translation, as in `convertPoints`. It alone takes `scale` and `origin`. */
  readonly point: VectorConverter;
  /** As in `convertNormals`. */
  readonly direction: VectorConverter;
  /** An angular velocity or a torque, as in `convertAxialVectors`. */
  readonly axialVector: VectorConverter;
  /** An object's scale, as in `convertScales`. It is local, so it throws under `origin`, `rotation` or `up`. */
  readonly scale: VectorConverter;
  /** An object's quaternion, as in `convertQuaternions`. It is local too. */
  readonly rotation: QuaternionConverter;
  /** The quaternion of a camera or a light, as in `convertPoses`. */
  readonly cameraRotation: QuaternionConverter;
}

/**
 * Functions that convert one value at a time: `[x, y, z]` or `{ x, y, z }`, with w for a quaternion.
 * The options are read once, here. Given `out`, a call allocates nothing.
 *
 * @example
 * const convert = createConverter({ from: 'unity', to: 'threejs' });
 * convert.point([1, 2, 3]); // [-1, 2, 3]
 * convert.rotation(message.rotation, mesh.quaternion);
 */
export function createConverter(options: ConverterOptions = {}): Converter {
  checkOptions(options, CONVERSION_KEYS);
  const conversion = readConversion(options);
  const xAt = readQuaternionOrder(options).indexOf(0);
  const isView = readIsView(options);
  const cameraQuantity = isView ? quantities.viewRotation : quantities.cameraRotation;
  const placingKey = placingKeyOf(options);
  const refusal = (what: string, remedy: string) => (): never => {
    throw placingRefusal(placingKey as string, what, remedy);
  };
  const converter: Converter = {
    point: vectorConverter(quantities.position.rule(conversion)),
    direction: vectorConverter(quantities.direction.rule(conversion)),
    axialVector: vectorConverter(quantities.axialVector.rule(conversion)),
    scale: placingKey
      ? refusal('a scale, which is local', 'use a converter without it')
      : vectorConverter(quantities.scale.rule(conversion)),
    rotation: placingKey
      ? refusal('a local rotation', `${USE_A_PARENT}. For cameras, use cameraRotation`)
      : quaternionConverter(quantities.rotation.rule(conversion), xAt),
    cameraRotation: quaternionConverter(cameraQuantity.rule(conversion), xAt),
  };
  if (!isView || viewsConvertAsObjects(conversion)) return converter;
  return { ...converter, point: refuseView, rotation: refuseView };
}

function viewsConvertAsObjects({ world, camera, placement }: Conversion): boolean {
  return !placement && `${world.sources} ${world.signs}` === `${camera.sources} ${camera.signs}`;
}

function refuseView(): never {
  throw new TypeError(
    "kind is 'view', which point and rotation cannot obey: for a view, use cameraRotation, or convertPoses with " +
      'its translation. For points and objects, use a converter without kind.',
  );
}

function vectorConverter(rule: Rule): VectorConverter {
  return mixesAny(rule) ? affineConverter(rule) : scalingConverter(rule);
}

/** For a rule that subtracts an origin, or turns freely. */
function affineConverter(rule: Rule): VectorConverter {
  const { sources, mixes = [] } = rule;
  const origin = new Float64Array(3);
  for (const mix of mixes) {
    for (const [term, index] of mix.indices.entries()) origin[sources[index]] = mix.origin?.[term] ?? 0;
  }
  const linear = { ...rule, mixes: mixes.map(({ indices, matrix }) => ({ indices, matrix })) };
  const columns = matrixOf(linear);
  const [old, numbers] = [new Float64Array(3), new Float64Array(3)];
  return ((value: Unchecked, out?: Unchecked) => {
    readVector(old, value);
    for (let row = 0; row < 3; row++) {
      let sum = 0;
      for (let column = 0; column < 3; column++) {
        const weight = columns[3 * column + row];
        // As in a plan, a NaN stays out of the numbers that do not depend on it.
        if (weight !== 0) sum += weight * (old[column] - origin[column]);
      }
      numbers[row] = sum;
    }
    return writeVector(out === undefined ? newVectorLike(value) : out, numbers);
  }) as VectorConverter;
}

/** For a rule under which each number only moves and takes a factor. */
function scalingConverter(rule: Rule): VectorConverter {
  const [xSource, ySource, zSource] = rule.sources;
  const [xFactor, yFactor, zFactor] = applied(rule, [1, 1, 1]);
  const numbers = new Float64Array(3);
  return ((value: Unchecked, out?: Unchecked) => {
    readVector(numbers, value);
    const x = xFactor * numbers[xSource];
    const y = yFactor * numbers[ySource];
    const z = zFactor * numbers[zSource];
    numbers[0] = x;
    numbers[1] = y;
    numbers[2] = z;
    return writeVector(out === undefined ? newVectorLike(value) : out, numbers);
  }) as VectorConverter;
}

/** One function for each shape of rule: a general loop would cost over three times the same sums by hand. */
function quaternionConverter(rule: Rule, xAt: number): QuaternionConverter {
  if (!computes(rule)) return movingConverter(rule, xAt);
  return rule.mixes?.length === 2 ? pairConverter(rule, xAt) : mixingConverter(rule, xAt);
}

/** For a rule that mixes the components two by two: those at a and b, and those at c and d. */
function pairConverter({ sources, mixes = [] }: Rule, xAt: number): QuaternionConverter {
  const [mixFirst, mixSecond] = mixes;
  const [a, b, c, d] = [...mixFirst.indices, ...mixSecond.indices];
  const [aSource, bSource, cSource, dSource] = [a, b, c, d].map((index) => sources[index]);
  const [[aa, ab], [ba, bb], [cc, cd], [dc, dd]] = [...mixFirst.matrix, ...mixSecond.matrix];
  const numbers = new Float64Array(4);
  return ((value: Unchecked, out?: Unchecked) => {
    readQuaternion(numbers, value, xAt);
    const oldA = numbers[aSource];
    const oldB = numbers[bSource];
    const oldC = numbers[cSource];
    const oldD = numbers[dSource];
    numbers[a] = 0 + aa * oldA + ab * oldB;
    numbers[b] = 0 + ba * oldA + bb * oldB;
    numbers[c] = 0 + cc * oldC + cd * oldD;
    numbers[d] = 0 + dc * oldC + dd * oldD;
    return writeQuaternion(out === undefined ? newQuaternionLike(value) : out, numbers, xAt);
  }) as QuaternionConverter;
}

function movingConverter({ sources, signs }: Rule, xAt: number): QuaternionConverter {
  const [xSource, ySource, zSource, wSource] = sources;
  const [xSign, ySign, zSign, wSign] = signs;
  const numbers = new Float64Array(4);
  return ((value: Unchecked, out?: Unchecked) => {
    readQuaternion(numbers, value, xAt);
    const x = xSign * numbers[xSource];
    const y = ySign * numbers[ySource];
    const z = zSign * numbers[zSource];
    const w = wSign * numbers[wSource];
    numbers[0] = x;
    numbers[1] = y;
    numbers[2] = z;
    numbers[3] = w;
    return writeQuaternion(out === undefined ? newQuaternionLike(value) : out, numbers, xAt);
  }) as QuaternionConverter;
}

/** For a rule that mixes all four. */
function mixingConverter(rule: Rule, xAt: number): QuaternionConverter {
  const matrix = matrixOf(rule);
  const numbers = new Float64Array(4);
  return ((value: Unchecked, out?: Unchecked) => {
    readQuaternion(numbers, value, xAt);
    multiply(matrix, numbers);
    return writeQuaternion(out === undefined ? newQuaternionLike(value) : out, numbers, xAt);
  }) as QuaternionConverter;
}

/** A linear rule as a column-major matrix. Its columns are what it makes of the unit vectors. */
function matrixOf(rule: Rule): Float64Array {
  const indices = [...rule.sources.keys()];
  const units = indices.map((index) => indices.map((other) => Number(other === index)));
  return Float64Array.from(units.flatMap((unit) => applied(rule, unit)));
}

/** Each sum starts from zero and runs left to right, as a plan's does. */
function multiply(m: Float64Array, numbers: Float64Array): void {
  const x = numbers[0];
  const y = numbers[1];
  const z = numbers[2];
  const w = numbers[3];
  numbers[0] = 0 + m[0] * x + m[4] * y + m[8] * z + m[12] * w;
  numbers[1] = 0 + m[1] * x + m[5] * y + m[9] * z + m[13] * w;
  numbers[2] = 0 + m[2] * x + m[6] * y + m[10] * z + m[14] * w;
  numbers[3] = 0 + m[3] * x + m[7] * y + m[11] * z + m[15] * w;
}
