// What each entry of a folder is to a batch. A folder is read once, however many steps ask.
import type { CaptureFile, CaptureRules } from '../../formats/descriptor.js';
import { confirmPoses, type ForeignRole, foreignRoles } from '../../formats/foreign-formats.js';
import { DESCRIPTORS, FORMATS, formatOfName } from '../../formats/format-table.js';
import { type FileSystem, type FolderEntry, isInside } from '../../io/file-system.js';
import { InputWindow } from '../../io/input-window.js';
import { pause } from '../../io/pacing.js';
import type { BatchSettings } from '../request.js';
import { refuseUndecodedName } from './route.js';

export interface IndexEntry {
  /** The real path, except that a link at its end is not followed. */
  readonly path: string;
  /** A link gets its role from its own name. `'cameras'` is a model that makes its folder a capture. */
  readonly role: 'folder' | 'model' | 'cameras' | ForeignRole | 'other' | 'unreadable';
  /** Where it leads, if it is a link. */
  readonly target?: string;
  /** If it holds cameras or poses: the folder of their capture. */
  readonly capture?: string;
  /** Why it is unreadable. */
  readonly error?: unknown;
}

interface WalkOptions {
  /** The output folder, whose files are results of an earlier run. */
  readonly except?: string;
  /** How many folders down to go. */
  readonly depth?: number;
}

/** No real list of cameras comes near this, and a longer one might not fit in a string. */
const MAX_TEXT_BYTES = 1 << 28;

/** How far below a capture's folder its parts lie, as in colmap/dense/0/fused.ply. */
export const CAPTURE_DEPTH = 3;

const CAPTURE_RULES = FORMATS.flatMap((format) => DESCRIPTORS[format].capture ?? []);

export function isModel({ role }: IndexEntry): boolean {
  return role === 'model' || role === 'cameras';
}

/** Cached listings of folders, without their hidden and excluded entries. All paths are real. */
export class FolderIndex {
  readonly #fs: FileSystem;
  readonly #settings: BatchSettings;
  readonly isExcluded: (path: string) => boolean;
  readonly #listings = new Map<string, FolderEntry[]>();
  readonly #names = new Map<string, string[]>();
  readonly #entries = new Map<string, IndexEntry[]>();
  readonly #isCaptureByFolder = new Map<string, boolean>();

  static async open(
    fs: FileSystem,
    inputs: readonly string[],
    settings: BatchSettings,
  ): Promise<FolderIndex> {
    return new FolderIndex(fs, settings, await exclusionTest(fs, inputs, settings.exclude));
  }

  private constructor(fs: FileSystem, settings: BatchSettings, isExcluded: (path: string) => boolean) {
    this.#fs = fs;
    this.#settings = settings;
    this.isExcluded = isExcluded;
  }

  /**
   * Yields the files and links under `folder`, in the order of their names. Links are not followed.
   * It first undoes any killed run in each folder, since that changes what the listing holds.
   */
  async *walk(folder: string, { except, depth = Infinity }: WalkOptions = {}): AsyncGenerator<IndexEntry> {
    this.#fs.undoKilledRuns(folder);
    for (const entry of await this.list(folder)) {
      if (entry.role !== 'folder' || entry.target) yield entry;
      else if (entry.path !== except && depth > 0) yield* this.walk(entry.path, { except, depth: depth - 1 });
    }
  }

  /** A folder that cannot be read has one entry: itself. */
  async list(folder: string): Promise<IndexEntry[]> {
    await pause(this.#settings.signal);
    const entries =
      this.#entries.get(folder) ??
      (await this.#classifyAll(folder).catch((error): IndexEntry[] => [
        { path: folder, role: 'unreadable', error, capture: this.#captureOfFolder(folder) },
      ]));
    this.#entries.set(folder, entries);
    return entries;
  }

  /** Whether a walk of `top` finds what a link leads to, under its own name. */
  reachesTarget(top: string, { target, role }: IndexEntry): boolean {
    const fs = this.#fs;
    if (!target || !fs.stat(target) || !isInside(fs, top, target)) return false;
    // Stores such as git-annex keep the content in a hidden folder, or under a name that tells no format.
    const names = fs.paths.relative(top, target).split(fs.paths.sep);
    if (names.some((name) => name.startsWith('.'))) return false;
    return role === 'folder' || formatOfName(fs.paths.basename(target)) !== undefined;
  }

  /** A file as a format's rules for captures see it: under `name` in `folder`, with the content of `file`. */
  captureFile(folder: string, name: string, file = this.#fs.paths.join(folder, name)): CaptureFile {
    const readBytes = (): Promise<Uint8Array> =>
      this.#fs.read(file, async (source) => {
        const input = new InputWindow(source, 'js');
        await input.fill(MAX_TEXT_BYTES);
        return input.bytes;
      });
    const hasFolder = (path: string): boolean =>
      this.#fs.stat(this.#fs.paths.join(folder, path))?.kind === 'folder';
    return { name, neighbours: this.namesIn(folder), readBytes, hasFolder };
  }

  /** All the names in a folder, hidden and excluded ones included. */
  namesIn(folder: string): string[] {
    const names = this.#names.get(folder) ?? this.#read(folder).map((entry) => entry.name);
    this.#names.set(folder, names);
    return names;
  }

  /** The folder of the capture whose cameras lie in `folder`. */
  captureOfCameras(folder: string, { levelsBelowTop }: CaptureRules): string {
    const { dirname, sep } = this.#fs.paths;
    let capture = folder;
    for (let levels = levelsBelowTop?.(folder.split(sep)) ?? 0; levels > 0; levels--)
      capture = dirname(capture);
    return capture;
  }

  /** Whether `folder` holds cameras, itself or in a folder such as sparse/0. */
  async isCapture(folder: string): Promise<boolean> {
    const answer = this.#isCaptureByFolder.get(folder) ?? (await this.#findCameras(folder));
    this.#isCaptureByFolder.set(folder, answer);
    return answer;
  }

  async #findCameras(folder: string): Promise<boolean> {
    if ((await this.list(folder)).some(({ capture }) => capture === folder)) return true;
    for (const { path, target } of await this.workspacesIn(folder)) {
      for await (const below of this.walk(target ?? path, { depth: CAPTURE_DEPTH })) {
        if (target ? below.role === 'cameras' : below.capture === folder) return true;
      }
    }
    return false;
  }

  /** The folders in `folder` that are named as COLMAP's, such as sparse/ and dense/. */
  async workspacesIn(folder: string): Promise<IndexEntry[]> {
    const isNamedSo = ({ path }: IndexEntry): boolean =>
      CAPTURE_RULES.some(({ subfolders }) => subfolders?.test(this.#fs.paths.basename(path)));
    return (await this.list(folder)).filter((entry) => entry.role === 'folder' && isNamedSo(entry));
  }

  #read(folder: string): FolderEntry[] {
    refuseUndecodedName(this.#fs, folder);
    const listing = this.#listings.get(folder) ?? this.#fs.list(folder);
    this.#listings.set(folder, listing);
    return listing;
  }

  async #classifyAll(folder: string): Promise<IndexEntry[]> {
    const visible = this.#read(folder)
      .filter(({ name, kind }) => !name.startsWith('.') && kind !== 'other')
      .filter(({ name }) => !this.isExcluded(this.#fs.paths.join(folder, name)))
      .sort((a, b) => (a.name < b.name ? -1 : 1));
    const names = visible.map(({ name }) => name);
    const foreignRoleOf = foreignRoles(folder, names, this.#settings.conversion);
    const entries: IndexEntry[] = [];
    for (const entry of visible) entries.push(await this.#classify(folder, entry, foreignRoleOf));
    return entries;
  }

  async #classify(
    folder: string,
    { name, kind }: FolderEntry,
    foreignRoleOf: (name: string) => ForeignRole | undefined,
  ): Promise<IndexEntry> {
    const fs = this.#fs;
    const path = fs.paths.join(folder, name);
    const target = kind === 'link' ? fs.realPath(path) : undefined;
    if (kind === 'folder' || (target && fs.stat(path)?.kind === 'folder')) {
      return { path, target, role: 'folder', capture: target && this.#captureOfFolder(path) };
    }
    const format = formatOfName(name);
    const rules = format && DESCRIPTORS[format].capture;
    if (format && !rules) return { path, target, role: 'model' };
    // A file that cannot be read is left to fail in its conversion.
    if (rules && (await rules.confirm(this.captureFile(folder, name)).catch(() => true))) {
      return { path, target, role: 'cameras', capture: this.captureOfCameras(folder, rules) };
    }
    const foreign = foreignRoleOf(name);
    if (foreign === 'poses' && !(await confirmPoses(this.captureFile(folder, name)).catch(() => true))) {
      return { path, target, role: 'other' };
    }
    return { path, target, role: foreign ?? 'other', capture: foreign === 'poses' ? folder : undefined };
  }

  /** The capture of a linked or unreadable folder, judged by its name alone, such as `sparse`. */
  #captureOfFolder(folder: string): string | undefined {
    return CAPTURE_RULES.map((rules) => this.captureOfCameras(folder, rules)).find((top) => top !== folder);
  }
}

/**
 * A glob matches a name at any depth, a path from a folder among the inputs or from the working one, or a whole path.
 */
async function exclusionTest(
  fs: FileSystem,
  inputs: readonly string[],
  exclude: readonly string[],
): Promise<(path: string) => boolean> {
  if (exclude.length === 0) return () => false;
  const { matchesGlob, normalize } = await import('pathe');
  const { basename, dirname, relative } = fs.paths;
  const globs = exclude.map((glob) => normalize(glob).replace(/(?<=.)\/$/, ''));
  const workingFolder = fs.realPath('.');
  const bases = new Set(inputs.map((input) => fs.realPath(input)));
  return (path) => {
    const spellings = [basename(path), path, relative(workingFolder, path)];
    for (let folder = path; folder !== dirname(folder); folder = dirname(folder)) {
      if (bases.has(dirname(folder))) spellings.push(relative(dirname(folder), path));
    }
    // A name such as scan[1].ply excludes itself, though as a glob it would not.
    const matches = (spelling: string): boolean =>
      globs.some((glob) => glob === spelling || matchesGlob(spelling, glob));
    return spellings.map((spelling) => normalize(spelling)).some(matches);
  };
}
