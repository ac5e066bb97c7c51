// Nerfstudio turns its poses upright, and leaves the COLMAP model that they came from with y down. One `from`, origin
// or up cannot describe both. So the options apply to the poses, and the model is first turned into their axes.
import { axesAfter } from '../../core/conventions/axes.js';
import { presets, readConvention } from '../../core/conventions/convention.js';
import { type Conversion, withoutPlacement, withPlacement } from '../../core/conventions/conversion.js';
import {
  identity,
  inverse,
  product,
  type SignedPermutation,
} from '../../core/conventions/signed-permutation.js';
import { applied, changesNothing } from '../../core/quantities/rule.js';
import { DESCRIPTORS } from '../../formats/format-table.js';
import { FormatError } from '../../io/format-error.js';
import { capturesAbove } from '../discover/discover.js';
import { isFileRoute } from '../discover/route.js';
import type { PlanContext, PlannedModel } from './model.js';

/** Sets the `turnToPoses` of the files of such a COLMAP model, and the `modelTurn` of the poses. */
export async function alignCaptureAxes(context: PlanContext, models: readonly PlannedModel[]): Promise<void> {
  const cameras = new Map(models.filter((model) => model.cameraFormat).map((model) => [model.from, model]));
  const poses = [...cameras.values()].filter((model) => model.cameraFormat !== 'colmap');
  if (poses.length === 0 || poses.length === cameras.size) return;

  // For each file that COLMAP has made, the folder of its capture.
  const workspaces = await workspacesOf(context, poses);
  const colmapFiles = new Map<PlannedModel, string | undefined>();
  const colmapModels = new Map<string | undefined, PlannedModel>();
  for (const model of models) {
    const users = model.cameraFiles.flatMap((path) => cameras.get(path) ?? []);
    if (users.some((user) => user.cameraFormat !== 'colmap')) continue;
    const [workspace] = capturesAbove(context.fs, workspaces, model.folders?.input ?? '');
    const capture = workspaces.get(workspace) ?? users[0]?.capture;
    colmapFiles.set(model, capture);
    if (model.cameraFormat) colmapModels.set(capture, model);
  }

  const turns = new Map<string | undefined, SignedPermutation>();
  const derived = poses.filter(({ capture }) => colmapModels.has(capture));
  for (const model of derived) {
    try {
      const turn = await readTurn(context, model);
      if (turn) turns.set(model.capture, turn);
    } catch (error) {
      model.refusal ??= error;
    }
  }
  for (const model of derived) {
    model.modelTurn = turns.get(model.capture) ?? identity(3);
    // The new applied_transform is true only if the model is written too.
    model.cameraFiles.push(...(colmapModels.get(model.capture)?.cameraFiles ?? []));
  }
  for (const [model, capture] of colmapFiles) model.turnToPoses = turns.get(capture);
}

/** The conversion for a file that first takes `turn`. */
export function afterTurn(conversion: Conversion, turn: SignedPermutation): Conversion {
  const { placement, world } = conversion;
  const unplaced = withoutPlacement(conversion);
  const key = `${unplaced.key} after ${turn.sources} ${turn.signs}`;
  const turned = { ...unplaced, key, world: product(world, turn) };
  return placement
    ? withPlacement(turned, applied(inverse(turn), placement.origin), placement.rotation)
    : turned;
}

async function readTurn(
  { fs, index, settings }: PlanContext,
  poses: PlannedModel,
): Promise<SignedPermutation | undefined> {
  const { from, origin, rotation, up } = settings.choice;
  const readTurnFromModel = poses.cameraFormat && DESCRIPTORS[poses.cameraFormat].capture?.readTurnFromModel;
  // A mapping or a scale alone names no axes, so it applies to the poses and the model alike.
  if (!readTurnFromModel || !isFileRoute(poses) || !(from ?? origin ?? rotation ?? up)) return undefined;
  const name = fs.paths.basename(poses.input);
  const turn = await readTurnFromModel(index.captureFile(poses.folders.input, name, poses.from));
  if (changesNothing(turn)) return undefined;
  // With `up` the result stands upright whatever `from` says.
  if (!from || up || axesAfter(inverse(turn), readConvention('from', from).axes)[1] === 'D') return turn;
  const { spell } = settings;
  const axes = axesAfter(turn, presets.colmap.axes);
  throw new FormatError(
    'unsupported',
    'By the applied_transform that nerfstudio reads or assumes, these poses and their COLMAP model are in different ' +
      `axes. Name those of the poses, with ${spell('from', axes === presets.nerfstudio.axes ? 'nerfstudio' : axes)}, ` +
      `and the model follows. If the model does not have y down, use ${spell('up', 'cameras')} instead.`,
  );
}

/** From the real path of each folder such as colmap/ to the capture that has it, or links to it. */
async function workspacesOf(
  { index }: PlanContext,
  poses: readonly PlannedModel[],
): Promise<Map<string, string>> {
  const workspaces = new Map<string, string>();
  for (const capture of new Set(poses.flatMap((model) => model.capture ?? []))) {
    for (const { path, target = path } of await index.workspacesIn(capture)) {
      workspaces.set(target, capture);
      for await (const below of index.walk(target, { depth: 1 })) {
        if (below.target && below.capture) workspaces.set(below.target, capture);
      }
    }
  }
  return workspaces;
}
