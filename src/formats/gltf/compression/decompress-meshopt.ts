import { correctBounds } from '../accessors/bounds.js';
import { runsOf } from '../accessors/layout.js';
import type { Block } from '../buffers/block.js';
import type { BufferStore } from '../buffers/buffer-store.js';
import { malformed, unsupported } from '../document/errors.js';
import type { BufferView, MeshoptExtension, MeshoptStream } from '../document/schema.js';
import { removeExtension } from '../extensions/catalog.js';
import { encoderIfRecompressing, loadMeshoptDecoder, loadMeshoptEncoder, outOfMemory } from './codecs.js';

/** What a view was before it was decoded. */
export interface MeshoptView {
  readonly name: MeshoptExtension;
  readonly stream: MeshoptStream;
  readonly bytes: Uint8Array;
  /** The buffer that the view itself named, and that buffer's object for the extension. */
  readonly fallback: number;
  readonly fallbackMark: unknown;
  /** Holds the decoded data. */
  readonly block: Block;
  readonly path: string;
}

/** The strides that each filter of attributes allows. The decoder does not check them. */
const FILTERS = new Map<string, (stride: number) => boolean>([
  ['NONE', () => true],
  ['OCTAHEDRAL', (stride) => stride <= 8],
  ['QUATERNION', (stride) => stride === 8],
  ['EXPONENTIAL', () => true],
  ['COLOR', (stride) => stride <= 8],
]);

/** Decodes every compressed view, as a loader would. Returns those that are to be encoded again: all or none. */
export async function decompressMeshopt(store: BufferStore, name: MeshoptExtension): Promise<MeshoptView[]> {
  const { gltf, views, task } = store;
  const { buffers = [] } = gltf;
  const marks = buffers.map(({ extensions }) => extensions?.[name]);
  for (const buffer of buffers) removeExtension(buffer, name);
  const compressed = views.flatMap((view, index) => {
    const stream = view.extensions?.[name];
    return stream ? [{ view, index, stream, path: `bufferViews[${index}].extensions.${name}` }] : [];
  });
  if (compressed.length === 0) return [];

  // All is checked, and counted against the file's limit, before any is decoded.
  const sources: Uint8Array[] = [];
  for (const { view, index, stream, path } of compressed) {
    checkStream(view, stream, path);
    sources.push(await store.read(store.locateRange(stream, index), stream.byteLength));
    await store.reserve(view.byteLength, path);
  }
  const decoder = await loadMeshoptDecoder(compressed[0].path);
  const decodedViews: MeshoptView[] = [];
  for (const [at, { view, index, stream, path }] of compressed.entries()) {
    const { count, byteStride, mode, filter } = stream;
    const target = store.renewView(view);
    try {
      decoder.decodeGltfBuffer(target, count, byteStride, sources[at], mode, filter);
    } catch (cause) {
      // The decoder checks its input, and reports damage in these words. Anything else is a failed allocation.
      if (!/Malformed/.test(String(cause))) throw outOfMemory('meshopt', 'decoder', path, cause);
      throw malformed(`${path} holds damaged data: download or export the model again.`, cause);
    }
    store.vacate(stream);
    removeExtension(view, name);
    const { block } = store.locate(index);
    decodedViews.push({
      name,
      stream,
      bytes: sources[at],
      fallback: view.buffer,
      fallbackMark: marks[view.buffer],
      block,
      path,
    });
    await task.pause();
  }

  // Bounds may describe the data as it was before a lossy filter.
  const decoded = new Set(compressed.map(({ index }) => index));
  const { accessors = [] } = gltf;
  const readsDecoded = (index: number): boolean =>
    runsOf(gltf, accessors[index]).some(({ bufferView }) => decoded.has(bufferView));
  await correctBounds(store, [...accessors.keys()].filter(readsDecoded));
  return (await encoderIfRecompressing(task, name, () => loadMeshoptEncoder(compressed[0].path)))
    ? decodedViews
    : [];
}

function checkStream(
  view: BufferView,
  { count, byteStride, mode, filter = 'NONE' }: MeshoptStream,
  path: string,
): void {
  const suitsFilter = FILTERS.get(filter);
  if (!suitsFilter || !['ATTRIBUTES', 'TRIANGLES', 'INDICES'].includes(mode)) {
    throw unsupported(
      `${path} has the mode ${mode} and the filter ${filter}, which cannot be decoded: export the model without them.`,
    );
  }
  const isValid =
    mode === 'ATTRIBUTES'
      ? byteStride > 0 && byteStride <= 256 && byteStride % 4 === 0 && suitsFilter(byteStride)
      : (byteStride === 2 || byteStride === 4) &&
        filter === 'NONE' &&
        (mode === 'INDICES' || count % 3 === 0);
  if (!isValid || count * byteStride !== view.byteLength) {
    throw malformed(
      `${path} has ${count} elements of ${byteStride} bytes, which does not suit its mode, filter or view: export the model again.`,
    );
  }
}
