import {
  captureCameras,
  needsFirstPass,
  readOnceError,
  withMeasuredPlacement,
} from '../../formats/measured-placement.js';
import type { SurveyedFile } from '../../formats/run-converter.js';
import { type BatchSettings, type Failure, namedFailure } from '../request.js';
import type { PlanContext, PlannedModel } from './model.js';
import { surveyModel } from './survey-model.js';

/**
 * The settings with the centre or the up of the whole run measured, if they ask for that, so that all its files
 * stay in step. A file that cannot be read has no say, and fails in its conversion.
 */
export async function measurePlacement(
  context: PlanContext,
  models: readonly PlannedModel[],
  earlierFailures: readonly Failure[],
): Promise<BatchSettings> {
  const { settings } = context;
  if (!needsFirstPass(settings) || models.length === 0) return settings;
  if (models.some(({ from }) => typeof from !== 'string')) throw readOnceError(settings);
  const files: SurveyedFile[] = [];
  const failures = [...earlierFailures];
  async function surveyAll(chosen: readonly PlannedModel[]): Promise<void> {
    // A COLMAP model in axes of its own has the same cameras as the poses that were made from it.
    for (const model of chosen.filter(({ turn }) => !turn)) {
      try {
        files.push(await surveyModel(context, model));
      } catch (error) {
        settings.signal?.throwIfAborted();
        failures.push({ input: model.input, error });
      }
    }
  }

  await surveyAll(models.filter(({ cameras }) => cameras));
  if (settings.choice.origin === 'center' && captureCameras(files).length === 0) {
    await surveyAll(models.filter(({ cameras }) => !cameras));
  }
  try {
    return withMeasuredPlacement(settings, files);
  } catch (error) {
    throw failures.length > 0 ? namedFailure(failures[0]).error : error;
  }
}
