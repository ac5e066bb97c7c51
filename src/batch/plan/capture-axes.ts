// Nerfstudio turns its poses upright, and leaves the COLMAP model that they came from with y down. One `from` cannot
// describe both. It names the axes of the poses, and the model is first turned into those.
import { type Axes, axesAfter } from '../../core/conventions/axes.js';
import { presets, readConvention } from '../../core/conventions/convention.js';
import { readConversion } from '../../core/conventions/conversion.js';
import { identity, inverse, type SignedPermutation } from '../../core/conventions/signed-permutation.js';
import { changesNothing } from '../../core/quantities/rule.js';
import { DESCRIPTORS } from '../../formats/format-table.js';
import { FormatError } from '../../io/format-error.js';
import { isFileRoute } from '../discover/route.js';
import type { Model, Planner } from './model.js';

/** Tells each list of poses how its COLMAP model converts, and gives that model's files their conversion. */
export async function alignCaptureAxes(planner: Planner, models: readonly Model[]): Promise<void> {
  const { fs, index, settings } = planner;
  const cameras = models.filter((model) => model.capture !== undefined);
  const withSource = new Set(
    cameras.filter((model) => model.cameras === 'colmap').map(({ capture }) => capture),
  );
  const turns = new Map<unknown, SignedPermutation>();
  const lists: Model[] = [];
  for (const model of cameras) {
    const readTurn = model.cameras && DESCRIPTORS[model.cameras].capture?.readTurnFromModel;
    if (!readTurn || !isFileRoute(model) || !withSource.has(model.capture)) continue;
    lists.push(model);
    // A mapping or a scale alone names no axes, so it moves both alike.
    if (!settings.conventions || model.refusal) continue;
    const turn = await readTurn(
      index.captureFile(model.folders.input, fs.paths.basename(model.input), model.from),
    );
    if (changesNothing(turn)) continue;
    const from = readConvention('from', settings.conventions.from).axes;
    if (axesAfter(inverse(turn), from)[1] === 'D') turns.set(model.capture, turn);
    else model.refusal = wrongAxes(planner, turn);
  }
  for (const list of lists) list.modelTurn = turns.get(list.capture) ?? identity(3);
  if (!settings.conventions || turns.size === 0) return;

  const { from, to } = settings.conventions;
  const camerasAt = new Map<unknown, Model>(cameras.map((model) => [model.from, model]));
  for (const model of models) {
    const users = model.ties.flatMap((path) => camerasAt.get(path) ?? []);
    const capture = users.length > 0 ? captureOfSource(users) : captureOfWorkspace(planner, model, turns);
    const turn = turns.get(capture);
    if (!turn) continue;
    const axes = axesAfter(inverse(turn), readConvention('from', from).axes);
    model.conversion = readConversion({ from: axes, to, scale: settings.conversion.scale });
  }
}

function captureOfSource(users: readonly Model[]): string | undefined {
  return users.every(({ cameras }) => cameras === 'colmap') ? users[0].capture : undefined;
}

/** For what COLMAP has made from its model, such as colmap/dense/0/fused.ply: the capture that it lies in. */
function captureOfWorkspace(
  { fs }: Planner,
  { folders }: Model,
  turns: ReadonlyMap<unknown, unknown>,
): string | undefined {
  const { basename, dirname } = fs.paths;
  for (let folder = folders?.input ?? ''; folder !== dirname(folder); folder = dirname(folder)) {
    if (!turns.has(dirname(folder))) continue;
    return DESCRIPTORS.colmap.capture?.subfolders?.test(basename(folder)) ? dirname(folder) : undefined;
  }
  return undefined;
}

function wrongAxes({ settings: { spell } }: Planner, turn: SignedPermutation): FormatError {
  const axes: Axes = axesAfter(turn, presets.colmap.axes);
  const from = spell('from', axes === presets.nerfstudio.axes ? 'nerfstudio' : axes);
  return new FormatError(
    'unsupported',
    'By the applied_transform that nerfstudio reads or assumes, these poses and their COLMAP model are in different ' +
      `axes. Name those of the poses, with ${from}, and the model follows. If the model does not have y down, ` +
      `turn both alike with ${spell('mapping')}.`,
  );
}
