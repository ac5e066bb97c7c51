// What the visitor takes away: the download, and the command that writes the same files under the same name.
import type { Settings } from './choice.js';
import type { Converted } from './convert.js';
import type { Drop } from './drop.js';
import { inWorker } from './in-worker.js';
import { UNPRINTABLE } from './messages.js';

export interface Result extends Settings {
  readonly drop: Drop;
  readonly converted: Converted;
}

export async function downloadOf(result: Result): Promise<File> {
  const { files } = result.converted;
  if (isLoneFile(result.drop)) return new File([...files.values()], outputName(result));
  return new File([await inWorker('zip', [files])], `${outputName(result)}.zip`);
}

/** To be run in the folder from which the files were brought. */
export function commandOf(result: Result): string {
  const { drop, choice, converted } = result;
  const inputs = drop.folder ? [drop.folder] : converted.reports.map(({ input }) => input);
  const hasSubfolders = !drop.folder && [...drop.files.keys()].some((path) => path.includes('/'));
  const leftOut = new Set(drop.folder ? converted.failures.map((failure) => failure.leftOut) : []);
  const words = [
    ...inputs.map(asPath),
    isLoneFile(drop) ? '-o' : '--out-dir',
    asPath(outputName(result)),
    ...(hasSubfolders ? ['--root', '.'] : []),
    ...[...leftOut].flatMap((path) => flagOf('exclude', `${drop.folder}/${path}`)),
    ...Object.entries(choice).flatMap(([option, value]) => flagOf(option, String(value))),
  ];
  return `npx handedness ${words.map(quoted).join(' ')}`;
}

/** A value that starts with a dash has to follow an equals sign. */
function flagOf(option: string, value: string): string[] {
  return value.startsWith('-') ? [`--${option}=${value}`] : [`--${option}`, value];
}

function isLoneFile({ folder, files }: Drop): boolean {
  return !folder && files.size === 1;
}

/** The name of the file, or of the folder that the archive holds. */
function outputName({ drop, choice, converted: { reports } }: Result): string {
  const suffix = choice.from === choice.to ? 'converted' : choice.to;
  const [, stem, extension = ''] = /([^/]+?)(\.[^./]*)?$/.exec(reports[0].input) ?? [];
  const name = `${drop.folder ?? (reports.length === 1 ? stem : 'models')}-${suffix}`;
  // A browser does the same to the name of a download.
  return (isLoneFile(drop) ? name + extension : name).replace(UNPRINTABLE, '_');
}

/** A name that starts with a dash would be taken for an option. */
function asPath(path: string): string {
  return path.startsWith('-') ? `./${path}` : path;
}

/** Double quotes work on Windows too, but a POSIX shell still reads a few characters inside them. */
function quoted(word: string): string {
  if (/^[\w.,+=/-]+$/.test(word)) return word;
  if (word.search(UNPRINTABLE) >= 0) {
    return `"$(printf -- '${word.replace(/[%\\']/g, inOctal).replace(UNPRINTABLE, inOctal)}')"`;
  }
  return /["$`\\!]/.test(word) ? `'${word.replaceAll("'", "'\\''")}'` : `"${word}"`;
}

/** The escapes from which `printf` makes a character. */
function inOctal(character: string): string {
  const bytes = new TextEncoder().encode(character);
  return Array.from(bytes, (byte) => `\\${byte.toString(8).padStart(3, '0')}`).join('');
}
