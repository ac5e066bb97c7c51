import { groupBy } from '../../../core/mesh/groups.js';
import { FormatError } from '../../../io/format-error.js';
import type { FileTask } from '../../converter.js';
import { correctBounds } from '../accessors/bounds.js';
import { type AccessorRun, runsOf } from '../accessors/layout.js';
import { Block } from '../buffers/block.js';
import type { BufferStore } from '../buffers/buffer-store.js';
import { RecordQueue } from '../buffers/record-queue.js';
import { primitivesOf, topologyOf } from '../document/primitives.js';
import { accessorAt, type BufferView, type Gltf, INDEX_TARGET } from '../document/schema.js';
import { isDataUri, pathOf } from '../document/uris.js';
import type { MeshoptView } from './decompress-meshopt.js';
import { type EncodedView, encodeMeshopt, type MeshoptFormat } from './meshopt-encoder.js';
import type { ConvertInPlace } from './meshopt-filters.js';
import { extensionsNeedOrder, restoreVertexOrder } from './vertex-order.js';

/** A run of the accessor with this index. */
interface Reader extends AccessorRun {
  readonly accessor: number;
}

/** Accessors, by what their uses let an encoding change. */
interface Leeway {
  /** Quaternions in which −q does as well as q. */
  readonly rotations: ReadonlySet<number>;
  /** Indices whose triangles may start at any corner. */
  readonly triangles: ReadonlySet<number | undefined>;
}

/** The low bits of the first byte of a stream. */
const VERSION_BITS = 0x0f;
const LARGEST_STRIDE = 256;

/** Encodes the views that were `decoded`, and those that the conversion has made, such as for widened integers. */
export async function recompressMeshopt(
  store: BufferStore,
  decoded: readonly MeshoptView[],
  knowsEveryUser: boolean,
): Promise<void> {
  const { gltf, views, task } = store;
  const conversions = await convertBlocks(store, decoded, knowsEveryUser);
  const originals = new Map(decoded.map((original) => [original.block, original]));
  const readersByView = groupBy(readersIn(gltf), ({ bufferView }) => bufferView);
  const leeway = { rotations: rotationsIn(gltf), triangles: freeTrianglesIn(gltf) };
  const encoded: { view: BufferView; result: EncodedView; like: MeshoptView }[] = [];
  const remeasured = new Set<number>();

  for (const [index, view] of views.entries()) {
    const block = store.pendingRanges.get(view);
    if (!block) continue;
    const readers = readersByView.get(index) ?? [];
    const original = originals.get(block);
    const format = original?.stream ?? formatForNew(view, readers);
    if (!format) continue;
    const like = original ?? decoded[0];
    const source = original && { bytes: original.bytes, convert: conversions.get(block) as ConvertInPlace };
    const result = await encodeMeshopt({
      format,
      version: versionFor(like),
      source,
      values: await block.applyEdits(),
      allowsEquivalents: readers.every((reader) => acceptsEquivalents(gltf, reader, format, leeway)),
      path: like.path,
    });
    if (result) {
      (await block.load()).set(result.values);
      for (const { accessor } of readers) if (!accessorAt(gltf, accessor).sparse) remeasured.add(accessor);
      encoded.push({ view, result, like });
    } else {
      task.warn(
        `bufferViews[${index}] was written uncompressed, as ${like.name} cannot hold its new values.`,
      );
    }
    await task.pause();
  }
  // An equivalent value may be a new extreme.
  await correctBounds(store, [...remeasured]);
  for (const { view, result, like } of encoded) attachStream(store, view, result, like);
  for (const [{ like }] of groupBy(encoded, (each) => each.like.fallback).values()) {
    await renewFallback(store, like);
  }
}

/** Converts the new blocks now. Returns, for each decoded one, a function that does the same to other bytes. */
async function convertBlocks(
  store: BufferStore,
  decoded: readonly MeshoptView[],
  knowsEveryUser: boolean,
): Promise<Map<Block, ConvertInPlace>> {
  // The edits are taken first, as applying them clears the list.
  const edits = decoded.map(({ block }) => [...block.edits]);
  for (const block of store.pendingRanges.values()) await block.applyEdits();
  const triangleBlocks = new Set(
    decoded.filter(({ stream }) => stream.mode === 'TRIANGLES').map(({ block }) => block),
  );
  const renumberings =
    store.task.reversesWinding && knowsEveryUser
      ? await restoreVertexOrder(store, triangleBlocks)
      : undefined;
  const conversions = new Map<Block, ConvertInPlace>();
  for (const [at, { block }] of decoded.entries()) {
    conversions.set(block, ({ buffer }) => {
      const bytes = new Uint8Array(buffer);
      new RecordQueue(edits[at]).run(bytes, 0);
      for (const renumber of renumberings?.get(block) ?? []) renumber(bytes);
    });
  }
  return conversions;
}

function readersIn(gltf: Gltf): Reader[] {
  return (gltf.accessors ?? []).flatMap((each, accessor) =>
    runsOf(gltf, each).map((run) => ({ ...run, accessor })),
  );
}

function rotationsIn(gltf: Gltf): Set<number> {
  const rotations = new Set<number>();
  const splines: number[] = [];
  for (const { channels = [], samplers = [] } of gltf.animations ?? []) {
    for (const { sampler, target } of channels) {
      const { output, interpolation } = samplers[sampler];
      const property = target.extensions?.KHR_animation_pointer?.pointer ?? `/${target.path}`;
      // A spline goes through the numbers as they are, while the others take the shorter way round.
      if (interpolation === 'CUBICSPLINE') splines.push(output);
      else if (property.endsWith('/rotation')) rotations.add(output);
    }
  }
  for (const { extensions } of gltf.nodes ?? []) {
    const rotation = extensions?.EXT_mesh_gpu_instancing?.attributes?.ROTATION;
    if (rotation !== undefined) rotations.add(rotation);
  }
  for (const output of splines) rotations.delete(output);
  return rotations;
}

/** Only a primitive's indices qualify. Those that an extension names, as EXT_mesh_manifold does, keep their order. */
function freeTrianglesIn(gltf: Gltf): Set<number | undefined> {
  const primitives = primitivesOf(gltf);
  const free = new Set(primitives.map(({ primitive }) => primitive.indices));
  for (const located of primitives) {
    const { primitive } = located;
    if (topologyOf(primitive) !== 'triangles' || extensionsNeedOrder(gltf, located))
      free.delete(primitive.indices);
  }
  return free;
}

function acceptsEquivalents(
  gltf: Gltf,
  { accessor, byteOffset, count }: Reader,
  { mode, filter, byteStride }: MeshoptFormat,
  { rotations, triangles }: Leeway,
): boolean {
  if (filter === 'EXPONENTIAL') return true;
  // A sparse accessor's other views may still wait for their edits, so its bounds cannot be measured again.
  if (accessorAt(gltf, accessor).sparse) return false;
  if (filter === 'QUATERNION') return rotations.has(accessor);
  if (mode !== 'TRIANGLES') return true;
  return triangles.has(accessor) && byteOffset % (3 * byteStride) === 0 && count % 3 === 0;
}

/** Returns undefined for a view that no accessor reads, or whose elements have a size that no mode takes. */
function formatForNew(view: BufferView, readers: readonly Reader[]): MeshoptFormat | undefined {
  if (readers.length === 0 || view.byteLength === 0) return undefined;
  const byteStride = readers[0].stride;
  const count = view.byteLength / byteStride;
  if (view.target === INDEX_TARGET)
    return byteStride > 1 ? { count, byteStride, mode: 'INDICES' } : undefined;
  return byteStride % 4 === 0 && byteStride <= LARGEST_STRIDE
    ? { count, byteStride, mode: 'ATTRIBUTES' }
    : undefined;
}

/** The version of the codec that the file used, which its loaders are known to read. */
function versionFor({ stream, bytes }: MeshoptView): number {
  return stream.mode === 'ATTRIBUTES' ? bytes[0] & VERSION_BITS : 0;
}

/** The stream and the view go to the same buffers as the stream and the view of `like`. */
function attachStream(store: BufferStore, view: BufferView, result: EncodedView, like: MeshoptView): void {
  const { format, bytes } = result;
  const stream = { buffer: like.stream.buffer, byteOffset: 0, ...format, byteLength: bytes.length };
  store.addRange(stream, bytes);
  view.extensions = { ...view.extensions, [like.name]: stream };
  store.destinations.set(stream, like.stream.buffer).set(view, like.fallback);
}

/** A buffer that had the uncompressed data, for loaders without the extension, gets the converted data. */
async function renewFallback(
  store: BufferStore,
  { name, fallback: index, fallbackMark }: MeshoptView,
): Promise<void> {
  const { gltf, views, blocks, pendingRanges, task } = store;
  const buffer = (gltf.buffers ?? [])[index];
  if (fallbackMark) buffer.extensions = { ...buffer.extensions, [name]: fallbackMark };
  const block = blocks[index];
  const holdsOtherData =
    block?.wasRead || views.some((view) => blocks[view.buffer] === block && !pendingRanges.has(view));
  if (buffer.uri === undefined || holdsOtherData) return;
  if (isDataUri(buffer.uri) || (await isInReach(task, buffer.uri))) {
    blocks[index] = new Block(new Uint8Array(), task);
    return;
  }
  // The compressed data is all that a loader with the extension needs, so models often ship without the other.
  blocks[index] = undefined;
  delete buffer.uri;
  gltf.extensionsRequired = [...new Set(gltf.extensionsRequired).add(name)];
  task.warn(
    `The fallback data of buffers[${index}] is in a file that is missing or out of reach, so the result has none, ` +
      `and requires ${name}.`,
  );
}

async function isInReach({ companions }: FileTask, uri: string): Promise<boolean> {
  const path = pathOf(uri);
  if (!companions || !path) return false;
  try {
    return await companions.read(path, async () => true);
  } catch (error) {
    if (error instanceof FormatError) return false;
    throw error;
  }
}
