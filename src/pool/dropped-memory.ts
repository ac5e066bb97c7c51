import { addBallast } from '../core/backends/memory/ballast.js';

/** Replacing the workers takes about as long as filling this much new memory. */
const MAX_DROPPED_BYTES = 128 << 20;

/**
 * Counts the buffers that workers were sent and that the calling thread has since collected. A worker makes
 * too little garbage to collect its own references to them, so only its end is sure to free them.
 */
export class DroppedMemory {
  readonly #watched = new WeakSet<ArrayBufferLike>();
  readonly #registry: FinalizationRegistry<number>;
  #bytes = 0;

  constructor(onDrop: () => void) {
    this.#registry = new FinalizationRegistry((byteLength) => {
      this.#bytes += byteLength;
      onDrop();
    });
  }

  get isExcessive(): boolean {
    return this.#bytes >= MAX_DROPPED_BYTES;
  }

  watch(buffer: ArrayBufferLike): void {
    if (this.#watched.has(buffer)) return;
    this.#watched.add(buffer);
    this.#registry.register(buffer, buffer.byteLength);
    addBallast(buffer);
  }
}
