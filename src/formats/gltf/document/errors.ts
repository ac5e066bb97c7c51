import { FormatError } from '../../../io/format-error.js';

export function malformed(message: string, cause?: unknown): FormatError {
  return new FormatError('malformed', message, cause === undefined ? undefined : { cause });
}

export function unsupported(message: string, cause?: unknown): FormatError {
  return new FormatError('unsupported', message, cause === undefined ? undefined : { cause });
}

/** For a value that the scale takes past the largest number of its type. */
export function overflows(subject: string): FormatError {
  return unsupported(`${subject} would be too large a number at this scale: use a smaller one.`);
}
