// Where a model's companions are, and where they go. Nothing here writes.

import {
  entryPath,
  FileError,
  type FileSystem,
  isInside,
  leadsUp,
  type Transfer,
} from '../../io/file-system.js';
import { FormatError } from '../../io/format-error.js';
import type { CompanionFolders, FileRoute } from '../discover/route.js';
import type { BatchSettings } from '../request.js';
import type { Destinations } from './destinations.js';
import type { PlanContext } from './model.js';

/** A file that a model refers to: its path from the model's folder, and its real path. */
export interface Companion {
  readonly path: string;
  readonly file: string;
}

/** Why a companion is out of reach. */
export interface OutOfReach {
  /** Follows the companion's name in a sentence. */
  readonly problem: string;
  readonly remedy?: string;
  /** Whether it is copied all the same, with the rest of its folder. */
  readonly isAmongOtherFiles?: boolean;
}

/** A companion's way to the output. `path` is the one that the output refers to it by. */
export type CompanionTransfer = Transfer & { readonly path: string };

const MISSING: OutOfReach = { problem: 'is missing' };

export class CompanionPaths {
  readonly #fs: FileSystem;
  readonly #destinations: Destinations;
  readonly #settings: BatchSettings;
  readonly #route: FileRoute;
  readonly #folders: CompanionFolders;
  /** The buffers that have taken the output's name, by their real paths. */
  readonly #renamed = new Map<string, CompanionTransfer>();
  #nextNumber = 0;

  constructor({ fs, settings, destinations }: Omit<PlanContext, 'index'>, route: FileRoute) {
    this.#fs = fs;
    this.#destinations = destinations;
    this.#settings = settings;
    this.#route = route;
    this.#folders = route.folders;
  }

  /** The file that the model names as `written`, from its own folder or from `base` in it. It becomes an input. */
  find(written: string, base = ''): Companion | OutOfReach {
    // Systems differ on whether an accent is a character of its own.
    const spellings = new Set([written, written.normalize('NFC'), written.normalize('NFD')]);
    let result: Companion | OutOfReach = MISSING;
    for (const spelling of spellings) if (result === MISSING) result = this.#findSpelling(spelling, base);
    if (result === MISSING && written.includes('\ufffd')) return this.#undecodedName();
    if ('file' in result)
      this.#destinations.addInput(this.#fs.paths.join(this.#folders.input, result.path), result.file);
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

  /** Plans a companion's copy. Returns undefined if the path from the output already leads to the same file. */
  copyOf({ path, file }: Companion): CompanionTransfer | OutOfReach | undefined {
    const { join, relative, basename } = this.#fs.paths;
    const { input, output, root } = this.#folders;
    if (this.#fs.realPath(join(output, path)) === file) return undefined;
    if (this.#hasPlaceFor(path)) {
      return isInside(this.#fs, input, file)
        ? this.#transfer('copy', file, path)
        : this.#copyFromOutside(file, path);
    }
    const example = join('out', relative(root, input), basename(this.#route.output));
    return {
      problem: "would lie outside the output's folder",
      remedy: `give the output the folders that the model has under the root, as in ${example}`,
    };
  }

  /**
   * A buffer keeps its path, unless that would replace an input or leave the output: then it takes the output's name.
   */
  conversionOf({ path, file }: Companion): CompanionTransfer {
    const { basename, dirname, join } = this.#fs.paths;
    const { output, inPlace } = this.#route;
    if (inPlace)
      return { kind: 'buffer', source: file, destination: file, path, name: join(dirname(output), path) };
    const isInput = this.#destinations.isInput(entryPath(this.#fs, join(this.#folders.output, path)));
    if (!isInput && this.#hasPlaceFor(path)) return this.#transfer('buffer', file, path);
    return (
      this.#renamed.get(file) ?? this.#renameBuffer(file, basename(output).replace(/(?<=.)\.[^.]*$/, ''))
    );
  }

  /** Other models share the folders outside this one's own, so a conflict there is a warning and not a failure. */
  #copyFromOutside(file: string, path: string): CompanionTransfer | OutOfReach {
    const remedy = 'convert into a folder of its own';
    if (!this.#destinationOf(path))
      return { problem: "would follow a link out of the output's folder", remedy };
    const copy = this.#transfer('copy', file, path);
    if (this.#destinations.hasRoomFor(copy)) return copy;
    return { problem: `would replace another file, ${this.#fs.displayPath(copy.destination)}`, remedy };
  }

  #renameBuffer(file: string, stem: string): CompanionTransfer {
    for (;;) {
      const number = this.#nextNumber++;
      const transfer = this.#transfer('buffer', file, `${stem}${number > 0 ? `-${number}` : ''}.bin`);
      if (!this.#destinations.isFreeFor(transfer)) continue;
      this.#renamed.set(file, transfer);
      return transfer;
    }
  }

  #findSpelling(written: string, base: string): Companion | OutOfReach {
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

  #undecodedName(): OutOfReach {
    const { all, spell } = this.#settings;
    const problem = 'has a name that is not UTF-8, and was not found';
    if (all && this.#folders.hasRoot) return { problem, isAmongOtherFiles: true };
    const orAll = `convert its folder with ${spell('all', true)}, which takes such files along`;
    return { problem, remedy: `save the file that names it as UTF-8, or ${orAll}` };
  }

  #outside(verb: string): OutOfReach {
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

  /** Returns undefined if a link leads `path` out of the output's folder. */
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
    return { kind, source, destination, path, name: join(dirname(this.#route.output), path) };
  }
}
