import { writeFileSync } from 'node:fs';
import { build } from 'esbuild';

export const ZSTD_PACKAGE = 'node_modules/@bokuweb/zstd-wasm';

/** Embeds the package's build of Zstandard in `src/generated/`. Its own entry loads a `.wasm` file, which bundlers lose. */
export async function embedZstd(): Promise<void> {
  const { outputFiles } = await build({
    stdin: {
      contents: "export { Module } from './zstd.js'; export { default as binary } from './zstd.wasm';",
      resolveDir: `${ZSTD_PACKAGE}/dist/web`,
    },
    loader: { '.wasm': 'binary' },
    bundle: true,
    format: 'iife',
    globalName: 'built',
    target: 'es2022',
    minify: true,
    write: false,
  });
  writeFileSync(
    'src/generated/zstd.ts',
    `// @ts-nocheck\n// Built from @bokuweb/zstd-wasm. Do not edit.\n` +
      '/*! Includes Zstandard (BSD-3-Clause) and @bokuweb/zstd-wasm (MIT): see dist/browser/LICENSES.txt. */\n' +
      outputFiles[0].text +
      'export const Module: unknown = built.Module;\nexport const binary: Uint8Array<ArrayBuffer> = built.binary;\n',
  );
}
