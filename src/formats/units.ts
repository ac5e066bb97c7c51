import type { Declared } from './survey.js';

/** Only these are taken for units, so that "unit cube" states none. */
const UNITS: readonly (readonly [symbol: string, names: string])[] = [
  ['um', 'microns?|micromet(?:er|re)s?'],
  ['mm', 'millimet(?:er|re)s?'],
  ['cm', 'centimet(?:er|re)s?'],
  ['dm', 'decimet(?:er|re)s?'],
  ['m', 'met(?:er|re)s?'],
  ['km', 'kilomet(?:er|re)s?'],
  ['in', 'inch|inches'],
  ['ft', 'foot|feet'],
  ['yd', 'yards?'],
];

/** "Units are in meters" does not speak of inches. */
const UNIT_NOTE =
  /\bunits?(?:\s*[=:]\s*|\s+(?:(?:are|is)\s+)?(?:in\s+)?)([a-z]+)|\buses ([a-z]+) as units\b/i;

/** Takes the unit from a note such as `UNITS=mm`, or Maya's `This file uses centimeters as units`. The first one holds. */
export function declareUnit(declared: Declared, note: string): void {
  const [, after, before] = UNIT_NOTE.exec(note) ?? [];
  const name = after ?? before ?? '';
  const unit =
    name && UNITS.find(([symbol, names]) => new RegExp(`^(?:${symbol}|${names})$`, 'i').test(name))?.[0];
  if (unit) declared.unit ??= unit;
}
