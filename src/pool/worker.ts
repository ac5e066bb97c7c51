// The entry of a pool's worker, on `worker_threads` and on the web.
import { readBackend } from '../core/backends/run.js';
import { unpackJobs, type WorkerReply, type WorkerRequest } from './messages.js';
import { runShare } from './pieces.js';
import { isNode, nodeModule } from './platform.js';

interface Port {
  postMessage(reply: WorkerReply): void;
  addEventListener(type: string, listener: (event: Event) => void): void;
}

void serve();

async function serve(): Promise<void> {
  const port = (isNode() ? (await nodeModule('worker_threads')).parentPort : globalThis) as Port | null;
  if (!port || 'document' in port) {
    throw new Error("handedness/pool/worker runs only as a worker: start it in createPool's createWorker.");
  }
  port.addEventListener('message', (event) => port.postMessage(runRequest((event as MessageEvent).data)));
  port.addEventListener('messageerror', () => port.postMessage({ kind: 'declined' }));
  port.postMessage({ kind: 'ready', lock: isNode() ? undefined : await holdLock() });
}

function runRequest(request: WorkerRequest): WorkerReply {
  let hasBegun = false;
  try {
    readBackend(request.backend);
    const jobs = unpackJobs(request.jobs);
    hasBegun = true;
    runShare(jobs, request);
    return { kind: 'done' };
  } catch (error) {
    return hasBegun ? { kind: 'failed', error } : { kind: 'declined' };
  }
}

/** No event tells a page that its worker has ended, but the browser does release the worker's locks. */
function holdLock(): Promise<string | undefined> {
  return new Promise<string>((resolve, reject) => {
    const name = `handedness-${crypto.randomUUID()}`;
    const holdForever = (): Promise<never> => new Promise(() => resolve(name));
    navigator.locks.request(name, holdForever).catch(reject);
  }).catch(() => undefined);
}
