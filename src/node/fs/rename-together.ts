import { closeSync, fsyncSync, linkSync, openSync, renameSync, rmSync } from 'node:fs';
import { dirname } from 'node:path';
import { lstatIfAny, shown } from './paths.js';
import { attempt, codeOf, ifPossible, sleepSync } from './system-errors.js';

export interface Rename {
  readonly temporary: string;
  readonly destination: string;
  /** Whether the file that it replaces is the only other copy of the data. */
  readonly inPlace: boolean;
  /** Throws if the rename must not happen after all. It runs just before each try. */
  readonly check: () => void;
}

/** On Windows, a virus scanner or an indexer holds a new file for a moment, and a rename fails with one of these. */
const PASSING_ERRORS = ['EPERM', 'EBUSY', 'EACCES'];
const RETRY_MILLISECONDS = [10, 20, 40, 80, 160, 320, 640];

/** Does all the renames or none: a converted buffer under an unconverted model would be a broken asset. */
export function renameTogether(renames: readonly Rename[]): void {
  const undoSteps: (() => void)[] = [];
  const backups: string[] = [];
  try {
    for (const [index, { temporary, destination, check }] of renames.entries()) {
      attempt(`write ${shown(destination)}`, () => {
        // Nothing can fail after the last.
        const needsBackup = index < renames.length - 1 && lstatIfAny(destination) !== undefined;
        const backup = temporary.replace(/\.tmp$/, '.old');
        retrying(() => {
          check();
          if (needsBackup) replaceWithBackup(temporary, destination, backup);
          else renameSync(temporary, destination);
        });
        if (needsBackup) backups.push(backup);
        undoSteps.push(() => (needsBackup ? renameSync(backup, destination) : rmSync(destination)));
      });
    }
  } catch (error) {
    for (const undo of undoSteps) ifPossible(() => retrying(undo));
    throw error;
  }
  const folders = renames.filter(({ inPlace }) => inPlace).map(({ destination }) => dirname(destination));
  for (const folder of new Set(folders)) ifPossible(() => syncFolder(folder));
  for (const backup of backups) ifPossible(() => rmSync(backup));
}

function retrying(work: () => void): void {
  for (const milliseconds of RETRY_MILLISECONDS) {
    try {
      work();
      return;
    } catch (error) {
      if (!PASSING_ERRORS.includes(codeOf(error) ?? '')) throw error;
      sleepSync(milliseconds);
    }
  }
  work();
}

/** The backup is a hard link where the file system has them, so that the file never goes missing. */
function replaceWithBackup(temporary: string, file: string, backup: string): void {
  let undo = (): void => rmSync(backup);
  try {
    linkSync(file, backup);
  } catch {
    renameSync(file, backup);
    undo = () => retrying(() => renameSync(backup, file));
  }
  try {
    renameSync(temporary, file);
  } catch (error) {
    undo();
    throw error;
  }
}

/** A rename is an edit of the folder, and a power cut may undo it until that is on the disk. Windows cannot do this. */
function syncFolder(folder: string): void {
  const descriptor = openSync(folder, 'r');
  try {
    fsyncSync(descriptor);
  } finally {
    closeSync(descriptor);
  }
}
