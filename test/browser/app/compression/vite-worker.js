// Draco's npm package in a module worker, as docs/formats/compression.md sets it up for Vite.
import draco3d from 'draco3dgltf';
import decoderUrl from 'draco3dgltf/draco_decoder_gltf.wasm?url';
import encoderUrl from 'draco3dgltf/draco_encoder.wasm?url';
import { convertBytes } from 'handedness/formats';

const draco = {
  createDecoderModule: (settings) =>
    draco3d.createDecoderModule({ ...settings, locateFile: () => decoderUrl }),
  createEncoderModule: (settings) =>
    draco3d.createEncoderModule({ ...settings, locateFile: () => encoderUrl }),
};

self.onmessage = async ({ data: { bytes, options } }) => {
  const result = await convertBytes(bytes, { ...options, draco }).catch(({ message }) => ({ message }));
  postMessage(result);
};
