// A batch is any number of models in folders, from one upwards. Its steps, each in a file of its name:
// walk-folder finds models, model places them, captures adds the files that cameras need, plan-batch groups them, and
// run-batch converts each group with its companions into outputs, which holds them back until the group is whole.
import type { FileSystem, Transfer } from '../io/file-system.js';
import { BufferUsers } from './buffer-users.js';
import type { BatchSettings, Model } from './model.js';
import { Outputs } from './outputs.js';

/** What the models of one call or command have in common. */
export interface Batch {
  readonly fs: FileSystem;
  readonly settings: BatchSettings;
  readonly outputs: Outputs;
  readonly bufferUsers: BufferUsers;
  /** What keeping a companion came to, so that the next model in the folder need not look again. */
  readonly kept: Map<string, Kept>;
}

/** The copies that an image or a library needs, and what to say of those that cannot be made. */
export interface Kept {
  readonly copies: Transfer[];
  readonly warnings: { readonly message: string; readonly isIncomplete: boolean }[];
}

/** Models that are written together or not at all, because they share a buffer or are one capture. */
export class Group {
  readonly models: readonly Model[];
  /** All that the group needs written, by destination. */
  readonly transfers = new Map<string, Transfer>();
  /** The buffers that no model outside the group was found to use, each with the folder that was searched. */
  readonly ownBuffers = new Set<string>();
  readonly destinations: ReadonlySet<unknown>;
  /** The formats of its files of cameras. It is a capture if there are any. */
  readonly cameraFormats: ReadonlySet<string>;

  constructor(models: readonly Model[]) {
    // Cameras go first, since they refuse what others take, and are quick to convert.
    this.models = models.toSorted((a, b) => Number(!a.capture) - Number(!b.capture));
    this.cameraFormats = new Set(models.flatMap(({ capture }) => capture?.format ?? []));
    this.destinations = new Set(models.map(({ to }) => to));
  }
}

export function createBatch(fs: FileSystem, settings: BatchSettings): Batch {
  const outputs = new Outputs(fs, settings);
  return { fs, settings, outputs, bufferUsers: new BufferUsers(fs, settings), kept: new Map() };
}
