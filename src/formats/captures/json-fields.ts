import { applied, changesNothing, type Rule } from '../../core/quantities/rule.js';
import { FormatError } from '../../io/format-error.js';
import { isObject, type JsonObject } from '../../io/json/json-scanner.js';
import { quoteText } from '../../io/text/characters.js';
import type { FileTask } from '../converter.js';

/** By key. `shape` is empty for a number, a length for a list, and rows and columns for a list of rows. */
export type Fields = Record<string, { readonly shape: readonly number[]; readonly rule: Rule }>;

/** Fields that are known to depend on the axes, and on the unit, in a way that has no rule. */
const FOLLOWS_AXES = /^(?:render_aabb|aabb_range|offset|envmap|driver_parameters)$/;
const FOLLOWS_UNIT =
  /^(?:(?:aabb_|applied_)?scale|depth_unit_scale_factor|near|far|depth(?:_file)?_path)$|(?:^|_)radius$/;
/** Lists of three numbers, and matrices, that are not spatial. */
const NOT_SPATIAL = /colou?r|intrinsic|distortion|shutter|^k$|^camera_matrix$/i;

const MAX_NAMED = 8;
const MAX_DEPTH = 4;

/** Converts the known fields of JSON objects in place, and notes the others that look spatial. */
export class FieldConverter {
  readonly #task: FileTask;
  readonly #unconverted = new Set<string>();

  constructor(task: FileTask) {
    this.#task = task;
  }

  /** `path` leads to the object, for messages. The caller sees to the member `except` itself. */
  convert(object: JsonObject, path: string, fields: Fields, except?: string): void {
    for (const [key, value] of Object.entries(object)) {
      if (value === null || key === except) continue;
      if (Object.hasOwn(fields, key))
        object[key] = converted(value, fields[key], path ? `${path}.${key}` : key);
      else if (this.#isAffected(key, value)) this.#unconverted.add(key);
    }
  }

  /** Each object needs one key of each list in `required`. */
  convertList(
    list: readonly unknown[],
    path: string,
    fields: Fields,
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
      if (isObject(object)) this.convert(object, `${path}[${index}]`, fields);
    }
  }

  warnOfTheRest(): void {
    const keys = [...this.#unconverted];
    if (keys.length === 0) return;
    const named = keys.slice(0, MAX_NAMED).map((key) => quoteText(new TextEncoder().encode(key)));
    const rest = keys.length > MAX_NAMED ? ` and ${keys.length - MAX_NAMED} more` : '';
    this.#task.warnIncomplete(
      `Fields that may depend on the axes or the unit were not converted: ${named.join(', ')}${rest}.`,
    );
  }

  #isAffected(key: string, value: unknown): boolean {
    const { world, scale } = this.#task.conversion;
    if (scale !== 1 && FOLLOWS_UNIT.test(key)) return true;
    return (scale !== 1 || !changesNothing(world)) && looksSpatial(key, value, MAX_DEPTH);
  }
}

/** A vector, a quaternion or a matrix, or an object that holds one. */
function looksSpatial(key: string, value: unknown, depth: number): boolean {
  if (FOLLOWS_AXES.test(key)) return true;
  if (depth === 0 || NOT_SPATIAL.test(key)) return false;
  if (isObject(value))
    return Object.entries(value).some(([name, inner]) => looksSpatial(name, inner, depth - 1));
  if (!Array.isArray(value)) return false;
  return isNumbers(value) ? [3, 4, 9, 12, 16].includes(value.length) : looksSpatial(key, value[0], depth - 1);
}

function converted(value: unknown, { shape, rule }: Fields[string], path: string): unknown {
  const [columns = 1, rowCount = 1] = shape.toReversed();
  const rows = [[[value]], [value], value][shape.length];
  // The fourth row of an affine matrix is optional, and does not change.
  const allowedRows = columns === 4 ? [rowCount, 4] : [rowCount];
  const isRow = (row: unknown): row is number[] => isNumbers(row) && row.length === columns;
  if (!Array.isArray(rows) || !allowedRows.includes(rows.length) || !rows.every(isRow)) {
    const expected = [
      'a number',
      `${columns} numbers`,
      `${allowedRows.join(' or ')} rows of ${columns} numbers`,
    ];
    throw new FormatError('malformed', `${path} is not ${expected[shape.length]}.`);
  }
  const numbers = applied(rule, rows.flat());
  if (!numbers.every(Number.isFinite)) {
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

function isNumbers(value: unknown): value is number[] {
  return Array.isArray(value) && value.every(Number.isFinite);
}
