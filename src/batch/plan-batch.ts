import { chooseFormat, readHead } from '../formats/detect-format.js';
import { DESCRIPTORS, formatOfName } from '../formats/format-table.js';
import { entryPath, type FileSystem, isInside, type Transfer } from '../io/file-system.js';
import { InputWindow } from '../io/input-window.js';
import { pause } from '../io/pacing.js';
import { type Batch, Group } from './batch.js';
import { Captures } from './captures.js';
import { CompanionPaths } from './companion-paths.js';
import { type Model, placeModel, type Request } from './model.js';

export interface BatchPlan {
  readonly groups: readonly Group[];
  /**
   * Whether every group has to be staged before the first is written. A model's images and libraries are known
   * only once it has been read to its end, and reading it twice would cost more than waiting does.
   */
  readonly waitsForAll: boolean;
}

export interface PlanListener {
  failed(input: string, error: unknown): void;
  /** For what concerns no converted model. */
  warn?(input: string, message: string): void;
}

/** Places the requests and sorts them into groups. Throws if two models or two buffers would collide. */
export async function planBatch(
  batch: Batch,
  requests: readonly Request[],
  listener: PlanListener,
): Promise<BatchPlan> {
  const captures = new Captures(batch);
  const requested = withoutRepeats(batch.fs, await placeAll(batch, requests, listener), listener);
  const models = await captures.complete(requested);
  // A lone model is written whole or not at all, so it needs no look ahead.
  if (models.length === 1) return { groups: [new Group(models)], waitsForAll: false };
  for (const model of models) {
    if (typeof model.to === 'string') batch.outputs.claim(transferOf(model, model.to));
  }
  const buffers = await claimBuffers(batch, models);
  const groups = groupByShares(
    models,
    models.map((model, index) => [...buffers[index], ...captures.of(model)]),
  );
  const waitsForAll = companionsMayCollide(batch, models) && (await mayHaveCompanions(batch, models));
  return { groups, waitsForAll };
}

export function transferOf({ from, input, output }: Model, destination: string): Transfer {
  return { kind: 'model', source: typeof from === 'string' ? from : input, destination, name: output };
}

async function placeAll(
  batch: Batch,
  requests: readonly Request[],
  listener: PlanListener,
): Promise<Model[]> {
  const models: Model[] = [];
  for (const request of requests) {
    await pause(batch.settings.signal);
    try {
      const model = placeModel(batch.fs, request);
      if (typeof model.from === 'string') batch.outputs.addInput(model.input, model.from);
      models.push(model);
    } catch (error) {
      listener.failed(request.input, error);
    }
  }
  return models;
}

/** One model for each file and output, under the file's own name where that was given as well as a link's. */
function withoutRepeats(fs: FileSystem, models: readonly Model[], listener: PlanListener): Model[] {
  const fileOf = ({ from, input }: Model): string => (typeof from === 'string' ? from : input);
  const placeOf = ({ to, output }: Model): string => (typeof to === 'string' ? to : output);
  const isLink = (model: Model): boolean => entryPath(fs, model.input) !== fileOf(model);
  // A file that changes in place has one output only, since a second would be converted twice.
  const changing = new Set(models.filter(({ inPlace }) => inPlace).map(fileOf));
  const keyOf = (model: Model): string =>
    `${fileOf(model)}\0${changing.has(fileOf(model)) ? '' : placeOf(model)}`;
  // A file that is both named and walked keeps the wider root.
  const reach = ({ folders }: Model): number => -(folders?.root.length ?? 0);
  const chosen = new Map<string, Model>();
  for (const model of models) {
    const earlier = chosen.get(keyOf(model));
    const isBetter =
      !earlier || (isLink(earlier) === isLink(model) ? reach(model) > reach(earlier) : isLink(earlier));
    if (isBetter) chosen.set(keyOf(model), model);
  }
  for (const model of models) {
    const kept = chosen.get(keyOf(model)) ?? model;
    if (placeOf(kept) === placeOf(model)) continue;
    listener.warn?.(
      model.input,
      `This is the same file as ${kept.input}, so ${model.output} was not written.`,
    );
  }
  return [...chosen.values()];
}

/** Returns the destinations of each model's buffers. */
async function claimBuffers(batch: Batch, models: readonly Model[]): Promise<string[][]> {
  // Where a buffer goes depends on what the inputs are, so all of them are found first.
  const placers: (() => Transfer[])[] = [];
  for (const model of models) placers.push(await findBuffers(batch, model));
  const destinations: string[][] = [];
  for (const place of placers) {
    await pause(batch.settings.signal);
    destinations.push(place().map(({ destination }) => destination));
  }
  return destinations;
}

/** Finds a model's buffers, and returns a function that claims their places. */
async function findBuffers(batch: Batch, model: Model): Promise<() => Transfer[]> {
  const { from, folders, input } = model;
  if (typeof from !== 'string' || !folders) return () => [];
  const paths = new CompanionPaths(batch, model, folders);
  const named = await batch.bufferUsers.buffersOf(from, batch.fs.paths.basename(input));
  const buffers = named.flatMap((path) => resultIfAny(() => paths.findBuffer(path)));
  return () =>
    buffers.flatMap((buffer) => {
      const transfers = resultIfAny(() => paths.conversionOf(buffer));
      for (const transfer of transfers) batch.outputs.claim(transfer);
      return transfers;
    });
}

/** Passes over a failure: the conversion will meet the same one, and report it for that model alone. */
function resultIfAny<Result>(work: () => Result): Result[] {
  try {
    return [work()];
  } catch {
    return [];
  }
}

/** `shares` has, for each model, the paths of the buffers and the captures that it has a share in. */
function groupByShares(models: readonly Model[], shares: readonly string[][]): Group[] {
  // A union-find: each model points to an earlier one of its group, and the first to itself.
  const links = models.map((_, index) => index);
  function firstOf(index: number): number {
    let at = index;
    while (links[at] !== at) {
      links[at] = links[links[at]];
      at = links[at];
    }
    return at;
  }
  const sharers = new Map<string, number>();
  for (const [index, paths] of shares.entries()) {
    for (const path of paths) {
      const pair = [firstOf(sharers.get(path) ?? index), firstOf(index)];
      links[Math.max(...pair)] = Math.min(...pair);
      sharers.set(path, index);
    }
  }
  const members = models.map((): Model[] => []);
  for (const [index, model] of models.entries()) members[firstOf(index)].push(model);
  return members.filter((group) => group.length > 0).map((group) => new Group(group));
}

/** Copies from one root into one other cannot meet. Nor can they land on an input, unless the two overlap. */
function companionsMayCollide({ fs, settings }: Batch, models: readonly Model[]): boolean {
  if (models.every(({ inPlace }) => inPlace)) return false;
  const [first, ...others] = models.flatMap(({ folders }) => folders ?? []);
  if (!first) return false;
  const { root, outputRoot } = first;
  if (others.some((other) => other.root !== root || other.outputRoot !== outputRoot)) return true;
  const overlaps = isInside(fs, root, outputRoot) || isInside(fs, outputRoot, root);
  return settings.overwrite && overlaps && fs.stat(outputRoot) !== undefined;
}

async function mayHaveCompanions({ fs, settings }: Batch, models: readonly Model[]): Promise<boolean> {
  for (const { from, input, folders } of models) {
    if (typeof from !== 'string' || !folders) continue;
    await pause(settings.signal);
    const name = fs.paths.basename(input);
    const claimed = settings.format ?? formatOfName(name);
    if (claimed && !DESCRIPTORS[claimed].isSelfContained) return true;
    const answer = fs.read(from, async (source) => {
      const window = new InputWindow(source, 'js');
      return DESCRIPTORS[chooseFormat(await readHead(window), name, settings)].isSelfContained?.(window);
    });
    // A file whose start cannot be read will fail before it names a companion.
    if (!(await answer.catch(() => true))) return true;
  }
  return false;
}
