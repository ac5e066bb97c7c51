// The large files of a capture. Given the flipped mesh, each writer gives what its conversion has to.
import type { Mesh } from './mesh.js';

const RECORDS_PER_PIECE = 10_000;

/** Half a turn round x. A COLMAP model cannot be mirrored, so its points have y negated as well as z. */
export const HALF_TURN: readonly string[] = ['--from', 'colmap', '--to', 'opengl'];

/** The rest of a model whose bulk is its points. */
export const NO_CAMERAS: Readonly<Record<string, Buffer>> = {
  'cameras.bin': Buffer.alloc(8),
  'images.bin': Buffer.alloc(8),
};

/** A `.splat` record on each vertex. Negating z negates a rotation's x and y. */
export function* packedSplats(mesh: Mesh): Iterable<Buffer> {
  for (let first = 0; first < mesh.vertices; first += RECORDS_PER_PIECE) {
    const piece = Buffer.alloc(32 * RECORDS_PER_PIECE, 200);
    for (let splat = first, at = 0; at < piece.length; splat++, at += 32) {
      const numbers = [...mesh.position(splat), 0.01, 0.02, 0.03];
      for (const [index, value] of numbers.entries()) piece.writeFloatLE(value, at + 4 * index);
      piece.fill(mesh.isFlipped ? 255 - (splat % 256) : splat % 256, at + 29, at + 31);
    }
    yield piece;
  }
}

/** COLMAP's `points3D.bin`, with a point on each vertex and tracks of two to six images. */
export function* colmapPoints(mesh: Mesh): Iterable<Buffer> {
  const count = Buffer.alloc(8);
  count.writeUInt32LE(mesh.vertices);
  yield count;
  for (let first = 0; first < mesh.vertices; first += RECORDS_PER_PIECE) {
    const piece = Buffer.alloc((51 + 8 * 6) * RECORDS_PER_PIECE);
    let at = 0;
    for (let point = first; point < first + RECORDS_PER_PIECE; point++) {
      const [x, y, z] = mesh.position(point);
      const trackLength = 2 + (point % 5);
      piece.writeUInt32LE(point + 1, at);
      for (const [axis, value] of [x, mesh.isFlipped ? -y : y, z].entries()) {
        piece.writeDoubleLE(value, at + 8 + 8 * axis);
      }
      piece.writeUInt32LE(trackLength, at + 43);
      at += 51 + 8 * trackLength;
    }
    yield piece.subarray(0, at);
  }
}
