import { show, showList, suggestion, wrongNumber, wrongString, wrongType, wrongValue } from './messages.js';

/** Stands in for absent options. Checks skip it, as even an empty `for…in` takes a tenth of a call on one item. */
export const NO_OPTIONS = {};

/** One of `choices`. Without a `fallback` the value is required. */
export function readChoice<Choice extends string>(
  name: string,
  value: unknown,
  choices: readonly Choice[],
  fallback?: Choice,
): Choice {
  if (value === undefined && fallback !== undefined) return fallback;
  if (choices.includes(value as Choice)) return value as Choice;
  throw wrongString(name, value, `use one of ${showList(choices)}`);
}

/** An optional choice, by default the first. `value` is `options[name]`. */
export function readOption<Choice extends string>(
  options: object,
  name: string,
  value: unknown,
  choices: readonly Choice[],
): Choice {
  if (value !== undefined) return readChoice(name, value, choices);
  if (options !== NO_OPTIONS) checkNotMisplaced(options, name, choices);
  return choices[0];
}

/**
 * Refuses one of the `choices` of the option `name` under another key, such as `layout: 'wxyz'`. That key might
 * pass unread, and the result would be wrong. The first choice is the default, so it does no harm.
 */
export function checkNotMisplaced(options: object, name: string, choices: readonly string[]): void {
  for (const key in options) {
    const value = (options as Record<string, string>)[key];
    if (choices.indexOf(value) > 0) throw wrongValue(key, value, `write ${name}: ${show(value)} instead`);
  }
}

/** A whole number of at least `least`. Without a `fallback` the value is required. */
export function readWholeNumber(name: string, value: unknown, least: number, fallback?: number): number {
  if (value === undefined && fallback !== undefined) return fallback;
  if (Number.isSafeInteger(value) && (value as number) >= least) return value as number;
  throw wrongNumber(name, value, `use a whole number of at least ${least}`);
}

export function readFlag(name: string, value: unknown, fallback = false): boolean {
  if (value === undefined) return fallback;
  if (typeof value === 'boolean') return value;
  throw wrongType(name, value, 'use true or false');
}

/** An array or a `Map` is refused, since its entries are not its keys. */
export function checkObject(name: string, value: unknown, example: string): asserts value is object {
  if (typeof value !== 'object' || value === null || Symbol.iterator in value) {
    throw wrongType(name, value, `pass an object such as ${example}`);
  }
}

/** Refuses keys outside `known`: an ignored, misspelt `stride` would convert the wrong numbers. */
export function checkKeys(name: string, value: object, known: readonly string[]): void {
  for (const key in value) {
    if (!known.includes(key) && (value as Record<string, unknown>)[key] !== undefined) {
      throw new RangeError(
        `${name} has the unknown key '${key}': remove it, or use ${suggestion(key, known)}.`,
      );
    }
  }
}

export function checkOptions(options: unknown, known: readonly string[]): void {
  checkObject('options', options, '{ name: value }');
  checkKeys('options', options, known);
}
