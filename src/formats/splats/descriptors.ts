import type { FormatDescriptor } from '../descriptor.js';

export const splat: FormatDescriptor = {
  title: '.splat',
  names: /\.splat$/,
  // It has no header, so only a name or the option can tell it.
  recognise: () => undefined,
  loadConverter: async () => (await import('./convert-splat.js')).convertSplat,
};

export const spz: FormatDescriptor = {
  title: 'SPZ',
  names: /\.spz$/,
  isArchive: true,
  recognise({ bytes, text }) {
    // The magic word, then a small version number. Before version 4, both are inside a gzip stream.
    if (text.startsWith('NGSP') && bytes[4] !== 0 && bytes[5] === 0) return 'certain';
    return bytes[0] === 0x1f && bytes[1] === 0x8b ? 'likely' : undefined;
  },
  loadConverter: async () => (await import('./convert-spz.js')).convertSpz,
};
