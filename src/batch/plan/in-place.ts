// What converts in place changes for all that use it. These checks refuse to leave any of those in the old axes.
import { FormatError } from '../../io/format-error.js';
import { abridgedList, capturesAbove, type Discovery } from '../discover/discover.js';
import { CAPTURE_DEPTH, type IndexEntry, isModel } from '../discover/folder-index.js';
import { isFileRoute } from '../discover/route.js';
import type { PlanContext, PlannedModel } from './model.js';

/** `link` is set for a part behind a link, which the user has to name, since a walk does not follow it. */
type CapturePart = IndexEntry & { readonly link?: string };

const UNCONVERTIBLE_PARTS: readonly IndexEntry['role'][] = [
  'poses',
  'capture-part',
  'checkpoint',
  'unreadable',
];

/** Refuses one model of each capture that would not convert as a whole. Under `partial` it warns instead. */
export async function checkWholeCaptures(
  context: PlanContext,
  models: readonly PlannedModel[],
  found: Discovery,
): Promise<void> {
  const { fs, settings } = context;
  const captures = new Set([
    ...found.captures,
    ...found.foreignCaptures,
    ...models.flatMap(({ capture }) => capture ?? []),
  ]);
  const inPlace = models.filter((model) => model.inPlace);
  const named = new Set<unknown>([
    ...inPlace.filter(({ neededBy }) => !neededBy).map(({ from }) => from),
    ...found.failures.map(({ path }) => path),
  ]);
  const needed = new Set<unknown>(inPlace.map(({ from }) => from));
  // A plain file has to be named itself. Otherwise a shell loop would name it next, and convert it twice.
  const converts = ({ path, target }: IndexEntry): boolean => (target ? needed.has(target) : named.has(path));
  const checkedFolders = new Set<string>();
  const checkedCaptures = new Set<string>();
  for (const model of inPlace) {
    if (!isFileRoute(model) || checkedFolders.has(model.folders.input)) continue;
    const folder = model.folders.input;
    checkedFolders.add(folder);
    for (const capture of [
      await nearestCapture(context, folder, captures),
      ...capturesAbove(fs, captures, folder),
    ]) {
      if (capture === undefined || checkedCaptures.has(capture)) continue;
      checkedCaptures.add(capture);
      const staying: CapturePart[] = [];
      for await (const part of partsOf(context, capture)) {
        if (!converts(part)) staying.push(part);
        // One model is reason enough, and the folder may be large.
        if (!settings.partial && !converts(part) && isModel(part)) break;
      }
      if (staying.length === 0) continue;
      if (!settings.partial) model.refusal ??= refusalOf(context, capture, staying);
      else model.warnings.push(`These parts of its capture stay as they were: ${namesOf(context, staying)}.`);
    }
  }
}

/** Through a link in another folder, a model's paths lead to other files, which would stay as they are. */
export function refuseLinkedModels(
  { fs }: PlanContext,
  models: readonly PlannedModel[],
  links: readonly string[],
): void {
  const changing = new Map(models.filter(({ inPlace }) => inPlace).map((model) => [model.from, model]));
  const changingFiles = new Set(
    [...changing.values()].flatMap(({ from, bufferDestinations }) => [from, ...bufferDestinations]),
  );
  for (const link of links) {
    const model = changing.get(fs.realPath(link));
    const staying = model?.dependencies
      .map((path) => fs.paths.join(fs.paths.dirname(link), path))
      .find((path) => fs.stat(path) && !changingFiles.has(fs.realPath(path)));
    if (!model || !staying) continue;
    model.refusal ??= new FormatError(
      'unsupported',
      `Through the link ${fs.displayPath(link)} it uses ${fs.displayPath(staying)}, which would stay as it is: ` +
        'replace the link with a copy, or write to another folder.',
    );
  }
}

async function nearestCapture(
  context: PlanContext,
  start: string,
  known: ReadonlySet<string>,
): Promise<string | undefined> {
  for (let [folder, level] = [start, 0]; level <= CAPTURE_DEPTH; level++) {
    if (known.has(folder) || (await context.index.isCapture(folder))) return folder;
    folder = context.fs.paths.dirname(folder);
  }
  return undefined;
}

/** The spatial files of a capture, including those in the folders that it links to. */
async function* partsOf({ fs, index }: PlanContext, capture: string): AsyncGenerator<CapturePart> {
  const isPart = (entry: IndexEntry): boolean =>
    isModel(entry) ? fs.stat(entry.path) !== undefined : UNCONVERTIBLE_PARTS.includes(entry.role);
  for await (const entry of index.walk(capture)) {
    const { role, target } = entry;
    if (role === 'folder' && target) {
      for await (const linked of index.walk(target))
        if (isPart(linked)) yield { ...linked, link: entry.path };
    } else if (isPart(entry)) yield { ...entry, link: target && entry.path };
  }
}

function refusalOf(context: PlanContext, capture: string, staying: readonly CapturePart[]): FormatError {
  const { fs, settings } = context;
  const folder = fs.displayPath(capture) || '.';
  const partial = settings.spell('partial', true);
  const model = staying.find(isModel);
  if (!model) {
    return new FormatError(
      'unsupported',
      `The capture in the folder ${folder} has parts that cannot be converted, and would no longer match: ` +
        `${namesOf(context, staying)}. To convert the rest all the same, use ${partial}.`,
    );
  }
  const orLink = model.link ? `, and name the link ${fs.displayPath(model.link)} beside it` : '';
  return new FormatError(
    'unsupported',
    `This is only a part of a capture, and would no longer match ${fs.displayPath(model.path)}: ` +
      `convert the folder ${folder}${orLink}. If the two are unrelated, ${partial} converts only what you name.`,
  );
}

function namesOf({ fs }: PlanContext, parts: readonly CapturePart[]): string {
  return abridgedList(parts.map(({ path }) => fs.displayPath(path)));
}
