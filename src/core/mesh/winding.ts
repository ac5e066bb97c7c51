import { type Backend, readBackend } from '../backends/run.js';
import { INDEX_ARRAYS, type IndexArray, indexClassOf } from '../buffers/array-types.js';
import {
  type AnyDestination,
  type BufferFunction,
  misplacedDestinationError,
  readDestination,
  unpackDestination,
} from '../buffers/destination.js';
import { checkCallOptions, HARMLESS_KEYS } from '../buffers/options.js';
import { checkWritable, copyIndices, writeBack } from '../buffers/plain-arrays.js';
import { perform, type Work } from '../buffers/work.js';
import { readArrayType } from '../checks/arrays.js';
import { readOption } from '../checks/values.js';
import { identity } from '../conventions/signed-permutation.js';
import {
  cachedPlan,
  makePlan,
  type Plan,
  reversedTrianglePlan,
  SCALAR_BYTES,
  type ScalarType,
} from '../plans/plan.js';
import { reverseFans, reverseStrips } from './strips.js';

const TRIANGLE_TOPOLOGIES = ['triangle-list', 'triangle-strip', 'triangle-fan'] as const;
type TriangleTopology = (typeof TRIANGLE_TOPOLOGIES)[number];
export type StripOrFan = 'triangle-strip' | 'triangle-fan';

/** `winding` is refused, as this function always reverses. */
const KEYS = [...HARMLESS_KEYS.filter((key) => key !== 'winding'), 'into'];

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
export const reverseWinding: BufferFunction<IndexArray, WindingOptions> = (
  indices,
  options,
  extra?: unknown,
) => perform(prepareWinding(indices, options, extra)) as never;

export function prepareWinding(
  given: unknown,
  options: WindingOptions & { into?: AnyDestination } = {},
  extra?: unknown,
): Work<unknown> {
  if (extra !== undefined || ArrayBuffer.isView(options)) throw misplacedDestinationError();
  checkCallOptions(options, KEYS);
  const topology = readOption(options, 'topology', options.topology, TRIANGLE_TOPOLOGIES);
  const backend = readBackend(options.backend);
  if (options.into !== undefined) return windingInto(given, options.into, topology, backend);
  const isList = Array.isArray(given);
  if (isList) checkWritable('indices', given);
  const indices = isList ? copyIndices('indices', given) : (given as IndexArray);
  const plan = indexPlan(readArrayType('indices', indices, INDEX_ARRAYS));
  const count = topology === 'triangle-list' ? countTriangles('indices', indices) : 0;
  const finish = (): unknown => {
    const result = topology === 'triangle-list' ? indices : reverseStripOrFan(indices, topology);
    if (!isList) return result;
    return result === indices ? writeBack(result, given) : Array.from(result);
  };
  return { jobs: [{ plan, view: indices, byteOffset: 0, count }], backend, finish };
}

function windingInto(
  given: unknown,
  into: AnyDestination,
  topology: TriangleTopology,
  backend: Backend,
): Work<unknown> {
  const indices = Array.isArray(given)
    ? copyIndices('indices', given, indexClassOf(unpackDestination(into).array))
    : (given as IndexArray);
  const type = readArrayType('indices', indices, INDEX_ARRAYS);
  if (topology === 'triangle-list') {
    const count = countTriangles('indices', indices);
    const { array, transfer } = readDestination(into, { array: indices, offset: 0, stride: 3 }, 3, count);
    const job = { plan: indexPlan(type), view: indices, byteOffset: 0, count, transfer };
    return { jobs: [job], backend, finish: () => array };
  }
  // A strip may grow, so it is reversed in a copy first. The destination must not overlap the original either.
  const view = reverseStripOrFan(new (indexClassOf(indices))(indices), topology);
  const { array, transfer } = readDestination(into, { array: view, offset: 0, stride: 1 }, 1, view.length);
  readDestination(into, { array: indices, offset: 0, stride: 1 }, 1, indices.length);
  const job = { plan: makePlan(SCALAR_BYTES[type], []), view, byteOffset: 0, count: view.length, transfer };
  return { jobs: [job], backend, finish: () => array };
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

export function reverseStripOrFan<Indices extends IndexArray>(
  indices: Indices,
  topology: StripOrFan,
): Indices {
  return topology === 'triangle-fan' ? reverseFans(indices) : reverseStrips(indices);
}
