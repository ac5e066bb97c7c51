import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, inject } from 'vitest';

export const { root, app, tarball } = inject('project');

/** No tool looks for updates or sends reports. */
const QUIET = { DENO_NO_UPDATE_CHECK: '1', DO_NOT_TRACK: '1', NO_COLOR: '1' };

export const tool = (name) => join(root, 'node_modules/.bin', name);

export function attempt(program, args, { cwd = app, env = {} } = {}) {
  const options = { cwd, env: { ...process.env, ...QUIET, ...env }, timeout: 500_000 };
  return new Promise((resolve) => {
    execFile(program, args, options, (error, stdout, stderr) =>
      resolve({ hasFailed: error !== null, stdout, output: `${error?.message ?? stderr}\n${stdout}` }),
    );
  });
}

/** Gives the standard output of a program that has to succeed. */
export async function run(program, args, options) {
  const { hasFailed, stdout, output } = await attempt(program, args, options);
  expect(hasFailed, output).toBe(false);
  return stdout;
}

export const NOTES = readFileSync('docs/runtimes.md', 'utf8');

/** The block of code in docs/runtimes.md that holds `text`, so that what is tested is what users copy. */
export function noteWith(text) {
  const blocks = [...NOTES.matchAll(/^```\w+\n(.*?)^```/gms)].filter(([, code]) => code.includes(text));
  expect(blocks).toHaveLength(1);
  return blocks[0][1];
}
