// Text is UTF-8 unless a byte order mark says that it is UTF-16. Nothing is guessed.

export type Encoding = 'utf-8' | 'utf-16le' | 'utf-16be';

/**
 * Bytes that are not valid come out as U+FFFD. A byte order mark stays, as U+FEFF, which `trim` and `\s` take
 * for a blank. Give the `encoding` for a piece from the middle of a file.
 */
export function decodeText(bytes: Uint8Array, encoding: Encoding = encodingOf(bytes)): string {
  return new TextDecoder(encoding, { ignoreBOM: true }).decode(bytes);
}

export function encodingOf(bytes: Uint8Array): Encoding {
  return byteOrderMarkAt(bytes, 0)?.encoding ?? 'utf-8';
}

/** The length of the byte order mark at `at`, or 0 if there is none. */
export function byteOrderMarkLength(bytes: Uint8Array, at = 0): number {
  return byteOrderMarkAt(bytes, at)?.length ?? 0;
}

function byteOrderMarkAt(bytes: Uint8Array, at: number): { encoding: Encoding; length: number } | undefined {
  if (bytes[at] === 0xef && bytes[at + 1] === 0xbb && bytes[at + 2] === 0xbf) {
    return { encoding: 'utf-8', length: 3 };
  }
  if (bytes[at] === 0xff && bytes[at + 1] === 0xfe) return { encoding: 'utf-16le', length: 2 };
  if (bytes[at] === 0xfe && bytes[at + 1] === 0xff) return { encoding: 'utf-16be', length: 2 };
  return undefined;
}
