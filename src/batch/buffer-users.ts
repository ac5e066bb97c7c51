import { chooseFormat, readHead } from '../formats/detect-format.js';
import type { FileSettings } from '../formats/file-options.js';
import { DESCRIPTORS, type Format, formatOfName } from '../formats/format-table.js';
import { type FileSystem, isInside } from '../io/file-system.js';
import { InputWindow } from '../io/input-window.js';
import { pause } from '../io/pacing.js';
import { walkFolder } from './walk-folder.js';

/** Which models use which buffers. Each model is read for that once, when it first matters. All paths are real. */
export class BufferUsers {
  readonly #fs: FileSystem;
  readonly #settings: FileSettings;
  readonly #users = new Map<string, string[]>();
  readonly #buffers = new Map<string, readonly string[]>();
  readonly #listedFolders = new Set<string>();
  readonly #walkedFolders = new Set<string>();

  constructor(fs: FileSystem, settings: FileSettings) {
    this.#fs = fs;
    this.#settings = settings;
  }

  /**
   * The buffers of an input, as it names them. A file whose name or given format has none is not opened.
   * A bad file has none either: its conversion will say what is wrong.
   */
  async buffersOf(file: string, name: string): Promise<readonly string[]> {
    const claimed = this.#settings.format ?? formatOfName(name);
    return claimed && !hasBuffers(claimed) ? [] : this.#survey(file, name, this.#settings.format);
  }

  /**
   * The users of `buffer` among the inputs and the models near it: those in its folder and in each above it up
   * to `top`, or with `everywhere`, all under `top`.
   */
  async find(buffer: string, top: string, everywhere: boolean): Promise<readonly string[]> {
    const fs = this.#fs;
    if (everywhere && !this.#walkedFolders.has(top)) {
      this.#walkedFolders.add(top);
      const { models } = await walkFolder(fs, top, { signal: this.#settings.signal });
      await this.#surveyNeighbours(models);
    }
    for (
      let folder = fs.paths.dirname(buffer);
      isInside(fs, top, folder);
      folder = fs.paths.dirname(folder)
    ) {
      if (!this.#listedFolders.has(folder)) {
        const files = fs.list(folder).filter(({ kind }) => kind === 'file');
        await this.#surveyNeighbours(files.map(({ name }) => fs.paths.join(folder, name)));
        this.#listedFolders.add(folder);
      }
      if (folder === top) break;
    }
    return this.#users.get(buffer) ?? [];
  }

  async #surveyNeighbours(files: readonly string[]): Promise<void> {
    for (const file of files) {
      const name = this.#fs.paths.basename(file);
      const format = formatOfName(name);
      if (format && hasBuffers(format)) await this.#survey(file, name, undefined);
    }
  }

  async #survey(file: string, name: string, format: Format | undefined): Promise<readonly string[]> {
    const known = this.#buffers.get(file);
    if (known) return known;
    await pause(this.#settings.signal);
    const fs = this.#fs;
    const buffers = await fs
      .read(file, async (source) => {
        const input = new InputWindow(source, 'js');
        const found = chooseFormat(await readHead(input), name, { ...this.#settings, format });
        return DESCRIPTORS[found].listBuffers?.(input, () => pause(this.#settings.signal)) ?? [];
      })
      .catch(() => []);
    this.#buffers.set(file, buffers);
    // Also those out of the model's reach: it cannot be converted then, but other programs can still load it.
    for (const path of buffers) {
      const named = fs.paths.join(fs.paths.dirname(file), path);
      if (!fs.stat(named)) continue;
      const buffer = fs.realPath(named);
      const users = this.#users.get(buffer);
      if (users) users.push(file);
      else this.#users.set(buffer, [file]);
    }
    return buffers;
  }
}

function hasBuffers(format: Format): boolean {
  return DESCRIPTORS[format].listBuffers !== undefined;
}
