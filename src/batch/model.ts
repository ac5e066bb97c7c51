import type { FileSettings } from '../formats/file-options.js';
import {
  entryPath,
  FileError,
  type FileSystem,
  isInside,
  namesFolder,
  type Pipe,
} from '../io/file-system.js';
import type { ByteSink, ByteSource } from '../io/streams.js';

export interface BatchSettings extends FileSettings {
  readonly overwrite: boolean;
  readonly dryRun: boolean;
  /** Whether a walk takes every format. */
  readonly all: boolean;
  /** Whether the user can name a root, so that a message may advise it. */
  readonly takesRoot: boolean;
}

/** One file to convert, as the user named it or a walk found it. */
export interface Request {
  readonly input: string;
  readonly output: string;
  /** The real path of the folder that its companions may lie anywhere under. By default, its own folder. */
  readonly root?: string;
  /** The folder that takes the place of `root` in the output. By default it is told from `output`. */
  readonly outputRoot?: string;
  /** Stands in for the file `input`. */
  readonly source?: Pipe<ByteSource>;
  /** Stands in for the file `output`. */
  readonly sink?: Pipe<ByteSink>;
}

/** A request, with the places that its names lead to. */
export interface Model {
  readonly input: string;
  readonly output: string;
  /** The real path of the input, or the pipe that it is. */
  readonly from: string | Pipe<ByteSource>;
  /** The entry that the output will take, or the pipe that it is. */
  readonly to: string | Pipe<ByteSink>;
  /** The length of the input, or 0 for a pipe. */
  readonly size: number;
  readonly inPlace: boolean;
  /** Absent with a pipe at either end. */
  readonly folders?: Folders;
  readonly capture?: CaptureRole;
}

/** A lead is a file of cameras that was asked for. A part is a file that converts only because a lead needs it. */
export interface CaptureRole {
  /** A lead's format. */
  readonly format?: string;
  /** Why a lead's parts cannot convert, if they cannot. */
  readonly failure?: unknown;
  /** A part's lead, whose report covers it. */
  readonly lead?: Model;
}

/** Where a model's companions are, and where they go. All four are real paths. */
export interface Folders {
  /** The folder that the paths in the model start from. */
  readonly input: string;
  readonly output: string;
  /** Nothing is read outside it. */
  readonly root: string;
  /** Nothing is written outside it, unless a link has led the output's own folder there. */
  readonly outputRoot: string;
  /** Whether the user gave `root` or walked it, so that it may be searched. */
  readonly hasRoot: boolean;
}

/** Follows the links in a request. Throws where there is no such input. */
export function placeModel(fs: FileSystem, request: Request): Model {
  const { input, output } = request;
  const { dirname } = fs.paths;
  const from = request.source ?? placeInput(fs, input);
  const to = request.sink ?? placeOutput(fs, request);
  if (typeof from !== 'string' && !request.source && entryPath(fs, input) === entryPath(fs, output)) {
    // Holding a pipe open for writing, the process would wait for ever for its end.
    throw new FileError('EINVAL', 'A pipe or a device cannot be converted in place: name another output.');
  }
  const size = (typeof from === 'string' && fs.stat(from)?.size) || 0;
  if (typeof from !== 'string' || typeof to !== 'string')
    return { input, output, from, to, size, inPlace: false };
  const inPlace = to === from || to === entryPath(fs, input);
  // Through a link it is the linked file that changes, so the buffers to convert are those beside that file.
  const folders = inPlace
    ? placeFolders(fs, request, dirname(from), dirname(from))
    : placeFolders(fs, request, fs.realPath(dirname(input)), dirname(to));
  return { input, output, from, to: inPlace ? from : to, size, inPlace, folders };
}

function placeInput(fs: FileSystem, input: string): string | Pipe<ByteSource> {
  if (fs.stat(input)?.kind === 'folder') throw new FileError('EISDIR', 'The input is a folder, not a file.');
  return fs.pipeFrom(input) ?? fs.realPath(input);
}

function placeOutput(fs: FileSystem, { output, outputRoot }: Request): string | Pipe<ByteSink> {
  // Under an output folder it fails only when it is staged, so that the rest of its group fails with it.
  if (outputRoot && fs.entryKind(output) === 'folder') return entryPath(fs, output);
  if (namesFolder(fs, output)) {
    throw new FileError('EISDIR', `The output ${output} is a folder: give a file's name.`);
  }
  return fs.pipeTo(output) ?? entryPath(fs, output);
}

function placeFolders(fs: FileSystem, request: Request, input: string, output: string): Folders {
  const { root } = request;
  if (root === undefined || !isInside(fs, root, input)) {
    return { input, output, root: input, outputRoot: output, hasRoot: false };
  }
  if (request.outputRoot) return { input, output, root, outputRoot: request.outputRoot, hasRoot: true };
  // The output's root is as far up as its folders repeat the input's: out/ for in/models/ and out/models/.
  const { basename, dirname } = fs.paths;
  let [inputAbove, outputRoot] = [input, output];
  while (inputAbove !== root && basename(inputAbove) === basename(outputRoot)) {
    [inputAbove, outputRoot] = [dirname(inputAbove), dirname(outputRoot)];
  }
  return { input, output, root, outputRoot, hasRoot: true };
}
