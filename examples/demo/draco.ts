/// <reference types="vite/client" />
import decoderUrl from 'draco3dgltf/draco_decoder_gltf.wasm?url';
import encoderUrl from 'draco3dgltf/draco_encoder.wasm?url';
import type { DracoFactories } from 'handedness/formats';

const loadDraco = async () => (await import('draco3dgltf')).default;

/** Draco's package looks for its `.wasm` files on the disk, so a worker has to tell it where they are served. */
export const draco: DracoFactories = {
  createDecoderModule: async (settings) =>
    (await loadDraco()).createDecoderModule({ ...settings, locateFile: () => decoderUrl }),
  createEncoderModule: async (settings) =>
    (await loadDraco()).createEncoderModule({ ...settings, locateFile: () => encoderUrl }),
};
