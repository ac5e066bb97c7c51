import * as characters from './characters.js';
import * as layout from './scan-layout.js';

/**
 * Makes the scan for an area. A scan converts records for as long as each fits a pattern, and lists the words
 * of its result that are still to be rewritten. It reports no errors: it stops at any other record, and leaves
 * that to the format's general path. The kernel in assembly/text/ is its twin.
 */
export function createJsScan(buffer: ArrayBuffer): () => void {
  // The optimiser folds a closure's own constants, but reads imported ones and properties anew each time.
  const { CR, DOT, LF, MINUS, PLUS, SPACE, TAB, ZERO } = characters;
  const { EDIT, FIELD_KINDS, PATTERN, SLOT, STEP } = layout;
  const { lines: LINES, vertices: VERTICES, faces: FACES, successor: SUCCESSOR } = PATTERN;
  const { edits: EDITS, end: PATTERN_END, length: HEAD_LENGTH } = PATTERN;
  const { start: START, end: END, field: FIELD, fixedBytes: FIXED_BYTES, fixed: FIXED } = STEP;
  const { step: TARGET, source: SOURCE, negates: NEGATES, rewrite: REWRITE, reverses: REVERSES } = EDIT;
  const { number: NUMBER, index: INDEX, corners: CORNERS, word: WORD } = FIELD_KINDS;
  const STEP_LENGTH = STEP.length;
  const EDIT_LENGTH = EDIT.length;
  const NINE = ZERO + 9;
  const LOWER_E = 0x65;
  const FIRST_PATTERN = layout.PATTERNS_START / 4;
  const FIRST_CORNER = layout.CORNERS_START / 4;
  // Each function reads its views from here before its loops, or the optimiser checks them on every iteration.
  const area = { bytes: new Uint8Array(buffer), memory: new Int32Array(buffer), view: new DataView(buffer) };

  function scanRecords(): void {
    const { bytes, memory } = area;
    let read = memory[SLOT.read];
    let written = memory[SLOT.written];
    let recordsLeft = memory[SLOT.recordsLeft];
    let lines = 0;
    let vertices = 0;
    let faces = 0;
    let copied = read;
    let last = FIRST_PATTERN;
    // Try first the pattern that came next last time, and then the others in turn.
    let pattern = memory[last + SUCCESSOR] >> 2;
    while (recordsLeft > 0) {
      const edits = memory[pattern + EDITS] >> 2;
      const end = memory[pattern + PATTERN_END] >> 2;
      const next = match(pattern + HEAD_LENGTH, edits, read);
      if (next === 0) {
        pattern = end << 2 === memory[SLOT.patternsEnd] ? FIRST_PATTERN : end;
        if (pattern === memory[last + SUCCESSOR] >> 2) break;
        continue;
      }
      for (let edit = edits; edit < end; edit += EDIT_LENGTH) {
        const step = memory[edit + TARGET] >> 2;
        written = copy(written, copied, memory[step + START]);
        written = memory[edit + REVERSES] ? writeReversedCorners(written) : writeWord(written, edit);
        copied = memory[step + END];
      }
      read = next;
      recordsLeft--;
      lines += memory[pattern + LINES];
      vertices += memory[pattern + VERTICES];
      faces += memory[pattern + FACES];
      memory[last + SUCCESSOR] = pattern << 2;
      last = pattern;
      pattern = memory[pattern + SUCCESSOR] >> 2;
    }
    // If no record has an edit, this copies the whole piece.
    bytes.copyWithin(written, copied, read);
    memory[SLOT.read] = read;
    memory[SLOT.written] = written + read - copied;
    memory[SLOT.recordsLeft] = recordsLeft;
    memory[SLOT.lines] += lines;
    memory[SLOT.vertices] += vertices;
    memory[SLOT.faces] += faces;
  }

  /** Notes in a pattern's steps where its fields lie. Returns where the record ends, or 0. */
  function match(firstStep: number, stepsEnd: number, start: number): number {
    const { bytes, memory } = area;
    let at = start;
    for (let step = firstStep; step < stepsEnd; step += STEP_LENGTH) {
      const fixedEnd = at + memory[step + FIXED_BYTES];
      for (let fixed = (step + FIXED) << 2; at < fixedEnd; at++, fixed++) {
        if (bytes[at] !== bytes[fixed]) return 0;
      }
      const field = memory[step + FIELD];
      if (field === 0) continue;
      while (bytes[at] === SPACE) at++;
      const first = at;
      at = fieldEnd(field, first);
      if (at === first) return 0;
      memory[step + START] = first;
      memory[step + END] = at;
    }
    // A line end of CR is not the first half of a CRLF.
    return bytes[at - 1] === CR && bytes[at] === LF ? 0 : at;
  }

  function fieldEnd(kind: number, start: number): number {
    const { bytes } = area;
    if (kind === NUMBER) return numberEnd(start);
    if (kind === INDEX) return runEnd(start, ZERO, NINE);
    if (kind === CORNERS) return listCorners(start);
    if (kind === WORD) return runEnd(start, SPACE + 1, 0x7e);
    let end = start;
    while (bytes[end] >= SPACE || bytes[end] === TAB) end = runEnd(end + 1, SPACE, 0x7e);
    return end;
  }

  /** The end of a number such as -12.5e-3, or `start` where there is none. */
  function numberEnd(start: number): number {
    const { bytes } = area;
    const first = start + signLength(start);
    let end = runEnd(first, ZERO, NINE);
    const point = bytes[end] === DOT ? 1 : 0;
    if (point) end = runEnd(end + 1, ZERO, NINE);
    if (end === first + point) return start;
    if ((bytes[end] | 0x20) !== LOWER_E) return end;
    const exponent = end + 1 + signLength(end + 1);
    end = runEnd(exponent, ZERO, NINE);
    return end > exponent ? end : start;
  }

  /** Lists a face's corners. Returns where the last ends, or `start` if there are none. */
  function listCorners(start: number): number {
    const { bytes, memory } = area;
    let corner = FIRST_CORNER;
    let end = start;
    for (let at = start; ; ) {
      const next = runEnd(at, MINUS, NINE);
      if (next === at) break;
      memory[corner++] = at;
      memory[corner++] = at = end = next;
      while (bytes[at] === SPACE || bytes[at] === TAB) at++;
    }
    memory[SLOT.cornersEnd] = corner << 2;
    return end;
  }

  /** Keeps the first corner, and the blanks between the corners, where they are. */
  function writeReversedCorners(start: number): number {
    const { memory } = area;
    let place = FIRST_CORNER;
    let target = copy(start, memory[place], memory[place + 1]);
    for (let source = (memory[SLOT.cornersEnd] >> 2) - 2; source > FIRST_CORNER; source -= 2, place += 2) {
      target = copy(target, memory[place + 1], memory[place + 2]);
      target = copy(target, memory[source], memory[source + 1]);
    }
    return target;
  }

  function writeWord(start: number, edit: number): number {
    const { bytes, memory } = area;
    const source = memory[edit + SOURCE] >> 2;
    let from = memory[source + START];
    let target = start;
    if (memory[edit + NEGATES] && isNonZero(from)) {
      if (bytes[from] !== MINUS) bytes[target++] = MINUS;
      from += signLength(from);
    }
    const end = copy(target, from, memory[source + END]);
    if (memory[edit + REWRITE]) {
      const entry = memory[SLOT.rewritesEnd] >> 2;
      memory[entry] = start;
      memory[entry + 1] = end | memory[edit + REWRITE];
      memory[SLOT.rewritesEnd] += 8;
    }
    return end;
  }

  function signLength(at: number): number {
    const { bytes } = area;
    return bytes[at] === MINUS || bytes[at] === PLUS ? 1 : 0;
  }

  /** Whether what follows a number's sign, point and leading zeros is another digit. */
  function isNonZero(start: number): boolean {
    const { bytes } = area;
    const byte = bytes[runEnd(start, PLUS, ZERO)];
    return byte > ZERO && byte <= NINE;
  }

  /**
   * The end of a run of ASCII bytes from `low` to `high`. It tests four at a time: a byte that is not ASCII, too high
   * or too low has its top bit set in one of the three terms.
   */
  function runEnd(start: number, low: number, high: number): number {
    const { view } = area;
    const lows = Math.imul(low, 0x01010101);
    const headroom = Math.imul(0x7f - high, 0x01010101);
    for (let at = start; ; at += 4) {
      const four = view.getInt32(at, true);
      const outside = (four | (four + headroom) | (four - lows)) & 0x80808080;
      if (outside !== 0) return at + ((31 - Math.clz32(outside & -outside)) >> 3);
    }
  }

  function copy(target: number, start: number, end: number): number {
    const { view } = area;
    for (let at = start; at < end; at += 4) view.setInt32(target + at - start, view.getInt32(at, true), true);
    return target + end - start;
  }

  return scanRecords;
}
