/** Reorders a list of numbers and negates some: `result[i] = signs[i] * input[sources[i]]`. */
export interface SignedPermutation {
  readonly sources: readonly number[];
  readonly signs: readonly number[];
}

export const SAME_AXES: SignedPermutation = { sources: [0, 1, 2], signs: [1, 1, 1] };

export function identity(length: number): SignedPermutation {
  return reordering(Array.from({ length }, (_, index) => index));
}

export function reordering(sources: readonly number[]): SignedPermutation {
  return { sources, signs: sources.map(() => 1) };
}

export function timesSign({ sources, signs }: SignedPermutation, sign: number): SignedPermutation {
  return { sources, signs: signs.map((own) => own * sign) };
}

/** The matrix product left·right: first `right`, and then `left`. */
export function product(left: SignedPermutation, right: SignedPermutation): SignedPermutation {
  return {
    sources: left.sources.map((source) => right.sources[source]),
    signs: left.sources.map((source, index) => left.signs[index] * right.signs[source]),
  };
}

export function inverse({ sources, signs }: SignedPermutation): SignedPermutation {
  const targets = sources.map((_, source) => sources.indexOf(source));
  return { sources: targets, signs: targets.map((target) => signs[target]) };
}

/** Of three axes. Swapping two of them changes the hand, and so does negating one. */
export function determinantOf({ sources, signs }: SignedPermutation): number {
  const isCyclic = (sources[0] + 1) % 3 === sources[1];
  return (isCyclic ? 1 : -1) * signs[0] * signs[1] * signs[2];
}
