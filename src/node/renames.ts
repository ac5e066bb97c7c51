// Giving staged files their names in a way that can be undone.
import { linkSync, renameSync, rmSync } from 'node:fs';
import { displayPath, lstatIfAny } from './paths.js';
import { codeOf, ignoringErrors, sleepSync, withFileErrors } from './system-errors.js';

export interface Rename {
  readonly temporary: string;
  readonly destination: string;
}

/** On Windows, a virus scanner or an indexer holds a new file for a moment, and a rename fails with one of these. */
const PASSING_ERRORS = ['EPERM', 'EBUSY', 'EACCES'];
const RETRY_MILLISECONDS = [10, 20, 40, 80, 160, 320, 640];

/** Does all the renames or none: a converted buffer under an unconverted model would be a broken asset. */
export function renameTogether(files: readonly Rename[]): void {
  const created: string[] = [];
  try {
    for (const file of files) {
      const exists = lstatIfAny(file.destination) !== undefined;
      // The last rename needs no backup, since nothing can fail after it.
      rename(file, exists && file !== files.at(-1));
      if (!exists) created.push(file.destination);
    }
  } catch (error) {
    for (const file of files) ignoringErrors(() => undo(file));
    for (const path of created) ignoringErrors(() => rmSync(path));
    throw error;
  }
  for (const file of files.slice(0, -1)) ignoringErrors(() => rmSync(backupOf(file), { force: true }));
}

/** `check` runs just before each try, and throws if the rename must not happen after all. */
export function rename(file: Rename, keepsBackup: boolean, check?: () => void): void {
  const { temporary, destination } = file;
  withFileErrors(`write ${displayPath(destination)}`, () => {
    let needsBackup = keepsBackup;
    let isAside = false;
    retrying(() => {
      if (!isAside) check?.();
      if (needsBackup) isAside = backUp(file);
      needsBackup = false;
      renameSync(temporary, destination);
    });
  });
}

export function backupOf({ temporary }: Rename): string {
  return temporary.replace(/tmp$/, 'old');
}

/** Whether the old file is no longer at its place. It goes by the disk alone, so that a later run can ask too. */
export function isReplaced(file: Rename): boolean {
  if (!lstatIfAny(backupOf(file))) return false;
  return !lstatIfAny(file.temporary) || !lstatIfAny(file.destination);
}

/** Puts the old file back, however far its replacement had come. */
export function undo(file: Rename): void {
  withFileErrors(`restore ${displayPath(file.destination)}`, () => {
    if (isReplaced(file)) retrying(() => renameSync(backupOf(file), file.destination));
    rmSync(backupOf(file), { force: true });
  });
}

/** Backs up by a hard link, so that the file never goes missing. Returns true if it had to be moved aside instead. */
function backUp(file: Rename): boolean {
  try {
    linkSync(file.destination, backupOf(file));
    return false;
  } catch {
    renameSync(file.destination, backupOf(file));
    return true;
  }
}

export function retrying(work: () => void): void {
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
