import { FormatError } from '../../io/format-error.js';
import { CR, quoteText } from '../../io/text/characters.js';
import { decodeText } from '../../io/text/encoding.js';
import type { LineReader } from '../../io/text/line-reader.js';
import { asciiText } from '../../io/text/number-text.js';
import type { TextOutput } from '../../io/text/text-output.js';
import { type Element, ENCODINGS, isFloat, type NumberType, type Schema, TYPE_BYTES } from './schema.js';
import { MAX_COMMENT_BYTES, statesVerticalAxis } from './vertical-axis.js';

const MAX_HEADER_BYTES = 4 << 20;

const TYPE_ALIASES = new Map<string, NumberType>([
  ['char', 'int8'],
  ['uchar', 'uint8'],
  ['short', 'int16'],
  ['ushort', 'uint16'],
  ['int', 'int32'],
  ['uint', 'uint32'],
  // Not in the format's list, but written for flags, which take a byte.
  ['bool', 'uint8'],
  ['half', 'float16'],
  ['float', 'float32'],
  ['double', 'float64'],
]);

/**
 * Reads the header, copies its bytes to `output`, and leaves the input at the first byte of the body.
 * A line that states the vertical axis goes through `restate`.
 */
export async function readHeader(
  lines: LineReader,
  output: TextOutput,
  restate: (line: string) => string,
): Promise<Schema> {
  const parser = new HeaderParser(lines);
  let endsInBareCr = false;
  while (await lines.nextBlock()) {
    while (lines.nextLine()) {
      if (output.length + lines.end - lines.start > MAX_HEADER_BYTES) {
        const limit = `${MAX_HEADER_BYTES >> 20} MiB`;
        throw new FormatError(
          'unsupported',
          `Line ${lines.number}: the header is over the limit of ${limit}.`,
        );
      }
      const schema = parser.readLine();
      // Where lines end in a bare CR, an LF after the last one is the first byte of binary data.
      if (schema && schema.encoding !== 'ascii' && endsInBareCr && lines.next > lines.end) {
        lines.skip(0, lines.end + 1);
      }
      const text =
        lines.end - lines.start <= MAX_COMMENT_BYTES ? asciiText(lines.bytes, lines.start, lines.end) : '';
      const isRestated = statesVerticalAxis(text);
      if (isRestated) output.pushText(restate(text));
      output.copy(lines.bytes, isRestated ? lines.end : lines.start, lines.next);
      if (schema) {
        lines.release();
        return schema;
      }
      endsInBareCr = lines.bytes[lines.next - 1] === CR;
    }
  }
  throw lines.malformed("the file ends before the header's 'end_header' line");
}

class HeaderParser {
  readonly #lines: LineReader;
  readonly #elements: Element[] = [];
  readonly #comments: string[] = [];
  #started = false;
  #encoding: Schema['encoding'] | undefined;

  constructor(lines: LineReader) {
    this.#lines = lines;
  }

  /** Takes in the current line, and returns the schema if that was the last. */
  readLine(): Schema | undefined {
    const text = decodeText(this.#text()).trim();
    const [keyword, ...words] = text.toLowerCase().split(/\s+/);
    if (keyword === '') return undefined;
    if (!this.#started) this.#readMagic(keyword);
    else if (keyword === 'format') this.#readFormat(words);
    else if (keyword === 'element') this.#readElement(words);
    else if (keyword === 'property') this.#readProperty(words);
    else if (keyword === 'end_header') return this.#finish(words);
    else if (/^(comment|obj_info)/.test(keyword)) this.#comments.push(text.slice(keyword.length).trim());
    // Some exporters add their name with no keyword. After the first element, such a line may be a mistyped property.
    else if (this.#elements.length > 0 && !keyword.startsWith('#')) {
      throw this.#expected("'element', 'property', 'comment' or 'end_header'");
    }
    return undefined;
  }

  #readMagic(keyword: string): void {
    if (keyword !== 'ply') throw this.#expected("a PLY file to start with 'ply'");
    this.#started = true;
  }

  #readFormat([name]: string[]): void {
    if (this.#encoding) throw this.#lines.malformed("the header has a second 'format' line");
    this.#encoding = ENCODINGS.find((encoding) => encoding === name);
    if (!this.#encoding) throw this.#expected(`one of the formats ${ENCODINGS.join(', ')}`);
  }

  #readElement([name, count = '']: string[]): void {
    if (!/^\+?\d{1,15}$/.test(count.replace(/^0+(?=\d)/, ''))) {
      throw this.#expected("'element', a name and a count of up to 15 digits");
    }
    this.#elements.push({ name, count: Number(count), properties: [] });
  }

  #readProperty(words: string[]): void {
    const properties = this.#elements.at(-1)?.properties;
    if (!properties) throw this.#expected("an 'element' line before the first property");
    const countType = words[0] === 'list' ? this.#readType(words[1]) : undefined;
    if (countType && isFloat(countType)) throw this.#expected("an integer type for a list's length");
    const [typeName, ...nameWords] = words.slice(countType ? 2 : 0);
    const type = this.#readType(typeName);
    if (nameWords.length === 0) throw this.#expected("a name after the property's type");
    const name = nameWords.join(' ');
    properties.push({ name, index: properties.length, type, size: TYPE_BYTES[type], countType });
  }

  #readType(name = ''): NumberType {
    const type = Object.hasOwn(TYPE_BYTES, name) ? (name as NumberType) : TYPE_ALIASES.get(name);
    if (!type) throw this.#expected("a number type such as 'float' or 'uchar'");
    return type;
  }

  #finish(words: string[]): Schema {
    if (words.length > 0) throw this.#expected("'end_header' on a line of its own");
    if (!this.#encoding) throw this.#lines.malformed("the header has no 'format' line");
    return { encoding: this.#encoding, elements: this.#elements, comments: this.#comments };
  }

  #text(): Uint8Array {
    return this.#lines.bytes.subarray(this.#lines.start, this.#lines.end);
  }

  #expected(what: string): FormatError {
    return this.#lines.malformed(`expected ${what}, but found ${quoteText(this.#text())}`);
  }
}
