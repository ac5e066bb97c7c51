import type { Companions } from '../../formats/converter.js';
import { type Surveyed, surveyFile } from '../../formats/run-converter.js';
import { pacedSource, pause } from '../../io/pacing.js';
import type { ByteSource } from '../../io/streams.js';
import { isFileRoute } from '../discover/route.js';
import { CompanionPaths } from './companion-paths.js';
import { captureContextOf, type Model, type Planner } from './model.js';

/** Reads a model with its buffers, and writes nothing. */
export async function surveyModel(planner: Planner, model: Model): Promise<Surveyed> {
  const { fs, settings } = planner;
  await pause(settings.signal);
  const context = {
    name: fs.paths.basename(model.input),
    capture: captureContextOf(fs, model),
    companions: readOnlyCompanions(planner, model),
  };
  const format = model.neededBy ? undefined : settings.format;
  const read = (source: ByteSource): Promise<Surveyed> =>
    surveyFile(source, { ...settings, format }, context);
  return typeof model.from === 'string' ? fs.read(model.from, read) : model.from(read);
}

function readOnlyCompanions(planner: Planner, model: Model): Companions | undefined {
  if (!isFileRoute(model)) return undefined;
  const paths = new CompanionPaths(planner, model);
  const paced = (source: ByteSource): ByteSource => pacedSource(source, () => pause(planner.settings.signal));
  return {
    keep: async () => {},
    read: async (path, use) => planner.fs.read(paths.findBuffer(path).file, (source) => use(paced(source))),
    write: async (path) => path,
  };
}
