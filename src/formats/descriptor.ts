import type { SignedPermutation } from '../core/conventions/signed-permutation.js';
import type { InputWindow } from '../io/input-window.js';
import type { FormatConverter } from './converter.js';

/** All that the rest of the package knows of a format. The code behind it is loaded when a file needs it. */
export interface FormatDescriptor {
  /** Its name in prose, such as `'glTF'`. */
  readonly title: string;
  /** Matches the names of its files, in lower case. */
  readonly names: RegExp;
  /** Whether its files are archives, so that only unpacking tells them from others. */
  readonly isArchive?: boolean;
  /** Whether an empty file is a valid one. */
  readonly mayBeEmpty?: boolean;
  /** For a format that holds cameras. Each of its files makes a capture of the folder that it is in. */
  readonly capture?: CaptureRules;
  /** How sure the start of a file makes it that the file has this format, if at all. */
  recognise(head: FileHead): Certainty | undefined;
  loadConverter(): Promise<FormatConverter>;
  /**
   * The files that a model refers to and that are converted with it, as paths from its folder. A batch asks
   * beforehand, since models that share one have to be written together.
   */
  listBuffers?(input: InputWindow): Promise<string[]>;
  /** The files that a library names in turn, for a format that has material libraries. */
  readMaterialLibrary?(bytes: Uint8Array): Promise<MaterialLibrary>;
}

/** `'certain'` and `'ruled-out'` outrank the file's name, which outranks the other two. */
export type Certainty = 'certain' | 'likely' | 'possible' | 'ruled-out';

export interface CaptureRules {
  /** Whether a file that a walk has found under one of the format's names has the format. Such names are common. */
  confirm(file: CaptureFile): Promise<boolean>;
  /**
   * The files that have to convert along with this one, as paths from its folder. It is among them itself
   * if readers find it by its name. Throws a `FormatError` if one is known to be missing.
   */
  listParts(file: CaptureFile): Promise<string[]>;
  /** How many levels a file in these `folders` lies below its capture's folder, such as 2 for sparse/0. Default 0. */
  levelsBelowTop?(folders: readonly string[]): number;
  /** Matches the subfolders of a capture that may hold such a file, such as sparse. */
  readonly subfolders?: RegExp;
  /** For poses that may have been made from a COLMAP model: the change from its axes to theirs. */
  readTurnFromModel?(file: CaptureFile): Promise<SignedPermutation>;
}

export interface CaptureFile {
  readonly name: string;
  /** The names in its folder. */
  readonly neighbours: readonly string[];
  readBytes(): Promise<Uint8Array>;
  /** Whether `path` leads to a folder from the file's own. */
  hasFolder(path: string): boolean;
}

/** The start of a file. */
export interface FileHead {
  /** Its first 512 bytes, or all of a shorter one. */
  readonly bytes: Uint8Array;
  /** Those bytes as characters, from the first that is neither a byte order mark nor a blank. UTF-16 is narrowed. */
  readonly text: string;
  /** The length of the whole file, where it is known. */
  readonly size?: number;
}

/** A companion that is copied as it is, and that has companions of its own. */
export interface MaterialLibrary {
  /** For each file that it names, the paths that may be meant, the likeliest first. */
  readonly files: readonly { readonly kind: string; readonly paths: readonly string[] }[];
  /** What it holds in the model's axes, such as `'a cube map'`, which a copy leaves as it was. */
  readonly spatialContent?: string;
}
