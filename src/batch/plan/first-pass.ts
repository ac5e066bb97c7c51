import { groupBy } from '../../core/mesh/groups.js';
import {
  captureCameras,
  needsFirstPass,
  readOnceError,
  withMeasuredPlacement,
} from '../../formats/measured-placement.js';
import type { SurveyedFile } from '../../formats/run-converter.js';
import { meanUp } from '../../formats/survey.js';
import { FormatError } from '../../io/format-error.js';
import { type BatchSettings, type Failure, namedFailure } from '../request.js';
import type { PlanContext, PlannedModel } from './model.js';
import { surveyModel } from './survey-model.js';

/** Folders that share one world, such as a data set and the model trained on it, agree better than this. */
const MAX_LEAN_DEGREES = 5;

/**
 * Measures the centre or the up, if the settings ask for one. One value serves the whole run, so that its files
 * stay aligned. A file that cannot be read is left out here, and fails in its conversion.
 */
export async function measurePlacement(
  context: PlanContext,
  models: readonly PlannedModel[],
  earlierFailures: readonly Failure[],
): Promise<BatchSettings> {
  const { settings } = context;
  if (!needsFirstPass(settings) || models.length === 0) return settings;
  if (models.some(({ from }) => typeof from !== 'string')) throw readOnceError(settings);
  const files: (SurveyedFile & { model: PlannedModel })[] = [];
  const failures = [...earlierFailures];
  async function surveyAll(chosen: readonly PlannedModel[]): Promise<void> {
    // A COLMAP model in axes of its own has the same cameras as the poses that were made from it.
    for (const model of chosen.filter(({ turnToPoses }) => !turnToPoses)) {
      try {
        files.push({ ...(await surveyModel(context, model)), model });
      } catch (error) {
        settings.signal?.throwIfAborted();
        failures.push({ input: model.input, error });
      }
    }
  }

  await surveyAll(models.filter(({ cameraFormat }) => cameraFormat));
  if (settings.choice.up === 'cameras') refuseUnrelatedCaptures(files, settings);
  if (settings.choice.origin === 'center' && captureCameras(files).length === 0) {
    await surveyAll(models.filter(({ cameraFormat }) => !cameraFormat));
  }
  try {
    return withMeasuredPlacement(settings, files);
  } catch (error) {
    throw failures.length > 0 ? namedFailure(failures[0]).error : error;
  }
}

/** Each capture has a world of its own, so the mean up of unrelated ones would level none of them. */
function refuseUnrelatedCaptures(
  files: readonly (SurveyedFile & { model: PlannedModel })[],
  { spell }: BatchSettings,
): void {
  const common = meanUp(captureCameras(files));
  if (!common) return;
  for (const [, parts] of groupBy(files, ({ model }) => model.capture)) {
    const own = meanUp(captureCameras(parts));
    if (!own) continue;
    const cosine = own.reduce((sum, value, axis) => sum + value * common[axis], 0);
    const degrees = (Math.acos(Math.min(cosine, 1)) * 180) / Math.PI;
    if (degrees <= MAX_LEAN_DEGREES) continue;
    throw new FormatError(
      'unsupported',
      `${spell('up', 'cameras')} found several captures, and one turn for all would leave that of ` +
        `${parts[0].model.input} leaning by ${degrees.toFixed(1)} degrees: convert each by itself. ` +
        `If they share one world, give its up, which is about ${common.map((value) => value.toFixed(4))}.`,
    );
  }
}
