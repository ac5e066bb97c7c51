// Breaks a plan's moves and scalings into the passes of assembly/passes.ts. A permutation is a product of swaps, and a pass makes
// all the swaps that its one or two windows can see. The passes that compute come last.
import { type FieldScaling, type Move, negatesInteger, type Plan, signByte } from '../../plans/plan.js';

/** As in assembly/pass.ts. */
const KINDS = { rearrange: 1, exchange: 2, scale: 3 };
const HEADER_BYTES = 32;
const WINDOW_BYTES = 16;
/** A swizzle gives zero for this index. */
const NO_BYTE = 0x80;

interface Pass {
  readonly kind: keyof typeof KINDS;
  /** The size of the integers that it negates, or of the floats that it computes. */
  readonly numberBytes: number;
  /** Where its windows start in a block. */
  readonly offsets: readonly number[];
  readonly tables: readonly (Uint8Array | Float64Array)[];
}

/** A move, and the offset that the value now in its place started from. */
interface Slot extends Move {
  holds: number;
}

/** The kernel scales little-endian floats and doubles. */
export function canRunAsPasses({ scalings }: Plan): boolean {
  return scalings.every(({ size, bigEndian }) => size >= 4 && !bigEndian);
}

/** The encoded passes for a block of whole records, and the end of the last window. */
export function passesFor(plan: Plan, blockBytes: number): { tables: Uint8Array; end: number } {
  const slots: Slot[] = [];
  const scalings: FieldScaling[] = [];
  for (let start = 0; start < blockBytes; start += plan.stride) {
    for (const { offset, source, size, negation } of plan.moves) {
      slots.push({ offset: start + offset, source: start + source, size, negation, holds: start + offset });
    }
    for (const scaling of plan.scalings) scalings.push({ ...scaling, offset: start + scaling.offset });
  }
  const passes = [...movePasses(slots, blockBytes), ...scalePasses(scalings, blockBytes)];
  let end = 0;
  for (const { offsets } of passes) end = Math.max(end, Math.max(...offsets) + WINDOW_BYTES);
  return { tables: encodePasses(passes), end };
}

function movePasses(slots: readonly Slot[], blockBytes: number): Pass[] {
  const passes: Pass[] = [];
  for (let pending = slots; pending.length > 0; ) {
    const windows = chooseWindows(pending, blockBytes);
    const visible = pending.filter((slot) => windows.some((start) => isInside(slot, start)));
    const byteSources = swapIntoPlace(visible);
    const placed = visible.filter((slot) => slot.holds === slot.source);
    const integers = windows.length === 1 ? integersToNegate(placed, windows[0]) : [];
    const finished = placed.filter((slot) => !negatesInteger(slot) || integers.includes(slot));
    const swizzles = windows.flatMap((target) =>
      windows.map((source) => swizzle(byteSources, target, source)),
    );
    const flips = windows.map((start) => bitsToFlip(finished, start));
    const tables = [...swizzles, ...flips];
    if (windows.length === 1) tables.push(maskOf(integers, windows[0]));
    const kind = windows.length === 1 ? 'rearrange' : 'exchange';
    passes.push({ kind, numberBytes: integers[0]?.size ?? 0, offsets: windows, tables });
    pending = pending.filter((slot) => !finished.includes(slot));
  }
  return passes;
}

/** A window on the first unfinished field and, where the value that it wants lies outside, one on that. */
function chooseWindows(pending: readonly Slot[], blockBytes: number): number[] {
  const holderFor = (slot: Slot): Slot => pending.find(({ holds }) => holds === slot.source) as Slot;
  const first = windowAt(pending[0], blockBytes);
  const needed = holderFor(pending[0]);
  if (isInside(needed, first)) return [first];
  const candidates = pending
    .filter((slot) => isInside(slot, first) && !isInside(holderFor(slot), first))
    .map((slot) => windowAt(holderFor(slot), blockBytes));
  return [first, Math.min(...candidates.filter((start) => isInside(needed, start)))];
}

/** Gives each slot its value where one of the others holds it. Returns where each of their bytes comes from. */
function swapIntoPlace(slots: readonly Slot[]): Map<number, number> {
  const offsetOfValue = new Map(slots.map(({ holds, offset }) => [holds, offset]));
  for (const slot of slots) {
    const holder = slots.find(({ holds }) => holds === slot.source);
    if (!holder) continue;
    holder.holds = slot.holds;
    slot.holds = slot.source;
  }
  const byteSources = new Map<number, number>();
  for (const { offset, size, holds } of slots) {
    const source = offsetOfValue.get(holds) as number;
    for (let byte = 0; byte < size; byte++) byteSources.set(offset + byte, source + byte);
  }
  return byteSources;
}

/** A pass negates integers of one size, which line up with its window's lanes. The others wait for their own. */
function integersToNegate(placed: readonly Slot[], window: number): Slot[] {
  const linedUp = placed.filter((slot) => negatesInteger(slot) && (slot.offset - window) % slot.size === 0);
  return linedUp.filter(({ size }) => size === linedUp[0].size);
}

/** Picks, for the window at `target`, the bytes that it takes from the window at `source`. */
function swizzle(byteSources: ReadonlyMap<number, number>, target: number, source: number): Uint8Array {
  const table = new Uint8Array(WINDOW_BYTES);
  for (let byte = 0; byte < WINDOW_BYTES; byte++) {
    const index = (byteSources.get(target + byte) ?? target + byte) - source;
    table[byte] = index >= 0 && index < WINDOW_BYTES ? index : NO_BYTE;
  }
  return table;
}

/** The sign bit of each negated float, and all bits of each negated integer. */
function bitsToFlip(finished: readonly Slot[], window: number): Uint8Array {
  const table = maskOf(finished.filter(negatesInteger), window);
  for (const slot of finished) {
    const byte = signByte(slot);
    if (byte >= window && byte < window + WINDOW_BYTES) table[byte - window] = 0x80;
  }
  return table;
}

function scalePasses(scalings: readonly FieldScaling[], blockBytes: number): Pass[] {
  const passes: Pass[] = [];
  for (let pending = scalings; pending.length > 0; ) {
    const { size } = pending[0];
    const window = windowAt(pending[0], blockBytes);
    const inLanes = pending.filter(
      (field) => field.size === size && isInside(field, window) && (field.offset - window) % size === 0,
    );
    const factors = new Float64Array(WINDOW_BYTES / size);
    const addends = new Float64Array(WINDOW_BYTES / size);
    for (const { offset, factor, addend } of inLanes) {
      factors[(offset - window) / size] = factor;
      addends[(offset - window) / size] = addend;
    }
    const tables = [factors, addends, maskOf(inLanes, window)];
    passes.push({ kind: 'scale', numberBytes: size, offsets: [window], tables });
    pending = pending.filter((field) => !inLanes.includes(field));
  }
  return passes;
}

type Field = Pick<Move, 'offset' | 'size'>;

/** Starts at the field, or whole lanes before it where the window would otherwise leave the block. */
function windowAt({ offset, size }: Field, blockBytes: number): number {
  return offset - Math.ceil(Math.max(0, offset + WINDOW_BYTES - blockBytes) / size) * size;
}

function isInside({ offset, size }: Field, window: number): boolean {
  return offset >= window && offset + size <= window + WINDOW_BYTES;
}

/** All ones in the bytes of `fields`, which lie inside the window. */
function maskOf(fields: readonly Field[], window: number): Uint8Array {
  const mask = new Uint8Array(WINDOW_BYTES);
  for (const { offset, size } of fields) mask.fill(0xff, offset - window, offset - window + size);
  return mask;
}

function encodePasses(passes: readonly Pass[]): Uint8Array {
  const lengths = passes.map(({ tables }) =>
    tables.reduce((sum, table) => sum + table.byteLength, HEADER_BYTES),
  );
  // A kind of zero after the last pass ends the list.
  const bytes = new Uint8Array(lengths.reduce((sum, length) => sum + length, 4));
  let at = 0;
  passes.forEach(({ kind, numberBytes, offsets, tables }, index) => {
    new Uint32Array(bytes.buffer, at).set([KINDS[kind], lengths[index], numberBytes, ...offsets]);
    at += HEADER_BYTES;
    for (const table of tables) {
      bytes.set(new Uint8Array(table.buffer), at);
      at += table.byteLength;
    }
  });
  return bytes;
}
