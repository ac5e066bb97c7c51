// Checks a geometry's attributes, and says which quantity each holds.
import { ALL_ARRAYS } from '../core/buffers/array-types.js';
import { readArrayType } from '../core/checks/arrays.js';
import { wrongType } from '../core/checks/messages.js';
import type { VertexData } from '../core/mesh/parts.js';
import type { Quantity } from '../core/quantities/table.js';
import * as quantities from '../core/quantities/table.js';
import type { AttributeLike, GeometryLike } from './geometry-like.js';

export interface AttributeData extends VertexData {
  readonly attribute: AttributeLike;
}

/** A kind of geometry, told by its attributes. */
interface GeometryKind {
  readonly meanings: ReadonlyMap<string, Quantity>;
  readonly canHaveFaces: boolean;
}

const ORDINARY: GeometryKind = {
  meanings: new Map([
    ['position', quantities.position],
    ['normal', quantities.direction],
    ['tangent', quantities.tangent],
    ['bitangent', quantities.direction],
    ['lineDistance', quantities.length],
  ]),
  canHaveFaces: true,
};

/** The wide lines of three's add-ons have only the shader's quad in `position`. */
const WIDE_LINES: GeometryKind = {
  meanings: new Map([
    ['instanceStart', quantities.position],
    ['instanceEnd', quantities.position],
    ['instanceDistanceStart', quantities.length],
    ['instanceDistanceEnd', quantities.length],
  ]),
  canHaveFaces: false,
};

/** From `LDrawLoader`. Its `direction` is the offset from one end of the line to the other. */
const CONDITIONAL_LINES: GeometryKind = {
  meanings: new Map([
    ...ORDINARY.meanings,
    ['control0', quantities.position],
    ['control1', quantities.position],
    ['direction', quantities.displacement],
  ]),
  canHaveFaces: false,
};

/** Their harmonics are packed, which no plan can read: see `packed-harmonics.ts`. */
export const SPLATS: GeometryKind = {
  meanings: new Map([...ORDINARY.meanings, ['covariance', quantities.covariance]]),
  canHaveFaces: false,
};

export function kindOf({ attributes, isLineSegmentsGeometry }: GeometryLike): GeometryKind {
  if (isLineSegmentsGeometry) return WIDE_LINES;
  if (attributes.control0 && attributes.control1 && attributes.direction) return CONDITIONAL_LINES;
  return attributes.covariance?.itemSize === 6 ? SPLATS : ORDINARY;
}

/** All of them, with the morph attributes. */
export function describeAttributes(name: string, geometry: GeometryLike): AttributeData[] {
  if (typeof geometry?.setIndex !== 'function' || !geometry.attributes) {
    throw wrongType(name, geometry, 'pass a BufferGeometry, such as mesh.geometry');
  }
  const { attributes, morphAttributes } = geometry;
  const { meanings } = kindOf(geometry);
  const all: AttributeData[] = [];
  const prefix = name && `${name}.attributes.`;
  for (const key in attributes) {
    const attribute = attributes[key];
    if (attribute) all.push(describeAttribute(prefix + key, attribute, meanings.get(key)));
  }
  for (const key in morphAttributes) {
    const meaning = meanings.get(key);
    const isDelta = meaning === quantities.position && geometry.morphTargetsRelative;
    morphAttributes[key]?.forEach((attribute, index) => {
      if (attribute)
        all.push(
          describeAttribute(
            `${name}.morphAttributes.${key}[${index}]`,
            attribute,
            isDelta ? quantities.displacement : meaning,
          ),
        );
    });
  }
  return all;
}

export function describeAttribute(
  name: string,
  attribute: AttributeLike,
  meaning: Quantity | undefined,
): AttributeData {
  const { array, itemSize, data } = attribute;
  // The tangents of a morph target have no w.
  const quantity = meaning === quantities.tangent && itemSize < 4 ? quantities.direction : meaning;
  if (quantity && itemSize < quantity.length) {
    const needed = quantity.length === 3 ? 'x, y and z' : `${quantity.length} numbers`;
    throw new RangeError(`${name} has itemSize ${itemSize}: it needs ${needed}.`);
  }
  const stored = readArrayType(`${name}.array`, array, ALL_ARRAYS);
  const offset = data ? (attribute.offset ?? 0) : 0;
  const stride = data ? data.stride : itemSize;
  const fitting = Math.max(Math.floor((array.length - offset - itemSize) / stride) + 1, 0);
  // three's count has a fraction where an interleaved buffer's last vertex lacks its padding.
  const count = data && !Number.isInteger(attribute.count) ? fitting : attribute.count;
  if (!Number.isInteger(count) || count > fitting || itemSize > stride) {
    throw new RangeError(
      `${name} has ${array.length} elements, which do not hold ${attribute.count} items of ${itemSize} ` +
        `(offset ${offset}, stride ${stride}): pass whole items.`,
    );
  }
  return {
    name,
    quantity,
    type: attribute.isFloat16BufferAttribute && stored === 'uint16' ? 'float16' : stored,
    length: itemSize,
    stride: stride * array.BYTES_PER_ELEMENT,
    normalized: Boolean(attribute.normalized),
    view: array,
    byteOffset: offset * array.BYTES_PER_ELEMENT,
    count,
    attribute,
  };
}
