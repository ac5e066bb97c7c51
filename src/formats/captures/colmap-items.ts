// Each file of a COLMAP model has one kind of spatial item: a position, or a pose as qw qx qy qz tx ty tz.
import {
  type Conversion,
  movesOrigin,
  withoutPlacement,
  withPlacement,
} from '../../core/conventions/conversion.js';
import { NO_ORIGIN } from '../../core/conventions/placement.js';
import { identity } from '../../core/conventions/signed-permutation.js';
import { readPoseOrder } from '../../core/quantities/orders.js';
import { type Rule, reordered } from '../../core/quantities/rule.js';
import * as quantities from '../../core/quantities/table.js';
import { viewPoseConverter } from '../../core/quantities/view-poses.js';
import type { ColmapPart } from './colmap-files.js';

const POSE_ORDER = readPoseOrder({ first: 'quaternion', components: 'wxyz' });

export const TRANSLATION_PLACES = [4, 5, 6];

export interface ItemChange {
  readonly rule: Rule;
  /** For poses under an origin, where `rule` is right only for the quaternion. It converts the whole pose. */
  readonly convertPose?: (pose: readonly number[]) => number[];
}

export function itemChangeOf(part: ColmapPart, conversion: Conversion): ItemChange {
  switch (part) {
    case 'cameras':
      return { rule: identity(0) };
    case 'points3d':
      return { rule: quantities.position.rule(conversion) };
    case 'images':
    case 'frames':
      return poseChange(conversion);
    case 'rigs':
      // A sensor's pose starts from its rig, whose axes stay as a camera's do.
      return poseChange({ ...withoutPlacement(conversion), world: identity(3) });
  }
}

function poseChange(conversion: Conversion): ItemChange {
  const { placement } = conversion;
  const unshifted = placement ? withPlacement(conversion, NO_ORIGIN, placement.rotation) : conversion;
  const rule = reordered(quantities.viewPose.rule(unshifted), POSE_ORDER);
  if (!movesOrigin(conversion)) return { rule };
  const convert = viewPoseConverter(conversion);
  const convertPose = (stored: readonly number[]): number[] => {
    const pose = convert(stored.map((_, index) => stored[POSE_ORDER.indexOf(index)]));
    return POSE_ORDER.map((index) => pose[index]);
  };
  return { rule, convertPose };
}
