// Under an origin, a view's translation depends on its rotation: t becomes s·K·(t + Q·o). A view matrix holds Q,
// so a rule does that. A quaternion has to be multiplied out first, which no rule can.
import { type Conversion, movesOrigin, withPlacement } from '../conventions/conversion.js';
import { NO_ORIGIN, rotationMatrix } from '../conventions/placement.js';
import { applied } from './rule.js';
import { viewPose } from './table.js';

/**
 * Converts a `viewPose`, which is a translation and then an xyzw quaternion, in doubles. It serves any
 * conversion, and is needed where `movesOrigin`, as the quantity then has no rule.
 */
export function viewPoseConverter(conversion: Conversion): (pose: ArrayLike<number>) => number[] {
  const { placement } = conversion;
  const rule = viewPose.rule(
    placement ? withPlacement(conversion, NO_ORIGIN, placement.rotation) : conversion,
  );
  if (!placement || !movesOrigin(conversion)) return (pose) => applied(rule, pose);
  const [x, y, z] = placement.origin;
  return (pose) => {
    const quaternion = [pose[3], pose[4], pose[5], pose[6]];
    const shifted = rotationMatrix(quaternion).map(([a, b, c], axis) => a * x + b * y + c * z + pose[axis]);
    return applied(rule, [...shifted, ...quaternion]);
  };
}
