import { decodeText } from './encoding.js';

export const TAB = 0x09;
export const LF = 0x0a;
export const CR = 0x0d;
export const SPACE = 0x20;
export const HASH = 0x23;
export const PLUS = 0x2b;
export const COMMA = 0x2c;
export const MINUS = 0x2d;
export const DOT = 0x2e;
export const SLASH = 0x2f;
export const ZERO = 0x30;
export const BACKSLASH = 0x5c;

/** White space within a line: space, tab, vertical tab, form feed, and the Ctrl-Z that ends a DOS file. */
export function isBlank(byte: number): boolean {
  return (
    byte === SPACE || (byte < SPACE && (byte === TAB || byte === 0x0b || byte === 0x0c || byte === 0x1a))
  );
}

export function isLineEnd(byte: number): boolean {
  return byte === LF || byte === CR;
}

/** Whether a whole line end stops just before `next`. */
export function endsLine(bytes: Uint8Array, next: number): boolean {
  return bytes[next - 1] === LF || (bytes[next - 1] === CR && bytes[next] !== LF);
}

/** Whether it is a control character that text does not hold. */
export function isBinary(byte: number): boolean {
  return byte < SPACE && !isBlank(byte) && !isLineEnd(byte);
}

export function isDigit(byte: number): boolean {
  return byte >= ZERO && byte <= ZERO + 9;
}

const QUOTED_BYTES = 40;

/** A piece of a file for a message: short, and with no control characters to upset a terminal. */
export function quoteText(bytes: Uint8Array): string {
  const text = decodeText(bytes.subarray(0, QUOTED_BYTES)).replace(/\p{Cc}/gu, '?');
  return `'${text}${bytes.length > QUOTED_BYTES ? '...' : ''}'`;
}
