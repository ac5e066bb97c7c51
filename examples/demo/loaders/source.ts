import { LoadingManager } from 'three';
import type { ModelReport } from '../convert-worker.js';
import type { Files } from '../drop.js';

/** One model among the files of a drop, as a loader sees it. */
export class ModelSource {
  readonly report: ModelReport;
  /** What the picture will lack. */
  readonly notes: string[] = [];
  /** Leads three.js's loaders to the dropped files, and never to the network. */
  readonly manager = new LoadingManager().setURLModifier((url) => this.#urlOf(url));
  readonly #files: Files;
  readonly #urls: string[] = [];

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
    const steps = this.report.input.split('/').slice(0, -1);
    for (const step of path.split(/[/\\]/)) {
      if (step === '..') steps.pop();
      else if (step !== '.') steps.push(step);
    }
    return this.#files.get(steps.join('/'));
  }

  close(): void {
    for (const url of this.#urls) URL.revokeObjectURL(url);
  }

  #urlOf(name: string): string {
    if (/^(?:data|blob):/.test(name)) return name;
    const url = URL.createObjectURL(this.companion(name) ?? this.companion(unescaped(name)) ?? new Blob());
    this.#urls.push(url);
    return url;
  }
}

/** Text in UTF-8 or UTF-16, with LF as its only line end. */
export function decodeText(buffer: ArrayBuffer): string {
  const [first, second] = new Uint8Array(buffer);
  let encoding = 'utf-8';
  if (first === 0xfe || first === 0) encoding = 'utf-16be';
  else if (first === 0xff || second === 0) encoding = 'utf-16le';
  return new TextDecoder(encoding).decode(buffer).replace(/\r\n?/g, '\n');
}

/** Reads decimal commas and Fortran's exponents too. */
export function parseNumber(word: string): number {
  return Number.parseFloat(word.replace(',', '.').replace(/d/i, 'e'));
}

function unescaped(uri: string): string {
  try {
    return decodeURIComponent(uri);
  } catch {
    return uri;
  }
}
