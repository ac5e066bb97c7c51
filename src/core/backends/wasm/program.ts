// Chooses the kernel's routine by a plan's shape, and writes its tables.
import { computesAny, negatesInteger, type Plan, signByte } from '../../plans/plan.js';
import { PROGRAM_SLOT_BYTES, type Routine } from '../memory/arena.js';
import { canMix, isVector, withMixes } from './mixes.js';
import { canRunAsPasses, passesFor } from './passes.js';
import { SCRATCH_BYTES } from './scratch.js';

/** A plan in the kernel's terms. The kernel works on blocks: as many whole records as suit its vectors. */
export interface Program {
  /** What runs before `mixes`, if anything does. */
  readonly routine: Routine | undefined;
  readonly tables: Uint8Array;
  readonly blockBytes: number;
  /** The bytes at the start of a block that the routine reads and writes. */
  readonly reach: number;
  /** Where the mixes that follow the routine start in `tables`, and the size of the records that they take. */
  readonly mixes?: { readonly at: number; readonly stride: number };
}

/** A longer mask would crowd the data out of the L1 cache. */
const MAX_MASK_BYTES = 4096;
/** Past this, a mask would visit cache lines that hold nothing to change. */
const MAX_MASKED_STRIDE = 256;

/** The `steps` of assembly/triples.ts that give each order: 1 swaps x and y, 2 then y and z, and 4 x and y again. */
const TRIPLE_SWAPS: Record<string, number> = { xyz: 0, yxz: 1, xzy: 2, yzx: 3, zxy: 6, zyx: 7 };
const TRIPLE_FACTOR = 8;

const programs = new WeakMap<Plan, Program | undefined>();

/** Gives nothing for a record too large for the kernel's fixed areas, or with floats that it cannot compute. */
export function programFor(plan: Plan): Program | undefined {
  if (!programs.has(plan)) {
    const program =
      plan.mixes.length > 0
        ? (tripleMixProgram(plan) ?? mixProgram(plan))
        : (signProgram(plan) ?? tripleProgram(plan) ?? passProgram(plan));
    const fits = program && program.tables.length <= PROGRAM_SLOT_BYTES && program.reach <= SCRATCH_BYTES;
    programs.set(plan, fits ? program : undefined);
  }
  return programs.get(plan);
}

/** For records that are three floats, which are mixed and no more. */
function tripleMixProgram({ stride, changes, mixes }: Plan): Program | undefined {
  const mix = mixes[0];
  if (stride !== 12 || changes !== 3 || mix.fields[0].size !== 4 || !isVector(mix) || !canMix(mix))
    return undefined;
  return { routine: 'mixTriples', tables: new Uint8Array(mix.weights.buffer), blockBytes: 24, reach: 24 };
}

/** The program for the rest of the plan, and then the mixes. */
function mixProgram(plan: Plan): Program | undefined {
  const { stride, span, moves, scalings, mixes } = plan;
  const first: Program | undefined =
    moves.length + scalings.length > 0
      ? programFor({ ...plan, mixes: [] })
      : { routine: undefined, tables: new Uint8Array(0), blockBytes: stride, reach: span };
  if (!first || !mixes.every(canMix)) return undefined;
  const { tables, mixesAt } = withMixes(first.tables, mixes);
  return { ...first, tables, mixes: { at: mixesAt, stride } };
}

/** For plans that only negate floats. */
function signProgram(plan: Plan): Program | undefined {
  let blockBytes = plan.stride;
  while (blockBytes % 64 !== 0) blockBytes *= 2;
  if (computesAny(plan) || plan.stride > MAX_MASKED_STRIDE || blockBytes > MAX_MASK_BYTES) return undefined;
  if (plan.moves.some((move) => move.source !== move.offset || negatesInteger(move))) return undefined;
  const tables = new Uint8Array(blockBytes);
  writeSignBits(plan, tables);
  return { routine: 'flipSigns', tables, blockBytes, reach: blockBytes };
}

/** For records that are three 32-bit numbers, which may all have one factor. */
function tripleProgram(plan: Plan): Program | undefined {
  const { stride, moves, scalings } = plan;
  if (stride !== 12 || (scalings.length !== 0 && scalings.length !== 3)) return undefined;
  for (const { size, bigEndian, factor, addend } of scalings) {
    if (size !== 4 || bigEndian || factor !== scalings[0].factor || addend !== 0) return undefined;
  }
  const order = ['x', 'y', 'z'];
  for (const move of moves) {
    if (move.size !== 4 || move.offset % 4 !== 0 || negatesInteger(move)) return undefined;
    order[move.offset / 4] = 'xyz'[move.source / 4];
  }
  const tables = new Uint8Array(64);
  const header = new DataView(tables.buffer);
  const steps = TRIPLE_SWAPS[order.join('')] | (scalings.length > 0 ? TRIPLE_FACTOR : 0);
  header.setUint32(0, steps, true);
  header.setFloat64(8, scalings[0]?.factor ?? 1, true);
  writeSignBits(plan, tables.subarray(16));
  const routine = steps === TRIPLE_SWAPS.xzy ? 'swapLastTwo' : 'convertTriples';
  return { routine, tables, blockBytes: 48, reach: 48 };
}

function passProgram(plan: Plan): Program | undefined {
  if (!canRunAsPasses(plan)) return undefined;
  const { stride, span, moves, scalings } = plan;
  // Two windows' worth leaves room to line a window up with any field.
  const fillsOneWindow =
    16 % stride === 0 && [...moves, ...scalings].every(({ offset, size }) => offset % size === 0);
  const blockBytes = fillsOneWindow ? 16 : stride * Math.ceil(32 / stride);
  const { tables, end } = passesFor(plan, blockBytes);
  return { routine: 'runPasses', tables, blockBytes, reach: Math.max(end, blockBytes - stride + span) };
}

/** Sets the bit of each negated float, in a mask as long as some whole records. */
function writeSignBits({ stride, moves }: Plan, mask: Uint8Array): void {
  for (const move of moves) {
    if (move.negation === 'none') continue;
    for (let at = signByte(move); at < mask.length; at += stride) mask[at] = 0x80;
  }
}
