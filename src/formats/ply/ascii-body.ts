import { FormatError } from '../../io/format-error.js';
import { MAX_LINE_BYTES } from '../../io/text/line-reader.js';
import { RecordScanner } from '../../io/text/record-scanner.js';
import type { TextFile } from '../../io/text/text-file.js';
import { TextOutput } from '../../io/text/text-output.js';
import { Tokens } from '../../io/text/tokens.js';
import type { FileTask } from '../converter.js';
import { TextRecord } from './ascii-record.js';
import type { ElementChanges } from './changes.js';
import { type Element, quoteName, trailingDataWarning, truncated } from './schema.js';

/** Converts all that follows the header of an ASCII file. */
export async function convertAsciiBody(
  file: TextFile<FileTask>,
  elements: readonly ElementChanges[],
): Promise<void> {
  const { lines, output } = file;
  const tokens = new Tokens(file.scaler);
  for (const changes of elements) {
    const reader = new ElementReader(changes, file, tokens);
    while (!reader.convertBlock()) {
      await output.flush();
      if (!(await lines.nextBlock())) throw truncated(`Line ${lines.number}`, changes.element, reader.done);
    }
  }
  await copyRest(file, tokens);
}

/** Finds an element's records. Each starts on a new line, and most end on it. */
class ElementReader {
  done = 0;
  readonly #element: Element;
  readonly #file: TextFile<FileTask>;
  readonly #tokens: Tokens;
  readonly #record: TextRecord;
  readonly #scanner: RecordScanner;
  /** The lines so far of a record that takes several, which may lie in different blocks. */
  readonly #held = new TextOutput();
  #heldLine = 0;
  #hasWarned = false;

  constructor(changes: ElementChanges, file: TextFile<FileTask>, tokens: Tokens) {
    this.#element = changes.element;
    this.#file = file;
    this.#tokens = tokens;
    this.#record = new TextRecord(changes, file, tokens);
    this.#scanner = new RecordScanner(file);
  }

  /** Converts the records in the current block of lines. Returns whether the element is finished. */
  convertBlock(): boolean {
    const { count } = this.#element;
    while (this.done < count && this.#file.lines.nextLine()) {
      if (this.#held.length > 0) this.#continueRecord();
      else this.#startRecord();
      if (this.#held.length === 0 && this.done < count) this.done += this.#scanner.convert(count - this.done);
    }
    return this.done === count;
  }

  #startRecord(): void {
    const { lines, output } = this.#file;
    const record = this.#record;
    this.#tokens.split(lines.bytes, lines.start, lines.end);
    record.reset();
    const extraWords = record.measure();
    if (extraWords >= 0) {
      const { bytes, start, next: end } = lines;
      this.#finishRecord(start, end);
      if (extraWords > 0) this.#warnOfExtraWords();
      else if (record.isScannable)
        this.#scanner.learn(end - start, () => ({ bytes, start, end, fields: record.fields() }));
    } else if (this.#tokens.count === 0) {
      output.copy(lines.bytes, lines.start, lines.next);
    } else {
      this.#heldLine = lines.number;
      this.#held.copy(lines.bytes, lines.start, lines.next);
      this.#tokens.split(this.#held.bytes, 0, this.#held.length);
    }
  }

  #continueRecord(): void {
    const { lines } = this.#file;
    const held = this.#held;
    const start = held.length;
    held.copy(lines.bytes, lines.start, lines.next);
    if (held.length > MAX_LINE_BYTES) {
      throw this.#error('unsupported', `is longer than the limit of ${MAX_LINE_BYTES >> 20} MiB`);
    }
    this.#tokens.append(held.bytes, start, held.length);
    const extraWords = this.#record.measure();
    if (extraWords < 0) return;
    // A record that stops in the middle of a later line has taken the next one's values.
    if (extraWords > 0) throw this.#error('malformed', 'has too few values');
    this.#finishRecord(0, held.length);
    held.length = 0;
  }

  #finishRecord(start: number, end: number): void {
    this.#record.edit();
    this.#tokens.write(this.#file.output, start, end);
    this.done++;
  }

  #warnOfExtraWords(): void {
    const { lines, task } = this.#file;
    if (!this.#hasWarned) task.warnIncomplete(trailingDataWarning(`Line ${lines.number}`));
    this.#hasWarned = true;
  }

  #error(code: FormatError['code'], problem: string): FormatError {
    return new FormatError(
      code,
      `Line ${this.#heldLine}: this ${quoteName(this.#element)} record ${problem}.`,
    );
  }
}

async function copyRest({ lines, output, task }: TextFile<FileTask>, tokens: Tokens): Promise<void> {
  let hasData = false;
  do {
    while (lines.nextLine()) {
      output.copy(lines.bytes, lines.start, lines.next);
      if (hasData) continue;
      tokens.split(lines.bytes, lines.start, lines.end);
      hasData = tokens.count > 0;
      if (hasData) task.warnIncomplete(trailingDataWarning(`Line ${lines.number}`));
    }
    await output.flush();
  } while (await lines.nextBlock());
}
