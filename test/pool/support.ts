import { execFile } from 'node:child_process';
import { createRequire } from 'node:module';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { Worker } from 'node:worker_threads';
import { allocate } from 'handedness';
import { createPool } from 'handedness/pool';
import { onTestFinished } from 'vitest';
import { randomBytes } from '../support/random.js';

const WORKER_URL = pathToFileURL(createRequire(import.meta.url).resolve('handedness/pool/worker')).href;
const NOISE = randomBytes(1_000_003, 6);

/** Vertices enough for three threads. */
export const LARGE = 200_001;

export function testPool(options) {
  const pool = createPool(options);
  onTestFinished(pool.close);
  return pool;
}

/** The real worker, after `prelude` has run in its thread. */
export function workerAfter(prelude, workerData) {
  const code = `const { parentPort, workerData } = require('node:worker_threads');
    ${prelude};
    import(${JSON.stringify(WORKER_URL)});`;
  return new Worker(code, { eval: true, workerData });
}

/** A prelude that runs `code` each time the worker has converted a piece and asks for the next. */
export function afterEachPiece(code) {
  return `const add = Atomics.add; Atomics.add = (...args) => { ${code}; return add(...args); }`;
}

export function sharedNumbers(length) {
  return new Int32Array(new SharedArrayBuffer(4 * length));
}

/** Random bits, so NaNs and subnormals too. `storage` is 'allocated', 'shared' or 'ordinary'. */
export function noise(Type, length, storage = 'allocated') {
  const byteLength = length * Type.BYTES_PER_ELEMENT;
  const array =
    storage === 'allocated'
      ? allocate(Type, length, { shared: true })
      : new Type(new (storage === 'shared' ? SharedArrayBuffer : ArrayBuffer)(byteLength));
  const bytes = new Uint8Array(array.buffer, array.byteOffset, byteLength);
  for (let at = 0; at < byteLength; at += NOISE.length) bytes.set(NOISE.subarray(0, byteLength - at), at);
  return array;
}

/** Vertices that are all (1, 2, 3). */
export function points(count = LARGE) {
  const array = allocate(Float32Array, 3 * count, { shared: true });
  for (let index = 0; index < array.length; index++) array[index] = 1 + (index % 3);
  return array;
}

export function countPoints(array, [x, y, z]) {
  let count = 0;
  for (let at = 0; at < array.length; at += 3) {
    if (array[at] === x && array[at + 1] === y && array[at + 2] === z) count++;
  }
  return count;
}

/** Runs a module in a process of its own, and returns what it prints. */
export async function runNode(code, flags = [], env = {}) {
  const { stdout } = await promisify(execFile)(
    process.execPath,
    [...flags, '--input-type=module', '-e', code],
    {
      env: { ...process.env, ...env },
      timeout: 100_000,
    },
  );
  return stdout.trim();
}
