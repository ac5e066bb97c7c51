import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';

/** A program that turns `input` into `output`. */
export interface Contender {
  readonly name: string;
  /** What its output is checked for: the right conversion, the input's length, or only that there is some. */
  readonly gives: 'converted' | 'copy' | 'rewrite' | 'nothing';
  /** A cap on the timed runs of a slow program. */
  readonly maxRepeats?: number;
  /** For a slow program that is installed apart: the command that shows whether it is on PATH. */
  readonly probe?: readonly string[];
  /** `flags` are the case's, which only the CLI takes. */
  command(input: string, output: string, flags: readonly string[]): string[];
}

function nodeProgram(name: string, gives: Contender['gives'], path: string): Contender {
  const file = fileURLToPath(new URL(path, import.meta.url));
  return { name, gives, command: (input, output) => [process.execPath, file, input, output] };
}

const CLI = nodeProgram('handedness', 'converted', '../../dist/bin/handedness.cjs');

export const HANDEDNESS: Contender = {
  ...CLI,
  command: (input, output, flags) => CLI.command(input, output, flags).toSpliced(3, 0, ...flags, '-o'),
};
export const BARE_NODE = nodeProgram('bare Node', 'nothing', 'programs/nothing.cjs');
export const COPY = nodeProgram('Node: read and write', 'copy', 'programs/copy.cjs');
export const COPY_FILE = nodeProgram('Node: fs.copyFile', 'copy', 'programs/copy-file.cjs');
export const GLTF_TRANSFORM = {
  ...nodeProgram('glTF-Transform', 'rewrite', 'programs/gltf-transform.mjs'),
  maxRepeats: 3,
};

export const ASSIMP: Contender = {
  name: 'assimp',
  gives: 'rewrite',
  maxRepeats: 1,
  probe: ['assimp', 'version'],
  command: (input, output) => ['assimp', 'export', input, output, '-lh'],
};

/** In its own axes, this turn is the one from z-up to y-up. It cannot mirror, and needs Node 22. */
export const SPLAT_TRANSFORM: Contender = {
  name: 'splat-transform',
  gives: 'rewrite',
  maxRepeats: 3,
  probe: ['splat-transform', '--version'],
  command: (input, output) => ['splat-transform', input, '--rotate', '90,0,0', output],
};

/** A turn about all three axes, which is as much work as any other. */
export const SPLAT_TRANSFORM_FREELY: Contender = {
  ...SPLAT_TRANSFORM,
  command: (input, output) => ['splat-transform', input, '--rotate', '20,50,-40', output],
};

export function isInstalled({ probe }: Contender): boolean {
  return !probe || spawnSync(probe[0], probe.slice(1)).status === 0;
}
