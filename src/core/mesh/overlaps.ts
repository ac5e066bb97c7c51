// Finds the arrays that share bytes, so that no byte is converted twice or in two ways.

/** Evenly spaced items in a block of bytes. */
export interface Extent {
  readonly start: number;
  /** The end of the last item. */
  readonly end: number;
  readonly stride: number;
  readonly itemBytes: number;
}

/**
 * Calls `settle` for two extents of one block that may share a byte, unless neither `changes`. `settle` throws,
 * or returns a changing one of the two, which is then dropped. The extents must be in order of `start`.
 */
export function settleOverlaps<Item extends Extent>(
  extents: readonly Item[],
  changes: (extent: Item) => boolean,
  settle: (earlier: Item, later: Item) => Item,
): void {
  const changing = new Set<Item>();
  // Among unchanging extents whose items line up, only the longest is compared. That avoids quadratic time.
  const unchanging = new Map<string, Item>();

  function survives(later: Item, earlierOnes: Iterable<Item>, forget: (earlier: Item) => void): boolean {
    for (const earlier of earlierOnes) {
      if (earlier.end > later.start) {
        if (areInterleaved(earlier, later)) continue;
        if (settle(earlier, later) === later) return false;
      }
      forget(earlier);
    }
    return true;
  }

  for (const later of extents) {
    if (!survives(later, changing, (earlier) => changing.delete(earlier))) continue;
    if (changes(later)) {
      if (survives(later, unchanging.values(), (earlier) => unchanging.delete(alignmentOf(earlier))))
        changing.add(later);
    } else if (later.end > (unchanging.get(alignmentOf(later))?.end ?? 0)) {
      unchanging.set(alignmentOf(later), later);
    }
  }
}

/** Whether the items of `later` lie in the gaps between those of `earlier`. */
function areInterleaved(earlier: Extent, later: Extent): boolean {
  const { stride } = earlier;
  const phase = (later.start - earlier.start) % stride;
  return later.stride === stride && phase >= earlier.itemBytes && phase + later.itemBytes <= stride;
}

/** Equal for extents whose items line up. Those with no gaps are all alike. */
function alignmentOf({ start, stride, itemBytes }: Extent): string {
  return stride === itemBytes ? '' : `${stride} ${start % stride} ${itemBytes}`;
}
