// Conversions share their thread. Left alone, one whose input never waits would starve every timer and event,
// the one that aborts it included.
import type { ByteSink, ByteSource } from './streams.js';

/** Awaited between pieces of work. It throws if the work is to stop. */
export type Pause = () => Promise<void>;

/** The longest that conversions keep the event loop from turning, as far as they pause. */
const TURN_MILLISECONDS = 20;

/** The most that is read or written between two pauses. It is also far below the 2 GiB of one call in Node. */
const STEP_BYTES = 1 << 24;

// One clock for the thread, so that a loop of short conversions gives way as a long one does.
let turnStart = Date.now();
let nextTurn: Promise<void> | undefined;

/** Lets the event loop turn if that is due, and throws the reason of an aborted `signal`. */
export async function pause(signal: AbortSignal | undefined): Promise<void> {
  // The absolute value, since the clock may be set back.
  if (Math.abs(Date.now() - turnStart) > TURN_MILLISECONDS) {
    nextTurn ??= turn();
    await nextTurn;
  }
  signal?.throwIfAborted();
}

export function pacedSource(source: ByteSource, pauseHere: Pause): ByteSource {
  return {
    size: source.size,
    async read(target) {
      await pauseHere();
      return source.read(target.subarray(0, STEP_BYTES));
    },
  };
}

export function pacedSink(sink: ByteSink, pauseHere: Pause): ByteSink {
  return {
    async write(bytes) {
      for (let start = 0; start < bytes.length; start += STEP_BYTES) {
        await pauseHere();
        await sink.write(bytes.subarray(start, start + STEP_BYTES));
      }
    },
  };
}

async function turn(): Promise<void> {
  await new Promise<void>(afterOtherTasks);
  turnStart = Date.now();
  nextTurn = undefined;
}

/** Avoids timers, which a browser delays by a second or more in a hidden tab. */
function afterOtherTasks(resume: () => void): void {
  if (typeof setImmediate === 'function') {
    setImmediate(resume);
    return;
  }
  const { port1, port2 } = new MessageChannel();
  port1.onmessage = () => {
    port1.close();
    resume();
  };
  port2.postMessage(undefined);
}
