// The bounding boxes and spheres of geometries and objects, which may share them.
import type { Conversion } from '../core/conventions/conversion.js';
import { boxAround } from '../core/quantities/boxes.js';
import { applied, computes, type Rule } from '../core/quantities/rule.js';
import * as quantities from '../core/quantities/table.js';
import type { AttributeLike, Bounded, VectorLike } from './geometry-like.js';

/** A bounding box and sphere, and the positions that they hold. */
export interface BoundingVolumes {
  readonly holder: Bounded;
  readonly positions: AttributeLike | undefined;
}

type VolumeRules = Readonly<Record<'boxRule' | 'centerRule' | 'radiusRule', Rule>>;

/** Cached, as deriving them is a large part of a call on one small geometry. */
const volumeRules = new WeakMap<Conversion, VolumeRules>();

export function convertBoundingVolumes(volumes: readonly BoundingVolumes[], conversion: Conversion): void {
  const { boxRule, centerRule, radiusRule } = volumeRulesOf(conversion);
  const turnsFreely = centerRule.mixes?.some(({ indices }) => indices.length > 1);
  const done = new Set<object>();
  for (const { holder, positions } of volumes) {
    const { boundingBox: box, boundingSphere: sphere } = holder;
    if (box && turnsFreely && positions && holder.computeBoundingBox) {
      // A box around the turned box would be loose. One that is shared no longer suits both of its holders.
      if (done.has(box)) holder.boundingBox = null;
      holder.computeBoundingBox();
      done.add(box);
    } else if (box && !done.has(box)) {
      const { min, max } = box;
      const old = [min.x, min.y, min.z, max.x, max.y, max.z];
      const corners = conversion.placement ? placedBox(old, centerRule) : applied(boxRule, old);
      // Computed vertices are rounded, and the box has to go on holding them.
      const isRounded = computes(centerRule) && positions?.array instanceof Float32Array;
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

/** The box around the eight corners, once they are placed. An empty box stays empty. */
function placedBox(box: readonly number[], pointRule: Rule): readonly number[] {
  const isEmpty = [0, 1, 2].some((axis) => box[axis] > box[axis + 3]);
  return isEmpty ? box : boxAround(pointRule, box);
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
