// Ranges of bytes, and the grouping that finds those that overlap.

export interface Span {
  readonly start: number;
  readonly end: number;
}

export function byStart(a: { start: number }, b: { start: number }): number {
  return a.start - b.start;
}

/** Sorts spans into groups that share no byte with each other, in order. */
export function overlappingGroups<Item extends Span>(spans: readonly Item[]): (Span & { spans: Item[] })[] {
  const groups: { start: number; end: number; spans: Item[] }[] = [];
  for (const span of spans.toSorted(byStart)) {
    const last = groups.at(-1);
    if (last && span.start < last.end) {
      last.end = Math.max(last.end, span.end);
      last.spans.push(span);
    } else {
      groups.push({ start: span.start, end: span.end, spans: [span] });
    }
  }
  return groups;
}

/** Splits spans that are in order of start into those that share no byte with another, and the rest. */
export function splitByOverlap<Item extends Span>(
  sorted: readonly Item[],
): { apart: Item[]; overlapping: Item[] } {
  const apart: Item[] = [];
  const overlapping: Item[] = [];
  let reached = 0;
  for (let index = 0; index < sorted.length; index++) {
    const span = sorted[index];
    const reachesNext = index + 1 < sorted.length && sorted[index + 1].start < span.end;
    if (span.start < reached || reachesNext) overlapping.push(span);
    else apart.push(span);
    reached = Math.max(reached, span.end);
  }
  return { apart, overlapping };
}
