// Data under a key that a mesh does not have would stay in the old axes, or fall out of step with its vertices.
import { isTypedArray } from '../checks/arrays.js';
import { showList } from '../checks/messages.js';

/** What other libraries call the parts of a mesh. */
const OTHER_NAMES: readonly (readonly [RegExp, string])[] = [
  [/^(triangles?|tris|faces|cells|elements|index|indexes)$/i, 'indices'],
  [/^(position|vertices|verts|points)$/i, 'positions'],
  [/^normal$/i, 'normals'],
  [/^tangent$/i, 'tangents'],
  [/^(bitangent|binormals?)$/i, 'bitangents'],
];

/** Throws if `value`, which `owner` has under a key outside `known`, holds numbers or instances. */
export function checkStrayKey(owner: string, key: string, value: unknown, known: readonly string[]): void {
  if (isStray(key, value))
    throw new RangeError(`${owner}.${key} is not a known key: ${remedyFor(key, known)}.`);
}

export function isStray(key: string, value: unknown): boolean {
  if (typeof value !== 'object') return false;
  return holdsNumbers(value) || (Array.isArray(value) && value.length > 0 && /^instance/i.test(key));
}

/** A list of arrays, such as several UV sets, would be left behind just as one array would. */
function holdsNumbers(value: unknown): boolean {
  const first: unknown = Array.isArray(value) ? value[0] : undefined;
  if (isTypedArray(value) || isTypedArray(first)) return true;
  return typeof (Array.isArray(first) ? first[0] : first) === 'number';
}

function remedyFor(key: string, known: readonly string[]): string {
  const meant = OTHER_NAMES.find(([pattern]) => pattern.test(key))?.[1];
  if (meant && known.includes(meant)) {
    return `pass it as ${meant}, in one flat list${meant === 'indices' ? ' with three for each triangle' : ''}`;
  }
  const convertApart =
    'take it out, and convert it with its own function, such as convertMatrices or convertPoints';
  if (/^instance/i.test(key)) return convertApart;
  return (
    `use one of ${showList(known)}. If it has a value for each vertex that is not spatial, such as a UV, ` +
    `put it in the mesh's attributes. If it is other spatial data, ${convertApart}. Otherwise leave it out`
  );
}
