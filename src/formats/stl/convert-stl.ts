import { FormatError } from '../../io/format-error.js';
import { isBinary } from '../../io/text/characters.js';
import { decodeText } from '../../io/text/encoding.js';
import type { FormatConverter } from '../converter.js';
import { convertBinaryStl } from './binary-stl.js';
import { COUNT_AT, HEADER_BYTES } from './layout.js';

/** How much of a file decides whether it is text. */
const SAMPLE_BYTES = 4096;

/** Converts a text or binary STL file. */
export const convertStl: FormatConverter = async (input, sink, task) => {
  await input.fill(SAMPLE_BYTES);
  if (isText(input.bytes.subarray(0, SAMPLE_BYTES))) {
    // A binary file needs none of the code that reads text.
    const { convertTextStl } = await import('./text-stl.js');
    await convertTextStl(input, sink, task);
  } else await convertBinaryStl(input, sink, task);
  if (task.counts.faces === 0) {
    throw new FormatError('malformed', 'There is no geometry: the STL file has no facets.');
  }
};

/**
 * A binary header may hold any text, `solid` included, and a stream has no length to compare with the
 * count, so what follows the header decides. Text with zero bytes is UTF-16, or has a padded name.
 * `endsolid` proves nothing, as a writer may close a binary file with it too.
 */
function isText(sample: Uint8Array): boolean {
  const body = sample.subarray(sample.length < HEADER_BYTES ? 0 : COUNT_AT);
  return !body.some(isBinary) || /end\s*facet/i.test(decodeText(body.filter((byte) => byte > 0)));
}
