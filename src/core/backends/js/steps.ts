// Breaks a plan's moves into what the JS loops do: swaps, and then negations.
import { type Move, negatesInteger, type Plan, signByte } from '../../plans/plan.js';

export interface Steps {
  readonly swaps: readonly Swap[];
  /** The one size of the swapped fields if it is 2 or 4 and they are aligned to it, and else 0. */
  readonly laneBytes: number;
  /** In threes. */
  readonly swapGroup: Group<Swap>;
  /** The bytes whose top bit is still to be flipped after the swaps. */
  readonly signs: readonly number[];
  /** In sixes. */
  readonly signGroup: Group<number>;
  readonly integers: readonly Move[];
}

/** The steps of a few records, in sets that each fill one round of a loop. That spreads the loop's own cost. */
export interface Group<Step> {
  readonly records: number;
  readonly sets: readonly (readonly Step[])[];
}

/** Swaps the `size` bytes at two offsets, and then flips some bits in each place. */
export interface Swap {
  readonly first: number;
  readonly second: number;
  readonly size: number;
  readonly firstBits: number;
  readonly secondBits: number;
}

const SIGN_BIT = 1 << 31;

const stepsByPlan = new WeakMap<Plan, Steps>();

export function stepsFor(plan: Plan): Steps {
  return stepsByPlan.get(plan) ?? deriveSteps(plan);
}

function deriveSteps(plan: Plan): Steps {
  const { stride, moves } = plan;
  const signs = new Set(moves.map(signByte));
  signs.delete(-1);
  const sourceOf = new Map<number, number>();
  for (const { offset, source } of moves) sourceOf.set(offset, source);
  const swaps: Swap[] = [];
  // Along a cycle of the permutation, each swap gives its first field its final value, and the last one both.
  for (const { offset: cycleStart, size: fieldBytes } of moves) {
    let to = cycleStart;
    let from = sourceOf.get(to);
    while (from !== undefined && from !== cycleStart) {
      const next = sourceOf.get(from);
      // A double moves as two words. A word that has reached its place takes its sign along.
      const size = Math.min(fieldBytes, 4);
      for (let part = 0; part < fieldBytes; part += 4) {
        const firstBits = size === 4 && signs.delete(to + part + 3) ? SIGN_BIT : 0;
        const secondBits = size === 4 && next === cycleStart && signs.delete(from + part + 3) ? SIGN_BIT : 0;
        swaps.push({ first: to + part, second: from + part, size, firstBits, secondBits });
      }
      sourceOf.delete(from);
      to = from;
      from = next;
    }
  }
  let laneBytes = swaps.length > 0 && swaps[0].size > 1 ? swaps[0].size : 0;
  for (const { first, second, size } of swaps) {
    if (size !== laneBytes || (stride | first | second) % size !== 0) laneBytes = 0;
  }
  const shifted = (swap: Swap, record: number): Swap => ({
    ...swap,
    first: swap.first + record * stride,
    second: swap.second + record * stride,
  });
  const steps = {
    swaps,
    laneBytes,
    swapGroup: grouped(swaps, 3, shifted),
    signs: [...signs],
    signGroup: grouped([...signs], 6, (sign, record) => sign + record * stride),
    integers: moves.filter(negatesInteger),
  };
  stepsByPlan.set(plan, steps);
  return steps;
}

/** Repeats the steps of one record for as many as it takes to fill sets of `setSize`. */
function grouped<Step>(
  steps: readonly Step[],
  setSize: number,
  forRecord: (step: Step, record: number) => Step,
): Group<Step> {
  const all = [...steps];
  let records = 1;
  for (; all.length % setSize !== 0; records++) {
    for (const step of steps) all.push(forRecord(step, records));
  }
  const sets: Step[][] = [];
  for (let index = 0; index < all.length; index += setSize) sets.push(all.slice(index, index + setSize));
  return { records, sets };
}
