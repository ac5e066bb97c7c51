// The parts of a known extension that no rule converts, and the conversions that they would have to follow.
import { applied, changesNothing } from '../../../core/quantities/rule.js';
import { direction } from '../../../core/quantities/table.js';
import type { FileTask } from '../../converter.js';
import type { Gltf } from '../document/schema.js';
import { matchesOf } from './pointers.js';

export interface UnconvertibleData {
  readonly pointers: readonly string[];
  /** Whether the conversion would have to change the `value` that one of the pointers leads to. */
  isAffected(task: FileTask, value: unknown, gltf: Gltf): boolean;
  /** Whether the data is in the world's axes, and not in a node's. `isAffected` is then asked of a placement too. */
  readonly isInWorld?: boolean;
  /** A sentence that names the data. */
  readonly problem: string;
  /** By default the model is refused. */
  readonly report?: 'warn' | 'warnIncomplete';
}

export function reportUnconvertible(
  gltf: Gltf,
  unconvertible: readonly UnconvertibleData[],
  task: FileTask,
): void {
  for (const { pointers, isAffected, problem, report = 'refuseUnlessPartial' } of unconvertible) {
    if (matchesOf(gltf, pointers).some((value) => isAffected(task, value, gltf))) task[report](problem);
  }
}

/** Fields that only earlier drafts of an extension have. Those drafts are not described. */
export function draftFields(
  extension: string,
  pointers: readonly string[],
  isAffected: UnconvertibleData['isAffected'],
): UnconvertibleData {
  const problem = `The extension ${extension} has data in the form of an earlier draft, which cannot be converted.`;
  return { pointers, isAffected, problem };
}

export function changesAxes({ conversion }: FileTask): boolean {
  return !changesNothing(direction.rule(conversion));
}

export function changesUnits({ conversion }: FileTask): boolean {
  return conversion.scale !== 1;
}

export function changesAxesOrUnits(task: FileTask): boolean {
  return changesAxes(task) || changesUnits(task);
}

/** Whether y trades places with another axis, which tips over a shape that is the same upside down. */
export function movesY({ conversion }: FileTask): boolean {
  return conversion.world.sources[1] !== 1;
}

/** Whether +y becomes any other direction. */
export function changesUp({ conversion }: FileTask): boolean {
  return applied(direction.rule(conversion), [0, 1, 0])[1] !== 1;
}

/** Whether `value` is a list that holds something other than zeros. */
export function isNonZero(value: unknown): boolean {
  return Array.isArray(value) && value.some((item) => item !== 0);
}
