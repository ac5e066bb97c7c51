// The sixteen bytes that every version of SPZ starts with.

import { FormatError } from '../../io/format-error.js';
import { viewOf } from '../../io/streams.js';

export const HEADER_BYTES = 16;
export const FRACTION_BITS_AT = 13;
/** Readers compute `1 << bits` in a signed 32-bit integer. */
export const MAX_FRACTION_BITS = 30;

/** 'NGSP', as a little-endian number. */
const MAGIC = 0x5053474e;
const MAX_DEGREE = 4;
const FLAGS_AT = 14;
const IS_ANTIALIASED = 1;
const HAS_EXTENSIONS = 2;
/** Spark's own flag, in versions 2 and 3. */
const HAS_DETAIL_LEVELS = 0x80;

export interface SpzHeader {
  readonly version: number;
  readonly count: number;
  /** The degree of the spherical harmonics. */
  readonly degree: number;
  /** How many of a coordinate's 24 bits follow its point. */
  readonly fractionBits: number;
  readonly hasExtensions: boolean;
  readonly hasDetailLevels: boolean;
  readonly unknownFlags: number;
}

/** `versions` are those allowed in this file's container: version 4 is never in gzip. */
export function readSpzHeader(bytes: Uint8Array, versions: readonly number[]): SpzHeader {
  const view = viewOf(bytes);
  if (bytes.length < HEADER_BYTES || view.getUint32(0, true) !== MAGIC) {
    throw new FormatError('malformed', 'The data has no SPZ header: it is cut short, or is not an SPZ file.');
  }
  const version = view.getUint32(4, true);
  const flags = bytes[FLAGS_AT];
  const knownFlags = IS_ANTIALIASED | HAS_EXTENSIONS | (version < 4 ? HAS_DETAIL_LEVELS : 0);
  const header = {
    version,
    count: view.getUint32(8, true),
    degree: bytes[12],
    fractionBits: bytes[FRACTION_BITS_AT],
    hasExtensions: (flags & HAS_EXTENSIONS) !== 0,
    hasDetailLevels: (flags & knownFlags & HAS_DETAIL_LEVELS) !== 0,
    unknownFlags: flags & ~knownFlags,
  };
  if (!versions.includes(header.version)) {
    throw new FormatError(
      'unsupported',
      `The file is SPZ version ${header.version}, and those known are 2 and 3 in gzip, and 4 in zstd: ` +
        'save it as one of them, or as a PLY.',
    );
  }
  if (header.degree > MAX_DEGREE) throw tooHigh('harmonics a degree', header.degree, MAX_DEGREE);
  if (header.fractionBits > MAX_FRACTION_BITS) {
    throw tooHigh('positions a number of fractional bits', header.fractionBits, MAX_FRACTION_BITS);
  }
  return header;
}

/** `problem` follows "but". */
export function countMismatch({ count }: SpzHeader, problem: string): FormatError {
  const splats = count === 1 ? '1 splat' : `${count} splats`;
  return new FormatError('malformed', `The SPZ header counts ${splats}, but ${problem}.`);
}

/** For data that the header does not account for. A flag that is not known is a likelier cause than the `problem`. */
export function unexpectedData(header: SpzHeader, problem: string): FormatError {
  if (header.unknownFlags === 0) return countMismatch(header, problem);
  return new FormatError(
    'unsupported',
    `The SPZ header has the flag 0x${header.unknownFlags.toString(16)}, which is not known, and the file has ` +
      'data that goes with it: save the splats as a plain SPZ, or as a PLY.',
  );
}

function tooHigh(what: string, value: number, most: number): FormatError {
  return new FormatError(
    'malformed',
    `The SPZ header gives the ${what} of ${value}, where the most is ${most}: the file is damaged.`,
  );
}
