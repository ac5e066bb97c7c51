import { mappingText, readConversion } from '../core/conventions/conversion.js';
import { NO_ORIGIN, NO_ROTATION } from '../core/conventions/placement.js';
import { withFileMemory } from '../io/file-memory.js';
import { FormatError } from '../io/format-error.js';
import { InputWindow } from '../io/input-window.js';
import { pacedSink, pacedSource, pause } from '../io/pacing.js';
import { type ByteSink, type ByteSource, NOWHERE } from '../io/streams.js';
import type { CaptureContext, Companions, FileTask } from './converter.js';
import { chooseFormat, explainFailure, readHead } from './detect-format.js';
import type { FileSettings } from './file-options.js';
import { foreignFormatOfName } from './foreign-formats.js';
import { DESCRIPTORS, type Format, formatOfName } from './format-table.js';
import { Survey } from './survey.js';
import { UsageError } from './usage-error.js';

/** What a conversion did. */
export interface Report {
  format: Format;
  /** Text such as `(x, y, z) -> (-x, y, z)`. */
  mapping: string;
  /** With `origin`, `rotation` or `up`: the origin and the xyzw rotation that were used, for other data to follow. */
  origin?: number[];
  rotation?: number[];
  vertices: number;
  faces: number;
  /** The length of the converted model, without its companion files. */
  bytesWritten: number;
  /** What was left as it was, or changed in form, and may need attention. */
  warnings: string[];
}

export interface SurveyedFile {
  readonly report: Report;
  readonly survey: Survey;
}

/** What a batch or an inspection adds to a conversion. Plain bytes and streams have none of it. */
export interface FileContext {
  /** The file's name, without its folder. */
  readonly name?: string;
  readonly outputName?: string;
  readonly companions?: Companions;
  readonly capture?: CaptureContext;
  readonly survey?: Survey;
  /** Shared with `companions`, which add their own warnings. */
  readonly task?: RunningTask;
}

/** One model's conversion while it runs: what it has counted and warned of, and whether it may go on. */
export class RunningTask {
  readonly counts = { vertices: 0, faces: 0 };
  readonly warnings = new Set<string>();
  /** Known before the converter starts. */
  format: Format | undefined;
  readonly #settings: FileSettings;
  #strictFailure: FormatError | undefined;

  constructor(settings: FileSettings) {
    this.#settings = settings;
  }

  readonly warn = (message: string): void => void this.warnings.add(message);

  /** Under `strict` the next pause throws, and so nothing more is written. */
  readonly warnIncomplete = (message: string): void => {
    const { strict, spell } = this.#settings;
    this.warnings.add(message);
    if (!strict) return;
    this.#strictFailure ??= new FormatError(
      'unsupported',
      `The result would be incomplete, which ${spell('strict', true)} forbids. Without it: ${message}`,
    );
  };

  readonly refuseUnlessPartial = (problem: string): void => {
    const { partial, spell } = this.#settings;
    if (!partial) {
      throw new FormatError(
        'unsupported',
        `${problem} To convert the rest all the same, use ${spell('partial', true)}.`,
      );
    }
    this.warnings.add(problem);
  };

  readonly pause = (): Promise<void> =>
    this.#strictFailure ? Promise.reject(this.#strictFailure) : pause(this.#settings.signal);
}

/** The one path of bytes, streams and files alike: tell the format, run its converter, report. */
export function runConverter(
  source: ByteSource,
  sink: ByteSink,
  settings: FileSettings,
  { name, outputName, companions, capture, survey, task = new RunningTask(settings) }: FileContext = {},
): Promise<Report> {
  return withFileMemory(async () => {
    const { conversion, reversesWinding, keepsConvention, backend, keepsCompression, draco, spell } =
      settings;
    const { counts, warn, warnIncomplete, refuseUnlessPartial } = task;
    const input = new InputWindow(pacedSource(source, task.pause), backend);
    const head = await readHead(input);
    const format = chooseFormat(head, name, settings);
    task.format = format;
    if (outputName) checkOutputName(outputName, name ?? '', format, task);
    const convert = await DESCRIPTORS[format].loadConverter();

    let bytesWritten = 0;
    const write = (bytes: Uint8Array): Promise<void> => {
      bytesWritten += bytes.length;
      return sink.write(bytes);
    };
    const fileTask: FileTask = {
      conversion,
      reversesWinding,
      keepsConvention,
      backend,
      keepsCompression,
      draco,
      spell,
      counts,
      warn,
      warnIncomplete,
      refuseUnlessPartial,
      pause: task.pause,
      companions,
      capture,
      survey,
    };
    await convert(input, pacedSink({ write }, task.pause), fileTask).catch((error) => {
      throw counts.vertices > 0 ? error : explainFailure(error, head, name, settings);
    });
    await task.pause();
    if (counts.faces > 0 && settings.windingMaySurprise) warn(windingWarning(settings));
    return {
      format,
      mapping: mappingText(conversion),
      ...placementOf(settings),
      ...counts,
      bytesWritten,
      warnings: [...task.warnings],
    };
  });
}

/** Reads a file with its format's converter, which changes and writes nothing. */
export async function surveyFile(
  source: ByteSource,
  settings: FileSettings,
  context: FileContext = {},
): Promise<SurveyedFile> {
  const survey = new Survey();
  const unchanged = {
    conversion: readConversion({ scale: 1 }),
    reversesWinding: false,
    strict: false,
    partial: true,
  };
  return {
    report: await runConverter(source, NOWHERE, { ...settings, ...unchanged }, { ...context, survey }),
    survey,
  };
}

function placementOf({
  choice,
  conversion: { placement },
}: FileSettings): Pick<Report, 'origin' | 'rotation'> {
  if (!(choice.origin ?? choice.rotation ?? choice.up)) return {};
  return {
    origin: [...(placement?.origin ?? NO_ORIGIN)],
    rotation: [...(placement?.rotation ?? NO_ROTATION)],
  };
}

/** Readers go by the name, and nothing here changes a file's format. An input that was misnamed may stay so. */
function checkOutputName(outputName: string, name: string, format: Format, { warn }: RunningTask): void {
  const claimOf = (fileName: string): string | undefined => {
    const claimed = formatOfName(fileName);
    return claimed ? DESCRIPTORS[claimed].title : foreignFormatOfName(fileName);
  };
  const [claim, { title }] = [claimOf(outputName), DESCRIPTORS[format]];
  if (!claim || claim === title) return;
  const problem = `The output ${outputName} is named as ${claim}, but a file keeps its format, which is ${title}`;
  if (claim !== claimOf(name)) throw new UsageError(`${problem}: give it a name that fits.`);
  warn(`${problem}.`);
}

/** The buffer functions follow the conventions' front faces, so users may expect that of a file too. */
function windingWarning({ reversesWinding, spell }: FileSettings): string {
  return (
    `The winding follows the format, so faces were ${reversesWinding ? '' : 'not '}reversed. ` +
    `For a loader that takes indices as they are, use ${spell('winding', reversesWinding ? 'keep' : 'reverse')}.`
  );
}
