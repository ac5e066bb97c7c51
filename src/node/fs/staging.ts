import {
  closeSync,
  fchmodSync,
  fchownSync,
  fstatSync,
  fsync,
  mkdirSync,
  openSync,
  rmdirSync,
  unlinkSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import type { Staging, Transfer } from '../../io/file-system.js';
import { matches, type Producer } from '../../io/streams.js';
import { fileSink, fileSource, type InputFiles, openToRead } from './files.js';
import { lstatIfAny, shown, statIfAny } from './paths.js';
import { renameTogether } from './rename-together.js';
import { explained, ifPossible } from './system-errors.js';

/**
 * The folders that were made for outputs and hold none yet. All calls share the list, so that
 * the last of several that fail removes a folder that another made.
 */
const newFolders = new Set<string>();

/** Outputs under temporary names, so that a file with an output's name is always whole. */
export class DiskStaging implements Staging {
  readonly #inputs: InputFiles;
  readonly #mayBlock: boolean;
  /** By destination. */
  readonly #temporaries = new Map<string, string>();
  /** The new folders that this call has written under, whoever made them. */
  readonly #usedFolders = new Set<string>();

  constructor(inputs: InputFiles, mayBlock: boolean) {
    this.#inputs = inputs;
    this.#mayBlock = mayBlock;
  }

  /** The file has the mode of the one that it replaces, or else of its source. */
  async write<Result>(transfer: Transfer, produce: Producer<Result>): Promise<Result> {
    const name = shown(transfer.destination);
    try {
      const descriptor = this.#create(transfer);
      try {
        inheritAccess(descriptor, transfer.destination);
        const result = await produce(fileSink(descriptor, name, this.#mayBlock));
        // In place there is no other copy, so the new bytes must be on the disk before the old ones go.
        if (transfer.destination === transfer.source) await promisify(fsync)(descriptor);
        return result;
      } finally {
        closeSync(descriptor);
      }
    } catch (error) {
      this.discard([transfer]);
      throw explained(`write ${name}`, error);
    }
  }

  async matches({ destination }: Transfer, produce: Producer): Promise<boolean> {
    const temporary = this.#temporaryOf(destination);
    const descriptor = await openToRead(temporary, this.#mayBlock);
    try {
      return await matches(
        fileSource(descriptor, temporary, fstatSync(descriptor).size, this.#mayBlock),
        produce,
      );
    } finally {
      closeSync(descriptor);
    }
  }

  commit(transfers: readonly Transfer[]): void {
    // A file that was saved while it converted in place is newer than its result, and must not be lost.
    for (const { source, destination } of transfers) {
      if (source === destination) this.#inputs.checkUnchanged(source);
    }
    const renames = transfers.map(({ source, destination }) => ({
      temporary: this.#temporaryOf(destination),
      destination,
      inPlace: source === destination,
      check: (): void => {
        if (source === destination) this.#inputs.checkUnchanged(source, true);
      },
    }));
    renameTogether(renames);
    for (const { destination } of transfers) {
      this.#temporaries.delete(destination);
      this.#inputs.forget(destination);
      for (let folder = dirname(destination); newFolders.delete(folder); ) folder = dirname(folder);
    }
  }

  discard(transfers: readonly Pick<Transfer, 'destination'>[]): void {
    for (const { destination } of transfers) {
      const temporary = this.#temporaries.get(destination);
      if (temporary) ifPossible(() => unlinkSync(temporary));
      this.#temporaries.delete(destination);
    }
  }

  /** Removes all that was staged and not committed, and the folders that were made for it. */
  close(): void {
    this.discard(Array.from(this.#temporaries.keys(), (destination) => ({ destination })));
    const deepestFirst = [...this.#usedFolders].sort((a, b) => b.length - a.length);
    for (const folder of deepestFirst.filter((used) => newFolders.has(used))) {
      // One that another call is still writing to is not empty, and stays.
      ifPossible(() => rmdirSync(folder));
      if (!statIfAny(folder)) newFolders.delete(folder);
    }
  }

  #temporaryOf(destination: string): string {
    const temporary = this.#temporaries.get(destination);
    if (temporary === undefined) throw new Error(`Nothing is staged for ${destination}.`);
    return temporary;
  }

  #create({ source, destination }: Transfer): number {
    const folder = dirname(destination);
    this.#makeFolder(folder);
    const temporary = join(folder, `.handedness-${process.pid}-${Math.random().toString(36).slice(2)}.tmp`);
    const mode = statIfAny(source)?.mode ?? 0o666;
    const descriptor = openSync(temporary, 'wx', (mode & 0o777) | 0o200);
    this.#temporaries.set(destination, temporary);
    return descriptor;
  }

  #makeFolder(folder: string): void {
    if (dirname(folder) === folder || (statIfAny(folder) && !newFolders.has(folder))) return;
    this.#makeFolder(dirname(folder));
    // `recursive` only so that it may exist by now.
    if (mkdirSync(folder, { recursive: true })) newFolders.add(folder);
    this.#usedFolders.add(folder);
  }
}

function inheritAccess(descriptor: number, destination: string): void {
  const replaced = lstatIfAny(destination);
  if (!replaced?.isFile()) return;
  // A user who may not give a file away may still set its group. Only some file systems have modes.
  ifPossible(() => fchownSync(descriptor, -1, replaced.gid));
  ifPossible(() => fchownSync(descriptor, replaced.uid, -1));
  ifPossible(() => fchmodSync(descriptor, replaced.mode & 0o777));
}
