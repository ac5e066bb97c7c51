import { gzipSync } from 'node:zlib';
import { buildSync } from 'esbuild';
import { printTable } from './table.js';

const BUNDLES = {
  '`convertPoints` alone': "export { convertPoints } from './dist/index.js';",
  'The whole core': "export * from './dist/index.js';",
};

export interface SizeRow {
  readonly name: string;
  readonly bytes: number;
}

/** Prints and returns what the core adds to a program's bundle. */
export function measureSizes(): SizeRow[] {
  const rows = Object.entries(BUNDLES).map(([name, contents]) => {
    const stdin = { contents, resolveDir: '.' };
    const { outputFiles } = buildSync({ stdin, bundle: true, minify: true, format: 'esm', write: false });
    return { name, bytes: gzipSync(outputFiles[0].contents, { level: 9 }).length };
  });
  printTable('Size, with the kernel and the loader', rows, {
    Bundle: ({ name }) => name,
    'Minified and gzipped': ({ bytes }) => `${(bytes / 1000).toFixed(1)} kB`,
  });
  return rows;
}
