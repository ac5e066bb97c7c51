import type { Pausable } from '../../formats/converter.js';
import {
  CLOSE_ARRAY,
  CLOSE_OBJECT,
  COLON,
  COMMA,
  type JsonObject,
  JsonScanner,
  OPEN_ARRAY,
  opens,
  QUOTE,
} from './json-scanner.js';

/** What `JSON.parse` gets through in a few milliseconds. */
const SLICE_LENGTH = 1 << 18;

/** The long lists of a glTF lie less deep. Each level scans a slice again, so there has to be a last one. */
const MAX_SLICED_DEPTH = 8;

/** What lies between two objects of a list, up to the first name of the second. */
const SEPARATOR = /^\}\s*,\s*\{\s*"\w*"/;
const SEPARATOR_LENGTH = 128;

/**
 * Gives what `JSON.parse` gives, with pauses: a long array or object is parsed a slice of members at a time.
 * The position in a `SyntaxError` counts from the start of its slice.
 */
export async function parseJson(text: string, task: Pausable, sliceLength = SLICE_LENGTH): Promise<unknown> {
  if (text.length <= sliceLength) return JSON.parse(text);
  const parser = new SlicingParser(text, task, sliceLength);
  const value = opens(parser.peek()) ? await parser.readLongContainer(0) : parser.readWhole();
  if (!Number.isNaN(parser.peek())) throw parser.unexpected();
  return value;
}

class SlicingParser extends JsonScanner {
  readonly #task: Pausable;
  readonly #sliceLength: number;

  constructor(text: string, task: Pausable, sliceLength: number) {
    super(text, 0);
    this.#task = task;
    this.#sliceLength = sliceLength;
  }

  readWhole(): unknown {
    const start = this.at;
    if (!this.skipValue()) throw this.unexpected();
    return JSON.parse(this.text.slice(start, this.at));
  }

  async readLongContainer(depth: number): Promise<unknown> {
    if (depth > MAX_SLICED_DEPTH) return this.readWhole();
    const isArray = this.peek() === OPEN_ARRAY;
    const closer = isArray ? CLOSE_ARRAY : CLOSE_OBJECT;
    const container: unknown[] | JsonObject = isArray ? [] : {};
    this.at++;
    if (this.take(closer)) return container;
    let separator: string | undefined;
    do {
      const guessed = separator && this.#takeItemsUpTo(separator);
      const slice = guessed ? '' : this.#takeShortMembers(isArray);
      if (guessed) {
        append(container, guessed);
      } else if (slice) {
        append(container, JSON.parse(isArray ? `[${slice}]` : `{${slice}}`));
        if (isArray)
          separator = SEPARATOR.exec(this.text.slice(this.at - 1, this.at + SEPARATOR_LENGTH))?.[0];
      } else {
        const key = isArray ? undefined : JSON.parse(this.#takeKey());
        if (!opens(this.peek())) throw this.unexpected();
        const value = await this.readLongContainer(depth + 1);
        append(container, isArray ? [value] : { [key]: value });
      }
      await this.#task.pause();
    } while (this.take(COMMA));
    if (!this.take(closer)) throw this.unexpected();
    return container;
  }

  unexpected(): SyntaxError {
    return new SyntaxError(`Unexpected text at position ${this.at}`);
  }

  /**
   * Parses about a slice of an array's items without scanning them first, by guessing that they end at a
   * `separator`. The text parses only if that guess is right.
   */
  #takeItemsUpTo(separator: string): unknown[] | undefined {
    const text = this.text.slice(this.at, this.at + this.#sliceLength);
    const length = text.lastIndexOf(separator) + '}'.length;
    if (length === 0) return undefined;
    try {
      const items = JSON.parse(`[${text.slice(0, length)}]`);
      this.at += length;
      return items;
    } catch {
      return undefined;
    }
  }

  /** Moves past about a slice of members, and returns their text. That is empty if the first one is long. */
  #takeShortMembers(isArray: boolean): string {
    this.peek();
    const start = this.at;
    let end = start;
    do {
      if (!isArray) this.#takeKey();
      if (!this.skipValue(this.at + this.#sliceLength)) break;
      end = this.at;
    } while (end - start < this.#sliceLength && this.take(COMMA));
    this.at = end;
    return this.text.slice(start, end);
  }

  /** Moves past a member's name and its colon, and returns the name as it is written. */
  #takeKey(): string {
    if (this.peek() !== QUOTE) throw this.unexpected();
    const start = this.at;
    this.skipValue();
    const key = this.text.slice(start, this.at);
    if (!this.take(COLON)) throw this.unexpected();
    return key;
  }
}

function append(container: unknown[] | JsonObject, members: unknown[] | JsonObject): void {
  if (Array.isArray(container)) {
    for (const item of members as unknown[]) container.push(item);
  } else {
    // Assigning a member that is named __proto__ would set the prototype instead.
    Object.defineProperties(container, Object.getOwnPropertyDescriptors(members as JsonObject));
  }
}
