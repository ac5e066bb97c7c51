// PLY gives no meaning to a name. What has no rule is refused if it is surely spatial, and draws a warning if it may be.
import { type Conversion, movesOrigin } from '../../core/conventions/conversion.js';
import { changesNothing } from '../../core/quantities/rule.js';
import * as quantities from '../../core/quantities/table.js';
import type { FileTask } from '../converter.js';
import { type Element, isList, type Property, quoteName } from './schema.js';
import { findSplatPrefix } from './splats.js';
import { statesVerticalAxis } from './vertical-axis.js';

/** Points and offsets follow the axes and the unit, and points the origin too. */
const POINT_WORDS =
  '[xyz]|pos|position|origin|cent(er|re|roid)|bbox|bounds|translation|transform|matrix|pose|extrinsic';
const OFFSET_WORDS = 'v[xyz]|vel|velocity|motion|cov|covariance|f_offset|scale(?=_\\d)';
const DIRECTION_WORDS =
  '[nq][xyz]|normal|binormal|(bi)?tangent|dir|direction|omega|rot|rotation|quat|quaternion|orientation|axis';
/** Colour that depends on the view: harmonics under other names, and lobes of spherical betas or Gaussians. */
const VIEW_COLOUR_WORDS =
  '(f|features?)_(rest|spec|specular)|sh(n|_?rest|[1-9]?(?=_\\d))|harmonic|sb_param|a?sg(?=_)';
const LENGTH_WORDS =
  'radius|radii|diameter|length|width|height|depth|thickness|dist|distance|range|elevation|altitude|' +
  'displacement|area|volume|filter_3d';

const FOLLOWS_AXES = anyWordOf(POINT_WORDS, OFFSET_WORDS, DIRECTION_WORDS, VIEW_COLOUR_WORDS);
const FOLLOWS_UNIT = anyWordOf(POINT_WORDS, OFFSET_WORDS, LENGTH_WORDS);
const FOLLOWS_ORIGIN = anyWordOf(POINT_WORDS, 'elevation|altitude');
const IS_OFFSET = anyWordOf(OFFSET_WORDS);
const IS_DIRECTION = new RegExp(`${anyWordOf(DIRECTION_WORDS).source}|normal|tangent|dir|axis`);

const NORMAL_LIST = /(^|_)normals?$/;
/** A splat's colour by direction, in a layout that differs from program to program. `sh_0` to `sh_2` may be a plain colour. */
const SPLAT_VIEW_COLOUR =
  /(^|_)((features?_rest|sh_?(n|rest)|sh[1-9]|sb_params)_\d+|(sh|harmonics?)_([3-9]|\d\d+))$/;

/** Survey software notes what it took off the coordinates, and splat trainers which way is up. */
const OFFSET_COMMENT = /^(global[ _]?)?(offset|shift|origin)(_?[xyz])?\b/i;
const AXIS_COMMENT = /^(vertical|up)[ _]?axis\b/i;
const UNIT_COMMENT = /^units?\b/i;

const MAX_NAMED = 6;

type Effects = Readonly<Record<'changesAxes' | 'changesUnit' | 'changesOrigin', boolean>>;

/** Refuses or warns of the properties, other than the `known` ones, that this conversion should have changed. */
export function reportUnconverted(element: Element, known: readonly Property[], task: FileTask): void {
  const converted = new Set(known);
  const others = element.properties.filter((property) => !converted.has(property));
  const effects = effectsOf(task.conversion);
  const directional = new Set(effects.changesAxes ? findDirectionalProperties(element, others) : []);
  if (directional.size > 0) {
    task.refuseUnlessPartial(
      `Element ${quoteName(element)} has directions that stay in the old axes: ${listNames([...directional])}.`,
    );
  }
  const names = new Set(element.properties.map(({ name }) => name));
  const suspects = others.filter(
    (property) => !directional.has(property) && looksAffected(property.name, names, effects),
  );
  if (suspects.length === 0) return;
  task.warnIncomplete(
    `Element ${quoteName(element)} has data that looks spatial but is not known, and was not converted: ${listNames(suspects)}.`,
  );
}

/** Warns of the first comment of each kind that the conversion may make untrue. */
export function warnOfSpatialComments(comments: readonly string[], task: FileTask): void {
  const { changesAxes, changesUnit, changesOrigin } = effectsOf(task.conversion);
  const [offset, axis, unit] = [OFFSET_COMMENT, AXIS_COMMENT, UNIT_COMMENT].map((pattern) =>
    comments.find((comment) => pattern.test(comment) && !statesVerticalAxis(comment)),
  );
  if (offset && (changesAxes || changesUnit || changesOrigin))
    task.warnIncomplete(staleComment(offset, changesAxes ? 'axes' : changesUnit ? 'unit' : 'origin'));
  if (axis && changesAxes) task.warn(staleComment(axis, 'axes'));
  if (unit && changesUnit) task.warn(staleComment(unit, 'unit'));
}

function effectsOf(conversion: Conversion): Effects {
  return {
    changesAxes: !changesNothing(quantities.direction.rule(conversion)),
    changesUnit: conversion.scale !== 1,
    changesOrigin: movesOrigin(conversion),
  };
}

function findDirectionalProperties(element: Element, properties: readonly Property[]): Property[] {
  const isSplat = findSplatPrefix(element) !== undefined;
  return properties.filter((property) =>
    isList(property) ? NORMAL_LIST.test(property.name) : isSplat && SPLAT_VIEW_COLOUR.test(property.name),
  );
}

function listNames(properties: readonly Property[]): string {
  const rest = properties.length > MAX_NAMED ? ` and ${properties.length - MAX_NAMED} more` : '';
  return properties.slice(0, MAX_NAMED).map(quoteName).join(', ') + rest;
}

function looksAffected(name: string, names: ReadonlySet<string>, effects: Effects): boolean {
  if (/_ind(ex|ices)$/.test(name)) return false;
  const isOfVector = isOneOfThreeAxes(name, names);
  if (effects.changesAxes && (isOfVector || FOLLOWS_AXES.test(name))) return true;
  if (IS_DIRECTION.test(name)) return false;
  if (effects.changesUnit && (isOfVector || FOLLOWS_UNIT.test(name))) return true;
  return effects.changesOrigin && (isOfVector || FOLLOWS_ORIGIN.test(name)) && !IS_OFFSET.test(name);
}

/** Whether the name starts or ends with an axis, and the same name exists for the other two, as with `px`, `py`, `pz`. */
function isOneOfThreeAxes(name: string, names: ReadonlySet<string>): boolean {
  return [/^[xyz]/, /[xyz](?=\d{0,3}$)/].some(
    (axis) => axis.test(name) && [...'xyz'].every((letter) => names.has(name.replace(axis, letter))),
  );
}

function staleComment(text: string, subject: 'axes' | 'unit' | 'origin'): string {
  return `The header's comment ${quoteName({ name: text })} was kept, and still speaks of the old ${subject}.`;
}

/** Matches a name that has one of the words, or its plural, between characters that are not letters. */
function anyWordOf(...alternatives: string[]): RegExp {
  return new RegExp(`(^|[^a-z])(${alternatives.join('|')})s?([^a-z]|$)`);
}
