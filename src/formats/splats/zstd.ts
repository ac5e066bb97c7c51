// Zstandard, through its C functions. Unpacked data stays in the codec's memory and is changed there, which saves two copies.
import { FormatError, withinMemory } from '../../io/format-error.js';

/** The part of Emscripten's module that is used here. */
interface ZstdModule {
  readonly HEAPU8: Uint8Array;
  init(): void;
  instantiateWasm(imports: WebAssembly.Imports, receive: (instance: WebAssembly.Instance) => void): void;
  onRuntimeInitialized(): void;
  _malloc(length: number): number;
  _free(address: number): void;
  _ZSTD_compressBound(length: number): number;
  _ZSTD_compress(target: number, room: number, source: number, length: number, level: number): number;
  _ZSTD_decompress(target: number, room: number, source: number, length: number): number;
}

const LEVEL = 9;
/** What Zstandard returns for `ZSTD_error_memory_allocation`. */
const NO_MEMORY = -64;

let loading: Promise<ZstdModule> | undefined;

/**
 * Unpacks a stream of `length` bytes, lets `edit` change them, and packs them again if it says that it did.
 * Returns undefined if the stream is damaged or has another length. The view that `values` gives
 * is valid until the next `await`.
 */
export async function editZstd(
  packed: Uint8Array,
  length: number,
  edit?: (values: () => Uint8Array) => Promise<boolean>,
): Promise<Uint8Array | undefined> {
  const zstd = await loadZstd();
  const room = Math.max(packed.length, zstd._ZSTD_compressBound(length));
  const valuesAt = zstd._malloc(length + room);
  if (valuesAt === 0) throw outOfMemory();
  const packedAt = valuesAt + length;
  try {
    zstd.HEAPU8.set(packed, packedAt);
    const unpackedLength = zstd._ZSTD_decompress(valuesAt, length, packedAt, packed.length);
    if (unpackedLength === NO_MEMORY) throw outOfMemory();
    if (unpackedLength !== length) return undefined;
    if (!(await edit?.(() => zstd.HEAPU8.subarray(valuesAt, packedAt)))) return packed;
    const packedLength = zstd._ZSTD_compress(packedAt, room, valuesAt, length, LEVEL);
    // With room for the worst case, only memory can run out.
    if (packedLength < 0) throw outOfMemory();
    return withinMemory('The SPZ file', () => zstd.HEAPU8.slice(packedAt, packedAt + packedLength));
  } finally {
    zstd._free(valuesAt);
  }
}

function outOfMemory(cause?: unknown): FormatError {
  return new FormatError(
    'unsupported',
    'There is not enough memory for SPZ 4, which is unpacked whole: ' +
      'free some, or save the splats as SPZ 3 or PLY, which are streamed.',
    { cause },
  );
}

function loadZstd(): Promise<ZstdModule> {
  loading ??= instantiateZstd().catch((cause) => {
    if (cause instanceof RangeError) throw outOfMemory(cause);
    throw new FormatError(
      'unsupported',
      'SPZ 4 needs WebAssembly, and its codec did not load: allow WebAssembly, or save the splats as SPZ 3.',
      { cause },
    );
  });
  return loading;
}

/** Through Emscripten's hook, as the module's own loader only logs a failure and then waits for ever. */
async function instantiateZstd(): Promise<ZstdModule> {
  const { Module, binary } = await import('../../generated/zstd.js');
  const zstd = Module as ZstdModule;
  const compiled = await WebAssembly.compile(binary);
  return new Promise((resolve, reject) => {
    zstd.instantiateWasm = (imports, receive) => {
      WebAssembly.instantiate(compiled, imports).then(receive).catch(reject);
    };
    zstd.onRuntimeInitialized = () => resolve(zstd);
    zstd.init();
  });
}
