import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { build, type Metafile } from 'esbuild';
import { ZSTD_PACKAGE } from './build-zstd.js';

const FOLDER = 'dist/browser';
const ENTRIES = { handedness: 'dist/index.js', 'handedness-formats': 'dist/formats.js' };

const APACHE_2 = 'node_modules/assemblyscript/LICENSE';

/** Bundled packages that come with no licence file, and where their texts are. Some are inside the entries already. */
const LICENSE_FILES = new Map([
  ['node_modules/@assemblyscript/loader', ['node_modules/assemblyscript/NOTICE', APACHE_2]],
  ['node_modules/@humanwhocodes/momoa', [APACHE_2]],
  [ZSTD_PACKAGE, ['scripts/licenses/zstd-wasm.txt']],
]);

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
  const notices = [...new Set(['.', ...LICENSE_FILES.keys(), ...packagesIn(metafile)])].map(packageNotice);
  const zstandard = notice('Zstandard (BSD-3-Clause)', ['scripts/licenses/zstandard.txt']);
  writeFileSync(join(FOLDER, 'LICENSES.txt'), [...notices, zstandard].join('\n\n'));
}

function packagesIn({ inputs }: Metafile): string[] {
  return Object.keys(inputs).flatMap((path) => path.match(/^.*node_modules\/(?:@[^/]+\/)?[^/]+/) ?? []);
}

function packageNotice(folder: string): string {
  const { name, version, license } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
  const ownFiles = readdirSync(folder)
    .filter((file) => /^licen[cs]e/i.test(file))
    .map((file) => join(folder, file));
  return notice(`${name} ${version} (${license})`, LICENSE_FILES.get(folder) ?? ownFiles);
}

function notice(title: string, files: readonly string[]): string {
  if (files.length === 0) throw new Error(`${title} is bundled, but has no licence text to ship with it.`);
  return [`== ${title} ==`, ...files.map((file) => readFileSync(file, 'utf8'))].join('\n\n');
}
