import { type Backend, readBackend } from '../backends/run.js';
import { type Accepting, INDEX_ARRAYS, type IndexArray } from '../buffers/array-types.js';
import { checkCallOptions, HARMLESS_KEYS } from '../buffers/options.js';
import { checkWritable, copyIndices, writeBack } from '../buffers/plain-arrays.js';
import { perform, type Work } from '../buffers/work.js';
import { readArrayType } from '../checks/arrays.js';
import { readOption } from '../checks/values.js';
import { identity } from '../conventions/signed-permutation.js';
import { cachedPlan, type Plan, reversedTrianglePlan, SCALAR_BYTES, type ScalarType } from '../plans/plan.js';
import { reverseFans, reverseStrips } from './strips.js';

const TRIANGLE_TOPOLOGIES = ['triangle-list', 'triangle-strip', 'triangle-fan'] as const;
type TriangleTopology = (typeof TRIANGLE_TOPOLOGIES)[number];
export type RunTopology = 'triangle-strip' | 'triangle-fan';

/** It always reverses, so it would not obey `winding`. */
const KEYS = HARMLESS_KEYS.filter((key) => key !== 'winding');

export interface WindingOptions {
  /** Default `'triangle-list'`. In fans and strips, an index with all bits set restarts. */
  topology?: TriangleTopology;
  backend?: Backend;
}

/**
 * Turns every triangle over, in place, and returns `indices`. A strip may have to grow: then the result is a
 * new array and `indices` is left alone, so use the result.
 *
 * @example
 * reverseWinding(new Uint16Array([0, 1, 2])); // 0 2 1
 */
export function reverseWinding<Indices extends Accepting<IndexArray | number[], Indices>>(
  indices: Indices,
  options?: WindingOptions,
): Indices {
  return perform(prepareWinding(indices as Indices & IndexArray, options));
}

export function prepareWinding<Indices extends IndexArray | number[]>(
  indices: Indices,
  options: WindingOptions = {},
): Work<Indices> {
  if (!Array.isArray(indices)) return windingWork(indices as Indices & IndexArray, options);
  checkWritable('indices', indices);
  const copy = copyIndices('indices', indices);
  const work = windingWork(copy, options);
  const finish = (): Indices => {
    const result = work.finish();
    return (result === copy ? writeBack(copy, indices) : Array.from(result)) as Indices;
  };
  return { ...work, finish };
}

function windingWork<Indices extends IndexArray>(indices: Indices, options: WindingOptions): Work<Indices> {
  checkCallOptions(options, KEYS);
  const topology = readOption(options, 'topology', options.topology, TRIANGLE_TOPOLOGIES);
  const backend = readBackend(options.backend);
  const type = readArrayType('indices', indices, INDEX_ARRAYS);
  if (topology !== 'triangle-list')
    return { jobs: [], backend, finish: () => reverseRuns(indices, topology) };
  const count = countTriangles('indices', indices);
  return {
    jobs: [{ plan: indexPlan(type), view: indices, byteOffset: 0, count }],
    backend,
    finish: () => indices,
  };
}

/** Turns over a list of indexed triangles. The type alone is its key, as joining strings slows a small call. */
export function indexPlan(type: ScalarType): Plan {
  return cachedPlan(type, () => reversedTrianglePlan(SCALAR_BYTES[type], { rule: identity(1), type, at: 0 }));
}

export function countTriangles(name: string, { length }: IndexArray): number {
  if (length % 3 === 0) return length / 3;
  throw new RangeError(
    `${name} has ${length} elements, which is not whole triangles: pass a multiple of 3, or set topology.`,
  );
}

export function reverseRuns<Indices extends IndexArray>(indices: Indices, topology: RunTopology): Indices {
  return topology === 'triangle-fan' ? reverseFans(indices) : reverseStrips(indices);
}
