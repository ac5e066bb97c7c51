import type { Model } from '../batch/model.js';
import type { BatchListener, FileReport } from '../batch/run-batch.js';
import { DESCRIPTORS } from '../formats/format-table.js';
import type { SearchListener } from '../node/find-requests.js';
import type { Command } from './arguments.js';
import { ProgressBar } from './progress-bar.js';
import { isClosedPipe, printable, printError, printNote, printResult } from './terminal.js';

/** Tells the user how a batch goes. */
export class Reporter implements BatchListener, SearchListener {
  hasFailures = false;
  readonly #command: Command;
  readonly #bar: ProgressBar | undefined;

  constructor(command: Command) {
    this.#command = command;
    this.#bar = command.quiet ? undefined : new ProgressBar();
  }

  progress(done: number, total: number, model: Model): void {
    this.#bar?.update(done, total, inputName(model.input));
  }

  converted({ input, output, inPlace }: Model, report: FileReport, milliseconds: number): void {
    this.#bar?.clear();
    for (const warning of report.warnings) this.warn(input, warning);
    if (this.#command.json) this.#printReport(input, { input, output, ...report });
    if (this.#command.quiet) return;
    const route = inPlace ? '(in place)' : `-> ${output === '-' ? 'standard output' : output}`;
    const time = milliseconds < 1000 ? `${milliseconds} ms` : `${(milliseconds / 1000).toFixed(1)} s`;
    const dryRun = this.#command.settings.dryRun ? ' (dry run)' : '';
    printNote(`${inputName(input)} ${route}: ${report.mapping}, ${contentOf(report)}, ${time}${dryRun}`);
  }

  warn(input: string, message: string): void {
    if (!this.#command.quiet) printNote(`warning: ${inputName(input)}: ${message}`);
  }

  skipped(_files: readonly string[], input: string, message: string): void {
    this.warn(input, message);
  }

  failed(input: string, error: unknown): void {
    // A reader such as `head` has had all that it wants.
    if (isClosedPipe(error)) return;
    this.hasFailures = true;
    this.#bar?.clear();
    printError(error, inputName(input));
  }

  end(): void {
    this.#bar?.stop();
  }

  /** The batch goes on without its reports: stopping would leave a folder half converted. */
  #printReport(input: string, report: object): void {
    try {
      printResult(printable(JSON.stringify(report)));
    } catch (error) {
      this.failed(input, `Converted, but not reported. ${(error as Error).message}`);
    }
  }
}

function inputName(input: string): string {
  return input === '-' ? 'standard input' : input;
}

/** For a file of cameras, "0 vertices" would read as if nothing had converted. */
function contentOf({ format, vertices, faces }: FileReport): string {
  if (vertices === 0 && DESCRIPTORS[format].capture) return 'cameras';
  return `${counted(vertices, 'vertex', 'vertices')}, ${counted(faces, 'face', 'faces')}`;
}

/** Not `toLocaleString`, whose first call takes longer than converting a small file. */
function counted(count: number, one: string, many: string): string {
  return `${String(count).replace(/\B(?=(?:\d{3})+$)/g, ',')} ${count === 1 ? one : many}`;
}
