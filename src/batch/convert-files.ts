import { wrongValue } from '../core/checks/messages.js';
import { checkObject, readFlag } from '../core/checks/values.js';
import { checkBytes, type FileOptions, readFileOptions } from '../formats/file-options.js';
import type { Report } from '../formats/run-converter.js';
import { leadsUp } from '../io/file-system.js';
import { MEMORY_PATHS, MemoryFileSystem, OUTPUT_FOLDER } from '../io/memory-file-system.js';
import { namingInput, runBatch } from './run-batch.js';
import { noModelError, passedOverWarning, strictRefusal, walkFolder } from './walk-folder.js';

export interface ConvertFilesOptions extends FileOptions {
  /** Converts, reports and warns, but returns no files. */
  dryRun?: boolean;
  /** Also takes packed splats, the cameras of captures, and VRM. Without it, a warning names those. */
  all?: boolean;
}

export interface ConvertFilesResult {
  /** The converted models and their companions, in new arrays, under the keys that they came with. */
  files: Record<string, Uint8Array<ArrayBuffer>>;
  /** One for each model. `input` is its key. */
  reports: (Report & { input: string })[];
}

/**
 * Converts every model in a folder that is held in memory, such as a drop on a page. The keys are relative paths.
 * `files` is left alone. If any model fails, the call rejects.
 *
 * @example
 * const { files, reports } = await convertFiles({ 'a.gltf': json, 'a.bin': bin }, { from: 'z-up', to: 'y-up' });
 */
export async function convertFiles(
  files: Record<string, Uint8Array>,
  options: ConvertFilesOptions = {},
): Promise<ConvertFilesResult> {
  const { fs, keys } = readFiles(files);
  const settings = {
    ...readFileOptions(options, ['dryRun', 'all']),
    all: readFlag('all', options.all),
    dryRun: readFlag('dryRun', options.dryRun),
    overwrite: false,
    takesRoot: false,
  };
  const keyOf = (path: string): string => keys.get(path) ?? path;
  const contents = await walkFolder(fs, '.', settings);
  const { models, foreignFiles } = contents;
  if (models.length === 0) throw noModelError(contents, settings);
  const refusal = strictRefusal(fs, contents, settings);
  if (refusal) throw namingInput(keyOf(models[0]), refusal);
  const folderWarnings = foreignFiles.length > 0 ? [passedOverWarning(contents, keyOf, settings)] : [];
  const requests = models.map((input) => ({
    input,
    output: MEMORY_PATHS.join(OUTPUT_FOLDER, input),
    root: fs.realPath('.'),
    outputRoot: OUTPUT_FOLDER,
  }));

  const reports: ConvertFilesResult['reports'] = [];
  await runBatch(fs, requests, settings, {
    converted({ input }, { files: _, ...report }) {
      reports.push({ input: keyOf(input), ...report, warnings: [...report.warnings, ...folderWarnings] });
    },
    failed(input, error) {
      throw namingInput(keyOf(input), error);
    },
  });
  const written = Array.from(fs.written, ([path, bytes]) => [keyOf(fs.shown(path)), bytes] as const);
  return { files: Object.fromEntries(written), reports };
}

/** `keys` leads from each normalized path back to its key. */
function readFiles(files: unknown): { fs: MemoryFileSystem; keys: Map<string, string> } {
  checkObject('files', files, "{ 'model.obj': bytes }");
  const fs = new MemoryFileSystem();
  const keys = new Map<string, string>();
  for (const [key, bytes] of Object.entries(files)) {
    checkBytes(`files['${key}']`, bytes);
    // An unpacked archive lists its folders too.
    if (bytes.length === 0 && /[/\\]$/.test(key)) continue;
    // The paths of a drop start with a slash, and those of some archives have backslashes.
    const path = MEMORY_PATHS.join('.', key.replaceAll('\\', '/'));
    if (path === '.' || leadsUp(MEMORY_PATHS, path)) {
      throw wrongValue('A key of files', key, "use a path inside the folder, such as 'models/a.obj'");
    }
    if (!fs.add(path, bytes)) {
      throw wrongValue('A key of files', key, 'another key has taken that path, so drop one');
    }
    keys.set(path, key);
  }
  return { fs, keys };
}
