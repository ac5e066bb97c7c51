import { type ByteSink, type ByteSource, chunkSource } from '../io/streams.js';
import { checkBytes, type FileOptions, readFileOptions, readFormat } from './file-options.js';
import type { Format } from './format-table.js';
import { needsFirstPass, readOnceError } from './measured-placement.js';
import { type Report, runConverter } from './run-converter.js';

/**
 * A stream that converts one file as it passes. The chunks written to it are left alone.
 * A bad file errors both sides with a `FormatError`. `report` settles when the conversion ends, and may be ignored.
 * To move it to another thread, transfer its `readable` and `writable`: the stream itself cannot be transferred.
 *
 * @example
 * const stream = createConvertStream({ format: 'ply', from: 'colmap', to: 'opengl' });
 * await response.body.pipeThrough(stream).pipeTo(destination);
 * const { vertices } = await stream.report;
 */
export function createConvertStream(
  options: FileOptions & { format: Format },
): TransformStream<Uint8Array, Uint8Array> & { report: Promise<Report> } {
  const settings = readFileOptions(options);
  const { signal } = settings;
  readFormat(settings.format);
  if (needsFirstPass(settings)) throw readOnceError(settings);
  const bridge = new StreamBridge();
  const report = runConverter(bridge.source, bridge.sink, settings);

  const abort = () => bridge.fail(signal?.reason);
  signal?.addEventListener('abort', abort);
  report
    .then(
      () => bridge.close(),
      (error) => bridge.fail(error),
    )
    .finally(() => signal?.removeEventListener('abort', abort));

  // A transformer cannot wait for its reader within a chunk, and not every platform tells it of a cancel,
  // so the bridge's two sides stand in for those of the stream.
  const stream = new TransformStream<Uint8Array, Uint8Array>({ start: (unused) => unused.terminate() });
  // A transfer would take the stream's own sides, and give nothing. With one locked it throws instead.
  stream.readable.getReader();
  Object.defineProperties(stream, {
    readable: { value: bridge.readable },
    writable: { value: bridge.writable },
  });
  return Object.assign(stream, { report });
}

/** The largest chunk of output, and how much may wait for the reader before the converter pauses. */
const QUEUE_BYTES = 1 << 20;

/** Joins a converter, which pulls its input and pushes its output, to a pair of web streams. */
class StreamBridge {
  readonly source: ByteSource = chunkSource(() => this.#nextChunk());
  readonly sink: ByteSink = { write: (bytes) => this.#enqueue(bytes) };
  readonly writable: WritableStream<Uint8Array>;
  readonly readable: ReadableStream<Uint8Array>;
  #input!: WritableStreamDefaultController;
  #output!: ReadableStreamDefaultController<Uint8Array>;
  /** Written, and not yet taken by the converter. */
  #chunk: Uint8Array | undefined;
  #wantsChunk = false;
  #inputEnded = false;
  #closed = false;
  #failure: { reason: unknown } | undefined;
  #waiting: (() => void)[] = [];

  constructor() {
    this.writable = new WritableStream({
      start: (controller) => {
        this.#input = controller;
        // `abort` itself is held back while a write waits, which it may do for ever.
        controller.signal?.addEventListener('abort', () => this.#stop(controller.signal.reason));
      },
      write: (chunk) => this.#offer(chunk),
      close: () => this.#endInput(),
      abort: (reason) => this.#stop(reason),
    });
    this.readable = new ReadableStream<Uint8Array>(
      {
        start: (controller) => {
          this.#output = controller;
        },
        pull: () => this.#wake(),
        cancel: (reason) => this.fail(reason ?? new DOMException('The stream was cancelled.', 'AbortError')),
      },
      new ByteLengthQueuingStrategy({ highWaterMark: QUEUE_BYTES }),
    );
  }

  /** Ends the output, once the converter is done. */
  close(): void {
    if (this.#failure) return;
    this.#closed = true;
    this.#output.close();
    this.#wake();
  }

  /** Errors both streams, and the converter's next read or write. */
  fail(reason: unknown): void {
    if (this.#failure) return;
    this.#stop(reason);
    this.#input.error(reason);
  }

  #stop(reason: unknown): void {
    this.#failure ??= { reason };
    this.#output.error(reason);
    this.#wake();
  }

  /** Resolves once the converter has used the chunk up, so that the writer may reuse it. */
  async #offer(chunk: unknown): Promise<void> {
    try {
      checkBytes('A chunk', chunk);
    } catch (error) {
      this.#stop(error);
      throw error;
    }
    this.#chunk = chunk;
    this.#wake();
    await this.#until(() => this.#closed || (this.#wantsChunk && !this.#chunk));
  }

  async #endInput(): Promise<void> {
    this.#inputEnded = true;
    this.#wake();
    await this.#until(() => this.#closed);
  }

  async #nextChunk(): Promise<Uint8Array | undefined> {
    this.#wantsChunk = true;
    this.#wake();
    await this.#until(() => this.#chunk !== undefined || this.#inputEnded);
    const chunk = this.#chunk;
    this.#chunk = undefined;
    this.#wantsChunk = false;
    return chunk;
  }

  async #enqueue(bytes: Uint8Array): Promise<void> {
    for (let start = 0; start < bytes.length; start += QUEUE_BYTES) {
      await this.#until(() => (this.#output.desiredSize ?? 0) > 0);
      this.#output.enqueue(new Uint8Array(bytes.subarray(start, start + QUEUE_BYTES)));
    }
  }

  async #until(isReady: () => boolean): Promise<void> {
    while (!this.#failure && !isReady()) await new Promise<void>((resolve) => this.#waiting.push(resolve));
    if (this.#failure) throw this.#failure.reason;
  }

  #wake(): void {
    for (const resolve of this.#waiting.splice(0)) resolve();
  }
}
