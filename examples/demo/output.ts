// What the visitor takes away: the download, and the command that writes the same files under the same name.
import { zip } from 'fflate';
import type { Choice } from './choice.js';
import type { Converted } from './convert-worker.js';
import type { Drop, Files } from './drop.js';

export interface Result {
  readonly drop: Drop;
  readonly choice: Choice;
  readonly converted: Converted;
}

export async function downloadOf(result: Result): Promise<File> {
  const { files } = result.converted;
  if (isLoneFile(result.drop)) return new File([...files.values()], outputName(result));
  return new File([await zipped(files)], `${outputName(result)}.zip`);
}

/** To be run in the folder from which the files were brought. */
export function commandOf(result: Result): string {
  const { drop, choice, converted } = result;
  const inputs = drop.folder ? [drop.folder] : converted.reports.map(({ input }) => input);
  const hasSubfolders = !drop.folder && [...drop.files.keys()].some((path) => path.includes('/'));
  const words = [
    ...inputs.map(asPath),
    isLoneFile(drop) ? '-o' : '--out-dir',
    asPath(outputName(result)),
    ...(hasSubfolders ? ['--root', '.'] : []),
    ...Object.entries(choice).flatMap(([option, value]) => flagOf(option, value)),
  ];
  return `npx handedness ${words.map(quoted).join(' ')}`;
}

function flagOf(option: string, value: string | number | true): string[] {
  const flag = `--${option.replace(/[A-Z]/g, '-$&').toLowerCase()}`;
  return value === true ? [flag] : [flag, String(value)];
}

function isLoneFile({ folder, files }: Drop): boolean {
  return !folder && files.size === 1;
}

/** That of the file, or of the folder that the archive holds. */
function outputName({ drop, choice, converted: { reports } }: Result): string {
  const suffix = choice.to ?? 'converted';
  const [, stem, extension = ''] = /([^/]+?)(\.[^./]*)?$/.exec(reports[0].input) ?? [];
  if (isLoneFile(drop)) return `${stem}-${suffix}${extension}`;
  return `${drop.folder ?? (reports.length === 1 ? stem : 'models')}-${suffix}`;
}

async function zipped(files: Files): Promise<Uint8Array<ArrayBuffer>> {
  const entries: [string, Uint8Array][] = [];
  for (const [path, file] of files) entries.push([path, new Uint8Array(await file.arrayBuffer())]);
  return new Promise((resolve, reject) =>
    zip(Object.fromEntries(entries), { level: 1 }, (error, archive) =>
      error ? reject(error) : resolve(archive),
    ),
  );
}

/** A name that starts with a dash would be taken for an option. */
function asPath(path: string): string {
  return path.startsWith('-') ? `./${path}` : path;
}

/** Double quotes work on Windows too, but a POSIX shell still reads a few characters inside them. */
function quoted(word: string): string {
  if (/^[\w.,+/-]+$/.test(word)) return word;
  return /["$`\\!]/.test(word) ? `'${word.replaceAll("'", "'\\''")}'` : `"${word}"`;
}
