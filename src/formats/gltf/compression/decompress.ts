// Compressed data is decoded and converted like any other. Under `keepCompression` it is then encoded again.
import type { BufferStore } from '../buffers/buffer-store.js';
import type { PlacedPrimitive } from '../document/primitives.js';
import { MESHOPT_EXTENSIONS } from '../document/schema.js';
import { DRACO_EXTENSION, undeclareExtension } from '../extensions/catalog.js';
import type { DracoPrimitive } from './decompress-draco.js';
import type { MeshoptView } from './decompress-meshopt.js';

/** What has to be encoded again, once it is converted. */
export interface Decompressed {
  readonly meshopt: readonly MeshoptView[];
  readonly draco: readonly DracoPrimitive[];
}

/** Meshopt comes first, as a view that it compresses may hold anything. */
export async function decompress(
  store: BufferStore,
  primitives: readonly PlacedPrimitive[],
  extensions: ReadonlySet<string>,
): Promise<Decompressed> {
  let meshopt: MeshoptView[] = [];
  for (const name of MESHOPT_EXTENSIONS.filter((each) => extensions.has(each))) {
    const { decompressMeshopt } = await import('./decompress-meshopt.js');
    meshopt = meshopt.concat(keepOrWarn(store, name, await decompressMeshopt(store, name)));
  }
  if (!extensions.has(DRACO_EXTENSION)) return { meshopt, draco: [] };
  const { decompressDraco } = await import('./decompress-draco.js');
  return { meshopt, draco: keepOrWarn(store, DRACO_EXTENSION, await decompressDraco(store, primitives)) };
}

/** Comes before `reuseViews`, as it gives up the views of the decoded data. */
export async function restoreDraco(store: BufferStore, { draco }: Decompressed): Promise<void> {
  if (draco.length > 0) await (await import('./recompress-draco.js')).recompressDraco(store, draco);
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

/** Returns those of an extension's decoded parts that are to be encoded again: all or none. */
function keepOrWarn<Part>({ gltf, task }: BufferStore, name: string, decoded: Part[]): Part[] {
  if (decoded.length > 0 && task.keepsCompression) return decoded;
  undeclareExtension(gltf, name);
  if (decoded.length > 0) {
    task.warn(
      `The data of ${name} was written uncompressed: use ${task.spell('keepCompression', true)} if size matters.`,
    );
  }
  return [];
}
