// The second step of a batch: what else has to convert, where each file goes, and which stand or fall together.

import type { FileSystem } from '../../io/file-system.js';
import { capturesAbove, type Discovery, type OtherFile } from '../discover/discover.js';
import type { BatchSettings, Failure } from '../request.js';
import { planBuffers } from './buffers.js';
import { alignCaptureAxes } from './capture-axes.js';
import { addCaptureParts } from './capture-parts.js';
import { Destinations } from './destinations.js';
import { measurePlacement } from './first-pass.js';
import { checkWholeCaptures, refuseLinkedModels } from './in-place.js';
import { type PlanContext, type PlannedModel, transferOf } from './model.js';

export interface BatchPlan {
  /** The settings, with any centre or up measured. */
  readonly settings: BatchSettings;
  readonly groups: readonly CommitGroup[];
  /** The inputs that failed before they were planned. */
  readonly failures: readonly Failure[];
  /** The files that are neither models nor their buffers. */
  readonly otherFiles: readonly OtherFile[];
  /** The places that are taken. A model's images join them once it has been read. */
  readonly destinations: Destinations;
  /** For a buffer that will be replaced, a model that uses it and will not be. */
  readonly otherUsers: ReadonlyMap<string, string>;
}

/** Models that are written together or not at all, because they share a buffer or are one capture. */
export interface CommitGroup {
  readonly models: readonly PlannedModel[];
  /** The folders of its captures. */
  readonly captures: readonly string[];
  /** Why it cannot be written, if that is known already. */
  readonly failure?: Failure;
}

/** Throws a `CollisionError` if two models or two buffers would go to one place. */
export async function plan(fs: FileSystem, found: Discovery, settings: BatchSettings): Promise<BatchPlan> {
  const destinations = new Destinations(fs, settings);
  const context: PlanContext = { fs, settings, destinations, index: found.index };
  for (const { input, from } of found.routes)
    if (typeof from === 'string') destinations.addInput(input, from);

  const models = await addCaptureParts(context, found.routes);
  await alignCaptureAxes(context, models);
  for (const model of models)
    if (typeof model.to === 'string') destinations.claim(transferOf(model, model.to));
  const { buffers, otherUsers } = await planBuffers(context, models, found.links);
  const captures = new Set([...found.captures, ...models.flatMap(({ capture }) => capture ?? [])]);

  refuseLinkedModels(context, models, found.links);
  await checkWholeCaptures(context, models, found);

  return {
    settings: await measurePlacement(context, models, found.failures),
    groups: groupModels(context, models, settings.partial ? new Set() : captures, found.failures),
    failures: found.failures,
    otherFiles: found.otherFiles.filter(({ path }) => !buffers.has(fs.realPath(path))),
    destinations,
    otherUsers,
  };
}

function groupModels(
  { fs }: PlanContext,
  models: readonly PlannedModel[],
  captures: ReadonlySet<string>,
  failures: Discovery['failures'],
): CommitGroup[] {
  const failureIn = new Map<string, Failure>();
  for (const failure of failures.toReversed()) {
    for (const capture of capturesAbove(fs, captures, failure.path)) failureIn.set(capture, failure);
  }
  const capturesOf = ({ folders }: PlannedModel): string[] =>
    folders ? capturesAbove(fs, captures, folders.input) : [];
  return connectedGroups(models, (model) => [
    ...model.bufferDestinations,
    ...model.cameraFiles,
    ...capturesOf(model),
  ]).map((members) => {
    const ownCaptures = [...new Set(members.flatMap(capturesOf))];
    const refused = members.find(({ refusal }) => refusal);
    return {
      // Cameras go first: they convert quickly and refuse a mirror, so the group fails early.
      models: members.toSorted((a, b) => Number(!a.capture) - Number(!b.capture)),
      captures: ownCaptures,
      failure: refused
        ? { input: refused.input, error: refused.refusal }
        : ownCaptures.map((capture) => failureIn.get(capture)).find(Boolean),
    };
  });
}

/** Items that have a key in common, directly or through others, are in one list. */
function connectedGroups<Item>(items: readonly Item[], keysOf: (item: Item) => string[]): Item[][] {
  // A union-find: each item points to an earlier one of its list, and the first to itself.
  const links = items.map((_, index) => index);
  function firstOf(index: number): number {
    let at = index;
    while (links[at] !== at) {
      links[at] = links[links[at]];
      at = links[at];
    }
    return at;
  }
  const holders = new Map<string, number>();
  for (const [index, item] of items.entries()) {
    for (const key of keysOf(item)) {
      const pair = [firstOf(holders.get(key) ?? index), firstOf(index)];
      links[Math.max(...pair)] = Math.min(...pair);
      holders.set(key, index);
    }
  }
  const lists = items.map((): Item[] => []);
  for (const [index, item] of items.entries()) lists[firstOf(index)].push(item);
  return lists.filter((list) => list.length > 0);
}
