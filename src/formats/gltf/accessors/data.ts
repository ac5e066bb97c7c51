// Accessors as packed numbers, for the few cases that a plan cannot convert where they lie.

import { groupBy } from '../../../core/mesh/groups.js';
import { withinMemory } from '../../../io/format-error.js';
import type { BufferStore } from '../buffers/buffer-store.js';
import { copyingIn } from '../buffers/record-queue.js';
import { malformed } from '../document/errors.js';
import {
  type Accessor,
  accessorAt,
  aligned,
  type Gltf,
  INDEX_TARGET,
  UNSIGNED_INT,
  UNSIGNED_SHORT,
  VERTEX_TARGET,
} from '../document/schema.js';
import {
  type ComponentArray,
  copyElements,
  type Element,
  elementOf,
  extentOf,
  type StridedLayout,
} from './layout.js';
import { type LocatedRun, locatedRunsOf } from './regions.js';

/** Elements in a view that was made for them. */
export interface NewView extends StridedLayout {
  readonly bufferView: number;
  isUsed: boolean;
}

/** Appends a second accessor over the same bytes. */
export function cloneAccessor(gltf: Gltf, index: number): number {
  const { sparse, ...rest } = accessorAt(gltf, index);
  if (!sparse) return appendAccessor(gltf, rest);
  const { indices, values } = sparse;
  return appendAccessor(gltf, {
    ...rest,
    sparse: { ...sparse, indices: { ...indices }, values: { ...values } },
  });
}

/** Zeros for `count` elements, within the file's limit. `subject` is what needs them. */
export async function allocateComponents(
  store: BufferStore,
  element: Element,
  count: number,
  subject: string,
): Promise<ComponentArray> {
  await store.reserve(count * element.size, subject);
  return withinMemory(subject, () => new element.Array(count * element.offsets.length));
}

/** Lets these runs be read from a large file with one pass over it, and without loading the rest. */
export async function prefetch(runs: readonly LocatedRun[]): Promise<void> {
  for (const [block, spans] of groupBy(runs, ({ block }) => block)) await block.prefetch(spans);
}

/** A packed copy of a run, bit for bit. */
export async function readRun(store: BufferStore, run: LocatedRun): Promise<ComponentArray> {
  const bytes = await run.block.read(run);
  const numbers = await allocateComponents(store, run.element, run.count, `accessors[${run.accessor}]`);
  copyElements(run, bytes, numbers, 'read');
  return numbers;
}

/** A packed copy of an accessor's values, with sparse ones in place. */
export async function readAccessor(store: BufferStore, index: number): Promise<ComponentArray> {
  const accessor = accessorAt(store.gltf, index);
  const [first] = locatedRunsOf(store, index);
  const numbers =
    first?.part === 'dense'
      ? await readRun(store, first)
      : await allocateComponents(store, elementOf(accessor), accessor.count, `accessors[${index}]`);
  if (!accessor.sparse) return numbers;
  const { indices, values } = await readSparse(store, index);
  const width = elementOf(accessor).offsets.length;
  for (const [at, place] of indices.entries()) {
    numbers.set(values.subarray(at * width, (at + 1) * width), place * width);
  }
  return numbers;
}

/** The sparse part of an accessor that has one. */
export async function readSparse(
  store: BufferStore,
  index: number,
): Promise<{ indices: ComponentArray; values: ComponentArray }> {
  const [indexRun, valueRun] = locatedRunsOf(store, index).slice(-2);
  const indices = await readRun(store, indexRun);
  const { count } = accessorAt(store.gltf, index);
  const outside = indices.find((place) => place >= count);
  if (outside !== undefined) {
    throw malformed(
      `accessors[${index}].sparse.indices holds ${outside}, but there are ${count} elements: export the model again.`,
    );
  }
  return { indices, values: await readRun(store, valueRun) };
}

/** Replaces the values of a run where they lie. */
export async function overwriteRun(run: LocatedRun, numbers: ComponentArray): Promise<void> {
  if (extentOf(run) === numbers.byteLength) {
    run.block.edits.push(
      copyingIn(run.start, new Uint8Array(numbers.buffer, numbers.byteOffset, numbers.byteLength)),
    );
  } else {
    // The bytes between its elements are not the run's to replace.
    copyElements(run, (await run.block.load()).subarray(run.start), numbers, 'write');
  }
}

/** Appends a view that holds `numbers`. Vertices are padded to whole words. */
export function addViewOf(
  store: BufferStore,
  element: Element,
  numbers: ComponentArray,
  target?: number,
): NewView {
  const stride = target === VERTEX_TARGET ? aligned(element.size) : element.size;
  const count = numbers.length / element.offsets.length;
  const byteStride = stride > element.size ? stride : undefined;
  const { index, bytes } = store.addView({ byteLength: count * stride, byteStride, target });
  const view = { bufferView: index, element, count, stride, isUsed: false };
  copyElements(view, bytes, numbers, 'write');
  return view;
}

/** Makes an accessor read `count` elements of a new view, from the `first`, instead of what it read. */
export function moveAccessor(
  store: BufferStore,
  accessor: Accessor,
  view: NewView,
  first = 0,
  count = view.count,
): void {
  const { bufferView, sparse } = accessor;
  for (const old of [bufferView, sparse?.indices.bufferView, sparse?.values.bufferView]) {
    if (old !== undefined) store.releasedViews.add(old);
  }
  accessor.componentType = view.element.componentType;
  accessor.type = view.element.type;
  accessor.count = count;
  accessor.bufferView = view.bufferView;
  if (first > 0) accessor.byteOffset = first * view.stride;
  else delete accessor.byteOffset;
  delete accessor.sparse;
  // glTF demands a stride of a view that several attributes share.
  const properties = store.views[view.bufferView];
  if (view.isUsed && properties.target === VERTEX_TARGET) properties.byteStride = view.stride;
  view.isUsed = true;
}

/** The narrower of the two usual index types. No index may be its type's maximum, which restarts a strip. */
export function indexElementFor(vertexCount: number): Element {
  return elementOf({ componentType: vertexCount <= 0xffff ? UNSIGNED_SHORT : UNSIGNED_INT, type: 'SCALAR' });
}

export function addIndexView(store: BufferStore, indices: ComponentArray, vertexCount: number): NewView {
  return addViewOf(store, indexElementFor(vertexCount), indices, INDEX_TARGET);
}

/** Appends an accessor of all that a new view holds. */
export function addAccessorOf(store: BufferStore, view: NewView): number {
  const { componentType, type } = view.element;
  const accessor = { componentType, type, count: view.count };
  moveAccessor(store, accessor, view);
  return appendAccessor(store.gltf, accessor);
}

function appendAccessor(gltf: Gltf, accessor: Accessor): number {
  gltf.accessors ??= [];
  return gltf.accessors.push(accessor) - 1;
}
