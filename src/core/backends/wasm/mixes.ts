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
    writeMix(bytes, at, mix);
    at += encodedBytes(mix);
  }
  return { tables: bytes, mixesAt };
}

/** Whether the mix is of three numbers that follow one another. */
export function isVector({ fields }: FieldMix): boolean {
  const { offset, size } = fields[0];
  return fields.length === 3 && fields[1].offset === offset + size && fields[2].offset === offset + 2 * size;
}

function writeMix(bytes: Uint8Array, at: number, mix: FieldMix): void {
  const { fields, weights } = mix;
  const words = new Uint32Array(bytes.buffer, at);
  words.set([fields.length, encodedBytes(mix), fields[0].size, Number(isVector(mix))]);
  for (let term = 0; term < fields.length; term++) {
    words[(MIX_BYTES + term * TERM_BYTES) / 4] = fields[term].offset;
  }
  bytes.set(new Uint8Array(weights.buffer), at + MIX_BYTES + fields.length * TERM_BYTES);
}

function encodedBytes({ fields: { length } }: FieldMix): number {
  return aligned(MIX_BYTES + length * (TERM_BYTES + 8 + 8 * length));
}

function aligned(bytes: number): number {
  return 16 * Math.ceil(bytes / 16);
}
