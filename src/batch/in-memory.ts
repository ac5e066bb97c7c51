// The functions on a folder that is held in memory.
import { join } from 'pathe';
import { wrongValue } from '../core/checks/messages.js';
import { checkObject } from '../core/checks/values.js';
import { checkBytes } from '../formats/file-options.js';
import type { Report } from '../formats/run-converter.js';
import { leadsUp } from '../io/file-system.js';
import { MemoryFileSystem, OUTPUT_FOLDER } from '../io/memory-file-system.js';
import { type Inspection, type InspectOptions, inspect, readInspectOptions } from './inspect.js';
import { type BatchOptions, namedFailure, readBatchOptions } from './request.js';
import { runBatch } from './run-batch.js';

export interface ConvertFilesOptions extends BatchOptions {}

export interface ConvertFilesResult {
  /** The converted models and their companions, in new arrays, under the keys that they came with. */
  files: Record<string, Uint8Array<ArrayBuffer>>;
  /** One for each model. `input` is its key. */
  reports: (Report & { input: string })[];
  /** Under `partial`, the models that were left out. Otherwise the first of them rejects the call. */
  failed: { input: string; error: Error }[];
}

/**
 * Converts every model in a folder that is held in memory, such as a drop on a page. The keys are relative paths.
 * `files` is left alone. If any model fails, the call rejects, unless `partial` is set.
 *
 * @example
 * const { files, reports } = await convertFiles({ 'a.gltf': json, 'a.bin': bin }, { from: 'z-up', to: 'y-up' });
 */
export async function convertFiles(
  files: Record<string, Uint8Array>,
  options: ConvertFilesOptions = {},
): Promise<ConvertFilesResult> {
  const { fs, keyOf } = readFiles(files);
  const settings = readBatchOptions(options);
  const outcome = await runBatch(fs, { inputs: ['.'], outputFolder: OUTPUT_FOLDER }, settings);
  const failed = outcome.failures.map((failure) => namedFailure({ ...failure, input: keyOf(failure.input) }));
  if (failed.length > 0 && (!settings.partial || outcome.converted.length === 0)) throw failed[0].error;
  const folderWarnings = outcome.warnings.map(({ message }) => message);
  const reports = outcome.converted.map(({ input, report: { files: _, ...report } }) => ({
    input: keyOf(input),
    ...report,
    warnings: [...report.warnings, ...folderWarnings],
  }));
  const written = Array.from(fs.written, ([path, bytes]) => [keyOf(fs.displayPath(path)), bytes] as const);
  return { files: Object.fromEntries(written), reports, failed };
}

/**
 * Tells the format, counts, bounds and stated axes of every model in a folder that is held in memory.
 * If any model cannot be read, the call rejects.
 *
 * @example
 * const [{ bounds, declared }] = await inspectFiles({ 'scan.ply': bytes });
 */
export async function inspectFiles(
  files: Record<string, Uint8Array>,
  options: InspectOptions = {},
): Promise<(Inspection & { input: string })[]> {
  const { fs, keyOf } = readFiles(files);
  const { inspections, failures } = await inspect(fs, { inputs: ['.'] }, readInspectOptions(options));
  if (failures.length > 0) throw namedFailure({ ...failures[0], input: keyOf(failures[0].input) }).error;
  return inspections.map((inspection) => ({ ...inspection, input: keyOf(inspection.input) }));
}

/** `keyOf` leads from each normalized path back to its key. */
function readFiles(files: unknown): { fs: MemoryFileSystem; keyOf(path: string): string } {
  checkObject('files', files, "{ 'model.obj': bytes }");
  const fs = new MemoryFileSystem();
  const keys = new Map<string, string>();
  for (const [key, bytes] of Object.entries(files)) {
    checkBytes(`files['${key}']`, bytes);
    // An unpacked archive lists its folders too.
    if (bytes.length === 0 && /[/\\]$/.test(key)) continue;
    // The paths of a drop start with a slash, and those of some archives have backslashes.
    const path = join('.', key);
    if (path === '.' || leadsUp(fs.paths, path)) {
      throw wrongValue('A key of files', key, "use a path inside the folder, such as 'models/a.obj'");
    }
    if (!fs.add(path, bytes)) {
      throw wrongValue('A key of files', key, 'another key has taken that path, so drop one');
    }
    keys.set(path, key);
  }
  return { fs, keyOf: (path) => keys.get(path) ?? path };
}
