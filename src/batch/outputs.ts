import {
  entryPath,
  FileError,
  type FileSystem,
  nearestExisting,
  type Staging,
  type Transfer,
} from '../io/file-system.js';
import { type ByteSink, NOWHERE, type Producer } from '../io/streams.js';
import type { BatchSettings } from './model.js';

/** Two different files would be written to one place. */
export class CollisionError extends FileError {
  constructor(message: string) {
    super('EEXIST', message);
  }
}

/** Every write of a batch goes through here, so that none lands on an input or on another output. */
export class Outputs {
  readonly #fs: FileSystem;
  readonly #settings: BatchSettings;
  readonly #staging: Staging;
  readonly #inputs = new Set<string>();
  /** By destination, in one letter case: some disks tell the spellings apart, and some do not. */
  readonly #claims = new Map<string, Transfer[]>();
  readonly #states = new Map<string, 'staged' | 'written'>();

  constructor(fs: FileSystem, settings: BatchSettings) {
    this.#fs = fs;
    this.#settings = settings;
    this.#staging = settings.dryRun ? dryStaging() : fs.staging;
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

  /** Whether a copy can be made without the loss of a file that the user has not given up. */
  hasRoomFor(copy: Transfer): boolean {
    if (!this.isFreeFor(copy)) return false;
    const existing = this.#fs.entryKind(copy.destination);
    if (!existing || (this.#settings.overwrite && existing !== 'folder')) return true;
    return this.#fs.sameContent(copy.source, copy.destination);
  }

  stateOf({ destination }: Transfer): 'staged' | 'written' | undefined {
    return this.#states.get(destination);
  }

  /** Reserves a destination, and throws if something else is to go there. */
  claim(transfer: Transfer): void {
    const rival = this.#rivalOf(transfer);
    if (rival) {
      const [first, second, place] = [rival.source, transfer.source, transfer.destination].map((path) =>
        this.#fs.shown(path),
      );
      throw new CollisionError(
        `Both ${first} and ${second} would be written to ${place}: give each an output of its own.`,
      );
    }
    const key = folded(transfer.destination);
    const claims = this.#claims.get(key) ?? [];
    if (claims.some(({ destination }) => destination === transfer.destination)) return;
    this.#claims.set(key, [...claims, transfer]);
  }

  async stage<Result>(transfer: Transfer, produce: Producer<Result>): Promise<Result> {
    this.#checkWritable(transfer);
    const result = await this.#staging.write(transfer, produce);
    this.#states.set(transfer.destination, 'staged');
    return result;
  }

  /** One copy serves all the models that need it. One that an earlier run left is no obstacle. */
  async stageCopy(copy: Transfer, produce: Producer): Promise<void> {
    this.claim(copy);
    if (this.stateOf(copy)) return;
    if (this.#fs.sameContent(copy.source, copy.destination)) this.#states.set(copy.destination, 'written');
    else await this.stage(copy, produce);
  }

  matchesStaged(buffer: Transfer, produce: Producer): Promise<boolean> {
    return this.#staging.matches(buffer, produce);
  }

  /** Writes all of `transfers` that are not written yet, or none, and returns those. The first goes last. */
  commit(transfers: readonly Transfer[]): Transfer[] {
    const pending = transfers.filter((transfer) => this.stateOf(transfer) !== 'written');
    for (const transfer of pending) {
      const { kind, source, destination, name } = transfer;
      if (!this.stateOf(transfer)) {
        throw new FileError('EIO', `Cannot write ${name}: that failed for another model too.`);
      }
      // Another call may have made the same copy meanwhile.
      if (kind !== 'copy' || !this.#fs.sameContent(source, destination)) this.#checkWritable(transfer);
    }
    try {
      this.#staging.commit(pending.toReversed());
    } catch (error) {
      this.discard(pending);
      throw error;
    }
    for (const { destination } of pending) this.#states.set(destination, 'written');
    return pending;
  }

  discard(transfers: readonly Transfer[]): void {
    const staged = transfers.filter((transfer) => this.stateOf(transfer) === 'staged');
    this.#staging.discard(staged);
    for (const { destination } of staged) this.#states.delete(destination);
  }

  /** An earlier claim to the same place, for other content. */
  #rivalOf({ kind, source, destination }: Transfer): Transfer | undefined {
    const fs = this.#fs;
    return this.#claims.get(folded(destination))?.find((earlier) => {
      if (earlier.destination !== destination && !fs.isOneEntry(earlier.destination, destination))
        return false;
      if (earlier.kind !== kind) return true;
      return earlier.source !== source && !(kind === 'copy' && fs.sameContent(earlier.source, source));
    });
  }

  /** Throws if writing the destination would lose a file that the user has not given up. */
  #checkWritable(transfer: Transfer): void {
    // Asked anew each time, since only a file that exists can prove that the disk ignores case.
    this.claim(transfer);
    const fs = this.#fs;
    const { source, destination } = transfer;
    const existing = fs.entryKind(destination);
    const { overwrite, spell } = this.#settings;
    if (destination !== source && this.isInput(destination)) {
      throw new FileError(
        'EEXIST',
        `The output ${fs.shown(destination)} is one of the inputs: write somewhere else.`,
      );
    }
    if (existing === 'folder') {
      throw new FileError('EISDIR', `Cannot write ${fs.shown(destination)}: it is a folder.`);
    }
    if (existing && !overwrite) {
      const state = destination === source ? 'is the input itself' : 'exists';
      const remedy = `use ${spell('overwrite', true)} to replace it`;
      throw new FileError('EEXIST', `The output ${fs.shown(destination)} ${state}: ${remedy}.`);
    }
    if (existing) return;
    const above = nearestExisting(fs, fs.paths.dirname(destination));
    if (fs.stat(above)?.kind === 'file') {
      throw new FileError(
        'ENOTDIR',
        `Cannot write ${fs.shown(destination)}: ${fs.shown(above)} is not a folder.`,
      );
    }
  }
}

function folded(path: string): string {
  return path.normalize().toLowerCase();
}

/** Writes nothing. Of a buffer it keeps a checksum, to tell whether the models that share it agree. */
function dryStaging(): Staging {
  const checksums = new Map<string, number>();
  return {
    async write({ kind, destination }, produce) {
      if (kind !== 'buffer') return produce(NOWHERE);
      const sink = new ChecksumSink();
      const result = await produce(sink);
      checksums.set(destination, sink.checksum);
      return result;
    },
    async matches({ destination }, produce) {
      const sink = new ChecksumSink();
      await produce(sink);
      return sink.checksum === checksums.get(destination);
    },
    commit() {},
    discard() {},
  };
}

/** The 32-bit FNV-1a hash. */
class ChecksumSink implements ByteSink {
  checksum = 0x811c9dc5 | 0;

  async write(bytes: Uint8Array): Promise<void> {
    let hash = this.checksum;
    for (let at = 0; at < bytes.length; at++) hash = Math.imul(hash ^ bytes[at], 0x01000193);
    this.checksum = hash;
  }
}
