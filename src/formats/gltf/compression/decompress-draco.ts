import type { DecoderModule, EncoderModule } from 'draco3dgltf';
import { setBounds } from '../accessors/bounds.js';
import { Variants } from '../accessors/changes.js';
import {
  addAccessorOf,
  addIndexView,
  addViewOf,
  allocateComponents,
  cloneAccessor,
  indexElementFor,
  moveAccessor,
  type NewView,
} from '../accessors/data.js';
import { Extremes } from '../accessors/extremes.js';
import { type Element, elementOf } from '../accessors/layout.js';
import type { BufferStore } from '../buffers/buffer-store.js';
import { malformed } from '../document/errors.js';
import { type LocatedPrimitive, pathOfPrimitive } from '../document/primitives.js';
import {
  accessorAt,
  type DracoStream,
  type Gltf,
  MODES,
  type Primitive,
  VERTEX_TARGET,
} from '../document/schema.js';
import { DRACO_EXTENSION, removeExtension } from '../extensions/catalog.js';
import { encoderIfRecompressing, loadDracoDecoder, loadDracoEncoder } from './codecs.js';
import { type DracoMesh, decodeDraco } from './draco-decoder.js';
import { type DecodedAttribute, mendRounding } from './draco-rounding.js';

/** A primitive, and the stream that it had. */
export interface DracoPrimitive extends LocatedPrimitive {
  readonly stream: DracoStream;
  readonly bytes: Uint8Array;
  /** Whether its accessors had data too, for loaders without the extension. */
  readonly hasFallback: boolean;
  readonly path: string;
}

/** The primitives that are to be encoded again, and the codecs for that. */
export interface DecodedDraco {
  readonly primitives: readonly DracoPrimitive[];
  readonly decoder: DecoderModule;
  readonly encoder: EncoderModule;
}

/** Decodes every compressed primitive into its accessors. Returns nothing if none is to be encoded again. */
export async function decompressDraco(
  store: BufferStore,
  primitives: readonly LocatedPrimitive[],
): Promise<DecodedDraco | undefined> {
  const compressed: DracoPrimitive[] = [];
  for (const located of primitives) {
    const stream = located.primitive.extensions?.[DRACO_EXTENSION];
    if (!stream) continue;
    const { bufferView } = stream;
    compressed.push({
      ...located,
      stream,
      bytes: await store.read(store.locate(bufferView), store.views[bufferView].byteLength),
      hasFallback: hasFallback(store.gltf, located.primitive),
      path: `${pathOfPrimitive(located)}.extensions.${DRACO_EXTENSION}`,
    });
  }
  if (compressed.length === 0) return undefined;

  const { task } = store;
  const [{ path }] = compressed;
  const decoder = await loadDracoDecoder(task, path);
  const encoder = await encoderIfRecompressing(task, DRACO_EXTENSION, () => loadDracoEncoder(task, path));
  const decompressor = new Decompressor(store, primitives, decoder, encoder !== undefined);
  for (const each of compressed) {
    const { primitive, stream } = each;
    await decompressor.fill(each);
    // The decoder gives a list, whatever the mesh was before.
    if (primitive.mode === MODES.strip) primitive.mode = MODES.triangles;
    store.releasedViews.add(stream.bufferView);
    removeExtension(primitive, DRACO_EXTENSION);
    await task.pause();
  }
  return encoder && { primitives: compressed, decoder, encoder };
}

function hasFallback(gltf: Gltf, { attributes }: Primitive): boolean {
  return Object.values(attributes).every((index) => accessorAt(gltf, index).bufferView !== undefined);
}

/** An attribute that a primitive takes from its stream. */
interface WantedAttribute {
  readonly name: string;
  readonly id: number;
  readonly element: Element;
  /** Equal for the same data in the same form. */
  readonly key: string;
}

interface DecodedData {
  readonly view: NewView;
  readonly extremes: Extremes;
}

/** The key of data that an accessor has already. */
const UNCOMPRESSED = 'uncompressed';

class Decompressor {
  readonly #store: BufferStore;
  /** Accessors without data look alike, so some tools let primitives with different data share one. */
  readonly #accessors: Variants<string>;
  readonly #filled = new Set<number>();
  /** By key, so that a stream which many primitives share is decoded and stored once. */
  readonly #decoded = new Map<string, DecodedData>();
  readonly #draco: DecoderModule;
  readonly #isEncodedAgain: boolean;

  constructor(
    store: BufferStore,
    primitives: readonly LocatedPrimitive[],
    draco: DecoderModule,
    isEncodedAgain: boolean,
  ) {
    this.#store = store;
    this.#draco = draco;
    this.#isEncodedAgain = isEncodedAgain;
    this.#accessors = new Variants(store.gltf.accessors?.length ?? 0, (index) =>
      cloneAccessor(store.gltf, index),
    );
    for (const { primitive } of primitives) {
      for (const index of uncompressedAccessorsOf(primitive)) this.#accessors.indexFor(index, UNCOMPRESSED);
    }
  }

  async fill(compressed: DracoPrimitive): Promise<void> {
    const { gltf, views } = this.#store;
    const { primitive, stream, bytes, path } = compressed;
    const { attributes } = primitive;
    const { buffer, byteOffset = 0, byteLength } = views[stream.bufferView];
    const indicesKey = `${buffer} ${byteOffset} ${byteLength}`;
    const wanted = Object.entries(stream.attributes)
      .filter(([name]) => Object.hasOwn(attributes, name))
      .map(([name, id]) => {
        const element = elementOf(accessorAt(gltf, attributes[name]));
        return { name, id, element, key: `${indicesKey} ${id} ${element.type} ${element.scalar}` };
      });

    const missing = wanted.filter(({ key }) => !this.#decoded.has(key));
    if (missing.length > 0 || !this.#decoded.has(indicesKey)) {
      const mesh = decodeDraco(this.#draco, bytes, path);
      await this.#storeAttributes(mesh, missing, compressed);
      if (!this.#decoded.has(indicesKey)) await this.#storeIndices(mesh, indicesKey, path);
      mesh.dispose();
    }

    for (const { name, key } of wanted) attributes[name] = this.#accessorFor(attributes[name], key);
    primitive.indices =
      primitive.indices === undefined
        ? addAccessorOf(this.#store, (this.#decoded.get(indicesKey) as DecodedData).view)
        : this.#accessorFor(primitive.indices, indicesKey);
  }

  async #storeAttributes(
    mesh: DracoMesh,
    wanted: readonly WantedAttribute[],
    { primitive, hasFallback, path }: DracoPrimitive,
  ): Promise<void> {
    const decoded: (DecodedAttribute & WantedAttribute)[] = [];
    for (const attribute of wanted) {
      const { name, id, element } = attribute;
      const numbers = await allocateComponents(this.#store, element, mesh.vertexCount, path);
      if (!mesh.readAttribute(id, element, numbers)) {
        throw malformed(
          `${path}.attributes.${name} is ${id}, but the stream has no such ${element.type}: export the model again.`,
        );
      }
      decoded.push({ ...attribute, numbers, width: element.offsets.length });
    }
    // Values that only go back into a stream have to stay on their grid.
    if (hasFallback || !this.#isEncodedAgain) mendRounding(decoded, Object.keys(primitive.attributes));
    for (const { key, element, numbers, width } of decoded) {
      const view = addViewOf(this.#store, element, numbers, VERTEX_TARGET);
      this.#decoded.set(key, { view, extremes: new Extremes(width).include(numbers) });
    }
  }

  async #storeIndices(mesh: DracoMesh, key: string, path: string): Promise<void> {
    const indices = await allocateComponents(
      this.#store,
      indexElementFor(mesh.vertexCount),
      mesh.cornerCount,
      path,
    );
    mesh.readIndices(indices);
    const view = addIndexView(this.#store, indices, mesh.vertexCount);
    this.#decoded.set(key, { view, extremes: new Extremes(1).include(indices) });
  }

  /** The `declared` accessor, or a copy of it, holding the data with this key. */
  #accessorFor(declared: number, key: string): number {
    const index = this.#accessors.indexFor(declared, key);
    if (this.#filled.has(index)) return index;
    this.#filled.add(index);
    const { view, extremes } = this.#decoded.get(key) as DecodedData;
    const accessor = accessorAt(this.#store.gltf, index);
    moveAccessor(this.#store, accessor, view);
    // The bounds are often those from before the rounding.
    setBounds(accessor, extremes);
    return index;
  }
}

/** The accessors that a primitive reads as they are, which decoded data must not replace. */
function uncompressedAccessorsOf({ attributes, indices, targets = [], extensions }: Primitive): number[] {
  const stream = extensions?.[DRACO_EXTENSION];
  const names = Object.keys(attributes).filter((name) => stream?.attributes[name] === undefined);
  return [
    ...names.map((name) => attributes[name]),
    ...targets.flatMap(Object.values),
    ...(stream || indices === undefined ? [] : [indices]),
  ];
}
