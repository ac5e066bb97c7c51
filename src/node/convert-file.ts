import { fileURLToPath } from 'node:url';
import type { BatchSettings } from '../batch/model.js';
import { type FileReport, namingInput, runBatch } from '../batch/run-batch.js';
import { wrongType } from '../core/checks/messages.js';
import { readFlag } from '../core/checks/values.js';
import { type FileOptions, readFileOptions } from '../formats/file-options.js';
import { FileError, type FileSystem } from '../io/file-system.js';
import { findRequests, placeRoot } from './find-requests.js';
import { withDisk } from './fs/disk.js';

export interface ConvertFileOptions extends FileOptions {
  /** Lets existing files be replaced. With `output` the same as `input`, that converts in place. */
  overwrite?: boolean;
  /** Companions may lie anywhere under this folder, and the output keeps their layout. */
  root?: string | URL;
  /** Converts, reports and warns, but writes nothing. */
  dryRun?: boolean;
  /** A folder's walk also takes packed splats, the cameras of captures, and VRM. A named file needs no such option. */
  all?: boolean;
  /** Called as models are read, with the bytes done and their total size (0 for a pipe). */
  onProgress?: (done: number, total: number) => void;
}

export interface FolderReport {
  converted: (FileReport & { input: string; output: string })[];
  /** The models of which nothing was written, and the folders that could not be read or hold no model. */
  failed: { input: string; error: Error }[];
  /** What holds spatial data and was passed over: files in other formats, and links. */
  skipped: string[];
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
  const request = { input: readPath('input', input), output: readPath('output', output) };
  const settings = readSettings(options);
  const reports: FileReport[] = [];
  await withDisk(settings, async (fs) => {
    const root = readRoot(fs, options.root, request.input);
    await runBatch(fs, [{ ...request, root }], settings, {
      progress: (done, total) => options.onProgress?.(done, total),
      converted: (_, report) => reports.push(report),
      failed(name, error) {
        throw namingInput(name, error);
      },
    });
  });
  return reports[0];
}

/**
 * Converts every model under the folder `input` into the same place under `output`, with its companions.
 * A model that fails is listed, and the others convert. With `output` the same as `input`, it converts in place.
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
  const settings = readSettings(options);
  const result: FolderReport = { converted: [], failed: [], skipped: [] };
  const failed = (name: string, cause: unknown): void => {
    const error = namingInput(name, cause);
    result.failed.push({
      input: name,
      error: error instanceof Error ? error : new Error(String(error), { cause }),
    });
  };
  const skipped = (files: readonly string[]): void => {
    for (const file of files) result.skipped.push(file);
  };
  await withDisk(settings, async (fs) => {
    checkFolders(fs, folder, outputFolder);
    const root = readRoot(fs, options.root, folder);
    const inPlace = fs.realPath(folder) === fs.realPath(outputFolder);
    const layout = { root, outputFolder: inPlace ? undefined : outputFolder };
    const requests = await findRequests(fs, folder, layout, settings, { failed, skipped });
    await runBatch(fs, requests, settings, {
      progress: (done, total) => options.onProgress?.(done, total),
      converted: (model, report) =>
        result.converted.push({ input: model.input, output: model.output, ...report }),
      failed,
    });
  });
  return result;
}

function readSettings(options: ConvertFileOptions): BatchSettings {
  const settings = readFileOptions(options, ['overwrite', 'root', 'dryRun', 'all', 'onProgress']);
  const { overwrite, dryRun, onProgress } = options;
  if (onProgress !== undefined && typeof onProgress !== 'function') {
    throw wrongType('onProgress', onProgress, 'pass a function such as (done, total) => {}');
  }
  return {
    ...settings,
    overwrite: readFlag('overwrite', overwrite),
    dryRun: readFlag('dryRun', dryRun),
    all: readFlag('all', options.all),
    takesRoot: true,
  };
}

function readRoot(fs: FileSystem, root: unknown, input: string): string | undefined {
  return root === undefined ? undefined : placeRoot(fs, readPath('root', root), [input], 'root');
}

function readPath(name: string, path: unknown): string {
  if (path instanceof URL) return fileURLToPath(path);
  if (typeof path === 'string' && path !== '') return path.startsWith('file://') ? fileURLToPath(path) : path;
  throw wrongType(name, path, 'pass a path, or a file: URL');
}

function checkFolders(fs: FileSystem, input: string, output: string): void {
  const kind = fs.stat(input)?.kind;
  if (!kind) throw new FileError('ENOENT', `${input}: There is no such folder.`);
  if (kind !== 'folder')
    throw new FileError('ENOTDIR', `${input}: The input is not a folder: use convertFile.`);
  if ((fs.stat(output)?.kind ?? 'folder') !== 'folder') {
    throw new FileError('ENOTDIR', `${input}: The output ${output} is not a folder.`);
  }
}
