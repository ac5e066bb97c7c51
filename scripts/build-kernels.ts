import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

/** Each target of asconfig.json, with its entry file. */
const ENTRIES: Record<string, string> = {
  plans: 'assembly/index.ts',
  mixes: 'assembly/mixes.ts',
  'scan-records': 'assembly/text/scan-records.ts',
};

/** Some WebViews refuse to compile more than this synchronously. */
const MAX_BINARY_BYTES = 4096;

/** Compiles each kernel and embeds it in `src/generated/`, since bundlers lose `.wasm` files. A list of numbers needs no decoding. */
export async function buildKernels(): Promise<void> {
  const banner = `// Built from assembly/ (${hashSources()}). Do not edit.\n`;
  mkdirSync('src/generated', { recursive: true });
  for (const [target, entry] of Object.entries(ENTRIES)) {
    const embedded = `src/generated/${target}.ts`;
    if (existsSync(embedded) && readFileSync(embedded, 'utf8').startsWith(banner)) continue;
    const binary = await compile(target, entry);
    writeFileSync(
      embedded,
      `${banner}export const binary: readonly number[] = [${binary.join()}];\n` +
        `export const sharedFlagAt: number = ${memoryFlagsAt(binary)};\n`,
    );
  }
}

async function compile(target: string, entry: string): Promise<Buffer> {
  const { main } = await import('assemblyscript/asc');
  const { error } = await main([entry, '--target', target], { stderr: process.stderr });
  if (error) throw error;
  const binary = readFileSync(`build/${target}.wasm`);
  if (binary.length > MAX_BINARY_BYTES) {
    throw new Error(
      `The ${target} kernel is ${binary.length} bytes: split it to stay within ${MAX_BINARY_BYTES}.`,
    );
  }
  return binary;
}

/** The flags of the imported memory follow its name and the byte that says it is a memory. */
function memoryFlagsAt(binary: Buffer): number {
  const name = 'env\x06memory\x02';
  return binary.indexOf(name) + name.length;
}

function hashSources(): string {
  const sources = readdirSync('assembly', { recursive: true, encoding: 'utf8' })
    .filter((name) => name.endsWith('.ts'))
    .map((name) => join('assembly', name));
  const hash = createHash('sha256');
  for (const path of [
    'asconfig.json',
    'scripts/build-kernels.ts',
    'node_modules/assemblyscript/package.json',
    ...sources.sort(),
  ]) {
    hash.update(readFileSync(path));
  }
  return hash.digest('hex').slice(0, 16);
}
