// Base64, a piece at a time, so that no string is as long as a buffer.

import { BACKSLASH } from '../../../io/json/json-scanner.js';
import { fromBinaryString, toBinaryString } from '../../../io/json/json-text.js';
import type { Pause } from '../../../io/pacing.js';
import type { ByteSink, Producer } from '../../../io/streams.js';

/** Strings this short die young, and cost the collector nothing. */
const PIECE_BYTES = 3 << 14;

const PERCENT = 0x25;
const LONGEST_ESCAPE = '\\u002b'.length;

/**
 * Decodes the data of a URI, as it is written in JSON, into `target`. Returns the part that it fills, or nothing
 * if the text is damaged. Escapes and line breaks are allowed, and padding may be missing.
 */
export async function decodeBase64(
  text: Uint8Array,
  target: Uint8Array,
  pause: Pause,
): Promise<Uint8Array | undefined> {
  const decoder = new TextDecoder();
  let length = 0;
  let carried = '';
  for (let start = 0, end = 0; start < text.length; start = end) {
    end = endOfPiece(text, start);
    try {
      const digits = carried + withoutEscapes(decoder.decode(text.subarray(start, end)));
      const wholeGroups = end === text.length ? digits.length : digits.length - (digits.length % 4);
      length += fromBinaryString(atob(digits.slice(0, wholeGroups)), target.subarray(length));
      carried = digits.slice(wholeGroups);
    } catch {
      return undefined;
    }
    await pause();
  }
  return target.subarray(0, length);
}

/** Writes the base64 of what `produce` writes. */
export async function writeBase64(produce: Producer, output: ByteSink): Promise<void> {
  const encoder = new TextEncoder();
  const piece = new Uint8Array(PIECE_BYTES);
  let filled = 0;
  const flush = (): Promise<void> => {
    const digits = btoa(toBinaryString(piece.subarray(0, filled)));
    filled = 0;
    return output.write(encoder.encode(digits));
  };
  await produce({
    async write(bytes) {
      for (let rest = bytes; rest.length > 0; ) {
        const taken = rest.subarray(0, PIECE_BYTES - filled);
        piece.set(taken, filled);
        filled += taken.length;
        rest = rest.subarray(taken.length);
        if (filled === PIECE_BYTES) await flush();
      }
    },
  });
  await flush();
}

/** A piece never ends inside an escape. */
function endOfPiece(text: Uint8Array, start: number): number {
  const end = start + PIECE_BYTES;
  if (end >= text.length) return text.length;
  const tailStart = end - LONGEST_ESCAPE;
  const escapeAt = text.subarray(tailStart, end).findIndex((byte) => byte === BACKSLASH || byte === PERCENT);
  return escapeAt < 0 ? end : tailStart + escapeAt;
}

function withoutEscapes(written: string): string {
  const uri: string = written.includes('\\') ? JSON.parse(`"${written}"`) : written;
  return (uri.includes('%') ? decodeURIComponent(uri) : uri).replace(/[\t\n\f\r ]/g, '');
}
