import { compileEmbedded, instantiate } from '../../core/backends/memory/loader.js';
import type { Backend } from '../../core/backends/run.js';
import { scratchArena } from '../../core/backends/wasm/scratch.js';
import { binary } from '../../generated/scan-records.js';
import { CR, LF } from './characters.js';
import { createJsScan } from './js-scan.js';
import {
  AREA_BYTES,
  CORNERS_START,
  type Example,
  encodePattern,
  PATTERNS_START,
  PIECE_BYTES,
  PIECE_START,
  placePattern,
  RESULT_START,
  REWRITE_SHIFT,
  REWRITES,
  REWRITES_START,
  SLOT,
} from './scan-layout.js';
import type { TextFile } from './text-file.js';

/** Bounds the search, as an unexpected record is tried against every pattern. */
const MAX_PATTERNS = 64;
/** Longer records are not learnt. So a scan that stops this near its piece's end may only need the next piece. */
const MAX_RECORD_BYTES = 4096;
/** Learning is slow, so after this many useless examples only one in every `EXAMPLE_INTERVAL` is learnt. */
const EAGER_EXAMPLES = 16;
/** A prime, so that each kind of line in a repeating sequence is sampled. */
const EXAMPLE_INTERVAL = 127;

let scannerCount = 0;

/**
 * The fast path of OBJ, text STL and ASCII PLY. A format's general path shows it each record that it converts,
 * and it converts those that follow in the same way, for as long as they are laid out like one that it has seen.
 *
 * @example
 * for (scanner.convert(); lines.nextLine(); scanner.convert()) {
 *   convertLine();
 *   scanner.learn(lines.next - lines.start, () => ({ bytes: lines.bytes, start: lines.start, end: lines.next, fields }));
 * }
 */
export class RecordScanner {
  readonly #file: TextFile;
  readonly #area: ScanArea;
  readonly #id = ++scannerCount;
  /** Keyed by their numbers as text, to find duplicates. */
  readonly #patterns = new Map<string, readonly number[]>();
  #patternsEnd = PATTERNS_START;
  /** Examples shown since a new pattern last led to a successful scan. */
  #uselessExamples = 0;
  #hasNewPattern = false;
  /** The block of which the area holds a piece, and where that piece lies in it. */
  #block: Uint8Array | undefined;
  #pieceStart = 0;
  #pieceEnd = 0;

  constructor(file: TextFile) {
    this.#file = file;
    this.#area = scanAreaFor(file.task.backend);
  }

  /** Learns the pattern of a record of `length` bytes. `describe` is slow, and is called only if that may pay off. */
  learn(length: number, describe: () => Example | undefined): void {
    const examples = ++this.#uselessExamples;
    if (length > MAX_RECORD_BYTES || (examples > EAGER_EXAMPLES && examples % EXAMPLE_INTERVAL !== 0)) return;
    const example = describe();
    const pattern = example && encodePattern(example);
    if (!pattern || PATTERNS_START + 4 * pattern.length > PIECE_START) return;
    const key = pattern.join();
    if (this.#patterns.has(key)) return;
    this.#claimArea();
    if (this.#patterns.size === MAX_PATTERNS || this.#patternsEnd + 4 * pattern.length > PIECE_START) {
      this.#patterns.clear();
      this.#patternsEnd = PATTERNS_START;
    }
    this.#patterns.set(key, pattern);
    this.#hasNewPattern = true;
    this.#patternsEnd = placePattern(this.#area.memory, this.#patternsEnd, pattern);
  }

  /** Converts up to `most` of the block's next records, and moves the reader past them. Returns how many. */
  convert(most = Infinity): number {
    if (this.#patterns.size === 0) return 0;
    const { lines } = this.#file;
    this.#claimArea();
    if (this.#block !== lines.bytes || lines.next >= this.#pieceEnd) this.#loadPiece();
    let done = this.#scanPiece(most);
    while (
      done < most &&
      this.#pieceEnd < lines.bytes.length &&
      this.#pieceEnd - lines.next < MAX_RECORD_BYTES
    ) {
      this.#loadPiece();
      done += this.#scanPiece(most - done);
    }
    if (done > 0 && this.#hasNewPattern) {
      this.#uselessExamples = 0;
      this.#hasNewPattern = false;
    }
    return done;
  }

  /** Another file may have used the area since the last block. */
  #claimArea(): void {
    const area = this.#area;
    if (area.ownerId === this.#id) return;
    area.ownerId = this.#id;
    this.#block = undefined;
    let address = PATTERNS_START;
    for (const pattern of this.#patterns.values()) address = placePattern(area.memory, address, pattern);
  }

  #loadPiece(): void {
    const { bytes, next: start } = this.#file.lines;
    let end = Math.min(bytes.length, start + PIECE_BYTES);
    if (bytes[end - 1] === CR && bytes[end] === LF) end--;
    this.#area.bytes.set(bytes.subarray(start, end), PIECE_START);
    // A zero stops a scan, which therefore needs no other test for the end.
    this.#area.bytes[PIECE_START + end - start] = 0;
    this.#block = bytes;
    this.#pieceStart = start;
    this.#pieceEnd = end;
  }

  #scanPiece(most: number): number {
    const { lines, task } = this.#file;
    const { memory, scan } = this.#area;
    const shift = PIECE_START - this.#pieceStart;
    const records = Math.min(most, PIECE_BYTES);
    memory[SLOT.read] = lines.next + shift;
    memory[SLOT.written] = RESULT_START;
    memory[SLOT.patternsEnd] = this.#patternsEnd;
    memory[SLOT.rewritesEnd] = REWRITES_START;
    memory[SLOT.cornersStart] = CORNERS_START;
    memory[SLOT.recordsLeft] = records;
    memory[SLOT.lines] = memory[SLOT.vertices] = memory[SLOT.faces] = 0;
    scan();
    this.#writeResult();
    lines.skip(memory[SLOT.lines], memory[SLOT.read] - shift);
    task.counts.vertices += memory[SLOT.vertices];
    task.counts.faces += memory[SLOT.faces];
    return records - memory[SLOT.recordsLeft];
  }

  #writeResult(): void {
    const { output, scaler, vectors } = this.#file;
    const { bytes, memory } = this.#area;
    let copied = RESULT_START;
    const addressBits = (1 << REWRITE_SHIFT) - 1;
    for (let word = REWRITES_START >> 2, end = memory[SLOT.rewritesEnd] >> 2; word < end; ) {
      const rewrite = memory[word + 1] >> REWRITE_SHIFT;
      if (rewrite === REWRITES.scale) {
        output.copy(bytes, copied, memory[word]);
        copied = memory[word + 1] & addressBits;
        scaler.write(bytes, memory[word], copied);
        word += 2;
        continue;
      }
      const vector = rewrite === REWRITES.position ? vectors.position : vectors.direction;
      for (let axis = 0, at = word; axis < 3; axis++, at += 2)
        vector.locate(axis, memory[at], memory[at + 1] & addressBits);
      vector.read(bytes);
      for (let axis = 0; axis < 3; axis++, word += 2) {
        output.copy(bytes, copied, memory[word]);
        copied = memory[word + 1] & addressBits;
        vector.write(axis);
      }
    }
    output.copy(bytes, copied, memory[SLOT.written]);
  }
}

/** Memory laid out as `scan-layout.ts` says, and the scan that runs on it. All files of a thread share it. */
interface ScanArea {
  readonly bytes: Uint8Array;
  readonly memory: Int32Array;
  readonly scan: () => void;
  /** The scanner whose patterns and piece it holds, or 0. */
  ownerId: number;
}

const PAGE_BYTES = 65536;

let kernelArea: ScanArea | undefined;
let jsArea: ScanArea | undefined;

/** `'auto'` falls back to JavaScript where the kernel is refused. */
function scanAreaFor(backend: Backend): ScanArea {
  // `scratchArena` remembers if WebAssembly is blocked, so that a page logs that once and not for each file.
  if (backend !== 'js' && scratchArena()) {
    try {
      kernelArea ??= createKernelArea();
      return kernelArea;
    } catch (refusal) {
      if (backend === 'wasm') throw refusal;
    }
  }
  jsArea ??= createJsArea();
  return jsArea;
}

function createKernelArea(): ScanArea {
  const module = compileEmbedded(binary);
  const pages = Math.ceil(AREA_BYTES / PAGE_BYTES);
  const memory = new WebAssembly.Memory({ initial: pages, maximum: pages });
  return areaOn(memory.buffer, instantiate(module, memory).scanRecords as () => void);
}

function createJsArea(): ScanArea {
  const buffer = new ArrayBuffer(AREA_BYTES);
  return areaOn(buffer, createJsScan(buffer));
}

function areaOn(buffer: ArrayBuffer, scan: () => void): ScanArea {
  return { bytes: new Uint8Array(buffer), memory: new Int32Array(buffer), scan, ownerId: 0 };
}
