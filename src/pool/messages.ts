// What passes between a pool and its workers.

import { byteLengthOf, type Job } from '../core/backends/job.js';
import { adoptArena, arenaOf } from '../core/backends/memory/arena.js';
import type { Backend } from '../core/backends/run.js';
import { cachedPlan, type Plan } from '../core/plans/plan.js';
import type { Share } from './pieces.js';

export interface WorkerRequest extends Share {
  readonly jobs: readonly PostedJob[];
}

interface PostedJob {
  readonly plan: Plan;
  /** The kernel needs the `Memory` itself, which cannot be found from its buffer. */
  readonly storage: ArrayBufferLike | NumberedMemory;
  readonly start: number;
  readonly count: number;
}

/** Each message brings a new object for the same memory, so a worker recognises it by `id`. */
interface NumberedMemory {
  readonly memory: WebAssembly.Memory;
  readonly id: number;
}

export type WorkerReply =
  /** `lock` names a Web Lock that the worker holds for as long as it lives. */
  | { readonly kind: 'ready'; readonly lock?: string }
  | { readonly kind: 'done' }
  /** The worker has written nothing, so another thread can take its share. */
  | { readonly kind: 'declined' }
  | { readonly kind: 'failed'; readonly error: unknown };

const numbered = new WeakMap<WebAssembly.Memory, NumberedMemory>();
let nextId = 0;
const adopted = new Map<number, WeakRef<ArrayBufferLike>>();

export function packJobs(jobs: readonly Job[], backend: Backend): PostedJob[] {
  return jobs.map(({ plan, view, byteOffset, count }) => {
    const memory = backend === 'js' ? undefined : arenaOf(view)?.memory;
    return {
      plan,
      storage: memory ? numberedMemory(memory) : view.buffer,
      start: view.byteOffset + byteOffset,
      count,
    };
  });
}

export function unpackJobs(jobs: readonly PostedJob[]): Job[] {
  return jobs.map(({ plan, storage, start, count }) => {
    // The plan is a new copy too, but backends know a compiled one by its identity.
    const key = JSON.stringify(plan);
    return {
      plan: cachedPlan(key, () => plan),
      view: new DataView('memory' in storage ? adopt(storage) : storage, start, byteLengthOf(plan, count)),
      byteOffset: 0,
      count,
    };
  });
}

function numberedMemory(memory: WebAssembly.Memory): NumberedMemory {
  const entry = numbered.get(memory) ?? { memory, id: nextId++ };
  numbered.set(memory, entry);
  return entry;
}

/** The memory's buffer, with this thread's kernel on it. */
function adopt({ memory, id }: NumberedMemory): ArrayBufferLike {
  const known = adopted.get(id)?.deref();
  if (known) return known;
  try {
    adoptArena(memory);
  } catch {
    // A worker can be under a stricter policy than its page. To it, the memory is then any shared buffer.
  }
  adopted.set(id, new WeakRef(memory.buffer));
  return memory.buffer;
}
