import type { Conversion } from '../../core/conventions/conversion.js';
import { boxAround } from '../../core/quantities/boxes.js';
import { applied, changesNothing, type Rule, reordered } from '../../core/quantities/rule.js';
import * as quantities from '../../core/quantities/table.js';
import { FormatError } from '../../io/format-error.js';
import { isObject, type JsonObject } from '../../io/json/json-scanner.js';
import { quoteText } from '../../io/text/characters.js';
import type { FileTask } from '../converter.js';

/** For what no rule can do, such as finding the box round a turned one. */
export type ConvertNumbers = (numbers: readonly number[]) => number[];

/** By key. `shape` is empty for a number, a length for a list, and rows and columns for a list of rows. */
export type Fields = Record<
  string,
  { readonly shape: readonly number[]; readonly rule: Rule | ConvertNumbers }
>;

export interface Schema {
  /** With another shape, one of these is an error. */
  readonly standard: Fields;
  /** These have common names, so one with another shape is some other tool's, and is treated as unknown. */
  readonly optional?: Fields;
  /** Keys that the caller converts itself. */
  readonly except?: readonly string[];
}

/** Unknown numbers that may be lengths. */
const MAY_FOLLOW_UNIT = /^(?:scale|near|far)$|(?:^|_)radius$/;
/** Vectors, matrices and radii that are not spatial. */
const NOT_SPATIAL = /colou?r|intrinsic|distortion|shutter|fisheye|^k$|^camera_matrix$/i;

const MAX_NAMED = 8;
const MAX_DEPTH = 4;

/** Converts the known fields of JSON objects in place, and notes the others that look spatial. */
export class FieldConverter {
  readonly #task: FileTask;
  readonly #unconverted = new Set<string>();

  constructor(task: FileTask) {
    this.#task = task;
  }

  /** `path` leads to the object, for messages. */
  convert(object: JsonObject, path: string, { standard, optional = {}, except }: Schema): void {
    for (const [key, value] of Object.entries(object)) {
      if (value === null || except?.includes(key)) continue;
      const fields = [standard, optional].find((candidates) => Object.hasOwn(candidates, key));
      const rows = fields && rowsOf(value, fields[key].shape);
      const name = path ? `${path}.${key}` : key;
      if (rows) object[key] = converted(rows, fields[key], name);
      else if (fields === standard) throw wrongShape(name, standard[key].shape);
      else if (this.#mayBeAffected(key, value)) this.#unconverted.add(key);
    }
  }

  /** Each object needs one key of each list in `required`. */
  convertList(
    list: readonly unknown[],
    path: string,
    schema: Schema,
    required: readonly (readonly string[])[],
  ): void {
    for (const [index, object] of list.entries()) {
      const missing = required.find((keys) => !isObject(object) || keys.every((key) => !object[key]));
      if (missing) {
        throw new FormatError(
          'malformed',
          `${path}[${index}] has no ${missing[0]}, which each camera needs.`,
        );
      }
      if (isObject(object)) this.convert(object, `${path}[${index}]`, schema);
    }
  }

  warnOfUnconverted(): void {
    const keys = [...this.#unconverted];
    if (keys.length === 0) return;
    const named = keys.slice(0, MAX_NAMED).map((key) => quoteText(new TextEncoder().encode(key)));
    const rest = keys.length > MAX_NAMED ? ` and ${keys.length - MAX_NAMED} more` : '';
    this.#task.warnIncomplete(
      `Fields that may depend on the axes or the unit were not converted: ${named.join(', ')}${rest}.`,
    );
  }

  #mayBeAffected(key: string, value: unknown): boolean {
    const { world, scale, placement } = this.#task.conversion;
    if (scale !== 1 && MAY_FOLLOW_UNIT.test(key) && !NOT_SPATIAL.test(key)) return true;
    return (
      (scale !== 1 || !changesNothing(world) || placement !== undefined) &&
      looksSpatial(key, value, MAX_DEPTH)
    );
  }
}

/** For a number that is measured per unit of length. */
export function inverseLength(conversion: Conversion): Rule {
  return quantities.length.rule({ ...conversion, scale: 1 / conversion.scale });
}

/** For a box in the world. `order` says which number of min xyz and max xyz lies in each place. */
export function boxRule(
  conversion: Conversion,
  order: readonly number[] = [0, 1, 2, 3, 4, 5],
): Rule | ConvertNumbers {
  if (!conversion.placement) return reordered(quantities.bounds.rule(conversion), order);
  return boxConverter(quantities.position.rule(conversion), order);
}

/** Gives the box round one whose corners have moved by the rule of a `point`. */
export function boxConverter(point: Rule, order: readonly number[]): ConvertNumbers {
  return (stored) => {
    const box = boxAround(
      point,
      stored.map((_, index) => stored[order.indexOf(index)]),
    );
    return order.map((index) => box[index]);
  };
}

/** A vector, a quaternion or a matrix, or an object that holds one. */
function looksSpatial(key: string, value: unknown, depth: number): boolean {
  if (depth === 0 || NOT_SPATIAL.test(key)) return false;
  if (isObject(value))
    return Object.entries(value).some(([name, inner]) => looksSpatial(name, inner, depth - 1));
  if (!Array.isArray(value)) return false;
  return isNumbers(value) ? [3, 4, 9, 12, 16].includes(value.length) : looksSpatial(key, value[0], depth - 1);
}

/** The value as a list of rows, if it has the shape. The fourth row of an affine matrix is optional. */
export function rowsOf(value: unknown, shape: readonly number[]): number[][] | undefined {
  const [columns = 1, rowCount = 1] = shape.toReversed();
  const rows = [[[value]], [value], value][shape.length];
  if (!Array.isArray(rows) || (rows.length !== rowCount && !(columns === 4 && rows.length === 4)))
    return undefined;
  return rows.every((row) => isNumbers(row) && row.length === columns) ? rows : undefined;
}

function converted(rows: number[][], { shape, rule }: Fields[string], path: string): unknown {
  const [columns = 1, rowCount = 1] = shape.toReversed();
  const before = rows.flat();
  const numbers = typeof rule === 'function' ? rule(before) : applied(rule, before);
  // A number that was not finite spoils those that it mixes with.
  const wasFinite = (at: number): boolean =>
    typeof rule === 'function' || rule.mixes?.length
      ? before.every(Number.isFinite)
      : Number.isFinite(before[rule.sources[at]]);
  if (numbers.some((number, at) => !Number.isFinite(number) && wasFinite(at))) {
    throw new FormatError(
      'unsupported',
      `${path} would be too large a number at this scale: use a smaller one.`,
    );
  }
  const newRows = rows.map((row, at) =>
    at < rowCount ? numbers.slice(at * columns, (at + 1) * columns) : row,
  );
  return [newRows[0][0], newRows[0], newRows][shape.length];
}

function wrongShape(path: string, shape: readonly number[]): FormatError {
  const [columns, rowCount] = shape.toReversed();
  const expected = [
    'a number',
    `${columns} numbers`,
    `${rowCount}${columns === 4 ? ' or 4' : ''} rows of ${columns} numbers`,
  ];
  return new FormatError('malformed', `${path} is not ${expected[shape.length]}.`);
}

function isNumbers(value: unknown): value is number[] {
  return Array.isArray(value) && value.every((item) => typeof item === 'number');
}
