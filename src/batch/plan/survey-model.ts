import type { Companions } from '../../formats/converter.js';
import { type SurveyedFile, surveyFile } from '../../formats/run-converter.js';
import { pacedSource, pause } from '../../io/pacing.js';
import type { ByteSource } from '../../io/streams.js';
import { isFileRoute } from '../discover/route.js';
import { CompanionPaths } from './companion-paths.js';
import { captureContextOf, type PlanContext, type PlannedModel } from './model.js';

/** Reads a model with its buffers, and writes nothing. */
export async function surveyModel(context: PlanContext, model: PlannedModel): Promise<SurveyedFile> {
  const { fs, settings } = context;
  await pause(settings.signal);
  const file = {
    name: fs.paths.basename(model.input),
    capture: captureContextOf(fs, model),
    companions: readOnlyCompanions(context, model),
  };
  const format = model.neededBy ? undefined : settings.format;
  const read = (source: ByteSource): Promise<SurveyedFile> =>
    surveyFile(source, { ...settings, format }, file);
  return typeof model.from === 'string' ? fs.read(model.from, read) : model.from(read);
}

function readOnlyCompanions(context: PlanContext, model: PlannedModel): Companions | undefined {
  if (!isFileRoute(model)) return undefined;
  const paths = new CompanionPaths(context, model);
  const paced = (source: ByteSource): ByteSource => pacedSource(source, () => pause(context.settings.signal));
  return {
    copy: async () => {},
    read: async (path, use) => context.fs.read(paths.findBuffer(path).file, (source) => use(paced(source))),
    write: async (path) => path,
  };
}
