import { lstatSync, readdirSync, realpathSync, type Stats, statSync } from 'node:fs';
import paths from 'node:path';
import { isInside } from '../io/file-system.js';
import { asFileError, codeOf } from './system-errors.js';

/** These say nothing of whether there is a file, so they must not be taken for its absence. */
const DISK_FAULTS = ['EIO', 'ENOMEM', 'ESTALE', 'ETIMEDOUT'];

/** The absolute path with every link followed, as far as the path exists. */
export function realPath(path: string): string {
  // Asking first is far cheaper than the error for a path that does not exist.
  if (statIfAny(path)) {
    try {
      return realpathSync.native(path);
    } catch {
      // Some drives and the links to pipes have no real path, while their folder may.
    }
  }
  const folder = paths.dirname(path);
  return folder === path ? paths.resolve(path) : paths.join(realPath(folder), paths.basename(path));
}

/** What is at `path`, links followed, or nothing where it cannot be reached. */
export function statIfAny(path: string): Stats | undefined {
  return ifReachable(statSync, path);
}

export function lstatIfAny(path: string): Stats | undefined {
  return ifReachable(lstatSync, path);
}

/** Throws a `RangeError` unless `root` is a folder that holds every input. `name` is that of the option. */
export function checkRoot(root: string, inputs: readonly string[], name: string): void {
  if (!statIfAny(root)?.isDirectory()) {
    throw new RangeError(
      `${name} is '${root}', which is not a folder: name one that holds the models and their companions.`,
    );
  }
  const realRoot = realPath(root);
  for (const input of inputs) {
    const folder = statIfAny(input)?.isDirectory() ? input : paths.dirname(input);
    if (isInside({ paths }, realRoot, realPath(folder))) continue;
    throw new RangeError(
      `${name} is '${root}', but ${input} is outside it: name a folder that holds every input.`,
    );
  }
}

/** The path for a message: relative to the working folder if it is inside it. */
export function displayPath(path: string): string {
  return isInside({ paths }, '.', path) ? paths.relative('.', path) : path;
}

/** Tells whether two paths that differ only in letter case or in the form of their accents name one entry. */
export class CaseProbe {
  readonly #answers = new Map<string, boolean>();

  isOneEntry(pathA: string, pathB: string): boolean {
    const [a, b] = [lstatIfAny(pathA), lstatIfAny(pathB)];
    if (!a && !b) return this.#ignoresCase(paths.dirname(pathA));
    // Two hard links to one file are two entries all the same.
    return a?.ino === b?.ino && (a?.nlink === 1 || this.#ignoresCase(paths.dirname(pathA)));
  }

  #ignoresCase(folder: string): boolean {
    const answer = this.#answers.get(folder) ?? this.#probe(folder);
    this.#answers.set(folder, answer);
    return answer;
  }

  /** Looks for one of the folder's names in another case. Where it has none to try, the folder above answers. */
  #probe(folder: string): boolean {
    const names = namesIn(folder);
    const name = names.find((candidate) => /[a-z]/i.test(candidate));
    if (name) {
      const other = name.replace(/[a-z]/i, (letter) =>
        letter < 'a' ? letter.toLowerCase() : letter.toUpperCase(),
      );
      return !names.includes(other) && lstatIfAny(paths.join(folder, other)) !== undefined;
    }
    const above = paths.dirname(folder);
    const device = statIfAny(folder)?.dev;
    // Another disk may treat case differently, so stop at a mount point. The first file written will tell.
    const isSameDisk = device === undefined || device === statIfAny(above)?.dev;
    return above !== folder && isSameDisk && this.#ignoresCase(above);
  }
}

function ifReachable(stat: typeof statSync, path: string): Stats | undefined {
  try {
    return stat(path, { throwIfNoEntry: false });
  } catch (error) {
    if (DISK_FAULTS.includes(codeOf(error) ?? '')) throw asFileError(`read ${displayPath(path)}`, error);
    return undefined;
  }
}

function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder);
  } catch {
    return [];
  }
}
