import { inputName, printable } from './terminal.js';

/** Work that ends sooner shows no bar, which would only flicker. */
const DELAY_MILLISECONDS = 300;
const FRAME_MILLISECONDS = 100;
const BAR_CELLS = 24;
const CLEAR_LINE = '\r\x1b[K';

/** One line on a terminal's standard error, for the bytes of a whole batch. Elsewhere it shows nothing. */
export class ProgressBar {
  readonly #start = Date.now();
  readonly #timer = setInterval(() => this.#draw(), FRAME_MILLISECONDS).unref();
  #done = 0;
  #total = 0;
  #label = '';
  #isShown = false;

  /** A `total` of 0 is unknown. */
  readonly update = (done: number, total: number, input: string): void => {
    this.#done = done;
    this.#total = total;
    this.#label = inputName(input);
  };

  stop(): void {
    clearInterval(this.#timer);
    if (this.#isShown) process.stderr.write(CLEAR_LINE);
    this.#isShown = false;
  }

  #draw(): void {
    if (Date.now() - this.#start < DELAY_MILLISECONDS || this.#done === 0) return;
    if (!process.stderr.isTTY || process.env.TERM === 'dumb') return;
    // A wrapped line could not be cleared, and wide characters may not fit, so turn off wrapping while drawing.
    const width = (process.stderr.columns || 80) - '^C '.length;
    const line = `${this.#measure()}  ${printable(this.#label)}`.slice(0, width);
    process.stderr.write(`${CLEAR_LINE}\x1b[?7l${line}\x1b[?7h`);
    this.#isShown = true;
  }

  #measure(): string {
    const done = Math.round(this.#done / 1e6);
    if (this.#total === 0) return `${done} MB`;
    const share = Math.min(this.#done / this.#total, 1);
    const cells = '█'.repeat(Math.round(share * BAR_CELLS)).padEnd(BAR_CELLS, '░');
    return `${cells} ${String(Math.floor(100 * share)).padStart(3)}%  ${done}/${Math.round(this.#total / 1e6)} MB`;
  }
}
