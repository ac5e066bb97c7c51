// The first step of a batch: from the names that the user gave to the files that there are.
import { DESCRIPTORS, FORMATS } from '../../formats/format-table.js';
import { UsageError } from '../../formats/usage-error.js';
import { entryPath, type FileSystem, isInside } from '../../io/file-system.js';
import { FormatError } from '../../io/format-error.js';
import { pause } from '../../io/pacing.js';
import type { BatchRequest, BatchSettings, Failure } from '../request.js';
import { FolderIndex, type IndexEntry, isModel } from './folder-index.js';
import { type Route, type RouteRequest, resolveRoute } from './route.js';

export interface Discovery {
  /** The models, each once for each output. */
  readonly routes: Route[];
  /** The files of walked folders that are not spatial. In place there are none. */
  readonly otherFiles: OtherFile[];
  /** Links to models, whether named or met in a walk. Each path is real up to the link itself. */
  readonly links: string[];
  /** `path` is real, and tells which capture the failure is in. */
  readonly failures: (Failure & { readonly path: string })[];
  /** Spatial data and links that a walk passed over. */
  readonly skipped: SkippedFile[];
  readonly warnings: { readonly input: string; readonly message: string }[];
  /** The real paths of the folders that hold cameras together with what they see. */
  readonly captures: Set<string>;
  /** The folders of captures whose poses are in a format that cannot be converted. */
  readonly foreignCaptures: Set<string>;
  readonly index: FolderIndex;
}

export type OtherFile = RouteRequest & { readonly path: string };

export interface SkippedFile {
  readonly input: string;
  /** A sentence that says why. */
  readonly skipped: string;
}

/** The discovery while it is being built. */
interface DiscoveryState extends Discovery {
  readonly fs: FileSystem;
  readonly settings: BatchSettings;
  /** The real paths of the inputs that convert in place. A link to one needs no warning, as its target converts. */
  readonly inPlaceInputs: ReadonlySet<string>;
}

/** How many files a warning names. */
const NAMED_FILES = 20;

const STAYS_SPATIAL = 'It holds spatial data that cannot be converted.';
const LINK_NOT_FOLLOWED = 'This link was not followed, so what it leads to was neither converted nor copied.';
const LINK_NOT_COPIED = 'This link was not copied.';

export async function discover(
  fs: FileSystem,
  request: BatchRequest,
  settings: BatchSettings,
): Promise<Discovery> {
  const root = request.root === undefined ? undefined : fs.realPath(request.root);
  const index = await FolderIndex.open(fs, request.inputs, settings);
  const state: DiscoveryState = {
    fs,
    settings,
    inPlaceInputs: new Set(request.outputFolder ? [] : request.inputs.map((input) => fs.realPath(input))),
    index,
    captures: new Set(),
    foreignCaptures: new Set(),
    routes: [],
    otherFiles: [],
    links: [],
    failures: [],
    skipped: [],
    warnings: [],
  };
  for (const input of request.inputs) {
    const isFolder = request.output === undefined && fs.stat(input)?.kind === 'folder';
    if (isFolder) await addFolder(state, input, root, request.outputFolder);
    else await addFile(state, input, root, request);
  }
  const routes = withoutRepeats(state);
  const isNamed = Object.values(settings.choice).some((value) => value !== undefined);
  if (!isNamed && routes.some(({ inPlace }) => inPlace)) {
    throw new UsageError(
      'A conversion in place has to be named, by two conventions, a mapping or a scale: ' +
        `for the z flip, use ${settings.spell('mapping', 'x,y,-z')}.`,
    );
  }
  return { ...state, routes };
}

async function addFile(
  state: DiscoveryState,
  input: string,
  root: string | undefined,
  { output, outputFolder, source, sink }: BatchRequest,
): Promise<void> {
  const { fs } = state;
  const { basename, dirname, join, relative } = fs.paths;
  // A killed run's files are put back before any is read.
  if (!source) fs.undoKilledRuns(dirname(fs.realPath(input)));
  if (fs.entryKind(input) === 'link') state.links.push(entryPath(fs, input));
  if (outputFolder === undefined) {
    await addRoute(state, { input, output: output ?? input, root, source, sink });
    return;
  }
  const subfolder = root === undefined ? '' : relative(root, fs.realPath(dirname(input)));
  const inFolder = join(joinable(fs, outputFolder), subfolder, basename(input));
  await addRoute(state, { input, output: inFolder, root, outputRoot: fs.realPath(outputFolder) });
}

async function addFolder(
  state: DiscoveryState,
  input: string,
  givenRoot: string | undefined,
  outputFolder: string | undefined,
): Promise<void> {
  const { fs, index, settings } = state;
  const { join, relative } = fs.paths;
  const top = fs.realPath(input);
  const root = givenRoot ?? top;
  const outputRoot = outputFolder && fs.realPath(outputFolder);
  const inputBase = joinable(fs, input);
  const outputBase = outputFolder ? join(joinable(fs, outputFolder), relative(root, top)) : inputBase;
  const inPlace = fs.realPath(outputBase) === top;
  const nameOf = ({ path }: IndexEntry): string => join(inputBase, relative(top, path));
  function requestFor(entry: IndexEntry): RouteRequest {
    const output = join(outputBase, relative(top, entry.path));
    return { input: nameOf(entry), output, root, outputRoot };
  }

  const entries: IndexEntry[] = [];
  // The walk also undoes any run that was killed in these folders.
  for await (const entry of index.walk(top, { except: outputRoot })) entries.push(entry);
  for (const { capture, role } of entries) {
    if (capture) (role === 'poses' ? state.foreignCaptures : state.captures).add(capture);
  }

  const models: IndexEntry[] = [];
  const spatial: IndexEntry[] = [];
  function skipLink(link: IndexEntry, reason: string): void {
    state.skipped.push({ input: nameOf(link), skipped: reason });
    state.warnings.push({ input: nameOf(link), message: reason });
  }
  for (const entry of entries) {
    const { path, role, target, error } = entry;
    if (target && isModel(entry)) state.links.push(path);
    if (role === 'unreadable') state.failures.push({ input: nameOf(entry), error, path });
    else if (isModel(entry) && !target) models.push(entry);
    else if (target && (isModel(entry) || role === 'folder')) {
      if (state.inPlaceInputs.has(target)) continue;
      if (!index.reachesTarget(top, entry)) skipLink(entry, LINK_NOT_FOLLOWED);
      else if (settings.all && !inPlace) skipLink(entry, LINK_NOT_COPIED);
    } else if (isSpatial(state, entry)) spatial.push(entry);
    else if (inPlace) continue;
    else if (target && settings.all && !isInside(fs, root, target)) skipLink(entry, LINK_NOT_COPIED);
    else state.otherFiles.push({ ...requestFor(entry), path });
  }

  for (const entry of spatial) state.skipped.push({ input: nameOf(entry), skipped: STAYS_SPATIAL });
  if (spatial.length > 0) {
    const names = abridgedList(spatial.map(({ path }) => relative(top, path)));
    const message = `Spatial data that cannot be converted was passed over, and will not match the result: ${names}.`;
    state.warnings.push({ input, message });
  }
  if (models.length === 0) state.failures.push({ input, error: noModelError(), path: top });

  const poses = settings.strict && entries.find((entry) => isUnconvertedPoses(index, top, entry));
  for (const model of models) {
    if (!poses) await addRoute(state, requestFor(model));
    else state.failures.push({ ...model, input: nameOf(model), error: strictError(nameOf(poses), settings) });
  }
}

async function addRoute(
  { fs, settings, routes, failures }: DiscoveryState,
  request: RouteRequest,
): Promise<void> {
  await pause(settings.signal);
  try {
    routes.push(resolveRoute(fs, request));
  } catch (error) {
    failures.push({ input: request.input, error, path: fs.realPath(request.input) });
  }
}

/** The folders of captures that `path` lies under, the nearest first. */
export function capturesAbove(
  fs: FileSystem,
  captures: Pick<ReadonlySet<string>, 'has' | 'size'>,
  path: string,
): string[] {
  const found: string[] = [];
  if (captures.size === 0) return found;
  for (let folder = path; ; folder = fs.paths.dirname(folder)) {
    if (captures.has(folder)) found.push(folder);
    if (folder === fs.paths.dirname(folder)) return found;
  }
}

/** The first names, and how many more there are. */
export function abridgedList(names: readonly string[]): string {
  const more = names.length > NAMED_FILES ? ` and ${names.length - NAMED_FILES} more` : '';
  return names.slice(0, NAMED_FILES).join(', ') + more;
}

/** A checkpoint is spatial only in a capture: elsewhere it may be of any network. */
function isSpatial({ fs, captures, foreignCaptures }: DiscoveryState, { role, path }: IndexEntry): boolean {
  if (role !== 'checkpoint') return role !== 'other';
  return [captures, foreignCaptures].some((folders) => capturesAbove(fs, folders, path).length > 0);
}

/** Poses that would no longer fit the models. A model in a foreign format stands alone. */
function isUnconvertedPoses(index: FolderIndex, top: string, entry: IndexEntry): boolean {
  if (entry.role === 'poses' || entry.role === 'possible-poses') return true;
  return entry.target !== undefined && entry.capture !== undefined && !index.reachesTarget(top, entry);
}

/** One route for each file and output, under the file's own name where that was given as well as a link's. */
function withoutRepeats({ fs, routes, warnings }: DiscoveryState): Route[] {
  const fileOf = ({ from, input }: Route): string => (typeof from === 'string' ? from : input);
  const destinationOf = ({ to, output }: Route): string => (typeof to === 'string' ? to : output);
  const isLink = (route: Route): boolean => entryPath(fs, route.input) !== fileOf(route);
  // A file that changes in place has one output only, since a second would be converted twice.
  const changing = new Set(routes.filter(({ inPlace }) => inPlace).map(fileOf));
  const keyOf = (route: Route): string =>
    `${fileOf(route)}\0${changing.has(fileOf(route)) ? '' : destinationOf(route)}`;
  // A file that is both named and walked keeps the wider root.
  const rootWidth = ({ folders }: Route): number => -(folders?.root.length ?? 0);
  const chosen = new Map<string, Route>();
  for (const route of routes) {
    const earlier = chosen.get(keyOf(route));
    const isBetter =
      !earlier ||
      (isLink(earlier) === isLink(route) ? rootWidth(route) > rootWidth(earlier) : isLink(earlier));
    if (isBetter) chosen.set(keyOf(route), route);
  }
  for (const route of routes) {
    const winner = chosen.get(keyOf(route)) ?? route;
    if (destinationOf(winner) === destinationOf(route)) continue;
    const message = `This is the same file as ${winner.input}, so ${route.output} was not written.`;
    warnings.push({ input: route.input, message });
  }
  return [...chosen.values()];
}

/** `join` cancels a `..` against the name before it, which leads to another folder if that name is a link. */
function joinable(fs: FileSystem, folder: string): string {
  const real = fs.realPath(folder);
  return folder.includes('..') && real !== fs.realPath(fs.paths.join(folder)) ? real : folder;
}

function noModelError(): FormatError {
  const titles = FORMATS.map((format) => DESCRIPTORS[format].title);
  return new FormatError('unsupported', `The folder holds no model (${titles.join(', ')}).`);
}

function strictError(poses: string, { spell }: BatchSettings): FormatError {
  return new FormatError(
    'unsupported',
    `The result would no longer match ${poses}, which ${spell('strict', true)} forbids: ` +
      `if that file is unrelated, leave it out with ${spell('exclude')}.`,
  );
}
