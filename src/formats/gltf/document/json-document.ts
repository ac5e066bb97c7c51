import { encoderOf, type JsonText, readJson } from '../../../io/json/json-text.js';
import { rewriteJson } from '../../../io/json/rewrite-json.js';
import type { Pause } from '../../../io/pacing.js';
import type { ByteSink } from '../../../io/streams.js';
import { checkDocument } from './check-document.js';
import { DataUris } from './data-uris.js';
import type { Gltf } from './schema.js';

/** The most that is written at once, so that there are pauses and a stream's chunks stay small. */
const PIECE_BYTES = 1 << 20;

/** A glTF's JSON: checked, open to change, and written back with all that did not change as it was. */
export interface JsonDocument {
  readonly gltf: Gltf;
  readonly dataUris: DataUris;
  /** The length of the JSON as it was read. */
  readonly byteLength: number;
  readonly source: JsonText;
}

export function readDocument(bytes: Uint8Array): JsonDocument {
  const dataUris = new DataUris();
  const { source, root } = readJson(bytes, dataUris.withPlaceholders(bytes));
  return { gltf: checkDocument(root), dataUris, byteLength: bytes.length, source };
}

/** No bytes that are given to `output` are used again, so it may keep them without a copy. */
export async function writeDocument(
  { gltf, dataUris, source }: JsonDocument,
  output: ByteSink,
  pause: Pause,
): Promise<void> {
  const encode = encoderOf(source);
  const write = async (bytes: Uint8Array): Promise<void> => {
    for (let start = 0; start < bytes.length; start += PIECE_BYTES) {
      await output.write(bytes.subarray(start, start + PIECE_BYTES));
      await pause();
    }
  };
  for (const piece of rewriteJson(source.text, source.start, gltf)) {
    await dataUris.writeText(piece, encode, { write });
  }
}

/** Whether any object of the input may have this key. Searching the text is far faster than visiting them all. */
export function mayHaveKey({ source: { text } }: JsonDocument, key: string): boolean {
  return text.includes(`${key}"`) || text.includes('\\u00');
}
