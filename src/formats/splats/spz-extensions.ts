// An SPZ file's extensions are records of a 32-bit type, a 32-bit length, and that many bytes.
import { type Axes, basisChange } from '../../core/conventions/axes.js';
import { movesOrigin } from '../../core/conventions/conversion.js';
import { inverse, product } from '../../core/conventions/signed-permutation.js';
import { applied, changesNothing } from '../../core/quantities/rule.js';
import * as quantities from '../../core/quantities/table.js';
import { FormatError } from '../../io/format-error.js';
import { viewOf } from '../../io/streams.js';
import type { FileTask } from '../converter.js';

/** The known ones take a few bytes. With no limit, a small gzip stream could fill the memory. */
export const MAX_EXTENSION_BYTES = 16 << 20;

const RECORD_HEAD_BYTES = 8;

/** The values of SPZ_ADOBE_coordinate_system, from 1. A 0 says nothing. */
const DECLARED_AXES: readonly Axes[] = [
  ...(['LDB', 'RDB', 'LUB', 'RUB', 'LDF', 'RDF', 'LUF', 'RUF'] as const),
  ...(['LFD', 'RFD', 'LFU', 'RFU', 'LBD', 'RBD', 'LBU', 'RBU'] as const),
];

/** In Niantic's library the signs of y and z trade places for these, so it reads them half a turn out. */
const MISREAD_AXES: readonly Axes[] = ['LFD', 'RFD', 'LBU', 'RBU'];

const KNOWN_EXTENSIONS = [
  { type: 0xadbe0002, bytes: 12, convert: convertOrbitLimits },
  { type: 0xadbe0003, bytes: 4, convert: convertDeclaredAxes },
];

/** Converts the records in place. */
export function convertExtensions(records: Uint8Array, task: FileTask): void {
  const view = viewOf(records);
  let firstUnknown: number | undefined;
  for (let at = 0; at < records.length; ) {
    const start = at + RECORD_HEAD_BYTES;
    const length = start <= records.length ? view.getUint32(at + 4, true) : 0;
    if (start + length > records.length) {
      throw new FormatError(
        'malformed',
        'An SPZ extension is longer than its place: the file is damaged or cut short.',
      );
    }
    const type = view.getUint32(at, true);
    const known = KNOWN_EXTENSIONS.find((extension) => extension.type === type && extension.bytes === length);
    if (known) known.convert(viewOf(records.subarray(start, start + length)), task);
    else firstUnknown ??= type;
    at = start + length;
  }
  if (firstUnknown === undefined || changesNothing(quantities.position.rule(task.conversion))) return;
  const name = `0x${firstUnknown.toString(16).padStart(8, '0')}`;
  task.warnIncomplete(`The SPZ extension ${name} is not known, so any spatial data in it was not converted.`);
}

/** SPZ_ADOBE_safe_orbit_camera: the least and the greatest elevation, then the least radius. */
function convertOrbitLimits(limits: DataView, { conversion, warnIncomplete }: FileTask): void {
  const [radius] = applied(quantities.length.rule(conversion), [limits.getFloat32(8, true)]);
  limits.setFloat32(8, radius, true);
  if (movesOrigin(conversion)) {
    warnIncomplete('The origin has moved, and the limits of the orbit camera do not say what it circles.');
  }
  if (applied(quantities.direction.rule(conversion), [0, 1, 0])[1] === 1) return;
  warnIncomplete(
    "The y axis has changed, and the limits of the orbit camera's elevation were not converted.",
  );
}

/**
 * SPZ_ADOBE_coordinate_system says which axes the data is in. Readers that know it convert from those.
 * A placement moves the data within the new axes, and so has no part in their name.
 */
function convertDeclaredAxes(value: DataView, { conversion, keepsConvention, survey, warn }: FileTask): void {
  const old = DECLARED_AXES[value.getUint32(0, true) - 1];
  if (old && survey) survey.declared.axes = old;
  if (!old || keepsConvention) return;
  const undo = inverse(conversion.world);
  const index = DECLARED_AXES.findIndex((axes) => changesNothing(product(undo, basisChange(old, axes))));
  value.setUint32(0, index + 1, true);
  if (index < 0) {
    warn(
      `The file declared the axes ${old}. SPZ has no name for the new ones, so it now declares none, ` +
        "which Niantic's reader takes for RUB: have that reader leave the axes as they are.",
    );
  } else if (MISREAD_AXES.includes(DECLARED_AXES[index]) && DECLARED_AXES[index] !== old) {
    warn(
      `The file now declares the axes ${DECLARED_AXES[index]}, which Niantic's reader misreads by half a turn: ` +
        'have that reader leave the axes as they are.',
    );
  }
}
