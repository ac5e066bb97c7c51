import { UsageError } from '../formats/usage-error.js';
import { readCommand } from './arguments.js';
import { HELP, presetTable, VERSION } from './help.js';
import { runCommand } from './run-command.js';
import { printError, printResult } from './terminal.js';

const EXIT_GRACE_MILLISECONDS = 100;

async function main(args: string[]): Promise<number> {
  const command = readCommand(args);
  if (typeof command !== 'string') return (await runCommand(command)) ? 0 : 1;
  printResult({ help: HELP, list: presetTable(), version: VERSION }[command]);
  return 0;
}

function fail(error: unknown): number {
  printError(error);
  return error instanceof UsageError ? 2 : 1;
}

/**
 * On Node 24, `process.exit` can hang for ever while the engine compiles in the background. So the process ends by
 * itself, unless something holds it open. All output has been written by then.
 */
function end(status: number): void {
  process.exitCode = status;
  setTimeout(process.exit, EXIT_GRACE_MILLISECONDS).unref();
}

main(process.argv.slice(2)).catch(fail).then(end);
