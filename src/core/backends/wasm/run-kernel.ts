import { byteLengthOf, type Job } from '../job.js';
import { type Arena, arenaOf, headerBytes, mixerOf, PROGRAM_SLOT_BYTES } from '../memory/arena.js';
import type { Program } from './program.js';
import { CACHE_LINE_BYTES, SCRATCH_BYTES, SCRATCH_START } from './scratch.js';

/**
 * An engine swaps in its optimised code only between calls, so even a first, large job makes many.
 * A quarter is no multiple of 4,096, which would put the four streams in the same cache sets.
 */
const BYTES_PER_CALL = 4 * 66_560;
/** Where a large buffer starts within a cache line: after the allocator's header. */
const USUAL_BUFFER_PHASE = 16;

/** Converts the records where they are if the kernel reaches them, and the rest through `scratch`. */
export function runKernel({ plan, view, byteOffset, count }: Job, program: Program, scratch: Arena): void {
  const start = view.byteOffset + byteOffset;
  const byteLength = byteLengthOf(plan, count);
  const arena = arenaOf(view);
  // A view of the whole memory includes the program slots, which must not change while the kernel reads them.
  const done =
    arena && start >= headerBytes(arena.slotLocks !== undefined)
      ? runInPlace(arena, program, start, byteLength)
      : 0;
  if (done < byteLength) runThroughScratch(scratch, program, view.buffer, start + done, byteLength - done);
}

/** Converts the blocks whose whole reach is inside the data, and returns how many bytes that covers. */
function runInPlace(arena: Arena, program: Program, start: number, byteLength: number): number {
  const { blockBytes, reach } = program;
  const blocks = Math.floor((byteLength - reach) / blockBytes) + 1;
  const slot = blocks > 0 ? loadProgram(arena, program) : -1;
  if (slot < 0) return 0;
  const blocksPerCall = 4 * Math.ceil(BYTES_PER_CALL / 4 / blockBytes);
  for (let block = 0; block < blocks; block += blocksPerCall) {
    const count = Math.min(blocksPerCall, blocks - block);
    runBlocks(arena, program, slot, start + block * blockBytes, count);
  }
  if (arena.slotLocks) Atomics.store(arena.slotLocks, slot, 0);
  return blocks * blockBytes;
}

/** A last, partial block runs whole on whatever follows it in the scratch area, and only its own bytes go back. */
function runThroughScratch(
  scratch: Arena,
  program: Program,
  buffer: ArrayBufferLike,
  start: number,
  byteLength: number,
): void {
  const { blockBytes, reach } = program;
  const blocksPerChunk = chunkBlocks(program);
  const chunkReach = (blocksPerChunk - 1) * blockBytes + reach;
  // Copying is fastest between addresses of the same alignment.
  const at = SCRATCH_START + ((start + USUAL_BUFFER_PHASE) % CACHE_LINE_BYTES);
  let copy = new Uint8Array(scratch.bytes.buffer, at, Math.min(chunkReach, byteLength));
  loadProgram(scratch, program);
  for (let done = 0; done < byteLength; done += blocksPerChunk * blockBytes) {
    if (byteLength - done < copy.length) copy = copy.subarray(0, byteLength - done);
    const chunk = new Uint8Array(buffer, start + done, copy.length);
    copy.set(chunk);
    runBlocks(scratch, program, 0, at, Math.ceil(copy.length / blockBytes));
    chunk.set(copy);
  }
}

/**
 * Where the stride allows, a chunk is an odd number of cache lines. Whole lines keep its alignment, and an odd
 * number spreads the chunks over a page, so that few of them copy slowly (see `SCRATCH_START`).
 */
function chunkBlocks({ blockBytes, reach }: Program): number {
  const fitting = Math.floor((SCRATCH_BYTES - reach) / blockBytes) + 1;
  for (let blocks = fitting; blocks > fitting / 2; blocks--) {
    if ((blocks * blockBytes) % (2 * CACHE_LINE_BYTES) === CACHE_LINE_BYTES) return blocks;
  }
  return fitting;
}

/** Four streams of equal length, then the blocks left over, and then the mixes of them all. */
function runBlocks(arena: Arena, program: Program, slot: number, start: number, blocks: number): void {
  const { routine, mixes } = program;
  const tables = slot * PROGRAM_SLOT_BYTES;
  // A stride of 4 GiB or more never steps within a memory, but must not wrap to zero.
  const blockBytes = Math.min(program.blockBytes, 0xffffffff);
  if (routine) {
    const gap = (blocks >> 2) * blockBytes;
    arena.kernel[routine](tables, start, blocks >> 2, blockBytes, gap);
    arena.kernel[routine](tables, start + 4 * gap, blocks & 3, blockBytes, 0);
  }
  if (mixes) {
    const records = blocks * (program.blockBytes / mixes.stride);
    mixerOf(arena)(tables + mixes.at, start, records, Math.min(mixes.stride, 0xffffffff));
  }
}

/** Puts the tables in a slot and returns its number, or −1 where other threads hold every one. */
function loadProgram({ bytes, slotLocks }: Arena, { tables }: Program): number {
  const slot = slotLocks?.findIndex((_, index) => Atomics.compareExchange(slotLocks, index, 0, 1) === 0) ?? 0;
  if (slot >= 0) bytes.set(tables, slot * PROGRAM_SLOT_BYTES);
  return slot;
}
