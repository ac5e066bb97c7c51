import type { BatchOutcome, ConvertedModel, FileReport } from '../batch/commit.js';
import type { SkippedFile } from '../batch/discover/discover.js';
import type { Failure } from '../batch/request.js';
import { DESCRIPTORS } from '../formats/format-table.js';
import { codeOf } from '../node/system-errors.js';
import type { Command } from './arguments.js';
import {
  inputName,
  isClosedPipe,
  messageOf,
  printable,
  printError,
  printNote,
  printResult,
} from './terminal.js';

/** Tells the user what a batch has done, and returns whether that is a success. */
export function printOutcome(outcome: BatchOutcome, command: Command): boolean {
  // A reader such as `head` has had all that it wants.
  const failures = outcome.failures.filter(({ error }) => !isClosedPipe(error));
  if (!command.quiet) printSummary(outcome, command.settings.dryRun ? ' (dry run)' : '');
  printFailures(failures);
  try {
    const reports = outcome.converted.map(({ input, output, report }) => ({ input, output, ...report }));
    if (command.json) printJsonLines(reports, failures, outcome.skipped);
  } catch (error) {
    // In place, any status but 0 would say that nothing changed.
    const hasChangedInputs = outcome.converted.some(({ inPlace }) => inPlace);
    printNote(`${hasChangedInputs ? 'warning' : 'error'}: The report is incomplete. ${messageOf(error)}`);
    if (!hasChangedInputs) return false;
  }
  return failures.length === 0;
}

export function printWarning(input: string, message: string): void {
  printNote(`warning: ${inputName(input)}: ${message}`);
}

function printSummary({ converted, warnings, copied, leftBehind }: BatchOutcome, suffix: string): void {
  for (const { input, message } of warnings) printWarning(input, message);
  for (const file of converted) {
    for (const warning of file.report.warnings) printWarning(file.input, warning);
    printNote(lineOf(file) + suffix);
  }
  // Prefer the poses' report: a COLMAP model in other axes reports the origin in those.
  const placed = converted.findLast(({ report }) => report.format === 'nerf') ?? converted[0];
  const { origin, rotation } = placed?.report ?? {};
  if (origin && rotation) printNote(`placed as by --origin ${origin} --rotation ${rotation}`);
  const others = ({ length }: readonly string[]): string => counted(length, 'other file', 'other files');
  if (copied.length > 0) printNote(`${others(copied)} copied${suffix}`);
  if (leftBehind.length > 0 && converted.length > 0) {
    printNote(`${others(leftBehind)} stayed behind, such as ${leftBehind[0]}: --all copies those too`);
  }
}

function lineOf({ input, output, inPlace, report, milliseconds }: ConvertedModel): string {
  const route = inPlace ? '(in place)' : `-> ${output === '-' ? 'standard output' : output}`;
  const time = milliseconds < 1000 ? `${milliseconds} ms` : `${(milliseconds / 1000).toFixed(1)} s`;
  const change = report.origin ? `${report.mapping} and placed` : report.mapping;
  return `${inputName(input)} ${route}: ${change}, ${contentOf(report)}, ${time}`;
}

/** The files that were held back for one reason share a line, so that they do not bury the cause. */
export function printFailures(failures: readonly Failure[]): void {
  const held = new Map<string, { input: string; more: number }>();
  for (const { input, error, isHeldBack } of failures) {
    const same = held.get(messageOf(error));
    if (!isHeldBack) printError(error, inputName(input));
    else if (same) same.more++;
    else held.set(messageOf(error), { input, more: 0 });
  }
  for (const [message, { input, more }] of held)
    printError(message, more ? `${input} and ${more} more` : input);
}

export function printJsonLines(
  results: readonly object[],
  failures: readonly Failure[],
  skipped: readonly SkippedFile[],
): void {
  const errors = failures.map(({ input, error }) => ({
    input,
    error: { code: codeOf(error) ?? 'unknown', message: messageOf(error) },
  }));
  for (const line of [...results, ...errors, ...skipped]) printResult(printable(JSON.stringify(line)));
}

/** For a file of cameras, "0 vertices" would read as if nothing had converted. */
function contentOf({ format, vertices, faces }: FileReport): string {
  if (vertices === 0 && DESCRIPTORS[format].capture) return 'cameras';
  return `${counted(vertices, 'vertex', 'vertices')}, ${counted(faces, 'face', 'faces')}`;
}

/** Avoids `toLocaleString`, whose first call takes longer than converting a small file. */
export function counted(count: number, one: string, many: string): string {
  return `${String(count).replace(/\B(?=(?:\d{3})+$)/g, ',')} ${count === 1 ? one : many}`;
}
