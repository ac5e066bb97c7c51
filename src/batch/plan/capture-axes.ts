// Nerfstudio turns its poses upright, and leaves the COLMAP model that they came from with y down. One `from`, origin
// or up cannot describe both. They speak of the poses, and the model is first turned into the axes of those.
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
import { isFileRoute } from '../discover/route.js';
import type { Model, Planner } from './model.js';

/** By the folder of a capture. */
type Turns = Map<string | undefined, SignedPermutation>;

/** Sets the `turn` of the files of such a COLMAP model, and the `modelTurn` of the poses. */
export async function alignCaptureAxes(planner: Planner, models: readonly Model[]): Promise<void> {
  const cameras = models.filter((model) => model.cameras);
  const withColmap = new Set(
    cameras.filter((model) => model.cameras === 'colmap').map(({ capture }) => capture),
  );
  const poses = cameras.filter((model) => model.cameras !== 'colmap' && withColmap.has(model.capture));
  const turns: Turns = new Map();
  for (const model of poses) {
    try {
      const turn = await readTurn(planner, model);
      if (turn) turns.set(model.capture, turn);
    } catch (error) {
      model.refusal ??= error;
    }
  }
  for (const model of poses) model.modelTurn = turns.get(model.capture) ?? identity(3);
  if (turns.size === 0) return;

  const camerasAt = new Map(cameras.map((model) => [model.from, model]));
  for (const model of models) {
    const users = model.ties.flatMap((path) => camerasAt.get(path) ?? []);
    if (users.length === 0) model.turn = turnOfWorkspace(planner, model, turns);
    else if (users.every((user) => user.cameras === 'colmap')) model.turn = turns.get(users[0].capture);
  }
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
  { fs, index, settings }: Planner,
  poses: Model,
): Promise<SignedPermutation | undefined> {
  const { from, origin, rotation, up } = settings.choice;
  const readTurnFromModel = poses.cameras && DESCRIPTORS[poses.cameras].capture?.readTurnFromModel;
  // A mapping or a scale alone says nothing of a world, so it moves both alike.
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

/** For what COLMAP has made from its model, such as colmap/dense/0/fused.ply. */
function turnOfWorkspace({ fs }: Planner, { folders }: Model, turns: Turns): SignedPermutation | undefined {
  const { basename, dirname } = fs.paths;
  for (let folder = folders?.input ?? ''; folder !== dirname(folder); folder = dirname(folder)) {
    const turn = turns.get(dirname(folder));
    if (turn) return DESCRIPTORS.colmap.capture?.subfolders?.test(basename(folder)) ? turn : undefined;
  }
  return undefined;
}
