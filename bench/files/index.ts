import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { CASES, LARGE_CASES } from './cases.js';
import { HANDEDNESS, isInstalled } from './contenders.js';
import { type FileRow, runCase } from './run-case.js';

export { printFileTables } from './tables.js';
export type { FileRow };

/**
 * Times whole processes on generated files, for the cases whose names match, such as `'files/ply'`.
 * A slow peer runs where it is on PATH and `'files/ply/assimp'` or the like matches too.
 * A `'large/'` case runs only if that word made it match.
 */
export async function runFileBenchmarks(matches: (name: string) => boolean): Promise<FileRow[]> {
  const cases = [
    ...CASES.filter(({ name }) => matches(name)),
    ...LARGE_CASES.filter(({ name }) => matches(name) && !matches(name.replace('large', ''))),
  ];
  const rows: FileRow[] = [];
  for (const fileCase of cases) {
    const rivals = fileCase.rivals.filter(
      (rival) => !rival.probe || (matches(`${fileCase.name}/${rival.name}`) && isInstalled(rival)),
    );
    const folder = mkdtempSync(join(tmpdir(), 'handedness-bench-'));
    try {
      rows.push(...(await runCase(fileCase, [HANDEDNESS, ...rivals], folder)));
    } finally {
      rmSync(folder, { recursive: true, force: true });
    }
  }
  return rows;
}
