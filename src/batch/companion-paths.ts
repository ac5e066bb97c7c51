// Where a model's companions are, and where they go. Nothing here writes.

import {
  entryPath,
  FileError,
  type FileSystem,
  isInside,
  leadsUp,
  type Transfer,
} from '../io/file-system.js';
import { FormatError } from '../io/format-error.js';
import type { Batch } from './batch.js';
import type { BatchSettings, Folders, Model } from './model.js';
import type { Outputs } from './outputs.js';

/** A file that a model refers to: its path from the model's folder, and its real path. */
export interface Companion {
  readonly path: string;
  readonly file: string;
}

/** Why a companion is out of reach. */
export interface Obstacle {
  /** Follows the companion's name in a sentence. */
  readonly problem: string;
  readonly remedy?: string;
}

/** A companion's way to the output. `path` is the one that the output refers to it by. */
export type CompanionTransfer = Transfer & { readonly path: string };

const MISSING: Obstacle = { problem: 'is missing' };

/** Programs on Windows write names in the system's code page, and do not say which that is. */
const CODE_PAGES = [
  'utf-8',
  'gbk',
  'shift_jis',
  'big5',
  'euc-kr',
  ...[874, 1250, 1251, 1252, 1253, 1254, 1255, 1256, 1257].map((page) => `windows-${page}`),
];

/** No system has longer paths, so a longer name is not worth decoding. */
const MAX_PATH_LENGTH = 32767;

export class CompanionPaths {
  readonly #fs: FileSystem;
  readonly #outputs: Outputs;
  readonly #settings: BatchSettings;
  readonly #model: Model;
  readonly #folders: Folders;
  /** The buffers that have taken the output's name, by their real paths. */
  readonly #renamed = new Map<string, CompanionTransfer>();
  #nextNumber = 0;

  constructor(batch: Batch, model: Model, folders: Folders) {
    this.#fs = batch.fs;
    this.#outputs = batch.outputs;
    this.#settings = batch.settings;
    this.#model = model;
    this.#folders = folders;
  }

  /** The file that the model names as `written`, from its own folder or from `base` in it. It becomes an input. */
  find(written: string, base = ''): Companion | Obstacle {
    const found = this.#findSpelling(written, base);
    const result = found === MISSING ? this.#findInOtherEncodings(written, base) : found;
    if ('file' in result)
      this.#outputs.addInput(this.#fs.paths.join(this.#folders.input, result.path), result.file);
    return result;
  }

  findBuffer(path: string): Companion {
    return this.findRequired(path, 'buffer');
  }

  /** Throws if it is out of reach. `what` is its kind, for the message. */
  findRequired(path: string, what: string): Companion {
    const found = this.find(path);
    if ('file' in found) return found;
    const remedy = found.remedy ? `: ${found.remedy}` : '';
    const code = found === MISSING ? 'malformed' : 'unsupported';
    throw new FormatError(code, `The ${what} '${path}' ${found.problem}${remedy}.`);
  }

  /** Nothing if the output already reaches that very file. */
  copyOf({ path, file }: Companion): CompanionTransfer | Obstacle | undefined {
    const { join, relative, basename } = this.#fs.paths;
    const { input, output, root } = this.#folders;
    if (this.#fs.realPath(join(output, path)) === file) return undefined;
    if (this.#hasPlaceFor(path)) {
      return isInside(this.#fs, input, file)
        ? this.#transfer('copy', file, path)
        : this.#copyFromAfar(file, path);
    }
    const example = join('out', relative(root, input), basename(this.#model.output));
    return {
      problem: "would lie outside the output's folder",
      remedy: `give the output the folders that the model has under the root, as in ${example}`,
    };
  }

  /** A buffer keeps its path, unless that would replace an input or leave the output: then it takes the output's name. */
  conversionOf({ path, file }: Companion): CompanionTransfer {
    const { basename, dirname, join } = this.#fs.paths;
    const { output, inPlace } = this.#model;
    if (inPlace)
      return { kind: 'buffer', source: file, destination: file, path, name: join(dirname(output), path) };
    const isInput = this.#outputs.isInput(entryPath(this.#fs, join(this.#folders.output, path)));
    if (!isInput && this.#hasPlaceFor(path)) return this.#transfer('buffer', file, path);
    return this.#renamed.get(file) ?? this.#rename(file, basename(output).replace(/(?<=.)\.[^.]*$/, ''));
  }

  /** Beyond its own folder a model shares the output with others, so what is in the way there does not fail it. */
  #copyFromAfar(file: string, path: string): CompanionTransfer | Obstacle {
    const remedy = 'convert into a folder of its own';
    if (!this.#destinationOf(path))
      return { problem: "would follow a link out of the output's folder", remedy };
    const copy = this.#transfer('copy', file, path);
    if (this.#outputs.hasRoomFor(copy)) return copy;
    return { problem: `would replace another file, ${this.#fs.shown(copy.destination)}`, remedy };
  }

  #rename(file: string, stem: string): CompanionTransfer {
    for (;;) {
      const number = this.#nextNumber++;
      const transfer = this.#transfer('buffer', file, `${stem}${number > 0 ? `-${number}` : ''}.bin`);
      if (!this.#outputs.isFreeFor(transfer)) continue;
      this.#renamed.set(file, transfer);
      return transfer;
    }
  }

  #findSpelling(written: string, base: string): Companion | Obstacle {
    const fs = this.#fs;
    const { join, relative } = fs.paths;
    const { input, root } = this.#folders;
    // Files from Windows have backslashes, which elsewhere may also be part of a name.
    const hasSeparators = written.includes('\\') && !fs.stat(join(input, base, written));
    const spelling = hasSeparators ? written.replaceAll('\\', '/') : written;
    if (/^(?:[a-z][a-z\d+.-]*:)?[/\\]/i.test(spelling)) {
      return { problem: 'is named by an absolute path or a URL', remedy: 'name it by a path from the model' };
    }
    const path = base ? join(base, spelling) : spelling;
    if (leadsUp(fs.paths, join(relative(root, input), path))) return this.#outside('is');
    if (fs.stat(join(input, path))?.kind !== 'file') return MISSING;
    const file = fs.realPath(join(input, path));
    return isInside(fs, root, file) ? { path, file } : this.#outside('is a link to a file that is');
  }

  /** Takes the one encoding under which the name is that of a file. */
  #findInOtherEncodings(written: string, base: string): Companion | Obstacle {
    if (written.length > MAX_PATH_LENGTH || !/[^\0-~]/.test(written)) return MISSING;
    const found = new Map<string, Companion>();
    for (const reading of otherReadings(written)) {
      const result = this.#findSpelling(reading, base);
      if ('file' in result && !found.has(result.file)) found.set(result.file, result);
    }
    const [first, second] = found.values();
    if (!second) return first ?? MISSING;
    return {
      problem: `is in an unknown encoding, and could be '${first.path}' or '${second.path}'`,
      remedy: 'save the file that names it as UTF-8',
    };
  }

  #outside(verb: string): Obstacle {
    const { takesRoot, spell } = this.#settings;
    return {
      problem: `${verb} outside ${this.#folders.hasRoot ? 'the root folder' : "the model's folder"}`,
      remedy: takesRoot
        ? `name a folder that holds both with ${spell('root')}`
        : 'pass a folder that holds both',
    };
  }

  #hasPlaceFor(path: string): boolean {
    const { paths } = this.#fs;
    const { output, outputRoot } = this.#folders;
    const route = isInside(this.#fs, outputRoot, output) ? paths.relative(outputRoot, output) : '';
    return !leadsUp(paths, paths.join(route, path));
  }

  /** Nothing if a link leads `path` out of the output's folder. */
  #destinationOf(path: string): string | undefined {
    const fs = this.#fs;
    const { output, outputRoot } = this.#folders;
    const destination = entryPath(fs, fs.paths.join(output, path));
    return isInside(fs, output, destination) || isInside(fs, outputRoot, destination)
      ? destination
      : undefined;
  }

  #transfer(kind: Transfer['kind'], source: string, path: string): CompanionTransfer {
    const { join, dirname } = this.#fs.paths;
    const destination = this.#destinationOf(path);
    if (!destination) {
      throw new FileError('EPERM', `Cannot write '${path}': a link leads it out of the output's folder.`);
    }
    return { kind, source, destination, path, name: join(dirname(this.#model.output), path) };
  }
}

/** What a name may have been meant as. Text that was not UTF-8 comes with one character for each byte. */
function otherReadings(name: string): Set<string> {
  const readings = new Set([name.normalize('NFC'), name.normalize('NFD')]);
  // A short name in another encoding may be valid UTF-8 by chance.
  const candidates: Uint8Array[] = [new TextEncoder().encode(name)];
  if (!/[^\0-\xff]/.test(name))
    candidates.push(Uint8Array.from(name, (character) => character.charCodeAt(0)));
  for (const encoding of CODE_PAGES) {
    for (const bytes of candidates) {
      try {
        readings.add(new TextDecoder(encoding, { fatal: true }).decode(bytes));
      } catch {
        // The bytes are not in that encoding, or the platform lacks it.
      }
    }
  }
  readings.delete(name);
  return readings;
}
