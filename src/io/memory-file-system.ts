import { basename, dirname, isAbsolute, join, relative, resolve } from 'pathe';
import type { EntryKind, FileSystem, FolderEntry, PathRules, Staging } from './file-system.js';
import { FileError } from './file-system.js';
import { ByteCollector, type ByteSource, bytesSource, equalBytes, matches } from './streams.js';

/** Where the given files are. Relative paths start here. */
const INPUT_FOLDER = '/input';

/** An empty folder beside the given files. */
export const OUTPUT_FOLDER = '/output';

/** Files held in memory. They are only read: what is committed goes to `written`. */
export class MemoryFileSystem implements FileSystem {
  readonly paths: PathRules = { sep: '/', basename, dirname, isAbsolute, join, relative };
  /** By absolute path. */
  readonly written = new Map<string, Uint8Array<ArrayBuffer>>();
  readonly staging: Staging = this.#createStaging();
  readonly #files = new Map<string, Uint8Array>();
  readonly #folders = new Map<string, Map<string, EntryKind>>([
    ['/', new Map()],
    [INPUT_FOLDER, new Map()],
  ]);

  /** Adds a file, and the folders above it. Returns false if its name, or one of theirs, is taken. */
  add(path: string, bytes: Uint8Array): boolean {
    const file = absolute(path);
    if (this.entryKind(file)) return false;
    let folder = '/';
    for (const name of file.split('/').slice(1)) {
      const entry = join(folder, name);
      if (this.#files.has(entry)) return false;
      const entries = this.#folders.get(folder) ?? new Map<string, EntryKind>();
      this.#folders.set(folder, entries.set(name, entry === file ? 'file' : 'folder'));
      folder = entry;
    }
    this.#files.set(file, bytes);
    return true;
  }

  stat(path: string): { kind: EntryKind; size: number } | undefined {
    const kind = this.entryKind(path);
    return kind && { kind, size: this.#files.get(absolute(path))?.length ?? 0 };
  }

  entryKind(path: string): EntryKind | undefined {
    if (this.#files.has(absolute(path))) return 'file';
    return this.#folders.has(absolute(path)) ? 'folder' : undefined;
  }

  list(folder: string): FolderEntry[] {
    return Array.from(this.#folders.get(absolute(folder)) ?? [], ([name, kind]) => ({ name, kind }));
  }

  realPath(path: string): string {
    return absolute(path);
  }

  displayPath(path: string): string {
    return path.split('/').slice(2).join('/');
  }

  sameContent(pathA: string, pathB: string): boolean {
    const [a, b] = [pathA, pathB].map((path) => this.#files.get(absolute(path)));
    return a !== undefined && b !== undefined && equalBytes(a, b);
  }

  isOneEntry(): boolean {
    return false;
  }

  async read<Result>(file: string, use: (source: ByteSource) => Promise<Result>): Promise<Result> {
    return use(bytesSource(find(this.#files, absolute(file))));
  }

  undoKilledRuns(): void {}

  pipeFrom(): undefined {
    return undefined;
  }

  pipeTo(): undefined {
    return undefined;
  }

  #createStaging(): Staging {
    const staged = new Map<string, Uint8Array<ArrayBuffer>>();
    return {
      write: async ({ source, destination }, produce) => {
        const collector = new ByteCollector(this.stat(source)?.size ?? 0);
        const result = await produce(collector);
        staged.set(destination, collector.take());
        return result;
      },
      matches: ({ destination }, produce) => matches(bytesSource(find(staged, destination)), produce),
      commit: async (transfers) => {
        for (const { destination } of transfers) this.written.set(destination, find(staged, destination));
      },
      discard(destinations) {
        for (const destination of destinations) staged.delete(destination);
      },
    };
  }
}

function find<Bytes>(files: ReadonlyMap<string, Bytes>, path: string): Bytes {
  const bytes = files.get(path);
  if (bytes === undefined) throw new FileError('ENOENT', `Cannot read ${path}: no such file.`);
  return bytes;
}

function absolute(path: string): string {
  return resolve(path.startsWith('/') ? path : `${INPUT_FOLDER}/${path}`);
}
