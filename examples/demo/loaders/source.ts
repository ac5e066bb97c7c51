import type { ModelReport } from '../convert.js';
import type { Files } from '../drop.js';
import { pathFrom } from '../paths.js';

/** One model among the files of a drop, as a loader sees it. */
export class ModelSource {
  readonly report: ModelReport;
  /** What the picture will lack. */
  readonly notes: string[] = [];
  readonly #files: Files;

  constructor(report: ModelReport, files: Files) {
    this.report = report;
    this.#files = files;
  }

  async bytes(): Promise<ArrayBuffer> {
    const file = this.#files.get(this.report.input);
    if (!file) throw new Error('Its file is missing.');
    return file.arrayBuffer();
  }

  /** The file that the model names as `path`, from the model's own folder. */
  companion(path: string): Blob | undefined {
    return this.#files.get(pathFrom(this.report.input, path));
  }
}

/** Text in UTF-8, or in UTF-16 with a byte order mark, with LF as its only line end. */
export function decodeText(buffer: ArrayBuffer): string {
  const [first] = new Uint8Array(buffer);
  const encoding = { 254: 'utf-16be', 255: 'utf-16le' }[first];
  return new TextDecoder(encoding).decode(buffer).replace(/\r\n?/g, '\n');
}

/** Reads decimal commas and Fortran's exponents too. */
export function parseNumber(word: string): number {
  return Number.parseFloat(word.replace(',', '.').replace(/d/i, 'e'));
}
