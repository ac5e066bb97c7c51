import { source } from '../generated/pool-worker.js';
import { isNode, nodeModule } from './platform.js';
import type { PoolWorker } from './thread.js';

interface Defaults {
  readonly workers: number;
  createWorker(): PoolWorker;
}

let sourceUrl: string | undefined;

/** The worker starts from embedded text, since bundlers lose or move a dependency's files. */
export async function loadDefaults(): Promise<Defaults> {
  return isNode() ? nodeDefaults().catch(webDefaults) : webDefaults();
}

async function nodeDefaults(): Promise<Defaults> {
  const [os, threads] = await Promise.all([nodeModule('os'), nodeModule('worker_threads')]);
  return {
    workers: os.availableParallelism(),
    // The program's own flags and preloads would slow a worker's start, or prevent it.
    createWorker: () => new threads.Worker(source, { eval: true, execArgv: [], env: {} }),
  };
}

function webDefaults(): Defaults {
  return {
    workers: globalThis.navigator?.hardwareConcurrency || 2,
    createWorker: () => {
      sourceUrl ??= URL.createObjectURL(new Blob([source], { type: 'text/javascript' }));
      return new Worker(sourceUrl, { name: 'handedness' });
    },
  };
}
