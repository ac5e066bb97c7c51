import { FormatError } from '../../io/format-error.js';
import { openTextFile } from '../../io/text/text-file.js';
import type { FormatConverter } from '../converter.js';
import { convertBinaryPart } from './colmap-binary.js';
import { isDepthParams, partOf } from './colmap-files.js';
import { itemChangeOf } from './colmap-items.js';
import { convertTextPart } from './colmap-text.js';
import { worldOnly } from './world-only.js';

/** Converts one file of a sparse model. The batch sees to it that the others convert too. */
export const convertColmap: FormatConverter = async (input, output, task) => {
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
  const change = itemChangeOf(part, worldOnly(task.conversion, 'a COLMAP model'));
  if (extension === 'bin') await convertBinaryPart(part, change, input, output, task);
  else await convertTextPart(part, change, await openTextFile(input, output, task));
};
