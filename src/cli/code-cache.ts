// Compiling is most of a short run, so the bytecode of each chunk is kept for the next one. It lies beside the
// chunk, where only those who may change the code can change it. Node's own compile cache needs Node 22.
import { closeSync, fsyncSync, openSync, readFileSync, renameSync, unlinkSync, writeFileSync } from 'node:fs';
import { Script } from 'node:vm';

/** Bun and Deno imitate `process.version`, so it would not tell whose bytecode a cache holds. */
const IS_ENABLED = !process.versions.bun && !process.versions.deno && !process.env.NODE_DISABLE_COMPILE_CACHE;

const ENGINE = Buffer.from(`${process.version} ${process.versions.v8} ${process.platform} ${process.arch}\n`);

interface Compiled {
  readonly script: Script;
  readonly cachePath: string;
  /** What the cache starts with: the engine and the whole source, of which V8 would compare only the length. */
  readonly header: Buffer;
}

export class CodeCache {
  readonly #compiled: Compiled[] = [];
  #hasMissed = false;

  /** Compiles `source`, which stands for the file at `path`. A cache that does not fit is passed over. */
  compile(source: Buffer, path: string): Script {
    if (!IS_ENABLED) return new Script(source.toString(), { filename: path });
    const cachePath = `${path}.cache`;
    const header = Buffer.concat([ENGINE, source]);
    const cachedData = readAfter(header, cachePath);
    const script = new Script(source.toString(), { filename: path, cachedData });
    if (!cachedData || script.cachedDataRejected) this.#hasMissed = true;
    this.#compiled.push({ script, cachePath, header });
    return script;
  }

  /**
   * Call it when the work is done, as bytecode exists only for functions that have run. After one miss all the
   * scripts are saved, since a new chunk also calls new functions in the others.
   */
  save(): void {
    if (!this.#hasMissed) return;
    try {
      for (const compiled of this.#compiled) write(compiled);
    } catch {
      // A folder that is read-only or full costs only time.
    }
  }
}

function readAfter(header: Buffer, cachePath: string): Buffer | undefined {
  try {
    const bytes = readFileSync(cachePath);
    return header.equals(bytes.subarray(0, header.length)) ? bytes.subarray(header.length) : undefined;
  } catch {
    return undefined;
  }
}

/** V8 does not check bytecode for damage, so a cache gets its name only once it is whole on the disk. */
function write({ script, cachePath, header }: Compiled): void {
  const temporary = `${cachePath}.${process.pid}.tmp`;
  const descriptor = openSync(temporary, 'wx', 0o644);
  try {
    try {
      writeFileSync(descriptor, Buffer.concat([header, script.createCachedData()]));
      fsyncSync(descriptor);
    } finally {
      closeSync(descriptor);
    }
    renameSync(temporary, cachePath);
  } catch (error) {
    unlinkSync(temporary);
    throw error;
  }
}
