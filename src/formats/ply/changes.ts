import type { Conversion } from '../../core/conventions/conversion.js';
import { readMatrixOrder } from '../../core/quantities/orders.js';
import { changesNothing, concatenated, reordered } from '../../core/quantities/rule.js';
import * as quantities from '../../core/quantities/table.js';
import { FormatError } from '../../io/format-error.js';
import type { FileTask } from '../converter.js';
import {
  type Element,
  findProperties,
  type Item,
  isFloat,
  isUnsigned,
  type Property,
  quoteName,
  unsupported,
} from './schema.js';
import { refusePackedSplats, splatItems } from './splats.js';
import { reportUnconverted } from './unconverted.js';
import { CornerLists, checkReversibleStrips, findIndexList, warnOfUnreversedLists } from './winding.js';

/** What happens to each record of one element, whatever the file's encoding. */
export interface ElementChanges {
  readonly element: Element;
  /** The numbers known to be spatial, whether or not this conversion changes them. */
  readonly spatial: readonly Property[];
  /** The groups of numbers that this conversion changes, or that an inspection reads. */
  readonly items: readonly Item[];
  /** Present for polygons that are to be reversed. */
  readonly corners: CornerLists | undefined;
  /** The list of indices, where the element holds triangle strips. */
  readonly strips: Property | undefined;
}

type Role = 'vertices' | 'faces' | 'texture-faces' | 'strips' | 'edges';

const ROLES: readonly (readonly [RegExp, Role])[] = [
  [/^(vertex|vertices)$/, 'vertices'],
  [/^(face|polygon|triangle|quad)s?$/, 'faces'],
  // Artec's scanners list the corners of each face a second time, for its texture coordinates.
  [/^multi_texture_face$/, 'texture-faces'],
  [/^tristrips?$/, 'strips'],
  [/^edges?$/, 'edges'],
];

const AXES = ['x', 'y', 'z'];
const NORMALS = [
  ...['n', 'n_', 'normal', 'normal_', 'normal.'].map(withAxes),
  // A misspelling that some splat exporters share.
  ['nxx', 'ny', 'nz'],
];
const CAMERA_ORIGIN = withAxes('view_p');
const CAMERA_ROTATION = AXES.flatMap((row) => withAxes(`${row}_axis`));
/** Where the translation lies in a column-major 4×4 matrix. */
const TRANSLATION = [12, 13, 14];

/** Decides what changes in each element that has data, and counts the vertices and polygons. */
export function findChanges(elements: readonly Element[], task: FileTask): ElementChanges[] {
  refusePackedSplats(elements);
  const filled = elements.filter(({ count }) => count > 0);
  if (!filled.some((element) => roleOf(element) === 'vertices')) {
    throw new FormatError('malformed', 'The file has no geometry: its header declares no vertices.');
  }
  // An element with no properties takes no space, so nothing in the file limits its count.
  return filled
    .filter((element) => element.properties.length > 0 || roleOf(element) === 'vertices')
    .map((element) => changesOf(element, task));
}

function changesOf(element: Element, task: FileTask): ElementChanges {
  const role = roleOf(element);
  if (role === 'vertices' || role === 'faces') task.counts[role] += element.count;
  const items = role ? geometryItems(element, role, task) : cameraItems(element, task.conversion);
  for (const item of items) checkTypes(element, item);
  const spatial = items.flatMap(({ properties }) => properties);
  reportUnconverted(element, spatial, task);
  return {
    element,
    spatial,
    items: items.filter(({ rule, bounds }) => bounds || !changesNothing(rule)),
    ...windingChanges(element, role, task),
  };
}

function roleOf({ name, properties }: Element): Role | undefined {
  if (/^points?$/.test(name) && properties.some((property) => property.name === 'x')) return 'vertices';
  return ROLES.find(([pattern]) => pattern.test(name))?.[1];
}

function geometryItems(element: Element, role: Role, task: FileTask): Item[] {
  const { conversion, survey } = task;
  const position = findProperties(element, AXES);
  if (role === 'vertices' && !position) {
    throw new FormatError(
      'unsupported',
      `Element ${quoteName(element)} does not have all of 'x', 'y' and 'z'.`,
    );
  }
  const bounds = role === 'vertices' ? survey?.bounds : undefined;
  const items: Item[] = position
    ? [{ properties: position, rule: quantities.position.rule(conversion), kind: 'position', bounds }]
    : [];
  for (const names of NORMALS) {
    const properties = findProperties(element, names);
    const isNew = items.every((known) => known.properties[2] !== properties?.[2]);
    if (!properties || !isNew) continue;
    const rule = quantities.direction.rule(conversion);
    items.push({ properties, rule, kind: 'direction', normalized: true });
  }
  return role === 'vertices' ? [...items, ...splatItems(element, task)] : items;
}

function cameraItems(element: Element, conversion: Conversion): Item[] {
  const origin = element.name === 'camera' ? findProperties(element, CAMERA_ORIGIN) : undefined;
  if (!origin) return [];
  const position: Item = { properties: origin, rule: quantities.position.rule(conversion), kind: 'position' };
  const rotation = findProperties(element, CAMERA_ROTATION);
  if (!rotation) return [position];
  // Two programs give these names to different matrices, and only MeshLab's camera has a `k3`.
  if (element.properties.some(({ name }) => name === 'k3')) {
    // Its rows are the camera's own axes. Right is the cross product of the other two, so a mirror leaves a rotation.
    const direction = quantities.direction.rule(conversion);
    const rule = concatenated(quantities.axialVector.rule(conversion), direction, direction);
    return [position, { properties: rotation, rule }];
  }
  // The Point Cloud Library's pose takes the points from the sensor's axes to the world's. Both move alike, so
  // that the points are right for readers that apply the pose, and for those that do not.
  const byRows = readMatrixOrder({ shape: '3x3', layout: 'row-major' });
  const rule = reordered(quantities.motion.rule(conversion), [...TRANSLATION, ...byRows]);
  return [{ properties: [...origin, ...rotation], rule }];
}

/** Refuses a change that the item's types cannot hold. */
function checkTypes(element: Element, { properties, rule }: Item): void {
  for (const [index, target] of properties.entries()) {
    const source = properties[rule.sources[index]];
    if (source.type !== target.type) {
      const problem = `is ${target.type}, but has to take the value of ${quoteName(source)}, which is ${source.type}`;
      throw unsupported(element, target, `${problem}. Save the file with one type for both`);
    }
    if (!isFloat(target.type) && rule.scalings?.some((scaling) => scaling.index === index)) {
      const problem = `is an integer (${target.type}), so it cannot be scaled`;
      throw unsupported(element, target, `${problem}. Save the file with a float type`);
    }
    if (!isFloat(target.type) && rule.mixes?.some(({ indices }) => indices.includes(index))) {
      const problem = `is an integer (${target.type}), so it cannot be shifted or freely turned`;
      throw unsupported(element, target, `${problem}. Save the file with a float type`);
    }
    if (rule.signs[index] < 0 && isUnsigned(source.type)) {
      const problem = `is unsigned (${source.type}), so it cannot be negated`;
      throw unsupported(element, source, `${problem}. Save the file with a signed or float type`);
    }
  }
}

function windingChanges(
  element: Element,
  role: Role | undefined,
  task: FileTask,
): Pick<ElementChanges, 'corners' | 'strips'> {
  const hasWinding = role === 'faces' || role === 'texture-faces' || role === 'strips';
  const indices = hasWinding ? findIndexList(element, task) : undefined;
  const strips = role === 'strips' ? indices : undefined;
  if (!task.reversesWinding) return { corners: undefined, strips };
  if (strips) checkReversibleStrips(element, strips);
  if (!role) warnOfUnreversedLists(element, task);
  return { corners: indices && !strips ? new CornerLists(element, indices, task) : undefined, strips };
}

function withAxes(prefix: string): string[] {
  return AXES.map((axis) => prefix + axis);
}
