// Converts the numbers of tracks. They change in place, where the actions of a running mixer go on reading them.
import type { Job } from '../core/backends/job.js';
import type { Backend } from '../core/backends/run.js';
import { FLOAT_ARRAYS, type FloatArray } from '../core/buffers/array-types.js';
import type { Work } from '../core/buffers/work.js';
import { isTypedArray, readArrayType } from '../core/checks/arrays.js';
import { reordering } from '../core/conventions/signed-permutation.js';
import { groupBy } from '../core/mesh/groups.js';
import { type Extent, settleOverlaps } from '../core/mesh/overlaps.js';
import { cachedPlan, makePlan, type Plan, SCALAR_BYTES, type ScalarType } from '../core/plans/plan.js';
import { mixesAny, type Rule } from '../core/quantities/rule.js';
import type { TrackChange } from './clips.js';
import type { TrackLike } from './object-like.js';

/** A Bézier track's control points: a time and a value for each number of each key. */
interface ControlPoints {
  inTangents?: FloatArray;
  outTangents?: FloatArray;
}

/** An array of a track, and what has to happen to it. */
interface ArrayUse extends Extent {
  /** The array is `holder[key]`. */
  readonly holder: object;
  readonly key: string;
  readonly array: FloatArray;
  /** An array that has to stay as it is has none. */
  readonly plan: Plan | undefined;
  /** A converted copy, which replaces the array. */
  copy?: FloatArray;
  /** Another use that makes the same change to the same bytes, and so stands for this one. */
  duplicateOf?: ArrayUse;
}

export function keyframeWork(changes: ReadonlyMap<TrackLike, TrackChange>, backend: Backend): Work<void> {
  const uses = [...changes].flatMap(([track, change]) => arraysOf(track, change));
  separateShared(uses);
  const jobs: Job[] = [];
  for (const { array, copy, plan, duplicateOf } of uses) {
    if (!plan || duplicateOf) continue;
    jobs.push({ plan, view: copy ?? array, byteOffset: 0, count: array.byteLength / plan.stride });
  }
  const finish = (): void => {
    for (const use of uses) {
      const { copy } = use.duplicateOf ?? use;
      if (copy) Object.assign(use.holder, { [use.key]: copy });
    }
    for (const [track, { trackName }] of changes) track.name = trackName;
  };
  return { jobs, backend, finish };
}

function arraysOf(track: TrackLike, { name, rule }: TrackChange): ArrayUse[] {
  const { times, values } = track;
  if (!rule) return [...useOf(track, 'times'), ...useOf(track, 'values')];
  const type = readArrayType(`${name}.values`, values, FLOAT_ARRAYS);
  const { length } = rule.sources;
  // A cubic track from glTF has a tangent on each side of each value. Rules are linear, so all convert alike.
  if (values.length !== times.length * length && values.length !== 3 * times.length * length) {
    throw new RangeError(
      `${name} has ${values.length} numbers for ${times.length} times: give it ${length} for each.`,
    );
  }
  const uses = [...useOf(track, 'times'), ...useOf(track, 'values', valuePlan(rule, type))];
  const { settings = {} } = track as { settings?: ControlPoints };
  for (const key of ['inTangents', 'outTangents'] as const) {
    const points = settings?.[key];
    if (!points) continue;
    const pointType = readArrayType(`${name}.settings.${key}`, points, FLOAT_ARRAYS);
    if (mixesAny(rule) || points.length !== 2 * values.length) {
      throw new RangeError(
        `${name} has ${key} that cannot follow its values: resample it as a linear track.`,
      );
    }
    uses.push(...useOf(settings, key, controlPointPlan(rule, pointType)));
  }
  return uses;
}

/** Empty for a plain array, such as the values of a string track. */
function useOf(holder: object, key: string, plan?: Plan): ArrayUse[] {
  const array = (holder as Record<string, FloatArray>)[key];
  if (!isTypedArray(array)) return [];
  const { byteOffset: start, byteLength } = array;
  return [{ holder, key, array, plan, start, end: start + byteLength, stride: 1, itemBytes: 1 }];
}

function valuePlan(rule: Rule, type: ScalarType): Plan {
  return cachedPlan(`values ${type} ${JSON.stringify(rule)}`, () =>
    makePlan(rule.sources.length * SCALAR_BYTES[type], [{ rule, type, at: 0 }]),
  );
}

function controlPointPlan(rule: Rule, type: ScalarType): Plan {
  const size = SCALAR_BYTES[type];
  const times = rule.sources.map((_, index) => 2 * index * size);
  return cachedPlan(`control points ${type} ${JSON.stringify(rule)}`, () =>
    makePlan(2 * times.length * size, [
      { rule: reordering(rule.sources), type, at: times },
      { rule, type, at: times.map((at) => at + size) },
    ]),
  );
}

/**
 * Loaders give tracks with equal numbers one array. Where two need the same change, one stands for both.
 * Where they do not, one gets a copy.
 */
function separateShared(uses: readonly ArrayUse[]): void {
  for (const inOneBuffer of groupBy(uses, ({ array }) => array.buffer).values()) {
    inOneBuffer.sort((a, b) => a.start - b.start);
    if (inOneBuffer.length > 1) settleOverlaps(inOneBuffer, ({ plan }) => plan !== undefined, separate);
  }
}

function separate(earlier: ArrayUse, later: ArrayUse): ArrayUse {
  const leaving = later.plan ? later : earlier;
  const isDuplicate =
    earlier.start === later.start && earlier.end === later.end && earlier.plan === later.plan;
  if (isDuplicate) later.duplicateOf = earlier;
  else leaving.copy = leaving.array.slice();
  return leaving;
}
