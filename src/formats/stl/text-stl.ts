import { FormatError } from '../../io/format-error.js';
import type { InputWindow } from '../../io/input-window.js';
import type { ByteSink } from '../../io/streams.js';
import { endsLine, isLineEnd } from '../../io/text/characters.js';
import { type LineReader, MAX_LINE_BYTES } from '../../io/text/line-reader.js';
import { RecordScanner } from '../../io/text/record-scanner.js';
import { openTextFile, type TextFile } from '../../io/text/text-file.js';
import type { TextOutput } from '../../io/text/text-output.js';
import type { TextVector } from '../../io/text/text-vector.js';
import { Tokens } from '../../io/text/tokens.js';
import type { FileTask } from '../converter.js';

/** `vertex` and three numbers. */
const VERTEX_WORDS = 4;
/** How much text the parser takes at first, where the scanner stops. */
const LEAST_PARSED_BYTES = 256;

export async function convertTextStl(input: InputWindow, sink: ByteSink, task: FileTask): Promise<void> {
  const file = await openTextFile(input, sink, task);
  const { lines, output } = file;
  const scanner = new RecordScanner(file);
  const parser = new FacetParser(file, scanner);
  while (await lines.nextBlock()) {
    // While the scanner takes nothing, the parser takes twice as much each time.
    for (let reach = LEAST_PARSED_BYTES, end = 0; end < lines.bytes.length; reach *= 2) {
      if (scanner.convert() > 0) {
        parser.isInSolid = true;
        reach = LEAST_PARSED_BYTES;
      }
      end = Math.min(lines.next + reach, lines.bytes.length);
      while (end < lines.bytes.length && !endsLine(lines.bytes, end)) end++;
      parser.convertUpTo(end);
    }
    await output.flush();
    if (lines.next === 0) await readMoreOfFacet(file);
  }
  if (parser.isInSolid) {
    task.warn(
      `The file ends at line ${lines.number} with no 'endsolid'. Its facets are whole, but it may be cut short.`,
    );
  }
}

/** The block starts with a facet that it holds only part of. Doubling keeps the retries few. */
async function readMoreOfFacet({ input, lines }: TextFile<FileTask>): Promise<void> {
  const { length } = input.bytes;
  if (input.ended && lines.bytes.length === length) {
    lines.nextLine();
    throw lines.malformed('the file ends in the middle of the facet that starts here');
  }
  if (length > MAX_LINE_BYTES) {
    const limit = `${MAX_LINE_BYTES >> 20} MiB`;
    throw new FormatError(
      'unsupported',
      `Line ${lines.number + 1} starts a facet longer than the limit of ${limit}.`,
    );
  }
  await input.fill(Math.min(2 * length, MAX_LINE_BYTES + 1));
}

/** The general path. It reads word by word, since writers break lines in different places. */
class FacetParser {
  isInSolid = false;
  readonly #lines: LineReader;
  readonly #output: TextOutput;
  readonly #task: FileTask;
  readonly #scanner: RecordScanner;
  readonly #tokens: Tokens;
  readonly #normal: TextVector;
  readonly #corner: TextVector;
  /** The next word to read. */
  #at = 0;
  /** How many corners the last facet had. */
  #corners = 0;

  constructor({ lines, output, scaler, vectors, task }: TextFile<FileTask>, scanner: RecordScanner) {
    this.#lines = lines;
    this.#output = output;
    this.#task = task;
    this.#scanner = scanner;
    this.#tokens = new Tokens(scaler);
    this.#normal = vectors.direction;
    this.#corner = vectors.position;
  }

  /** Converts the block up to `lineEnd` and moves the reader there. It stops early at a facet that is cut off. */
  convertUpTo(lineEnd: number): void {
    const tokens = this.#tokens;
    const { bytes, next: start } = this.#lines;
    let end = lineEnd;
    tokens.split(bytes, start, end);
    for (this.#at = 0; this.#at < tokens.count; ) {
      const first = this.#at;
      if (!this.#accept('facet')) this.#skipOtherLine();
      else if (!this.#convertFacet()) {
        end = tokens.start(first);
        tokens.count = first;
      } else if (first === 0) this.#learnFacet(start, lineEnd);
    }
    tokens.write(this.#output, start, end);
    this.#lines.skipTo(end);
  }

  /** Teaches the scanner the facet just read, which is the one that it stopped at. */
  #learnFacet(start: number, limit: number): void {
    const tokens = this.#tokens;
    const { bytes } = this.#lines;
    const words = this.#at;
    const nextWord = words < tokens.count ? tokens.start(words) : limit;
    let end = tokens.end(words - 1);
    while (end < nextWord && !endsLine(bytes, end)) end++;
    this.#scanner.learn(end - start, () => {
      const fields = tokens.fields(words, (place) => (tokens.isNumber(place) ? 'number' : undefined));
      return { bytes, start, end, fields, vertices: this.#corners, faces: 1 };
    });
  }

  /** Returns false if the words run out first, as do the methods that it calls. */
  #convertFacet(): boolean {
    const tokens = this.#tokens;
    const hasNormal = this.#accept('normal') && !tokens.startsWith(this.#at, 'outer');
    if ((hasNormal && !this.#convertVector(this.#normal)) || !this.#expect('outer', 'loop')) return false;
    const firstVertex = this.#at;
    let corners = 0;
    for (; this.#accept('vertex'); corners++) if (!this.#convertVector(this.#corner)) return false;
    if (corners < 3) return this.#fail("'vertex'");
    if (!this.#expect('end', 'loop') || !this.#expect('end', 'facet')) return false;

    const { counts, reversesWinding } = this.#task;
    if (reversesWinding) tokens.reverse(firstVertex + VERTEX_WORDS + 1, corners - 1, 3, VERTEX_WORDS);
    counts.vertices += corners;
    counts.faces++;
    this.#corners = corners;
    this.isInSolid = true;
    return true;
  }

  #convertVector(vector: TextVector): boolean {
    const tokens = this.#tokens;
    const first = this.#at;
    for (; this.#at < first + 3; this.#at++) {
      if (this.#at >= tokens.count || !tokens.isNumber(this.#at)) return this.#fail('a number');
    }
    tokens.convert(vector, first);
    return true;
  }

  /** Passes a solid's first or last line with its name, a colour, a comment or zero padding. */
  #skipOtherLine(): void {
    const tokens = this.#tokens;
    const first = this.#at;
    if (tokens.startsWith(first, 'solid')) this.isInSolid = true;
    else if (
      !this.#endsSolid(first) &&
      !['color', '#', '\0'].some((start) => tokens.startsWith(first, start))
    ) {
      this.#refuse(this.isInSolid ? "'facet' or 'endsolid'" : "'solid'");
    }
    do {
      if (this.#endsSolid(this.#at)) this.isInSolid = false;
      this.#at++;
    } while (this.#at < tokens.count && !this.#startsLine(this.#at) && !this.#startsFacet(this.#at));
  }

  #endsSolid(word: number): boolean {
    const tokens = this.#tokens;
    return tokens.startsWith(word, 'endsolid') || (tokens.is(word, 'end') && tokens.is(word + 1, 'solid'));
  }

  /** Tells a facet on the same line as a solid's name from more of the name. */
  #startsFacet(word: number): boolean {
    const tokens = this.#tokens;
    if (!tokens.is(word, 'facet') || !tokens.is(word + 1, 'normal')) return false;
    return word + 2 < tokens.count && !this.#startsLine(word + 2) && tokens.isNumber(word + 2);
  }

  #startsLine(word: number): boolean {
    const tokens = this.#tokens;
    return this.#lines.bytes.subarray(tokens.end(word - 1), tokens.start(word)).some(isLineEnd);
  }

  #accept(keyword: string): boolean {
    const found = this.#tokens.is(this.#at, keyword);
    if (found) this.#at++;
    return found;
  }

  /** Reads a keyword that may be written as one word or two, such as `endloop` and `end loop`. */
  #expect(head: 'outer' | 'end', tail: string): boolean {
    if (this.#accept(head)) return this.#accept(tail) || this.#fail(`'${tail}'`);
    return this.#accept(head + tail) || this.#fail(`'${head}${head === 'outer' ? ' ' : ''}${tail}'`);
  }

  /** Throws for a wrong word, unless the block ends before the word does. */
  #fail(expected: string): false {
    const tokens = this.#tokens;
    if (this.#at >= tokens.count || tokens.end(this.#at) === this.#lines.bytes.length) return false;
    return this.#refuse(expected);
  }

  #refuse(expected: string): never {
    this.#lines.skipTo(this.#tokens.start(this.#at));
    this.#lines.nextLine();
    throw this.#lines.malformed(`expected ${expected} but found ${this.#tokens.quote(this.#at)}`);
  }
}
