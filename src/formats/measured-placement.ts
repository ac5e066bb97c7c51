// `origin: 'center'` and `up: 'cameras'` stand for numbers that a first pass over the files has to find.
import { type ConversionChoice, readConversion } from '../core/conventions/conversion.js';
import { FormatError } from '../io/format-error.js';
import type { FileSettings } from './file-options.js';
import { DESCRIPTORS } from './format-table.js';
import type { SurveyedFile } from './run-converter.js';
import { Bounds, type Camera, meanOf, meanUp, type Vector } from './survey.js';
import { UsageError } from './usage-error.js';

export function needsFirstPass({ choice }: FileSettings): boolean {
  return choice.origin === 'center' || choice.up === 'cameras';
}

/** The settings, with the measured origin and up in their conversion. */
export function withMeasuredPlacement<Settings extends FileSettings>(
  settings: Settings,
  files: readonly SurveyedFile[],
): Settings {
  const { choice, spell } = settings;
  const cameras = captureCameras(files);
  const measured: ConversionChoice = {
    ...choice,
    origin: choice.origin === 'center' ? centerOf(files, cameras, spell('origin', 'center')) : choice.origin,
    up: choice.up === 'cameras' ? upOf(cameras, spell('up', 'cameras')) : choice.up,
  };
  return { ...settings, choice: measured, conversion: readConversion(measured) };
}

/** A glTF's cameras are left out: they say nothing of where its scene is. */
export function captureCameras(files: readonly SurveyedFile[]): Camera[] {
  return files.flatMap(({ report, survey }) => (DESCRIPTORS[report.format].capture ? survey.cameras : []));
}

export function readOnceError({ choice, spell }: FileSettings): UsageError {
  const option = choice.origin === 'center' ? spell('origin', 'center') : spell('up', 'cameras');
  return new UsageError(
    `${option} reads the input twice, and a pipe or a stream can be read only once: use a file, or give the numbers.`,
  );
}

/** A capture's points have strays far away, so its cameras decide. */
function centerOf(files: readonly SurveyedFile[], cameras: readonly Camera[], option: string): Vector {
  const mean = meanOf(cameras.map(({ position }) => position));
  if (mean) return mean;
  const whole = new Bounds();
  for (const { min, max } of files.map(({ survey }) => survey.bounds)) {
    whole.add(...min);
    whole.add(...max);
  }
  if (whole.isEmpty) {
    throw new FormatError('unsupported', `${option} found no finite position: give the origin as numbers.`);
  }
  return whole.min.map((min, axis) => min / 2 + whole.max[axis] / 2) as Vector;
}

function upOf(cameras: readonly Camera[], option: string): Vector {
  const up = meanUp(cameras);
  if (up) return up;
  throw new FormatError(
    'unsupported',
    cameras.length === 0
      ? `${option} found no cameras: convert the capture's whole folder, or give the direction that is up.`
      : `${option} found no common direction, as the cameras' ups cancel out: give the direction that is up.`,
  );
}
