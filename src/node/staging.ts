import {
  closeSync,
  fchmodSync,
  fchownSync,
  fstatSync,
  fsync,
  mkdirSync,
  openSync,
  readdirSync,
  rmdirSync,
  rmSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { FileError, type Staging, type Transfer } from '../io/file-system.js';
import { matches, type Producer } from '../io/streams.js';
import { fileSink, fileSource, type InputFiles, openToRead } from './files.js';
import { deliverSignals } from './interruptions.js';
import { displayPath, lstatIfAny, statIfAny } from './paths.js';
import { type Rename, rename, renameTogether } from './renames.js';
import { endRun, hasEnded, startRun } from './runs.js';
import { asFileError, ignoringErrors } from './system-errors.js';
import {
  describeRun,
  hasRecords,
  markDone,
  type RecordedRun,
  refuseRepeat,
  removeRun,
  undoRun,
  writeRecords,
} from './undo-records.js';

/**
 * The folders that were made for outputs and hold none yet. All calls share the list, so that
 * the last of several that fail removes a folder that another made.
 */
const newFolders = new Set<string>();

/** Outputs under temporary names, so that a file with an output's name is always whole. */
export class DiskStaging implements Staging {
  /** Earlier runs that were killed after they had replaced all their files. */
  readonly doneRuns: RecordedRun[] = [];
  readonly #inputs: InputFiles;
  readonly #removesOrphans: boolean;
  readonly #mayBlock: boolean;
  readonly #id = startRun();
  #nextNumber = 0;
  /** By destination. */
  readonly #temporaries = new Map<string, string>();
  /** The new folders that this call has written under, whoever made them. */
  readonly #usedFolders = new Set<string>();
  readonly #cleanedFolders = new Set<string>();
  /** A commit in place is `#unfinished` while it can be undone, and `#finished` after that. */
  #unfinished: RecordedRun | undefined;
  #finished: RecordedRun | undefined;

  constructor(inputs: InputFiles, mayBlock: boolean, removesOrphans: boolean) {
    this.#removesOrphans = removesOrphans;
    this.#inputs = inputs;
    this.#mayBlock = mayBlock;
  }

  /** The file has the mode of the one that it replaces, or else of its source. */
  async write<Result>(transfer: Transfer, produce: Producer<Result>): Promise<Result> {
    const name = displayPath(transfer.destination);
    try {
      const descriptor = this.#create(transfer);
      try {
        inheritAccess(descriptor, transfer.destination);
        const result = await produce(fileSink(descriptor, name, this.#mayBlock));
        // In place there is no other copy, so the new bytes must be on the disk before the old ones go.
        if (isInPlace(transfer)) await promisify(fsync)(descriptor);
        return result;
      } finally {
        closeSync(descriptor);
      }
    } catch (error) {
      this.discard([transfer.destination]);
      throw asFileError(`write ${name}`, error);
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

  async commit(transfers: readonly Transfer[]): Promise<void> {
    const renames = transfers.map(({ destination }) => ({
      destination,
      temporary: this.#temporaryOf(destination),
    }));
    const inPlace = new Set(transfers.filter(isInPlace).map(({ source }) => source));
    try {
      if (inPlace.size > 0) await this.#replaceInputs(renames, inPlace);
      else renameTogether(renames);
    } finally {
      // Where undoing has failed too, the next run needs the temporary files to tell how far this one came.
      if (!this.#unfinished) this.discard(renames.map(({ destination }) => destination));
    }
    for (const { destination } of transfers) {
      for (let folder = dirname(destination); newFolders.delete(folder); ) folder = dirname(folder);
    }
  }

  discard(destinations: readonly string[]): void {
    for (const destination of destinations) {
      const temporary = this.#temporaries.get(destination);
      if (temporary) ignoringErrors(() => rmSync(temporary, { force: true }));
      this.#temporaries.delete(destination);
    }
  }

  /** Undoes a commit that was interrupted, and removes all that is staged, and the folders that were made for it. */
  close(): void {
    ignoringErrors(() => this.#undo());
    if (!this.#unfinished) this.discard([...this.#temporaries.keys()]);
    // Remove the records only now, so that the next run notices a kill before the success was reported.
    if (this.#finished) removeRun(this.#finished);
    endRun(this.#id);
    const deepestFirst = [...this.#usedFolders].sort((a, b) => b.length - a.length);
    for (const folder of deepestFirst.filter((used) => newFolders.has(used))) {
      // One that another call is still writing to is not empty, and stays.
      ignoringErrors(() => rmdirSync(folder));
      if (!statIfAny(folder)) newFolders.delete(folder);
    }
  }

  async #replaceInputs(renames: readonly Rename[], inputs: ReadonlySet<string>): Promise<void> {
    // A file that was saved while it converted is newer than its result, and must not be lost.
    for (const input of inputs) this.#inputs.checkUnchanged(input);
    for (const doneRun of this.doneRuns) refuseRepeat(doneRun, inputs);
    const run = describeRun(this.#id, renames);
    this.#unfinished = run;
    try {
      writeRecords(run);
      for (const file of renames) {
        const { destination } = file;
        const check = (): void => this.#inputs.checkUnchanged(destination, true);
        rename(file, inputs.has(destination) || lstatIfAny(destination) !== undefined, check);
      }
      // A Ctrl-C during the renames ends the process here, where they are still undone.
      await deliverSignals();
      markDone(run);
    } catch (error) {
      this.#undo();
      throw error;
    }
    [this.#unfinished, this.#finished] = [undefined, run];
  }

  #undo(): void {
    if (this.#unfinished) undoRun(this.#unfinished);
    this.#unfinished = undefined;
  }

  #temporaryOf(destination: string): string {
    const temporary = this.#temporaries.get(destination);
    if (temporary !== undefined) return temporary;
    throw new FileError(
      'EIO',
      `Cannot write ${displayPath(destination)}: that failed for another model too.`,
    );
  }

  #create({ source, destination }: Transfer): number {
    const folder = dirname(destination);
    this.#makeFolder(folder);
    if (this.#removesOrphans || source === destination) this.#removeOrphans(folder);
    const temporary = join(folder, `.handedness-${this.#id}-${this.#nextNumber++}.tmp`);
    const mode = statIfAny(source)?.mode ?? 0o666;
    const descriptor = openSync(temporary, 'wx', (mode & 0o777) | 0o200);
    this.#temporaries.set(destination, temporary);
    return descriptor;
  }

  /** Removes the temporary files of runs that were killed. */
  #removeOrphans(folder: string): void {
    if (this.#cleanedFolders.has(folder)) return;
    this.#cleanedFolders.add(folder);
    // Undoing a run needs its temporary files, to tell how far it came.
    if (hasRecords(folder)) return;
    ignoringErrors(() => {
      for (const name of readdirSync(folder)) {
        const id = /^\.handedness-(\w+)-\d+\.tmp$/.exec(name)?.[1];
        if (id && hasEnded(id)) rmSync(join(folder, name));
      }
    });
  }

  #makeFolder(folder: string): void {
    if (dirname(folder) === folder || (statIfAny(folder) && !newFolders.has(folder))) return;
    this.#makeFolder(dirname(folder));
    // With `recursive`, it is no error if another call has made the folder meanwhile.
    if (mkdirSync(folder, { recursive: true })) newFolders.add(folder);
    this.#usedFolders.add(folder);
  }
}

function isInPlace({ source, destination }: Transfer): boolean {
  return source === destination;
}

function inheritAccess(descriptor: number, destination: string): void {
  const replaced = lstatIfAny(destination);
  if (!replaced?.isFile()) return;
  // A user who may not give a file away may still set its group. Only some file systems have modes.
  ignoringErrors(() => fchownSync(descriptor, -1, replaced.gid));
  ignoringErrors(() => fchownSync(descriptor, replaced.uid, -1));
  ignoringErrors(() => fchmodSync(descriptor, replaced.mode & 0o777));
}
