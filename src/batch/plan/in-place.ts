// What converts in place changes for all that use it. These checks refuse to leave any of those in the old axes.
import { isInside } from '../../io/file-system.js';
import { FormatError } from '../../io/format-error.js';
import { capturesAbove, type Discovery, listed } from '../discover/discover.js';
import { type Entry, isModel } from '../discover/folder-index.js';
import { isFileRoute } from '../discover/route.js';
import type { Model, Planner } from './model.js';

/** How far below a capture's folder its parts lie, as in colmap/dense/0/fused.ply. */
const CAPTURE_DEPTH = 3;

const UNCONVERTIBLE_PARTS: readonly Entry['role'][] = ['poses', 'capture-part', 'checkpoint', 'unreadable'];

/** Refuses one model of each capture that would not convert as a whole. */
export async function refusePartsOfCaptures(
  planner: Planner,
  models: readonly Model[],
  found: Discovery,
  captures: ReadonlySet<string>,
): Promise<void> {
  const { fs } = planner;
  // A part that was not asked for does not count: a shell's loop would come to it next, and convert it again.
  const asked = new Set<unknown>([
    ...found.routes.filter(({ inPlace }) => inPlace).map(({ from }) => from),
    ...found.failures.map(({ path }) => path),
  ]);
  const changing = new Set([...asked, ...models.filter(({ inPlace }) => inPlace).map(({ from }) => from)]);
  const isTaken = ({ path, target }: Entry): boolean => (target ? changing.has(target) : asked.has(path));
  const checkedFolders = new Set<string>();
  const checkedCaptures = new Set<string>();
  for (const model of models) {
    if (!model.inPlace || !isFileRoute(model) || checkedFolders.has(model.folders.input)) continue;
    const folder = model.folders.input;
    checkedFolders.add(folder);
    const nearest = await nearestCapture(planner, folder, captures);
    for (const capture of [nearest, ...capturesAbove(fs, captures, folder)]) {
      if (capture === undefined || checkedCaptures.has(capture)) continue;
      checkedCaptures.add(capture);
      model.refusal ??= await refusalOf(planner, capture, isTaken);
    }
  }
}

/** Through a link in another folder, a model's paths lead to other files, which would stay as they are. */
export function refuseLinkedModels(
  { fs }: Planner,
  models: readonly Model[],
  links: readonly string[],
): void {
  const changing = new Map(models.filter(({ inPlace }) => inPlace).map((model) => [model.from, model]));
  const changingFiles = new Set([...changing.values()].flatMap(({ from, buffers }) => [from, ...buffers]));
  for (const link of links) {
    const model = changing.get(fs.realPath(link));
    const staying = model?.needs
      .map((path) => fs.paths.join(fs.paths.dirname(link), path))
      .find((path) => fs.stat(path) && !changingFiles.has(fs.realPath(path)));
    if (!model || !staying) continue;
    model.refusal ??= new FormatError(
      'unsupported',
      `Through the link ${fs.shown(link)} it uses ${fs.shown(staying)}, which would stay as it is: ` +
        'replace the link with a copy, or write to another folder.',
    );
  }
}

async function nearestCapture(
  planner: Planner,
  start: string,
  known: ReadonlySet<string>,
): Promise<string | undefined> {
  for (let [folder, level] = [start, 0]; level <= CAPTURE_DEPTH; level++) {
    if (known.has(folder) || (await planner.index.isCapture(folder))) return folder;
    folder = planner.fs.paths.dirname(folder);
  }
  return undefined;
}

async function refusalOf(
  planner: Planner,
  capture: string,
  isTaken: (entry: Entry) => boolean,
): Promise<FormatError | undefined> {
  const { fs, settings } = planner;
  const folder = fs.shown(capture) || '.';
  const partial = settings.spell('partial', true);
  const unconvertible: string[] = [];
  for await (const entry of partsOf(planner, capture)) {
    if (isTaken(entry)) continue;
    const name = fs.shown(entry.path);
    if (!isModel(entry)) unconvertible.push(name);
    else {
      const isLinked = entry.target !== undefined || !isInside(fs, capture, entry.path);
      const remedy = isLinked
        ? `name both that file and the folder ${folder}, as links are not followed`
        : `convert the folder ${folder}`;
      return new FormatError(
        'unsupported',
        `This is only a part of a capture, and would no longer match ${name}: ${remedy}. ` +
          `To convert this part all the same, use ${partial}.`,
      );
    }
  }
  if (unconvertible.length === 0) return undefined;
  return new FormatError(
    'unsupported',
    `The capture in the folder ${folder} has parts that cannot be converted, and would no longer match: ` +
      `${listed(unconvertible)}. To convert the rest all the same, use ${partial}.`,
  );
}

/** With the cameras behind a link such as `sparse`. */
async function* partsOf({ fs, index }: Planner, capture: string): AsyncGenerator<Entry> {
  for await (const entry of index.walk(capture)) {
    const { role, target } = entry;
    if (role === 'folder' && target && entry.capture) {
      for await (const linked of index.walk(target)) if (isModel(linked)) yield linked;
    } else if (isModel(entry) ? fs.stat(entry.path) : UNCONVERTIBLE_PARTS.includes(role)) yield entry;
  }
}
