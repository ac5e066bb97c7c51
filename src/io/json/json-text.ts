// JSON as text that is kept, so that it can be written back with all that did not change as it was.
import { FormatError } from '../format-error.js';
import { totalLength } from '../streams.js';
import { byteOrderMarkLength, decodeText } from '../text/encoding.js';

/** The longest string in V8. Other engines allow more. */
const MAX_BYTES = 2 ** 29 - 24;

/** Well under any engine's limit on a call's arguments. */
const ARGUMENTS_PER_CALL = 8192;

export interface JsonText {
  readonly text: string;
  /** Some exporters write names in a legacy code page. Read a byte at a time, those come back unchanged. */
  readonly isUtf8: boolean;
  /** Where the value starts, after any byte order mark. */
  readonly start: number;
}

/** `parts` are read in the place of the file's `bytes`, for a caller that has cut long strings out of them. */
export function readJson(
  bytes: Uint8Array,
  parts: readonly Uint8Array[],
): { source: JsonText; root: unknown } {
  const source = decodeJson(parts);
  try {
    return { source, root: parseJson(source) };
  } catch (error) {
    // Only the whole text gives an error whose position is one in the file.
    if (parts.length > 1) parseJson(decodeJson([bytes]));
    throw error;
  }
}

/** No character may straddle two of the `parts`. */
export function decodeJson(parts: readonly Uint8Array[]): JsonText {
  // JSON starts with ASCII, which has a zero byte in any wider encoding.
  if (parts[0].subarray(0, 4).includes(0)) {
    throw new FormatError('malformed', 'The JSON is not UTF-8 text: if it is UTF-16, save it as UTF-8.');
  }
  if (totalLength(parts) > MAX_BYTES) {
    throw new FormatError(
      'unsupported',
      'The JSON is too large to hold in memory here: split the model into smaller files.',
    );
  }
  const markBytes = byteOrderMarkLength(parts[0]);
  const texts = parts.map((part) => decodeText(part, 'utf-8'));
  return texts.every((text, index) => isLossless(text, parts[index]))
    ? { text: texts.join(''), isUtf8: true, start: markBytes > 0 ? 1 : 0 }
    : { text: parts.map(toBinaryString).join(''), isUtf8: false, start: markBytes };
}

export function parseJson(source: JsonText, reviver?: (key: string, value: unknown) => unknown): unknown {
  try {
    return JSON.parse(textOfValue(source), reviver);
  } catch (cause) {
    throw damagedJson(cause);
  }
}

export function damagedJson(cause: unknown): FormatError {
  // A parser's message may quote several lines.
  const problem = (cause as Error).message.replace(/\s+/g, ' ');
  return new FormatError('malformed', `The JSON is damaged or cut short: ${problem}.`, { cause });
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

/** U+FFFD stands for bytes that are not UTF-8, unless the file spells it out. */
function isLossless(text: string, bytes: Uint8Array): boolean {
  if (!text.includes('\ufffd')) return true;
  return new TextEncoder().encode(text).every((byte, index) => byte === bytes[index]);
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
