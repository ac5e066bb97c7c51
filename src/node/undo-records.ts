// Replacing many files takes many renames, and a kill can come between any two. So each folder first gets a record
// of the files that change in it, in .handedness-undo/<run>.json, from which the next run there puts them back.
//
// The record of the first folder lists the other folders, and is removed last. Renaming it to <run>.done is the one
// step that makes the whole run count. A record names only files of its own folder, so a forged one reaches no others.
import {
  chmodSync,
  closeSync,
  fsyncSync,
  lstatSync,
  mkdirSync,
  openSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmdirSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { basename, dirname, join, parse, relative, resolve } from 'node:path';
import { FileError } from '../io/file-system.js';
import { displayPath, lstatIfAny } from './paths.js';
import { backupOf, isReplaced, type Rename, retrying, undo } from './renames.js';
import { hasEnded } from './runs.js';
import { codeOf, ignoringErrors, withFileErrors } from './system-errors.js';

/** One folder's record. Paths are relative to that folder, so that they hold when the project is moved. */
interface UndoRecord {
  readonly first: string;
  /** In the first folder's record only. */
  readonly folders?: readonly string[];
  readonly files: readonly RecordedRename[];
}

interface RecordedRename extends Rename {
  /** The new file's size and time, to tell it from one that the user has saved since. */
  readonly stamp: string;
}

/** What a run's records say. */
export interface RecordedRun {
  readonly id: string;
  /** The record in the first folder says whether the run is done. */
  readonly folders: readonly string[];
  readonly files: readonly RecordedRename[];
}

const RECORDS = '.handedness-undo';

/** No run takes this long over its renames, so an older record is abandoned even if its process id is in use. */
const ABANDONED_MILLISECONDS = 600_000;

/** What there is to record of a run's renames. Nothing is written yet. */
export function describeRun(id: string, renames: readonly Rename[]): RecordedRun {
  const folders = [...new Set(renames.map(({ destination }) => dirname(destination)))];
  return { id, folders, files: renames.map((file) => ({ ...file, stamp: stampOf(file.temporary) })) };
}

/** When this returns, the records are on the disk. */
export function writeRecords({ id, folders, files }: RecordedRun): void {
  const filesIn = new Map(folders.map((folder) => [folder, [] as RecordedRename[]]));
  for (const { temporary, destination, stamp } of files) {
    filesIn
      .get(dirname(destination))
      ?.push({ temporary: basename(temporary), destination: basename(destination), stamp });
  }
  for (const [folder, own] of filesIn) {
    const record: UndoRecord = {
      first: relative(folder, folders[0]),
      folders: folder === folders[0] ? folders.map((other) => relative(folder, other)) : undefined,
      files: own,
    };
    withFileErrors(`write in ${displayPath(folder) || '.'}`, () =>
      writeRecord(folder, id, JSON.stringify(record)),
    );
  }
}

/** From here on the run counts, and no later one undoes it. */
export function markDone({ id, folders }: RecordedRun): void {
  for (const folder of folders) syncFolder(folder);
  const [first] = folders;
  withFileErrors(`write in ${displayPath(first) || '.'}`, () =>
    retrying(() => renameSync(pathOf(first, id), pathOf(first, id, 'done'))),
  );
  syncFolder(join(first, RECORDS));
}

/** Puts the old files back. If that fails, the records stay for the next run. */
export function undoRun(run: RecordedRun): void {
  for (const file of run.files) undo(file);
  for (const folder of run.folders) syncFolder(folder);
  removeRun(run);
}

/** Removes all that a run has left, once it is done or undone. */
export function removeRun({ id, folders, files }: RecordedRun): void {
  const remove = (path: string): void => ignoringErrors(() => rmSync(path, { force: true }));
  for (const file of files) for (const path of [backupOf(file), file.temporary]) remove(path);
  for (const folder of folders.toReversed()) {
    for (const state of ['json', 'done']) remove(pathOf(folder, id, state));
    ignoringErrors(() => rmdirSync(join(folder, RECORDS)));
  }
}

/** What `recoverFolder` found. */
export interface Recovery {
  readonly restoredFiles: number;
  /** Files that a living run is replacing. */
  readonly busyFiles: readonly string[];
  /** Runs that were killed only after they had replaced all their files. */
  readonly doneRuns: readonly RecordedRun[];
}

/** Undoes each run that was killed while it replaced files of `folder`. `seen` has the ids of those dealt with. */
export function recoverFolder(folder: string, mayWrite: boolean, seen: Set<string>): Recovery {
  const recovery = { restoredFiles: 0, busyFiles: [] as string[], doneRuns: [] as RecordedRun[] };
  const place = displayPath(folder) || '.';
  for (const id of withFileErrors(`read ${place}`, () => recordedIds(folder))) {
    if (seen.has(id)) continue;
    seen.add(id);
    const run = withFileErrors(`read ${place}`, () => readRun(folder, id));
    const isDone = lstatIfAny(pathOf(run.folders[0], id, 'done')) !== undefined;
    if (!isAbandoned(folder, id)) {
      if (!isDone) recovery.busyFiles = recovery.busyFiles.concat(run.files.map((file) => file.destination));
    } else if (isDone) recovery.doneRuns.push(run);
    else if (!mayWrite) {
      throw new FileError(
        'EBUSY',
        `A run was killed while it replaced files in ${place}. The next run that writes will undo that.`,
      );
    } else {
      const replaced = run.files.filter(isReplaced);
      for (const file of replaced) refuseNewerFile(file);
      undoRun(run);
      recovery.restoredFiles += replaced.length;
    }
  }
  return recovery;
}

/**
 * Throws if a run converted `files` and was killed before it could report that. It clears that run's records, so it
 * throws only once.
 */
export function refuseRepeat(doneRun: RecordedRun, files: ReadonlySet<string>): void {
  const repeated = doneRun.files.find(({ destination }) => files.has(destination));
  if (!repeated) return;
  removeRun(doneRun);
  throw new FileError(
    'EALREADY',
    `An earlier run was killed only after it had replaced all its files, so ${displayPath(repeated.destination)} and the ` +
      'others are converted already. This run has changed nothing. Repeat it only to convert them once more.',
  );
}

function writeRecord(folder: string, id: string, text: string): void {
  const records = join(folder, RECORDS);
  let descriptor: number | undefined;
  for (let tries = 1; descriptor === undefined; tries++) {
    // In a folder that several users share, each has to be able to add a record.
    if (mkdirSync(records, { recursive: true }))
      ignoringErrors(() => chmodSync(records, lstatSync(folder).mode));
    try {
      descriptor = openSync(pathOf(folder, id), 'wx');
    } catch (error) {
      // Another run may have removed the folder of records, as it was empty.
      if (codeOf(error) !== 'ENOENT' || tries === 10) throw error;
    }
  }
  try {
    writeFileSync(descriptor, text);
    fsyncSync(descriptor);
  } finally {
    closeSync(descriptor);
  }
  for (const path of [records, folder]) syncFolder(path);
}

export function hasRecords(folder: string): boolean {
  return lstatIfAny(join(folder, RECORDS)) !== undefined;
}

function recordedIds(folder: string): string[] {
  const records = join(folder, RECORDS);
  const names = lstatIfAny(records)?.isDirectory() ? unlessGone(() => readdirSync(records)) : undefined;
  return (names ?? []).filter((name) => /^\w+\.(?:json|done)$/.test(name)).map((name) => parse(name).name);
}

function readRun(folder: string, id: string): RecordedRun {
  const first = resolve(folder, readRecord(folder, id)?.first ?? '');
  const others = readRecord(first, id)?.folders?.map((other) => resolve(first, other)) ?? [];
  const folders = [...new Set([first, ...others, folder])];
  const files = folders.flatMap((each) =>
    (readRecord(each, id)?.files ?? [])
      .filter(({ temporary }) => temporary.startsWith(`.handedness-${id}-`) && temporary.endsWith('.tmp'))
      .map(({ temporary, destination, stamp }) => ({
        temporary: join(each, basename(temporary)),
        destination: join(each, basename(destination)),
        stamp,
      })),
  );
  return { id, folders, files };
}

function readRecord(folder: string, id: string): UndoRecord | undefined {
  const path = [pathOf(folder, id), pathOf(folder, id, 'done')].find(lstatIfAny);
  const text = path && unlessGone(() => readFileSync(path, 'utf8'));
  try {
    return text ? JSON.parse(text) : undefined;
  } catch {
    // It was cut short by the kill, and so no file had been replaced yet.
    return undefined;
  }
}

function isAbandoned(folder: string, id: string): boolean {
  const record = lstatIfAny(pathOf(folder, id)) ?? lstatIfAny(pathOf(folder, id, 'done'));
  // Where all may write, as in /tmp, another user's record must not have this one replace files.
  if (!record || ![process.getuid?.() ?? record.uid, lstatIfAny(folder)?.uid].includes(record.uid))
    return false;
  return hasEnded(id) || Date.now() - record.mtimeMs > ABANDONED_MILLISECONDS;
}

function refuseNewerFile(file: RecordedRename): void {
  if (!lstatIfAny(file.destination) || stampOf(file.destination) === file.stamp) return;
  throw new FileError(
    'ESTALE',
    `A run was killed after it had replaced ${displayPath(file.destination)}, and that file has changed since. ` +
      `Its original is ${displayPath(backupOf(file))}: move that over it, or delete it to keep the newer one, and run again.`,
  );
}

function stampOf(path: string): string {
  const { size, mtimeMs } = withFileErrors(`read ${displayPath(path)}`, () => lstatSync(path));
  return `${size} ${Math.floor(mtimeMs)}`;
}

function pathOf(folder: string, id: string, state = 'json'): string {
  return join(folder, RECORDS, `${id}.${state}`);
}

/** A living run removes its records at any time. */
function unlessGone<Result>(read: () => Result): Result | undefined {
  try {
    return read();
  } catch (error) {
    if (codeOf(error) === 'ENOENT') return undefined;
    throw error;
  }
}

/** A rename is an edit of the folder, and a power cut may undo it until that is on the disk. Windows cannot do this. */
function syncFolder(folder: string): void {
  ignoringErrors(() => {
    const descriptor = openSync(folder, 'r');
    try {
      fsyncSync(descriptor);
    } finally {
      closeSync(descriptor);
    }
  });
}
