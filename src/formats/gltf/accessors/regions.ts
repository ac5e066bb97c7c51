// Which bytes each accessor covers, so that shared bytes are measured, copied and converted once.

import { identity } from '../../../core/conventions/signed-permutation.js';
import { groupBy } from '../../../core/mesh/groups.js';
import { type Extent, settleOverlaps } from '../../../core/mesh/overlaps.js';
import { cachedPlan, makePlan, type Plan, reversedTrianglePlan } from '../../../core/plans/plan.js';
import type { Block } from '../buffers/block.js';
import type { BufferStore } from '../buffers/buffer-store.js';
import { byStart, overlappingGroups, type Span, splitByOverlap } from '../buffers/spans.js';
import { accessorAt, BYTE } from '../document/schema.js';
import { type AccessorChange, NO_CHANGE } from './changes.js';
import { type AccessorRun, elementOf, extentOf, runsOf, type StridedLayout } from './layout.js';

/** A run of an accessor, and its bytes in a block. */
export interface LocatedRun extends StridedLayout, Span, Extent {
  readonly accessor: number;
  readonly part: AccessorRun['part'];
  readonly bufferView: number;
  readonly block: Block;
  readonly normalized: boolean;
  readonly change: AccessorChange;
  /** Set on a region that was joined from overlapping runs: those runs, in order of start. */
  readonly joined: readonly LocatedRun[] | undefined;
}

/** For the bytes of images and the like. It sorts after every accessor. */
const NO_ACCESSOR = 2 ** 30 - 1;
const ONE_BYTE = elementOf({ type: 'SCALAR', componentType: BYTE });

/** An accessor's runs. Its `change` does not concern sparse indices. */
export function locatedRunsOf(store: BufferStore, index: number, change = NO_CHANGE): LocatedRun[] {
  const accessor = accessorAt(store.gltf, index);
  const normalized = accessor.normalized === true;
  return runsOf(store.gltf, accessor).map((run) =>
    locate(store, run, index, normalized, run.part === 'sparse.indices' ? NO_CHANGE : change),
  );
}

/** The runs that a region is made of. */
export function membersOf(region: LocatedRun): readonly LocatedRun[] {
  return region.joined ?? [region];
}

/** How many elements of a region come before one of its members. */
export function firstElementOf(member: LocatedRun, region: LocatedRun): number {
  return (member.start - region.start) / region.stride;
}

/**
 * Joins the runs that overlap, line up and agree, in `distinctionOf` too, into regions. Returns each block's
 * regions in order of start.
 */
export function joinIntoRegions(
  runs: readonly LocatedRun[],
  distinctionOf?: (run: LocatedRun) => unknown,
): Map<Block, LocatedRun[]> {
  const keyOf = (run: LocatedRun): string => `${kindOf(run)} ${phaseOf(run)} ${distinctionOf?.(run)}`;
  const regionsByBlock = new Map<Block, LocatedRun[]>();
  for (const [block, inBlock] of groupBy(runs, (run) => run.block)) {
    const { apart: regions, overlapping } = splitByOverlap(inBlock.sort(byStart));
    for (const alike of groupBy(overlapping, keyOf).values()) {
      for (const { spans, end } of overlappingGroups(alike)) regions.push(regionOf(spans, end));
    }
    if (overlapping.length > 0) regions.sort(byStartAndAccessor);
    regionsByBlock.set(block, regions);
  }
  return regionsByBlock;
}

/** The regions of every byte that has a meaning, each with the change that it needs. */
export function regionsOfDocument(
  store: BufferStore,
  changeOf: (accessor: number) => AccessorChange,
): Map<Block, LocatedRun[]> {
  const { gltf, views } = store;
  const runs: LocatedRun[] = [];
  const hasAccessor = new Uint8Array(views.length);
  for (const index of (gltf.accessors ?? []).keys()) {
    for (const whole of locatedRunsOf(store, index, changeOf(index))) {
      hasAccessor[whole.bufferView] = 1;
      // Indices past the last whole triangle stay as they are.
      const spare = whole.change.reverses === 'triangles' ? whole.count % 3 : 0;
      if (whole.count > spare) runs.push(spare > 0 ? withCount(whole, whole.count - spare) : whole);
    }
  }
  // The other views hold images and the like.
  for (const [bufferView, { buffer, byteLength: count }] of views.entries()) {
    if (
      hasAccessor[bufferView] ||
      count === 0 ||
      store.releasedViews.has(bufferView) ||
      !store.blocks[buffer]
    )
      continue;
    const run = { part: 'dense', bufferView, byteOffset: 0, element: ONE_BYTE, count, stride: 1 } as const;
    runs.push(locate(store, run, NO_ACCESSOR, false, NO_CHANGE));
  }
  return joinIntoRegions(runs);
}

/** The accessors that have to move away, because other data needs their bytes to be something else. */
export function contestedAccessors(regionsByBlock: ReadonlyMap<Block, readonly LocatedRun[]>): number[] {
  const contested = new Set<number>();
  const changes = ({ change }: LocatedRun): boolean => change !== NO_CHANGE;
  for (const regions of regionsByBlock.values()) {
    settleOverlaps(splitByOverlap(regions).overlapping, changes, (earlier, later) => {
      const moving = changes(later) ? later : earlier;
      for (const { accessor } of membersOf(moving)) contested.add(accessor);
      return moving;
    });
  }
  return [...contested];
}

/** The latest plan of each change. Nearly all its regions are alike, and comparing is faster than building a key. */
const latestPlans = new WeakMap<
  AccessorChange,
  Pick<LocatedRun, 'element' | 'stride' | 'normalized'> & { plan: Plan }
>();

/** The plan that converts a region's elements, or its triangles of them. */
export function planFor(region: LocatedRun): Plan {
  const { change, element, stride, normalized } = region;
  const latest = latestPlans.get(change);
  if (latest?.element === element && latest.stride === stride && latest.normalized === normalized) {
    return latest.plan;
  }
  const plan = cachedPlan(`glTF ${kindOf(region)}`, () => {
    const { rule = identity(element.offsets.length), reverses } = change;
    const binding = { rule, type: element.scalar, at: element.offsets, normalized };
    return reverses ? reversedTrianglePlan(stride, binding) : makePlan(stride, [binding]);
  });
  latestPlans.set(change, { element, stride, normalized, plan });
  return plan;
}

/** Equal for the runs that one plan converts. */
function kindOf({ change, element, normalized, stride }: LocatedRun): string {
  return `${change.key} ${element.type} ${element.scalar} ${normalized} ${stride}`;
}

/** Equal where records line up. A whole fan or strip is one record. */
function phaseOf({ start, stride, count, change: { reverses } }: LocatedRun): number | string {
  if (reverses === 'fan' || reverses === 'strip') return `${start} ${count}`;
  return start % (reverses ? 3 * stride : stride);
}

function locate(
  store: BufferStore,
  run: AccessorRun,
  accessor: number,
  normalized: boolean,
  change: AccessorChange,
): LocatedRun {
  const { part, bufferView, element, count } = run;
  const { block, start: viewStart } = store.locate(bufferView);
  const start = viewStart + run.byteOffset;
  const end = start + extentOf(run);
  const itemBytes = element.size;
  // Ignore the view's stride for a single element.
  const stride = count > 1 ? run.stride : itemBytes;
  return {
    accessor,
    part,
    bufferView,
    block,
    start,
    end,
    element,
    count,
    stride,
    itemBytes,
    normalized,
    change,
    joined: undefined,
  };
}

/** Of two that start together, the earlier accessor keeps its place. Bytes of no accessor count as the last. */
function byStartAndAccessor(a: LocatedRun, b: LocatedRun): number {
  return a.start - b.start || a.accessor - b.accessor;
}

function withCount(run: LocatedRun, count: number): LocatedRun {
  return { ...run, count, end: run.start + extentOf({ ...run, count }) };
}

function regionOf(joined: readonly LocatedRun[], end: number): LocatedRun {
  const [first] = joined;
  if (joined.length === 1) return first;
  return { ...first, end, count: (end - first.itemBytes - first.start) / first.stride + 1, joined };
}
