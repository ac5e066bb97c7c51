import { formatOfName, hasUsualExtension } from '../formats/format-table.js';
import { type Report, RunningTask, runConverter } from '../formats/run-converter.js';
import { FileError, type FileSystem, type Transfer } from '../io/file-system.js';
import { FormatError } from '../io/format-error.js';
import { pause } from '../io/pacing.js';
import { type ByteSink, type ByteSource, NOWHERE } from '../io/streams.js';
import { type Batch, createBatch, type Group } from './batch.js';
import { FolderCompanions, pipeCompanions } from './companions.js';
import type { BatchSettings, Model, Request } from './model.js';
import { CollisionError } from './outputs.js';
import { type PlanListener, planBatch, transferOf } from './plan-batch.js';

export interface FileReport extends Report {
  /** The paths that were written, or in a dry run would be: the output, then its companions. */
  files: string[];
}

/** Hears how a batch goes. If `failed` throws, the batch ends there. */
export interface BatchListener extends PlanListener {
  /** The bytes of the batch's models that have been read, and their total, which is 0 for a pipe. */
  progress?(done: number, total: number, model: Model): void;
  converted(model: Model, report: FileReport, milliseconds: number): void;
}

/** Takes the bytes of one model that have been read. */
type ReadListener = (done: number) => void;

/** A model that has been converted, and waits to be written. */
interface StagedModel {
  readonly model: Model;
  readonly report: Report;
  readonly transfers: readonly Transfer[];
  readonly milliseconds: number;
}

/**
 * The one path of every file in a folder, on a disk or in memory. A model that fails goes to the listener, and
 * the others convert. It throws for an abort, and for a `CollisionError` before anything has been written.
 */
export async function runBatch(
  fs: FileSystem,
  requests: readonly Request[],
  settings: BatchSettings,
  listener: BatchListener,
): Promise<void> {
  const batch = createBatch(fs, settings);
  const { outputs } = batch;
  const { groups, waitsForAll } = await planBatch(batch, requests, listener);
  const progressOf = trackProgress(groups, listener);

  function fail(group: Group, culprit: Model, error: unknown): void {
    // Copies stay, since other groups may need them. The file system drops them in the end.
    outputs.discard([...group.transfers.values()].filter(({ kind }) => kind !== 'copy'));
    listener.failed(culprit.input, error);
    const tie = group.cameraFormats.size > 0 ? 'is of one capture' : 'shares a buffer';
    for (const { input } of group.models.filter((model) => model !== culprit && !model.capture?.lead)) {
      const reason = `Not converted, as it ${tie} with ${culprit.input}.`;
      listener.failed(input, new FormatError('unsupported', reason, { cause: error }));
    }
  }

  async function stage(group: Group): Promise<StagedModel[] | undefined> {
    const staged: StagedModel[] = [];
    try {
      for (const model of group.models) staged.push(await stageModel(batch, group, model, progressOf(model)));
      return staged;
    } catch (error) {
      settings.signal?.throwIfAborted();
      if (waitsForAll && error instanceof CollisionError) throw error;
      fail(group, group.models[staged.length], error);
      return undefined;
    }
  }

  async function commit(group: Group, staged: readonly StagedModel[]): Promise<void> {
    await pause(settings.signal);
    let written: Set<Transfer>;
    try {
      written = new Set(outputs.commit([...group.transfers.values()]));
    } catch (error) {
      fail(group, group.models[0], error);
      return;
    }
    // In the commit's own turn, so that after a Ctrl-C the files listed are exactly those that changed.
    for (const { model, report, transfers, milliseconds } of withPartsMerged(staged)) {
      const files = transfers.filter((transfer) => written.has(transfer)).map(({ name }) => name);
      listener.converted(model, { ...report, files }, milliseconds);
    }
  }

  const waiting = new Map<Group, StagedModel[]>();
  for (const group of groups) {
    const staged = await stage(group);
    if (staged && waitsForAll) waiting.set(group, staged);
    else if (staged) await commit(group, staged);
  }
  for (const [group, staged] of waiting) await commit(group, staged);
}

/** The same failure, with the input's name before its message. */
export function namingInput(input: string, cause: unknown): unknown {
  if (cause instanceof FormatError)
    return new FormatError(cause.code, `${input}: ${cause.message}`, { cause });
  if (cause instanceof FileError) return new FileError(cause.code, `${input}: ${cause.message}`, { cause });
  return cause;
}

async function stageModel(
  batch: Batch,
  group: Group,
  model: Model,
  onRead: ReadListener,
): Promise<StagedModel> {
  const { fs, settings, outputs } = batch;
  const { from, to, folders } = model;
  await pause(settings.signal);
  if (model.capture?.failure) throw model.capture.failure;
  const start = Date.now();
  const task = new RunningTask(settings);
  const companions = folders && new FolderCompanions(batch, group, model, folders, task);
  const name = fs.paths.basename(model.input);
  // The option `format` speaks of the files that the user gave.
  const ownSettings = model.capture?.lead ? { ...settings, format: undefined } : settings;
  const surroundings = {
    name,
    capture: model.capture && { name, formats: group.cameraFormats },
    companions: companions ?? pipeCompanions(task),
    task,
  };
  const own = typeof to === 'string' ? [transferOf(model, to)] : [];
  for (const transfer of own) group.transfers.set(transfer.destination, transfer);

  function convertFrom(source: ByteSource): Promise<Report> {
    const convertTo = (sink: ByteSink): Promise<Report> =>
      runConverter(watched(source, onRead), sink, ownSettings, surroundings);
    if (typeof to === 'string') return outputs.stage(own[0], convertTo);
    return settings.dryRun ? convertTo(NOWHERE) : to(convertTo);
  }

  const report = await (typeof from === 'string' ? fs.read(from, convertFrom) : from(convertFrom));
  const claimed = formatOfName(fs.paths.basename(model.output));
  if (claimed && claimed !== report.format) {
    const naming = hasUsualExtension(model.output) ? `.${claimed}` : `as a ${claimed} file is`;
    report.warnings.push(`The output is named ${naming}, but has the input's format, ${report.format}.`);
  }
  return {
    model,
    report,
    transfers: [...own, ...(companions?.transfers ?? [])],
    milliseconds: Date.now() - start,
  };
}

/** A file that converted only because a model needed it goes into that model's report, as a companion does. */
function withPartsMerged(staged: readonly StagedModel[]): StagedModel[] {
  const merged = new Map<Model, StagedModel>();
  for (const part of staged) {
    const whole = merged.get(part.model.capture?.lead ?? part.model);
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

/** Turns the progress within each model into that of the batch. */
function trackProgress(groups: readonly Group[], listener: BatchListener): (model: Model) => ReadListener {
  const starts = new Map<Model, number>();
  let total = 0;
  for (const model of groups.flatMap(({ models }) => models)) {
    starts.set(model, total);
    total += model.size;
  }
  return (model) => (done) => listener.progress?.((starts.get(model) ?? 0) + done, total, model);
}

function watched(source: ByteSource, onRead: ReadListener): ByteSource {
  let done = 0;
  return {
    size: source.size,
    async read(target) {
      const count = await source.read(target);
      done += count;
      if (count > 0) onRead(done);
      return count;
    },
  };
}
