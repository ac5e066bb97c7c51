import { computesAny } from '../../plans/plan.js';
import type { Job } from '../job.js';

const held = new Float64Array(16);
/** Shifts work on 32-bit integers. */
const MAX_BYTE_OFFSET = 0x7fffffff;

/**
 * Converts a few records through the caller's own float array, since making an integer view of it would take
 * longer than the work. That is exact for every value but NaN, so it stops before a record that holds one.
 * Returns how many records it converted.
 */
export function convertFewFloats({ plan, view, byteOffset, count }: Job): number {
  const { stride, moves } = plan;
  const isFloats = view instanceof Float32Array || view instanceof Float64Array;
  if (!isFloats || moves.length > held.length || computesAny(plan)) return 0;
  const shift = view instanceof Float32Array ? 2 : 3;
  const elementBytes = 1 << shift;
  for (let record = 0; record < count; record++) {
    const start = byteOffset + record * stride;
    if (start + plan.span > MAX_BYTE_OFFSET) return record;
    for (let index = 0; index < moves.length; index++) {
      const { offset, source, size, negation } = moves[index];
      const isAligned = ((start + offset) & (size - 1)) === 0 && ((start + source) & (size - 1)) === 0;
      if (size !== elementBytes || !isAligned) return record;
      const value = view[(start + source) >> shift];
      if (Number.isNaN(value) || (negation !== 'none' && negation !== 'float')) return record;
      held[index] = negation === 'float' ? -value : value;
    }
    for (let index = 0; index < moves.length; index++) {
      view[(start + moves[index].offset) >> shift] = held[index];
    }
  }
  return count;
}
