import { constants } from 'node:os';
import { getSystemErrorMap } from 'node:util';
import { FileError } from '../io/file-system.js';

/** Says a system error plainly, as in "Cannot write a.ply: no space left on device." Others pass unchanged. */
export function asFileError(action: string, error: unknown): unknown {
  const errno = (error as NodeJS.ErrnoException | undefined)?.errno ?? 0;
  // Node has no name for this one.
  const known =
    errno === -constants.errno.EDQUOT ? ['EDQUOT', 'disk quota exceeded'] : getSystemErrorMap().get(errno);
  return known ? new FileError(known[0], `Cannot ${action}: ${known[1]}.`, { cause: error }) : error;
}

export function withFileErrors<Result>(action: string, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    throw asFileError(action, error);
  }
}

/** For work whose failure must not hide the outcome of the conversion. */
export function ignoringErrors(work: () => void): void {
  try {
    work();
  } catch {}
}

/** The system's name for an error, such as `'EPIPE'`. */
export function codeOf(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException | undefined)?.code;
}

/** Holds up the thread, for a wait in the middle of work that no event may interrupt. */
export function sleepSync(milliseconds: number): void {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);
}
