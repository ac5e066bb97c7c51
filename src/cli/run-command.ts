import { sep } from 'node:path';
import { inspect } from '../batch/inspect.js';
import { CollisionError } from '../batch/plan/destinations.js';
import type { BatchRequest } from '../batch/request.js';
import { runBatch } from '../batch/run-batch.js';
import { UsageError } from '../formats/usage-error.js';
import { type FileSystem, namesFolder } from '../io/file-system.js';
import { withDisk } from '../node/disk.js';
import { ignoreSignals, withCleanUp } from '../node/interruptions.js';
import { checkRoot } from '../node/paths.js';
import { standardInput, standardOutput } from '../node/pipes.js';
import type { Command } from './arguments.js';
import { printInspections } from './inspection.js';
import { ProgressBar } from './progress-bar.js';
import { printOutcome, printWarning } from './report.js';

/** Converts or inspects all that the command names, and returns whether every file succeeded. */
export async function runCommand(command: Command): Promise<boolean> {
  if (command.inspects) return withDisk({ mayBlock: true, dryRun: true }, (fs) => runInspection(fs, command));
  const bar = command.quiet ? undefined : new ProgressBar();
  const stopBar = (): void => bar?.stop();
  const settings = { ...command.settings, onProgress: bar?.update };

  async function run(fs: FileSystem): Promise<boolean> {
    const outcome = await runBatch(fs, await requestOf(fs, command), settings).finally(stopBar);
    // Files have changed in place, so a signal must not give a status that says otherwise.
    if (outcome.converted.some(({ inPlace }) => inPlace)) ignoreSignals();
    return printOutcome(outcome, command);
  }

  try {
    return await withCleanUp(stopBar, () =>
      withDisk({ ...settings, mayBlock: true, removesOrphans: true, onRestore: printWarning }, run),
    );
  } catch (error) {
    throw error instanceof CollisionError ? new UsageError(error.message) : error;
  }
}

async function runInspection(fs: FileSystem, command: Command): Promise<boolean> {
  const request = await requestOf(fs, command);
  const source = request.inputs[0] === '-' ? standardInput() : undefined;
  return printInspections(await inspect(fs, { ...request, source }, command.settings), command);
}

async function requestOf(fs: FileSystem, command: Command): Promise<BatchRequest> {
  const { output, outDir, root } = command;
  const inputs = (await Promise.all(command.inputs.map((input) => expandWildcards(fs, input)))).flat();
  if (root !== undefined) checkRootFlag(root, inputs);
  if (outDir && (fs.stat(outDir)?.kind ?? 'folder') !== 'folder') {
    throw new UsageError(`--out-dir ${outDir} is not a folder.`);
  }
  if (!output) return { inputs, outputFolder: outDir, root };

  const [input] = inputs;
  if (inputs.length > 1) throw new UsageError('-o takes one input: for several, use --out-dir.');
  if (input !== '-' && fs.stat(input)?.kind === 'folder') {
    throw new UsageError(`${input} is a folder: use --out-dir or --in-place.`);
  }
  if (output !== '-' && namesFolder(fs, output)) {
    throw new UsageError(`-o ${output} is a folder: use --out-dir, or give a file's name.`);
  }
  const source = input === '-' ? standardInput() : undefined;
  return { inputs, output, root, source, sink: output === '-' ? standardOutput() : undefined };
}

function checkRootFlag(root: string, inputs: readonly string[]): void {
  if (inputs.includes('-')) throw new UsageError('Standard input has no folder: name a file to use --root.');
  try {
    checkRoot(root, inputs, '--root');
  } catch (error) {
    throw new UsageError((error as Error).message);
  }
}

/** Windows shells pass `*` and `?` on as they are. A name that exists, or that matches nothing, stays as it is. */
async function expandWildcards(fs: FileSystem, input: string): Promise<string[]> {
  if (!/[*?]/.test(input) || fs.entryKind(input)) return [input];
  const { globSync, escapePath } = await import('tinyglobby');
  const pattern = input.replaceAll(sep, '/').replace(/[^*?]+/g, escapePath);
  const matches = globSync(pattern, {
    absolute: fs.paths.isAbsolute(input),
    caseSensitiveMatch: process.platform !== 'win32',
    expandDirectories: false,
    globstar: false,
    onlyFiles: false,
  });
  return matches.length > 0 ? matches.sort() : [input];
}
