// Gzip through the platform's own streams, a piece at a time, so that memory does not grow with the file.
import { FormatError } from '../../io/format-error.js';
import { InputWindow } from '../../io/input-window.js';
import { type Pause, pacedSource } from '../../io/pacing.js';
import { type ByteSink, chunkSource, type Producer } from '../../io/streams.js';

/** A browser unpacks each piece whole, and a piece may grow a thousandfold. */
const PACKED_PIECE_BYTES = 1 << 15;

/** Gives `use` the unpacked bytes of `packed`. What it does not ask for is never unpacked. */
export async function readGzip(
  packed: InputWindow,
  pause: Pause,
  use: (unpacked: InputWindow) => Promise<void>,
): Promise<void> {
  const { readable, writable } = new DecompressionStream('gzip');
  const reader = readable.getReader();
  const writer = writable.getWriter();
  /** Resolves to true when the stream can take another piece. Undefined once the input has ended. */
  let wantsInput: Promise<boolean> | undefined = Promise.resolve(true);

  // The stream reports its failures on the reading side too, so those of the writing side are dropped.
  async function feed(): Promise<void> {
    if (await packed.fill(1)) {
      const piece = packed.bytes.slice(0, PACKED_PIECE_BYTES);
      packed.consume(piece.length);
      wantsInput = writer.write(piece).then(
        () => true,
        () => false,
      );
    } else {
      wantsInput = undefined;
      writer.close().catch(() => {});
    }
  }

  async function nextChunk(): Promise<Uint8Array | undefined> {
    const next = reader.read();
    const answered = next.then(
      () => false,
      () => false,
    );
    while (wantsInput && (await Promise.race([answered, wantsInput]))) await feed();
    try {
      return (await next).value;
    } catch (cause) {
      throw new FormatError('malformed', 'The gzip stream is damaged or cut short.', { cause });
    }
  }

  try {
    await use(new InputWindow(pacedSource(chunkSource(nextChunk), pause), 'js'));
  } finally {
    reader.cancel().catch(() => {});
  }
}

/** Packs what `produce` writes into `output`. */
export async function writeGzip(output: ByteSink, produce: Producer): Promise<void> {
  const { readable, writable } = new CompressionStream('gzip');
  const reader = readable.getReader();
  const writer = writable.getWriter();

  async function drain(): Promise<void> {
    for (let next = await reader.read(); !next.done; next = await reader.read())
      await output.write(next.value);
  }

  const drained = drain();
  // If the output fails, nothing reads the stream and a write would hang. So each write races `drained`.
  const ended = drained.catch(() => {});
  try {
    await produce({ write: (bytes) => Promise.race([writer.write(bytes.slice()), drained]) });
    await Promise.all([writer.close(), drained]);
  } finally {
    reader.cancel().catch(() => {});
    await ended;
  }
}
