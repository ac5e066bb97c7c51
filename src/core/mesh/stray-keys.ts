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

const CONVERT_APART =
  'take it out, and convert it with its own function, such as convertMatrices or convertPoints';

/** Keys whose data is not per vertex, with what to do about it. */
const OTHER_DATA: readonly (readonly [RegExp, string])[] = [
  [/^(blend_?shapes|targets)$/i, 'pass it as morphTargets, a list of { positions, normals, tangents }'],
  [
    /^(sub_?meshes|primitives)$/i,
    'pass an array of meshes, one for each, which may share their vertex arrays',
  ],
  [/^(bounds|bounding_?box|aabb)$/i, 'take it out, and convert min and max as one list with convertBounds'],
  [/^(instance|bind_?pose)/i, CONVERT_APART],
];

/** What these hold is the program's own, or other meshes. */
const OPAQUE_KEYS = new Set(['userData', 'extras', 'parent', 'children']);

const SPATIAL_ATTRIBUTES = new Set(
  ['position', 'normal', 'tangent', 'bitangent'].flatMap((name) => [name, `${name}s`, name.toUpperCase()]),
);

type Unchecked = Readonly<Record<string, unknown>>;

/** Throws if `owner`, which is called `name`, has numbers or spatial objects under a key outside `known`. */
export function checkStrayKeys(name: string, owner: object, known: readonly string[]): void {
  for (const key of Object.keys(owner)) {
    if (known.includes(key) || !isStray(key, (owner as Unchecked)[key])) continue;
    throw new RangeError(`${name}.${key} is not a known key: ${remedyFor(key, owner as Unchecked, known)}.`);
  }
}

export function isStray(key: string, value: unknown): boolean {
  if (typeof value !== 'object' || value === null) return false;
  if (holdsNumbers(value)) return true;
  if (OPAQUE_KEYS.has(key)) return false;
  if (!Array.isArray(value)) return key !== 'attributes' && holdsMeshData(value as Unchecked);
  const first = value[0];
  if (typeof first !== 'object' || first === null) return false;
  return /^instance/i.test(key) || holdsMeshData(first) || isSpatialItem(first);
}

/** `attributes` are never converted. */
export function isSpatialAttribute(key: string): boolean {
  return SPATIAL_ATTRIBUTES.has(key);
}

export function spatialAttributeError(name: string, key: string): RangeError {
  return new RangeError(
    `${name}.attributes.${key} would stay in the old axes: pass it as ${name}.${key.toLowerCase().replace(/s?$/, 's')}, ` +
      'or give it another name if it is to stay as it is.',
  );
}

/** A list of arrays, such as several UV sets, would be left behind just as one array would. */
function holdsNumbers(value: unknown): boolean {
  const first: unknown = Array.isArray(value) ? value[0] : undefined;
  if (isTypedArray(value) || isTypedArray(first)) return true;
  return typeof (Array.isArray(first) ? first[0] : first) === 'number';
}

/** A blend shape, a submesh or a box. */
function holdsMeshData({ positions, vertices, normals, indices, triangles, min }: Unchecked): boolean {
  const part = positions ?? vertices ?? normals ?? indices ?? triangles ?? min;
  return part !== undefined && (holdsNumbers(part) || isSpatialItem(Array.isArray(part) ? part[0] : part));
}

/** A vector, a face of three corners, or a matrix. */
function isSpatialItem(item: unknown): boolean {
  if (typeof item !== 'object' || item === null) return false;
  const { z, c, elements } = item as Unchecked;
  return typeof z === 'number' || typeof c === 'number' || holdsNumbers(elements);
}

function remedyFor(key: string, owner: Unchecked, known: readonly string[]): string {
  const meant = OTHER_NAMES.find(([pattern]) => pattern.test(key))?.[1];
  if (meant && known.includes(meant) && !owner[meant]) {
    return `pass it as ${meant}, in one flat list${meant === 'indices' ? ' with three for each triangle' : ''}`;
  }
  return (
    OTHER_DATA.find(([pattern]) => pattern.test(key))?.[1] ??
    `use one of ${showList(known)}. If it has a value for each vertex that is not spatial, such as a UV, ` +
      `put it in the mesh's attributes. If it is other spatial data, ${CONVERT_APART}. Otherwise leave it out`
  );
}
