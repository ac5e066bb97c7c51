// A glTF's buffers convert with it, and other models may use them too.
import { chooseFormat, readHead } from '../../formats/detect-format.js';
import { DESCRIPTORS, type Format, formatOfName } from '../../formats/format-table.js';
import { isInside } from '../../io/file-system.js';
import { FormatError } from '../../io/format-error.js';
import { InputWindow } from '../../io/input-window.js';
import { pause } from '../../io/pacing.js';
import { type FileRoute, isFileRoute } from '../discover/route.js';
import { type Companion, CompanionPaths } from './companion-paths.js';
import type { PlanContext, PlannedModel } from './model.js';

export interface BufferPlan {
  /** The real path of every buffer that a model or a link to one was found to use. */
  readonly buffers: { has(path: string): boolean };
  /** For a buffer that will be replaced, a model that uses it and will not be. */
  readonly otherUsers: Map<string, string>;
}

/** Claims a place for each model's buffers. In place, it refuses a model whose buffer another needs as it is. */
export async function planBuffers(
  context: PlanContext,
  models: readonly PlannedModel[],
  links: readonly string[],
): Promise<BufferPlan> {
  const { fs, settings, destinations, index } = context;
  const users = new BufferUsers(context);
  const fileModels = models.filter(
    (model): model is PlannedModel & FileRoute => isFileRoute(model) && !model.cameraFormat,
  );
  // Where a buffer goes depends on what the inputs are, so all of them are found first.
  const found: { model: PlannedModel & FileRoute; paths: CompanionPaths; buffers: Companion[] }[] = [];
  for (const model of fileModels) {
    const paths = new CompanionPaths(context, model);
    const name = fs.paths.basename(model.input);
    const written = await users.buffersOf(model.from, model.folders.input, name, settings.format);
    for (const path of written) model.dependencies.push(path);
    found.push({
      model,
      paths,
      buffers: written.flatMap((path) => resultUnlessThrown(() => paths.findBuffer(path))),
    });
  }
  await users.addModels(links);

  const writers = new Map<string, Set<string>>();
  for (const { model, paths, buffers } of found) {
    await pause(settings.signal);
    for (const transfer of buffers.flatMap((buffer) =>
      resultUnlessThrown(() => paths.conversionOf(buffer)),
    )) {
      destinations.claim(transfer);
      model.bufferDestinations.push(transfer.destination);
      writers.set(
        transfer.destination,
        (writers.get(transfer.destination) ?? new Set<string>()).add(model.to),
      );
    }
  }

  const otherUsers = new Map<string, string>();
  const searches = new Set<string>();
  for (const model of fileModels) {
    const { outputRoot, root, hasRoot } = model.folders;
    const top = model.inPlace ? root : outputRoot;
    for (const buffer of model.bufferDestinations) {
      if (searches.has(`${buffer}\0${top}`) || fs.stat(buffer)?.kind !== 'file') continue;
      searches.add(`${buffer}\0${top}`);
      const others = (await users.find(buffer, top, hasRoot)).filter(
        (user) => !writers.get(buffer)?.has(user),
      );
      const otherUser = others.find((user) => !index.isExcluded(user)) ?? others[0];
      if (!otherUser) continue;
      otherUsers.set(buffer, otherUser);
      // What is excluded stops nothing, so it only draws the warning.
      if (!model.inPlace || index.isExcluded(otherUser)) continue;
      const remedy = destinations.isInput(otherUser) ? '' : 'convert both in one batch, or ';
      model.refusal ??= new FormatError(
        'unsupported',
        `The buffer ${fs.displayPath(buffer)} is shared with ${fs.displayPath(otherUser)}, which a change in place would break: ` +
          `${remedy}write to another folder.`,
      );
    }
  }
  return { buffers: users, otherUsers };
}

/** Ignores an error, since the conversion will meet the same one and report it for that model alone. */
function resultUnlessThrown<Result>(work: () => Result): Result[] {
  try {
    return [work()];
  } catch {
    return [];
  }
}

/** Which models use which buffers, by their real paths. Each model is read for that once. */
class BufferUsers {
  readonly #context: PlanContext;
  readonly #users = new Map<string, string[]>();
  readonly #buffersByModel = new Map<string, readonly string[]>();
  readonly #listedFolders = new Set<string>();
  readonly #walkedFolders = new Set<string>();

  constructor(context: PlanContext) {
    this.#context = context;
  }

  has(buffer: string): boolean {
    return this.#users.has(buffer);
  }

  /** The models that use `buffer`. It searches from the buffer's folder up to `top`, or `everywhere` under `top`. */
  async find(buffer: string, top: string, everywhere: boolean): Promise<readonly string[]> {
    const { fs, index } = this.#context;
    const nearby: string[] = [];
    if (everywhere && !this.#walkedFolders.has(top)) {
      this.#walkedFolders.add(top);
      for await (const entry of index.walk(top)) if (entry.role === 'model') nearby.push(entry.path);
    }
    for (
      let folder = fs.paths.dirname(buffer);
      isInside(fs, top, folder);
      folder = fs.paths.dirname(folder)
    ) {
      const names = this.#listedFolders.has(folder) ? [] : index.namesIn(folder);
      for (const name of names) if (!name.startsWith('.')) nearby.push(fs.paths.join(folder, name));
      this.#listedFolders.add(folder);
      if (folder === top) break;
    }
    await this.addModels(nearby);
    return this.#users.get(buffer) ?? [];
  }

  async addModels(paths: readonly string[]): Promise<void> {
    const { fs } = this.#context;
    for (const path of paths) {
      const name = fs.paths.basename(path);
      const format = formatOfName(name);
      if (format && hasBuffers(format) && fs.stat(path)?.kind === 'file')
        await this.buffersOf(fs.realPath(path), fs.paths.dirname(path), name);
    }
  }

  /**
   * The buffer paths in `file`, which start from `folder`. The file is opened only if its format may have buffers.
   * A bad file gives an empty list: its conversion will say what is wrong.
   */
  async buffersOf(file: string, folder: string, name: string, format?: Format): Promise<readonly string[]> {
    const { fs, settings } = this.#context;
    const claimed = format ?? formatOfName(name);
    if (claimed && !hasBuffers(claimed)) return [];
    const known = this.#buffersByModel.get(`${file}\0${folder}`);
    if (known) return known;
    await pause(settings.signal);
    const buffers = await fs
      .read(file, async (source) => {
        const input = new InputWindow(source, 'js');
        const found = chooseFormat(await readHead(input), name, { ...settings, format });
        return DESCRIPTORS[found].listBuffers?.(input) ?? [];
      })
      .catch(() => []);
    this.#buffersByModel.set(`${file}\0${folder}`, buffers);
    // Buffers outside the root count too, since other programs can still load the model.
    for (const path of buffers.map((written) => fs.paths.join(folder, written))) {
      if (!fs.stat(path)) continue;
      const buffer = fs.realPath(path);
      const users = this.#users.get(buffer) ?? [];
      users.push(file);
      this.#users.set(buffer, users);
    }
    return buffers;
  }
}

function hasBuffers(format: Format): boolean {
  return DESCRIPTORS[format].listBuffers !== undefined;
}
