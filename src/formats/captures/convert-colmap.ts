import type { Conversion } from '../../core/conventions/conversion.js';
import { identity } from '../../core/conventions/signed-permutation.js';
import { readPoseOrder } from '../../core/quantities/orders.js';
import { type Rule, reordered } from '../../core/quantities/rule.js';
import * as quantities from '../../core/quantities/table.js';
import { FormatError } from '../../io/format-error.js';
import { openTextFile } from '../../io/text/text-file.js';
import type { Converter } from '../converter.js';
import { convertBinaryPart } from './colmap-binary.js';
import { isDepthParams, type Part, partOf } from './colmap-files.js';
import { convertTextPart } from './colmap-text.js';
import { worldOnly } from './world-only.js';

const POSE_ORDER = readPoseOrder({ first: 'quaternion', components: 'wxyz' });

/** Converts one file of a sparse model. The batch sees to it that the others convert too. */
export const convertColmap: Converter = async (input, output, task) => {
  if (!task.capture) {
    throw new FormatError(
      'unsupported',
      'A COLMAP model is several files, which convert together: ' +
        'name one of them in its folder, with a file as the output, or pass them all to convertFiles.',
    );
  }
  if (isDepthParams(task.capture.name)) {
    const { convertDepthParams } = await import('./depth-params.js');
    return convertDepthParams(input, output, task);
  }
  const { part, extension } = partOf(task.capture.name);
  if (input.size === 0 && (part === 'cameras' || part === 'images')) {
    throw new FormatError('malformed', `The file is empty, but a COLMAP model needs its ${part}.`);
  }
  const rule = ruleOfPart(part, worldOnly(task.conversion, 'a COLMAP model'));
  if (extension === 'bin') await convertBinaryPart(part, rule, input, output, task);
  else await convertTextPart(part, rule, await openTextFile(input, output, task));
};

/** Each file has one kind of spatial item. */
function ruleOfPart(part: Part, conversion: Conversion): Rule {
  switch (part) {
    case 'cameras':
      return identity(0);
    case 'points3d':
      return quantities.position.rule(conversion);
    case 'images':
    case 'frames':
      return reordered(quantities.viewPose.rule(conversion), POSE_ORDER);
    case 'rigs':
      // A sensor's pose starts from its rig, whose axes stay as a camera's do.
      return reordered(quantities.viewPose.rule({ ...conversion, world: identity(3) }), POSE_ORDER);
  }
}
