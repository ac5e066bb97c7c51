import { FormatError } from '../../io/format-error.js';
import { openTextFile } from '../../io/text/text-file.js';
import type { FormatConverter } from '../converter.js';
import type { Declared } from '../survey.js';
import { declareUnit } from '../units.js';
import { convertAsciiBody } from './ascii-body.js';
import { convertBinaryBody } from './binary-body.js';
import { findChanges } from './changes.js';
import { readHeader } from './header.js';
import { texturesOf } from './textures.js';
import { warnOfSpatialComments } from './unconverted.js';
import { statedUp, withNewVerticalAxis } from './vertical-axis.js';

/** Converts a PLY mesh, point cloud or set of Gaussian splats. The header is copied, with its vertical axis kept true. */
export const convertPly: FormatConverter = async (input, sink, task) => {
  const file = await openTextFile(input, sink, task);
  const { encoding, elements, comments } = await readHeader(file.lines, file.output, (line) =>
    withNewVerticalAxis(line, task),
  );
  if (encoding !== 'ascii' && file.input !== input) {
    throw new FormatError(
      'malformed',
      'The file is binary PLY saved as UTF-16 text, which destroys its data.',
    );
  }
  const changes = findChanges(elements, task);
  warnOfSpatialComments(comments, task);
  if (task.survey) declare(task.survey.declared, comments);
  await file.output.flush();
  if (encoding === 'ascii') await convertAsciiBody(file, changes);
  else await convertBinaryBody(input, sink, changes, encoding === 'binary_big_endian', task);
  for (const path of texturesOf(comments)) await task.companions?.copy(path, 'image');
};

function declare(declared: Declared, comments: readonly string[]): void {
  for (const comment of comments) {
    const up = statedUp(comment);
    if (up) declared.up ??= up;
    declareUnit(declared, comment);
  }
}
