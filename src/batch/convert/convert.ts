// The third step of a batch: every output is written in full, under a temporary name.
import { UsageError } from '../../formats/usage-error.js';
import {
  entryPath,
  FileError,
  type FileSystem,
  isInside,
  type Staging,
  type Transfer,
} from '../../io/file-system.js';
import { pause } from '../../io/pacing.js';
import { capturesAbove, type OtherFile } from '../discover/discover.js';
import { refuseUndecodedName } from '../discover/route.js';
import { CollisionError, type Destinations } from '../plan/destinations.js';
import type { BatchPlan, CommitGroup } from '../plan/plan.js';
import { type Failure, heldBack } from '../request.js';
import { convertModel, type StagedModel, withPartsMerged } from './convert-model.js';
import { OutputWriter } from './output-writer.js';

/** The outputs that are written in full, and wait to be committed. */
export interface StagedBatch {
  readonly groups: StagedModel[][];
  /** Under `all`, the copies of the files that are neither models nor companions. */
  readonly copies: Transfer[];
  /** Without `all`, the names of those files. */
  readonly leftBehind: string[];
  readonly failures: Failure[];
  readonly inPlace: boolean;
  readonly staging: Staging;
  readonly destinations: Destinations;
}

/** Ends the whole run, since all its outputs have to fit on the disk at once. */
class FullDiskError extends Error {
  constructor(
    readonly input: string,
    override readonly cause: FileError,
  ) {
    super();
  }
}

export async function convert(fs: FileSystem, plan: BatchPlan): Promise<StagedBatch> {
  const writer = new OutputWriter(fs, plan);
  const nothingStaged = (): StagedBatch => ({
    groups: [],
    copies: [],
    leftBehind: [],
    failures: [...plan.failures],
    inPlace: plan.groups.some(({ models }) => models.some(({ inPlace }) => inPlace)),
    staging: writer.staging,
    destinations: plan.destinations,
  });
  const staged = nothingStaged();
  const failedCaptures = new Set<string>();
  try {
    for (const group of plan.groups) {
      const failure = group.failure ?? (await stageGroup(writer, group, staged));
      if (!failure) continue;
      for (const each of failuresOf(group, failure, plan)) staged.failures.push(each);
      for (const capture of group.captures) failedCaptures.add(capture);
    }
    for (const file of plan.otherFiles) {
      if (capturesAbove(fs, failedCaptures, file.path).length === 0)
        await stageOtherFile(writer, file, staged);
    }
  } catch (error) {
    if (!(error instanceof FullDiskError)) throw error;
    return { ...nothingStaged(), failures: [...plan.failures, ...failuresOfFullDisk(writer, error)] };
  }
  return staged;
}

/** Stages all of a group, or returns why it has staged none. */
async function stageGroup(
  writer: OutputWriter,
  group: CommitGroup,
  { groups }: StagedBatch,
): Promise<Failure | undefined> {
  const models: StagedModel[] = [];
  try {
    for (const model of group.models) models.push(await convertModel(writer, model));
    groups.push(withPartsMerged(models));
    return undefined;
  } catch (error) {
    // Copies stay, since other groups may need them.
    writer.discard(
      group.models.flatMap(({ to, bufferDestinations }) =>
        typeof to === 'string' ? [to, ...bufferDestinations] : [],
      ),
    );
    const { input, to } = group.models[models.length];
    return typeof to === 'string' ? asFailure(writer, input, error) : { input, error };
  }
}

async function stageOtherFile(
  writer: OutputWriter,
  { input, output, outputRoot, path }: OtherFile,
  staged: StagedBatch,
): Promise<void> {
  const { fs, settings, destinations } = writer;
  await pause(settings.signal);
  const copy: Transfer = {
    kind: 'copy',
    source: fs.realPath(path),
    destination: entryPath(fs, output),
    name: output,
  };
  if (!settings.all) {
    if (!destinations.isClaimed(copy.destination)) staged.leftBehind.push(input);
    return;
  }
  try {
    refuseUndecodedName(fs, path);
    if (outputRoot && !isInside(fs, outputRoot, copy.destination)) {
      throw new FileError('EPERM', `Cannot write ${output}: a link leads it out of the output's folder.`);
    }
    destinations.addInput(path, copy.source);
    if (await writer.copy(copy)) staged.copies.push(copy);
  } catch (error) {
    staged.failures.push(asFailure(writer, input, error));
  }
}

/** Makes an error the failure of one input, or rethrows it if it ends the whole run. */
function asFailure({ settings }: OutputWriter, input: string, error: unknown): Failure {
  settings.signal?.throwIfAborted();
  if (error instanceof CollisionError || error instanceof UsageError) throw error;
  if (error instanceof FileError && ['ENOSPC', 'EDQUOT'].includes(error.code))
    throw new FullDiskError(input, error);
  return { input, error };
}

function failuresOf({ models, captures }: CommitGroup, failure: Failure, plan: BatchPlan): Failure[] {
  const isCapture = captures.length > 0 || models.some(({ cameraFormat }) => cameraFormat);
  const { partial, spell } = plan.settings;
  const remedy = isCapture && !partial ? `: ${spell('partial', true)} writes the rest of it` : '';
  const reason = `it ${isCapture ? 'is of one capture' : 'shares a buffer'} with ${failure.input}${remedy}`;
  const others = models.filter(({ input, neededBy }) => input !== failure.input && !neededBy);
  const held = others.map(({ input }) => heldBack(input, reason, failure.error));
  return plan.failures.includes(failure) ? held : [failure, ...held];
}

function failuresOfFullDisk(
  { fs, plan, settings }: OutputWriter,
  { input, cause }: FullDiskError,
): Failure[] {
  const models = plan.groups.flatMap((group) => group.models);
  const copied = settings.all ? plan.otherFiles.map(({ path }) => path) : [];
  const buffers = models.flatMap(({ folders, dependencies, cameraFormat }) =>
    folders && !cameraFormat ? dependencies.map((path) => fs.paths.join(folders.input, path)) : [],
  );
  const sizes = [...new Set([...buffers, ...copied])].map((path) => fs.stat(path)?.size ?? 0);
  const bytes = [...sizes, ...models.map(({ size }) => size)].reduce((sum, size) => sum + size, 0);
  const message =
    `${cause.message} All outputs are written before any file is replaced, ` +
    `which needs about ${Math.ceil(bytes / 1e6)} MB of free space. Nothing was changed.`;
  const others = models.filter((model) => model.input !== input && !model.neededBy);
  return [
    { input, error: new FileError(cause.code, message, { cause }) },
    ...others.map((model) => heldBack(model.input, 'the disk is full', cause)),
  ];
}
