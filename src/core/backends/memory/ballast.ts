/** Enough to start a collection, and little enough for any engine to grant. */
const MAX_BALLAST_BYTES = 1 << 30;

const ballasts = new WeakMap<ArrayBufferLike, ArrayBuffer>();

/**
 * The collector does not count shared memory, so dropped buffers would pile up. An ordinary buffer that lives
 * as long is counted in its place. It is never touched, so it needs little but address space,
 * though Windows charges it to the commit limit.
 */
export function addBallast(buffer: ArrayBufferLike): void {
  if (ballasts.has(buffer)) return;
  try {
    ballasts.set(buffer, new ArrayBuffer(Math.min(buffer.byteLength, MAX_BALLAST_BYTES)));
  } catch {
    // A failed allocation has run the collector, which was the aim.
  }
}
