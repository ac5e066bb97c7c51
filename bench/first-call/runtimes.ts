// Runs probes, each in a new process, or in a new worker of a browser.
import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { json } from 'node:stream/consumers';
import { setTimeout } from 'node:timers/promises';
import { buildSync } from 'esbuild';
import type { Probe, Timing } from './probe.js';

const FOLDER = 'build/bench';
const PROCESS_SCRIPT = `${FOLDER}/probe.js`;
const WORKER_SCRIPT = `${FOLDER}/probe-worker.js`;

/** Each runtime's command, and its arguments before the script's. */
const PROCESSES = {
  node: [process.execPath],
  bun: ['bun'],
  deno: ['deno', 'run', '--allow-read', '--allow-env'],
};

/** Each browser's command, and its arguments for a profile folder. */
const BROWSERS = {
  chromium: (profile: string) => [
    ...['chromium', '--headless', '--disable-gpu', '--no-first-run', `--user-data-dir=${profile}`],
    ...['--disable-quic', '--disable-background-networking', '--disable-component-update', '--disable-sync'],
    ...(process.getuid?.() === 0 ? ['--no-sandbox'] : []),
  ],
  firefox: (profile: string) => ['firefox', '--headless', '--no-remote', '--profile', profile],
};

/** Keeps a new Firefox profile offline, but for this machine's own addresses. */
const FIREFOX_PREFERENCES =
  'user_pref("network.dns.disabled", true);\nuser_pref("network.captive-portal-service.enabled", false);\n';

export type Runtime = keyof typeof PROCESSES | keyof typeof BROWSERS;

export const OTHER_RUNTIMES: readonly Runtime[] = ['bun', 'deno', 'chromium', 'firefox'];

export function isInstalled(runtime: Runtime): boolean {
  return spawnSync(runtime, ['--version']).status === 0;
}

/** Bundles the probe, so that no TypeScript loader runs beside it. */
export function buildProbe(): void {
  const options = { entryPoints: ['bench/first-call/probe.ts'], bundle: true, format: 'esm' as const };
  // Split, so that only the jobs which need three.js load it.
  buildSync({ ...options, outdir: FOLDER, splitting: true, packages: 'external' });
  const external = ['three', 'gl-matrix', 'handedness/*', './scene-trials.js'];
  buildSync({ ...options, outfile: WORKER_SCRIPT, external });
}

/**
 * The probes take turns, which gives each the same conditions. Each is credited with its median first call, and,
 * as in the other warm rows, with its best warm turn.
 */
export async function timeInTurns(
  runtime: Runtime,
  probes: readonly Probe[],
  turns: number,
): Promise<Timing[]> {
  const sequence = Array.from({ length: turns }, () => probes).flat();
  const timings =
    runtime === 'chromium' || runtime === 'firefox'
      ? await runInBrowser(runtime, sequence)
      : sequence.map((probe) => runInProcess(runtime, probe));
  return probes.map((_, index) => {
    const own = timings.filter((_, place) => place % probes.length === index);
    return {
      first: median(own.map(({ first }) => first)),
      next: median(own.map(({ next }) => next)),
      warm: Math.min(...own.map(({ warm }) => warm)),
    };
  });
}

export function median(values: readonly number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1];
}

function runInProcess(runtime: keyof typeof PROCESSES, probe: Probe): Timing {
  const [command, ...args] = PROCESSES[runtime];
  const env = { ...process.env, DENO_NO_UPDATE_CHECK: '1' };
  return JSON.parse(
    execFileSync(command, [...args, PROCESS_SCRIPT, JSON.stringify(probe)], { encoding: 'utf8', env }),
  );
}

async function runInBrowser(browser: keyof typeof BROWSERS, probes: readonly Probe[]): Promise<Timing[]> {
  const server = createServer((request, response) => {
    // Only an isolated page has a fine clock.
    response.setHeader('Cross-Origin-Opener-Policy', 'same-origin');
    response.setHeader('Cross-Origin-Embedder-Policy', 'require-corp');
    response.setHeader('Cache-Control', 'no-store');
    response.setHeader('Content-Type', request.url === '/' ? 'text/html' : 'text/javascript');
    if (request.method === 'POST') json(request).then((timings) => server.emit('timings', timings));
    response.end(request.url === '/' ? page(probes) : readFileSync(WORKER_SCRIPT));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const profile = mkdtempSync(join(tmpdir(), 'handedness-bench-'));
  writeFileSync(join(profile, 'user.js'), FIREFOX_PREFERENCES);
  const [command, ...args] = BROWSERS[browser](profile);
  const child = spawn(command, [...args, `http://127.0.0.1:${(server.address() as AddressInfo).port}/`], {
    stdio: 'ignore',
  });
  const ended = once(child, 'exit');
  try {
    const [timings] = await once(server, 'timings', {
      signal: AbortSignal.timeout(30_000 + 2000 * probes.length),
    });
    const failure = (timings as { error?: string }[]).find(({ error }) => error);
    if (failure) throw new Error(`In ${browser}: ${failure.error}`);
    return timings;
  } finally {
    child.kill();
    await ended;
    server.close();
    // The browser's other processes write to the profile for a moment longer.
    await setTimeout(1000);
    rmSync(profile, { recursive: true, force: true });
  }
}

/** It first waits for the browser to finish starting. */
function page(probes: readonly Probe[]): string {
  return `<script type="module">
    await new Promise((resolve) => setTimeout(resolve, 3000));
    const timings = [];
    for (const probe of ${JSON.stringify(probes)}) {
      const worker = new Worker('/probe.js', { type: 'module', name: JSON.stringify(probe) });
      timings.push(await new Promise((resolve) => {
        worker.onmessage = ({ data }) => resolve(data);
        worker.onerror = ({ message }) => resolve({ error: message ?? 'The worker failed.' });
      }));
      worker.terminate();
    }
    await fetch('/', { method: 'POST', body: JSON.stringify(timings) });
  </script>`;
}
