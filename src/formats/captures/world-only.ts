import { type Conversion, mappingText } from '../../core/conventions/conversion.js';
import { identity } from '../../core/conventions/signed-permutation.js';
import { FormatError } from '../../io/format-error.js';

/**
 * The conversion for a format that fixes its cameras' own axes, so that every point keeps its pixel.
 * Such a camera cannot be in a mirrored world: its pose would be no rotation. `what` names the format's files.
 */
export function worldOnly(conversion: Conversion, what: string): Conversion {
  if (conversion.determinant > 0)
    return { ...conversion, key: `${conversion.key} world`, camera: identity(3) };
  throw new FormatError(
    'unsupported',
    `${mappingText(conversion)} is a mirror, and ${what} cannot hold a mirrored world: ` +
      'convert between conventions of one hand, such as from colmap to opengl.',
  );
}
