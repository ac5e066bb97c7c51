// The page's calls of the library. They run in a worker.
import {
  type ConvertFilesResult,
  convertBytes,
  convertFiles,
  type Inspection,
  inspectFiles,
} from 'handedness/formats';
import type { Choice } from './choice.js';
import { draco } from './draco.js';
import type { Files } from './drop.js';
import { messageOf, NO_MODEL } from './messages.js';
import { isWithin } from './paths.js';

export type ModelReport = ConvertFilesResult['reports'][number];
export type ModelInspection = Inspection & { input: string };

export interface Failure {
  readonly input: string;
  /** Starts with `input`. */
  readonly message: string;
  /** What is left out because of it: the model, or the folder of its capture, which is '' for the whole drop. */
  readonly leftOut: string;
}

export interface Converted {
  readonly files: Files;
  /** Empty if every model failed. */
  readonly reports: ModelReport[];
  readonly failures: Failure[];
}

type Inputs = Record<string, Uint8Array>;

const CAMERAS_FILE =
  /(?:^|\/)(?:(?:transforms[^/]*|cameras)\.json|(?:cameras|images|points3d)\.(?:bin|txt))$/i;
/** The path from a capture's folder to a file of its cameras, which may lead through COLMAP's own folders. */
const CAMERAS_SUBPATH =
  /(?:^|\/)(?:(?:colmap(?:[-_](?:te?xt|bin))?|distorted|dense|(?:colmap_)?sparse[^/]*)\/.*|[^/]+)$/i;

export async function convert(files: Files, choice: Choice): Promise<Converted> {
  const inputs = await bytesOf(files);
  const { result, failures } = await withoutFailures(inputs, choice, (remaining) =>
    convertFiles(remaining, { ...choice, draco }),
  ).catch(async (error) => ({ result: await convertByContent(inputs, choice, error), failures: [] }));
  const outputs = Object.entries(result?.files ?? {}).map(
    ([path, bytes]) => [path, new Blob([bytes])] as const,
  );
  return { files: new Map(outputs), reports: result?.reports ?? [], failures };
}

/** What cannot be read is left for the conversion to report. */
export async function inspect(files: Files): Promise<ModelInspection[]> {
  const inputs = await bytesOf(files);
  const unchanged = { scale: 1 };
  try {
    const { result } = await withoutFailures(inputs, unchanged, (remaining) =>
      inspectFiles(remaining, { draco }),
    );
    return result ?? [];
  } catch (error) {
    return convertByContent(inputs, unchanged, error)
      .then(async ({ reports: [{ input, format }] }) => {
        const [inspection] = await inspectFiles({ [`model.${format}`]: inputs[input] }, { draco });
        return [{ ...inspection, input }];
      })
      .catch(() => []);
  }
}

export async function bytesOf(files: Files): Promise<Inputs> {
  const entries: [path: string, bytes: Uint8Array][] = [];
  for (const [path, file] of files) entries.push([path, new Uint8Array(await file.arrayBuffer())]);
  return Object.fromEntries(entries);
}

/**
 * Runs `job` again without each model that fails, and without the rest of that model's capture. The result of
 * `partial` will not do, as it may hold half a capture, or data in the old axes.
 */
async function withoutFailures<Result>(
  inputs: Inputs,
  choice: Choice,
  job: (remaining: Inputs) => Promise<Result>,
): Promise<{ result?: Result; failures: Failure[] }> {
  const failures = new Map<string, Failure>();
  const captures = Object.keys(inputs)
    .filter((path) => CAMERAS_FILE.test(path))
    .map((cameras) => cameras.replace(CAMERAS_SUBPATH, ''))
    .sort();
  for (let remaining = inputs; ; ) {
    try {
      return { result: await job(remaining), failures: [...failures.values()] };
    } catch (error) {
      if (failures.size > 0 && NO_MODEL.test(messageOf(error))) return { failures: [...failures.values()] };
      const input = Object.keys(remaining).find((path) => messageOf(error).startsWith(`${path}: `));
      if (input === undefined) throw error;
      const others = failures.size === 0 ? await evidentFailures(inputs, choice) : [];
      const failed = [{ input, error }, ...others];
      for (const { input, error } of failed) {
        const leftOut = captures.find((folder) => isWithin(folder, input)) ?? input;
        if (!failures.has(input)) failures.set(input, { input, message: messageOf(error), leftOut });
      }
      const leftOut = Array.from(failures.values(), (failure) => failure.leftOut);
      remaining = Object.fromEntries(
        Object.entries(remaining).filter(([path]) => !leftOut.some((other) => isWithin(other, path))),
      );
    }
  }
}

/** Finds most failures in one run, where a run for each would be slow. */
async function evidentFailures(inputs: Inputs, choice: Choice): Promise<ConvertFilesResult['failed']> {
  return convertFiles(inputs, { ...choice, draco, partial: true, dryRun: true }).then(
    ({ failed }) => failed,
    () => [],
  );
}

/** A lone file's bytes may tell what its name does not: which format it has, or why it is no model. */
async function convertByContent(inputs: Inputs, choice: Choice, cause: unknown): Promise<ConvertFilesResult> {
  const [input, ...others] = Object.keys(inputs);
  if (others.length > 0 || !NO_MODEL.test(messageOf(cause))) throw cause;
  try {
    const { bytes, report } = await convertBytes(inputs[input], { ...choice, draco });
    return { files: { [input]: bytes }, reports: [{ input, ...report }], failed: [] };
  } catch (error) {
    throw new Error(`${input}: ${messageOf(error)}`);
  }
}
