import type { CaptureFile } from '../formats/descriptor.js';
import type { FileSettings } from '../formats/file-options.js';
import { foreignSpatialFiles, placesModels } from '../formats/foreign-formats.js';
import { DESCRIPTORS, EXTENSIONS, formatOfName, hasUsualExtension } from '../formats/format-table.js';
import { type FileSystem, type FolderEntry, isInside } from '../io/file-system.js';
import { FormatError } from '../io/format-error.js';
import { InputWindow } from '../io/input-window.js';
import { pause } from '../io/pacing.js';

/** What a folder holds, to any depth. Paths start as the folder's does, and are in the order of their names. */
export interface FolderContents {
  readonly models: string[];
  /** Files of spatial data in formats that a walk does not take. */
  readonly foreignFiles: string[];
  /** Those of them that it takes with `all`. */
  readonly optionalFiles: string[];
  /** Links to a model or a folder that the walk does not reach by its own name. */
  readonly links: string[];
  readonly unreadable: { readonly folder: string; readonly error: unknown }[];
}

export interface WalkOptions {
  /** The real path of the output folder, whose files are results of an earlier run. */
  readonly except?: string;
  readonly all?: boolean;
  readonly signal?: AbortSignal;
}

/** How many files a warning names. */
const NAMED_FILES = 20;

/** No real list of cameras comes near this, and a longer one might not fit in a string. */
const MAX_TEXT_BYTES = 1 << 28;

/** Hidden entries are passed over, and links are not followed. */
export async function walkFolder(
  fs: FileSystem,
  top: string,
  { except, all, signal }: WalkOptions = {},
): Promise<FolderContents> {
  const contents: FolderContents = {
    models: [],
    foreignFiles: [],
    optionalFiles: [],
    links: [],
    unreadable: [],
  };
  const realTop = fs.realPath(top);

  function visibleEntries(folder: string): FolderEntry[] {
    try {
      const entries = fs.list(folder).filter(({ name }) => !name.startsWith('.'));
      return entries.sort((a, b) => (a.name < b.name ? -1 : 1));
    } catch (error) {
      contents.unreadable.push({ folder, error });
      return [];
    }
  }

  function isLostLink(link: string, isModel: boolean): boolean {
    const target = fs.stat(link);
    if (!isModel && target?.kind !== 'folder') return false;
    const real = fs.realPath(link);
    if (!target || !isInside(fs, realTop, real)) return true;
    // Stores such as git-annex keep the content in a hidden folder, or under a name that tells no format.
    const names = fs.paths.relative(realTop, real).split(fs.paths.sep);
    if (names.some((name) => name.startsWith('.'))) return true;
    return (
      target.kind !== 'folder' && !(all ? formatOfName(fs.paths.basename(real)) : hasUsualExtension(real))
    );
  }

  async function visit(folder: string): Promise<void> {
    await pause(signal);
    const entries = visibleEntries(folder);
    const names = entries.map(({ name }) => name);
    const foreign = new Set(foreignSpatialFiles(names));
    for (const { name, kind } of entries) {
      const path = fs.paths.join(folder, name);
      const isOptional = !hasUsualExtension(name) && (await needsAll(fs, path, kind, names));
      const isModel = isOptional ? all === true : hasUsualExtension(name);
      if (kind === 'folder') {
        if (fs.realPath(path) !== except) await visit(path);
      } else if (kind === 'file' && isModel) contents.models.push(path);
      else if (kind === 'link' && isLostLink(path, isModel)) contents.links.push(path);
      else if (!isModel && (isOptional || foreign.has(name))) contents.foreignFiles.push(path);
      if (isOptional && !all) contents.optionalFiles.push(path);
    }
  }

  await visit(top);
  return contents;
}

/** `neighbours` are the names in its folder. */
export function captureFileAt(fs: FileSystem, path: string, neighbours: readonly string[]): CaptureFile {
  const readBytes = (): Promise<Uint8Array> =>
    fs.read(path, async (source) => {
      const input = new InputWindow(source, 'js');
      await input.fill(MAX_TEXT_BYTES);
      return input.bytes;
    });
  return { name: fs.paths.basename(path), neighbours, readBytes };
}

/** Whether `all` takes an entry that has no usual extension. A file that cannot be read is left to fail later. */
async function needsAll(
  fs: FileSystem,
  path: string,
  kind: FolderEntry['kind'],
  neighbours: readonly string[],
): Promise<boolean> {
  const format = formatOfName(fs.paths.basename(path));
  if (!format || (kind !== 'file' && kind !== 'link')) return false;
  const rules = DESCRIPTORS[format].capture;
  return !rules || kind === 'link' || rules.confirm(captureFileAt(fs, path, neighbours)).catch(() => true);
}

/** `shown` gives a path as the user should see it. */
export function passedOverWarning(
  contents: FolderContents,
  shown: (path: string) => string,
  settings: FileSettings,
): string {
  const files = contents.foreignFiles.map(shown);
  const more = files.length > NAMED_FILES ? ` and ${files.length - NAMED_FILES} more` : '';
  const advice = adviceOnAll(contents, settings);
  return (
    'Spatial data in other formats was passed over, and will not match the converted models' +
    `${advice && ` (${advice})`}: ${files.slice(0, NAMED_FILES).join(', ')}${more}.`
  );
}

/**
 * Under `strict`, why none of a folder's models may convert: they would no longer fit the camera poses or the
 * tileset that were passed over. A model in a foreign format stands alone, and so stops nothing.
 */
export function strictRefusal(
  fs: FileSystem,
  { foreignFiles, optionalFiles, links }: FolderContents,
  { strict, spell }: FileSettings,
): FormatError | undefined {
  const holdsPoses = (path: string): boolean =>
    (fs.stat(path)?.kind === 'folder' ? isFolderOfCameras : placesModels)(fs.paths.basename(path));
  const file = strict && [...foreignFiles, ...links].find(holdsPoses);
  if (!file) return undefined;
  const remedy = optionalFiles.includes(file) ? `convert that too with ${spell('all', true)}, or, ` : '';
  return new FormatError(
    'unsupported',
    `The result would no longer match ${file}, which ${spell('strict', true)} forbids: ${remedy}` +
      'to convert the model all the same, give it without its folder.',
  );
}

/** Going by its name, as for a link that is not followed. */
function isFolderOfCameras(name: string): boolean {
  return Object.values(DESCRIPTORS).some(({ capture }) => capture?.levelsBelowTop?.([name]));
}

export function noModelError(contents: FolderContents, settings: FileSettings): FormatError {
  const advice = adviceOnAll(contents, settings);
  return new FormatError(
    'unsupported',
    `The folder holds no model (.${EXTENSIONS.join(', .')})${advice && `, but ${advice}`}.`,
  );
}

function adviceOnAll({ optionalFiles: { length } }: FolderContents, { spell }: FileSettings): string {
  const files = length === 1 ? '1 more file' : `${length} more files`;
  return length > 0 ? `${spell('all', true)} would take ${files}` : '';
}
