// Reading, writing and comparing plain files.
import { closeSync, fstatSync, open, openSync, read, readSync, type Stats, write, writeSync } from 'node:fs';
import { promisify } from 'node:util';
import { FileError } from '../io/file-system.js';
import type { ByteSink, ByteSource } from '../io/streams.js';
import { displayPath, statIfAny } from './paths.js';
import { asFileError, withFileErrors } from './system-errors.js';

/** The most that one system call moves: far below Node's 2 GiB. */
const MAX_CALL_BYTES = 1 << 25;

/** A blocking read is cheap, so it can be small enough for its bytes to be converted while still in the cache. */
const BLOCK_BYTES = 1 << 18;

export const openAsync = promisify(open);
const readAsync = promisify(read);
const writeAsync = promisify(write);

/** Reads the inputs of one batch, and notices when another program changes one meanwhile. */
export class InputFiles {
  readonly #mayBlock: boolean;
  /** Each file as it was when it was first opened. */
  readonly #versions = new Map<string, Stats>();
  readonly #busy = new Set<string>();

  constructor(mayBlock: boolean) {
    this.#mayBlock = mayBlock;
  }

  async read<Result>(file: string, use: (source: ByteSource) => Promise<Result>): Promise<Result> {
    if (this.#busy.has(file)) {
      throw new FileError(
        'EBUSY',
        `Another run is replacing ${displayPath(file)}. If it was killed, its user's next run undoes it after ten minutes.`,
      );
    }
    const descriptor = await openToRead(file, this.#mayBlock);
    try {
      const stats = fstatSync(descriptor);
      if (!this.#versions.has(file)) this.#versions.set(file, stats);
      this.#compare(file, stats);
      // Check after a failure too, so that a file that was cut meanwhile is not called malformed.
      return await use(fileSource(descriptor, file, stats.size, this.#mayBlock)).finally(() =>
        this.checkUnchanged(file),
      );
    } finally {
      closeSync(descriptor);
    }
  }

  /** With `afterLinking`, the change time is ignored, since making a backup moves it. */
  checkUnchanged(file: string, afterLinking = false): void {
    if (this.#versions.has(file)) this.#compare(file, statIfAny(file), afterLinking);
  }

  /** For a file that another run is replacing, and may yet put back. */
  markBusy(file: string): void {
    this.#busy.add(file);
  }

  #compare(file: string, now: Stats | undefined, afterLinking = false): void {
    const before = this.#versions.get(file);
    if (before && now && isSameVersion(before, now) && (afterLinking || !wasTouched(before, now))) return;
    throw new FileError(
      'ESTALE',
      `${displayPath(file)} changed while it was being converted, and is left as it now is: convert it again.`,
    );
  }
}

function isSameVersion(a: Stats, b: Stats): boolean {
  return a.ino === b.ino && a.size === b.size && a.mtimeMs === b.mtimeMs;
}

/**
 * The change time shows a rewrite that kept the modification time. A new link or mode moves it too, and is harmless.
 */
function wasTouched(a: Stats, b: Stats): boolean {
  return a.ctimeMs !== b.ctimeMs && a.nlink === b.nlink && a.mode === b.mode;
}

export async function openToRead(path: string, mayBlock: boolean): Promise<number> {
  try {
    return mayBlock ? openSync(path, 'r') : await openAsync(path, 'r');
  } catch (error) {
    throw asFileError(`read ${displayPath(path)}`, error);
  }
}

/** Reads an open file. Stopping at its `size` also ends a run whose output is appended to its own input. */
export function fileSource(
  descriptor: number,
  path: string,
  size: number | undefined,
  mayBlock: boolean,
): ByteSource {
  let left = size ?? Number.POSITIVE_INFINITY;
  return {
    size,
    async read(target) {
      const length = Math.min(target.length, left, mayBlock ? BLOCK_BYTES : MAX_CALL_BYTES);
      if (length === 0) return 0;
      try {
        const count = mayBlock
          ? readSync(descriptor, target, 0, length, null)
          : (await readAsync(descriptor, target, 0, length, null)).bytesRead;
        left -= count;
        return count;
      } catch (error) {
        throw asFileError(`read ${displayPath(path)}`, error);
      }
    },
  };
}

/**
 * Writes to an open file. With `mayBlock` it does so on this thread, which beats overlapping on another:
 * the bytes are still in this core's cache.
 */
export function fileSink(descriptor: number, name: string, mayBlock: boolean): ByteSink {
  return {
    async write(bytes) {
      try {
        for (let start = 0; start < bytes.length; ) {
          const part = bytes.subarray(start, start + MAX_CALL_BYTES);
          start += mayBlock ? writeSync(descriptor, part) : (await writeAsync(descriptor, part)).bytesWritten;
        }
      } catch (error) {
        throw asFileError(`write ${name}`, error);
      }
    },
  };
}

/** Whether both paths lead to files that hold the same bytes. */
export function sameContent(pathA: string, pathB: string): boolean {
  const [a, b] = [statIfAny(pathA), statIfAny(pathB)];
  if (!a?.isFile() || !b?.isFile() || a.size !== b.size) return false;
  for (let position = 0; position < a.size; position += BLOCK_BYTES) {
    const length = Math.min(BLOCK_BYTES, a.size - position);
    if (!readBlock(pathA, position, length).equals(readBlock(pathB, position, length))) return false;
  }
  return true;
}

function readBlock(path: string, position: number, length: number): Buffer {
  return withFileErrors(`read ${displayPath(path)}`, () => {
    const block = Buffer.allocUnsafeSlow(length);
    const descriptor = openSync(path, 'r');
    try {
      return block.subarray(0, readSync(descriptor, block, 0, length, position));
    } finally {
      closeSync(descriptor);
    }
  });
}
