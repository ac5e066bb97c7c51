// Keeps the min and max of accessors true to their data.
import { groupBy } from '../../../core/mesh/groups.js';
import { applied, type Rule } from '../../../core/quantities/rule.js';
import type { BufferStore } from '../buffers/buffer-store.js';
import type { RecordWork } from '../buffers/record-queue.js';
import { overflows } from '../document/errors.js';
import { type Accessor, accessorAt } from '../document/schema.js';
import { prefetch, readAccessor, readSparse } from './data.js';
import { Extremes, includeStored, segmentTree } from './extremes.js';
import { elementOf } from './layout.js';
import { joinIntoRegions, type LocatedRun, locatedRunsOf, membersOf } from './regions.js';

/**
 * Makes the min and max of these accessors match their data. A large GLB streams, and its JSON is written before
 * its data is read, so complete bounds are trusted there.
 */
export async function correctBounds(store: BufferStore, indices: readonly number[]): Promise<void> {
  const { gltf } = store;
  const dense: LocatedRun[] = [];
  const others: number[] = [];
  for (const index of indices) {
    const accessor = accessorAt(gltf, index);
    if (!hasBounds(accessor)) continue;
    const runs = locatedRunsOf(store, index);
    if (runs.every(({ block }) => block.streamsUnseen) && hasWholeBounds(accessor)) continue;
    if (runs.length === 1 && accessor.count > 0) dense.push(runs[0]);
    else others.push(index);
  }

  for (const [block, regions] of joinIntoRegions(dense)) {
    const segments: BoundsSegment[] = [];
    for (const region of regions) addSegments(region, segments);
    await block.scan(segments);
    for (const { region, extremes } of segments) {
      if (!region.joined) setBounds(accessorAt(gltf, region.accessor), extremes);
    }
    const sharedSegments = segments.filter(({ region }) => region.joined);
    for (const [region, own] of groupBy(sharedSegments, (segment) => segment.region))
      setSharedBounds(store, region, own);
  }
  await prefetch(others.flatMap((index) => locatedRunsOf(store, index)));
  for (const index of others) setBounds(accessorAt(gltf, index), await measureSparse(store, index));
}

/** Sets the bounds of an accessor that has any. One that was right keeps its digits. */
export function setBounds(accessor: Accessor, { min, max }: Extremes): void {
  if (!hasBounds(accessor)) return;
  const corrected = (measured: readonly number[], old: readonly number[] = []): number[] =>
    measured.map((extreme, component) => {
      const value = Number.isFinite(extreme) ? extreme : 0;
      return Number.isFinite(old[component]) && Math.fround(old[component]) === value
        ? old[component]
        : value;
    });
  accessor.min = corrected(min, accessor.min);
  accessor.max = corrected(max, accessor.max);
}

/**
 * Makes true bounds those of the converted data. On a negated component the new min comes from the old max, and
 * saturates as the data does. Rounding keeps the order of numbers, so a scaled bound is rounded as the data is.
 */
export function convertBounds(accessor: Accessor, index: number, rule: Rule): void {
  if (!accessor.min || !accessor.max) return;
  const { largest } = elementOf(accessor);
  const convert = (bound: readonly number[]): number[] =>
    rule.scalings?.length ? applied(rule, bound.map(Math.fround)).map(Math.fround) : applied(rule, bound);
  const min = convert(accessor.min);
  const max = convert(accessor.max);
  for (let component = 0; component < min.length; component++) {
    if (!Number.isFinite(max[component] - min[component])) throw overflows(`A value of accessors[${index}]`);
    if (rule.signs[component] > 0) continue;
    [min[component], max[component]] = [Math.min(max[component], largest), Math.min(min[component], largest)];
  }
  accessor.min = min;
  accessor.max = max;
}

function hasBounds({ min, max }: Accessor): boolean {
  return min !== undefined || max !== undefined;
}

function hasWholeBounds(accessor: Accessor): boolean {
  const width = elementOf(accessor).offsets.length;
  return [accessor.min, accessor.max].every(
    (bound) => bound?.length === width && bound.every(Number.isFinite),
  );
}

/** Measures some of a region's elements. */
class BoundsSegment implements RecordWork {
  readonly region: LocatedRun;
  readonly start: number;
  readonly count: number;
  readonly stride: number;
  readonly span: number;
  readonly extremes: Extremes;

  constructor(region: LocatedRun, start: number, count: number) {
    this.region = region;
    this.start = start;
    this.count = count;
    this.stride = region.stride;
    this.span = region.element.size;
    this.extremes = new Extremes(region.element.offsets.length);
  }

  run(window: Uint8Array, offset: number, count: number): void {
    includeStored(
      this.extremes,
      { element: this.region.element, count, stride: this.stride },
      window,
      offset,
    );
  }
}

/** A segment ends wherever an accessor starts or ends, so each element is measured once however many cover it. */
function addSegments(region: LocatedRun, segments: BoundsSegment[]): void {
  if (!region.joined) {
    segments.push(new BoundsSegment(region, region.start, region.count));
    return;
  }
  const edges = [...new Set(region.joined.flatMap(edgesOf))].sort((a, b) => a - b);
  for (let at = 1; at < edges.length; at++) {
    segments.push(new BoundsSegment(region, edges[at - 1], (edges[at] - edges[at - 1]) / region.stride));
  }
}

/** The offsets of a run's first element, and of the one that would follow its last. */
function edgesOf({ start, count, stride }: LocatedRun): [number, number] {
  return [start, start + count * stride];
}

function setSharedBounds(
  { gltf }: BufferStore,
  region: LocatedRun,
  segments: readonly BoundsSegment[],
): void {
  const segmentAt = new Map(segments.map(({ start }, index) => [start, index]));
  const extremesBetween = segmentTree(
    segments.map(({ extremes }) => extremes),
    region.element.offsets.length,
  );
  for (const member of membersOf(region)) {
    const [first, end] = edgesOf(member).map((edge) => segmentAt.get(edge) ?? segments.length);
    setBounds(accessorAt(gltf, member.accessor), extremesBetween(first, end));
  }
}

/** The zeros of an accessor with no view, such as a sparse morph target, are not written out. */
async function measureSparse(store: BufferStore, index: number): Promise<Extremes> {
  const accessor = accessorAt(store.gltf, index);
  const element = elementOf(accessor);
  const extremes = new Extremes(element.offsets.length);
  if (accessor.bufferView === undefined) {
    if (!accessor.sparse) return extremes;
    const { indices, values } = await readSparse(store, index);
    const replacesEachOnce = indices.every((place, at) => at === 0 || place > indices[at - 1]);
    if (replacesEachOnce) {
      if (indices.length < accessor.count) extremes.include(new element.Array(element.offsets.length));
      return extremes.include(values);
    }
  }
  return extremes.include(await readAccessor(store, index));
}
