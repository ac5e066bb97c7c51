import type { InputWindow } from '../../io/input-window.js';
import type { FormatDescriptor } from '../descriptor.js';

export const gltf: FormatDescriptor = {
  title: 'glTF',
  names: /\.gltf$/,
  recognise: ({ text }) => (text.startsWith('{') && !text.includes('\0') ? 'likely' : undefined),
  loadConverter: async () => (await import('./convert-gltf.js')).convertGltf,
  listBuffers,
};

export const glb: FormatDescriptor = {
  title: 'GLB',
  // VRM's avatars and animations are GLBs too.
  names: /\.(?:glb|vrma?)$/,
  // The magic word, then a small version number.
  recognise: ({ bytes, text }) =>
    text.startsWith('glTF') && bytes[4] !== 0 && bytes[5] === 0 ? 'certain' : undefined,
  loadConverter: async () => (await import('./convert-gltf.js')).convertGlb,
  listBuffers,
};

async function listBuffers(input: InputWindow): Promise<string[]> {
  return (await import('./external-files.js')).listBuffers(input);
}
