// Pipes, devices and the standard streams. Any of them may stay idle for ever, so every wait ends on an abort.
import { closeSync, constants, fstatSync, openSync, statSync } from 'node:fs';
import type { Readable, Writable } from 'node:stream';
import type { Pipe } from '../io/file-system.js';
import { type ByteSink, type ByteSource, chunkSource } from '../io/streams.js';
import { fileSink, fileSource, openAsync } from './files.js';
import { statIfAny } from './paths.js';
import { asFileError, codeOf, withFileErrors } from './system-errors.js';

/**
 * A thread that waits for a named pipe cannot be stopped, and keeps the process from ending, so the event loop
 * waits instead. Only on Linux is it sure to hear when the last writer leaves.
 */
const POLLS_NAMED_PIPES = process.platform === 'linux';
const READER_POLL_MILLISECONDS = 10;

export function pipeFrom(path: string, signal: AbortSignal | undefined): Pipe<ByteSource> | undefined {
  const stats = withFileErrors('read the file', () => statSync(path));
  if (stats.isFile()) return undefined;
  // What Node's `spawn` calls a pipe is a socket, which cannot be opened by name.
  const inherited = stats.isSocket() ? descriptorNamed(path) : undefined;
  if (inherited === 0) return standardInput(signal);
  if (stats.isFIFO() && POLLS_NAMED_PIPES) {
    return async (use) => {
      const { Socket } = await import('node:net');
      const fd = withFileErrors(`read ${path}`, () =>
        openSync(path, constants.O_RDONLY | constants.O_NONBLOCK),
      );
      const stream = new Socket({ fd, readable: true, writable: false });
      return use(streamSource(stream, path, signal)).finally(() => stream.destroy());
    };
  }
  return (use) =>
    withDevice(inherited ?? path, 'r', signal, (descriptor) => {
      const source = fileSource(descriptor, path, undefined, false);
      return use({ read: (target) => untilAborted(source.read(target), signal) });
    });
}

export function pipeTo(path: string, signal: AbortSignal | undefined): Pipe<ByteSink> | undefined {
  const stats = statIfAny(path);
  const descriptor = descriptorNamed(path);
  // A rename would put a plain file where the device, or the link to a descriptor, was.
  if (descriptor === undefined && (!stats || stats.isFile())) return undefined;
  const inherited = stats?.isSocket() ? descriptor : undefined;
  if (inherited === 1) return standardOutput(signal);
  if (stats?.isFIFO() && POLLS_NAMED_PIPES) {
    return async (use) => {
      const { Socket } = await import('node:net');
      const fd = await openOnceRead(path, descriptor === undefined, signal);
      const stream = new Socket({ fd, readable: false, writable: true });
      return use(streamSink(stream, path, signal)).finally(() => stream.destroy());
    };
  }
  return (use) =>
    withDevice(inherited ?? path, 'a', signal, (opened) => {
      const sink = fileSink(opened, path, false);
      return use({ write: (bytes) => untilAborted(sink.write(bytes), signal) });
    });
}

export function standardInput(signal?: AbortSignal): Pipe<ByteSource> {
  return (use) =>
    use(streamSource(process.stdin, 'standard input', signal)).finally(() => process.stdin.destroy());
}

export function standardOutput(signal?: AbortSignal): Pipe<ByteSink> {
  const name = 'standard output';
  // For a file, `process.stdout` overlooks the short write that a full disk gives.
  return (use) =>
    use(fstatSync(1).isFile() ? fileSink(1, name, true) : streamSink(process.stdout, name, signal));
}

/** The number of the open file that a path such as /dev/stdin or /dev/fd/3 stands for. */
export function descriptorNamed(path: string): number | undefined {
  const standard = ['/dev/stdin', '/dev/stdout', '/dev/stderr'].indexOf(path);
  if (standard >= 0) return standard;
  const match = /^\/(?:dev|proc\/self)\/fd\/(\d+)$/.exec(path);
  return match ? Number(match[1]) : undefined;
}

function streamSource(stream: Readable, name: string, signal: AbortSignal | undefined): ByteSource {
  const chunks: AsyncIterator<Uint8Array, undefined> = stream[Symbol.asyncIterator]();
  return chunkSource(async () => {
    const next = chunks.next().catch((error) => Promise.reject(asFileError(`read ${name}`, error)));
    return (await untilAborted(next, signal)).value;
  });
}

function streamSink(stream: Writable, name: string, signal: AbortSignal | undefined): ByteSink {
  return {
    async write(bytes) {
      // The write's own callback reports its failure, so the event must not end the process.
      stream.once('error', ignore);
      const error = await untilAborted(new Promise((resolve) => stream.write(bytes, resolve)), signal);
      if (error) throw asFileError(`write ${name}`, error);
      stream.off('error', ignore);
    },
  };
}

/** Opens a pipe for writing. With `mayGainReader`, it waits until the pipe has a reader. */
async function openOnceRead(
  path: string,
  mayGainReader: boolean,
  signal: AbortSignal | undefined,
): Promise<number> {
  for (;;) {
    try {
      return openSync(path, constants.O_WRONLY | constants.O_NONBLOCK);
    } catch (error) {
      if (!mayGainReader || codeOf(error) !== 'ENXIO') throw asFileError(`write ${path}`, error);
    }
    await new Promise((resolve) => setTimeout(resolve, READER_POLL_MILLISECONDS));
    signal?.throwIfAborted();
  }
}

/** `device` is a path to open and close again, or a descriptor that is open already. */
async function withDevice<Result>(
  device: string | number,
  flags: 'r' | 'a',
  signal: AbortSignal | undefined,
  use: (descriptor: number) => Promise<Result>,
): Promise<Result> {
  if (typeof device === 'number') return use(device);
  const opening = openAsync(device, flags).catch((error) =>
    Promise.reject(asFileError(`${flags === 'r' ? 'read' : 'write'} ${device}`, error)),
  );
  try {
    return await use(await untilAborted(opening, signal));
  } finally {
    // After an abort it may open only later.
    opening.then(closeSync).catch(ignore);
  }
}

function untilAborted<Result>(work: Promise<Result>, signal: AbortSignal | undefined): Promise<Result> {
  if (!signal) return work;
  return new Promise((resolve, reject) => {
    const abort = (): void => reject(signal.reason);
    if (signal.aborted) abort();
    signal.addEventListener('abort', abort, { once: true });
    work.then(resolve, reject).finally(() => signal.removeEventListener('abort', abort));
  });
}

function ignore(): void {}
