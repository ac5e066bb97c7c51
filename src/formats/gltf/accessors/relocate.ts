// Moves accessors that cannot be converted where they lie to new views, in a wider type if need be.

import { findUnnegatable } from '../../../core/backends/job.js';
import { groupBy } from '../../../core/mesh/groups.js';
import { cachedPlan, makePlan } from '../../../core/plans/plan.js';
import { computes, type Rule } from '../../../core/quantities/rule.js';
import type { BufferStore } from '../buffers/buffer-store.js';
import type { RecordWork } from '../buffers/record-queue.js';
import { unsupported } from '../document/errors.js';
import { accessorAt, BYTE, FLOAT, SHORT } from '../document/schema.js';
import type { AccessorUse } from './changes.js';
import { addViewOf, allocateComponents, moveAccessor, prefetch, readAccessor, readRun } from './data.js';
import { Extremes } from './extremes.js';
import { type ComponentArray, type Element, elementOf } from './layout.js';
import { firstElementOf, joinIntoRegions, type LocatedRun, locatedRunsOf, membersOf } from './regions.js';

const LARGEST_EXACT_FLOAT = 2 ** 24;

export interface ChangingAccessors {
  /** In the order of their first uses. */
  readonly indices: readonly number[];
  /** By accessor. */
  readonly firstUses: readonly (AccessorUse | undefined)[];
}

interface Values {
  readonly element: Element;
  readonly numbers: ComponentArray;
}

/** The accessors whose integer type cannot hold their new values: they are scaled, or one has no opposite. */
export async function findTooNarrow(store: BufferStore, changing: ChangingAccessors): Promise<Set<number>> {
  const tooNarrow = new Set<number>();
  const mayHoldMinimum: LocatedRun[] = [];
  for (const index of changing.indices) {
    const accessor = accessorAt(store.gltf, index);
    const { change } = changing.firstUses[index] as AccessorUse;
    if (!change.rule || accessor.componentType === FLOAT) continue;
    const runs = locatedRunsOf(store, index, change).filter(({ part }) => part !== 'sparse.indices');
    const negates = change.rule.signs.includes(-1);
    const isUnsigned = elementOf(accessor).scalar.startsWith('uint');
    if (runs.length > 0 && (computes(change.rule) || (negates && isUnsigned))) tooNarrow.add(index);
    // The two most negative normalized values both mean −1.
    else if (negates && !accessor.normalized) mayHoldMinimum.push(...runs);
  }

  for (const [block, regions] of joinIntoRegions(mayHoldMinimum)) {
    const unnegatable = new Set<LocatedRun>();
    await block.scan(regions.map((region) => searchForUnnegatable(region, unnegatable)));
    for (const region of unnegatable) for (const { accessor } of membersOf(region)) tooNarrow.add(accessor);
  }
  return tooNarrow;
}

/**
 * Gives these accessors new views that hold the same values, in a wider type for those that are `tooNarrow`.
 * Accessors over the same elements share one view. Bounds are left to the caller.
 */
export async function relocateAccessors(
  store: BufferStore,
  indices: readonly number[],
  changing: ChangingAccessors,
  tooNarrow: ReadonlySet<number> = new Set(),
): Promise<void> {
  const useOf = (index: number): AccessorUse => changing.firstUses[index] as AccessorUse;
  const runs = indices.flatMap((index) => locatedRunsOf(store, index, useOf(index).change));
  const bySparseness = groupBy(runs, ({ accessor }) => accessorAt(store.gltf, accessor).sparse !== undefined);
  const regionsByBlock = joinIntoRegions(
    bySparseness.get(false) ?? [],
    ({ accessor }) => useOf(accessor).target,
  );
  const regions = [...regionsByBlock.values()].flat();
  await prefetch([...regions, ...(bySparseness.get(true) ?? [])]);

  const regionOf = new Map<number, LocatedRun>();
  for (const region of regions) for (const { accessor } of membersOf(region)) regionOf.set(accessor, region);
  const moved = new Set<LocatedRun>();
  for (const index of indices) {
    const region = regionOf.get(index);
    if (!region) {
      await relocateSparse(store, index, useOf(index), tooNarrow.has(index));
    } else if (!moved.has(region)) {
      moved.add(region);
      await relocateRegion(store, region, useOf(index), tooNarrow.has(index));
    }
  }
}

function searchForUnnegatable(region: LocatedRun, found: Set<LocatedRun>): RecordWork {
  const { start, count, stride, element, change } = region;
  const plan = cachedPlan(`glTF search ${change.key} ${element.type} ${element.scalar} ${stride}`, () =>
    makePlan(stride, [{ rule: change.rule as Rule, type: element.scalar, at: element.offsets }]),
  );
  const run: RecordWork['run'] = (view, byteOffset, records) => {
    if (findUnnegatable({ plan, view, byteOffset, count: records }) >= 0) found.add(region);
  };
  return { start, count, stride, span: element.size, run };
}

async function relocateRegion(
  store: BufferStore,
  region: LocatedRun,
  use: AccessorUse,
  widens: boolean,
): Promise<void> {
  const stored = await readRun(store, region);
  const { element, numbers } = widens
    ? await widened(store, region.accessor, stored, use)
    : { ...region, numbers: stored };
  if (widens && staysInCompressedView(store, region, element)) {
    for (const { accessor } of membersOf(region)) {
      accessorAt(store.gltf, accessor).componentType = element.componentType;
    }
    return;
  }
  const view = addViewOf(store, element, numbers, use.target);
  for (const member of membersOf(region)) {
    const accessor = accessorAt(store.gltf, member.accessor);
    if (widens) delete accessor.normalized;
    moveAccessor(store, accessor, view, firstElementOf(member, region), member.count);
  }
}

/**
 * Unsigned integers that fit the signed type of their size have the right bits already. A view that is encoded
 * again is smaller if they stay, as it may hold many meshes, or other attributes between them.
 */
function staysInCompressedView(store: BufferStore, region: LocatedRun, wider: Element): boolean {
  const isDecoded = store.pendingRanges.has(store.views[region.bufferView]);
  const hasSameBits = wider.size === region.element.size && wider.componentType !== FLOAT;
  return store.task.keepsCompression !== false && isDecoded && hasSameBits;
}

async function relocateSparse(
  store: BufferStore,
  index: number,
  use: AccessorUse,
  widens: boolean,
): Promise<void> {
  const accessor = accessorAt(store.gltf, index);
  const { rule, reverses } = use.change;
  // A quantized model may have many sparse morph targets, and a scale widens them all. Their zeros stay implied.
  const isScaled = widens && rule !== undefined && computes(rule);
  const keptSparse = isScaled && !reverses && accessor.bufferView === undefined ? accessor.sparse : undefined;
  const stored = keptSparse
    ? await readRun(store, locatedRunsOf(store, index)[1])
    : await readAccessor(store, index);
  const { element, numbers } = widens
    ? await widened(store, index, stored, use)
    : { element: elementOf(accessor), numbers: stored };
  if (widens) delete accessor.normalized;
  if (!keptSparse) {
    moveAccessor(store, accessor, addViewOf(store, element, numbers, use.target));
    return;
  }
  store.releasedViews.add(keptSparse.values.bufferView);
  accessor.componentType = element.componentType;
  keptSparse.values.bufferView = addViewOf(store, element, numbers).bufferView;
  delete keptSparse.values.byteOffset;
}

/** The same values, in the narrowest type that holds what the change makes of them. */
async function widened(
  store: BufferStore,
  index: number,
  stored: ComponentArray,
  { change }: AccessorUse,
): Promise<Values> {
  const accessor = accessorAt(store.gltf, index);
  // Signed and unsigned normalized integers have different steps, so only floats hold the latter.
  const needsFloats = accessor.normalized || computes(change.rule as Rule);
  const element = elementOf({
    type: accessor.type,
    componentType: needsFloats ? FLOAT : signedTypeFor(stored, index),
  });
  const numbers = await allocateComponents(
    store,
    element,
    stored.length / element.offsets.length,
    `accessors[${index}]`,
  );
  numbers.set(stored);
  if (accessor.normalized) {
    const { largest } = elementOf(accessor);
    for (let at = 0; at < numbers.length; at++) numbers[at] = Math.max(numbers[at] / largest, -1);
  }
  return { element, numbers };
}

function signedTypeFor(numbers: ComponentArray, index: number): number {
  const { min, max } = new Extremes(1).include(numbers);
  const largest = Math.max(-min[0], max[0]);
  if (largest > LARGEST_EXACT_FLOAT) {
    throw unsupported(
      `accessors[${index}] holds integers as large as ${largest}, too large for a float to hold exactly: ` +
        'export the model with floats.',
    );
  }
  const fits = (componentType: number): boolean => {
    const element = elementOf({ type: 'SCALAR', componentType });
    return largest <= element.largest && element.size >= numbers.BYTES_PER_ELEMENT;
  };
  return [BYTE, SHORT].find(fits) ?? FLOAT;
}
