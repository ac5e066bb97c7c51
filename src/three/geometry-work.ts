// What `convertGeometry` and `convertObject` both do to geometries: their data, their bounds, and the renderer's copies.
import type { Work } from '../core/buffers/work.js';
import type { Conversion } from '../core/conventions/conversion.js';
import { meshWork } from '../core/mesh/mesh-work.js';
import type { MeshSettings } from '../core/mesh/parts.js';
import { applied, type Rule } from '../core/quantities/rule.js';
import * as quantities from '../core/quantities/table.js';
import { refitTrees } from './add-ons.js';
import { kindOf, SPLATS } from './attributes.js';
import type { AttributeLike, Bounded, GeometryLike, TreeHolder, VectorLike } from './geometry-like.js';
import { forEachChanged, type GeometryParts } from './geometry-parts.js';
import { prepareHarmonics } from './packed-harmonics.js';

export interface DescribedGeometry {
  readonly name: string;
  readonly geometry: GeometryLike;
  readonly parts: readonly GeometryParts[];
}

/** A bounding box and sphere, and the positions that they hold. */
export interface Volumes {
  readonly holder: Bounded;
  readonly positions: AttributeLike | undefined;
}

type VolumeRules = Readonly<Record<'boxRule' | 'centerRule' | 'radiusRule', Rule>>;

/** Deriving them is a large part of a call on one small geometry, and programs often make many such calls. */
const volumeRules = new WeakMap<Conversion, VolumeRules>();

/** `otherVolumes` are those of objects, which may share a box or a sphere with a geometry. */
export function geometryWork(
  described: readonly DescribedGeometry[],
  settings: MeshSettings,
  otherVolumes: readonly Volumes[] = [],
): Work<void> {
  const parts: GeometryParts[] = [];
  const splats: DescribedGeometry[] = [];
  const volumes: Volumes[] = [];
  for (const each of described) {
    const { geometry } = each;
    for (const part of each.parts) parts.push(part);
    if (kindOf(geometry) === SPLATS) splats.push(each);
    if (hasVolumes(geometry)) volumes.push({ holder: geometry, positions: geometry.attributes.position });
  }
  for (const each of otherVolumes) volumes.push(each);
  const vertices = meshWork(parts, settings, undefined);
  const convertHarmonics = splats.length > 0 ? prepareHarmonics(splats, settings) : undefined;
  const finish = (): void => {
    vertices.finish();
    convertHarmonics?.();
    for (const part of parts) forEachChanged(part, markForUpload);
    // three copies morph targets into a texture once, and never looks at their versions.
    if (described.some(hasMorphTargets)) releaseGpuCopies(described);
    // Or `toJSON` would save a box or a sphere as its parameters, and lose the conversion.
    for (const { geometry } of described) if ('_transformed' in geometry) geometry._transformed = true;
    for (const { geometry } of described) refitTrees(geometry as TreeHolder);
    if (volumes.length > 0) convertVolumes(volumes, settings.conversion);
  };
  return { jobs: vertices.jobs, backend: vertices.backend, finish };
}

export function hasVolumes({ boundingBox, boundingSphere }: Bounded): boolean {
  return Boolean(boundingBox || boundingSphere);
}

/**
 * The next frame uploads them afresh. All have to go together, since a geometry that shares an attribute with
 * a released one would go on drawing from the deleted buffer.
 */
export function releaseGpuCopies(described: readonly DescribedGeometry[]): void {
  for (const { geometry } of described) geometry.dispose?.();
}

function hasMorphTargets({ geometry: { morphAttributes } }: DescribedGeometry): boolean {
  for (const key in morphAttributes) if (morphAttributes[key]?.length) return true;
  return false;
}

function markForUpload(attribute: AttributeLike): void {
  // With ranges pending, three would upload only those.
  (attribute.data ?? attribute).clearUpdateRanges?.();
  attribute.needsUpdate = true;
}

function convertVolumes(volumes: readonly Volumes[], conversion: Conversion): void {
  const { boxRule, centerRule, radiusRule } = volumeRulesOf(conversion);
  const done = new Set<object>();
  for (const { holder, positions } of volumes) {
    const { boundingBox: box, boundingSphere: sphere } = holder;
    if (box && !done.has(box)) {
      const { min, max } = box;
      const corners = applied(boxRule, [min.x, min.y, min.z, max.x, max.y, max.z]);
      // Scaled vertices are rounded, and the box has to go on holding them.
      const isRounded = conversion.scale !== 1 && positions?.array instanceof Float32Array;
      const stored = isRounded ? corners.map(Math.fround) : corners;
      assign(min, stored, 0);
      assign(max, stored, 3);
      done.add(box);
    }
    if (sphere && !done.has(sphere)) {
      const { center, radius = 0 } = sphere;
      if (!done.has(center)) assign(center, applied(centerRule, [center.x, center.y, center.z]), 0);
      // An empty sphere has a radius of −1.
      if (radius > 0) [sphere.radius] = applied(radiusRule, [radius]);
      done.add(sphere).add(center);
    }
  }
}

function volumeRulesOf(conversion: Conversion): VolumeRules {
  const known = volumeRules.get(conversion);
  if (known) return known;
  const rules = {
    boxRule: quantities.bounds.rule(conversion),
    centerRule: quantities.position.rule(conversion),
    radiusRule: quantities.length.rule(conversion),
  };
  volumeRules.set(conversion, rules);
  return rules;
}

function assign(vector: VectorLike, numbers: readonly number[], start: number): void {
  vector.x = numbers[start];
  vector.y = numbers[start + 1];
  vector.z = numbers[start + 2];
}
