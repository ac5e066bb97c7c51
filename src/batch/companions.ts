import type { Companions, KeptKind } from '../formats/converter.js';
import type { Library } from '../formats/descriptor.js';
import { DESCRIPTORS } from '../formats/format-table.js';
import type { RunningTask } from '../formats/run-converter.js';
import type { Transfer } from '../io/file-system.js';
import { FormatError } from '../io/format-error.js';
import { InputWindow } from '../io/input-window.js';
import { pacedSink, pacedSource } from '../io/pacing.js';
import { type ByteSource, copyBytes, type Producer } from '../io/streams.js';
import type { Batch, Group, Kept } from './batch.js';
import { type Companion, CompanionPaths, type CompanionTransfer, type Obstacle } from './companion-paths.js';
import type { Folders, Model } from './model.js';

/** No real library comes near this, and a larger one would not fit in a string. */
const MAX_LIBRARY_BYTES = 1 << 28;

/** Reads a model's companions from its folder, and stages them beside its output. */
export class FolderCompanions implements Companions {
  /** Those that this model is the first of its group to need. */
  readonly transfers: Transfer[] = [];
  readonly #batch: Batch;
  readonly #group: Group;
  readonly #model: Model;
  readonly #folders: Folders;
  readonly #task: RunningTask;
  readonly #paths: CompanionPaths;

  constructor(batch: Batch, group: Group, model: Model, folders: Folders, task: RunningTask) {
    this.#batch = batch;
    this.#group = group;
    this.#model = model;
    this.#folders = folders;
    this.#task = task;
    this.#paths = new CompanionPaths(batch, model, folders);
  }

  async keep(path: string, kind: KeptKind): Promise<void> {
    const { outputs } = this.#batch;
    const { input, output, root, outputRoot } = this.#folders;
    const key = [input, output, root, outputRoot, kind, path].join('\0');
    const kept = this.#batch.kept.get(key) ?? (await this.#findKept(path, kind));
    this.#batch.kept.set(key, kept);
    for (const { message, isIncomplete } of kept.warnings) {
      if (isIncomplete) this.#task.warnIncomplete(message);
      else this.#task.warn(message);
    }
    await this.#task.pause();
    for (const copy of kept.copies) {
      if (!outputs.stateOf(copy)) await outputs.stageCopy(copy, this.#copier(copy.source));
      if (outputs.stateOf(copy) === 'staged') this.#need(copy);
    }
  }

  async read<Result>(path: string, use: (source: ByteSource) => Promise<Result>): Promise<Result> {
    return this.#readFile(this.#paths.findBuffer(path).file, use);
  }

  async write(path: string, produce: Producer): Promise<string> {
    const { outputs } = this.#batch;
    const buffer = this.#paths.conversionOf(this.#paths.findBuffer(path));
    const paced: Producer = (sink) => produce(pacedSink(sink, this.#task.pause));
    outputs.claim(buffer);
    if (this.#model.inPlace) await this.#refuseOtherUsers(buffer);
    if (!outputs.stateOf(buffer)) {
      await outputs.stage(buffer, paced);
      this.#need(buffer);
      if (!this.#model.inPlace) await this.#warnOfOtherUsers(buffer);
    } else if (!this.#group.transfers.has(buffer.destination)) {
      // Buffers are looked for beforehand only in files whose names allow for them.
      throw new FormatError(
        'unsupported',
        `The buffer '${path}' was converted for another model already: give this model its format's extension.`,
      );
    } else if (!(await outputs.matchesStaged(buffer, paced))) {
      throw new FormatError(
        'unsupported',
        `The buffer '${path}' is shared, and its users need different parts of it converted: ` +
          'convert each model into a folder of its own.',
      );
    }
    return buffer.path;
  }

  /** The copies of an image, or of a library and the files that it names. What is out of reach draws a warning. */
  async #findKept(path: string, kind: KeptKind): Promise<Kept> {
    const kept: Kept = { copies: [], warnings: [] };
    const what = kind.replace('-', ' ');
    const found = this.#addKept(kept, what, path, this.#paths.find(path));
    const library = found && kind === 'material-library' ? await this.#readLibrary(found) : undefined;
    if (!found || !library) return kept;
    const base = this.#batch.fs.paths.dirname(found.path);
    for (const { kind, paths } of library.files) {
      await this.#task.pause();
      this.#addKept(kept, kind, paths[0], this.#findFirst(paths, base));
    }
    const { sources, signs } = this.#batch.settings.conversion.world;
    if (library.spatialContent && sources.some((source, axis) => source !== axis || signs[axis] < 0)) {
      const message = `The ${what} '${path}' has ${library.spatialContent}, which stays in the old axes.`;
      kept.warnings.push({ message, isIncomplete: true });
    }
    return kept;
  }

  /** Readers differ on whether a library's paths start from its own folder, `base`, or from the model's. */
  #findFirst(paths: readonly string[], base: string): Companion | Obstacle {
    const obstacles: Obstacle[] = [];
    for (const start of base === '.' ? [''] : [base, '']) {
      for (const path of paths) {
        const found = this.#paths.find(path, start);
        if ('file' in found) return found;
        obstacles.push(found);
      }
    }
    return obstacles[0];
  }

  /** Returns the companion, if it is in reach. */
  #addKept(kept: Kept, what: string, path: string, found: Companion | Obstacle): Companion | undefined {
    const copy = 'file' in found ? this.#paths.copyOf(found) : found;
    if (copy && 'problem' in copy) {
      kept.warnings.push({
        message: `The ${what} '${shortened(path)}' ${copy.problem}, so it was not copied${copy.remedy ? `: ${copy.remedy}` : ''}.`,
        // In the model's own folder, its paths lead where they always did.
        isIncomplete: this.#folders.input !== this.#folders.output,
      });
    } else if (copy) {
      this.#batch.outputs.claim(copy);
      kept.copies.push(copy);
    }
    return 'file' in found ? found : undefined;
  }

  async #readLibrary({ path, file }: Companion): Promise<Library | undefined> {
    const { format } = this.#task;
    return this.#readFile(file, async (source) => {
      if ((source.size ?? 0) > MAX_LIBRARY_BYTES) {
        throw new FormatError('unsupported', `The material library '${path}' is larger than 256 MiB.`);
      }
      const input = new InputWindow(source, 'js');
      await input.fill(Number.POSITIVE_INFINITY);
      return format && DESCRIPTORS[format].readLibrary?.(input.bytes);
    });
  }

  /** A model that is not converted along with its buffer would be left half converted. */
  async #refuseOtherUsers({ source, path }: CompanionTransfer): Promise<void> {
    const { fs, outputs } = this.#batch;
    const { root, hasRoot } = this.#folders;
    const search = `${source}\0${root}`;
    if (this.#group.ownBuffers.has(search)) return;
    const other = await this.#findOtherUser(source, root, hasRoot);
    if (other) {
      const remedy = outputs.isInput(other) ? '' : 'convert both in one batch, or ';
      throw new FormatError(
        'unsupported',
        `The buffer '${path}' is shared with ${fs.shown(other)}, which a change in place would break: ` +
          `${remedy}write to another folder.`,
      );
    }
    this.#group.ownBuffers.add(search);
  }

  /** The user has allowed outputs to be replaced, but may not know that this one is part of another model. */
  async #warnOfOtherUsers(buffer: Transfer): Promise<void> {
    const { fs, outputs } = this.#batch;
    const { destination } = buffer;
    if (fs.stat(destination)?.kind !== 'file') return;
    const other = await this.#findOtherUser(destination, this.#folders.outputRoot, this.#folders.hasRoot);
    if (!other || (await outputs.matchesStaged(buffer, this.#copier(destination)))) return;
    this.#task.warn(`The buffer ${fs.shown(destination)} was replaced, and ${fs.shown(other)} uses it too.`);
  }

  /** A model that uses `buffer`, and is not written along with it. */
  async #findOtherUser(buffer: string, top: string, everywhere: boolean): Promise<string | undefined> {
    const users = await this.#batch.bufferUsers.find(buffer, top, everywhere);
    return users.find((user) => !this.#group.destinations.has(user));
  }

  #need(transfer: Transfer): void {
    if (this.#group.transfers.has(transfer.destination)) return;
    this.#group.transfers.set(transfer.destination, transfer);
    this.transfers.push(transfer);
  }

  #copier(file: string): Producer {
    return (sink) => this.#readFile(file, (source) => copyBytes(source, sink));
  }

  #readFile<Result>(file: string, use: (source: ByteSource) => Promise<Result>): Promise<Result> {
    return this.#batch.fs.read(file, (source) => use(pacedSource(source, this.#task.pause)));
  }
}

/** The companions of a model that comes from a pipe or a device, or goes to one. */
export function pipeCompanions({ warnIncomplete }: RunningTask): Companions {
  const cause = 'a pipe or a device has no folder for it: name a file as both the input and the output';
  const refuse = async (path: string): Promise<never> => {
    throw new FormatError('unsupported', `The buffer '${path}' is an external file, and ${cause}.`);
  };
  return {
    keep: async (path, kind) =>
      warnIncomplete(`The ${kind.replace('-', ' ')} '${shortened(path)}' was not copied, as ${cause}.`),
    read: refuse,
    write: refuse,
  };
}

/** A name comes from the file, so it may be of any length. */
function shortened(path: string): string {
  return path.length > 300 ? `${path.slice(0, 300)}...` : path;
}
