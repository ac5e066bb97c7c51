import type { FileTask } from '../../formats/converter.js';
import { FormatError } from '../format-error.js';
import { InputWindow } from '../input-window.js';
import { type ByteSink, type ByteSource, chunkSource } from '../streams.js';
import { type ContinuationTest, LineReader } from './line-reader.js';
import { NumberScaler } from './number-scaler.js';
import { TextOutput } from './text-output.js';

/** A text file on its way through a converter. */
export interface TextFile {
  /** The bytes that `lines` reads. */
  readonly input: InputWindow;
  readonly lines: LineReader;
  readonly output: TextOutput;
  /** Writes lengths to `output`, in the new unit. */
  readonly scaler: NumberScaler;
  readonly task: FileTask;
}

/** Few enough code units at a time that their strings die young. */
const DECODED_BYTES = 1 << 16;

/** Converters see 8-bit text only. UTF-16 is turned into UTF-8 as it is read, and back as it is written. */
export async function openTextFile(
  original: InputWindow,
  sink: ByteSink,
  task: FileTask,
  isContinued?: ContinuationTest,
): Promise<TextFile> {
  await original.fill(4);
  const order = byteOrderOf(original.bytes);
  const input = order ? new InputWindow(utf8Source(original, order === 'little'), 'js') : original;
  const output = new TextOutput(order ? utf16Sink(sink, order === 'little') : sink);
  const scaler = new NumberScaler(task.conversion.scale, output);
  return { input, lines: new LineReader(input, isContinued), output, scaler, task };
}

/** By the byte order mark, or else by the zero half of each of the first two characters. */
function byteOrderOf([a, b, c, d]: Uint8Array): 'little' | 'big' | undefined {
  if ((a === 0xff && b === 0xfe) || (a > 0 && b === 0 && c > 0 && d === 0)) return 'little';
  if ((a === 0xfe && b === 0xff) || (a === 0 && b > 0 && c === 0 && d > 0)) return 'big';
  return undefined;
}

function utf8Source(input: InputWindow, littleEndian: boolean): ByteSource {
  const decoder = new TextDecoder(littleEndian ? 'utf-16le' : 'utf-16be', { fatal: true, ignoreBOM: true });
  const encoder = new TextEncoder();

  function decode(bytes: Uint8Array): string {
    try {
      return decoder.decode(bytes, { stream: bytes.length > 0 });
    } catch (cause) {
      const problem = `The UTF-16 text has a broken or cut-off character before byte ${input.position}.`;
      throw new FormatError('malformed', problem, { cause });
    }
  }

  return chunkSource(async () => {
    const hasMore = await input.fill(1);
    const bytes = input.bytes.subarray(0, DECODED_BYTES);
    input.consume(bytes.length);
    // Decoding nothing, at the end, finds a character that was cut off.
    const text = decode(bytes);
    return hasMore ? encoder.encode(text) : undefined;
  });
}

function utf16Sink(output: ByteSink, littleEndian: boolean): ByteSink {
  const decoder = new TextDecoder('utf-8', { ignoreBOM: true });
  return {
    write(bytes) {
      const text = decoder.decode(bytes, { stream: true });
      const units = new DataView(new ArrayBuffer(2 * text.length));
      for (let at = 0; at < text.length; at++) units.setUint16(2 * at, text.charCodeAt(at), littleEndian);
      return output.write(new Uint8Array(units.buffer));
    },
  };
}
