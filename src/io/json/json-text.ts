// JSON as text that is kept, so that it can be written back with all that did not change as it was.
import type { Pausable } from '../../formats/converter.js';
import { FormatError, withinMemory } from '../format-error.js';
import type { InputWindow } from '../input-window.js';
import type { ByteSink } from '../streams.js';
import { parseJson } from './parse-json.js';
import { rewriteJson } from './rewrite-json.js';

/** The most that is decoded at once, so that there are pauses. */
const PIECE_BYTES = 1 << 20;

/** Well under any engine's limit on a call's arguments. */
const ARGUMENTS_PER_CALL = 8192;

export interface JsonText {
  readonly text: string;
  /** Some exporters write names in a legacy code page. Read a byte at a time, those come back unchanged. */
  readonly isUtf8: boolean;
  /** Where the value starts, after any byte order mark. */
  readonly start: number;
}

/** Reads a whole file of JSON, lets `edit` change its value in place, and writes it back. */
export async function editJsonFile(
  input: InputWindow,
  output: ByteSink,
  task: Pausable,
  edit: (root: unknown) => Promise<void>,
): Promise<void> {
  await input.fill(Number.POSITIVE_INFINITY);
  if (input.bytes[0] >= 0xfe || input.bytes.subarray(0, 2).includes(0)) {
    throw new FormatError('malformed', 'The JSON is not UTF-8 text: if it is UTF-16, save it as UTF-8.');
  }
  const { source, root } = await readJson(input.bytes, task);
  input.consume(input.bytes.length);
  await edit(root);
  const encode = encoderOf(source);
  for (const piece of rewriteJson(source.text, source.start, root)) await output.write(encode(piece));
}

/** `parts` are read in the place of the file's `bytes`, for a caller that has cut long strings out of them. */
export async function readJson(
  bytes: Uint8Array,
  task: Pausable,
  parts: readonly Uint8Array[] = [bytes],
): Promise<{ source: JsonText; root: unknown }> {
  const source = await decodeText(parts, task);
  try {
    return { source, root: await parseJson(textOfValue(source), task) };
  } catch (error) {
    throw error instanceof SyntaxError ? await explainDamage(bytes, error, task) : error;
  }
}

/** Gives text the encoding that `source` had. */
export function encoderOf({ isUtf8 }: JsonText): (text: string) => Uint8Array {
  const encoder = new TextEncoder();
  return isUtf8 ? (text) => encoder.encode(text) : encodeLegacy;
}

/** A string with one byte in each character. */
export function toBinaryString(bytes: Uint8Array): string {
  let result = '';
  for (let start = 0; start < bytes.length; start += ARGUMENTS_PER_CALL) {
    result += Reflect.apply(
      String.fromCharCode,
      undefined,
      bytes.subarray(start, start + ARGUMENTS_PER_CALL),
    );
  }
  return result;
}

/** Returns how many bytes it has put in `target`. */
export function fromBinaryString(text: string, target: Uint8Array): number {
  for (let index = 0; index < text.length; index++) target[index] = text.charCodeAt(index);
  return text.length;
}

async function decodeText(parts: readonly Uint8Array[], task: Pausable): Promise<JsonText> {
  const pieces = parts.flatMap(piecesOfWholeCharacters);
  const utf8 = await decodePieces(pieces, decodeUtf8, task);
  const text = utf8 ?? ((await decodePieces(pieces, toBinaryString, task)) as string);
  const start = /^(?:\ufeff|\xef\xbb\xbf)?/.exec(text)?.[0].length ?? 0;
  return { text, isUtf8: utf8 !== undefined, start };
}

function piecesOfWholeCharacters(bytes: Uint8Array): Uint8Array[] {
  const isContinuation = (byte: number): boolean => (byte & 0xc0) === 0x80;
  const pieces: Uint8Array[] = [];
  for (let start = 0, end = 0; start < bytes.length; start = end) {
    end = start + PIECE_BYTES;
    while (isContinuation(bytes[end])) end++;
    pieces.push(bytes.subarray(start, end));
  }
  return pieces;
}

async function decodePieces(
  pieces: readonly Uint8Array[],
  decode: (bytes: Uint8Array) => string | undefined,
  task: Pausable,
): Promise<string | undefined> {
  const texts: string[] = [];
  for (const piece of pieces) {
    const text = decode(piece);
    if (text === undefined) return undefined;
    texts.push(text);
    await task.pause();
  }
  return withinMemory('The JSON', () => texts.join(''));
}

function decodeUtf8(bytes: Uint8Array): string | undefined {
  try {
    return new TextDecoder('utf-8', { fatal: true, ignoreBOM: true }).decode(bytes);
  } catch (error) {
    // Not `instanceof`, as under Jest the decoder belongs to another realm.
    if ((error as Error).name === 'TypeError') return undefined;
    throw error;
  }
}

/** A new string, such as a name made from an old one, may hold characters that do not fit in a byte. */
function encodeLegacy(text: string): Uint8Array {
  const narrow = text.replace(
    /[\u0100-\uffff]/g,
    (wide) => `\\u${wide.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
  const bytes = new Uint8Array(narrow.length);
  fromBinaryString(narrow, bytes);
  return bytes;
}

/** Some exporters pad a GLB's JSON with zeros. */
function textOfValue({ text, start }: JsonText): string {
  let end = text.length;
  while (text[end - 1] === '\0' || text[end - 1] === ' ') end--;
  return text.slice(start, end);
}

/** Parses the text as it is, in one go, so that the position in the message is one in the file. */
async function explainDamage(bytes: Uint8Array, found: SyntaxError, task: Pausable): Promise<Error> {
  const text = textOfValue(await decodeText([bytes], task));
  let cause = found;
  try {
    JSON.parse(text);
  } catch (error) {
    cause = error as SyntaxError;
  }
  // The engine's message may quote several lines.
  return new FormatError(
    'malformed',
    `The JSON is damaged or cut short: ${cause.message.replace(/\s+/g, ' ')}.`,
    { cause },
  );
}
