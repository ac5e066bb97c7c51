import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';

/** Node's own variables are left out: NODE_EXTRA_CA_CERTS, for one, can double its start-up time. */
const ENVIRONMENT = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !name.startsWith('NODE_')),
);

/** Runs a command to its end, and returns the milliseconds that it took. */
export async function timeProcess(
  [program, ...args]: string[],
  onStart?: (pid?: number) => void,
): Promise<number> {
  const start = performance.now();
  const child = spawn(program, args, { env: ENVIRONMENT, stdio: ['ignore', 'ignore', 'pipe'] });
  const messages: Buffer[] = [];
  child.stderr.on('data', (chunk) => messages.push(chunk));
  onStart?.(child.pid);
  const [status] = await once(child, 'close');
  if (status !== 0) throw new Error(`${program} ${args.join(' ')} failed:\n${Buffer.concat(messages)}`);
  return performance.now() - start;
}

/** Runs a command to its end, and returns its peak resident memory in bytes, which only Linux tells. */
export async function peakMemory(command: string[]): Promise<number | undefined> {
  let peak: number | undefined;
  let timer: NodeJS.Timeout | undefined;
  // The mark only rises, so all that polling can miss is the last millisecond.
  await timeProcess(command, (pid) => {
    timer = setInterval(() => {
      peak = highWaterMark(pid) ?? peak;
    }, 1);
  }).finally(() => clearInterval(timer));
  return peak;
}

function highWaterMark(pid: number | undefined): number | undefined {
  try {
    const match = /^VmHWM:\s*(\d+) kB/m.exec(readFileSync(`/proc/${pid}/status`, 'utf8'));
    return match ? 1024 * Number(match[1]) : undefined;
  } catch {
    return undefined;
  }
}
