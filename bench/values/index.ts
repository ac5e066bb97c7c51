import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { VALUE_CASES } from './cases.js';

/** The times are nanoseconds for each value. */
export interface ValueRow {
  readonly name: string;
  readonly converter: number;
  readonly hand: number;
}

/** Times `createConverter` in the cases whose names match, checks its results, and prints the table. */
export function runValueBenchmarks(matches: (name: string) => boolean): ValueRow[] {
  const script = fileURLToPath(new URL('measure-case.ts', import.meta.url));
  const rows = Object.keys(VALUE_CASES)
    .filter(matches)
    .map((name): ValueRow => {
      const output = execFileSync(process.execPath, ['--import', 'tsx', script, name], { encoding: 'utf8' });
      return { name, ...JSON.parse(output) };
    });
  if (rows.length === 0) return rows;
  console.log('\n### One value at a time, into `out`\n');
  console.log('| Case | `createConverter` | By hand | Cost |\n|---|--:|--:|--:|');
  for (const { name, converter, hand } of rows) {
    console.log(
      `| ${name} | ${converter.toFixed(1)} ns | ${hand.toFixed(1)} ns | ${(converter / hand).toFixed(1)}× |`,
    );
  }
  return rows;
}
