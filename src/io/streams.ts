export interface ByteSource {
  /** The length of the whole input, where it is known. */
  readonly size?: number;
  /** Reads at least one byte into `target` and returns how many, or 0 at the end. */
  read(target: Uint8Array): Promise<number>;
}

export interface ByteSink {
  /** The caller may reuse `bytes` once the promise resolves, and not before. */
  write(bytes: Uint8Array): Promise<void>;
}

/** Writes one whole file. */
export type Producer<Result = void> = (sink: ByteSink) => Promise<Result>;

const BLOCK_BYTES = 1 << 18;

export const NOWHERE: ByteSink = { write: async () => {} };

export function bytesSource(bytes: Uint8Array): ByteSource {
  const chunks = [bytes];
  return chunkSource(async () => chunks.pop(), bytes.length);
}

/** Reads from a supply of chunks, which gives `undefined` at its end. It asks for one only when the last is used up. */
export function chunkSource(nextChunk: () => Promise<Uint8Array | undefined>, size?: number): ByteSource {
  let rest: Uint8Array | undefined = new Uint8Array(0);
  return {
    size,
    async read(target) {
      while (rest?.length === 0) rest = await nextChunk();
      if (!rest) return 0;
      const count = Math.min(rest.length, target.length);
      target.set(rest.subarray(0, count));
      rest = rest.subarray(count);
      return count;
    },
  };
}

/** A sink that keeps what it is given. */
export class ByteCollector implements ByteSink {
  readonly #expected: Uint8Array<ArrayBuffer>;
  /** What comes after the expected length. Growing the first array instead would hold everything once more. */
  readonly #overflow: Uint8Array[] = [];
  #length = 0;

  constructor(expectedLength: number) {
    this.#expected = new Uint8Array(expectedLength);
  }

  async write(bytes: Uint8Array): Promise<void> {
    const room = Math.max(this.#expected.length - this.#length, 0);
    if (room > 0) this.#expected.set(bytes.subarray(0, room), this.#length);
    if (bytes.length > room) this.#overflow.push(new Uint8Array(bytes.subarray(room)));
    this.#length += bytes.length;
  }

  /** The result fills its buffer exactly, so that `.buffer` can be given to a loader. */
  take(): Uint8Array<ArrayBuffer> {
    if (this.#length === this.#expected.length) return this.#expected;
    return joinBytes([this.#expected.subarray(0, this.#length), ...this.#overflow]);
  }
}

export async function copyBytes(source: ByteSource, sink: ByteSink): Promise<void> {
  const block = blockFor(source);
  for (let count = await source.read(block); count > 0; count = await source.read(block)) {
    await sink.write(block.subarray(0, count));
  }
}

/** Whether `produce` writes exactly the bytes of `source`. Neither is held in memory. */
export async function matches(source: ByteSource, produce: Producer): Promise<boolean> {
  const block = blockFor(source);
  let isSame = true;
  await produce({
    async write(bytes) {
      for (let start = 0; isSame && start < bytes.length; ) {
        const count = await source.read(block.subarray(0, bytes.length - start));
        isSame = count > 0 && equalBytes(block.subarray(0, count), bytes.subarray(start, start + count));
        start += count;
      }
    },
  });
  return isSame && (await source.read(block)) === 0;
}

export function joinBytes(parts: readonly Uint8Array[]): Uint8Array<ArrayBuffer> {
  const whole = new Uint8Array(totalLength(parts));
  let filled = 0;
  for (const part of parts) {
    whole.set(part, filled);
    filled += part.length;
  }
  return whole;
}

export function totalLength(parts: readonly Uint8Array[]): number {
  return parts.reduce((sum, part) => sum + part.length, 0);
}

export function equalBytes(a: Uint8Array, b: Uint8Array): boolean {
  if (a.length !== b.length) return false;
  for (let at = 0; at < a.length; at++) if (a[at] !== b[at]) return false;
  return true;
}

export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}

function blockFor({ size = BLOCK_BYTES }: ByteSource): Uint8Array {
  return new Uint8Array(Math.min(size + 1, BLOCK_BYTES));
}
