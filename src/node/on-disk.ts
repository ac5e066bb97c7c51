// The functions on files and folders of a disk.
import { fileURLToPath } from 'node:url';
import type { BatchOutcome, FileReport } from '../batch/commit.js';
import { type Inspection, type InspectOptions, inspect, readInspectOptions } from '../batch/inspect.js';
import { type BatchOptions, type BatchRequest, namedFailure, readBatchOptions } from '../batch/request.js';
import { runBatch } from '../batch/run-batch.js';
import { wrongType } from '../core/checks/messages.js';
import { readFlag } from '../core/checks/values.js';
import { FileError } from '../io/file-system.js';
import { withDisk } from './disk.js';
import { checkRoot, realPath, statIfAny } from './paths.js';

export interface ConvertFileOptions extends BatchOptions {
  /** Lets existing files be replaced. With `output` the same as `input`, that converts in place. */
  overwrite?: boolean;
  /** Companions may lie anywhere under this folder, and the output keeps their layout. */
  root?: string | URL;
  /** Called as models are read, with the bytes done and their total size (0 for a pipe). */
  onProgress?: (done: number, total: number) => void;
}

export interface FolderReport {
  converted: (FileReport & { input: string; output: string })[];
  /** The files of which nothing was written, and the folders that could not be read or hold no model. */
  failed: { input: string; error: Error }[];
  /** What was passed over and may be spatial: files that cannot be converted, and links. */
  skipped: string[];
  /** Under `all`, the copies that were made of the other files. */
  copied: string[];
  /** Without `all`, the other files, which the output lacks. */
  leftBehind: string[];
  /** What concerns no one model. */
  warnings: string[];
}

/**
 * Converts a file into `output`, and puts its buffers, materials and images, or the rest of its capture, beside it.
 * The input is left alone, unless it is also the output. On any failure nothing is written.
 *
 * @example
 * const { files, warnings } = await convertFile('scan.ply', 'out/scan.ply', { from: 'z-up', to: 'y-up' });
 */
export async function convertFile(
  input: string | URL,
  output: string | URL,
  options: ConvertFileOptions = {},
): Promise<FileReport> {
  const request = { inputs: [readPath('input', input)], output: readPath('output', output) };
  const { converted, failures, warnings } = await runOnDisk(request, options);
  if (failures.length > 0) throw namedFailure(failures[0]).error;
  const [{ report }] = converted;
  return { ...report, warnings: [...warnings.map(({ message }) => message), ...report.warnings] };
}

/**
 * Converts every model under the folder `input` into the same place under `output`, with its companions.
 * A model that fails is listed, and the others convert. With `output` the same as `input` it converts in place,
 * and then all files change or none.
 *
 * @example
 * const { converted, failed, skipped } = await convertFolder('assets', 'out', { from: 'gltf', to: 'unity' });
 */
export async function convertFolder(
  input: string | URL,
  output: string | URL,
  options: ConvertFileOptions = {},
): Promise<FolderReport> {
  const [folder, outputFolder] = [readPath('input', input), readPath('output', output)];
  checkFolders(folder, outputFolder);
  const inPlace = realPath(folder) === realPath(outputFolder);
  const outcome = await runOnDisk(
    { inputs: [folder], outputFolder: inPlace ? undefined : outputFolder },
    options,
  );
  return {
    converted: outcome.converted.map(({ input, output, report }) => ({ input, output, ...report })),
    failed: outcome.failures.map(namedFailure),
    skipped: outcome.skipped.map(({ input }) => input),
    copied: outcome.copied,
    leftBehind: outcome.leftBehind,
    warnings: outcome.warnings.map(({ input, message }) => `${input}: ${message}`),
  };
}

/**
 * Tells a file's format, counts, bounds and stated axes, and for a capture's cameras which way is up. It writes nothing.
 *
 * @example
 * const { bounds, declared } = await inspectFile('scan.ply');
 */
export async function inspectFile(
  path: string | URL,
  options: InspectOptions & Pick<ConvertFileOptions, 'root'> = {},
): Promise<Inspection> {
  const input = readPath('path', path);
  const settings = { ...readInspectOptions(options, ['root']), takesRoot: true };
  const request = { inputs: [input], output: input, root: readRoot(options.root, input) };
  const { inspections, failures } = await withDisk(settings, (fs) => inspect(fs, request, settings));
  if (failures.length > 0) throw namedFailure(failures[0]).error;
  const [{ input: _, ...inspection }] = inspections;
  return inspection;
}

async function runOnDisk(request: BatchRequest, options: ConvertFileOptions): Promise<BatchOutcome> {
  const settings = readBatchOptions(options, ['overwrite', 'root', 'onProgress']);
  const { onProgress } = options;
  if (onProgress !== undefined && typeof onProgress !== 'function') {
    throw wrongType('onProgress', onProgress, 'pass a function such as (done, total) => {}');
  }
  const overwrite = readFlag('overwrite', options.overwrite);
  const root = readRoot(options.root, request.inputs[0]);
  // A program may convert each file of a large folder by a call of its own, and must not list the folder each time.
  const removesOrphans = request.output === undefined;
  const restored: BatchOutcome['warnings'] = [];
  const onRestore = (input: string, message: string): void => void restored.push({ input, message });
  const outcome = await withDisk({ ...settings, removesOrphans, onRestore }, (fs) =>
    runBatch(
      fs,
      { ...request, root },
      { ...settings, overwrite, takesRoot: true, onProgress: (done, total) => onProgress?.(done, total) },
    ),
  );
  return { ...outcome, warnings: [...restored, ...outcome.warnings] };
}

function readRoot(root: unknown, input: string): string | undefined {
  if (root === undefined) return undefined;
  const path = readPath('root', root);
  checkRoot(path, [input], 'root');
  return path;
}

function readPath(name: string, path: unknown): string {
  if (path instanceof URL) return fileURLToPath(path);
  if (typeof path === 'string' && path !== '') return path.startsWith('file://') ? fileURLToPath(path) : path;
  throw wrongType(name, path, 'pass a path, or a file: URL');
}

function checkFolders(input: string, output: string): void {
  const stats = statIfAny(input);
  if (!stats) throw new FileError('ENOENT', `${input}: There is no such folder.`);
  if (!stats.isDirectory())
    throw new FileError('ENOTDIR', `${input}: The input is not a folder: use convertFile.`);
  if (statIfAny(output)?.isDirectory() === false) {
    throw new FileError('ENOTDIR', `${input}: The output ${output} is not a folder.`);
  }
}
