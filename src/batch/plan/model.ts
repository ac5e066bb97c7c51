import type { SignedPermutation } from '../../core/conventions/signed-permutation.js';
import type { CaptureContext } from '../../formats/converter.js';
import type { Format } from '../../formats/format-table.js';
import type { FileSystem, Transfer } from '../../io/file-system.js';
import type { FolderIndex } from '../discover/folder-index.js';
import type { Route } from '../discover/route.js';
import type { BatchSettings } from '../request.js';
import type { Destinations } from './destinations.js';

/** A file to convert, with what planning has found out about it. */
export interface PlannedModel extends Route {
  /** The files that convert with it, such as its buffers, by the paths that it gives them. */
  readonly dependencies: string[];
  /** Where its buffers go. */
  readonly buffers: string[];
  /** The files of cameras that it is written together with: itself, those that need it, and those it was made from. */
  readonly cameraFiles: string[];
  readonly warnings: string[];
  /** For a file of cameras: its format, and the folder of its capture. */
  cameras?: Format;
  capture?: string;
  /** For a file that converts only because this other one needs it. That one's report covers both. */
  readonly neededBy?: PlannedModel;
  /** For poses whose COLMAP model converts too: how that is turned first, to be in their axes. */
  modelTurn?: SignedPermutation;
  /** That turn, for the files of such a model. */
  turn?: SignedPermutation;
  /** Why it cannot convert. */
  refusal?: unknown;
}

/** What the parts of planning work with. */
export interface PlanContext {
  readonly fs: FileSystem;
  readonly settings: BatchSettings;
  readonly index: FolderIndex;
  readonly destinations: Destinations;
}

export function unplannedModel(route: Route): PlannedModel {
  return { ...route, dependencies: [], buffers: [], cameraFiles: [], warnings: [] };
}

export function transferOf({ from, input, output }: Route, destination: string): Transfer {
  return { kind: 'model', source: typeof from === 'string' ? from : input, destination, name: output };
}

/** For a file of cameras, or one that cameras need. */
export function captureContextOf(fs: FileSystem, model: PlannedModel): CaptureContext | undefined {
  const { input, folders, cameraFiles, modelTurn } = model;
  if (!folders || cameraFiles.length === 0) return undefined;
  const hasFolder = (path: string): boolean => fs.stat(fs.paths.join(folders.input, path))?.kind === 'folder';
  return { name: fs.paths.basename(input), modelTurn, hasFolder };
}
