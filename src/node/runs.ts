// A run's hidden files carry its id, which tells a later run whether their owner is still at work.
import { hostname } from 'node:os';
import { codeOf } from './system-errors.js';

/** Tells this thread's runs from those of others. Importing Node's own `threadId` takes 3 ms. */
const THREAD = randomWord();

const running = new Set<string>();

/** The id has letters, digits and underscores only, so that it can be a part of a name. */
export function startRun(): string {
  const id = [machine(), process.pid, THREAD, Date.now(), randomWord()].join('_');
  running.add(id);
  return id;
}

export function endRun(id: string): void {
  running.delete(id);
}

/** False where that cannot be known: for a run on another machine, or on another thread of a living process. */
export function hasEnded(id: string): boolean {
  const [itsMachine, pid, thread, start] = id.split('_');
  if (itsMachine !== machine()) return false;
  if (thread === THREAD) return !running.has(id);
  // In a container, each new process may get the same id.
  if (Number(pid) === process.pid) return Number(start) < Date.now() - 1000 * process.uptime();
  try {
    // The signal 0 only asks whether there is such a process.
    process.kill(Number(pid), 0);
    return false;
  } catch (error) {
    return codeOf(error) === 'ESRCH';
  }
}

function randomWord(): string {
  return Math.random().toString(36).slice(2, 10);
}

/** Part of a run's id, since several machines may use one shared folder. */
function machine(): string {
  // Deno would ask the user for a further permission.
  return process.versions.deno
    ? ''
    : hostname()
        .replace(/[^a-z\d]/gi, '')
        .slice(0, 32);
}
