// A capture is cameras together with the points, splats and meshes that they see. Half of one is of no use.
import type { CaptureFile, CaptureRules } from '../formats/descriptor.js';
import { chooseFormat, readHead } from '../formats/detect-format.js';
import { DESCRIPTORS, type Format, formatOfName } from '../formats/format-table.js';
import { FormatError } from '../io/format-error.js';
import { InputWindow } from '../io/input-window.js';
import { pause } from '../io/pacing.js';
import type { Batch } from './batch.js';
import { CompanionPaths } from './companion-paths.js';
import type { Folders, Model } from './model.js';
import { captureFileAt } from './walk-folder.js';

/** A model in a folder, with a file at both ends. */
type PlacedModel = Model & { readonly from: string; readonly folders: Folders };

/** Finds the captures among a batch's models, and the files that they need and that were not asked for. */
export class Captures {
  readonly #batch: Batch;
  /** The real path of each capture's top folder. */
  readonly #tops = new Set<string>();
  /** For each file that a capture needs, the tops of the captures that do. */
  readonly #neededBy = new Map<unknown, string[]>();
  /** Each model of the batch, by its input and its output. */
  readonly #routes = new Set<string>();
  readonly #listings = new Map<string, string[]>();
  /** For each folder, the parts that are needed by cameras outside the batch, each with one such file's name. */
  readonly #bystanders = new Map<string, Map<string, string>>();

  constructor(batch: Batch) {
    this.#batch = batch;
  }

  /** Returns the models, each file of cameras marked and followed by its further parts. */
  async complete(models: readonly Model[]): Promise<Model[]> {
    for (const model of models) this.#routes.add(routeOf(model));
    const completed: Model[] = [];
    for (const model of models) {
      const format = isPlaced(model) ? await this.#formatOf(model) : undefined;
      const rules = format && DESCRIPTORS[format].capture;
      completed.push(...(rules && isPlaced(model) ? await this.#withParts(model, format, rules) : [model]));
    }
    return completed;
  }

  /** The tops of the captures that a model belongs to: those that need it, and those whose folder it lies under. */
  of({ from, folders }: Model): string[] {
    const tops = [...(this.#neededBy.get(from) ?? [])];
    if (!folders || this.#tops.size === 0) return tops;
    const { dirname } = this.#batch.fs.paths;
    for (let folder = folders.input; ; folder = dirname(folder)) {
      if (this.#tops.has(folder)) tops.push(folder);
      if (folder === dirname(folder)) return tops;
    }
  }

  /** What is wrong with the parts is kept for the model's conversion, so that its whole capture fails. */
  async #withParts(model: PlacedModel, format: Format, rules: CaptureRules): Promise<Model[]> {
    const { fs, settings } = this.#batch;
    await pause(settings.signal);
    const folder = model.folders.input;
    const levels = rules.levelsBelowTop?.(folder.split(fs.paths.sep)) ?? 0;
    const top = fs.paths.join(folder, ...Array.from({ length: levels }, () => '..'));
    this.#tops.add(top);
    const lead = { ...model, capture: { format } };
    try {
      const name = fs.paths.basename(model.input);
      const paths = await rules.listParts(this.#fileAt(folder, name, model.from));
      const isFoundByName = paths.includes(name);
      if (isFoundByName && fs.paths.basename(model.output) !== name) {
        throw new FormatError(
          'unsupported',
          `Readers find this file by its name: name the output ${name} too.`,
        );
      }
      const parts = paths.filter((path) => path !== name).map((path) => this.#placePart(lead, path));
      for (const { from } of parts) this.#need(from, top);
      if (model.inPlace) await this.#refuseBystanders(lead, parts, top);
      else if (isFoundByName) await this.#refuseLeftovers(lead, paths, rules);
      const newParts = parts.filter((part) => !this.#routes.has(routeOf(part)));
      for (const part of newParts) this.#routes.add(routeOf(part));
      return [lead, ...newParts];
    } catch (failure) {
      return [{ ...model, capture: { format, failure } }];
    }
  }

  /** A part is found and placed as a companion is, and then converts as a model of its own. */
  #placePart(lead: PlacedModel, written: string): PlacedModel {
    const { fs } = this.#batch;
    const { dirname, join } = fs.paths;
    const paths = new CompanionPaths(this.#batch, lead, lead.folders);
    const { path, file } = paths.findRequired(written, 'file');
    const input = join(dirname(lead.input), path);
    const transfer = lead.inPlace ? { name: input, destination: file } : paths.copyOf({ path, file });
    if (!transfer || 'problem' in transfer) {
      const { problem = 'would be replaced', remedy = 'write to another folder' } = transfer ?? {};
      throw new FormatError(
        'unsupported',
        `The file '${written}' has to convert too, but ${problem}: ${remedy}.`,
      );
    }
    return {
      input,
      output: transfer.name,
      from: file,
      to: transfer.destination,
      size: fs.stat(file)?.size ?? 0,
      inPlace: lead.inPlace,
      folders: { ...lead.folders, input: dirname(file), output: dirname(transfer.destination) },
      capture: { lead },
    };
  }

  /** Other cameras that use the same points would no longer fit them. They may lie beside either, or at the top. */
  async #refuseBystanders(lead: PlacedModel, parts: readonly PlacedModel[], top: string): Promise<void> {
    for (const part of parts) {
      for (const folder of [lead.folders.input, part.folders.input, top]) {
        const users = this.#bystanders.get(folder) ?? (await this.#findBystanders(folder));
        if (!users.has(part.from)) continue;
        throw new FormatError(
          'unsupported',
          `${part.input} is shared with ${users.get(part.from)}, which a change in place would break: ` +
            'convert both in one batch, or write to another folder.',
        );
      }
    }
  }

  /** Files that are in the output folder already, and that readers would take for parts, or instead of them. */
  async #refuseLeftovers(lead: PlacedModel, paths: readonly string[], rules: CaptureRules): Promise<void> {
    const { fs } = this.#batch;
    const folder = lead.folders.output;
    if (fs.stat(folder)?.kind !== 'folder') return;
    const output = this.#fileAt(folder, fs.paths.basename(lead.output), lead.from);
    const neighbours = [...paths, ...output.neighbours];
    const afterwards = await rules.listParts({ ...output, neighbours }).catch(() => []);
    const leftover = afterwards.find((name) => !paths.includes(name));
    if (!leftover) return;
    throw new FormatError(
      'unsupported',
      `The output folder holds ${leftover}, which readers would take for a part of the result: ` +
        'remove the older model, or write to another folder.',
    );
  }

  async #findBystanders(folder: string): Promise<Map<string, string>> {
    const { fs, outputs } = this.#batch;
    const realPathOf = (path: string): string => fs.realPath(fs.paths.join(folder, path));
    const users = new Map<string, string>();
    for (const name of this.#namesIn(folder)) {
      const format = formatOfName(name);
      const rules = format && DESCRIPTORS[format].capture;
      if (!rules || outputs.isInput(realPathOf(name))) continue;
      const file = this.#fileAt(folder, name, fs.paths.join(folder, name));
      const paths = await rules.listParts(file).catch(() => []);
      // One file of a COLMAP model in the batch brings the others.
      if (paths.some((path) => formatOfName(path) === format && outputs.isInput(realPathOf(path)))) continue;
      for (const path of paths) users.set(realPathOf(path), name);
    }
    this.#bystanders.set(folder, users);
    return users;
  }

  /**
   * As its conversion will tell it, since a cameras.json may hold what a transforms.json does. A file that is named
   * as a mesh or as splats is not opened. If opening fails, so will its conversion.
   */
  async #formatOf({ from, input }: PlacedModel): Promise<Format | undefined> {
    const { fs, settings } = this.#batch;
    const name = fs.paths.basename(input);
    const claimed = settings.format ?? formatOfName(name);
    if (claimed && !DESCRIPTORS[claimed].capture) return claimed;
    return fs
      .read(from, async (source) =>
        chooseFormat(await readHead(new InputWindow(source, 'js')), name, settings),
      )
      .catch(() => claimed);
  }

  #need(file: string, top: string): void {
    const tops = this.#neededBy.get(file) ?? [];
    if (!tops.includes(top)) this.#neededBy.set(file, [...tops, top]);
  }

  #fileAt(folder: string, name: string, file: string): CaptureFile {
    return { ...captureFileAt(this.#batch.fs, file, this.#namesIn(folder)), name };
  }

  #namesIn(folder: string): string[] {
    const names = this.#listings.get(folder) ?? this.#batch.fs.list(folder).map(({ name }) => name);
    this.#listings.set(folder, names);
    return names;
  }
}

function isPlaced(model: Model): model is PlacedModel {
  return typeof model.from === 'string' && model.folders !== undefined;
}

function routeOf({ from, to }: Model): string {
  return `${from}\0${to}`;
}
