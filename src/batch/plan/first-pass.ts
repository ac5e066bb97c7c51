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
  const files: SurveyedFile[] = [];
  const failures = [...earlierFailures];
  async function surveyAll(chosen: readonly PlannedModel[]): Promise<void> {
    // A COLMAP model in axes of its own has the same cameras as the poses that were made from it.
    for (const model of chosen.filter(({ turnToPoses }) => !turnToPoses)) {
      try {
        files.push(await surveyModel(context, model));
      } catch (error) {
        settings.signal?.throwIfAborted();
        failures.push({ input: model.input, error });
      }
    }
  }

  await surveyAll(models.filter(({ cameraFormat }) => cameraFormat));
  if (settings.choice.origin === 'center' && captureCameras(files).length === 0) {
    await surveyAll(models.filter(({ cameraFormat }) => !cameraFormat));
  }
  try {
    return withMeasuredPlacement(settings, files);
  } catch (error) {
    throw failures.length > 0 ? namedFailure(failures[0]).error : error;
  }
}
