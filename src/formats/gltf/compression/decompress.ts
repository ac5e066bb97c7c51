// Compressed data is decoded, converted like any other, and encoded again.
import type { BufferStore } from '../buffers/buffer-store.js';
import type { LocatedPrimitive } from '../document/primitives.js';
import { MESHOPT_EXTENSIONS } from '../document/schema.js';
import { DRACO_EXTENSION, undeclareExtension } from '../extensions/catalog.js';
import type { DecodedDraco } from './decompress-draco.js';
import type { MeshoptView } from './decompress-meshopt.js';

/** What has to be encoded again, once it is converted. */
export interface Decompressed {
  readonly meshopt: readonly MeshoptView[];
  readonly draco?: DecodedDraco;
}

/** Meshopt comes first, as a view that it compresses may hold anything. */
export async function decompress(
  store: BufferStore,
  primitives: readonly LocatedPrimitive[],
  extensions: ReadonlySet<string>,
): Promise<Decompressed> {
  let meshopt: MeshoptView[] = [];
  for (const name of MESHOPT_EXTENSIONS.filter((each) => extensions.has(each))) {
    const views = await (await import('./decompress-meshopt.js')).decompressMeshopt(store, name);
    if (views.length === 0) undeclareExtension(store.gltf, name);
    meshopt = meshopt.concat(views);
  }
  if (!extensions.has(DRACO_EXTENSION)) return { meshopt };
  const draco = await (await import('./decompress-draco.js')).decompressDraco(store, primitives);
  if (!draco) undeclareExtension(store.gltf, DRACO_EXTENSION);
  return { meshopt, draco };
}

/** Comes before `reuseViews`, as it gives up the views of the decoded data. */
export async function restoreDraco(store: BufferStore, { draco }: Decompressed): Promise<void> {
  if (draco) await (await import('./recompress-draco.js')).recompressDraco(store, draco);
}

/**
 * Comes after `reuseViews`, when it is settled which views there are. Vertices keep their numbers unless
 * `knowsEveryUser`, as an extension that is not understood may refer to them.
 */
export async function restoreMeshopt(
  store: BufferStore,
  { meshopt }: Decompressed,
  knowsEveryUser: boolean,
): Promise<void> {
  if (meshopt.length > 0)
    await (await import('./recompress-meshopt.js')).recompressMeshopt(store, meshopt, knowsEveryUser);
}
