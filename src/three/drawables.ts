// What the objects of a scene draw: each geometry once, by the kind of object that draws it, and the instances.
import type { IndexArray } from '../core/buffers/array-types.js';
import type { Work } from '../core/buffers/work.js';
import type { MeshSettings } from '../core/mesh/parts.js';
import * as quantities from '../core/quantities/table.js';
import { describeAttribute, describeAttributes } from './attributes.js';
import type { AttributeLike, GeometryLike } from './geometry-like.js';
import { type GeometryParts, geometryParts, splitAtRanges, unorderedPart } from './geometry-parts.js';
import { GeometryWorkBuilder } from './geometry-work.js';
import { drawnGeometry, nameOf, type SceneObject } from './object-like.js';
import type { SceneGraph } from './scene-graph.js';
import { Widening } from './widening.js';

export function drawableWork(graph: SceneGraph, settings: MeshSettings, isNamed: boolean): Work<void> {
  const builder = new GeometryWorkBuilder(settings);
  const widening = new Widening(settings.conversion);
  // For each geometry, the object that decides what its vertices form: a mesh, if any draws it.
  const users = new Map<GeometryLike, SceneObject>();
  const lines: SceneObject[] = [];
  graph.forEach((object) => {
    const geometry = drawnGeometry(object);
    if (!geometry) return;
    builder.addBoundingVolumes(object);
    const user = users.get(geometry);
    if (!user || (object.isMesh && !user.isMesh)) users.set(geometry, object);
    if (object.isLine) lines.push(object);
    if (object.isBatchedMesh || object.instanceMatrix) addInstances(builder, object, geometry);
  });
  if (settings.reverses) for (const line of lines) checkNotOnMesh(line, users);
  users.forEach((user, geometry) => {
    const name = isNamed ? `${nameOf(user)}.geometry` : '';
    builder.add(name, geometry, drawnParts(name, geometry, user, widening, settings));
  });
  const work = builder.build();
  const finish = (): void => {
    if (widening.isNeeded) {
      // A buffer on the GPU cannot grow.
      builder.releaseGpuCopies();
      widening.replaceArrays();
    }
    work.finish();
  };
  return { ...work, finish };
}

function drawnParts(
  name: string,
  geometry: GeometryLike,
  user: SceneObject,
  widening: Widening,
  settings: MeshSettings,
): GeometryParts[] {
  const attributes = describeAttributes(name, geometry);
  for (let index = 0; index < attributes.length; index++)
    attributes[index] = widening.widenedIfNeeded(attributes[index]);
  // Lines and points both stay in order.
  const parts = geometryParts(name, geometry, attributes, user.isMesh ? 'triangle-list' : 'points', settings);
  if (!settings.reverses) return parts;
  if (user.isMesh) return parts.flatMap((part) => wholeTriangles(part, user));
  return geometry.index ? [...parts, keptIndexPart(name, geometry.index)] : parts;
}

function checkNotOnMesh(line: SceneObject, users: ReadonlyMap<GeometryLike | undefined, SceneObject>): void {
  const mesh = users.get(line.geometry);
  if (!mesh?.isMesh) return;
  throw new RangeError(
    `${nameOf(line)} shares its geometry with ${nameOf(mesh)}, so turning the faces over would redraw the line: ` +
      'give it geometry.clone().',
  );
}

/** The index of lines or points must not change. Listing it refuses a mesh that would reverse the same bytes. */
function keptIndexPart(name: string, index: AttributeLike): GeometryParts {
  return { ...unorderedPart(name, []), indices: index.array as IndexArray, indicesName: `${name}.index` };
}

/** A batch's geometries need not start on a multiple of 3, and any mesh may end in part of a triangle. */
function wholeTriangles(part: GeometryParts, mesh: SceneObject): GeometryParts[] {
  if (part.topology !== 'triangle-list') return [part];
  const batched = mesh._geometryInfo?.filter(({ active }) => active);
  if (batched) return splitAtRanges(part, batched);
  const isWhole = part.index || part.vertexCount % 3 === 0;
  return isWhole ? [part] : splitAtRanges(part, [{ start: 0, count: part.vertexCount }]);
}

/** Converts the unused instances too, as an `InstancedMesh` may raise its count again. */
function addInstances(builder: GeometryWorkBuilder, object: SceneObject, geometry: GeometryLike): void {
  const name = `${nameOf(object)}.instanceMatrix`;
  const matrices = object.instanceMatrix ?? batchMatrices(object);
  builder.addPart(unorderedPart(name, [describeAttribute(name, matrices, quantities.transform)]));
  for (const holder of object._geometryInfo ?? [])
    builder.addBoundingVolumes(holder, geometry.attributes.position);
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
