import type { WorkerReply, WorkerRequest } from './messages.js';

/** A Web Worker, or a `Worker` of `node:worker_threads`. */
export type PoolWorker = {
  postMessage(message: unknown): void;
  terminate(): unknown;
  ref?(): void;
  unref?(): void;
} & (
  | { on(type: string, listener: (value: unknown) => void): unknown }
  | { addEventListener(type: string, listener: (event: object) => void): void }
);

/** How long a call waits for a worker to start. One that takes longer joins later calls. */
const START_MILLISECONDS = 2000;

/**
 * One worker, with the differences between Node's and the web's evened out.
 * @internal The types of its messages need the DOM library, which users may lack.
 */
export class Thread {
  /** `'unstartable'`: it ended without ever being ready. */
  state: 'starting' | 'ready' | 'ended' | 'unstartable' = 'starting';
  /** Resolves once the worker is ready, has failed, or has been waited for long enough. */
  readonly started: Promise<void>;
  readonly #worker: PoolWorker;
  #stopWaiting = (): void => {};
  #answer: ((reply: WorkerReply) => void) | undefined;
  #lockReleased: Promise<unknown> | undefined;
  #ending: Promise<void> | undefined;

  /** Throws if `worker` is not one. */
  constructor(worker: PoolWorker) {
    this.#worker = worker;
    this.#listen();
    worker.unref?.();
    this.started = new Promise((resolve) => {
      const timer = setTimeout(resolve, START_MILLISECONDS);
      this.#stopWaiting = () => {
        clearTimeout(timer);
        resolve();
      };
    });
  }

  /** Resolves only once the worker has stopped writing, whatever the outcome. */
  async send(request: WorkerRequest): Promise<WorkerReply> {
    if (this.state !== 'ready') return { kind: 'declined' };
    const worker = this.#worker;
    worker.ref?.();
    const reply = await new Promise<WorkerReply>((resolve) => {
      this.#answer = resolve;
      worker.postMessage(request);
    }).catch((): WorkerReply => ({ kind: 'declined' }));
    this.#answer = undefined;
    if (reply.kind === 'failed') await this.end();
    else worker.unref?.();
    return reply;
  }

  end(error?: unknown): Promise<void> {
    if (!this.#ending) {
      this.state = this.state === 'starting' ? 'unstartable' : 'ended';
      this.#stopWaiting();
      const answer = (): void => this.#answer?.({ kind: 'failed', error });
      this.#ending = Promise.resolve()
        .then(() => this.#worker.terminate())
        .then(() => this.#lockReleased)
        .then(answer, answer);
    }
    return this.#ending;
  }

  #listen(): void {
    const worker = this.#worker;
    const unreadable = (): unknown => this.end(new Error('Its reply could not be read.'));
    if ('on' in worker) {
      worker.on('message', (reply) => this.#receive(reply as WorkerReply));
      worker.on('messageerror', unreadable);
      worker.on('error', (error) => this.end(error));
      worker.on('exit', (code) => this.end(new Error(`It exited with code ${code}.`)));
    } else {
      worker.addEventListener('message', (event) => this.#receive((event as MessageEvent).data));
      worker.addEventListener('messageerror', unreadable);
      worker.addEventListener('error', (event) => {
        // Handled here, so the page should not see it as uncaught too.
        (event as ErrorEvent).preventDefault?.();
        this.end(new Error((event as ErrorEvent).message));
      });
    }
  }

  /** A user's own worker script may post other things as well. */
  #receive(reply: WorkerReply | undefined): void {
    if (reply?.kind === 'done' || reply?.kind === 'declined' || reply?.kind === 'failed') {
      this.#answer?.(reply);
    } else if (reply?.kind === 'ready' && this.state === 'starting') {
      this.state = 'ready';
      if (reply.lock) this.#watch(reply.lock);
      this.#stopWaiting();
    }
  }

  /** Where Web Locks are denied, only a worker that dies with an error is noticed. */
  #watch(lock: string): void {
    const released = (): void => void this.end(new Error('It was closed or terminated.'));
    this.#lockReleased = globalThis.navigator?.locks?.request(lock, released).catch(() => {});
  }
}
