import type { FormatDescriptor } from '../descriptor.js';

const STATEMENT = /^[ \t]*(?:#|(?:v[ntp]?|[fgo]|mtllib|usemtl)\s)/im;

export const obj: FormatDescriptor = {
  title: 'OBJ',
  names: /\.obj$/,
  // No other format is likely to open with nothing but blank lines.
  recognise: ({ text }) =>
    text === '' || (!text.includes('\0') && STATEMENT.test(text)) ? 'possible' : undefined,
  loadConverter: async () => (await import('./convert-obj.js')).convertObj,
  readMaterialLibrary: async (bytes) => (await import('./material-library.js')).readMaterialLibrary(bytes),
};
