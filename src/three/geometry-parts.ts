// Describes a three.js geometry as meshes.
import { INDEX_ARRAYS, type IndexArray } from '../core/buffers/array-types.js';
import { readArrayType } from '../core/checks/arrays.js';
import {
  isStripOrFan,
  type MeshParts,
  type MeshSettings,
  readTopology,
  type Topology,
} from '../core/mesh/parts.js';
import { countTriangles } from '../core/mesh/winding.js';
import { type AttributeData, kindOf } from './attributes.js';
import type { AttributeLike, DrawRange, GeometryLike } from './geometry-like.js';

export interface GeometryParts extends MeshParts {
  readonly vertexData: readonly AttributeData[];
  /** The index attribute, where its triangles turn over. */
  readonly index?: AttributeLike | null;
}

/** The geometry's triangles, where they turn over, and the data that stays in order. */
export function geometryParts(
  name: string,
  geometry: GeometryLike,
  all: readonly AttributeData[],
  givenTopology: Topology | undefined,
  settings: MeshSettings,
): GeometryParts[] {
  if (all.length === 0) return [];
  if (!kindOf(geometry).canHaveFaces) return [unorderedPart(name, all)];
  // Where no face turns over, it does not matter what the vertices form.
  const topology = readTopology('topology', givenTopology, Boolean(geometry.index) || !settings.reverses);
  if (!settings.reverses || topology === 'points' || topology === 'lines') return [unorderedPart(name, all)];
  const indices = geometry.index ? drawnIndices(name, geometry, geometry.index, givenTopology) : undefined;
  if (!all.some(isInstanced)) return [trianglePart(name, geometry, all, indices, topology)];
  const ofVertices = all.filter((data) => !isInstanced(data));
  return [
    trianglePart(name, geometry, ofVertices, indices, topology),
    unorderedPart(name, all.filter(isInstanced)),
  ];
}

/**
 * Splits a list of triangles so that only the whole triangles in `ranges` turn over. The ranges, which do not
 * overlap, count indices if there are any, and else vertices.
 */
export function splitAtRanges(part: GeometryParts, ranges: readonly DrawRange[]): GeometryParts[] {
  const { name, index, vertexData, vertexCount } = part;
  const spans = ranges
    .map(({ start, count }) => ({ start, end: start + count - (count % 3) }))
    .sort((a, b) => a.start - b.start);
  if (index) {
    const indices = index.array as IndexArray;
    const lists = spans.map(({ start, end }) => ({
      ...part,
      vertexData: [],
      indices: indices.subarray(start, end),
    }));
    return [unorderedPart(name, vertexData), ...lists];
  }
  const between = (start: number, end: number): AttributeData[] =>
    vertexData.map((data) => ({
      ...data,
      byteOffset: data.byteOffset + start * data.stride,
      count: end - start,
    }));
  const parts: GeometryParts[] = [];
  let done = 0;
  for (const { start, end } of spans) {
    if (start > done) parts.push(unorderedPart(name, between(done, start)));
    parts.push({ ...part, vertexData: between(start, end), vertexCount: end - start });
    done = end;
  }
  if (vertexCount > done) parts.push(unorderedPart(name, between(done, vertexCount)));
  return parts;
}

/** Whether it has a value for each instance, and so belongs to no vertex. */
function isInstanced({ attribute }: AttributeData): boolean {
  return Boolean(attribute.isInstancedBufferAttribute || attribute.data?.isInstancedInterleavedBuffer);
}

export function unorderedPart(name: string, vertexData: readonly AttributeData[]): GeometryParts {
  return {
    name,
    topology: 'points',
    vertexCount: 0,
    vertexData,
    indices: undefined,
    indicesName: '',
    replaceIndices: doNothing,
    index: undefined,
  };
}

function doNothing(): void {}

function trianglePart(
  name: string,
  geometry: GeometryLike,
  vertexData: readonly AttributeData[],
  indices: IndexArray | undefined,
  topology: Topology,
): GeometryParts {
  const { index, attributes, drawRange, groups = [] } = geometry;
  const positions = vertexData.find(({ attribute }) => attribute === attributes.position) ?? vertexData[0];
  const vertexCount = positions?.count ?? 0;
  const ranges = drawRange ? [drawRange, ...groups] : groups;
  checkRanges(name, ranges, index?.count ?? vertexCount, isStripOrFan(topology));
  const movesVertices = !index && topology === 'triangle-list';
  const uneven = movesVertices ? vertexData.find(({ count }) => count !== vertexCount) : undefined;
  if (uneven) {
    throw new RangeError(
      `${uneven.name} has ${uneven.count} items for ${vertexCount} vertices: give it one for each.`,
    );
  }
  const replaceIndices = (replacement: IndexArray): void => {
    // three chooses the type for a plain array, which would lose the restart markers of an existing index.
    const Attribute = index?.constructor as new (array: IndexArray, itemSize: number) => AttributeLike;
    geometry.setIndex(index ? new Attribute(replacement, 1) : Array.from(replacement));
    for (const range of ranges) range.count = Math.max(range.count, replacement.length);
  };
  return {
    name,
    topology,
    vertexCount,
    vertexData,
    indices,
    indicesName: `${name}.index`,
    replaceIndices,
    index,
  };
}

/**
 * An index with room reserved, as a `BatchedMesh` has, may end in part of a triangle, which is never drawn.
 * If those last indices are in use and no topology is given, this is no triangle list, so it throws.
 */
function drawnIndices(
  name: string,
  { drawRange }: GeometryLike,
  index: AttributeLike,
  givenTopology: Topology | undefined,
): IndexArray {
  readArrayType(`${name}.index`, index.array, INDEX_ARRAYS);
  const array = index.array as IndexArray;
  const whole = array.length - (array.length % 3);
  if (whole === array.length || (givenTopology && isStripOrFan(givenTopology))) return array;
  const isRestDrawn = !drawRange || drawRange.start + drawRange.count > whole;
  const isRestInUse = isRestDrawn && array.subarray(whole).some((vertex) => vertex !== 0);
  if (isRestInUse && !givenTopology) countTriangles(`${name}.index`, array);
  return array.subarray(0, whole);
}

/** Turning triangles over keeps a drawn range only if it starts on a triangle, or is the whole strip or fan. */
function checkRanges(name: string, ranges: readonly DrawRange[], total: number, mustBeWhole: boolean): void {
  for (const { start, count } of ranges) {
    if (mustBeWhole ? start !== 0 || count < total : start % 3 !== 0) {
      throw new RangeError(
        `${name} has a group or draw range (start ${start}, count ${count}) that reversing would scramble: ` +
          `${mustBeWhole ? 'draw the whole strip or fan' : 'start it on a multiple of 3'}, or set winding: 'keep'.`,
      );
    }
  }
}
