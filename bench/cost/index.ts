import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { CostCase } from './case.js';
import { FOLDER_CASES } from './folders.js';
import { GLTF_CASES } from './gltf.js';
import { TEXT_CASES } from './text.js';

const CASES: readonly CostCase[] = [...FOLDER_CASES, ...GLTF_CASES, ...TEXT_CASES];
const RUNS = 3;

export interface CostRow {
  readonly name: string;
  readonly size: number;
  readonly milliseconds: number;
  readonly tenfoldMilliseconds: number;
}

/** Times the cases whose names match, at one size and at ten times that. */
export async function runCostBenchmarks(matches: (name: string) => boolean): Promise<CostRow[]> {
  const rows: CostRow[] = [];
  for (const costCase of CASES.filter(({ name }) => matches(name))) {
    const { name, size } = costCase;
    const milliseconds = await bestTime(costCase, size);
    rows.push({ name, size, milliseconds, tenfoldMilliseconds: await bestTime(costCase, 10 * size) });
  }
  return rows;
}

export function printCostTable(rows: readonly CostRow[]): void {
  if (rows.length === 0) return;
  console.log('\n### Growth with size: linear is 10×, quadratic 100×\n');
  console.log('| Case | Size | Time | At ten times the size | Growth |\n|---|--:|--:|--:|--:|');
  for (const { name, size, milliseconds, tenfoldMilliseconds } of rows) {
    const times = `${milliseconds.toFixed(1)} ms | ${tenfoldMilliseconds.toFixed(1)} ms`;
    const growth = (tenfoldMilliseconds / milliseconds).toFixed(1);
    console.log(`| ${name} | ${size.toLocaleString('en')} | ${times} | ${growth}× |`);
  }
}

async function bestTime(costCase: CostCase, size: number): Promise<number> {
  let best = Number.POSITIVE_INFINITY;
  for (let run = 0; run < RUNS; run++) {
    const folder = mkdtempSync(join(tmpdir(), 'handedness-bench-'));
    try {
      const work = await costCase.prepare(size, folder);
      const start = performance.now();
      await work();
      best = Math.min(best, performance.now() - start);
    } finally {
      rmSync(folder, { recursive: true, force: true });
    }
  }
  return best;
}
