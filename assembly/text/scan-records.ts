// The SIMD twin of src/io/text/js-scan.ts, which says what a scan does.
// The classes and numbers are those of src/io/text/scan-layout.ts.
import {
  copy,
  copyWord,
  digitsEnd,
  isBlank,
  isNonZero,
  isNumber,
  runEnd,
  signLength,
  textEnd,
  wordEnd,
} from './words';

const PATTERNS: usize = 64;

const NUMBER: u32 = 1;
const INDEX: u32 = 2;
const CORNERS: u32 = 3;
const WORD: u32 = 4;

@unmanaged
class Slots {
  read: usize;
  written: usize;
  lines: u32;
  vertices: u32;
  faces: u32;
  recordsLeft: u32;
  patternsEnd: usize;
  rewritesEnd: usize;
  cornersStart: usize;
  cornersEnd: usize;
}

@unmanaged
class Word {
  start: usize;
  end: usize;
}

@unmanaged
class Pattern {
  lines: u32;
  vertices: u32;
  faces: u32;
  edits: usize;
  end: usize;
  successor: Pattern;
}

@unmanaged
class Step {
  start: usize;
  end: usize;
  field: u32;
  fixedBytes: u32;
  fixed: v128;
}

@unmanaged
class Edit {
  step: Step;
  source: Step;
  negates: u32;
  rewrite: u32;
  reverses: u32;
}

export function scanRecords(): void {
  const slots = changetype<Slots>(0);
  let read = slots.read;
  let written = slots.written;
  let copied = read;
  let last = changetype<Pattern>(PATTERNS);
  let pattern = last.successor;
  while (slots.recordsLeft) {
    const next = inline.always(match(pattern, read, slots));
    if (!next) {
      pattern = changetype<Pattern>(pattern.end === slots.patternsEnd ? PATTERNS : pattern.end);
      if (pattern === last.successor) break;
      continue;
    }
    for (let at = pattern.edits; at < pattern.end; at += offsetof<Edit>()) {
      const edit = changetype<Edit>(at);
      const step = edit.step;
      const gapEnd = step.start;
      written = inline.always(copy(written, copied, gapEnd));
      if (edit.reverses) written = inline.always(writeReversedCorners(written, slots));
      else written = inline.always(writeWord(written, edit, slots));
      copied = step.end;
    }
    read = next;
    slots.recordsLeft--;
    slots.lines += pattern.lines;
    slots.vertices += pattern.vertices;
    slots.faces += pattern.faces;
    last.successor = pattern;
    last = pattern;
    pattern = pattern.successor;
  }
  slots.read = read;
  slots.written = copy(written, copied, read);
}

/** Notes in the pattern's steps where its fields lie. Returns where the record ends, or 0. */
function match(pattern: Pattern, start: usize, slots: Slots): usize {
  const end = pattern.edits;
  let at = start;
  for (let next = changetype<usize>(pattern) + offsetof<Pattern>(); next < end; next += offsetof<Step>()) {
    const step = changetype<Step>(next);
    const fixedBytes = step.fixedBytes;
    if (u32(ctz(~i8x16.bitmask(i8x16.eq(v128.load(at), step.fixed)))) < fixedBytes) return 0;
    at += fixedBytes;
    const field = step.field;
    if (!field) continue;
    if (load<u8>(at) === 0x20) at = inline.always(runEnd(at, 0x20, 0x20));
    const first = at;
    if (field === NUMBER) {
      // The spelling is checked apart from finding the end, so that the processor need not wait to go on.
      at = inline.always(wordEnd(first));
      if (!inline.always(isNumber(first, at))) return 0;
    } else if (field === INDEX) at = inline.always(digitsEnd(first));
    else if (field === CORNERS) at = inline.always(listCorners(first, slots));
    else if (field === WORD) at = inline.always(wordEnd(first));
    else at = inline.always(textEnd(first));
    if (at === first) return 0;
    step.start = first;
    step.end = at;
  }
  // A line end of CR is not the first half of a CRLF.
  return load<u16>(at - 1) === 0x0a0d ? 0 : at;
}

/** Lists a face's corners. Returns where the last ends, or `start` if there are none. */
function listCorners(start: usize, slots: Slots): usize {
  let corner = slots.cornersStart;
  let end = start;
  let at = start;
  do {
    const next = inline.always(runEnd(at, 0x2d, 0x39));
    if (next === at) break;
    changetype<Word>(corner).start = at;
    changetype<Word>(corner).end = next;
    corner += offsetof<Word>();
    at = end = next;
    while (inline.always(isBlank(at))) at++;
  } while (at > end);
  slots.cornersEnd = corner;
  return end;
}

/** Keeps the first corner, and the blanks between the corners, where they are. */
function writeReversedCorners(start: usize, slots: Slots): usize {
  const first = slots.cornersStart;
  let place = changetype<Word>(first);
  let target = inline.always(copyCorner(start, place));
  for (let source = slots.cornersEnd - offsetof<Word>(); source > first; source -= offsetof<Word>()) {
    const gapStart = place.end;
    place = changetype<Word>(changetype<usize>(place) + offsetof<Word>());
    const gapEnd = place.start;
    target = inline.always(copy(target, gapStart, gapEnd));
    const corner = changetype<Word>(source);
    target = inline.always(copyCorner(target, corner));
  }
  return target;
}

function copyCorner(target: usize, corner: Word): usize {
  const start = corner.start;
  inline.always(copyWord(target, start));
  return target + corner.end - start;
}

function writeWord(start: usize, edit: Edit, slots: Slots): usize {
  let from = edit.source.start;
  let target = start;
  if (edit.negates && inline.always(isNonZero(from))) {
    // No branch on the sign, which real coordinates make unpredictable.
    store<u8>(target, 0x2d);
    target += usize(load<u8>(from) !== 0x2d);
    from += inline.always(signLength(from));
  }
  const end = target + edit.source.end - from;
  inline.always(copyWord(target, from));
  if (edit.rewrite) {
    changetype<Word>(slots.rewritesEnd).start = start;
    changetype<Word>(slots.rewritesEnd).end = end | edit.rewrite;
    slots.rewritesEnd += offsetof<Word>();
  }
  return end;
}
