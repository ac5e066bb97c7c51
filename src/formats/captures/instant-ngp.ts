// instant-ngp trains in a box round (0.5, 0.5, 0.5), where a point p of the world lies at scale·p + offset.
// The same part of the scene has to stay in that box, so the box turns about its middle. It keeps its size,
// unless a free rotation would turn its corners out of it.
import { type Conversion, movesOrigin, withPlacement } from '../../core/conventions/conversion.js';
import type { WorldPlacement } from '../../core/conventions/placement.js';
import { boxAround } from '../../core/quantities/boxes.js';
import { applied, type Rule, reordered } from '../../core/quantities/rule.js';
import * as quantities from '../../core/quantities/table.js';
import { isObject, type JsonObject } from '../../io/json/json-scanner.js';
import { boxConverter, type ConvertNumbers, type Fields, inverseLength, rowsOf } from './json-fields.js';

/** A file with none of these, such as a Blender set, is made for any loader and gains no fields. */
const OWN_KEYS = ['aabb_scale', 'offset', 'render_aabb', 'integer_depth_scale', 'normal_mts_args'];

/** `axes` are those of the world that the box has for its x, y and z. */
const USUAL_BOX = { scale: 0.33, offset: 0.5, axes: [1, 2, 0] };
const MITSUBA_BOX = { scale: 0.66, offset: 0.165, axes: [0, 1, 2] };

const LIGHT_KEYS = ['LightX', 'LightY', 'LightZ'];

export function trainingBoxFields(root: JsonObject, conversion: Conversion): Fields {
  const { axes } = defaultBoxOf(root);
  const cornerOrder = [...axes, ...axes.map((axis) => 3 + axis)];
  if (conversion.placement) return placedBoxFields(root, conversion, conversion.placement, cornerOrder);
  const corners = quantities.bounds.rule({ ...conversion, scale: 1 });
  return {
    scale: { shape: [], rule: inverseLength(conversion) },
    offset: { shape: [3], rule: aboutMiddle(conversion.world) },
    render_aabb: { shape: [2, 3], rule: aboutMiddle(reordered(corners, cornerOrder)) },
  };
}

function placedBoxFields(
  root: JsonObject,
  conversion: Conversion,
  { origin, rotation }: WorldPlacement,
  cornerOrder: readonly number[],
): Fields {
  const growth = growthOf(root, conversion);
  const boxScale = typeof root.scale === 'number' ? root.scale : defaultBoxOf(root).scale;
  const pointAbout = (middle: readonly number[]): Rule =>
    quantities.position.rule(withPlacement({ ...conversion, scale: 1 / growth }, middle, rotation));
  // The offset is where the origin lies in the box, and the new origin lay at offset + scale·o.
  const offset = pointAbout(origin.map((value) => 0.5 - boxScale * value));
  const fromMiddle =
    (convert: ConvertNumbers): ConvertNumbers =>
    (numbers) =>
      convert(numbers).map((value) => value + 0.5);
  return {
    scale: { shape: [], rule: inverseLength({ ...conversion, scale: conversion.scale * growth }) },
    offset: { shape: [3], rule: fromMiddle((numbers) => applied(offset, numbers)) },
    render_aabb: { shape: [2, 3], rule: fromMiddle(boxConverter(pointAbout([0.5, 0.5, 0.5]), cornerOrder)) },
  };
}

/** How many times as long the box's side has to be, to hold what it held. An aabb gives it its longest side. */
function growthOf(root: JsonObject, conversion: Conversion): number {
  const box = rowsOf(root.aabb, [2, 3])?.flat() ?? [0, 0, 0, 1, 1, 1];
  const longestSide = (corners: readonly number[]): number =>
    Math.max(...[0, 1, 2].map((axis) => Math.abs(corners[3 + axis] - corners[axis])));
  return longestSide(boxAround(quantities.direction.rule(conversion), box)) / longestSide(box) || 1;
}

/** Writes out what the loader would assume, wherever the conversion changes it. */
export function spellOutTrainingBox(root: JsonObject, conversion: Conversion): void {
  const { world, scale, placement } = conversion;
  const isOwn = OWN_KEYS.some((key) => key in root) || (placement && typeof root.scale === 'number');
  // An aabb takes the place of both the scale and the offset.
  if ('aabb' in root || !isOwn) return;
  const defaults = defaultBoxOf(root);
  if (scale !== 1 || growthOf(root, conversion) !== 1) root.scale ??= defaults.scale;
  const offset = root.offset ?? defaults.offset;
  const turns = offset !== 0.5 && (world.signs.includes(-1) || placement !== undefined);
  if (typeof offset === 'number' && (turns || movesOrigin(conversion)))
    root.offset = [offset, offset, offset];
}

/** A frame's `driver_parameters` hold the direction of its light. A missing component is 0. */
export function convertLight({ driver_parameters: parameters }: JsonObject, conversion: Conversion): void {
  if (!isObject(parameters)) return;
  const direction = LIGHT_KEYS.map((key) => Number(parameters[key] ?? 0));
  if (!direction.every(Number.isFinite)) return;
  for (const [axis, value] of applied(quantities.direction.rule(conversion), direction).entries()) {
    if (value !== direction[axis]) parameters[LIGHT_KEYS[axis]] = value;
  }
}

function defaultBoxOf(root: JsonObject): typeof USUAL_BOX {
  return 'normal_mts_args' in root ? MITSUBA_BOX : USUAL_BOX;
}

/** About 0.5, a number that would become −x becomes 1 − x. */
function aboutMiddle({ sources, signs }: Rule): Rule {
  const scalings = signs.flatMap((sign, index) => (sign < 0 ? [{ index, factor: 1, addend: 1 }] : []));
  return { sources, signs, scalings };
}
