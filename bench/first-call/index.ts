// The call that users really make: the first one in a process.
import { digits, printTable, ratio, type TableColumns } from '../table.js';
import type { Timing } from './probe.js';
import { MESH_WAYS, type MeshWay, ROW_PLANS, type RowPlan } from './rows.js';
import { buildProbe, isInstalled, timeInTurns } from './runtimes.js';

export interface FirstCallRow extends Omit<RowPlan, 'probes'> {
  readonly timings: Record<string, Timing>;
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
    const timings = await timeInTurns(row.runtime, probes, Math.min(turns, row.mostTurns ?? turns));
    rows.push({
      ...row,
      timings: Object.fromEntries(probes.map(({ contender }, index) => [contender, timings[index]])),
    });
  }
  printRows(rows);
  return rows;
}

function printRows(rows: readonly FirstCallRow[]): void {
  const group = (name: RowPlan['group']): FirstCallRow[] => rows.filter((row) => row.group === name);
  const job: TableColumns<FirstCallRow> = { Job: ({ title }) => title };
  printTable('Speed as a multiple of the plain loop', group('first'), {
    ...job,
    'The loop: first call, warm': ({ timings: { loop } }) => `${digits(loop.first)}, ${digits(loop.warm)} ms`,
    'First call': versusLoop('ordinary-auto', 'first'),
    'Calls 2 to 20': versusLoop('ordinary-auto', 'next'),
    Warm: versusLoop('ordinary-auto', 'warm'),
    'Allocated: first call': versusLoop('allocated-auto', 'first'),
    'Allocated: warm': versusLoop('allocated-auto', 'warm'),
  });
  for (const { title, timings } of group('ways')) {
    printTable(title, Object.entries(timings), {
      Way: ([contender]) => MESH_WAYS[contender as MeshWay],
      'First call': ([, { first }]) => `${digits(first)} ms`,
      Warm: ([, { warm }]) => `${digits(warm)} ms`,
    });
  }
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
}

function versusLoop(contender: string, call: keyof Timing): (row: FirstCallRow) => string {
  return ({ timings }) => (contender in timings ? ratio(timings.loop[call] / timings[contender][call]) : '');
}

function autoOverhead(call: keyof Timing): (row: FirstCallRow) => string {
  return ({ timings }) => {
    const [auto, js, wasm] = ['auto', 'js', 'wasm'].map((backend) => timings[`ordinary-${backend}`][call]);
    return `${[auto, js, wasm].map(digits).join(' / ')} (${Math.round(100 * (auto / Math.min(js, wasm) - 1)) + 0}%)`;
  };
}
