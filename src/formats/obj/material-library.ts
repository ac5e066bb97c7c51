import { decodeText } from '../../io/text/encoding.js';
import type { MaterialLibrary } from '../descriptor.js';

/** `map_aat` is a switch, and names no file. */
const MAP_KEYWORD = /^(?:map_(?!aat$)\w+|bump|disp|decal|refl|norm)$/i;
const SPECTRAL_KEYWORD = /^(?:K[ads]|Tf)$/i;

/** One option before a map's file name: with one word, or with up to three numbers. */
const MAP_OPTION =
  /-(?:(?:blendu|blendv|cc|clamp|imfchan|type|texres|colorspace|boost|bm)\s+\S+|(?:mm|[ost])(?:\s+[-+.\d][-+.,\de]*(?=\s)){1,3})\s+/iy;

/** The images and spectral curves that an MTL file names. */
export function readMaterialLibrary(bytes: Uint8Array): MaterialLibrary {
  const files = new Map<string, MaterialLibrary['files'][number]>();
  let spatialContent: string | undefined;
  const text = decodeText(bytes).replace(/\\[ \t]*(?:\r\n?|\n)/g, ' ');
  for (const [line] of text.matchAll(/[^\r\n]+/g)) {
    const [keyword, argument] = splitFirstWord(line);
    if (argument === '') continue;
    if (MAP_KEYWORD.test(keyword)) {
      const name = withoutOptions(argument);
      files.set(name, { kind: 'image', paths: candidatePaths(name) });
      if (/(?:^|\s)-type\s+cube_/i.test(argument)) spatialContent = 'a cube map';
    } else if (SPECTRAL_KEYWORD.test(keyword)) {
      const [form, name] = splitFirstWord(argument);
      if (form.toLowerCase() !== 'spectral' || name === '') continue;
      // A factor may follow the name.
      const paths = [...candidatePaths(name.replace(/\s[-+.\de]+$/i, '').trim()), name];
      files.set(name, { kind: 'spectral curve', paths });
    }
  }
  return { files: [...files.values()], spatialContent };
}

/** Uses `trim` and `search`, as a single pattern would take quadratic time on a long run of blanks. */
function splitFirstWord(text: string): [word: string, rest: string] {
  const trimmed = text.trim();
  const end = trimmed.search(/[ \t]|$/);
  return [trimmed.slice(0, end), trimmed.slice(end).trim()];
}

function withoutOptions(argument: string): string {
  let start = 0;
  MAP_OPTION.lastIndex = 0;
  while (MAP_OPTION.test(argument)) start = MAP_OPTION.lastIndex;
  return argument.slice(start);
}

/** A name may hold spaces, so what looks like a comment or an option may be part of it. The caller tries each. */
function candidatePaths(name: string): string[] {
  const paths = [name, name.split(/\s#/, 1)[0].trim(), name.split(/\s-[a-z]+\s/i, 1)[0].trim()];
  return [...new Set(paths.map((path) => path.replace(/^"(.*)"$/, '$1')))];
}
