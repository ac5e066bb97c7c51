// Turns checked meshes into jobs, in which bytes that several arrays share are converted once.
import type { Job } from '../backends/job.js';
import { INDEX_ARRAYS, type IndexArray } from '../buffers/array-types.js';
import { checkNegatable, type Work } from '../buffers/work.js';
import { readArrayType } from '../checks/arrays.js';
import { itemPlan } from '../plans/item-plans.js';
import { type Plan, SCALAR_BYTES } from '../plans/plan.js';
import { type Extent, settleOverlaps } from './overlaps.js';
import { isRun, type MeshParts, type MeshSettings, type VertexData } from './parts.js';
import { countTriangles, indexPlan, type RunTopology, reverseRuns } from './winding.js';

/** The bytes that one array covers, and what has to happen to them. */
interface ArrayUse extends Extent {
  readonly name: string;
  readonly view: ArrayBufferView;
  /** A plan, the kind of run to reverse, or nothing for bytes that only have to stay as they are. */
  readonly change: Plan | RunTopology | undefined;
  readonly byteOffset: number;
  /** How many records the plan has. */
  readonly count: number;
  /** An earlier use that makes the same change to the same bytes, and so stands for this one. */
  duplicateOf: ArrayUse | undefined;
}

/** A strip or fan that turns over, with its indices if it has any. */
interface Run {
  readonly mesh: MeshParts;
  readonly topology: RunTopology;
  readonly indices: ArrayUse | undefined;
}

export function meshWork<Result>(
  meshes: readonly MeshParts[],
  settings: MeshSettings,
  result: Result,
): Work<Result> {
  const uses: ArrayUse[] = [];
  const runs: Run[] = [];
  for (const mesh of meshes) {
    const { topology } = mesh;
    const indices = mesh.indices && indexUse(mesh, mesh.indices, settings);
    const movesVertices = isUnindexedList(mesh) && settings.reverses;
    for (const data of mesh.vertexData) uses.push(vertexUse(data, settings, movesVertices));
    if (indices) uses.push(indices);
    if (settings.reverses && isRun(topology)) runs.push({ mesh, topology, indices });
  }
  markDuplicates(uses);
  const jobs: Job[] = [];
  for (const { name, change, view, byteOffset, count, duplicateOf } of uses) {
    if (typeof change !== 'object' || duplicateOf) continue;
    const job = { plan: change, view, byteOffset, count };
    checkNegatable(name, job);
    jobs.push(job);
  }
  const finish = (): Result => {
    turnRunsOver(runs);
    return result;
  };
  return { jobs, backend: settings.backend, finish };
}

function isUnindexedList({ name, indices, topology, vertexCount }: MeshParts): boolean {
  if (indices || topology !== 'triangle-list') return false;
  if (vertexCount % 3 === 0) return true;
  throw new RangeError(
    `${name} has ${vertexCount} vertices and no indices, which is not whole triangles: ` +
      'pass a multiple of 3, or set topology.',
  );
}

/** Where vertices move, the record is a whole triangle, which is converted and turned over in one pass. */
function vertexUse(data: VertexData, { conversion }: MeshSettings, movesVertices: boolean): ArrayUse {
  const { name, view, byteOffset, stride } = data;
  const itemBytes = data.length * SCALAR_BYTES[data.type];
  const start = view.byteOffset + byteOffset;
  const end = data.count === 0 ? start : start + (data.count - 1) * stride + itemBytes;
  const change = data.quantity || movesVertices ? itemPlan(data, conversion, movesVertices) : undefined;
  const count = movesVertices ? data.count / 3 : data.count;
  return { name, view, start, end, stride, itemBytes, change, byteOffset, count, duplicateOf: undefined };
}

function indexUse(
  { indicesName: name, topology }: MeshParts,
  view: IndexArray,
  { reverses }: MeshSettings,
): ArrayUse {
  const type = readArrayType(name, view, INDEX_ARRAYS);
  const count = topology === 'triangle-list' ? countTriangles(name, view) : 0;
  let change: ArrayUse['change'];
  if (reverses && topology === 'triangle-list') change = indexPlan(type);
  if (reverses && isRun(topology)) change = topology;
  const itemBytes = SCALAR_BYTES[type];
  const start = view.byteOffset;
  const end = start + view.byteLength;
  return {
    name,
    view,
    start,
    end,
    stride: itemBytes,
    itemBytes,
    change,
    byteOffset: 0,
    count,
    duplicateOf: undefined,
  };
}

/** Throws where two arrays share bytes without being duplicates, since one of them would come out wrong. */
function markDuplicates(uses: readonly ArrayUse[]): void {
  const firstUses = new Map<ArrayBufferLike, ArrayUse>();
  const sharedBuffers = new Map<ArrayUse, ArrayUse[]>();
  for (const use of uses) {
    if (use.start === use.end) continue;
    const first = firstUses.get(use.view.buffer);
    if (!first) firstUses.set(use.view.buffer, use);
    else if (sharedBuffers.has(first)) sharedBuffers.get(first)?.push(use);
    else sharedBuffers.set(first, [first, use]);
  }
  for (const inOneBuffer of sharedBuffers.values()) {
    inOneBuffer.sort((a, b) => a.start - b.start);
    settleOverlaps(inOneBuffer, ({ change }) => change !== undefined, markDuplicate);
  }
}

function markDuplicate(earlier: ArrayUse, later: ArrayUse): ArrayUse {
  const isSameBytes =
    earlier.start === later.start && earlier.end === later.end && earlier.stride === later.stride;
  // Positions and normals have plans of their own, which are equal where there is no scale.
  const isSameChange =
    earlier.change === later.change || JSON.stringify(earlier.change) === JSON.stringify(later.change);
  if (!isSameBytes || !isSameChange) {
    throw new RangeError(
      `${later.name} ${isSameBytes ? 'has the same bytes as' : 'overlaps part of'} ${earlier.name}, ` +
        'and they have to change differently: pass a copy.',
    );
  }
  later.duplicateOf = earlier;
  return later;
}

function turnRunsOver(runs: readonly Run[]): void {
  const reversed = new Map<ArrayUse, IndexArray>();
  for (const { mesh, topology, indices } of runs) {
    if (!indices) {
      mesh.replaceIndices(reverseRuns(countingIndices(mesh.vertexCount), topology));
      continue;
    }
    const owner = indices.duplicateOf ?? indices;
    const result = reversed.get(owner) ?? reverseRuns(owner.view as IndexArray, topology);
    reversed.set(owner, result);
    if (result !== owner.view) mesh.replaceIndices(result);
  }
}

function countingIndices(count: number): IndexArray {
  // The largest index has to stay below the restart marker.
  const indices = count <= 0xffff ? new Uint16Array(count) : new Uint32Array(count);
  for (let index = 0; index < count; index++) indices[index] = index;
  return indices;
}
