// A conversion reads the JSON, changes it, and queues edits on the buffers, which run as those are written.
// Each folder imports only from those before it: document, buffers, accessors, extensions, compression, scene.

import { withoutPlacement } from '../../core/conventions/conversion.js';
import type { InputWindow } from '../../io/input-window.js';
import type { ByteSink } from '../../io/streams.js';
import type { FileTask, FormatConverter } from '../converter.js';
import { checkRanges } from './accessors/check-ranges.js';
import { assembleBuffers, type ConvertedBuffer } from './buffers/assemble-buffers.js';
import { BufferStore } from './buffers/buffer-store.js';
import { type BinaryChunk, openBuffers, openChunk } from './buffers/open-buffers.js';
import { cutShort, encodeGlbHead, readGlbHead, readToEnd } from './document/container.js';
import { type JsonDocument, readDocument, writeDocument } from './document/json-document.js';
import { alignmentOf } from './document/schema.js';
import { copyMedia } from './external-files.js';
import { convertScene, inspectScene, placeDocument } from './scene/convert-scene.js';

/** Converts a .gltf, with its embedded and external buffers. */
export const convertGltf: FormatConverter = async (input, output, task) => {
  const document = readDocument(await readToEnd(input));
  const store = await openStore(document, task);
  if (task.survey) return inspectScene(document, store, task.survey);
  await convertDocument(document, store, task);
  await writeDocument(document, output, task.pause);
};

/** Converts a .glb. Where its JSON alone tells what to do, a large binary chunk streams through in flat memory. */
export const convertGlb: FormatConverter = async (input, output, task) => {
  const head = await readGlbHead(input);
  const chunk =
    head.binaryLength === undefined ? undefined : openChunk(input, head.binaryLength, head.length, task);
  const document = readDocument(head.json);
  const store = await openStore(document, task, chunk);
  if (task.survey) return inspectScene(document, store, task.survey);
  const binary = await convertDocument(document, store, task, chunk);

  // A GLB gives the length of its JSON first.
  const json: Uint8Array[] = [];
  await writeDocument(document, { write: async (bytes) => void json.push(bytes) }, task.pause);
  for (const part of encodeGlbHead(head, json, binary?.length, alignmentOf(document.gltf)))
    await output.write(part);
  await binary?.write(output);
  await copyRest(input, output);
  if (input.position < head.length) throw cutShort(input.position, head.length);
};

async function openStore(document: JsonDocument, task: FileTask, chunk?: BinaryChunk): Promise<BufferStore> {
  const overrunningViews = checkRanges(document.gltf);
  const belowRoots = { ...task, conversion: withoutPlacement(task.conversion) };
  const store = new BufferStore(document, await openBuffers(document, task, chunk), belowRoots);
  // Nothing reads these views whole, so the bytes that they cover need not be protected as an image's are.
  for (const index of overrunningViews) store.releasedViews.add(index);
  return store;
}

/** Converts the JSON, writes external files, and returns the new contents of the `chunk`. */
async function convertDocument(
  document: JsonDocument,
  store: BufferStore,
  task: FileTask,
  chunk?: BinaryChunk,
): Promise<ConvertedBuffer | undefined> {
  await placeDocument(document, task);
  await convertScene(document, store);
  const binary = await assembleBuffers(store, document.dataUris, chunk?.block);
  await copyMedia(document.gltf, task);
  return binary;
}

/** Further chunks, and whatever follows the file. */
async function copyRest(input: InputWindow, output: ByteSink): Promise<void> {
  while (await input.fill(1)) {
    const { bytes } = input;
    await output.write(bytes);
    input.consume(bytes.length);
  }
}
