#!/usr/bin/env node
// Runs the chunks that `main.ts` is bundled into. It stands in for `require`, which cannot keep their bytecode.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { CodeCache } from './code-cache.js';

/** Code from a cache cannot use `import()`, so the build has the chunks call `importModule` instead. */
const CHUNK_START = Buffer.from('(function (exports, require, importModule) {');
const CHUNK_END = Buffer.from('\n})');

const cache = new CodeCache();
const exportsOfChunks = new Map<string, object>();

function requireModule(name: string): unknown {
  return name.startsWith('./') ? (exportsOfChunks.get(name) ?? runChunk(name)) : require(name);
}

function runChunk(name: string): object {
  const path = join(__dirname, 'chunks', name);
  const script = cache.compile(Buffer.concat([CHUNK_START, readFileSync(path), CHUNK_END]), path);
  const chunkExports = {};
  exportsOfChunks.set(name, chunkExports);
  script.runInThisContext()(chunkExports, requireModule, (specifier: string) => import(specifier));
  return chunkExports;
}

process.on('exit', (status) => {
  // A failed run has compiled too little to be worth keeping.
  if (status === 0) cache.save();
});
runChunk('./main.cjs');
