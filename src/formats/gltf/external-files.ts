// The files that a .gltf or .glb refers to.
import { show } from '../../core/checks/messages.js';
import type { InputWindow } from '../../io/input-window.js';
import type { FileTask } from '../converter.js';
import { readJsonBytes } from './document/container.js';
import { readDocument } from './document/json-document.js';
import type { Gltf } from './document/schema.js';
import { forEachProperty } from './document/traverse.js';
import { isDataUri, pathOf } from './document/uris.js';

/** The external buffers, as decoded paths, relative to the model. Only the JSON is read. */
export async function listBuffers(input: InputWindow): Promise<string[]> {
  const { gltf } = readDocument(await readJsonBytes(input));
  return [...new Set(gltf.buffers?.flatMap(({ uri }) => (uri && pathOf(uri)) || []))];
}

/** Copies the images, and the other files that stay as they are, such as sounds, schemas and light profiles. */
export async function copyMedia(gltf: Gltf, task: FileTask): Promise<void> {
  if (!task.companions) return;
  const images = new Set(gltf.images?.flatMap(({ uri }) => uri ?? []));
  for (const uri of new Set([...images, ...urisOfExtensions(gltf)])) {
    // These are found from wherever the model is.
    if (isDataUri(uri) || /^https?:\/\//i.test(uri)) continue;
    const path = pathOf(uri);
    if (path) await task.companions.copy(path, images.has(uri) ? 'image' : 'file');
    else task.warnIncomplete(`${show(uri)} is not a path relative to the model, so it was not copied.`);
  }
}

function urisOfExtensions({ extensions }: Gltf): string[] {
  const uris: string[] = [];
  forEachProperty(extensions, (key, value) => {
    if (/^uri$|Uri$/.test(key) && typeof value === 'string') uris.push(value);
  });
  return uris;
}
