// The call that users really make: the first one in a process.
import { execFileSync } from 'node:child_process';
import { WORKLOADS } from '../buffers/workloads.js';
import { digits, printTable, ratio, type TableColumns } from '../table.js';
import type { Probe, Timing } from './probe.js';
import { buildProbe, isInstalled, median, OTHER_RUNTIMES, type Runtime, timeInTurns } from './runtimes.js';

interface RowPlan {
  readonly name: string;
  readonly title: string;
  readonly group: 'first' | 'auto' | 'small-meshes';
  readonly runtime: Runtime;
  readonly probes: readonly Probe[];
}

export interface FirstCallRow extends Omit<RowPlan, 'probes'> {
  readonly timings: Record<string, Timing>;
}

const JOBS = {
  'negate-z': 1e6,
  'z-up-to-y-up': 1e6,
  scaled: 1e6,
  matrices: 2e5,
  'matrices-swap': 2e5,
  interleaved: 1e6,
  'interleaved-swap': 1e6,
};
const AUTO_JOBS = ['negate-z', 'z-up-to-y-up'];
const AUTO_SIZES = { '1k': 1e3, '20k': 2e4, '1m': 1e6 };

const ROW_PLANS: readonly RowPlan[] = [
  ...Object.entries(JOBS).map(
    ([workload, items]): RowPlan => ({
      name: `first/${workload}`,
      title: WORKLOADS[workload].title,
      group: 'first',
      runtime: 'node',
      probes: (['loop', 'ordinary-auto', 'allocated-auto'] as const).map((contender) => ({
        workload,
        contender,
        items,
      })),
    }),
  ),
  ...(['node', ...OTHER_RUNTIMES] as const).flatMap((runtime) =>
    AUTO_JOBS.flatMap((workload) => autoRows(runtime, workload)),
  ),
  {
    name: 'small-meshes',
    title: '100,000 meshes of 25 vertices',
    group: 'small-meshes',
    runtime: 'node',
    probes: (['ordinary-auto', 'geometry', 'three', 'loop'] as const).map((contender) => ({
      contender,
      side: 5,
      meshes: 1e5,
    })),
  },
];

function autoRows(runtime: Runtime, workload: string): RowPlan[] {
  return Object.entries(AUTO_SIZES).map(([size, items]) => ({
    name: `auto/${runtime}/${workload}/${size}`,
    title: `${WORKLOADS[workload].title}, ${items.toLocaleString('en')}`,
    group: 'auto',
    runtime,
    probes: (['ordinary-auto', 'ordinary-js', 'ordinary-wasm'] as const).map((contender) => ({
      workload,
      contender,
      items,
    })),
  }));
}

/** Runs the rows that match, in the runtimes that are on `PATH`, and prints them. */
export async function runFirstCallBenchmarks(
  matches: (name: string) => boolean,
  turns: number,
): Promise<FirstCallRow[]> {
  const plans = ROW_PLANS.filter(
    ({ name, runtime }) => matches(name) && (runtime === 'node' || isInstalled(runtime)),
  );
  if (plans.length > 0) buildProbe();
  const rows: FirstCallRow[] = [];
  for (const { probes, ...row } of plans) {
    console.error(row.name);
    const timings = await timeInTurns(
      row.runtime,
      probes,
      row.group === 'small-meshes' ? Math.min(turns, 3) : turns,
    );
    rows.push({
      ...row,
      timings: Object.fromEntries(probes.map(({ contender }, index) => [contender, timings[index]])),
    });
  }
  printRows(rows);
  return rows;
}

/** Prints and returns how many milliseconds a new process takes to import the core. */
export function timeImport(turns: number): number {
  const script =
    "const start = performance.now(); await import('handedness'); console.log(performance.now() - start);";
  const time = (): number =>
    Number(execFileSync(process.execPath, ['--input-type=module', '--eval', script], { encoding: 'utf8' }));
  const milliseconds = median(Array.from({ length: turns }, time));
  console.log(`\nImporting the core: ${digits(milliseconds)} ms`);
  return milliseconds;
}

function printRows(rows: readonly FirstCallRow[]): void {
  const group = (name: RowPlan['group']): FirstCallRow[] => rows.filter((row) => row.group === name);
  const job: TableColumns<FirstCallRow> = { Job: ({ title }) => title };
  printTable('A first call, and warm: milliseconds (speed-up over the plain loop)', group('first'), {
    ...job,
    'Plain loop: first': ({ timings }) => digits(timings.loop.first),
    'Plain loop: warm': ({ timings }) => digits(timings.loop.warm),
    'Ordinary: first': versusLoop('ordinary-auto', 'first'),
    'Ordinary: warm': versusLoop('ordinary-auto', 'warm'),
    'Allocated: first': versusLoop('allocated-auto', 'first'),
    'Allocated: warm': versusLoop('allocated-auto', 'warm'),
  });
  printTable(
    "`'auto'` on an ordinary array: milliseconds of auto / js / wasm (auto over the faster)",
    group('auto'),
    {
      ...job,
      Runtime: ({ runtime }) => runtime,
      First: autoOverhead('first'),
      Warm: autoOverhead('warm'),
    },
  );
  printTable('Many small meshes, in one first call: milliseconds', group('small-meshes'), {
    ...job,
    convertMesh: ({ timings }) => digits(timings['ordinary-auto'].first),
    convertGeometry: ({ timings }) => digits(timings.geometry.first),
    'three.js': ({ timings }) => digits(timings.three.first),
    'Plain loops': ({ timings }) => digits(timings.loop.first),
  });
}

function versusLoop(contender: string, call: keyof Timing): (row: FirstCallRow) => string {
  return ({ timings }) =>
    `${digits(timings[contender][call])} (${ratio(timings.loop[call] / timings[contender][call])})`;
}

function autoOverhead(call: keyof Timing): (row: FirstCallRow) => string {
  return ({ timings }) => {
    const [auto, js, wasm] = ['auto', 'js', 'wasm'].map((backend) => timings[`ordinary-${backend}`][call]);
    return `${[auto, js, wasm].map(digits).join(' / ')} (${Math.round(100 * (auto / Math.min(js, wasm) - 1)) + 0}%)`;
  };
}
