// For any moves and scalings. The program is a list of passes, each over the same few bytes of every block. A pass keeps its
// tables in registers, and the blocks go in batches that stay in the L1 cache.
//
//   block  . x y z u . . x y z w .
//   pass 1   [x z -y u]
//   pass 2              [x z -y w]
//
// src/core/backends/wasm/passes.ts writes the list.
import { scaleDoubles, scaleFloats } from './arithmetic';
import { Kind, Pass } from './pass';
import { exchange, rearrange } from './windows';

const BATCH_BYTES: u32 = 1024;

export function runPasses(program: usize, data: usize, blocks: u32, blockBytes: u32, gap: usize): void {
  // A lone pass has no other to keep the cache for.
  const isLone = changetype<Pass>(program + changetype<Pass>(program).byteLength).kind === Kind.End;
  const batch = isLone ? blocks : max<u32>(BATCH_BYTES / blockBytes, 8);
  while (blocks) {
    const count = min(blocks, batch);
    for (let at = program; changetype<Pass>(at).kind !== Kind.End; at += changetype<Pass>(at).byteLength) {
      const kind = changetype<Pass>(at).kind;
      if (kind === Kind.Rearrange) rearrange(at, data, count, blockBytes, gap);
      else if (kind === Kind.Exchange) exchange(at, data, count, blockBytes, gap);
      else compute(at, data, count, blockBytes, gap);
    }
    blocks -= count;
    data += count * blockBytes;
  }
}

/** Arithmetic is slower than memory, so it takes the streams one by one. */
function compute(at: usize, data: usize, count: u32, blockBytes: u32, gap: usize): void {
  const pass = changetype<Pass>(at);
  for (let streams = gap ? 4 : 1; streams; streams--, data += gap) {
    if (pass.numberBytes === 4) scaleFloats(at, data, count, blockBytes);
    else scaleDoubles(at, data, count, blockBytes);
  }
}
