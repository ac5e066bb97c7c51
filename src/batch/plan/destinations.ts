import {
  entryPath,
  FileError,
  type FileSystem,
  nearestExisting,
  type Transfer,
} from '../../io/file-system.js';
import type { BatchSettings } from '../request.js';

/** Two different files would be written to one place. */
export class CollisionError extends FileError {
  constructor(message: string) {
    super('EEXIST', message);
  }
}

/** Where a batch may write: never over an input or another output, and over other files only with `overwrite`. */
export class Destinations {
  readonly #fs: FileSystem;
  readonly #settings: BatchSettings;
  readonly #inputs = new Set<string>();
  /** By destination, in one letter case: some disks tell the spellings apart, and some do not. */
  readonly #claims = new Map<string, Transfer[]>();

  constructor(fs: FileSystem, settings: BatchSettings) {
    this.#fs = fs;
    this.#settings = settings;
  }

  /** `file` is the real path of `path`. Neither may be replaced, except by its own conversion. */
  addInput(path: string, file: string): void {
    this.#inputs.add(file);
    if (path !== file) this.#inputs.add(entryPath(this.#fs, path));
  }

  isInput(entry: string): boolean {
    return this.#inputs.has(entry);
  }

  isFreeFor(transfer: Transfer): boolean {
    return !this.isInput(transfer.destination) && this.#rivalOf(transfer) === undefined;
  }

  /** Whether a copy can be made without replacing a file that has to stay. */
  hasRoomFor(copy: Transfer): boolean {
    if (!this.isFreeFor(copy)) return false;
    const existing = this.#fs.entryKind(copy.destination);
    if (!existing || (this.#settings.overwrite && existing !== 'folder')) return true;
    return this.#fs.sameContent(copy.source, copy.destination);
  }

  isClaimed(destination: string): boolean {
    return (
      this.#claims.get(caseFolded(destination))?.some((claim) => claim.destination === destination) ?? false
    );
  }

  /** Reserves a destination, and throws if something else is to go there. */
  claim(transfer: Transfer): void {
    const rival = this.#rivalOf(transfer);
    if (rival) {
      const [first, second, place] = [rival.source, transfer.source, transfer.destination].map((path) =>
        this.#fs.displayPath(path),
      );
      throw new CollisionError(
        `Both ${first} and ${second} would be written to ${place}: give each an output of its own.`,
      );
    }
    if (this.isClaimed(transfer.destination)) return;
    const key = caseFolded(transfer.destination);
    this.#claims.set(key, [...(this.#claims.get(key) ?? []), transfer]);
  }

  /** Throws if writing the destination would replace a file that has to stay. */
  checkWritable(transfer: Transfer): void {
    // Claim again: a file that was written since may show that the disk ignores case.
    this.claim(transfer);
    const fs = this.#fs;
    const { kind, source, destination } = transfer;
    const existing = fs.entryKind(destination);
    // Another call may have made the same copy meanwhile.
    if (existing && kind === 'copy' && fs.sameContent(source, destination)) return;
    const { overwrite, spell } = this.#settings;
    if (destination !== source && this.isInput(destination)) {
      throw new FileError(
        'EEXIST',
        `The output ${fs.displayPath(destination)} is one of the inputs: write somewhere else.`,
      );
    }
    if (existing === 'folder') {
      throw new FileError('EISDIR', `Cannot write ${fs.displayPath(destination)}: it is a folder.`);
    }
    if (existing && !overwrite) {
      const state = destination === source ? 'is the input itself' : 'exists';
      const remedy = `use ${spell('overwrite', true)} to replace it`;
      throw new FileError('EEXIST', `The output ${fs.displayPath(destination)} ${state}: ${remedy}.`);
    }
    if (existing) return;
    const above = nearestExisting(fs, fs.paths.dirname(destination));
    if (fs.stat(above)?.kind === 'file') {
      throw new FileError(
        'ENOTDIR',
        `Cannot write ${fs.displayPath(destination)}: ${fs.displayPath(above)} is not a folder.`,
      );
    }
  }

  /** An earlier claim to the same place, for other content. */
  #rivalOf({ kind, source, destination }: Transfer): Transfer | undefined {
    const fs = this.#fs;
    return this.#claims.get(caseFolded(destination))?.find((earlier) => {
      if (earlier.destination !== destination && !fs.isOneEntry(earlier.destination, destination))
        return false;
      if (earlier.kind !== kind) return true;
      return earlier.source !== source && !(kind === 'copy' && fs.sameContent(earlier.source, source));
    });
  }
}

function caseFolded(path: string): string {
  return path.normalize().toLowerCase();
}
