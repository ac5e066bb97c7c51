// Turns checked meshes into jobs, in which bytes that several arrays share are converted once.
import type { Job } from '../backends/job.js';
import { INDEX_ARRAYS, type IndexArray } from '../buffers/array-types.js';
import { checkNegatable, type Work } from '../buffers/work.js';
import { readArrayType } from '../checks/arrays.js';
import { ItemPlans } from '../plans/item-plans.js';
import { NO_PLAN, SCALAR_BYTES } from '../plans/plan.js';
import { groupBy } from './groups.js';
import { type Extent, settleOverlaps } from './overlaps.js';
import { isStripOrFan, type MeshParts, type MeshSettings, type VertexData } from './parts.js';
import { countTriangles, indexPlan, reverseStripOrFan, type StripOrFan } from './winding.js';

/** One array's job, and the bytes that it covers. Nothing else is kept, as a scene has thousands of arrays. */
interface ArrayUse extends Job {
  readonly name: string;
  /** Set for the indices of a strip or fan that turns over, which no plan can do. */
  readonly stripOrFan: StripOrFan | undefined;
  readonly items: number;
  readonly itemBytes: number;
  readonly stride: number;
}

/** A strip or fan that turns over, with its indices if it has any. */
interface StripOrFanMesh {
  readonly mesh: MeshParts;
  readonly topology: StripOrFan;
  readonly indices: ArrayUse | undefined;
}

/** For each use that is left out, an earlier one that makes the same change to the same bytes. */
type Duplicates = Map<ArrayUse, ArrayUse>;

/** Takes meshes one by one, so that their descriptions need not be kept. */
export class MeshWorkBuilder {
  readonly #settings: MeshSettings;
  readonly #plans: ItemPlans;
  readonly #uses: ArrayUse[] = [];
  readonly #stripsAndFans: StripOrFanMesh[] = [];
  readonly #latestInBuffer = new Map<ArrayBufferLike, ArrayBufferView>();
  /** The buffers in which arrays may overlap. */
  readonly #sharedBuffers = new Set<ArrayBufferLike>();

  constructor(settings: MeshSettings) {
    this.#settings = settings;
    this.#plans = ItemPlans.of(settings.conversion);
  }

  add(mesh: MeshParts): void {
    const { topology, vertexData } = mesh;
    const { reverses } = this.#settings;
    const indices = mesh.indices && indexUse(mesh, mesh.indices, reverses);
    const movesVertices = isUnindexedList(mesh) && reverses;
    for (let index = 0; index < vertexData.length; index++) {
      this.#addUse(vertexUse(vertexData[index], this.#plans, movesVertices));
    }
    if (indices) this.#addUse(indices);
    if (reverses && isStripOrFan(topology)) this.#stripsAndFans.push({ mesh, topology, indices });
  }

  build<Result>(result: Result): Work<Result> {
    const uses = this.#uses;
    const shared = this.#sharedBuffers;
    const duplicates: Duplicates =
      shared.size > 0 ? findDuplicates(uses.filter(({ view }) => shared.has(view.buffer))) : new Map();
    const jobs = duplicates.size > 0 ? uses.filter((use) => !duplicates.has(use)) : uses;
    const finish = (): Result => {
      if (this.#stripsAndFans.length > 0) reverseStripsAndFans(this.#stripsAndFans, duplicates);
      return result;
    };
    return { jobs, backend: this.#settings.backend, finish };
  }

  #addUse(use: ArrayUse): void {
    if (use.plan.mayOverflow) checkNegatable(use.name, use);
    this.#uses.push(use);
    const { view } = use;
    const { buffer } = view;
    const latest = this.#latestInBuffer.get(buffer);
    if (latest && view.byteOffset < latest.byteOffset + latest.byteLength) this.#sharedBuffers.add(buffer);
    this.#latestInBuffer.set(buffer, view);
  }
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
function vertexUse(data: VertexData, plans: ItemPlans, movesVertices: boolean): ArrayUse {
  const { name, view, byteOffset, stride, count: items } = data;
  const plan = data.quantity || movesVertices ? plans.for(data, movesVertices) : NO_PLAN;
  const count = movesVertices ? items / 3 : items;
  const itemBytes = data.length * SCALAR_BYTES[data.type];
  return { plan, view, byteOffset, count, name, stripOrFan: undefined, items, itemBytes, stride };
}

function indexUse({ indicesName: name, topology }: MeshParts, view: IndexArray, reverses: boolean): ArrayUse {
  const type = readArrayType(name, view, INDEX_ARRAYS);
  const count = topology === 'triangle-list' ? countTriangles(name, view) : 0;
  const plan = reverses && topology === 'triangle-list' ? indexPlan(type) : NO_PLAN;
  const stripOrFan = reverses && isStripOrFan(topology) ? topology : undefined;
  const itemBytes = view.BYTES_PER_ELEMENT;
  const items = view.length;
  return { plan, view, byteOffset: 0, count, name, stripOrFan, items, itemBytes, stride: itemBytes };
}

interface UseExtent extends Extent {
  readonly use: ArrayUse;
}

/** Throws where two arrays share bytes without being duplicates, since one of them would come out wrong. */
function findDuplicates(uses: readonly ArrayUse[]): Duplicates {
  const duplicates: Duplicates = new Map();
  const extents = uses.filter(({ items }) => items > 0).map(extentOf);
  for (const inOneBuffer of groupBy(extents, ({ use }) => use.view.buffer).values()) {
    inOneBuffer.sort((a, b) => a.start - b.start);
    settleOverlaps(inOneBuffer, changes, (earlier, later) => {
      checkDuplicate(earlier, later);
      duplicates.set(later.use, earlier.use);
      return later;
    });
  }
  return duplicates;
}

function extentOf(use: ArrayUse): UseExtent {
  const { view, byteOffset, items, itemBytes, stride } = use;
  const start = view.byteOffset + byteOffset;
  return { use, start, end: start + (items - 1) * stride + itemBytes, stride, itemBytes };
}

function changes({ use }: UseExtent): boolean {
  return use.plan !== NO_PLAN || use.stripOrFan !== undefined;
}

function checkDuplicate(earlier: UseExtent, later: UseExtent): void {
  const isSameBytes =
    earlier.start === later.start && earlier.end === later.end && earlier.stride === later.stride;
  const [a, b] = [earlier.use, later.use];
  // Positions and normals have plans of their own, which are equal where there is no scale.
  const isSamePlan = a.plan === b.plan || JSON.stringify(a.plan) === JSON.stringify(b.plan);
  if (isSameBytes && isSamePlan && a.stripOrFan === b.stripOrFan) return;
  throw new RangeError(
    `${b.name} ${isSameBytes ? 'has the same bytes as' : 'overlaps part of'} ${a.name}, ` +
      'and they have to change differently: pass a copy.',
  );
}

function reverseStripsAndFans(stripsAndFans: readonly StripOrFanMesh[], duplicates: Duplicates): void {
  const reversed = new Map<ArrayUse, IndexArray>();
  for (const { mesh, topology, indices } of stripsAndFans) {
    if (!indices) {
      mesh.replaceIndices(reverseStripOrFan(sequentialIndices(mesh.vertexCount), topology));
      continue;
    }
    const owner = duplicates.get(indices) ?? indices;
    const result = reversed.get(owner) ?? reverseStripOrFan(owner.view as IndexArray, topology);
    reversed.set(owner, result);
    if (result !== owner.view) mesh.replaceIndices(result);
  }
}

function sequentialIndices(count: number): IndexArray {
  // The largest index has to stay below the restart marker.
  const indices = count <= 0xffff ? new Uint16Array(count) : new Uint32Array(count);
  for (let index = 0; index < count; index++) indices[index] = index;
  return indices;
}
