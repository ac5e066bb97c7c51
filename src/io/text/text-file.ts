import type { Backend } from '../../core/backends/run.js';
import type { Conversion } from '../../core/conventions/conversion.js';
import * as quantities from '../../core/quantities/table.js';
import { FormatError } from '../format-error.js';
import { InputWindow } from '../input-window.js';
import { type ByteSink, type ByteSource, chunkSource, equalBytes } from '../streams.js';
import { decodeText, type Encoding, encodingOf } from './encoding.js';
import { type ContinuationTest, LineReader } from './line-reader.js';
import { NumberScaler } from './number-scaler.js';
import { TextOutput } from './text-output.js';
import { type PointSink, TextVector, type VectorKind } from './text-vector.js';

/** What reading and scanning text need of a converter's task. */
interface TextTask {
  readonly conversion: Conversion;
  readonly backend: Backend;
  readonly counts: { vertices: number; faces: number };
  readonly survey?: { readonly bounds: PointSink };
}

/** The reader, the output and the number writers that a text converter works with. */
export interface TextFile<Task extends TextTask = TextTask> {
  /** The bytes that `lines` reads. */
  readonly input: InputWindow;
  readonly lines: LineReader;
  readonly output: TextOutput;
  /** Writes lengths to `output`, in the new unit. */
  readonly scaler: NumberScaler;
  /** For `Tokens.convert`. An inspection takes its bounds from the positions. */
  readonly vectors: Readonly<Record<VectorKind, TextVector>>;
  readonly task: Task;
}

/** Small pieces make short-lived strings, which are cheap to collect. */
const DECODED_BYTES = 1 << 16;

/** Converters see 8-bit text only. UTF-16 is turned into UTF-8 as it is read, and back as it is written. */
export async function openTextFile<Task extends TextTask>(
  original: InputWindow,
  sink: ByteSink,
  task: Task,
  isContinued?: ContinuationTest,
): Promise<TextFile<Task>> {
  await original.fill(2);
  const encoding = encodingOf(original.bytes);
  const isWide = encoding !== 'utf-8';
  const input = isWide ? new InputWindow(utf8Source(original, encoding), 'js') : original;
  // The output is flushed between words, so no write ends within a character.
  const wideSink: ByteSink = { write: (bytes) => sink.write(encodeUtf16(decodeText(bytes), encoding)) };
  const output = new TextOutput(isWide ? wideSink : sink);
  const scaler = new NumberScaler(task.conversion.scale, output);
  const vectorOf = (kind: VectorKind, { rule }: quantities.Quantity, points?: PointSink): TextVector =>
    new TextVector(kind, rule(task.conversion), output, scaler, points);
  const vectors = {
    position: vectorOf('position', quantities.position, task.survey?.bounds),
    direction: vectorOf('direction', quantities.direction),
  };
  return { input, lines: new LineReader(input, isContinued), output, scaler, vectors, task };
}

function utf8Source(input: InputWindow, encoding: Encoding): ByteSource {
  return chunkSource(async () => {
    const hasMore = await input.fill(DECODED_BYTES + 1);
    const bytes = input.bytes.subarray(0, hasMore ? lengthOfPiece(input.bytes, encoding) : DECODED_BYTES);
    input.consume(bytes.length);
    const text = decodeText(bytes, encoding);
    if (text.includes('\ufffd') && !equalBytes(encodeUtf16(text, encoding), bytes)) {
      const problem = `The UTF-16 text has a broken or cut-off character before byte ${input.position}.`;
      throw new FormatError('malformed', problem);
    }
    return text === '' ? undefined : new TextEncoder().encode(text);
  });
}

/** Stops short of a surrogate pair's first half. */
function lengthOfPiece(bytes: Uint8Array, encoding: Encoding): number {
  const highByte = bytes[DECODED_BYTES - (encoding === 'utf-16le' ? 1 : 2)];
  return (highByte & 0xfc) === 0xd8 ? DECODED_BYTES - 2 : DECODED_BYTES;
}

function encodeUtf16(text: string, encoding: Encoding): Uint8Array {
  const littleEndian = encoding === 'utf-16le';
  const units = new DataView(new ArrayBuffer(2 * text.length));
  for (let at = 0; at < text.length; at++) units.setUint16(2 * at, text.charCodeAt(at), littleEndian);
  return new Uint8Array(units.buffer);
}
