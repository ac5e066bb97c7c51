// How an extension says which of its fields is which quantity. `scene/` acts on these descriptions.
// Pointers are JSON pointers, in which a `*` stands for every item of a list.
import type { Quantity } from '../../../core/quantities/table.js';
import type { FileTask } from '../../converter.js';
import type { Gltf, JsonObject } from '../document/schema.js';
import type { Notation } from './notations.js';
import type { UnconvertibleData } from './unconvertible.js';

export interface ExtensionDescription {
  /** They are converted in this order, so a number comes before the field that names its axis. */
  readonly properties?: readonly SpatialProperty[];
  readonly aimedParts?: readonly AimedPart[];
  /** Pointers to indices of nodes that must not be turned, where the field's name does not show that. */
  readonly fixedNodes?: readonly string[];
  /** Pointers to indices of nodes whose translation holds a weight, and no position. */
  readonly weightNodes?: readonly string[];
  readonly unconvertible?: readonly UnconvertibleData[];
}

/** A quantity in the JSON. It is converted there, and wherever an animation sets it. */
export interface SpatialProperty extends PropertySemantic {
  readonly pointer: string;
}

export interface PropertySemantic {
  readonly quantity: Quantity;
  /** By default, a number or a list of numbers. */
  readonly notation?: Notation;
  /** Whether it is in the world's axes, and not in a node's. It then follows an origin and a rotation too. */
  readonly isInWorld?: boolean;
  /** What an absent property means, if a conversion may change that. */
  readonly defaultValue?: number | readonly number[];
  /** Whether the property has this meaning in the object that holds it. By default it has. */
  appliesTo?(holder: JsonObject): boolean;
  /** For a number that is only one component of the quantity: the index of its axis. */
  axisIn?(holder: JsonObject): unknown;
  /** For one end of a range along an axis: the key of the other. They trade places if the axis is negated. */
  readonly otherEnd?: string;
}

/** Something on a node that lies along fixed local axes, as a light shines along −z. Mirroring x leaves it alike. */
export interface AimedPart {
  /** Its key in the node's extension. By default it is the whole extension. */
  readonly key?: string;
  /** Whether the conversion would leave it pointing the wrong way. By default it would. */
  losesAim?(part: JsonObject, gltf: Gltf, task: FileTask): boolean;
  /** A pointer to lists of the nodes that have such a part. They follow it to a new node. */
  readonly listedAt?: string;
}

/** The properties of the objects at `pointer`, by key. */
export function fieldsOf(
  pointer: string,
  fields: Record<string, Quantity | PropertySemantic>,
): SpatialProperty[] {
  return Object.entries(fields).map(([key, field]) => ({
    pointer: `${pointer}/${key}`,
    ...('quantity' in field ? field : { quantity: field }),
  }));
}

/** These properties, in only the objects that pass the test. */
export function onlyWhere(
  appliesTo: (holder: JsonObject) => boolean,
  properties: readonly SpatialProperty[],
): SpatialProperty[] {
  return properties.map((property) => ({ ...property, appliesTo }));
}
