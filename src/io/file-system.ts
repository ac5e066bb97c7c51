import type { ByteSink, ByteSource, Producer } from './streams.js';

/** All that a batch needs of the place where its files are: a disk, or a folder held in memory. */
export interface FileSystem {
  readonly paths: PathRules;
  readonly staging: Staging;
  /** What `path` leads to, through any links, or undefined if it cannot be reached. */
  stat(path: string): { readonly kind: EntryKind; readonly size: number } | undefined;
  /** What is at `path` itself, which may be a link. */
  entryKind(path: string): EntryKind | undefined;
  list(folder: string): FolderEntry[];
  /** The absolute path with every link followed, as far as the path exists. */
  realPath(path: string): string;
  /** A real path in the form that messages show. */
  displayPath(path: string): string;
  /** Whether both paths lead to files that hold the same bytes. */
  sameContent(pathA: string, pathB: string): boolean;
  /** Whether two paths that differ only in letter case or in the form of their accents name one entry. */
  isOneEntry(pathA: string, pathB: string): boolean;
  /** Opens a file for as long as `use` runs. It rejects if the file has changed since it was first opened. */
  read<Result>(file: string, use: (source: ByteSource) => Promise<Result>): Promise<Result>;
  /**
   * Puts back the files of `folder`, a real path, if a run was killed while it replaced them. The disk does so in
   * node/undo-records.ts.
   */
  undoKilledRuns(folder: string): void;
  /** The way to read `path` if it is a pipe or a device. Throws if there is nothing at `path`. */
  pipeFrom(path: string): Pipe<ByteSource> | undefined;
  /** The way to write `path` if it is a pipe or a device. */
  pipeTo(path: string): Pipe<ByteSink> | undefined;
}

/** The part of `node:path` that batches use. */
export interface PathRules {
  readonly sep: string;
  join(...paths: string[]): string;
  dirname(path: string): string;
  basename(path: string): string;
  relative(from: string, to: string): string;
  isAbsolute(path: string): boolean;
}

export type EntryKind = 'file' | 'folder' | 'link' | 'other';

export interface FolderEntry {
  readonly name: string;
  readonly kind: EntryKind;
}

/** Opens one end of a pipe or a device for as long as `use` runs. It has no folder, and cannot be staged. */
export type Pipe<End> = <Result>(use: (end: End) => Promise<Result>) => Promise<Result>;

/** A file to write, and the one that it comes from. The two are the same for a conversion in place. */
export interface Transfer {
  readonly kind: 'model' | 'buffer' | 'copy';
  readonly source: string;
  readonly destination: string;
  /** The destination as the user would spell it. */
  readonly name: string;
}

/** Holds outputs back until they are whole. On a disk this is `DiskStaging` (node/staging.ts), and in memory a map. */
export interface Staging {
  /** If `produce` fails, nothing of it is kept. */
  write<Result>(transfer: Transfer, produce: Producer<Result>): Promise<Result>;
  /** Whether `produce` writes the bytes that are staged for a buffer. */
  matches(buffer: Transfer, produce: Producer): Promise<boolean>;
  /** Gives all the files their names, in order, or else none. */
  commit(transfers: readonly Transfer[]): Promise<void>;
  discard(destinations: readonly string[]): void;
}

/** A failure of the file system, or a refusal to write somewhere. `code` is the system's, such as `'ENOENT'`. */
export class FileError extends Error {
  readonly code: string;

  constructor(code: string, message: string, options?: { cause?: unknown }) {
    super(message, options);
    this.code = code;
  }
}

/** Like `realPath`, but a link at the very end is not followed: this is what a rename would replace. */
export function entryPath(fs: FileSystem, path: string): string {
  // The real path has the letter case that the file has, where the file system ignores case.
  if (fs.entryKind(path) === 'file') return fs.realPath(path);
  const { join, dirname, basename } = fs.paths;
  return join(fs.realPath(dirname(path)), basename(path));
}

export function isInside({ paths }: Pick<FileSystem, 'paths'>, folder: string, path: string): boolean {
  const route = paths.relative(folder, path);
  return !leadsUp(paths, route) && !paths.isAbsolute(route);
}

/** Whether a normalized relative path leaves the folder that it starts from. */
export function leadsUp({ sep }: PathRules, route: string): boolean {
  return route === '..' || route.startsWith(`..${sep}`);
}

/** Whether `path` is a folder, or is spelt as only a folder can be. */
export function namesFolder(fs: FileSystem, path: string): boolean {
  const lastName = path.slice(Math.max(path.lastIndexOf('/'), path.lastIndexOf(fs.paths.sep)) + 1);
  return ['', '.', '..'].includes(lastName) || fs.stat(path)?.kind === 'folder';
}

/** `folder` itself, or else the first folder above it that exists. It may turn out to be a file. */
export function nearestExisting(fs: Pick<FileSystem, 'paths' | 'stat'>, folder: string): string {
  let path = folder;
  while (!fs.stat(path) && fs.paths.dirname(path) !== path) path = fs.paths.dirname(path);
  return path;
}
