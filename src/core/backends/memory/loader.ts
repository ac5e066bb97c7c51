// The only file that uses the loader, which its makers call deprecated.
import { instantiateSync } from '@assemblyscript/loader';

/** Throws where WebAssembly is missing or refused. */
export function compileEmbedded(binary: readonly number[]): WebAssembly.Module {
  if (typeof WebAssembly === 'undefined') throw new Error('WebAssembly is missing.');
  return new WebAssembly.Module(new Uint8Array(binary));
}

export function instantiate(module: WebAssembly.Module, memory: WebAssembly.Memory): WebAssembly.Exports {
  // The loader's own `exports` wraps each function, which slows every call.
  return instantiateSync(module, { env: { memory } }).instance.exports;
}
