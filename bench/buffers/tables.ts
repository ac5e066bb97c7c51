import { digits, printTable, ratio, type TableColumns } from '../table.js';
import type { ContenderName } from './contenders.js';
import type { BufferRow } from './rows.js';
import { WORKLOADS } from './workloads.js';

type Columns = TableColumns<BufferRow>;

const JOB: Columns = { Job: ({ workload }) => WORKLOADS[workload].title };
const ITEMS: Columns = { Items: ({ items }) => items.toLocaleString('en') };

/** Prints Markdown tables of the rows that were run. */
export function printBufferTables(rows: readonly BufferRow[]): void {
  const group = (name: BufferRow['group']): BufferRow[] => rows.filter((row) => row.group === name);
  printTable('Against a plain loop: milliseconds (speed-up)', group('buffers'), {
    ...JOB,
    ...ITEMS,
    'Plain loop': (row) => digits(time(row, 'loop')),
    Allocated: versus('allocated-auto', 'loop'),
    'Allocated, GB/s': (row) => gigabytesPerSecond(row, 'allocated-auto'),
    Ordinary: versus('ordinary-auto', 'loop'),
    "Ordinary, `'js'`": versus('ordinary-js', 'loop'),
    "Ordinary, `'wasm'`": versus('ordinary-wasm', 'loop'),
    "`'auto'` over the faster backend": autoOverhead,
  });
  printTable(
    'Negate z, against others: milliseconds (speed-up of an allocated array)',
    group('buffers').filter((row) => time(row, 'three')),
    {
      ...ITEMS,
      Allocated: (row) => digits(time(row, 'allocated-auto')),
      'three.js': rival('three'),
      'gl-matrix': rival('gl-matrix'),
      'Native AVX2': rival('native'),
    },
  );
  printTable('A call on one item: nanoseconds', group('single'), {
    ...JOB,
    'three.js': (row) => digits(1e6 * time(row, 'three')),
    handedness: (row) => digits(1e6 * time(row, 'plain-call')),
    'Times as long': (row) => ratio(time(row, 'plain-call') / time(row, 'three')),
  });
  printTable('Threads: milliseconds (speed-up)', group('threads'), {
    ...JOB,
    ...ITEMS,
    'Allocated, one thread': (row) => digits(time(row, 'allocated-one-thread')),
    'Allocated, two': versus('allocated-two-threads', 'allocated-one-thread'),
    'Allocated, two, GB/s': (row) => gigabytesPerSecond(row, 'allocated-two-threads'),
    'Plain shared buffer, one thread': (row) => digits(time(row, 'ordinary-one-thread')),
    'Plain shared buffer, two': versus('ordinary-two-threads', 'ordinary-one-thread'),
  });
}

/** NaN for a contender that did not run. */
function time(row: BufferRow, contender: ContenderName): number {
  return row.milliseconds[contender] ?? Number.NaN;
}

function versus(contender: ContenderName, baseline: ContenderName): Columns[string] {
  return (row) => `${digits(time(row, contender))} (${ratio(time(row, baseline) / time(row, contender))})`;
}

function rival(contender: ContenderName): Columns[string] {
  return (row) =>
    time(row, contender)
      ? `${digits(time(row, contender))} (${ratio(time(row, contender) / time(row, 'allocated-auto'))})`
      : 'not run';
}

/** The worse of the two kinds of array. The JS backend runs alike on both. */
function autoOverhead(row: BufferRow): string {
  const overheads = (['allocated', 'ordinary'] as const).map(
    (memory) =>
      time(row, `${memory}-auto`) / Math.min(time(row, `${memory}-wasm`), time(row, 'ordinary-js')) - 1,
  );
  return `${Math.round(100 * Math.max(...overheads)) + 0}%`;
}

function gigabytesPerSecond(row: BufferRow, contender: ContenderName): string {
  return (row.bytes / time(row, contender) / 1e6).toFixed(1);
}
