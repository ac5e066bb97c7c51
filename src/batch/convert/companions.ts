import { changesNothing } from '../../core/quantities/rule.js';
import { direction } from '../../core/quantities/table.js';
import type { CompanionKind, Companions } from '../../formats/converter.js';
import type { MaterialLibrary } from '../../formats/descriptor.js';
import { DESCRIPTORS } from '../../formats/format-table.js';
import type { RunningTask } from '../../formats/run-converter.js';
import type { Transfer } from '../../io/file-system.js';
import { FormatError } from '../../io/format-error.js';
import { InputWindow } from '../../io/input-window.js';
import { pacedSink, pacedSource } from '../../io/pacing.js';
import type { ByteSource, Producer } from '../../io/streams.js';
import type { FileRoute } from '../discover/route.js';
import { type Companion, CompanionPaths, type OutOfReach } from '../plan/companion-paths.js';
import type { PlannedModel } from '../plan/model.js';
import type { CompanionCopies, OutputWriter } from './output-writer.js';

/** No real library comes near this, and a larger one would not fit in a string. */
const MAX_LIBRARY_BYTES = 1 << 28;

/** Reads a model's companions from its folder, and stages them beside its output. */
export class FolderCompanions implements Companions {
  readonly transfers: Transfer[] = [];
  readonly #writer: OutputWriter;
  readonly #model: PlannedModel & FileRoute;
  readonly #task: RunningTask;
  readonly #paths: CompanionPaths;
  readonly #plannedBuffers: ReadonlySet<string>;

  constructor(writer: OutputWriter, model: PlannedModel & FileRoute, task: RunningTask) {
    this.#writer = writer;
    this.#model = model;
    this.#task = task;
    this.#paths = new CompanionPaths(writer, model);
    this.#plannedBuffers = new Set(model.bufferDestinations);
  }

  async copy(path: string, kind: CompanionKind): Promise<void> {
    const { companionCopies } = this.#writer;
    const { input, output, root, outputRoot } = this.#model.folders;
    const key = [input, output, root, outputRoot, kind, path].join('\0');
    const found = companionCopies.get(key) ?? (await this.#findCopies(path, kind));
    companionCopies.set(key, found);
    if (found.spatialProblem) this.#task.refuseUnlessPartial(found.spatialProblem);
    for (const { message, isIncomplete } of found.warnings) {
      if (isIncomplete) this.#task.warnIncomplete(message);
      else this.#task.warn(message);
    }
    await this.#task.pause();
    for (const copy of found.copies) if (await this.#writer.copy(copy)) this.transfers.push(copy);
  }

  async read<Result>(path: string, use: (source: ByteSource) => Promise<Result>): Promise<Result> {
    return this.#readFile(this.#paths.findBuffer(path).file, use);
  }

  async write(path: string, produce: Producer): Promise<string> {
    const writer = this.#writer;
    const buffer = this.#paths.conversionOf(this.#paths.findBuffer(path));
    const paced: Producer = (sink) => produce(pacedSink(sink, this.#task.pause));
    writer.destinations.claim(buffer);
    // Planning skips a glTF that is named as another format, so it does not know who shares this buffer.
    if (!this.#plannedBuffers.has(buffer.destination) && (this.#model.inPlace || writer.isStaged(buffer))) {
      throw new FormatError(
        'unsupported',
        `The buffer '${path}' was not foreseen, and other models may use it: give this model its format's extension.`,
      );
    }
    if (!writer.isStaged(buffer)) {
      await writer.write(buffer, paced);
      await this.#warnOfOtherUser(buffer);
    } else if (!(await writer.staging.matches(buffer, paced))) {
      throw new FormatError(
        'unsupported',
        `The buffer '${path}' is shared, and its users need different parts of it converted: ` +
          'convert each model into a folder of its own.',
      );
    }
    this.transfers.push(buffer);
    return buffer.path;
  }

  /** The copies of an image, or of a library and the files that it names. What is out of reach draws a warning. */
  async #findCopies(path: string, kind: CompanionKind): Promise<CompanionCopies> {
    const result: CompanionCopies = { copies: [], warnings: [] };
    const what = kind.replace('-', ' ');
    const found = this.#addCopy(result, what, path, this.#paths.find(path));
    const library = found && kind === 'material-library' ? await this.#readMaterialLibrary(found) : undefined;
    if (!found || !library) return result;
    const base = this.#writer.fs.paths.dirname(found.path);
    for (const { kind, paths } of library.files) {
      await this.#task.pause();
      this.#addCopy(result, kind, paths[0], this.#findFirst(paths, base));
    }
    const turn = direction.rule(this.#writer.settings.conversion);
    if (library.spatialContent && !changesNothing(turn)) {
      result.spatialProblem = `The ${what} '${path}' has ${library.spatialContent}, which stays in the old axes.`;
    }
    return result;
  }

  /** Readers differ on whether a library's paths start from its own folder, `base`, or from the model's. */
  #findFirst(paths: readonly string[], base: string): Companion | OutOfReach {
    const obstacles: OutOfReach[] = [];
    for (const start of base === '.' ? [''] : [base, '']) {
      for (const path of paths) {
        const found = this.#paths.find(path, start);
        if ('file' in found) return found;
        obstacles.push(found);
      }
    }
    return obstacles[0];
  }

  /** Adds a copy or a warning to `result`. Returns the companion if it is in reach. */
  #addCopy(
    result: CompanionCopies,
    what: string,
    path: string,
    found: Companion | OutOfReach,
  ): Companion | undefined {
    const copy = 'file' in found ? this.#paths.copyOf(found) : found;
    if (copy && 'problem' in copy) {
      if (copy.isAmongOtherFiles) return undefined;
      result.warnings.push({
        message: `The ${what} '${shortened(path)}' ${copy.problem}, so it was not copied${copy.remedy ? `: ${copy.remedy}` : ''}.`,
        // In the model's own folder, its paths lead where they always did.
        isIncomplete: this.#model.folders.input !== this.#model.folders.output,
      });
    } else if (copy) {
      this.#writer.destinations.claim(copy);
      result.copies.push(copy);
    }
    return 'file' in found ? found : undefined;
  }

  async #readMaterialLibrary({ path, file }: Companion): Promise<MaterialLibrary | undefined> {
    const { format } = this.#task;
    return this.#readFile(file, async (source) => {
      if ((source.size ?? 0) > MAX_LIBRARY_BYTES) {
        throw new FormatError('unsupported', `The material library '${path}' is larger than 256 MiB.`);
      }
      const input = new InputWindow(source, 'js');
      await input.fill(Number.POSITIVE_INFINITY);
      return format && DESCRIPTORS[format].readMaterialLibrary?.(input.bytes);
    });
  }

  /** The user has allowed outputs to be replaced, but may not know that this one is part of another model. */
  async #warnOfOtherUser(buffer: Transfer): Promise<void> {
    const { fs, plan, staging } = this.#writer;
    const { destination } = buffer;
    const otherUser = plan.otherUsers.get(destination);
    if (!otherUser || (await staging.matches(buffer, this.#writer.bytesOf(destination)))) return;
    this.#task.warn(
      `The buffer ${fs.displayPath(destination)} was replaced, and ${fs.displayPath(otherUser)} uses it too.`,
    );
  }

  #readFile<Result>(file: string, use: (source: ByteSource) => Promise<Result>): Promise<Result> {
    return this.#writer.fs.read(file, (source) => use(pacedSource(source, this.#task.pause)));
  }
}

/** The companions of a model that comes from a pipe or a device, or goes to one. */
export function pipeCompanions({ warnIncomplete }: RunningTask): Companions {
  const cause = 'a pipe or a device has no folder for it: name a file as both the input and the output';
  const refuse = async (path: string): Promise<never> => {
    throw new FormatError('unsupported', `The buffer '${path}' is an external file, and ${cause}.`);
  };
  return {
    copy: async (path, kind) =>
      warnIncomplete(`The ${kind.replace('-', ' ')} '${shortened(path)}' was not copied, as ${cause}.`),
    read: refuse,
    write: refuse,
  };
}

/** A name comes from the file, so it may be of any length. */
function shortened(path: string): string {
  return path.length > 300 ? `${path.slice(0, 300)}...` : path;
}
