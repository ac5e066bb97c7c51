import { perform, type Work } from '../core/buffers/work.js';
import {
  type MeshSettings,
  readMeshSettings,
  type Topology,
  type WindingChoice,
} from '../core/mesh/parts.js';
import { describeAttributes } from './attributes.js';
import type { GeometryLike } from './geometry-like.js';
import { geometryParts } from './geometry-parts.js';
import { GeometryWorkBuilder, namedOnFailure } from './geometry-work.js';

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
  perform(namedOnFailure((isNamed) => geometryWork(geometry, options.topology, settings, isNamed)));
  return geometry;
}

function geometryWork(
  given: GeometryLike | readonly GeometryLike[],
  topology: Topology | undefined,
  settings: MeshSettings,
  isNamed: boolean,
): Work<void> {
  const isList = Array.isArray(given);
  const geometries: readonly GeometryLike[] = isList ? given : [given as GeometryLike];
  const builder = new GeometryWorkBuilder(settings);
  for (let index = 0; index < geometries.length; index++) {
    const geometry = geometries[index];
    const name = isNamed ? `geometry${isList ? `[${index}]` : ''}` : '';
    const attributes = describeAttributes(name, geometry);
    builder.add(name, geometry, geometryParts(name, geometry, attributes, topology, settings));
  }
  return builder.build();
}
