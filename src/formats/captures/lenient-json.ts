import type { InputWindow } from '../../io/input-window.js';
import { decodeJson, encoderOf, parseJson } from '../../io/json/json-text.js';
import { rewriteJson } from '../../io/json/rewrite-json.js';
import type { ByteSink } from '../../io/streams.js';

/** Reads a whole file of JSON, lets `edit` change its value in place, and writes it back. */
export async function editJsonFile(
  input: InputWindow,
  output: ByteSink,
  edit: (root: unknown) => void,
): Promise<void> {
  await input.fill(Number.POSITIVE_INFINITY);
  const source = decodeJson([input.bytes]);
  input.consume(input.bytes.length);
  const root = parseJson(source);
  edit(root);
  const encode = encoderOf(source);
  for (const piece of rewriteJson(source.text, source.start, root)) await output.write(encode(piece));
}
