// The last step of a batch: the staged files take their names.
import type { Report } from '../formats/run-converter.js';
import type { Transfer } from '../io/file-system.js';
import { pause } from '../io/pacing.js';
import type { StagedBatch } from './convert/convert.js';
import type { StagedModel } from './convert/convert-model.js';
import type { Discovery } from './discover/discover.js';
import { type BatchSettings, type Failure, heldBack } from './request.js';

export interface FileReport extends Report {
  /** The paths that were written, or in a dry run would be: the output, then its companions. */
  files: string[];
}

export interface ConvertedModel {
  readonly input: string;
  readonly output: string;
  readonly inPlace: boolean;
  readonly report: FileReport;
  readonly milliseconds: number;
}

interface CommitResult {
  readonly converted: ConvertedModel[];
  readonly failures: Failure[];
  /** Under `all`, the copies of the files that are neither models nor companions. */
  readonly copied: string[];
  /** Without `all`, those files themselves. */
  readonly leftBehind: string[];
}

export type BatchOutcome = CommitResult & Pick<Discovery, 'skipped' | 'warnings'>;

/** In place the whole run is committed at once, or not at all. Elsewhere each group stands alone. */
export async function commit(staged: StagedBatch, settings: BatchSettings): Promise<CommitResult> {
  const { groups, copies, failures, leftBehind, inPlace } = staged;
  const result: CommitResult = { converted: [], copied: [], failures: [...failures], leftBehind };
  function holdBack(models: readonly StagedModel[], culprit: Failure): void {
    const reason = inPlace
      ? `in place all files change or none, and ${culprit.input} failed`
      : `it has to be written together with ${culprit.input}`;
    for (const { model } of models) result.failures.push(heldBack(model.input, reason, culprit.error));
  }

  await pause(settings.signal);
  if (inPlace && failures.length > 0 && (!settings.partial || groups.length === 0)) {
    holdBack(groups.flat(), failures[0]);
    return result;
  }
  const written = new Set<string>();
  for (const models of inPlace ? [groups.flat()] : groups) {
    try {
      const named = await commitOnce(
        staged,
        written,
        models.flatMap(({ transfers }) => transfers),
      );
      for (const { model, report, transfers, milliseconds } of models) {
        const files = transfers.filter((transfer) => named.has(transfer)).map(({ name }) => name);
        const { input, output } = model;
        result.converted.push({
          input,
          output,
          inPlace: model.inPlace,
          report: { ...report, files },
          milliseconds,
        });
      }
    } catch (error) {
      const failure = { input: models[0].model.input, error };
      result.failures.push(failure);
      holdBack(models.slice(1), failure);
    }
  }
  for (const copy of copies) {
    try {
      if ((await commitOnce(staged, written, [copy])).size > 0) result.copied.push(copy.name);
    } catch (error) {
      result.failures.push({ input: copy.name, error });
    }
  }
  return result;
}

/** Commits the transfers that are not `written` yet, all or none, and returns them. */
async function commitOnce(
  { staging, destinations }: StagedBatch,
  written: Set<string>,
  transfers: readonly Transfer[],
): Promise<Set<Transfer>> {
  // Ignore an abort from here on, or the caller would not know what was written.
  await pause(undefined);
  const pending = new Map<string, Transfer>();
  for (const transfer of transfers) {
    const { destination } = transfer;
    if (!written.has(destination) && !pending.has(destination)) pending.set(destination, transfer);
  }
  // Another program may have written there since the file was staged.
  for (const transfer of pending.values()) destinations.checkWritable(transfer);
  // A model goes after its companions, so that it is whole as soon as it is there.
  // On a disk, the renames are in `DiskStaging.commit` (node/staging.ts).
  await staging.commit([...pending.values()].reverse());
  for (const destination of pending.keys()) written.add(destination);
  return new Set(pending.values());
}
