// instant-ngp trains in a box round (0.5, 0.5, 0.5), where a point p of the world lies at scale·p + offset.
// The same part of the scene has to stay in that box, so the box turns about its middle and keeps its size.
import type { Conversion } from '../../core/conventions/conversion.js';
import { applied, changesNothing, type Rule, reordered } from '../../core/quantities/rule.js';
import * as quantities from '../../core/quantities/table.js';
import { isObject, type JsonObject } from '../../io/json/json-scanner.js';
import { type Fields, inverseLength } from './json-fields.js';

/** A file with none of these, such as a Blender set, is made for any loader and gains no fields. */
const OWN_KEYS = ['aabb_scale', 'offset', 'render_aabb', 'integer_depth_scale', 'normal_mts_args'];

/** `axes` are those of the world that the box has for its x, y and z. */
const USUAL_BOX = { scale: 0.33, offset: 0.5, axes: [1, 2, 0] };
const MITSUBA_BOX = { scale: 0.66, offset: 0.165, axes: [0, 1, 2] };

const LIGHT_KEYS = ['LightX', 'LightY', 'LightZ'];

export function trainingBoxFields(root: JsonObject, conversion: Conversion): Fields {
  const { axes } = defaultBoxOf(root);
  const corners = quantities.bounds.rule({ ...conversion, scale: 1 });
  const cornerOrder = [...axes, ...axes.map((axis) => 3 + axis)];
  return {
    scale: { shape: [], rule: inverseLength(conversion) },
    offset: { shape: [3], rule: aboutMiddle(conversion.world) },
    render_aabb: { shape: [2, 3], rule: aboutMiddle(reordered(corners, cornerOrder)) },
  };
}

/** Writes out what the loader would assume, wherever the conversion changes it. */
export function spellOutTrainingBox(root: JsonObject, { world, scale }: Conversion): void {
  // An aabb takes the place of both the scale and the offset.
  if ('aabb' in root || !OWN_KEYS.some((key) => key in root)) return;
  const defaults = defaultBoxOf(root);
  if (scale !== 1) root.scale ??= defaults.scale;
  const offset = root.offset ?? defaults.offset;
  if (typeof offset === 'number' && offset !== 0.5 && world.signs.includes(-1))
    root.offset = [offset, offset, offset];
}

/** A frame's `driver_parameters` hold the direction of its light. A missing component is 0. */
export function convertLight({ driver_parameters: parameters }: JsonObject, { world }: Conversion): void {
  if (!isObject(parameters) || changesNothing(world)) return;
  const direction = LIGHT_KEYS.map((key) => Number(parameters[key] ?? 0));
  if (!direction.every(Number.isFinite)) return;
  for (const [axis, value] of applied(world, direction).entries()) {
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
