// Looking at files: each format's own converter reads them, and nothing is written.

import { checkOptions } from '../core/checks/values.js';
import { DESCRIPTORS, type Format } from '../formats/format-table.js';
import type { SurveyedFile } from '../formats/run-converter.js';
import { Bounds, type Declared, meanUp, type Vector } from '../formats/survey.js';
import { UsageError } from '../formats/usage-error.js';
import type { FileSystem } from '../io/file-system.js';
import { NOWHERE } from '../io/streams.js';
import { discover, type SkippedFile } from './discover/discover.js';
import { addCaptureParts } from './plan/capture-parts.js';
import { Destinations } from './plan/destinations.js';
import type { PlannedModel } from './plan/model.js';
import { surveyModel } from './plan/survey-model.js';
import {
  type BatchOptions,
  type BatchRequest,
  type BatchSettings,
  type Failure,
  readBatchOptions,
} from './request.js';

/** Facts about a file. Nothing is guessed from a model's shape. */
export interface Inspection {
  format: Format;
  vertices: number;
  faces: number;
  /** The number of camera poses. */
  cameras: number;
  /** Of the finite positions: for a glTF in the world at rest, and for a list of cameras, of theirs. */
  bounds?: { min: Vector; max: Vector };
  /** What the file or its format states about its coordinates. */
  declared?: Declared;
  /** For a capture's cameras: the mean of their up directions, of unit length. Absent if they cancel out. */
  up?: Vector;
}

export type InspectOptions = Pick<BatchOptions, 'format' | 'backend' | 'draco' | 'signal' | 'exclude'>;

export interface InspectionOutcome {
  readonly inspections: (Inspection & { input: string })[];
  readonly failures: Failure[];
  readonly skipped: readonly SkippedFile[];
}

/** `ownKeys` are the further options that the caller reads itself. */
export function readInspectOptions(options: InspectOptions, ownKeys: readonly string[] = []): BatchSettings {
  checkOptions(options, ['format', 'backend', 'draco', 'signal', 'exclude', ...ownKeys]);
  return readBatchOptions({ ...options, scale: 1, dryRun: true }, ownKeys);
}

/** A file that converts only because another needs it is counted with that one, as in a report. */
export async function inspect(
  fs: FileSystem,
  request: BatchRequest,
  settings: BatchSettings,
): Promise<InspectionOutcome> {
  const found = await discover(fs, withPipe(fs, request), settings);
  const context = { fs, settings, index: found.index, destinations: new Destinations(fs, settings) };
  const wholes = new Map<PlannedModel, PlannedModel[]>();
  for (const model of await addCaptureParts(context, found.routes)) {
    const whole = model.neededBy ?? model;
    wholes.set(whole, [...(wholes.get(whole) ?? []), model]);
  }
  const result: InspectionOutcome = {
    inspections: [],
    failures: [...found.failures],
    skipped: found.skipped,
  };
  for (const [{ input, refusal }, models] of wholes) {
    try {
      if (refusal) throw refusal;
      const parts: SurveyedFile[] = [];
      for (const model of models) parts.push(await surveyModel(context, model));
      result.inspections.push({ input, ...inspectionOf(parts) });
    } catch (error) {
      settings.signal?.throwIfAborted();
      result.failures.push({ input, error });
    }
  }
  return result;
}

/** Gives a piped input a sink. With no output, it would be refused as a conversion in place. */
function withPipe(fs: FileSystem, request: BatchRequest): BatchRequest {
  const [input, ...others] = request.inputs;
  const pipe = request.inputs.find((path) => fs.stat(path)?.kind === 'other');
  if (pipe && others.length > 0) throw new UsageError(`${pipe} is a pipe or a device: inspect it by itself.`);
  const source = request.source ?? (pipe ? fs.pipeFrom(input) : undefined);
  return source ? { ...request, output: input, source, sink: (use) => use(NOWHERE) } : request;
}

/** The first part is the file itself. */
function inspectionOf(parts: readonly SurveyedFile[]): Inspection {
  const [{ report, survey }] = parts;
  const isCapture = DESCRIPTORS[report.format].capture !== undefined;
  // A COLMAP model may be there in both encodings, and then has each pose twice.
  const cameras = parts.map((part) => part.survey.cameras).find(({ length }) => length > 0) ?? [];
  const cameraBounds = new Bounds();
  for (const {
    position: [x, y, z],
  } of isCapture ? survey.cameras : [])
    cameraBounds.add(x, y, z);
  const bounds = [survey.bounds, cameraBounds, ...parts.map((part) => part.survey.bounds)].find(
    ({ isEmpty }) => !isEmpty,
  );
  const up = isCapture ? meanUp(cameras) : undefined;
  return {
    format: report.format,
    vertices: parts.reduce((sum, part) => sum + part.report.vertices, 0),
    faces: parts.reduce((sum, part) => sum + part.report.faces, 0),
    cameras: cameras.length,
    ...(bounds && { bounds: { min: bounds.min, max: bounds.max } }),
    ...(Object.keys(survey.declared).length > 0 && { declared: survey.declared }),
    ...(up && { up }),
  };
}
