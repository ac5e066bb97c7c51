// What a program pays before the first number is converted.
import { execFileSync } from 'node:child_process';
import { digits } from '../table.js';
import { median } from './runtimes.js';

const TIME_IMPORT = `
  const start = performance.now();
  await import('handedness');
  console.log(performance.now() - start);`;

const COUNT_FUNCTIONS = `
  import { Session } from 'node:inspector/promises';
  const session = new Session();
  session.connect();
  await session.post('Profiler.enable');
  await session.post('Profiler.startPreciseCoverage', { callCount: true });
  const { convertPoints } = await import('handedness');
  await session.post('Profiler.takePreciseCoverage');
  convertPoints(new Float32Array(3e6), { from: 'z-up', to: 'y-up' });
  const { result } = await session.post('Profiler.takePreciseCoverage');
  const functions = result.filter(({ url }) => url.startsWith('file:')).flatMap((script) => script.functions);
  console.log(functions.filter(({ ranges }) => ranges[0].count > 0).length);`;

export interface StartUp {
  readonly importMilliseconds: number;
  /** With callbacks, and those of the loader. */
  readonly functions: number;
}

export function measureStartUp(turns: number): StartUp {
  const importMilliseconds = median(Array.from({ length: turns }, () => numberFrom(TIME_IMPORT)));
  const functions = numberFrom(COUNT_FUNCTIONS);
  console.log(
    `\nImporting the core takes ${digits(importMilliseconds)} ms. A first \`convertPoints\` runs ${functions} functions.`,
  );
  return { importMilliseconds, functions };
}

function numberFrom(script: string): number {
  return Number(
    execFileSync(process.execPath, ['--input-type=module', '--eval', script], { encoding: 'utf8' }),
  );
}
