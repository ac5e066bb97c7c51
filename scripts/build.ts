import { rmSync } from 'node:fs';
import { buildBrowserFiles } from './build-browser.js';
import { buildCli } from './build-cli.js';
import { buildKernels } from './build-kernels.js';
import { buildLibrary, writeDeclarations } from './build-library.js';
import { embedWorker, writeWorker } from './build-worker.js';
import { embedZstd } from './build-zstd.js';

await buildKernels();
await embedWorker();
await embedZstd();
rmSync('dist', { recursive: true, force: true });
writeDeclarations();
await buildLibrary();
await buildBrowserFiles();
await writeWorker();
await buildCli();
