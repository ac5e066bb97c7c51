import * as core from './handedness.js';
import * as formats from './handedness-formats.js';
import { runSuite } from './suite.js';

// Draco's own scripts, loaded as docs/formats/compression.md says.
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

runSuite(core, formats, draco).then(postMessage, (error) => postMessage(String(error)));
