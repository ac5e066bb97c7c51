import { perform } from '../core/buffers/work.js';
import { readMeshSettings, type WindingChoice } from '../core/mesh/parts.js';
import { describeAttributes } from './attributes.js';
import type { GeometryLike } from './geometry-like.js';
import { geometryParts } from './geometry-parts.js';
import { GeometryWorkBuilder } from './geometry-work.js';

export interface GeometryOptions extends WindingChoice {}

/**
 * Converts a three.js `BufferGeometry`, or an array of them, in place, and returns it: positions, normals,
 * tangents, morph attributes, winding and bounds. Shared attributes convert once, and each changed one is
 * marked for upload. If any part is wrong, nothing changes.
 *
 * @example
 * convertGeometry(mesh.geometry, { from: 'z-up', to: 'threejs', topology: 'triangle-list' });
 */
export function convertGeometry<Geometries extends GeometryLike | readonly GeometryLike[]>(
  geometry: Geometries,
  options: GeometryOptions = {},
): Geometries {
  const settings = readMeshSettings(options);
  const isList = Array.isArray(geometry);
  const geometries: readonly GeometryLike[] = isList ? geometry : [geometry as GeometryLike];
  const builder = new GeometryWorkBuilder(settings);
  for (let index = 0; index < geometries.length; index++) {
    const each = geometries[index];
    const name = isList ? `geometry[${index}]` : 'geometry';
    builder.add(
      name,
      each,
      geometryParts(name, each, describeAttributes(name, each), options.topology, settings),
    );
  }
  perform(builder.build());
  return geometry;
}
