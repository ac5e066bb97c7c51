import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { convertBytes } from 'handedness/formats';

export const BACKENDS = ['wasm', 'js'];

/** A flip, a rotation and a mirroring swap, each with its mapping written out. */
export const CHANGES = [
  { name: 'a flip', from: 'RUF', to: 'RUB', mirrors: true, map: ([x, y, z]) => [x, y, -z] },
  { name: 'a rotation', from: 'gltf', to: 'blender', mirrors: false, map: ([x, y, z]) => [x, -z, y] },
  { name: 'a mirroring swap', from: 'gltf', to: 'FRU', mirrors: true, map: ([x, y, z]) => [z, -x, y] },
];

/** Strings stand for bytes here, one character each. */
export const bytesOf = (text) => new Uint8Array(Buffer.from(text, 'latin1'));
export const textOf = (bytes) => Buffer.from(bytes).toString('latin1');

export async function convertText(text, options) {
  const { bytes, report } = await convertBytes(bytesOf(text), options);
  return { text: textOf(bytes), report };
}

/** Makes −0 equal to 0, as text keeps a zero's spelling. */
export const plainZeros = (vector) => vector.map((value) => value + 0);

export const turnedOver = (corners) => [corners[0], ...corners.slice(1).reverse()];

/** Ways to save the same ASCII text again. Each commutes with conversion. */
export const RESAVINGS = {
  CRLF: (text) => text.replaceAll('\n', '\r\n'),
  'CR alone': (text) => text.replaceAll('\n', '\r'),
  'doubled CR': (text) => text.replaceAll('\n', '\r\r\n'),
  'no last line end': (text) => text.trimEnd(),
  'blank lines': (text) => `\n \n${text.replaceAll('\n', '\n\n\t\n')}`,
  indentation: (text) => text.replace(/^/gm, ' \t'),
  'trailing blanks': (text) => text.replaceAll('\n', ' \t\n'),
  tabs: (text) => text.replaceAll(' ', '\t'),
  'wide gaps': (text) => text.replaceAll(' ', ' '.repeat(40)),
  'upper case': (text) => text.toUpperCase(),
  'decimal commas': (text) => text.replace(/(\d)\.(\d)/g, '$1,$2'),
  'a closing Ctrl-Z': (text) => `${text}\x1a`,
  'zero padding': (text) => `${text}\0\0\0\0`,
  'a UTF-8 BOM': (text) => `\xef\xbb\xbf${text}`,
  'two files joined, each with a BOM': (text) => `\xef\xbb\xbf${text}`.repeat(2),
  'UTF-16LE': (text) => textOf(Buffer.from(`\ufeff${text}`, 'utf16le')),
  'UTF-16BE': (text) => textOf(Buffer.from(`\ufeff${text}`, 'utf16le').swap16()),
};

export const MODELS_DIR = process.env.MODELS_DIR;

/** The public models of a format, as [name, bytes]. */
export function modelsOf(format, folder = format) {
  if (!MODELS_DIR) return [];
  return readdirSync(join(MODELS_DIR, folder), { recursive: true })
    .filter((name) => name.toLowerCase().endsWith(`.${format}`))
    .map((name) => [name, new Uint8Array(readFileSync(join(MODELS_DIR, folder, name)))]);
}
