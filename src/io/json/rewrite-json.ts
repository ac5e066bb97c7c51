import {
  COLON,
  COMMA,
  closes,
  isObject,
  type JsonObject,
  JsonScanner,
  OPEN_ARRAY,
  OPEN_OBJECT,
} from './json-scanner.js';

/** A few milliseconds' work. */
const MEMBERS_PER_PIECE = 4096;

/**
 * Edits the valid JSON at `start` in `text` until it reads as `value`, and touches nothing that already does.
 * So layout, key order, escapes and numbers that a double cannot hold, such as 64-bit ids, all survive.
 * The result comes in pieces that end between tokens, so that the caller can pause.
 * The text may have NaN and Infinity, and comments too if `uncommented` has blanks in their place.
 */
export function* rewriteJson(
  text: string,
  start: number,
  value: unknown,
  uncommented = text,
): Generator<string> {
  const rewriter = new Rewriter(text, uncommented, start);
  rewriter.enterValue(value);
  while (rewriter.advance(MEMBERS_PER_PIECE)) yield rewriter.takeOutput(rewriter.at);
  yield rewriter.takeOutput(text.length);
}

/** An array or an object that the text has opened and not yet closed. */
interface OpenContainer {
  readonly value: JsonObject;
  /** The object's keys, or undefined for an array. */
  readonly keys: readonly string[] | undefined;
  /** How many members the value has. */
  readonly length: number;
  /** How many of the value's first members the text has had, in their order. */
  inOrder: number;
  /** The other keys that the text has had. */
  outOfOrder: Set<string> | undefined;
  hasKeptMember: boolean;
  /** The white space before the latest member, which new ones copy. */
  indentStart: number;
  indentEnd: number;
}

class Rewriter extends JsonScanner {
  readonly #original: string;
  readonly #open: OpenContainer[] = [];
  #output = '';
  /** The text before this offset has gone to the output. */
  #copied = 0;

  constructor(original: string, uncommented: string, start: number) {
    super(uncommented, start);
    this.#original = original;
  }

  /** Rewrites a plain value, or opens a container for `advance` to go through. */
  enterValue(value: unknown): void {
    const first = this.peek();
    const start = this.at;
    if (first === OPEN_OBJECT ? isObject(value) : first === OPEN_ARRAY && Array.isArray(value)) {
      this.at++;
      const keys = first === OPEN_OBJECT ? Object.keys(value as JsonObject) : undefined;
      this.#open.push({
        value: value as JsonObject,
        keys,
        length: (keys ?? (value as unknown[])).length,
        inOrder: 0,
        outOfOrder: undefined,
        hasKeptMember: false,
        indentStart: start,
        indentEnd: start,
      });
    } else if (!this.skipAndCompare(value)) {
      this.#replace(start, this.at, typeof value === 'number' ? String(value) : JSON.stringify(value));
    }
  }

  /** Goes through some members, and returns whether any are left. */
  advance(members: number): boolean {
    const open = this.#open;
    for (let left = members; left > 0 && open.length > 0; left--) {
      const previousEnd = this.at;
      const container = open[open.length - 1];
      if (!closes(this.peek())) {
        this.#enterMember(container, previousEnd);
      } else if (container.inOrder < container.length) {
        this.at = previousEnd;
        this.#appendMember(container);
      } else {
        this.at++;
        open.pop();
      }
    }
    return open.length > 0;
  }

  /** The new text up to `end` in the old one, from where the last call left off. */
  takeOutput(end: number): string {
    this.#replace(end, end, '');
    const output = this.#output;
    this.#output = '';
    return output;
  }

  #enterMember(container: OpenContainer, previousEnd: number): void {
    const comma = this.peek() === COMMA ? this.at++ : -1;
    container.indentStart = comma < 0 ? previousEnd : this.at;
    this.peek();
    container.indentEnd = this.at;
    const member = this.#nextMember(container);
    if (member === undefined) {
      this.skipValue();
      this.#replace(previousEnd, this.at, '');
      return;
    }
    if (comma >= 0 && !container.hasKeptMember) this.#replace(comma, comma + 1, '');
    container.hasKeptMember = true;
    // Most items of a glTF's lists do not change, and to confirm that is faster than to rewrite them.
    if (!container.keys && this.skipIfSame(member)) return;
    this.enterValue(member);
  }

  /** Moves past the next member's name, if it has one, and returns what that member has to be. */
  #nextMember(container: OpenContainer): unknown {
    const { value, keys } = container;
    if (!keys) return value[container.inOrder++];
    const expected = keys[container.inOrder];
    const key = this.readString(expected);
    this.take(COLON);
    if (key === expected) {
      container.inOrder++;
      return value[key];
    }
    container.outOfOrder ??= new Set();
    container.outOfOrder.add(key);
    return Object.hasOwn(value, key) ? value[key] : undefined;
  }

  /** Writes the value's next member here, unless the text has had it. */
  #appendMember(container: OpenContainer): void {
    const { value, keys, outOfOrder } = container;
    const index = container.inOrder++;
    const key = keys?.[index];
    const member = value[key ?? index];
    if (member === undefined || outOfOrder?.has(key as string)) return;
    const comma = container.hasKeptMember ? ',' : '';
    const indent = this.text.slice(container.indentStart, container.indentEnd);
    const name = key === undefined ? '' : JSON.stringify(key) + (indent ? ': ' : ':');
    this.#replace(this.at, this.at, comma + indent + name + JSON.stringify(member));
    container.hasKeptMember = true;
  }

  #replace(start: number, end: number, replacement: string): void {
    this.#output += this.#original.slice(this.#copied, start) + replacement;
    this.#copied = end;
  }
}
