// Draco's own scripts in a module worker, as docs/formats/compression.md sets them up for any bundler or none.
import { convertBytes } from 'handedness/formats';

const fromScript = (script, wasm, name) => async (settings) => {
  const source = `${await (await fetch(script)).text()}\nexport default ${name};`;
  const module = await import(URL.createObjectURL(new Blob([source], { type: 'text/javascript' })));
  return module.default({ ...settings, locateFile: () => wasm });
};
const draco = {
  createDecoderModule: fromScript(
    '/draco_decoder_gltf_nodejs.js',
    '/draco_decoder_gltf.wasm',
    'DracoDecoderModule',
  ),
  createEncoderModule: fromScript(
    '/draco_encoder_gltf_nodejs.js',
    '/draco_encoder.wasm',
    'DracoEncoderModule',
  ),
};

self.onmessage = async ({ data: { bytes, options } }) => {
  const result = await convertBytes(bytes, { draco, ...options }).catch(({ message }) => ({ message }));
  postMessage(result);
};
