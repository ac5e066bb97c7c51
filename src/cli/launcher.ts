#!/usr/bin/env node
// Runs the chunks that `main.ts` is bundled into. It stands in for `require`, which cannot keep their bytecode.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { CodeCache } from './code-cache.js';

const MAIN_CHUNK = './main.cjs';
const CHUNK_START = Buffer.from('(function (exports, require) {');
const CHUNK_END = Buffer.from('\n})');

const cache = new CodeCache();
const exportsOfChunks = new Map<string, object>();

// Code from a cache cannot use `import()`, so the build has the chunks call this instead.
Object.assign(globalThis, { importModule: (specifier: string): Promise<unknown> => import(specifier) });

// Bun and Deno only imitate Node's version, and Deno may let a program require files that it may not read.
if (process.versions.bun || process.versions.deno || process.env.NODE_DISABLE_COMPILE_CACHE) {
  require(pathOf(MAIN_CHUNK));
} else {
  process.on('exit', (status) => {
    // A failed run may have compiled too little to be worth keeping.
    if (status === 0) cache.save();
  });
  runChunk(MAIN_CHUNK);
}

function runChunk(name: string): object {
  const path = pathOf(name);
  const script = cache.compile(Buffer.concat([CHUNK_START, readFileSync(path), CHUNK_END]), path);
  const chunkExports = {};
  exportsOfChunks.set(name, chunkExports);
  script.runInThisContext()(chunkExports, requireModule);
  return chunkExports;
}

function requireModule(name: string): unknown {
  return name.startsWith('./') ? (exportsOfChunks.get(name) ?? runChunk(name)) : require(name);
}

function pathOf(chunk: string): string {
  return join(__dirname, 'chunks', chunk);
}
