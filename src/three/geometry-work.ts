// What `convertGeometry` and `convertObject` both do to geometries: their data, their bounds, and the renderer's copies.
import type { Work } from '../core/buffers/work.js';
import { MeshWorkBuilder } from '../core/mesh/mesh-work.js';
import type { MeshSettings } from '../core/mesh/parts.js';
import { refitTrees } from './add-ons.js';
import { kindOf, SPLATS } from './attributes.js';
import type { AttributeLike, Bounded, GeometryLike, TreeHolder } from './geometry-like.js';
import type { GeometryParts } from './geometry-parts.js';
import { prepareHarmonics } from './packed-harmonics.js';
import { type BoundingVolumes, convertBoundingVolumes } from './volumes.js';

/** Takes geometries one by one, and keeps little of each, as a scene has thousands. */
export class GeometryWorkBuilder {
  readonly #settings: MeshSettings;
  readonly #meshes: MeshWorkBuilder;
  readonly #geometries: GeometryLike[] = [];
  readonly #changed: AttributeLike[] = [];
  readonly #splats: { name: string; geometry: GeometryLike }[] = [];
  readonly #volumes: BoundingVolumes[] = [];
  #hasMorphTargets = false;

  constructor(settings: MeshSettings) {
    this.#settings = settings;
    this.#meshes = new MeshWorkBuilder(settings);
  }

  add(name: string, geometry: GeometryLike, parts: readonly GeometryParts[]): void {
    this.#geometries.push(geometry);
    for (let index = 0; index < parts.length; index++) this.addPart(parts[index]);
    if (kindOf(geometry) === SPLATS) this.#splats.push({ name, geometry });
    this.addBoundingVolumes(geometry, geometry.attributes.position);
    this.#hasMorphTargets ||= hasMorphTargets(geometry);
  }

  addPart(part: GeometryParts): void {
    this.#meshes.add(part);
    const { vertexData } = part;
    const movesVertices = part.topology === 'triangle-list' && !part.index;
    for (let index = 0; index < vertexData.length; index++) {
      if (vertexData[index].quantity || movesVertices) this.#changed.push(vertexData[index].attribute);
    }
    if (part.index) this.#changed.push(part.index);
  }

  addBoundingVolumes(holder: Bounded, positions?: AttributeLike): void {
    if (holder.boundingBox || holder.boundingSphere) this.#volumes.push({ holder, positions });
  }

  build(): Work<void> {
    const vertices = this.#meshes.build(undefined);
    const convertHarmonics =
      this.#splats.length > 0 ? prepareHarmonics(this.#splats, this.#settings) : undefined;
    const finish = (): void => {
      vertices.finish();
      convertHarmonics?.();
      this.#changed.forEach(markForUpload);
      // three copies morph targets into a texture once, and never looks at their versions.
      if (this.#hasMorphTargets) this.releaseGpuCopies();
      if (this.#volumes.length > 0) convertBoundingVolumes(this.#volumes, this.#settings.conversion);
      this.#geometries.forEach(markAsChanged);
    };
    return { jobs: vertices.jobs, backend: vertices.backend, finish };
  }

  /**
   * The next frame uploads them afresh. All have to go together, since a geometry that shares an attribute with
   * a released one would go on drawing from the deleted buffer.
   */
  releaseGpuCopies(): void {
    for (const geometry of this.#geometries) geometry.dispose?.();
  }
}

/**
 * Naming every attribute takes a fifth of a call on many geometries, and only errors show the names. So `check`,
 * which writes nothing, runs with empty ones, and again with real ones if it fails.
 */
export function namedOnFailure(check: (isNamed: boolean) => Work<void>): Work<void> {
  try {
    return check(false);
  } catch {
    return check(true);
  }
}

function hasMorphTargets({ morphAttributes }: GeometryLike): boolean {
  for (const key in morphAttributes) if (morphAttributes[key]?.length) return true;
  return false;
}

function markForUpload(attribute: AttributeLike): void {
  // With ranges pending, three would upload only those.
  const buffer = attribute.data ?? attribute;
  if (buffer.updateRanges?.length) buffer.clearUpdateRanges?.();
  attribute.needsUpdate = true;
}

function markAsChanged(geometry: GeometryLike): void {
  // Or `toJSON` would save a box or a sphere as its parameters, and lose the conversion.
  if ('_transformed' in geometry) geometry._transformed = true;
  refitTrees(geometry as TreeHolder);
}
