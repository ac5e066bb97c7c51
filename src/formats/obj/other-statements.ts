import { quoteText } from '../../io/text/characters.js';
import { decodeText } from '../../io/text/encoding.js';
import type { LineReader } from '../../io/text/line-reader.js';
import type { FileTask } from '../converter.js';
import { isContinued } from './continued-lines.js';

/** Statements that hold no position or direction of their own. `curv` is the start of `curv2` too. */
const NOT_SPATIAL = new Set(
  `vt vp vc p l g s o mg usemtl usemap bevel c_interp d_interp lod ctech stech
   cstype deg bmat step curv parm trim hole scrv sp end con cdc res`.split(/\s+/),
);
const SURFACES = new Set(['surf', 'bsp', 'bzp', 'cdp']);
const OTHER_FILES = new Set(['call', 'shadow_obj', 'trace_obj', 'maplib']);

/** Enough to show what a file holds, and a bound for one that is not OBJ at all. */
const MAX_UNKNOWN_WARNINGS = 5;

/** A name in quotes, or one that runs to its `.mtl` and so may hold spaces, or else the rest of the line. */
const LIBRARY_NAME = /"([^"]+)"|(\S.*?\.mtl(?=\s|$)|\S.*)/gis;

/**
 * Takes note of the statements that are kept as they are: the libraries they name, and what to warn of.
 * Continued lines are not joined, as a name that ends in a backslash would then hide the vertex after it.
 */
export class OtherStatements {
  readonly materialLibraries = new Set<string>();
  readonly #lines: LineReader;
  readonly #task: FileTask;
  readonly #unknown = new Set<string>();
  /** The number of the line that continues an `mtllib`. */
  #moreLibrariesAt = 0;

  constructor(lines: LineReader, task: FileTask) {
    this.#lines = lines;
    this.#task = task;
  }

  /** The statement starts at `first` on the reader's line, with the letters `keyword`. */
  note(keyword: string, first: number): void {
    if (this.#lines.number === this.#moreLibrariesAt) this.#noteLibraries(first);
    else if (keyword === 'mtllib') this.#noteLibraries(first + keyword.length);
    else if (SURFACES.has(keyword)) this.#noteSurface(keyword);
    else if (OTHER_FILES.has(keyword)) {
      this.#task.warnIncomplete(`The file that '${keyword}' refers to was neither converted nor copied.`);
    } else if (!NOT_SPATIAL.has(keyword)) this.#noteUnknown(keyword, first);
  }

  #noteLibraries(start: number): void {
    const { bytes, end, number } = this.#lines;
    if (isContinued(bytes, end)) this.#moreLibrariesAt = number + 1;
    const text = decodeText(bytes.subarray(start, end)).trim().replace(/\\$/, '');
    for (const [, quoted, bare] of text.trim().matchAll(LIBRARY_NAME)) {
      if (bare?.startsWith('#') && !/^#\S+\.mtl$/i.test(bare)) break;
      this.materialLibraries.add(quoted ?? bare);
    }
  }

  #noteSurface(keyword: string): void {
    if (!this.#task.reversesWinding) return;
    this.#task.refuseUnlessPartial(
      `The free-form surfaces ('${keyword}') cannot be turned over, so their front and back are swapped.`,
    );
  }

  #noteUnknown(keyword: string, first: number): void {
    const lines = this.#lines;
    if (this.#unknown.size === MAX_UNKNOWN_WARNINGS || this.#unknown.has(keyword)) return;
    if (isContinued(lines.bytes, first)) return;
    this.#unknown.add(keyword);
    const text = quoteText(lines.bytes.subarray(first, lines.end));
    this.#task.warnIncomplete(
      `Line ${lines.number}: the unknown statement ${text}, and any like it, was kept as it is.`,
    );
  }
}
