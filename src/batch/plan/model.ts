import type { SignedPermutation } from '../../core/conventions/signed-permutation.js';
import type { CaptureContext } from '../../formats/converter.js';
import type { Format } from '../../formats/format-table.js';
import type { FileSystem, Transfer } from '../../io/file-system.js';
import type { FolderIndex } from '../discover/folder-index.js';
import type { Route } from '../discover/route.js';
import type { BatchSettings } from '../request.js';
import type { Destinations } from './destinations.js';

/**
 * A file to convert. It starts as a bare route, and the steps of `plan` fill in the rest, in the order of the
 * sections below. Nothing changes it after planning.
 */
export interface PlannedModel extends Route {
  // Set by `addCaptureParts` (capture-parts.ts).
  /** The format, if the file holds cameras. */
  cameraFormat?: Format;
  /** The folder of the capture, if the file holds cameras. */
  capture?: string;
  /** Set if the file converts only because this other one needs it. That one's report covers both. */
  readonly neededBy?: PlannedModel;
  /** The camera files that it is committed with: itself, those that need it, and those that it was made from. */
  readonly cameraFiles: string[];
  /** The files that convert with it, by the paths that it gives them. `planBuffers` adds a glTF's buffers. */
  readonly dependencies: string[];

  // Set by `alignCaptureAxes` (capture-axes.ts), which also adds to `cameraFiles`.
  /** On the files of a COLMAP model: the turn that first brings them into the axes of the capture's poses. */
  turnToPoses?: SignedPermutation;
  /** On those poses: the same turn, which their applied_transform has to allow for. */
  modelTurn?: SignedPermutation;

  // Set by `planBuffers` (buffers.ts).
  readonly bufferDestinations: string[];

  // Set by any of those steps, or by the checks of in-place.ts.
  readonly warnings: string[];
  /** The error that it fails with, before any conversion. */
  refusal?: unknown;
}

/** Shared by the steps of planning. */
export interface PlanContext {
  readonly fs: FileSystem;
  readonly settings: BatchSettings;
  readonly index: FolderIndex;
  readonly destinations: Destinations;
}

export function startPlanning(route: Route): PlannedModel {
  return { ...route, dependencies: [], bufferDestinations: [], cameraFiles: [], warnings: [] };
}

export function transferOf({ from, input, output }: Route, destination: string): Transfer {
  return { kind: 'model', source: typeof from === 'string' ? from : input, destination, name: output };
}

/** Returns undefined unless the file holds cameras, or cameras need it. */
export function captureContextOf(fs: FileSystem, model: PlannedModel): CaptureContext | undefined {
  const { input, folders, cameraFiles, modelTurn } = model;
  if (!folders || cameraFiles.length === 0) return undefined;
  const hasFolder = (path: string): boolean => fs.stat(fs.paths.join(folders.input, path))?.kind === 'folder';
  return { name: fs.paths.basename(input), modelTurn, hasFolder };
}
