// Loads the decoders and encoders of Draco and meshopt, each only when a file needs it.
import type { DecoderModule, EncoderModule } from 'draco3dgltf';
import type { MeshoptDecoder } from 'meshoptimizer/decoder';
import type { MeshoptEncoder } from 'meshoptimizer/encoder';
import { FormatError } from '../../../io/format-error.js';
import type { DracoFactories, FileTask } from '../../converter.js';
import { unsupported } from '../document/errors.js';
import { isObject } from '../document/schema.js';

/**
 * The package needs Node's file system, so naming it in an import would break every browser bundle.
 * Bundlers leave an import of a computed name alone.
 */
const DRACO_PACKAGE = ['draco3d', 'gltf'].join('');

/** Each codec's factory in the package and the option, the global that its script defines, and a class that it has. */
const DRACO_CODECS = {
  decoder: { factory: 'createDecoderModule', global: 'DracoDecoderModule', mainClass: 'Decoder' },
  encoder: { factory: 'createEncoderModule', global: 'DracoEncoderModule', mainClass: 'ExpertEncoder' },
} as const;

type CodecKind = 'decoder' | 'encoder';
type DracoFactory = DracoFactories['createDecoderModule'];

/**
 * The encoder, if an extension's data is to be encoded again. Failing to load is an error only under
 * `keepCompression: true`.
 */
export async function encoderIfRecompressing<Encoder>(
  task: FileTask,
  extension: string,
  load: () => Promise<Encoder>,
): Promise<Encoder | undefined> {
  if (task.keepsCompression === false || task.survey) return undefined;
  try {
    return await load();
  } catch (error) {
    if (task.keepsCompression || !(error instanceof FormatError)) throw error;
    task.warn(`The data of ${extension} was written uncompressed. ${error.message}`);
    return undefined;
  }
}

export function loadDracoDecoder(task: FileTask, path: string): Promise<DecoderModule> {
  return loadDraco('decoder', task, path) as Promise<DecoderModule>;
}

export async function loadDracoEncoder(task: FileTask, path: string): Promise<EncoderModule> {
  // Whoever hands in only a decoder, and does not ask for compression, has chosen to do without the encoder.
  if (task.draco && !task.draco.createEncoderModule && !task.keepsCompression) {
    throw unsupported(`${path} needs the Draco encoder: add createEncoderModule to the option draco.`);
  }
  return loadDraco('encoder', task, path) as Promise<EncoderModule>;
}

export function loadMeshoptDecoder(path: string): Promise<typeof MeshoptDecoder> {
  return loadMeshopt('decoder', path, async () => (await import('meshoptimizer/decoder')).MeshoptDecoder);
}

export function loadMeshoptEncoder(path: string): Promise<typeof MeshoptEncoder> {
  return loadMeshopt('encoder', path, async () => (await import('meshoptimizer/encoder')).MeshoptEncoder);
}

/** For a codec that could not get the memory for the data at `path`. */
export function outOfMemory(name: string, kind: CodecKind, path: string, cause?: unknown): FormatError {
  const remedy = kind === 'encoder' ? 'split the mesh, or do not keep its compression' : 'or split the mesh';
  return unsupported(`The ${name} ${kind} ran out of memory on ${path}: free some, ${remedy}.`, cause);
}

/** A new instance each time, as damaged data can leave one unusable, and its memory never shrinks. */
async function loadDraco(kind: CodecKind, task: FileTask, path: string): Promise<unknown> {
  const { factory, global, mainClass } = DRACO_CODECS[kind];
  const need = `${path} needs the Draco ${kind}`;
  const globals = globalThis as Partial<Record<typeof global, DracoFactory>>;
  let create = task.draco?.[factory]?.bind(task.draco) ?? globals[global];
  try {
    create ??= (await import(/* @vite-ignore */ /* webpackIgnore: true */ DRACO_PACKAGE)).default[factory];
  } catch (cause) {
    const inBrowser = `pass Draco's ${global} as the option draco: { ${factory} }, or load its script on the page`;
    throw notFound(need, DRACO_PACKAGE, inBrowser, cause);
  }
  let instance: unknown;
  try {
    instance = await (create as DracoFactory)({ printErr() {} });
  } catch (cause) {
    if (isOutOfMemory(cause)) throw noMemoryToStart(need, cause);
    throw unsupported(
      `${need}, which cannot start here: check that WebAssembly is allowed, and that its .wasm file is within reach.`,
      cause,
    );
  }
  if (isObject(instance) && mainClass in instance) return instance;
  throw unsupported(`${need}, but ${factory} gave something else: return what Draco's ${global} returns.`);
}

async function loadMeshopt<Codec extends { supported: boolean; ready: Promise<void> }>(
  kind: CodecKind,
  path: string,
  importCodec: () => Promise<Codec>,
): Promise<Codec> {
  const need = `${path} needs the meshopt ${kind}`;
  const codec = await importCodec().catch((cause: unknown) => {
    throw notFound(need, 'meshoptimizer', 'check that its script is served', cause);
  });
  try {
    if (!codec.supported) throw new Error('WebAssembly is missing.');
    await codec.ready;
    return codec;
  } catch (cause) {
    if (isOutOfMemory(cause)) throw noMemoryToStart(need, cause);
    throw unsupported(`${need}, which uses WebAssembly and cannot start here.`, cause);
  }
}

/** Emscripten passes on only the text of the engine's error, and Firefox throws a plain string. */
function isOutOfMemory(error: unknown): boolean {
  return /RangeError|out of memory/i.test(String(error));
}

function noMemoryToStart(need: string, cause: unknown): Error {
  return unsupported(
    `${need}, which ran out of memory as it started: free some, or raise the limit on this program's memory.`,
    cause,
  );
}

function notFound(need: string, packageName: string, remedyInBrowser: string, cause: unknown): Error {
  const remedy = globalThis.process?.versions?.node
    ? `run "npm install ${packageName}" where this program is, as a bundle may leave that package out`
    : remedyInBrowser;
  return unsupported(`${need}, which was not found: ${remedy}.`, cause);
}
