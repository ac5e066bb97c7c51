import type { Backend } from '../backends/run.js';
import { checkKeys, checkObject, readOption } from '../checks/values.js';
import { CHOICE_KEYS, type ConversionChoice, type PLACING_KEYS } from '../conventions/conversion.js';

export interface ConvertOptions extends ConversionChoice {
  /** Default `'auto'`. */
  backend?: Backend;
}

/** The options of a function for local data, which refuses `origin`, `rotation` and `up`. */
export type WithoutPlacing<Options> = Omit<Options, (typeof PLACING_KEYS)[number]>;

export interface CameraKind {
  /** `'pose'` (default) takes the camera's own coordinates to the world's; `'view'` is its inverse. */
  kind?: 'pose' | 'view';
}

export function readIsView(options: CameraKind): boolean {
  return readOption(options, 'kind', options.kind, ['pose', 'view']) === 'view';
}

/** They say how a matrix or a quaternion is stored, and what it stands for. */
const FORM_KEYS = ['shape', 'layout', 'components', 'kind'];

/** The harmless keys that are not about an item's form. */
export const GENERAL_KEYS = ['backend', 'normalized', 'winding', 'topology', 'degrees', 'first', 'depth'];

/**
 * Functions that have no use for these keys ignore them, so that one options object can serve a whole scene.
 * Keys such as `stride` are not among them, as ignoring one would convert the wrong numbers.
 */
export const HARMLESS_KEYS = [...GENERAL_KEYS, ...FORM_KEYS];

/** For functions that convert. The others refuse `CHOICE_KEYS`, rather than seem to obey them. */
export const CONVERSION_KEYS = [...CHOICE_KEYS, ...HARMLESS_KEYS];

/** `checkOptions` for a function that may take no conversion. It says why `from` or `scale` is then refused. */
export function checkCallOptions(options: unknown, known: readonly string[]): void {
  checkObject('options', options, '{ name: value }');
  for (const key of CHOICE_KEYS) {
    if ((options as ConversionChoice)[key] === undefined || known.includes(key)) continue;
    throw new RangeError(
      `options has the unknown key '${key}', as this function changes no axes or units: ` +
        'remove it, and convert in a call of its own.',
    );
  }
  checkKeys('options', options, known);
}
