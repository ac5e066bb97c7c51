import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { build, type Metafile } from 'esbuild';

const FOLDER = 'dist/browser';
const ENTRIES = { handedness: 'dist/index.js', 'handedness-formats': 'dist/formats.js' };

/** The zstd package is built from this library, and does not pass its notice on. */
const ZSTANDARD = `== Zstandard (BSD-3-Clause) ==

Copyright (c) Meta Platforms, Inc. and affiliates.
Its terms are in the file LICENSE of https://github.com/facebook/zstd.
`;

/** The core and the formats as one module each, with their dependencies inside, for pages that have no bundler. */
export async function buildBrowserFiles(): Promise<void> {
  const { metafile } = await build({
    entryPoints: ENTRIES,
    outdir: FOLDER,
    bundle: true,
    format: 'esm',
    target: 'es2022',
    minify: true,
    metafile: true,
    banner: {
      js: '/*! handedness, under the MIT licence. LICENSES.txt has the notices of all that it includes. */',
    },
  });
  const notices = ['.', ...packagesIn(metafile)].map(noticeOf);
  writeFileSync(join(FOLDER, 'LICENSES.txt'), [...notices, ZSTANDARD].join('\n\n'));
}

function packagesIn({ inputs }: Metafile): Set<string> {
  return new Set(
    Object.keys(inputs).flatMap((path) => path.match(/^.*node_modules\/(?:@[^/]+\/)?[^/]+/) ?? []),
  );
}

/** A package's name and licence, and the licence's text if the package comes with it. */
function noticeOf(folder: string): string {
  const { name, version, license } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
  const texts = readdirSync(folder)
    .filter((file) => /^licen[cs]e/i.test(file))
    .map((file) => readFileSync(join(folder, file), 'utf8'));
  return [`== ${name} ${version} (${license}) ==`, ...texts].join('\n\n');
}
