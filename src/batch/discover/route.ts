// Where one file is read and written, with every link followed.
import {
  entryPath,
  FileError,
  type FileSystem,
  isInside,
  namesFolder,
  type Pipe,
} from '../../io/file-system.js';
import type { ByteSink, ByteSource } from '../../io/streams.js';

/** A file and its output, as the user named them or a walk found them. */
export interface RouteRequest {
  readonly input: string;
  readonly output: string;
  /** The real path of the folder that its companions may lie anywhere under. By default, its own folder. */
  readonly root?: string;
  /** The folder that takes the place of `root` in the output. By default it is told from `output`. */
  readonly outputRoot?: string;
  readonly source?: Pipe<ByteSource>;
  readonly sink?: Pipe<ByteSink>;
}

export interface Route {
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
  readonly folders?: CompanionFolders;
}

/** A route with a file at both ends. */
export interface FileRoute extends Route {
  readonly from: string;
  readonly to: string;
  readonly folders: CompanionFolders;
}

/** Where a model's companions are, and where they go. All four are real paths. */
export interface CompanionFolders {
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

/** Follows the links of an input and its output. Throws if the input does not exist. */
export function resolveRoute(fs: FileSystem, request: RouteRequest): Route {
  const { input, output } = request;
  const { dirname } = fs.paths;
  const from = request.source ?? resolveInput(fs, input);
  const to = request.sink ?? resolveOutput(fs, request);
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
    ? resolveFolders(fs, request, dirname(from), dirname(from))
    : resolveFolders(fs, request, fs.realPath(dirname(input)), dirname(to));
  return { input, output, from, to: inPlace ? from : to, size, inPlace, folders };
}

export function isFileRoute(route: Route): route is FileRoute {
  return route.folders !== undefined;
}

/** A folder's listing has U+FFFD for the bytes of a name that are not UTF-8, and no file has that name. */
export function refuseUndecodedName(fs: FileSystem, path: string): void {
  if (!path.includes('\ufffd') || fs.entryKind(path)) return;
  throw new FileError('EILSEQ', 'Its name is not UTF-8, so it cannot be opened: rename it.');
}

function resolveInput(fs: FileSystem, input: string): string | Pipe<ByteSource> {
  refuseUndecodedName(fs, input);
  if (fs.stat(input)?.kind === 'folder') throw new FileError('EISDIR', 'The input is a folder, not a file.');
  return fs.pipeFrom(input) ?? fs.realPath(input);
}

function resolveOutput(fs: FileSystem, { output, outputRoot }: RouteRequest): string | Pipe<ByteSink> {
  // Under an output folder it fails only when it is staged, so that the rest of its group fails with it.
  if (outputRoot && fs.entryKind(output) === 'folder') return entryPath(fs, output);
  if (namesFolder(fs, output)) {
    throw new FileError('EISDIR', `The output ${output} is a folder: give a file's name.`);
  }
  return fs.pipeTo(output) ?? entryPath(fs, output);
}

function resolveFolders(
  fs: FileSystem,
  request: RouteRequest,
  input: string,
  output: string,
): CompanionFolders {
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
