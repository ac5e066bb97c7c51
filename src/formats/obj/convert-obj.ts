import * as quantities from '../../core/quantities/table.js';
import { FormatError } from '../../io/format-error.js';
import { BACKSLASH, HASH, isBlank, MINUS, PLUS, SLASH, ZERO } from '../../io/text/characters.js';
import { byteOrderMarkLength, decodeText } from '../../io/text/encoding.js';
import { RecordScanner } from '../../io/text/record-scanner.js';
import type { Field } from '../../io/text/scan-layout.js';
import { openTextFile, type TextFile } from '../../io/text/text-file.js';
import { Tokens } from '../../io/text/tokens.js';
import type { FileTask, FormatConverter } from '../converter.js';
import { declareUnit } from '../units.js';
import { continuesNames, isContinued, splitStatement } from './continued-lines.js';
import { OtherStatements } from './other-statements.js';

/** Converts an OBJ file. Everything but its vertices, normals, faces and tolerances is copied as it is. */
export const convertObj: FormatConverter = async (input, sink, task) => {
  const file = await openTextFile(input, sink, task, isContinued);
  const others = new OtherStatements(file.lines, task);
  const statements = new StatementConverter(file, others);
  while (await file.lines.nextBlock()) {
    statements.convertBlock();
    await file.output.flush();
  }
  if (task.counts.vertices === 0) {
    throw new FormatError('malformed', "There is no geometry: the OBJ file has no 'v' lines.");
  }
  for (const path of others.materialLibraries) await task.companions?.copy(path, 'material-library');
};

/** Frequent statements that never change, and so are worth teaching to the scanner. */
const PLAIN_STATEMENTS = new Set(['vt', 'g', 's', 'l', 'o', 'usemtl']);
/** How finely to divide free-form geometry, and how near patches have to be to merge. */
const TOLERANCE_STATEMENTS = new Set(['ctech', 'stech', 'mg']);
const LONGEST_KEYWORD = 16;

/** The general path converts any one statement, and shows the scanner how to do others like it. */
class StatementConverter {
  readonly #file: TextFile<FileTask>;
  readonly #others: OtherStatements;
  readonly #scanner: RecordScanner;
  readonly #tokens: Tokens;

  constructor(file: TextFile<FileTask>, others: OtherStatements) {
    this.#file = file;
    this.#others = others;
    this.#scanner = new RecordScanner(file);
    this.#tokens = new Tokens(file.scaler);
  }

  convertBlock(): void {
    const scanner = this.#scanner;
    for (scanner.convert(); this.#file.lines.nextLine(); scanner.convert()) this.#convertStatement();
  }

  /** Converts the statement that starts on the reader's line, and leaves the reader on its last line. */
  #convertStatement(): void {
    const { lines, output, task } = this.#file;
    const { bytes, start, end } = lines;
    let first = start + byteOrderMarkLength(bytes, start);
    while (first < end && isBlank(bytes[first])) first++;
    const keyword = leadingLetters(bytes, first, end);
    const isVector = keyword === 'v' || keyword === 'vn';
    if ((isVector || keyword === 'f' || keyword === 'fo') && this.#split(keyword, first)) {
      if (isVector) this.#convertVector(keyword);
      else this.#convertFace();
      this.#tokens.write(output, start, lines.next);
      if (lines.start === start) this.#learnGeometry(keyword);
    } else if (TOLERANCE_STATEMENTS.has(keyword) && task.conversion.scale !== 1) {
      this.#scaleTolerance(keyword, first);
    } else {
      const isComment = bytes[first] === HASH;
      if (first < end && !isComment) this.#others.note(keyword, first);
      output.copy(bytes, start, lines.next);
      // Writers name their unit in the comments at the top. Those are not learnt, or the scanner would skip them.
      if (isComment && task.survey && task.counts.vertices === 0) {
        declareUnit(task.survey.declared, decodeText(bytes.subarray(first, end)));
      } else if (first === end || isComment || PLAIN_STATEMENTS.has(keyword)) {
        this.#learnText(first + keyword.length + 1);
      }
    }
  }

  /** Teaches the scanner the statement on the reader's line, unless it has a comment or a backslash. */
  #learnGeometry(keyword: string): void {
    const { bytes, start, next: end } = this.#file.lines;
    const tokens = this.#tokens;
    this.#scanner.learn(end - start, () => {
      if (bytes.subarray(start, end).some((byte) => byte === HASH || byte === BACKSLASH)) return undefined;
      if (keyword.startsWith('f')) return { bytes, start, end, fields: this.#faceFields(), faces: 1 };
      const fields = tokens.fields(tokens.count, (place) => (place > 0 ? 'number' : undefined));
      return { bytes, start, end, fields, vertices: Number(keyword === 'v') };
    });
  }

  #faceFields(): Field[] {
    const tokens = this.#tokens;
    if (tokens.count === 1) return [];
    const reverses = this.#file.task.reversesWinding;
    return [{ start: tokens.start(1), end: tokens.end(tokens.count - 1), kind: 'corners', reverses }];
  }

  /** Teaches the scanner to copy lines like the reader's, whatever they hold from `textStart` on. */
  #learnText(textStart: number): void {
    const { bytes, start, end, next } = this.#file.lines;
    this.#scanner.learn(next - start, () => {
      const fields: Field[] = textStart < end ? [{ start: textStart, end, kind: 'text' }] : [];
      return { bytes, start, end: next, fields };
    });
  }

  /** Splits the statement into tokens. Returns false for a name such as `v2_left`, on a line that continues another statement. */
  #split(keyword: string, first: number): boolean {
    const { lines } = this.#file;
    const tokens = this.#tokens;
    const { bytes } = lines;
    const keywordEnd = first + keyword.length;
    const isLonger =
      keywordEnd < lines.end && !isBlank(bytes[keywordEnd]) && !isContinued(bytes, keywordEnd + 1);
    if (isLonger && continuesNames(lines, keywordEnd)) return false;
    splitStatement(lines, tokens, first);
    if (!tokens.is(0, keyword)) {
      throw lines.malformed(`expected a space after '${keyword}' in ${tokens.quote(0)}`);
    }
    for (let word = 1; word < tokens.count; word++) tokens.dropLastComma(word);
    return true;
  }

  /** In `ctech cspace 0.1`, `stech curv 0.1 10` and `mg 1 0.1`, the third word is a distance. */
  #scaleTolerance(keyword: string, first: number): void {
    const { lines, output, task } = this.#file;
    const tokens = this.#tokens;
    const { start } = lines;
    splitStatement(lines, tokens, first);
    const hasDistance =
      keyword === 'mg' ? tokens.integer(1) > 0 : tokens.is(1, 'cspace') || tokens.is(1, 'curv');
    if (hasDistance && tokens.count > 2 && tokens.isNumber(2))
      tokens.apply(quantities.length.rule(task.conversion), 2);
    tokens.write(output, start, lines.next);
  }

  /** Numbers after the third are a weight or a colour. */
  #convertVector(keyword: 'v' | 'vn'): void {
    const { lines, vectors, task } = this.#file;
    const tokens = this.#tokens;
    const numbers = tokens.count - 1;
    for (let word = 1; word <= numbers; word++) {
      if (!tokens.isNumber(word)) throw lines.malformed(`${tokens.quote(word)} is not a number`);
    }
    if (numbers < 3) throw lines.malformed(`'${keyword}' needs 3 numbers but has ${numbers}`);
    tokens.convert(keyword === 'v' ? vectors.position : vectors.direction, 1);
    if (keyword === 'v') task.counts.vertices++;
  }

  #convertFace(): void {
    const { lines, task } = this.#file;
    const tokens = this.#tokens;
    const corners = tokens.count - 1;
    for (let word = 1; word <= corners; word++) {
      for (let at = tokens.start(word); at < tokens.end(word); at++) {
        if (!isCornerByte(lines.bytes[at]))
          throw lines.malformed(`${tokens.quote(word)} is not a corner of a face`);
      }
    }
    if (lines.end === lines.next && this.#isCutShort()) {
      throw lines.malformed('the file ends in the middle of a face');
    }
    if (task.reversesWinding) tokens.reverse(2, corners - 1);
    task.counts.faces++;
  }

  /** Only for a last face with no line end. Elsewhere a face of two corners is taken for an edge. */
  #isCutShort(): boolean {
    const { count } = this.#tokens;
    return count < 4 || this.#countIndices(count - 1) < this.#countIndices(count - 2);
  }

  #countIndices(word: number): number {
    const corner = this.#file.lines.bytes.subarray(this.#tokens.start(word), this.#tokens.end(word));
    return corner.filter((byte, at) => byte !== SLASH && (at === 0 || corner[at - 1] === SLASH)).length;
  }
}

/** Corners move whole, so their indices are never read: they only have to look like indices. */
function isCornerByte(byte: number): boolean {
  return (byte >= MINUS && byte <= ZERO + 9) || byte === PLUS;
}

/** The letters and underscores at `start`, in lower case. */
function leadingLetters(bytes: Uint8Array, start: number, end: number): string {
  let letters = '';
  for (let at = start; at < Math.min(end, start + LONGEST_KEYWORD); at++) {
    const lower = bytes[at] === 0x5f ? bytes[at] : bytes[at] | 0x20;
    if (lower !== 0x5f && (lower < 0x61 || lower > 0x7a)) break;
    letters += String.fromCharCode(lower);
  }
  return letters;
}
