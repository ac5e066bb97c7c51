// What the objects of a scene draw: each geometry once, by the kind of object that draws it, and the instances.
import type { IndexArray } from '../core/buffers/array-types.js';
import type { Work } from '../core/buffers/work.js';
import { addToGroup } from '../core/mesh/groups.js';
import type { MeshSettings, Topology } from '../core/mesh/parts.js';
import * as quantities from '../core/quantities/table.js';
import { type AttributeData, describeAttribute, describeAttributes } from './attributes.js';
import type { AttributeLike, GeometryLike } from './geometry-like.js';
import { type GeometryParts, geometryParts, splitAtRanges, unorderedPart } from './geometry-parts.js';
import {
  type DescribedGeometry,
  geometryWork,
  hasVolumes,
  releaseGpuCopies,
  type Volumes,
} from './geometry-work.js';
import { drawnGeometry, nameOf, type SceneObject } from './object-like.js';
import type { SceneGraph } from './scene-graph.js';
import { Widening } from './widening.js';

export function drawableWork(graph: SceneGraph, settings: MeshSettings): Work<void> {
  const users = new Map<GeometryLike, SceneObject[]>();
  const volumes: Volumes[] = [];
  graph.forEach((_, object) => {
    const geometry = drawnGeometry(object);
    if (!geometry) return;
    addToGroup(users, geometry, object);
    if (hasVolumes(object)) volumes.push({ holder: object, positions: undefined });
    if (!object._geometryInfo) return;
    for (const holder of object._geometryInfo)
      volumes.push({ holder, positions: geometry.attributes.position });
  });
  const widening = new Widening(settings.conversion);
  const described = Array.from(users, ([geometry, objects]) =>
    describeDrawn(geometry, objects, widening, settings),
  );
  const work = geometryWork(described, settings, volumes);
  const finish = (): void => {
    if (widening.isNeeded) {
      // A buffer on the GPU cannot grow.
      releaseGpuCopies(described);
      widening.replaceArrays();
    }
    work.finish();
  };
  return { ...work, finish };
}

function describeDrawn(
  geometry: GeometryLike,
  objects: readonly SceneObject[],
  widening: Widening,
  settings: MeshSettings,
): DescribedGeometry {
  const mesh = objects.find((object) => object.isMesh);
  const name = `${nameOf(mesh ?? objects[0])}.geometry`;
  if (mesh && settings.reverses) checkNoLineAmong(objects, mesh);
  // Lines and points both stay in order.
  const topology: Topology = mesh ? 'triangle-list' : 'points';
  const attributes = describeAttributes(name, geometry).map((data) => widening.widenedIfNeeded(data));
  const whole = geometryParts(name, geometry, attributes, topology, settings);
  const parts = mesh && settings.reverses ? whole.flatMap((part) => withoutSpareRoom(part, mesh)) : whole;
  if (!mesh && settings.reverses && geometry.index) parts.push(keptIndexPart(name, geometry.index));
  for (const object of objects) {
    const matrices = instanceMatrices(object);
    if (matrices) parts.push(unorderedPart(name, [matrices]));
  }
  return { name, geometry, parts };
}

function checkNoLineAmong(objects: readonly SceneObject[], mesh: SceneObject): void {
  const line = objects.find((object) => object.isLine);
  if (!line) return;
  throw new RangeError(
    `${nameOf(line)} shares its geometry with ${nameOf(mesh)}, so turning the faces over would redraw the line: ` +
      'give it geometry.clone().',
  );
}

/** Listing the index of lines or points makes it an error for a mesh to turn its faces over in the same bytes. */
function keptIndexPart(name: string, index: AttributeLike): GeometryParts {
  return { ...unorderedPart(name, []), indices: index.array as IndexArray, indicesName: `${name}.index` };
}

/** A batch's geometries need not start on a multiple of 3, and any mesh may end in part of a triangle. */
function withoutSpareRoom(part: GeometryParts, mesh: SceneObject): GeometryParts[] {
  if (part.topology !== 'triangle-list') return [part];
  const batched = mesh._geometryInfo?.filter(({ active }) => active);
  if (batched) return splitAtRanges(part, batched);
  const isWhole = part.index || part.vertexCount % 3 === 0;
  return isWhole ? [part] : splitAtRanges(part, [{ start: 0, count: part.vertexCount }]);
}

/** All that there is room for, as an `InstancedMesh` may raise its count again. */
function instanceMatrices(object: SceneObject): AttributeData | undefined {
  const matrices = object.isBatchedMesh ? batchMatrices(object) : object.instanceMatrix;
  return matrices && describeAttribute(`${nameOf(object)}.instanceMatrix`, matrices, quantities.transform);
}

/** A batch keeps its matrices in a texture, which stands in for an attribute here. */
function batchMatrices(batch: SceneObject): AttributeLike {
  const texture = batch._matricesTexture;
  if (!texture || !batch._geometryInfo) {
    throw new TypeError(
      `${nameOf(batch)} has been disposed of, or is from a release of three that stores batches in another way: ` +
        'take it out of the scene, and build a new one from converted geometries and matrices.',
    );
  }
  const array = texture.image.data;
  return {
    array,
    itemSize: 16,
    count: array.length / 16,
    normalized: false,
    set needsUpdate(value: boolean) {
      texture.needsUpdate = value;
    },
  };
}
