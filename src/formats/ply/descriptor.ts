import type { FormatDescriptor } from '../descriptor.js';

export const ply: FormatDescriptor = {
  title: 'PLY',
  names: /\.ply$/,
  recognise({ text }) {
    if (/^ply\s+(?:format|comment|obj_info)\s/i.test(text)) return 'certain';
    return /^ply\s/i.test(text) && !text.includes('\0') ? 'likely' : undefined;
  },
  loadConverter: async () => (await import('./convert-ply.js')).convertPly,
};
