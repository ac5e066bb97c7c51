// The spatial numbers that are in the JSON itself.

import { show } from '../../../core/checks/messages.js';
import { applied, changesNothing, type Rule } from '../../../core/quantities/rule.js';
import * as quantities from '../../../core/quantities/table.js';
import type { FileTask } from '../../converter.js';
import { malformed, overflows } from '../document/errors.js';
import { type Gltf, isObject, type JsonObject } from '../document/schema.js';
import { type Descriptions, nodesNamedAs } from '../extensions/catalog.js';
import type { SpatialProperty } from '../extensions/description.js';
import { type Notation, plainNumbers } from '../extensions/notations.js';
import { forEachMatch, type Keys, keysOf, pathText } from '../extensions/pointers.js';

const TRANSLATION: SpatialProperty = { pointer: '/nodes/*/translation', quantity: quantities.position };

/** Each local transform becomes C·M·C⁻¹. Their products are then converted too, so no root has to be added. */
const CORE_PROPERTIES: readonly SpatialProperty[] = [
  TRANSLATION,
  { pointer: '/nodes/*/rotation', quantity: quantities.rotation },
  { pointer: '/nodes/*/scale', quantity: quantities.scale },
  { pointer: '/nodes/*/matrix', quantity: quantities.transform },
  { pointer: '/cameras/*/perspective/znear', quantity: quantities.length },
  { pointer: '/cameras/*/perspective/zfar', quantity: quantities.length },
  { pointer: '/cameras/*/orthographic/znear', quantity: quantities.length },
  { pointer: '/cameras/*/orthographic/zfar', quantity: quantities.length },
  { pointer: '/cameras/*/orthographic/xmag', quantity: quantities.length },
  { pointer: '/cameras/*/orthographic/ymag', quantity: quantities.length },
];

/** A double holds this many decimal digits. Any further ones are noise from rounding. */
const SIGNIFICANT_DIGITS = 15;

/** A property that a conversion changes. It has a `defaultValue` only if that changes too. */
export interface ChangingProperty extends SpatialProperty {
  readonly rule: Rule;
  /** For each old component of the quantity, its new place and what happens to it alone. */
  readonly components: readonly ComponentChange[];
  readonly notation: Notation;
  /** The keys from the root to the objects that hold the property, and its own. */
  readonly holderKeys: readonly string[];
  readonly key: string;
}

export interface ComponentChange {
  readonly place: number;
  readonly rule: Rule;
}

/** What happens to a property in one object, and the key that it has afterwards. */
export interface PropertyChange {
  readonly rule: Rule;
  readonly key: string;
}

export function changingProperties(
  gltf: Gltf,
  descriptions: Descriptions,
  task: FileTask,
): ChangingProperty[] {
  const weightIndices = nodesNamedAs('weightNodes', gltf, descriptions);
  const weightNodes = new Set<unknown>([...weightIndices].map((index) => gltf.nodes?.[index as number]));
  const core = CORE_PROPERTIES.map((property) =>
    property === TRANSLATION && weightNodes.size > 0
      ? { ...property, appliesTo: (node: JsonObject) => !weightNodes.has(node) }
      : property,
  );
  return [...core, ...[...descriptions.values()].flatMap(({ properties = [] }) => properties)]
    .map((property) => withRule(property, property.quantity.rule(task.conversion)))
    .filter(({ rule }) => !changesNothing(rule));
}

export function convertProperties(gltf: Gltf, properties: readonly ChangingProperty[], task: FileTask): void {
  // A value takes a new key last, when the value that had that key has been read.
  const moved: [holder: JsonObject, key: string, value: unknown][] = [];
  for (const property of properties) {
    if (property.defaultValue !== undefined) addImpliedHolders(gltf, property);
    forEachMatch(gltf, property.holderKeys, (holder, keys) => {
      if (!isObject(holder)) return;
      const value = holder[property.key] ?? property.defaultValue;
      const change = value === undefined ? undefined : changeIn(holder, property);
      const converted = change && convertedValue(value, property, change.rule, keys, task);
      if (!change || converted === undefined) return;
      if (change.key === property.key) {
        holder[change.key] = converted;
      } else {
        delete holder[property.key];
        moved.push([holder, change.key, converted]);
      }
    });
  }
  for (const [holder, key, value] of moved) holder[key] = value;
}

/** Returns nothing where the property does not apply to `holder`, or names no valid axis. */
export function changeIn(holder: JsonObject, property: ChangingProperty): PropertyChange | undefined {
  if (property.appliesTo?.(holder) === false) return undefined;
  if (!property.axisIn) return property;
  const axis = property.axisIn(holder);
  const rule = typeof axis === 'number' ? property.components[axis]?.rule : undefined;
  return rule && { rule, key: rule.signs[0] < 0 ? (property.otherEnd ?? property.key) : property.key };
}

function withRule(property: SpatialProperty, rule: Rule): ChangingProperty {
  const keys = keysOf(property.pointer);
  const defaults = [property.defaultValue ?? []].flat();
  const changesDefault =
    defaults.length > 0 && applied(rule, defaults).some((now, at) => now !== defaults[at]);
  return {
    ...property,
    rule,
    components: rule.sources.map((_, component) => componentAt(rule, rule.sources.indexOf(component))),
    notation: property.notation ?? plainNumbers(property.axisIn ? 1 : rule.sources.length),
    defaultValue: changesDefault ? property.defaultValue : undefined,
    holderKeys: keys.slice(0, -1),
    key: keys[keys.length - 1],
  };
}

/** What a rule does to the one number that ends up in this place. */
function componentAt({ signs, scalings = [] }: Rule, place: number): ComponentChange {
  const own = scalings.filter(({ index }) => index === place).map((scaling) => ({ ...scaling, index: 0 }));
  return { place, rule: { sources: [0], signs: [signs[place]], scalings: own } };
}

/** `{ "type": "box" }` may leave out its `box`, which then has only defaults. */
function addImpliedHolders(gltf: Gltf, { holderKeys }: ChangingProperty): void {
  const name = holderKeys[holderKeys.length - 1];
  forEachMatch(gltf, holderKeys.slice(0, -1), (parent) => {
    if (isObject(parent) && parent.type === name) parent[name] ??= {};
  });
}

/** A value that cannot be read is an error in the core. In an extension, `partial` lets it stay as it is. */
function convertedValue(
  value: unknown,
  { notation, key }: ChangingProperty,
  rule: Rule,
  holderKeys: Keys,
  task: FileTask,
): unknown {
  const numbers = notation.read(value);
  if (!numbers) {
    const found = typeof value === 'object' ? 'not' : `${show(value).slice(0, 80)}, but must be`;
    const problem = `${pathText([...holderKeys, key])} is ${found} ${notation.expected}`;
    if (!holderKeys.includes('extensions'))
      throw malformed(`${problem}: correct it, or export the model again.`);
    if (!changesNothing(rule)) task.refuseUnlessPartial(`${problem}, so it cannot be converted.`);
    return undefined;
  }
  const converted = appliedToDecimals(rule, numbers);
  if (!converted.every(Number.isFinite)) throw overflows(pathText([...holderKeys, key]));
  return notation.write(converted, value);
}

/** Numbers in JSON are text, where 1.1 times 100 is 110 and not 110.00000000000001. */
function appliedToDecimals(rule: Rule, numbers: readonly number[]): number[] {
  const { sources, signs, scalings } = rule;
  if (!scalings?.length) return applied(rule, numbers);
  const values = applied({ sources, signs }, numbers);
  for (const { index, factor, addend } of scalings)
    values[index] = decimalProduct(values[index], factor) + addend;
  return values;
}

/** A power of ten moves the exponent, and loses no digit. */
function decimalProduct(value: number, factor: number): number {
  const shift = Math.round(Math.log10(factor));
  const isPowerOfTen = Number(factor.toPrecision(SIGNIFICANT_DIGITS)) === Number(`1e${shift}`);
  if (!isPowerOfTen) return Number((value * factor).toPrecision(SIGNIFICANT_DIGITS));
  const [digits, exponent] = value.toExponential().split('e');
  return Number(`${digits}e${Number(exponent) + shift}`);
}
