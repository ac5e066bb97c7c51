// A file of cameras needs others: the rest of its COLMAP model, or the point cloud that it names.
import type { CaptureRules } from '../../formats/descriptor.js';
import { chooseFormat, readHead } from '../../formats/detect-format.js';
import { DESCRIPTORS, type Format, formatOfName } from '../../formats/format-table.js';
import { FormatError } from '../../io/format-error.js';
import { InputWindow } from '../../io/input-window.js';
import { pause } from '../../io/pacing.js';
import { type FileRoute, isFileRoute, type Route } from '../discover/route.js';
import { CompanionPaths } from './companion-paths.js';
import { type PlanContext, type PlannedModel, startPlanning } from './model.js';

/** Makes a model of each route, marks those that hold cameras, and adds the further files that those need. */
export async function addCaptureParts(
  context: PlanContext,
  routes: readonly Route[],
): Promise<PlannedModel[]> {
  const keyOf = ({ from, to }: Route): string => `${from}\0${to}`;
  const models = new Map(routes.map((route) => [keyOf(route), startPlanning(route)]));
  for (const model of [...models.values()]) {
    if (!isFileRoute(model)) continue;
    const format = await formatOf(context, model);
    const rules = format && DESCRIPTORS[format].capture;
    if (!rules) continue;
    await pause(context.settings.signal);
    model.cameraFormat = format;
    model.capture = context.index.captureOfCameras(model.folders.input, rules);
    model.cameraFiles.push(model.from);
    try {
      for (const route of await findParts(context, model, rules)) {
        // Convert only the named files, or a shell loop over them would convert each one several times.
        if (context.settings.partial && model.inPlace && !models.has(keyOf(route))) continue;
        const part = models.get(keyOf(route)) ?? { ...startPlanning(route), neededBy: model };
        part.cameraFiles.push(model.from);
        models.set(keyOf(route), part);
      }
    } catch (error) {
      model.refusal = error;
    }
  }
  return [...models.values()];
}

/**
 * Detects the format as the conversion will, since a cameras.json may hold a transforms.json. A file that is named
 * as a mesh or as splats is not opened. If opening fails, so will its conversion.
 */
async function formatOf(
  { fs, settings }: PlanContext,
  { from, input }: FileRoute,
): Promise<Format | undefined> {
  const name = fs.paths.basename(input);
  const claimed = settings.format ?? formatOfName(name);
  if (claimed && !DESCRIPTORS[claimed].capture) return claimed;
  return fs
    .read(from, async (source) => chooseFormat(await readHead(new InputWindow(source, 'js')), name, settings))
    .catch(() => claimed);
}

async function findParts(
  context: PlanContext,
  model: PlannedModel & FileRoute,
  rules: CaptureRules,
): Promise<FileRoute[]> {
  const { fs, index } = context;
  const name = fs.paths.basename(model.input);
  const paths = await rules.listParts(index.captureFile(model.folders.input, name, model.from));
  if (paths.includes(name)) {
    if (fs.paths.basename(model.output) !== name) {
      throw new FormatError(
        'unsupported',
        `Readers find this file by its name: name the output ${name} too.`,
      );
    }
    if (!model.inPlace) await refuseLeftovers(context, model, paths, rules);
  }
  model.dependencies.push(...paths.filter((path) => path !== name));
  return model.dependencies.map((path) => routeOfPart(context, model, path));
}

/** A part is found and placed as a companion is, and then converts as a model of its own. */
function routeOfPart(context: PlanContext, cameras: FileRoute, written: string): FileRoute {
  const { fs } = context;
  const { dirname, join } = fs.paths;
  const paths = new CompanionPaths(context, cameras);
  const { path, file } = paths.findRequired(written, 'file');
  const input = join(dirname(cameras.input), path);
  const transfer = cameras.inPlace ? { name: input, destination: file } : paths.copyOf({ path, file });
  if (!transfer || 'problem' in transfer) {
    const { problem = 'would be replaced', remedy = 'write to another folder' } = transfer ?? {};
    throw new FormatError(
      'unsupported',
      `The file '${written}' has to convert too, but ${problem}: ${remedy}.`,
    );
  }
  return {
    input,
    output: transfer.name,
    from: file,
    to: transfer.destination,
    size: fs.stat(file)?.size ?? 0,
    inPlace: cameras.inPlace,
    folders: { ...cameras.folders, input: dirname(file), output: dirname(transfer.destination) },
  };
}

/** Refuses an output folder that holds parts of an older model, which readers would mix with the new one. */
async function refuseLeftovers(
  { fs, index }: PlanContext,
  { folders, output, from }: FileRoute,
  paths: readonly string[],
  rules: CaptureRules,
): Promise<void> {
  if (fs.stat(folders.output)?.kind !== 'folder') return;
  const file = index.captureFile(folders.output, fs.paths.basename(output), from);
  const neighbours = [...paths, ...file.neighbours];
  const afterwards = await rules.listParts({ ...file, neighbours }).catch(() => []);
  const leftover = afterwards.find((name) => !paths.includes(name));
  if (!leftover) return;
  throw new FormatError(
    'unsupported',
    `The output folder holds ${leftover}, which readers would take for a part of the result: ` +
      'remove the older model, or write to another folder.',
  );
}
