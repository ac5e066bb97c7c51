// The work that grows with the files. The page calls it through `inWorker`.
import { zipSync } from 'fflate';
import { bytesOf, convert, inspect } from './convert.js';
import type { Files } from './drop.js';
import { readShapes } from './loaders/read-shapes.js';
import { messageOf } from './messages.js';
import { sampleHand } from './sample-hand.js';

const JOBS = { convert, inspect, readShapes, sampleHand, zip };

export type Jobs = typeof JOBS;

addEventListener('message', async ({ data }: MessageEvent<{ job: keyof Jobs; args: unknown[] }>) => {
  try {
    const result: unknown = await Reflect.apply(JOBS[data.job], undefined, data.args);
    postMessage({ result }, { transfer: buffersIn(result) });
  } catch (error) {
    postMessage({ error: messageOf(error) });
  }
});

async function zip(files: Files): Promise<Blob> {
  return new Blob([zipSync(await bytesOf(files), { level: 1 })]);
}

/** The buffers to transfer. Copying them would stall the page. */
function buffersIn(value: unknown): ArrayBufferLike[] {
  if (ArrayBuffer.isView(value)) return [value.buffer];
  return typeof value === 'object' && value ? Object.values(value).flatMap(buffersIn) : [];
}
