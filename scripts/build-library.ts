import { execFileSync } from 'node:child_process';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { build, type Plugin } from 'rolldown';
import { minifySync } from 'rolldown/utils';

const ENTRIES = ['index', 'three/index', 'pool/index', 'formats', 'node/index'];

/** All that the core entry needs. Loading a module costs more than parsing it, so this is one file. */
const CORE = /src[\\/]core[\\/]|@assemblyscript[\\/]loader/;

const CORE_NOTICE =
  '/*! Includes @assemblyscript/loader, under the Apache License 2.0: see handedness/dist/browser/LICENSES.txt. */';

/** Shorter code imports faster. Only names and spaces change, so each hot loop stays as it was tuned. */
const shortenCore: Plugin = {
  name: 'shorten-core',
  renderChunk(code, { name, fileName }) {
    if (name !== 'core') return null;
    // One character outside ASCII has an engine hold the whole file in UTF-16, which is slower to read.
    const codegen = { removeWhitespace: true, asciiOnly: true };
    return minifySync(fileName, code, {
      module: true,
      compress: false,
      mangle: true,
      codegen,
      sourcemap: true,
    });
  },
};

/** Bundles the entries. They share their chunks, so that a program has one kernel state. */
export async function buildLibrary(): Promise<void> {
  await build({
    input: Object.fromEntries(ENTRIES.map((entry) => [entry, `src/${entry}.ts`])),
    external: /^(?![./]|[A-Z]:|src\/|@assemblyscript\/loader)/,
    platform: 'neutral',
    plugins: [shortenCore],
    transform: { target: 'es2022' },
    output: {
      dir: 'dist',
      chunkFileNames: 'chunks/[name].js',
      codeSplitting: { groups: [{ name: 'core', test: CORE }] },
      postBanner: ({ name }) => (name === 'core' ? CORE_NOTICE : ''),
      minify: false,
      charset: 'ascii',
      comments: { annotation: true, jsdoc: false },
      sourcemap: true,
    },
  });
}

export function writeDeclarations(): void {
  const typescript = dirname(createRequire(import.meta.url).resolve('typescript/package.json'));
  execFileSync(process.execPath, [join(typescript, 'bin/tsc'), '-p', 'tsconfig.build.json'], {
    stdio: 'inherit',
  });
}
