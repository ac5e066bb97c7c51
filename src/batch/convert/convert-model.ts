import { type Report, RunningTask, runConverter } from '../../formats/run-converter.js';
import type { Transfer } from '../../io/file-system.js';
import { pause } from '../../io/pacing.js';
import { type ByteSink, type ByteSource, NOWHERE } from '../../io/streams.js';
import { isFileRoute } from '../discover/route.js';
import { afterTurn } from '../plan/capture-axes.js';
import { captureContextOf, type PlannedModel, transferOf } from '../plan/model.js';
import { FolderCompanions, pipeCompanions } from './companions.js';
import type { OutputWriter } from './output-writer.js';

export interface StagedModel {
  readonly model: PlannedModel;
  readonly report: Report;
  /** Its own file, unless it went to a pipe, and then its companions. */
  readonly transfers: readonly Transfer[];
  readonly milliseconds: number;
}

/** Converts one model with its companions. A pipe cannot be staged, so it gets its bytes at once. */
export async function convertModel(writer: OutputWriter, model: PlannedModel): Promise<StagedModel> {
  const { fs } = writer;
  const { from, to } = model;
  const { conversion, format } = writer.settings;
  const settings = {
    ...writer.settings,
    conversion: model.turnToPoses ? afterTurn(conversion, model.turnToPoses) : conversion,
    // The `format` option applies only to the files that the user named.
    format: model.neededBy ? undefined : format,
  };
  await pause(settings.signal);
  const start = Date.now();
  const task = new RunningTask(settings);
  for (const warning of model.warnings) task.warn(warning);
  const companions = isFileRoute(model) ? new FolderCompanions(writer, model, task) : undefined;
  const context = {
    name: fs.paths.basename(model.input),
    outputName: fs.paths.basename(model.output),
    capture: captureContextOf(fs, model),
    companions: companions ?? pipeCompanions(task),
    task,
  };
  const own = typeof to === 'string' ? [transferOf(model, to)] : [];

  function convertFrom(source: ByteSource): Promise<Report> {
    const convertTo = (sink: ByteSink): Promise<Report> =>
      runConverter(writer.withProgress(model, source), sink, settings, context);
    if (typeof to === 'string') return writer.write(own[0], convertTo);
    return settings.dryRun ? convertTo(NOWHERE) : to(convertTo);
  }

  const report = await (typeof from === 'string' ? fs.read(from, convertFrom) : from(convertFrom));
  const transfers = [...own, ...(companions?.transfers ?? [])];
  return { model, report, transfers, milliseconds: Date.now() - start };
}

/** A file that converted only because a model needed it goes into that model's report, as a companion does. */
export function withPartsMerged(staged: readonly StagedModel[]): StagedModel[] {
  const merged = new Map<PlannedModel, StagedModel>();
  for (const part of staged) {
    const whole = merged.get(part.model.neededBy ?? part.model);
    merged.set(whole?.model ?? part.model, whole ? joined(whole, part) : part);
  }
  return [...merged.values()];
}

function joined({ model, report, transfers, milliseconds }: StagedModel, part: StagedModel): StagedModel {
  return {
    model,
    report: {
      ...report,
      vertices: report.vertices + part.report.vertices,
      faces: report.faces + part.report.faces,
      warnings: [...new Set([...report.warnings, ...part.report.warnings])],
    },
    transfers: [...transfers, ...part.transfers],
    milliseconds: milliseconds + part.milliseconds,
  };
}
