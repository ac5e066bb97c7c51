// The request, options and failures of a batch.
import { wrongType } from '../core/checks/messages.js';
import { readFlag } from '../core/checks/values.js';
import { type FileOptions, type FileSettings, readFileOptions } from '../formats/file-options.js';
import { FileError, type Pipe } from '../io/file-system.js';
import { FormatError } from '../io/format-error.js';
import type { ByteSink, ByteSource } from '../io/streams.js';

/** With neither `output` nor `outputFolder`, the inputs convert in place. */
export interface BatchRequest {
  /** Files and folders, as the user named them. */
  readonly inputs: readonly string[];
  /** For one input that is a file. */
  readonly output?: string;
  readonly outputFolder?: string;
  /** A folder that holds every input. Companions may lie anywhere under it, and outputs keep their places under it. */
  readonly root?: string;
  /** Stands in for the one input. */
  readonly source?: Pipe<ByteSource>;
  /** Stands in for `output`. */
  readonly sink?: Pipe<ByteSink>;
}

export interface BatchOptions extends FileOptions {
  /** Converts, reports and warns, but writes nothing. */
  dryRun?: boolean;
  /** Also copies a folder's other files, such as photographs and notes, so that the output is a whole project. */
  all?: boolean;
  /** Globs of paths that a folder's walk does not look at, such as `'output'` or `'scans/*.ply'`. */
  exclude?: string | readonly string[];
}

export interface BatchSettings extends FileSettings {
  readonly dryRun: boolean;
  readonly all: boolean;
  readonly exclude: readonly string[];
  readonly overwrite?: boolean;
  /** Whether the user can name a root, so that a message may advise it. */
  readonly takesRoot?: boolean;
  /** Called with the bytes read so far and the total, which is 0 for a pipe. */
  readonly onProgress?: (done: number, total: number, input: string) => void;
}

/** An input of which nothing is written. */
export interface Failure {
  readonly input: string;
  readonly error: unknown;
  /** Whether the file itself is fine, and was left out only because another of its group failed. */
  readonly isHeldBack?: boolean;
}

/** `ownKeys` are the further options that the caller reads itself. */
export function readBatchOptions(options: BatchOptions, ownKeys: readonly string[] = []): BatchSettings {
  return {
    ...readFileOptions(options, ['dryRun', 'all', 'exclude', ...ownKeys]),
    dryRun: readFlag('dryRun', options.dryRun),
    all: readFlag('all', options.all),
    exclude: readGlobs(options.exclude),
  };
}

/** A failure as the functions give it, with the input's name before its message. */
export function namedFailure({ input, error: cause }: Failure): { input: string; error: Error } {
  if (cause instanceof FormatError)
    return { input, error: new FormatError(cause.code, `${input}: ${cause.message}`, { cause }) };
  if (cause instanceof FileError)
    return { input, error: new FileError(cause.code, `${input}: ${cause.message}`, { cause }) };
  return { input, error: cause instanceof Error ? cause : new Error(String(cause), { cause }) };
}

export function heldBack(input: string, reason: string, cause: unknown): Failure {
  const error = new FormatError('unsupported', `Not converted, as ${reason}.`, { cause });
  return { input, error, isHeldBack: true };
}

function readGlobs(exclude: unknown): string[] {
  const globs = exclude === undefined ? [] : [exclude].flat();
  if (globs.every((glob) => typeof glob === 'string' && glob !== '')) return globs as string[];
  throw wrongType('exclude', exclude, "pass a glob or a list of them, such as ['output', '*.fbx']");
}
