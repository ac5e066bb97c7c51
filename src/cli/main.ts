#!/usr/bin/env node
import { readCommand, UsageError } from './arguments.js';
import { HELP, presetTable, VERSION } from './help.js';
import { runCommand } from './run-command.js';
import { printError, printResult } from './terminal.js';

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

// All output has been written by then. Exiting spares the tear-down, and any wait for a refused standard input.
main(process.argv.slice(2)).catch(fail).then(process.exit);
