// A small vocabulary for checking JSON, with errors that give the path.
import { show } from '../../../core/checks/messages.js';
import { isObject, type JsonObject } from './schema.js';

/** What is wrong with `value`, if anything, as the rest of a sentence that starts with its path. */
export type Shape = (value: unknown, root: JsonObject) => string | undefined;

export function where(expected: string, holds: (value: unknown, root: JsonObject) => boolean): Shape {
  return (value, root) => {
    if (holds(value, root)) return undefined;
    return ` is ${value === undefined ? 'missing' : show(value).slice(0, 80)}, but must be ${expected}`;
  };
}

export const text = where('a string', (value) => typeof value === 'string');
export const flag = where('true or false', (value) => typeof value === 'boolean');
export const whole = where('a whole number', isWhole);
export const anyArray = where('an array', Array.isArray);
const anyObject = where('an object', isObject);
export const finiteNumbers = listOf(where('a finite number', Number.isFinite));

function isWhole(value: unknown): value is number {
  return Number.isSafeInteger(value) && (value as number) >= 0;
}

export function oneOf(choices: readonly unknown[]): Shape {
  return where(`one of ${choices.join(', ')}`, (value) => choices.includes(value));
}

export function indexInto(list: string): Shape {
  return where(`the index of one of the ${list}`, (value, root) => {
    const items = root[list];
    return isWhole(value) && Array.isArray(items) && value < items.length;
  });
}

export function numbers(length: number): Shape {
  return (value, root) => {
    if (!Array.isArray(value) || value.length === length) return finiteNumbers(value, root);
    return ` has ${value.length} items, but must have ${length} numbers`;
  };
}

export function listOf(item: Shape): Shape {
  return (value, root) => {
    if (!Array.isArray(value)) return anyArray(value, root);
    for (let index = 0; index < value.length; index++) {
      const problem = item(value[index], root);
      if (problem) return `[${index}]${problem}`;
    }
    return undefined;
  };
}

export function mapOf(item: Shape): Shape {
  return (value, root) => {
    if (!isObject(value)) return anyObject(value, root);
    for (const key in value) {
      const problem = item(value[key], root);
      if (problem) return `.${key}${problem}`;
    }
    return undefined;
  };
}

/** Properties that are not named may hold anything. Some serialisers write null for one that is absent. */
export function object(required: Record<string, Shape>, optional: Record<string, Shape> = {}): Shape {
  const requiredKeys = Object.keys(required);
  const shapes = new Map(Object.entries({ extensions: anyObject, ...required, ...optional }));
  return (value, root) => {
    if (!isObject(value)) return anyObject(value, root);
    let requiredFound = 0;
    for (const key in value) {
      const shape = shapes.get(key);
      if (!shape) continue;
      const member = value[key];
      if (requiredKeys.includes(key)) requiredFound++;
      else if (member === null) {
        delete value[key];
        continue;
      }
      const problem = shape(member, root);
      if (problem) return `.${key}${problem}`;
    }
    if (requiredFound === requiredKeys.length) return undefined;
    const missing = requiredKeys.find((key) => value[key] === undefined) as string;
    return `.${missing}${required[missing](undefined, root)}`;
  };
}
