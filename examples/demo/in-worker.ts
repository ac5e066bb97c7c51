import type { Jobs } from './worker.js';

const idleWorkers: Worker[] = [];

/** Runs one of the jobs of worker.ts. An abort ends it at once. */
export function inWorker<Job extends keyof Jobs>(
  job: Job,
  args: Parameters<Jobs[Job]>,
  signal?: AbortSignal,
): Promise<Awaited<ReturnType<Jobs[Job]>>> {
  return new Promise((resolve, reject) => {
    signal?.throwIfAborted();
    const worker =
      idleWorkers.pop() ?? new Worker(new URL('./worker.ts', import.meta.url), { type: 'module' });
    function stop(): void {
      worker.terminate();
      reject(new Error('The work stopped before its end. Try the command line.'));
    }
    signal?.addEventListener('abort', stop);
    worker.onerror = stop;
    worker.onmessage = ({ data }) => {
      signal?.removeEventListener('abort', stop);
      idleWorkers.push(worker);
      if ('error' in data) reject(new Error(data.error));
      else resolve(data.result);
    };
    worker.postMessage({ job, args });
  });
}
