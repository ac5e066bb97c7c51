// Writes a plan's mixes as the list that assembly/mixes.ts runs.
import type { FieldMix } from '../../plans/plan.js';

const MIX_BYTES = 16;
const TERM_BYTES = 32;

/** The kernel mixes little-endian floats, or doubles. */
export function canMix({ fields }: FieldMix): boolean {
  return fields.every(({ size, bigEndian }) => size >= 4 && size === fields[0].size && !bigEndian);
}

/** `tables`, and from `mixesAt` the list. */
export function withMixes(
  tables: Uint8Array,
  mixes: readonly FieldMix[],
): { tables: Uint8Array; mixesAt: number } {
  const mixesAt = aligned(tables.length);
  let end = mixesAt;
  for (const mix of mixes) end += encodedBytes(mix);
  // A size of zero ends the list.
  const bytes = new Uint8Array(end + 4);
  bytes.set(tables);
  let at = mixesAt;
  for (const mix of mixes) {
    writeMix(new DataView(bytes.buffer, at), mix);
    at += encodedBytes(mix);
  }
  return { tables: bytes, mixesAt };
}

function writeMix(data: DataView, mix: FieldMix): void {
  const { fields, matrix, origin } = mix;
  const size = fields.length;
  data.setUint32(0, size, true);
  data.setUint32(4, encodedBytes(mix), true);
  data.setUint32(8, fields[0].size, true);
  const [x, y, z] = fields;
  const isVector = size === 3 && y.offset === x.offset + x.size && z.offset === y.offset + x.size;
  data.setUint32(12, Number(isVector), true);
  for (let row = 0; row < size; row++) {
    data.setUint32(MIX_BYTES + row * TERM_BYTES, fields[row].offset, true);
    data.setFloat64(MIX_BYTES + row * TERM_BYTES + 8, origin[row], true);
    const rowStart = MIX_BYTES + size * (TERM_BYTES + 8 * row);
    for (let column = 0; column < size; column++)
      data.setFloat64(rowStart + 8 * column, matrix[row][column], true);
  }
}

function encodedBytes({ fields: { length } }: FieldMix): number {
  return aligned(MIX_BYTES + length * (TERM_BYTES + 8 * length));
}

function aligned(bytes: number): number {
  return 16 * Math.ceil(bytes / 16);
}
