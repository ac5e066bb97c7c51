// From the files and folders that a user names to the requests of a batch.
import { basename, dirname, join, normalize, relative } from 'node:path';
import type { BatchSettings, Request } from '../batch/model.js';
import { noModelError, passedOverWarning, strictRefusal, walkFolder } from '../batch/walk-folder.js';
import { type FileSystem, isInside } from '../io/file-system.js';

/** Where the files of a batch go. */
export interface Layout {
  /** With none, they convert in place. */
  readonly outputFolder?: string;
  /** A real path. Outputs keep their places under it. */
  readonly root?: string;
}

export interface SearchListener {
  failed(input: string, error: unknown): void;
  /** `files` hold spatial data that stays as it is. `message` says so, of `input`. */
  skipped(files: readonly string[], input: string, message: string): void;
}

/** The requests for a named file, or for every model under a named folder. */
export async function findRequests(
  fs: FileSystem,
  input: string,
  layout: Layout,
  settings: BatchSettings,
  listener: SearchListener,
): Promise<Request[]> {
  const outputFolder = layout.outputFolder && joinable(fs, layout.outputFolder);
  const outputRoot = outputFolder && fs.realPath(outputFolder);
  const isFolder = fs.stat(input)?.kind === 'folder';
  const folder = isFolder ? joinable(fs, input) : dirname(input);
  const realFolder = fs.realPath(folder);
  const root = layout.root ?? (isFolder ? realFolder : undefined);
  const requestFor = (file: string, route: string): Request => ({
    input: file,
    output: outputFolder ? join(outputFolder, relative(root ?? realFolder, realFolder), route) : file,
    root,
    outputRoot,
  });
  if (!isFolder) return [requestFor(input, basename(input))];

  const contents = await walkFolder(fs, folder, { ...settings, except: outputRoot });
  const { models, foreignFiles, links, unreadable } = contents;
  for (const { folder, error } of unreadable) listener.failed(folder, error);
  for (const link of links) {
    listener.skipped(
      [link],
      link,
      'This link was not followed: to convert what it leads to, name it as an input.',
    );
  }
  if (foreignFiles.length > 0) {
    listener.skipped(
      foreignFiles,
      input,
      passedOverWarning(contents, (file) => relative(folder, file), settings),
    );
  }
  if (models.length === 0) listener.failed(input, noModelError(contents, settings));
  const refusal = strictRefusal(fs, contents, settings);
  if (!refusal) return models.map((file) => requestFor(file, relative(folder, file)));
  for (const model of models) listener.failed(model, refusal);
  return [];
}

/** The real path of `root`. Throws a `RangeError` unless it is a folder that holds every input. */
export function placeRoot(fs: FileSystem, root: string, inputs: readonly string[], name: string): string {
  if (fs.stat(root)?.kind !== 'folder') {
    throw new RangeError(
      `${name} is '${root}', which is not a folder: name one that holds the models and their companions.`,
    );
  }
  const realRoot = fs.realPath(root);
  for (const input of inputs) {
    const folder = fs.stat(input)?.kind === 'folder' ? input : dirname(input);
    if (isInside(fs, realRoot, fs.realPath(folder))) continue;
    throw new RangeError(
      `${name} is '${root}', but ${input} is outside it: name a folder that holds every input.`,
    );
  }
  return realRoot;
}

/** `join` cancels a `..` against the name before it, which leads to another folder if that name is a link. */
function joinable(fs: FileSystem, folder: string): string {
  return folder.includes('..') && fs.realPath(folder) !== fs.realPath(normalize(folder))
    ? fs.realPath(folder)
    : folder;
}
