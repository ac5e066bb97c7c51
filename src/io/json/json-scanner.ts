const TAB = 0x09;
const LINE_FEED = 0x0a;
const CARRIAGE_RETURN = 0x0d;
export const SPACE = 0x20;
const ZERO = 0x30;
const NINE = 0x39;
export const QUOTE = 0x22;
export const BACKSLASH = 0x5c;
export const COMMA = 0x2c;
export const COLON = 0x3a;
export const OPEN_ARRAY = 0x5b;
const CLOSE_ARRAY = 0x5d;
export const OPEN_OBJECT = 0x7b;
const CLOSE_OBJECT = 0x7d;

/** A whole number of up to this many digits is exact in a double. */
const EXACT_DIGITS = 15;

/** What `skipIfSame` looks at before it gives up. */
const SHORT_LENGTH = 2048;
const SHORT_DEPTH = 6;

/** A position in JSON text. It checks nothing, but comes to an end in any text. */
export class JsonScanner {
  readonly text: string;
  at: number;

  constructor(text: string, at: number) {
    this.text = text;
    this.at = at;
  }

  /** Moves to the next character that is not white space, and returns its code. */
  peek(): number {
    let code = this.text.charCodeAt(this.at);
    while (code <= SPACE && isWhiteSpace(code)) code = this.text.charCodeAt(++this.at);
    return code;
  }

  /** Moves past the next value, and returns whether that is `value`. An array or an object is not compared. */
  skipAndCompare(value: unknown): boolean {
    const first = this.peek();
    if (first === QUOTE) return this.readString(typeof value === 'string' ? value : undefined) === value;
    if (!opens(first)) {
      const literal = this.#readLiteral();
      return literal === value || Object.is(literal, value);
    }
    this.skipValue();
    return false;
  }

  /** Moves past the next value if it is a short object that reads as `value`, with its members in order. */
  skipIfSame(value: unknown): boolean {
    const start = this.at;
    if (isObject(value) && this.#isSame(value, start + SHORT_LENGTH, SHORT_DEPTH)) return true;
    this.at = start;
    return false;
  }

  /** Moves past the string that starts here, and returns it. A right guess saves making a new one. */
  readString(guess?: string): string {
    const { text, at: start } = this;
    if (guess !== undefined && this.#isAtString(guess)) {
      this.at += guess.length + 2;
      return guess;
    }
    this.at = endOfString(text, start);
    return JSON.parse(text.slice(start, this.at));
  }

  skipValue(): void {
    const { text } = this;
    const first = this.peek();
    if (!opens(first)) {
      this.at = first === QUOTE ? endOfString(text, this.at) : endOfLiteral(text, this.at);
      return;
    }
    let at = this.at;
    for (let depth = 0; at < text.length; at++) {
      const code = text.charCodeAt(at);
      if (code === QUOTE) at = endOfString(text, at) - 1;
      else if (opens(code)) depth++;
      else if (closes(code) && --depth === 0) break;
    }
    this.at = at + 1;
  }

  /** Moves past a character if it is the next that is not white space. */
  take(code: number): boolean {
    if (this.peek() !== code) return false;
    this.at++;
    return true;
  }

  #isSame(value: unknown, limit: number, depth: number): boolean {
    if (typeof value !== 'object' || value === null) return this.skipAndCompare(value);
    if (depth === 0) return false;
    let isFirst = true;
    if (Array.isArray(value)) {
      if (!this.take(OPEN_ARRAY)) return false;
      for (const item of value) {
        if (this.at > limit || !(isFirst || this.take(COMMA)) || closes(this.peek())) return false;
        if (!this.#isSame(item, limit, depth - 1)) return false;
        isFirst = false;
      }
      return this.take(CLOSE_ARRAY);
    }
    if (!this.take(OPEN_OBJECT)) return false;
    for (const key in value) {
      if (this.at > limit || !(isFirst || this.take(COMMA)) || this.peek() !== QUOTE) return false;
      if (this.readString(key) !== key || !this.take(COLON)) return false;
      if (!this.#isSame((value as JsonObject)[key], limit, depth - 1)) return false;
      isFirst = false;
    }
    return this.take(CLOSE_OBJECT);
  }

  /** Whether the string here is `guess`, spelt with no escapes. */
  #isAtString(guess: string): boolean {
    const { text } = this;
    const start = this.at + 1;
    for (let index = 0; index < guess.length; index++) {
      const code = text.charCodeAt(start + index);
      if (code !== guess.charCodeAt(index) || code === BACKSLASH || code === QUOTE) return false;
    }
    return text.charCodeAt(start + guess.length) === QUOTE;
  }

  #readLiteral(): unknown {
    const { text, at: start } = this;
    // Most numbers in a glTF are indices and counts, which are read with no string.
    let whole = 0;
    let at = start;
    for (let code = text.charCodeAt(at); code >= ZERO && code <= NINE; code = text.charCodeAt(++at)) {
      whole = 10 * whole + (code - ZERO);
    }
    this.at = endOfLiteral(text, at);
    if (this.at === at && at - start <= EXACT_DIGITS) return whole;
    const token = text.slice(start, this.at);
    const number = Number(token);
    return Number.isNaN(number) && token !== 'NaN' ? JSON.parse(token) : number;
  }
}

export type JsonObject = Record<string, unknown>;

export function isObject(value: unknown): value is JsonObject {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

function opens(code: number): boolean {
  return code === OPEN_ARRAY || code === OPEN_OBJECT;
}

export function closes(code: number): boolean {
  return code === CLOSE_ARRAY || code === CLOSE_OBJECT;
}

function isWhiteSpace(code: number): boolean {
  return code === SPACE || code === LINE_FEED || code === CARRIAGE_RETURN || code === TAB;
}

function endOfString(text: string, start: number): number {
  for (let at = start + 1; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code === QUOTE) return at + 1;
    if (code === BACKSLASH) at++;
  }
  return text.length;
}

function endOfLiteral(text: string, start: number): number {
  let at = start;
  let code = text.charCodeAt(at);
  while (code > SPACE && code !== COMMA && !closes(code)) code = text.charCodeAt(++at);
  return at;
}
