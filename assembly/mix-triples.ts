// For packed triples of floats that are mixed and no more: freely turned points and normals. A block is two of
// them, and the program is the mix's weights. It is in the main kernel, so that such a call compiles one module.
import { mixVectors } from './mix-vectors';

export function mixTriples(program: usize, data: usize, blocks: u32, _blockBytes: u32, gap: usize): void {
  // Arithmetic is slower than memory, so it takes the streams as one.
  if (blocks) inline.always(mixVectors<f32>(program, data, gap ? 4 * blocks : blocks, 12));
}
