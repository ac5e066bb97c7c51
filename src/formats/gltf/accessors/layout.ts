// Where an accessor's numbers lie, and how to copy them to and from a packed array.
import type { ScalarType } from '../../../core/plans/plan.js';
import {
  ACCESSOR_TYPES,
  type Accessor,
  type AccessorType,
  aligned,
  BYTE,
  FLOAT,
  type Gltf,
  INT,
  SHORT,
  UNSIGNED_BYTE,
  UNSIGNED_INT,
  UNSIGNED_SHORT,
  type ViewReference,
} from '../document/schema.js';

export type ComponentArray =
  Int8Array | Uint8Array | Int16Array | Uint16Array | Int32Array | Uint32Array | Float32Array;

interface ComponentType {
  readonly componentType: number;
  readonly scalar: ScalarType;
  readonly Array: {
    new (length: number): ComponentArray;
    new (buffer: ArrayBuffer, byteOffset: number, length: number): ComponentArray;
    readonly BYTES_PER_ELEMENT: number;
  };
  /** The largest value, which a normalized accessor reads as 1. */
  readonly largest: number;
}

/** How one element is stored. There is one such object for each type and component type. */
export interface Element extends ComponentType {
  readonly type: AccessorType;
  /** The byte offset of each component. A matrix aligns its columns. */
  readonly offsets: readonly number[];
  readonly size: number;
}

/** Evenly spaced elements. */
export interface StridedLayout {
  readonly element: Element;
  readonly count: number;
  readonly stride: number;
}

/** Evenly spaced elements in a buffer view. */
export interface AccessorRun extends StridedLayout {
  readonly part: 'dense' | 'sparse.indices' | 'sparse.values';
  readonly bufferView: number;
  readonly byteOffset: number;
}

const COMPONENTS: readonly ComponentType[] = [
  { componentType: BYTE, scalar: 'int8', Array: Int8Array, largest: 127 },
  { componentType: UNSIGNED_BYTE, scalar: 'uint8', Array: Uint8Array, largest: 255 },
  { componentType: SHORT, scalar: 'int16', Array: Int16Array, largest: 32767 },
  { componentType: UNSIGNED_SHORT, scalar: 'uint16', Array: Uint16Array, largest: 65535 },
  { componentType: INT, scalar: 'int32', Array: Int32Array, largest: 2 ** 31 - 1 },
  { componentType: UNSIGNED_INT, scalar: 'uint32', Array: Uint32Array, largest: 2 ** 32 - 1 },
  { componentType: FLOAT, scalar: 'float32', Array: Float32Array, largest: Number.POSITIVE_INFINITY },
];

const SHAPES: Record<AccessorType, { readonly rows: number; readonly columns: number }> = {
  SCALAR: { rows: 1, columns: 1 },
  VEC2: { rows: 2, columns: 1 },
  VEC3: { rows: 3, columns: 1 },
  VEC4: { rows: 4, columns: 1 },
  MAT2: { rows: 2, columns: 2 },
  MAT3: { rows: 3, columns: 3 },
  MAT4: { rows: 4, columns: 4 },
};

/** For each type, a list in the order of the component types, whose codes are consecutive from `BYTE`. */
const ELEMENTS = new Map(
  ACCESSOR_TYPES.map((type) => [type, COMPONENTS.map((component) => layOut(type, component))]),
);

export function elementOf({ type, componentType }: Pick<Accessor, 'componentType' | 'type'>): Element {
  return (ELEMENTS.get(type) as Element[])[componentType - BYTE];
}

/** Where an accessor's data lies. An accessor with no runs is all zeros. */
export function runsOf({ bufferViews = [] }: Gltf, accessor: Accessor): AccessorRun[] {
  const { bufferView, byteOffset = 0, count, sparse } = accessor;
  const element = elementOf(accessor);
  const runs: AccessorRun[] = [];
  if (bufferView !== undefined) {
    const stride = bufferViews[bufferView].byteStride || element.size;
    runs.push({ part: 'dense', bufferView, byteOffset, element, count, stride });
  }
  if (sparse) {
    const index = elementOf({ type: 'SCALAR', componentType: sparse.indices.componentType });
    runs.push(packedRun('sparse.indices', sparse.indices, index, sparse.count));
    runs.push(packedRun('sparse.values', sparse.values, element, sparse.count));
  }
  return runs;
}

/** From the start of the first element to the end of the last. */
export function extentOf({ count, stride, element }: StridedLayout): number {
  return count === 0 ? 0 : (count - 1) * stride + element.size;
}

/**
 * Copies between the elements at the start of `stored` and packed numbers. It moves integers, never floats, to
 * keep every NaN.
 */
export function copyElements(
  layout: StridedLayout,
  stored: Uint8Array,
  numbers: ComponentArray,
  direction: 'read' | 'write',
): void {
  const { element, count, stride } = layout;
  const bytes = numbers.BYTES_PER_ELEMENT as 1 | 2 | 4;
  const unit = stored.byteOffset % bytes === 0 && stride % bytes === 0 ? bytes : 1;
  const Units = UNIT_ARRAYS[unit];
  const spaced = new Units(stored.buffer as ArrayBuffer, stored.byteOffset, extentOf(layout) / unit);
  const packed = new Units(numbers.buffer as ArrayBuffer, numbers.byteOffset, numbers.byteLength / unit);
  if (spaced.length === packed.length) {
    if (direction === 'read') packed.set(spaced);
    else spaced.set(packed);
    return;
  }
  const unitsPerNumber = bytes / unit;
  const unitsPerElement = element.offsets.length * unitsPerNumber;
  for (let index = 0; index < unitsPerElement; index++) {
    const first = element.offsets[Math.floor(index / unitsPerNumber)] / unit + (index % unitsPerNumber);
    const spacedLane = { units: spaced, first, step: stride / unit };
    const packedLane = { units: packed, first: index, step: unitsPerElement };
    if (direction === 'read') copyLane(spacedLane, packedLane, count);
    else copyLane(packedLane, spacedLane, count);
  }
}

const UNIT_ARRAYS = { 1: Uint8Array, 2: Uint16Array, 4: Uint32Array };

/** Where one unit of each element lies. */
interface Lane {
  readonly units: Uint8Array | Uint16Array | Uint32Array;
  readonly first: number;
  readonly step: number;
}

function copyLane(source: Lane, target: Lane, count: number): void {
  for (let left = count, from = source.first, to = target.first; left > 0; left--) {
    target.units[to] = source.units[from];
    from += source.step;
    to += target.step;
  }
}

function layOut(type: AccessorType, component: ComponentType): Element {
  const { rows, columns } = SHAPES[type];
  const bytes = component.Array.BYTES_PER_ELEMENT;
  const columnBytes = columns > 1 ? aligned(rows * bytes) : rows * bytes;
  const offsets: number[] = [];
  for (let column = 0; column < columns; column++) {
    for (let row = 0; row < rows; row++) offsets.push(column * columnBytes + row * bytes);
  }
  return { ...component, type, offsets, size: columns * columnBytes };
}

function packedRun(
  part: AccessorRun['part'],
  { bufferView, byteOffset = 0 }: ViewReference,
  element: Element,
  count: number,
): AccessorRun {
  return { part, bufferView, byteOffset, element, count, stride: element.size };
}
