import type { DecoderModule, EncoderModule } from 'draco3dgltf';
import type { Conversion } from '../../../core/conventions/conversion.js';
import { groupBy } from '../../../core/mesh/groups.js';
import { applied } from '../../../core/quantities/rule.js';
import * as quantities from '../../../core/quantities/table.js';
import { setBounds } from '../accessors/bounds.js';
import { Variants } from '../accessors/changes.js';
import { cloneAccessor, indexElementFor, readAccessor } from '../accessors/data.js';
import { Extremes } from '../accessors/extremes.js';
import { type ComponentArray, type Element, elementOf } from '../accessors/layout.js';
import type { BufferStore } from '../buffers/buffer-store.js';
import { accessorAt, type Gltf } from '../document/schema.js';
import { DRACO_EXTENSION } from '../extensions/catalog.js';
import type { DecodedDraco, DracoPrimitive } from './decompress-draco.js';
import { decodeDraco, type Grid, isSequential, readQuantizations } from './draco-decoder.js';
import { type DracoAttribute, encodeDraco } from './draco-encoder.js';
import { extensionsNeedOrder } from './vertex-order.js';

/** Primitives that had one stream and still have the same data, and so get one stream again. */
type StreamGroup = readonly DracoPrimitive[];

/** What an accessor has to say of the data in a stream. */
interface AccessorSummary {
  readonly element: Element;
  readonly count: number;
  readonly extremes: Extremes;
}

interface EncodedMesh {
  readonly bytes: Uint8Array;
  /** One for each attribute, and then one for the indices. */
  readonly summaries: readonly AccessorSummary[];
}

/** Encodes the converted primitives at the bit depths that they had, and takes their data out of their accessors. */
export async function recompressDraco(
  store: BufferStore,
  { primitives, decoder, encoder }: DecodedDraco,
): Promise<void> {
  const { gltf, task } = store;
  const groups = [...groupBy(primitives, (each) => keyOf(gltf, each)).values()];
  separateAccessors(gltf, groups);

  const renewedViews = new Set<number>();
  for (const group of groups) {
    const [first] = group;
    const encoded = await encodePrimitive(store, first, decoder, encoder);
    await task.pause();
    if (!encoded) {
      task.warn(`${first.path} was written uncompressed, as Draco's encoder refuses the mesh.`);
      continue;
    }
    let { bufferView } = first.stream;
    if (renewedViews.has(bufferView)) bufferView = store.addView({ byteLength: 0 }).index;
    renewedViews.add(bufferView);
    const view = store.views[bufferView];
    // It stays in its buffer, unless that only stood in for meshopt's data.
    if (!store.pendingRanges.has(view)) store.destinations.set(view, view.buffer);
    store.renewView(view, encoded.bytes.length).set(encoded.bytes);
    for (const each of group) attachStream(store, each, bufferView, encoded);
  }
}

/** The attributes that a primitive takes from its stream. */
function compressedNamesOf({ primitive, stream }: DracoPrimitive): string[] {
  return Object.keys(stream.attributes).filter((name) => Object.hasOwn(primitive.attributes, name));
}

/** The accessors of the compressed attributes, and last that of the indices. */
function accessorsOf(decoded: DracoPrimitive): number[] {
  const { attributes, indices } = decoded.primitive;
  return [...compressedNamesOf(decoded).map((name) => attributes[name]), indices as number];
}

/** Equal for primitives that encode to the same stream. */
function keyOf(gltf: Gltf, decoded: DracoPrimitive): string {
  const data = accessorsOf(decoded).map((index) => accessorAt(gltf, index).bufferView);
  const { stream, hasFallback } = decoded;
  return JSON.stringify([
    stream.bufferView,
    compressedNamesOf(decoded),
    data,
    hasFallback,
    needsOrder(gltf, decoded),
  ]);
}

/** Whether anything outside the stream may know a vertex or a triangle by its number. */
function needsOrder(gltf: Gltf, decoded: DracoPrimitive): boolean {
  const { primitive, hasFallback, bytes } = decoded;
  return (
    hasFallback ||
    isSequential(bytes) ||
    Boolean(primitive.targets?.length) ||
    compressedNamesOf(decoded).length < Object.keys(primitive.attributes).length ||
    extensionsNeedOrder(gltf, decoded)
  );
}

/** Two streams may end up with different counts, so they cannot share an accessor. */
function separateAccessors(gltf: Gltf, groups: readonly StreamGroup[]): void {
  const variants = new Variants<StreamGroup>(gltf.accessors?.length ?? 0, (index) =>
    cloneAccessor(gltf, index),
  );
  for (const group of groups) {
    for (const decoded of group) {
      const { primitive } = decoded;
      const { attributes } = primitive;
      for (const name of compressedNamesOf(decoded))
        attributes[name] = variants.indexFor(attributes[name], group);
      primitive.indices = variants.indexFor(primitive.indices as number, group);
    }
  }
}

async function encodePrimitive(
  store: BufferStore,
  decoded: DracoPrimitive,
  decoder: DecoderModule,
  encoder: EncoderModule,
): Promise<EncodedMesh | undefined> {
  const { gltf, task } = store;
  const { primitive, stream, path } = decoded;
  const names = compressedNamesOf(decoded);
  const ids = names.map((name) => stream.attributes[name]);
  const attributes: DracoAttribute[] = [];
  for (const [at, { kind, bits, grid }] of readQuantizations(decoder, decoded.bytes, ids, path).entries()) {
    const index = primitive.attributes[names[at]];
    const accessor = accessorAt(gltf, index);
    const numbers = await readConverted(store, index);
    attributes.push({
      kind,
      bits,
      grid: grid && (names[at] === 'POSITION' ? convertGrid(grid, task.conversion) : fitGrid(grid, numbers)),
      element: elementOf(accessor),
      numbers,
      normalized: accessor.normalized === true,
    });
  }
  const bytes = encodeDraco(encoder, {
    attributes,
    indices: await readConverted(store, primitive.indices as number),
    keepsOrder: needsOrder(gltf, decoded),
    formerLength: decoded.bytes.length,
    path,
  });
  return bytes && { bytes, summaries: summarize(decoder, bytes, attributes, path) };
}

async function readConverted(store: BufferStore, index: number): Promise<ComponentArray> {
  await store.locate(accessorAt(store.gltf, index).bufferView as number).block.applyEdits();
  return readAccessor(store, index);
}

/** The same cube in the new axes. Every position stays on its point, and meshes that shared a grid still meet. */
function convertGrid({ origin, range }: Grid, conversion: Conversion): Grid {
  const rule = quantities.position.rule(conversion);
  const farCorner = origin.map((start) => start + range);
  const [near, far] = [applied(rule, origin), applied(rule, farCorner)];
  return { origin: near.map((start, axis) => Math.min(start, far[axis])), range: range * conversion.scale };
}

/** A grid with the same step, from the least values. Those lie on the old grid, so the others lie on the new one. */
function fitGrid({ origin, range }: Grid, numbers: ComponentArray): Grid {
  const { min, max } = new Extremes(origin.length).include(numbers);
  return { origin: min, range: Math.max(range, ...max.map((end, axis) => end - min[axis])) };
}

/** Edgebreaker merges and splits vertices, so only the decoder can tell what a loader will get. */
function summarize(
  decoder: DecoderModule,
  bytes: Uint8Array,
  attributes: readonly DracoAttribute[],
  path: string,
): AccessorSummary[] {
  const mesh = decodeDraco(decoder, bytes, path);
  const measure = (
    element: Element,
    count: number,
    read: (target: ComponentArray) => unknown,
  ): AccessorSummary => {
    const numbers = new element.Array(count * element.offsets.length);
    read(numbers);
    return { element, count, extremes: new Extremes(element.offsets.length).include(numbers) };
  };
  const summaries = attributes.map(({ element }, id) =>
    measure(element, mesh.vertexCount, (target) => mesh.readAttribute(id, element, target)),
  );
  summaries.push(measure(indexElementFor(mesh.vertexCount), mesh.cornerCount, mesh.readIndices));
  mesh.dispose();
  return summaries;
}

function attachStream(
  store: BufferStore,
  decoded: DracoPrimitive,
  bufferView: number,
  { summaries }: EncodedMesh,
): void {
  const { primitive, stream, hasFallback } = decoded;
  const attributes = Object.fromEntries(compressedNamesOf(decoded).map((name, id) => [name, id]));
  primitive.extensions = {
    ...primitive.extensions,
    [DRACO_EXTENSION]: { ...stream, bufferView, attributes },
  };
  if (hasFallback) return;
  for (const [at, index] of accessorsOf(decoded).entries()) {
    const accessor = accessorAt(store.gltf, index);
    const { element, count, extremes } = summaries[at];
    if (accessor.bufferView !== undefined) store.releasedViews.add(accessor.bufferView);
    delete accessor.bufferView;
    Object.assign(accessor, { componentType: element.componentType, count });
    setBounds(accessor, extremes);
  }
}
