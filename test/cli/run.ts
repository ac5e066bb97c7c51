import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, readFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { fileURLToPath } from 'node:url';
import { onTestFinished } from 'vitest';

export const MANIFEST = JSON.parse(readFileSync(new URL('../../package.json', import.meta.url), 'utf8'));
export const BIN = fileURLToPath(new URL(`../../${MANIFEST.bin.handedness}`, import.meta.url));

export function copyCli(folder) {
  cpSync(dirname(BIN), folder, { recursive: true });
}

/** Starts a program, whose standard input stays open. */
export function start(program, args, cwd) {
  const child = spawn(program, args, { cwd, env: { PATH: process.env.PATH, TERM: 'xterm' } });
  onTestFinished(() => void child.kill('SIGKILL'));
  const [out, err] = [[], []];
  child.stdout.on('data', (chunk) => out.push(chunk));
  child.stderr.on('data', (chunk) => err.push(chunk));
  child.stdin.on('error', () => {});
  const ended = once(child, 'close').then(([status, signal]) => {
    const bytes = Buffer.concat(out);
    return { status, signal, bytes, stdout: bytes.toString(), stderr: Buffer.concat(err).toString() };
  });
  return { child, ended };
}

export const startCli = (cwd, line) =>
  start(process.execPath, [BIN, ...line.split(' ').filter(Boolean)], cwd);

/** Runs the CLI in `cwd` with the space-separated arguments of `line`. */
export function cli(cwd, line, input = '') {
  const { child, ended } = startCli(cwd, line);
  child.stdin.end(input);
  return ended;
}

/** Runs a shell script in which `handedness` is the CLI. */
export function shell(cwd, script) {
  const prelude = `handedness() { '${process.execPath}' '${BIN}' "$@"; }`;
  return start('bash', ['--norc', '-c', `${prelude}; ${script}`], cwd).ended;
}
