// Loops for points, normals and triangles that work on the caller's own array. For a small one, making a view of
// its bits takes longer than the work. Floats come through exactly unless they are NaN, so the loops stop there.
import type { Plan } from '../../plans/plan.js';
import type { Job } from '../job.js';

/** A plan for records that begin with three numbers of `size` bytes: `new[i] = factors[i] * old[sources[i]]`. */
interface TriplePlan {
  readonly size: number;
  readonly sources: readonly number[];
  readonly factors: readonly number[];
  /** The number that changes sign, if that is all that happens, and else −1. */
  readonly negated: number;
  /** Whether all that happens is that a b c becomes a c b. */
  readonly turnsOver: boolean;
}

type Floats = Float32Array | Float64Array;

const triplesByPlan = new WeakMap<Plan, TriplePlan | null>();

/** Returns how many of the job's records it converted. */
export function convertTriples({ plan, view, byteOffset, count }: Job): number {
  let triple = triplesByPlan.get(plan);
  if (triple === undefined) {
    triple = triplePlanOf(plan);
    triplesByPlan.set(plan, triple);
  }
  if (!triple) return 0;
  const array = view as Floats;
  const { size, negated } = triple;
  if (array.BYTES_PER_ELEMENT !== size || byteOffset % size !== 0) return 0;
  const start = byteOffset / size;
  const stride = plan.stride / size;
  const end = start + count * stride;
  // Until this is optimised, `instanceof` is far slower.
  const Class = view.constructor;
  if (Class === Float32Array || Class === Float64Array) {
    if (negated >= 0) return (negateOne(array, start + negated, end, stride) - start - negated) / stride;
    return (mapThree(array, start, end, stride, triple) - start) / stride;
  }
  if (!triple.turnsOver || (Class !== Uint32Array && Class !== Uint16Array)) return 0;
  turnOver(view as Uint32Array, start, end);
  return count;
}

function triplePlanOf({ stride, span, moves, scalings, changes }: Plan): TriplePlan | null {
  const { size } = moves[0] ?? scalings[0] ?? { size: 0 };
  if (changes > moves.length + scalings.length || span < 3 * size || stride % size !== 0) return null;
  const sources = [0, 1, 2];
  const factors = [1, 1, 1];
  for (const move of moves) {
    const index = move.offset / size;
    if (move.size !== size || !(index in sources) || (move.negation !== 'none' && move.negation !== 'float'))
      return null;
    sources[index] = move.source / size;
    if (move.negation === 'float') factors[index] = -1;
  }
  for (const scaling of scalings) {
    const index = scaling.offset / size;
    if (scaling.size !== size || !(index in sources) || scaling.bigEndian || !Object.is(scaling.addend, -0))
      return null;
    factors[index] *= scaling.factor;
  }
  const negated = changes === 1 && moves.length === 1 ? factors.indexOf(-1) : -1;
  const turnsOver = changes === 2 && stride === 3 * size && sources[1] === 2 && !factors.includes(-1);
  return { size, sources, factors, negated, turnsOver };
}

function negateOne(floats: Floats, start: number, end: number, stride: number): number {
  let at = start;
  for (; at < end; at += stride) {
    const value = floats[at];
    // biome-ignore lint/suspicious/noSelfCompare: until the loop is optimised, a call of isNaN doubles its time.
    if (value !== value) break;
    floats[at] = -value;
  }
  return at;
}

function mapThree(
  floats: Floats,
  start: number,
  end: number,
  stride: number,
  { sources, factors }: TriplePlan,
): number {
  const xSource = sources[0];
  const ySource = sources[1];
  const zSource = sources[2];
  const xFactor = factors[0];
  const yFactor = factors[1];
  const zFactor = factors[2];
  let at = start;
  for (; at < end; at += stride) {
    const x = floats[at + xSource];
    const y = floats[at + ySource];
    const z = floats[at + zSource];
    if (Number.isNaN(x + y + z)) break;
    floats[at] = x * xFactor;
    floats[at + 1] = y * yFactor;
    floats[at + 2] = z * zFactor;
  }
  return at;
}

function turnOver(indices: Uint32Array | Uint16Array, start: number, end: number): void {
  for (let at = start + 1; at < end; at += 3) {
    const held = indices[at];
    indices[at] = indices[at + 1];
    indices[at + 1] = held;
  }
}
