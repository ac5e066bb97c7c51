import { type Backend, runJob } from '../../../core/backends/run.js';
import { reverseFans, reverseStrips } from '../../../core/mesh/strips.js';
import type { Plan } from '../../../core/plans/plan.js';
import type { BufferStore } from '../buffers/buffer-store.js';
import type { RecordWork } from '../buffers/record-queue.js';
import { accessorAt, INDEX_TARGET } from '../document/schema.js';
import { convertBounds, correctBounds } from './bounds.js';
import { type AccessorChange, type AccessorUse, NO_CHANGE, Variants } from './changes.js';
import { addViewOf, cloneAccessor, moveAccessor, overwriteRun, prefetch, readRun } from './data.js';
import { contestedAccessors, type LocatedRun, membersOf, planFor, regionsOfDocument } from './regions.js';
import { type ChangingAccessors, findTooNarrow, relocateAccessors } from './relocate.js';

/**
 * First moves whatever cannot be converted where it lies, with its values unchanged. Then every accessor
 * can be, and its plan is queued on its block. In a usual file nothing moves.
 */
export async function convertAccessors(store: BufferStore, uses: readonly AccessorUse[]): Promise<void> {
  const { gltf } = store;
  const changing = separateUses(store, uses);
  const changeOf = (index: number): AccessorChange => changing.firstUses[index]?.change ?? NO_CHANGE;
  const { indices } = changing;

  const tooNarrow = await findTooNarrow(store, changing);
  // Sparse values know their elements by number, so those cannot trade places.
  const hasToMove = (index: number): boolean =>
    tooNarrow.has(index) ||
    (accessorAt(gltf, index).sparse !== undefined && changeOf(index).reverses !== undefined);
  await relocateAccessors(store, indices.filter(hasToMove), changing, tooNarrow);

  let regions = regionsOfDocument(store, changeOf);
  const contested = contestedAccessors(regions);
  if (contested.length > 0) {
    await relocateAccessors(store, contested, changing);
    regions = regionsOfDocument(store, changeOf);
  }
  for (const inBlock of regions.values()) await queueEdits(store, inBlock);

  // Last, when it is settled which blocks stream. No plan has run yet, so the old values are measured.
  await correctBounds(
    store,
    indices.filter((index) => changeOf(index).rule),
  );
  for (const index of indices) {
    const { rule } = changeOf(index);
    if (rule) convertBounds(accessorAt(gltf, index), index, rule);
  }
}

/** Clones an accessor for each further change that its uses need. */
function separateUses({ gltf }: BufferStore, uses: readonly AccessorUse[]): ChangingAccessors {
  const length = gltf.accessors?.length ?? 0;
  const twins = new Variants<AccessorChange>(length, (index) => cloneAccessor(gltf, index));
  const indices: number[] = [];
  const firstUses: (AccessorUse | undefined)[] = new Array(length).fill(undefined);
  for (const use of uses) {
    const { holder, key, change } = use;
    const declared = holder[key] as number;
    const index = twins.indexFor(declared, change);
    if (index !== declared) holder[key] = index;
    if (change === NO_CHANGE || firstUses[index]) continue;
    firstUses[index] = use;
    indices.push(index);
  }
  return { indices, firstUses };
}

/** Queues the change of each region on its block. The regions are those of one block, in order of start. */
async function queueEdits(store: BufferStore, regions: readonly LocatedRun[]): Promise<void> {
  const stripsAndFans: LocatedRun[] = [];
  let latest: PlanWork | undefined;
  for (const region of regions) {
    const { change, block, start } = region;
    if (change === NO_CHANGE) continue;
    if (change.reverses === 'fan' || change.reverses === 'strip') {
      stripsAndFans.push(region);
      continue;
    }
    const plan = planFor(region);
    // Neighbours with one plan make one job.
    if (latest?.plan !== plan || start !== latest.start + latest.count * plan.stride) {
      latest = new PlanWork(plan, start, store.task.backend);
      block.edits.push(latest);
    }
    latest.count += change.reverses ? region.count / 3 : region.count;
  }
  await prefetch(stripsAndFans);
  for (const region of stripsAndFans) await reverseIndices(store, region);
}

class PlanWork implements RecordWork {
  readonly plan: Plan;
  readonly start: number;
  readonly stride: number;
  readonly span: number;
  count = 0;
  readonly #backend: Backend;

  constructor(plan: Plan, start: number, backend: Backend) {
    this.plan = plan;
    this.start = start;
    this.stride = plan.stride;
    this.span = plan.span;
    this.#backend = backend;
  }

  run(view: Uint8Array, byteOffset: number, count: number): void {
    runJob({ plan: this.plan, view, byteOffset, count }, this.#backend);
  }
}

async function reverseIndices(store: BufferStore, region: LocatedRun): Promise<void> {
  const indices = (await readRun(store, region)) as Uint8Array | Uint16Array | Uint32Array;
  const reversed = region.change.reverses === 'fan' ? reverseFans(indices) : reverseStrips(indices);
  if (reversed.length === region.count) return overwriteRun(region, reversed);
  const view = addViewOf(store, region.element, reversed, INDEX_TARGET);
  for (const { accessor } of membersOf(region)) moveAccessor(store, accessorAt(store.gltf, accessor), view);
}
