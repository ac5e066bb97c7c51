import { constants } from 'node:os';

const SIGNALS: readonly NodeJS.Signals[] = [
  'SIGINT',
  'SIGTERM',
  'SIGHUP',
  ...(process.platform === 'win32' ? [] : (['SIGQUIT'] as const)),
];

const cleanUps = new Set<() => void>();

/**
 * Runs `work`, and calls `cleanUp` if the process ends meanwhile. A signal still does what it would have done:
 * it ends the process, unless the program has a listener of its own.
 */
export async function withCleanUp<Result>(cleanUp: () => void, work: () => Promise<Result>): Promise<Result> {
  if (cleanUps.size === 0) listen();
  cleanUps.add(cleanUp);
  try {
    return await work();
  } finally {
    // A signal that has been caught but not yet delivered would be lost with its listener.
    await deliverSignals();
    cleanUps.delete(cleanUp);
    if (cleanUps.size === 0) stopListening();
  }
}

/** Waits until any signal that came while the thread was busy has been heard. */
export async function deliverSignals(): Promise<void> {
  for (let turn = 0; turn < 2; turn++) await new Promise(setImmediate);
}

/** For a process that is about to end, and whose status has to be its own. */
export function ignoreSignals(): void {
  for (const signal of SIGNALS) process.on(signal, () => {});
}

function listen(): void {
  // Run first and only once, as some libraries exit only when theirs is the last listener.
  for (const signal of SIGNALS) process.prependOnceListener(signal, onSignal);
  process.on('exit', cleanUpAll);
}

function stopListening(): void {
  for (const signal of SIGNALS) process.off(signal, onSignal);
  process.off('exit', cleanUpAll);
}

function onSignal(signal: NodeJS.Signals): void {
  if (process.listenerCount(signal) > 0) {
    // The program's listener may be for the first signal only, which leaves a second to end the process.
    process.nextTick(() => process.prependOnceListener(signal, onSignal));
    return;
  }
  cleanUpAll();
  try {
    process.kill(process.pid, signal);
  } catch {
    // Windows sends SIGHUP when its console closes, but cannot raise it.
    process.exit(128 + constants.signals[signal]);
  }
}

function cleanUpAll(): void {
  for (const cleanUp of cleanUps) cleanUp();
}
