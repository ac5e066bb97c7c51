import { allocateBytes } from '../../../io/file-memory.js';
import { withinMemory } from '../../../io/format-error.js';
import { BACKSLASH, QUOTE } from '../../../io/json/json-scanner.js';
import { toBinaryString } from '../../../io/json/json-text.js';
import type { ByteSink, Producer } from '../../../io/streams.js';
import type { FileTask } from '../../converter.js';
import { decodeBase64, writeBase64 } from './base64.js';
import { malformed, unsupported } from './errors.js';

export const EMPTY_DATA_URI = 'data:application/octet-stream;base64,';

/** A string that covers a whole block of the JSON is long. */
const BLOCK_BYTES = 4096;

/** How far from a URI's opening quote its name and its head are looked for. */
const NAME_BYTES = 32;
const HEAD_BYTES = 128;

/**
 * The data of a document's data URIs. As strings, large ones would take many times their size in memory. So they
 * stay bytes, and in the JSON's text a short placeholder stands after the comma until it is written.
 */
export class DataUris {
  /** Random, so that no file has it by chance or by design. */
  readonly #placeholderPrefix = `placeholder-${Math.random().toString(36).slice(2)}-`;
  readonly #placeholder = new RegExp(`${this.#placeholderPrefix}(\\d+)`);
  /** By the number in the placeholder: the input's own base64, or what produces the bytes of new data. */
  readonly #contents: (Uint8Array | Producer)[] = [];

  /** The JSON in parts, with a placeholder for the data of each long URI. */
  withPlaceholders(json: Uint8Array): Uint8Array[] {
    const parts: Uint8Array[] = [];
    let copied = 0;
    for (const [opening, closing] of longRunsBetweenQuotes(json)) {
      const name = toBinaryString(json.subarray(Math.max(opening - NAME_BYTES, 0), opening));
      const start = toBinaryString(json.subarray(opening, opening + HEAD_BYTES));
      const head = /^"data:[^,]*;base64,/i.exec(start)?.[0];
      if (!head || !/"uri"\s*:\s*$/.test(name) || json[closing - 1] === BACKSLASH) continue;
      const dataStart = opening + head.length;
      const placeholder = this.#placeholderFor(json.subarray(dataStart, closing));
      parts.push(json.subarray(copied, dataStart), new TextEncoder().encode(placeholder));
      copied = closing;
    }
    parts.push(json.subarray(copied));
    return parts;
  }

  /** The bytes that one of the input's URIs holds. `path` is where the document has it. */
  async decode(uri: string, path: string, task: FileTask): Promise<Uint8Array> {
    const head = headOf(uri);
    if (!/;base64,$/i.test(head)) {
      throw unsupported(`${path} is a data URI that is not in base64: export the model again, or as a GLB.`);
    }
    const [data, number] = this.#splitAtPlaceholders(uri.slice(head.length));
    const text = number ? (this.#contents[Number(number)] as Uint8Array) : new TextEncoder().encode(data);
    const target = withinMemory(path, () => allocateBytes(Math.ceil((3 / 4) * text.length), task.backend));
    const bytes = await decodeBase64(text, target, task.pause);
    if (!bytes) throw malformed(`${path} holds damaged base64: download or export the model again.`);
    return bytes;
  }

  /** A URI for the bytes that `produce` will write. It keeps the media type of the one that it replaces. */
  create(produce: Producer, replaced = EMPTY_DATA_URI): string {
    return headOf(replaced) + this.#placeholderFor(produce);
  }

  /** Writes a piece of the JSON's text, with the data in the place of each placeholder. */
  async writeText(text: string, encode: (text: string) => Uint8Array, output: ByteSink): Promise<void> {
    for (const [index, part] of this.#splitAtPlaceholders(text).entries()) {
      const contents = index % 2 === 0 ? encode(part) : this.#contents[Number(part)];
      await (typeof contents === 'function' ? writeBase64(contents, output) : output.write(contents));
    }
  }

  #placeholderFor(contents: Uint8Array | Producer): string {
    return this.#placeholderPrefix + (this.#contents.push(contents) - 1);
  }

  /** Text and placeholders' numbers, by turns. */
  #splitAtPlaceholders(text: string): string[] {
    return this.#contents.length === 0 ? [text] : text.split(this.#placeholder);
  }
}

function headOf(uri: string): string {
  return uri.slice(0, uri.indexOf(',') + 1);
}

/** The offsets of each two quotes that have a whole block and no other quote between them. */
function longRunsBetweenQuotes(json: Uint8Array): [number, number][] {
  const runs: [number, number][] = [];
  let opening = -1;
  for (let start = 0; start < json.length; start += BLOCK_BYTES) {
    const bytes = json.subarray(start, start + BLOCK_BYTES);
    const first = bytes.indexOf(QUOTE);
    if (first >= 0) {
      if (opening >= 0 && opening < start - BLOCK_BYTES) runs.push([opening, start + first]);
      opening = start + bytes.lastIndexOf(QUOTE);
    }
  }
  return runs;
}
