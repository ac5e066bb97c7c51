import { type Dirent, readdirSync, type Stats } from 'node:fs';
import paths from 'node:path';
import type { EntryKind, FileSystem } from '../io/file-system.js';
import { InputFiles, sameContent } from './files.js';
import { withCleanUp } from './interruptions.js';
import { CaseProbe, displayPath, lstatIfAny, realPath, statIfAny } from './paths.js';
import { pipeFrom, pipeTo } from './pipes.js';
import { DiskStaging } from './staging.js';
import { withFileErrors } from './system-errors.js';
import { recoverFolder } from './undo-records.js';

export interface DiskOptions {
  /** Ends any wait for a pipe. */
  readonly signal?: AbortSignal;
  /** Whether the process has nothing else to do, so that reads and writes may hold up its thread. */
  readonly mayBlock?: boolean;
  /** Whether to look in each output folder for the temporary files of killed runs. In place, that is always done. */
  readonly removesOrphans?: boolean;
  readonly dryRun: boolean;
  /** Called when files have been put back after a killed run. */
  onRestore?(folder: string, message: string): void;
}

/**
 * Gives `work` the disk as a `FileSystem`, whose writes and renames are those of `DiskStaging`. Whatever it staged
 * and did not commit is removed, however it or the process ends.
 */
export function withDisk<Result>(
  { signal, mayBlock = false, removesOrphans = false, dryRun, onRestore }: DiskOptions,
  work: (fs: FileSystem) => Promise<Result>,
): Promise<Result> {
  const inputs = new InputFiles(mayBlock);
  const staging = new DiskStaging(inputs, mayBlock, removesOrphans);
  const caseProbe = new CaseProbe();
  const recovered = new Set<string>();
  const seenRuns = new Set<string>();
  const fs: FileSystem = {
    paths,
    staging,
    stat(path) {
      const stats = statIfAny(path);
      return stats && { kind: kindOf(stats), size: stats.size };
    },
    entryKind(path) {
      const stats = lstatIfAny(path);
      return stats && kindOf(stats);
    },
    list(folder) {
      const entries = withFileErrors(`read the folder ${folder}`, () =>
        readdirSync(folder, { withFileTypes: true }),
      );
      return entries.map((entry) => ({ name: entry.name, kind: kindOf(entry) }));
    },
    realPath,
    displayPath,
    sameContent,
    isOneEntry: (pathA, pathB) => caseProbe.isOneEntry(pathA, pathB),
    read: (file, use) => inputs.read(file, use),
    undoKilledRuns(folder) {
      if (recovered.has(folder)) return;
      recovered.add(folder);
      const { restoredFiles, busyFiles, doneRuns } = recoverFolder(folder, !dryRun, seenRuns);
      staging.doneRuns.push(...doneRuns);
      for (const file of busyFiles) inputs.markBusy(file);
      if (restoredFiles === 0) return;
      const files = restoredFiles === 1 ? '1 file was' : `${restoredFiles} files were`;
      onRestore?.(
        displayPath(folder) || '.',
        `An earlier run was killed part of the way through. ${files} put back first.`,
      );
    },
    pipeFrom: (path) => pipeFrom(path, signal),
    pipeTo: (path) => pipeTo(path, signal),
  };
  const close = (): void => staging.close();
  return withCleanUp(close, () => work(fs).finally(close));
}

function kindOf(entry: Stats | Dirent): EntryKind {
  if (entry.isFile()) return 'file';
  if (entry.isDirectory()) return 'folder';
  return entry.isSymbolicLink() ? 'link' : 'other';
}
