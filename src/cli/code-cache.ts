// Compiling is a quarter of a short run, so the bytecode of each chunk is kept for the next one. It lies beside the
// chunk, where only those who may change the code can change it. Node's own compile cache needs Node 22.
//
// A cache holds the name of the engine, the source, and then the bytecode twice. V8 compares only the length of the
// source, and runs damaged bytecode unchecked. Comparing copies is quicker than loading a module that has a checksum.
import { accessSync, constants, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { Script } from 'node:vm';

const ENGINE = Buffer.from(`${process.version} ${process.versions.v8} ${process.platform} ${process.arch}\n`);

interface Compiled {
  readonly script: Script;
  readonly cachePath: string;
  /** The engine and the source. */
  readonly header: Buffer;
}

export class CodeCache {
  readonly #compiled: Compiled[] = [];
  #hasMissed = false;

  /** Compiles `source`, which stands for the file at `path`. A cache that does not fit is passed over. */
  compile(source: Buffer, path: string): Script {
    const cachePath = `${path}.cache`;
    const header = Buffer.concat([ENGINE, source]);
    const cachedData = readBytecode(cachePath, header);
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

function readBytecode(cachePath: string, header: Buffer): Buffer | undefined {
  try {
    const bytes = readFileSync(cachePath);
    const middle = (header.length + bytes.length) >> 1;
    const bytecode = bytes.subarray(header.length, middle);
    const fits = header.equals(bytes.subarray(0, header.length)) && bytecode.equals(bytes.subarray(middle));
    return fits && bytecode.length > 0 ? bytecode : undefined;
  } catch {
    return undefined;
  }
}

/** Every run uses the same temporary name, so the next one takes up what an interruption has left. */
function write({ script, cachePath, header }: Compiled): void {
  // A read-only folder would otherwise pay for serialising in every run.
  accessSync(dirname(cachePath), constants.W_OK);
  const bytecode = script.createCachedData();
  const temporary = `${cachePath}.tmp`;
  try {
    writeFileSync(temporary, Buffer.concat([header, bytecode, bytecode]), { mode: 0o644 });
    renameSync(temporary, cachePath);
  } catch (error) {
    rmSync(temporary, { force: true });
    throw error;
  }
}
