import { changesNothing } from '../../../core/quantities/rule.js';
import type { FileTask } from '../../converter.js';
import type { Survey } from '../../survey.js';
import { AccessorUses } from '../accessors/changes.js';
import { convertAccessors } from '../accessors/convert-accessors.js';
import type { BufferStore } from '../buffers/buffer-store.js';
import { type Decompressed, decompress, restoreDraco, restoreMeshopt } from '../compression/decompress.js';
import { unsupported } from '../document/errors.js';
import { type JsonDocument, mayHaveKey } from '../document/json-document.js';
import {
  countGeometry,
  type LocatedPrimitive,
  pathOfPrimitive,
  primitivesOf,
} from '../document/primitives.js';
import { accessorAt, type Gltf } from '../document/schema.js';
import {
  consequenceIfUnconverted,
  descriptionsOf,
  extensionsIn,
  isUnderstood,
  MANIFOLD_EXTENSION,
  RESTART_EXTENSION,
  reportUnconverted,
  warnOfUnknown,
} from '../extensions/catalog.js';
import { addManifoldUses } from '../extensions/manifold.js';
import { addRestartUses } from '../extensions/primitive-restart.js';
import { restoreAim } from './aim.js';
import { addAnimationUses } from './animations.js';
import { addInstanceUses, addMeshUses, addSkinUses } from './meshes.js';
import { changingProperties, convertProperties } from './properties.js';

/** Changes the document's JSON, and leaves in `store` what has to happen to its bytes. */
export async function convertScene(document: JsonDocument, store: BufferStore): Promise<void> {
  const { gltf, task } = store;
  const { conversion } = task;
  const primitives = primitivesOf(gltf);
  if (!task.reversesWinding && changesNothing(conversion.world) && conversion.scale === 1) {
    // The file stays as it is, compressed or not.
    countGeometry(gltf, primitives, task.counts);
    return;
  }
  warnOfVersion(gltf, task);
  const extensions = extensionsOf(document);
  reportUnconverted(gltf, extensions, task);
  const decompressed = await openGeometry(store, primitives, extensions);

  const descriptions = descriptionsOf(extensions);
  const properties = changingProperties(gltf, descriptions, task);
  const uses = new AccessorUses(gltf, conversion);
  await addMeshUses(store, primitives, uses);
  addInstanceUses(store, uses);
  addSkinUses(gltf, uses);
  addAnimationUses(gltf, properties, uses);
  if (extensions.has(RESTART_EXTENSION)) addRestartUses(gltf, uses, task.reversesWinding);
  if (extensions.has(MANIFOLD_EXTENSION)) await addManifoldUses(store, uses);
  await convertAccessors(store, uses.list);
  convertProperties(gltf, properties, task);
  restoreAim(gltf, descriptions, task);
  await restoreDraco(store, decompressed);
  const knowsEveryUser = [...extensions].every(isUnderstood);
  store.reuseViews(knowsEveryUser);
  await restoreMeshopt(store, decompressed, knowsEveryUser);
}

/** Gives the document the origin and the rotation of the task, if it has any. Comes before `convertScene`. */
export async function placeDocument(document: JsonDocument, task: FileTask): Promise<void> {
  const { world, scale, placement } = task.conversion;
  if (!placement) return;
  const extensions = extensionsOf(document);
  // With a change of axes or units, `convertScene` gives these warnings.
  if (changesNothing(world) && scale === 1) {
    warnOfVersion(document.gltf, task);
    warnOfUnknown(extensions, task);
  }
  (await import('./place-scene.js')).placeScene(document.gltf, extensions, placement, task);
}

/** Records the document's bounds and cameras. It decompresses the document, which must not be written afterwards. */
export async function inspectScene(
  document: JsonDocument,
  store: BufferStore,
  survey: Survey,
): Promise<void> {
  await openGeometry(store, primitivesOf(store.gltf), extensionsOf(document));
  await (await import('./survey-scene.js')).surveyScene(store, survey);
}

function extensionsOf(document: JsonDocument): Set<string> {
  const { gltf } = document;
  const extensions = new Set([...(gltf.extensionsUsed ?? []), ...(gltf.extensionsRequired ?? [])]);
  // Some files use an extension without saying so.
  if (mayHaveKey(document, 'extensions')) {
    for (const name of extensionsIn(gltf)) extensions.add(name);
  }
  return extensions;
}

/** Decompresses the geometry, and counts it. */
async function openGeometry(
  store: BufferStore,
  primitives: readonly LocatedPrimitive[],
  extensions: ReadonlySet<string>,
): Promise<Decompressed> {
  const decompressed = await decompress(store, primitives, extensions);
  refuseHiddenVertices(store.gltf, primitives);
  countGeometry(store.gltf, primitives, store.task.counts);
  return decompressed;
}

function warnOfVersion({ asset: { version } }: Gltf, task: FileTask): void {
  if (!/^2\.0*[1-9]/.test(String(version))) return;
  const consequence = consequenceIfUnconverted(task, { mayHoldTriangles: true });
  task.warnIncomplete(
    `The file is glTF ${version}, and whatever that adds to 2.0 was not converted: ${consequence}.`,
  );
}

/** An unknown kind of compression would keep the vertices as they are, under converted nodes. */
function refuseHiddenVertices(gltf: Gltf, primitives: readonly LocatedPrimitive[]): void {
  for (const located of primitives) {
    const { extensions, attributes } = located.primitive;
    if (!extensions || attributes.POSITION === undefined) continue;
    const { bufferView, sparse } = accessorAt(gltf, attributes.POSITION);
    if (bufferView !== undefined || sparse) continue;
    const unknown = [...extensionsIn({ extensions })].find((name) => !isUnderstood(name));
    if (unknown) {
      throw unsupported(
        `${pathOfPrimitive(located)} keeps its vertices in the extension ${unknown}, which cannot be decoded: ` +
          'export the model without it.',
      );
    }
  }
}
