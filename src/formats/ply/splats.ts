import type { Conversion } from '../../core/conventions/conversion.js';
import { QUATERNION_ORDERS } from '../../core/quantities/orders.js';
import { withTurnInAxes } from '../../core/quantities/placed-rules.js';
import { mixesAny, reordered } from '../../core/quantities/rule.js';
import * as quantities from '../../core/quantities/table.js';
import { FormatError, unpackingRemedy } from '../../io/format-error.js';
import type { FileTask } from '../converter.js';
import {
  type Element,
  findProperties,
  type Item,
  isList,
  type Property,
  quoteName,
  unsupported,
} from './schema.js';

const CHANNELS = 3;
const BANDS = [quantities.harmonics1, quantities.harmonics2, quantities.harmonics3];
/** Programs put a prefix before the names that they do not know, as CloudCompare does `scalar_`. */
const SPLAT_NAME = /^(.*)(?:f_dc_0|rot_0|f_rest_\d+)$/;
/** Far more than a file has, and a bound on the searches of a long header. */
const MAX_PREFIXES = 8;
const REMEDY = 'Export the splats as an uncompressed PLY';

/** Refuses the splat layouts that pack several numbers into one, or look them up in a table. */
export function refusePackedSplats(elements: readonly Element[]): void {
  const packed = elements.find(
    ({ name, properties }) =>
      name === 'codebook_centers' ||
      properties.some((property) => /^packed_(position|rotation|scale)$/.test(property.name)),
  );
  if (packed) {
    const problem = `Element ${quoteName(packed)} holds compressed Gaussian splats, which cannot be converted`;
    const isSuperSplat = packed.name !== 'codebook_centers';
    const remedy = isSuperSplat ? `${REMEDY}, or ${unpackingRemedy('in.compressed.ply')}` : REMEDY;
    throw new FormatError('unsupported', `${problem}. ${remedy}.`);
  }
}

/** The rotation, sizes and spherical harmonics of Gaussian splats. Ordinary vertices have none. */
export function splatItems(element: Element, task: FileTask): Item[] {
  const { conversion } = task;
  const prefix = findSplatPrefix(element);
  if (prefix === undefined) return [];
  const [rotation, scales, harmonics] = ['rot_', 'scale_', 'f_rest_'].map((name) =>
    numbered(element, prefix + name),
  );
  for (const series of [rotation, scales, harmonics]) checkSeries(element, series);
  if (rotation.length !== 0 && rotation.length !== 4) throw unknownLayout(element, rotation, '4');
  if (scales.length > 3) throw unknownLayout(element, scales, 'at most 3');
  if (scales.length === 2 && rotation.length === 0) throw unknownLayout(element, scales, '3, or a rotation');
  if (scales.length === 3 && rotation.length === 0 && mixesAny(quantities.splatRotation.rule(conversion))) {
    task.refuseUnlessPartial(
      `Element ${quoteName(element)} has splats with three scales and no rotation, so their shapes cannot be turned.`,
    );
  }
  const items = [...shapeItems(rotation, scales, conversion), ...colourItems(element, harmonics, conversion)];
  // Mip-Splatting's smoothing filter is a length.
  const filter = findProperties(element, [`${prefix}filter_3d`]);
  return filter ? [...items, { properties: filter, rule: quantities.length.rule(conversion) }] : items;
}

/**
 * The prefix of the splat properties' names, often empty, or undefined if the element holds no splats.
 * The shortest wins, so that `delta_rot_0` is not taken for the rotation beside `rot_0`.
 */
export function findSplatPrefix(element: Element): string | undefined {
  const prefixes = new Set(element.properties.flatMap(({ name }) => SPLAT_NAME.exec(name)?.[1] ?? []));
  return [...prefixes]
    .sort((a, b) => a.length - b.length)
    .slice(0, MAX_PREFIXES)
    .find((prefix) => holdsSplats(element, prefix));
}

function holdsSplats(element: Element, prefix: string): boolean {
  const has = (wanted: string): boolean => element.properties.some(({ name }) => name === prefix + wanted);
  if (has('f_dc_0') || numbered(element, `${prefix}f_rest_`).length > 0) return true;
  // Alone, a name such as `camera_rot_0` may be any quaternion, in any order.
  const isSplatRotation = prefix === '' || prefix.startsWith('scalar_') || has('opacity');
  return isSplatRotation && numbered(element, `${prefix}rot_`).length === 4;
}

/**
 * A splat's own axes are renamed with the world's: its rotation becomes R·C·Q·C⁻¹, and its scales move.
 * A flat splat has to stay in its own xy plane, so where z moves it is turned instead.
 */
function shapeItems(rotation: Property[], scales: Property[], conversion: Conversion): Item[] {
  const isTurned = scales.length === 2 && withTurnInAxes(conversion).world.sources[2] !== 2;
  const scaleItems =
    isTurned || scales.length < 2
      ? scales.map((scale) => ({ properties: [scale], rule: quantities.logLength.rule(conversion) }))
      : [
          {
            properties: scales,
            rule: reordered(quantities.splatLogSize.rule(conversion), [...scales.keys()]),
          },
        ];
  if (rotation.length === 0) return scaleItems;
  const quantity = isTurned ? quantities.discRotation : quantities.splatRotation;
  const rule = reordered(quantity.rule(conversion), QUATERNION_ORDERS.wxyz);
  return [{ properties: rotation, rule }, ...scaleItems];
}

/** The file holds every band of red, then of green, then of blue. */
function colourItems(element: Element, harmonics: Property[], conversion: Conversion): Item[] {
  const perChannel = harmonics.length / CHANNELS;
  const items: Item[] = [];
  let start = 0;
  for (const band of BANDS) {
    const length = band.length;
    if (start + length > perChannel) break;
    const rule = band.rule(conversion);
    for (let first = start; first < harmonics.length; first += perChannel) {
      items.push({ properties: harmonics.slice(first, first + length), rule });
    }
    start += length;
  }
  if (start !== perChannel)
    throw unknownLayout(element, harmonics, '9, 24 or 45, for harmonics of degree 1, 2 or 3');
  return items;
}

/** The properties named `prefix` and a number, in the order of those numbers. */
function numbered(element: Element, prefix: string): Property[] {
  const suffixOf = ({ name }: Property): string => name.slice(prefix.length);
  return element.properties
    .filter((property) => property.name.startsWith(prefix) && /^\d+$/.test(suffixOf(property)))
    .sort((a, b) => Number(suffixOf(a)) - Number(suffixOf(b)));
}

function checkSeries(element: Element, properties: readonly Property[]): void {
  properties.forEach((property, index) => {
    if (!property.name.endsWith(`_${index}`)) {
      throw unsupported(element, property, `is out of sequence: a Gaussian splat has number ${index} there`);
    }
    if (isList(property) || (property.type !== 'float32' && property.type !== 'float64')) {
      throw unsupported(element, property, `is not a float or a double. ${REMEDY}`);
    }
  });
}

function unknownLayout(element: Element, properties: Property[], expected: string): FormatError {
  const problem = `is one of ${properties.length} such numbers, but a Gaussian splat has ${expected}`;
  return unsupported(element, properties[0], problem);
}
