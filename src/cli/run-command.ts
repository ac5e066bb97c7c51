import { basename, dirname, join } from 'node:path';
import type { Request } from '../batch/model.js';
import { CollisionError } from '../batch/outputs.js';
import { runBatch } from '../batch/run-batch.js';
import { type FileSystem, namesFolder } from '../io/file-system.js';
import { findRequests, placeRoot } from '../node/find-requests.js';
import { withDisk } from '../node/fs/disk.js';
import { withCleanUp } from '../node/fs/interruptions.js';
import { standardInput, standardOutput } from '../node/fs/pipes.js';
import { type Command, UsageError } from './arguments.js';
import { Reporter } from './reporter.js';

/** Converts all that the command names, and returns whether every file succeeded. */
export async function runCommand(command: Command): Promise<boolean> {
  const reporter = new Reporter(command);
  const convertAll = async (fs: FileSystem): Promise<void> =>
    runBatch(fs, await requestsOf(fs, command, reporter), command.settings, reporter);
  const end = (): void => reporter.end();
  try {
    await withCleanUp(end, () => withDisk({ mayBlock: true }, convertAll).finally(end));
  } catch (error) {
    throw error instanceof CollisionError ? new UsageError(error.message) : error;
  }
  return !reporter.hasFailures;
}

async function requestsOf(fs: FileSystem, command: Command, reporter: Reporter): Promise<Request[]> {
  const { output, outDir, settings } = command;
  const inputs = command.inputs.flatMap((input) => expandWildcards(fs, input));
  const root = readRoot(fs, command.root, inputs);
  if (output) return [{ ...singleRequest(fs, inputs, output), root }];
  if (outDir && (fs.stat(outDir)?.kind ?? 'folder') !== 'folder') {
    throw new UsageError(`--out-dir ${outDir} is not a folder.`);
  }
  const requests: Request[][] = [];
  for (const input of inputs) {
    requests.push(await findRequests(fs, input, { outputFolder: outDir, root }, settings, reporter));
  }
  return requests.flat();
}

function singleRequest(fs: FileSystem, inputs: readonly string[], output: string): Request {
  const [input] = inputs;
  if (inputs.length > 1) throw new UsageError('-o takes one input: for several, use --out-dir.');
  if (input !== '-' && fs.stat(input)?.kind === 'folder') {
    throw new UsageError(`${input} is a folder: use --out-dir or --in-place.`);
  }
  if (output !== '-' && namesFolder(fs, output)) {
    throw new UsageError(`-o ${output} is a folder: use --out-dir, or give a file's name.`);
  }
  const source = input === '-' ? standardInput() : undefined;
  return { input, output, source, sink: output === '-' ? standardOutput() : undefined };
}

function readRoot(fs: FileSystem, root: string | undefined, inputs: readonly string[]): string | undefined {
  if (root === undefined) return undefined;
  if (inputs.includes('-')) throw new UsageError('Standard input has no folder: name a file to use --root.');
  try {
    return placeRoot(fs, root, inputs, '--root');
  } catch (error) {
    throw new UsageError((error as Error).message);
  }
}

/** Windows shells pass `*` and `?` on as they are. A name that exists, or that matches nothing, stays as it is. */
function expandWildcards(fs: FileSystem, input: string): string[] {
  const matches = /[*?]/.test(input) ? matchesOf(fs, input) : [];
  return matches.length > 0 ? matches : [input];
}

function matchesOf(fs: FileSystem, pattern: string): string[] {
  if (fs.entryKind(pattern)) return [pattern];
  if (!/[*?]/.test(pattern) || dirname(pattern) === pattern) return [];
  const name = basename(pattern);
  const source = name
    .replace(/[\\^$.+()[\]{}|]/g, '\\$&')
    .replace(/\*+/g, '.*')
    .replaceAll('?', '.');
  // As in a shell, a hidden entry matches only a pattern that starts with a dot.
  const matcher = new RegExp(
    `^${name.startsWith('.') ? '' : '(?!\\.)'}${source}$`,
    process.platform === 'win32' ? 'isu' : 'su',
  );
  return matchesOf(fs, dirname(pattern))
    .filter((folder) => fs.stat(folder)?.kind === 'folder')
    .flatMap((folder) => {
      const names = fs.list(folder).map((entry) => entry.name);
      return names
        .filter((found) => matcher.test(found))
        .sort()
        .map((found) => join(folder, found));
    });
}
