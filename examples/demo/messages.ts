// What the page says. The library's own messages are for programmers, so their remedies are reworded here.
import type { Converted, Failure, ModelReport } from './convert.js';
import type { Drop } from './drop.js';
import { isWithin, pathFrom } from './paths.js';

export const NO_MODEL = /The folder holds no model/;

/** Controls, and the marks that change the direction of text. */
export const UNPRINTABLE = /[\p{Cc}\p{Bidi_Control}\p{Zl}\p{Zp}]/gu;

const MISSING_FILE = /(?:The \w+(?: \w+)? '(.*)' is missing|The COLMAP model has no (\S+):)/;

const BRING_IT = 'Open or drop it, and it is added.';

const REWORDINGS: readonly [RegExp, string][] = [
  [new RegExp(`.*${NO_MODEL.source}.*`), 'None of these files is a model that the page can convert.'],
  [/The file's first bytes are those of no known format.*/, 'This is no model that the page can convert.'],
  [/is no known format \(.*?\)/, 'the page cannot convert'],
  [/export it as one of those/, 'export it as glTF, OBJ, PLY or STL'],
  [/name one of them in its folder.*/, 'bring their whole folder.'],
  [/The (?:buffer|file) ('.*') is missing\./, `The model needs the file $1. ${BRING_IT}`],
  [/is missing, so it was not copied\./, `is missing. ${BRING_IT}`],
  [
    /buffers\[\d+\] is the external file ('.*'), which.*/,
    'The model needs the file $1. Give the model its extension, .gltf or .glb, and select both.',
  ],
  [/outside the root folder(.*): pass a folder/, 'not among these files$1: bring a folder'],
  [
    /To convert the rest all the same, use partial: true/,
    'The command line converts the rest with --partial',
  ],
  [/use winding: '(\w+)'/, 'add --winding $1 to the command line below'],
];

/** How many files a sentence names. */
const NAMED_FILES = 3;

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

export function forVisitor(message: string): string {
  return REWORDINGS.reduce((text, [pattern, words]) => text.replace(pattern, words), message);
}

/** A file's name could otherwise reorder the line that it stands in. */
export function printable(text: string): string {
  return text.replace(UNPRINTABLE, (mark) => `\\u${mark.charCodeAt(0).toString(16).padStart(4, '0')}`);
}

/** The paths of the files that the models lack. */
export function missingFiles({ reports, failures }: Converted): string[] {
  const warnings = reports.flatMap(({ input, warnings }) => warnings.map((message) => ({ input, message })));
  return [...failures, ...warnings].flatMap(({ input, message }) => {
    const [, companion, part] = MISSING_FILE.exec(message) ?? [];
    return (companion ?? part) ? pathFrom(input, companion ?? part) : [];
  });
}

export function describeFailure({ input, message, leftOut }: Failure): string {
  const capture = `Its capture${leftOut && `, ${leftOut},`} converts whole or not at all.`;
  return forVisitor(leftOut === input ? message : `${message} ${capture}`);
}

export function isCapture(reports: readonly ModelReport[]): boolean {
  return reports.some(({ format }) => ['colmap', 'nerf', 'splat-cameras'].includes(format));
}

export function summaryOf({ reports, files, failures }: Converted): string {
  const total = (key: 'vertices' | 'faces'): number => reports.reduce((sum, report) => sum + report[key], 0);
  const [vertices, faces] = [total('vertices'), total('faces')];
  const counts =
    faces > 0
      ? `${counted(vertices, 'vertex', 'vertices')} and ${counted(faces, 'face')}`
      : vertices > 0 && counted(vertices, 'point');
  const several = isCapture(reports) ? 'a capture' : counted(reports.length, 'model');
  const subject = reports.length === 1 ? reports[0].input : several;
  const summary = `Converted ${subject}${counts ? `: ${counts}` : ''}${files.size > 1 ? `, in ${files.size} files` : ''}.`;
  return failures.length > 0
    ? `${summary} The download lacks ${counted(failures.length, 'model')} that failed:`
    : summary;
}

/** Each warning once, with the models that it concerns, and then what the download lacks. */
export function warningsOf(drop: Drop, { reports, files, failures }: Converted): string[] {
  const concerned = new Map<string, string[]>();
  for (const { input, warnings } of reports) {
    for (const warning of warnings) concerned.set(warning, [...(concerned.get(warning) ?? []), input]);
  }
  const lines = Array.from(concerned, ([warning, inputs]) =>
    forVisitor(inputs.length === reports.length ? warning : `${listed(inputs)}: ${warning}`),
  );
  const isHidden = (path: string): boolean => /(?:^|\/)\./.test(path);
  const hasFailed = (path: string): boolean => failures.some(({ leftOut }) => isWithin(leftOut, path));
  const others = [...drop.files.keys()].filter(
    (path) => !files.has(path) && !isHidden(path) && !hasFailed(path),
  );
  if (others.length > 0) lines.push(`Not converted, and not in the download: ${listed(others.sort())}.`);
  return lines;
}

export function listed(paths: readonly string[]): string {
  const more = paths.length - NAMED_FILES;
  return paths.slice(0, NAMED_FILES).join(', ') + (more > 0 ? ` and ${more.toLocaleString()} more` : '');
}

export function counted(count: number, one: string, many = `${one}s`): string {
  return `${count.toLocaleString()} ${count === 1 ? one : many}`;
}
