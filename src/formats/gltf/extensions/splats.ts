// KHR_gaussian_splatting keeps each coefficient of the spherical harmonics in an accessor of its own, as a colour.
import { runJob } from '../../../core/backends/run.js';
import { identity, timesSign } from '../../../core/conventions/signed-permutation.js';
import { makePlan } from '../../../core/plans/plan.js';
import { computes, type Rule } from '../../../core/quantities/rule.js';
import * as quantities from '../../../core/quantities/table.js';
import { setBounds } from '../accessors/bounds.js';
import type { AccessorRole } from '../accessors/changes.js';
import {
  addViewOf,
  allocateComponents,
  cloneAccessor,
  moveAccessor,
  readAccessor,
} from '../accessors/data.js';
import { Extremes } from '../accessors/extremes.js';
import { type ComponentArray, copyElements, elementOf } from '../accessors/layout.js';
import type { BufferStore } from '../buffers/buffer-store.js';
import { malformed, unsupported } from '../document/errors.js';
import { type LocatedPrimitive, pathOfPrimitive, vertexAccessorsOf } from '../document/primitives.js';
import { accessorAt, FLOAT, type Gltf, type Primitive, VERTEX_TARGET } from '../document/schema.js';
import { SPLAT_EXTENSION } from './catalog.js';

const BANDS = [quantities.harmonics1, quantities.harmonics2, quantities.harmonics3];

const ONE_FLOAT = elementOf({ type: 'SCALAR', componentType: FLOAT });
const COLOUR = elementOf({ type: 'VEC3', componentType: FLOAT });

const UNCHANGED_COLOUR: AccessorRole = { VEC3: identity(3) };
const NEGATED_COLOUR: AccessorRole = { VEC3: timesSign(identity(3), -1) };

const SHAPE_ROLES: readonly [string, AccessorRole][] = [
  [`${SPLAT_EXTENSION}:ROTATION`, { VEC4: quantities.rotation }],
  [coefficientName(0, 0), UNCHANGED_COLOUR],
  // The name in the extension's drafts.
  ['_ROTATION', { VEC4: quantities.rotation }],
];

const DRAFT_SCALE = '_SCALE';
const SCALE_NAMES = [`${SPLAT_EXTENSION}:SCALE`, DRAFT_SCALE];

/** Moves or mixes the harmonics of Gaussian splats, and returns what remains to be done to each attribute. */
export async function prepareSplats(
  store: BufferStore,
  primitives: readonly LocatedPrimitive[],
): Promise<Map<Primitive, Map<string, AccessorRole>>> {
  const rules = BANDS.map((quantity) => quantity.rule(store.task.conversion));
  const shared = sharedAccessors(primitives);
  /** For the accessors of a band, those that hold it mixed. */
  const mixedBands = new Map<string, number[]>();
  const scaleRoles = new Map<number, AccessorRole>();
  const rolesByPrimitive = new Map<Primitive, Map<string, AccessorRole>>();
  for (const located of primitives) {
    const { attributes, extensions } = located.primitive;
    if (!extensions?.[SPLAT_EXTENSION]) continue;
    const roles = new Map(SHAPE_ROLES);
    for (const name of SCALE_NAMES.filter((each) => each in attributes)) {
      const role = scaleRoles.get(attributes[name]) ?? (await roleOfScales(store, name, attributes[name]));
      scaleRoles.set(attributes[name], role);
      roles.set(name, role);
    }
    for (const [band, rule] of rules.entries()) {
      const names = rule.sources.map((_, index) => coefficientName(band + 1, index));
      if (!hasBand(store.gltf, located, names)) continue;
      const before = names.map((name) => attributes[name]);
      // Where coefficients only move, their accessors trade names and no byte does.
      let after = rule.sources.map((source) => before[source]);
      if (computes(rule)) {
        after = mixedBands.get(before.join()) ?? (await mixBand(store, before, rule, shared));
        mixedBands.set(before.join(), after);
      }
      for (const [index, name] of names.entries()) {
        attributes[name] = after[index];
        roles.set(name, !computes(rule) && rule.signs[index] < 0 ? NEGATED_COLOUR : UNCHANGED_COLOUR);
      }
    }
    rolesByPrimitive.set(located.primitive, roles);
    await store.task.pause();
  }
  return rolesByPrimitive;
}

/**
 * The extension's scales are lengths, and never negative. Some of its drafts stored logarithms under the same name,
 * and those that call them `_SCALE` do not say. Only a change of units has to know which they are.
 */
async function roleOfScales(store: BufferStore, name: string, index: number): Promise<AccessorRole> {
  const { gltf, task } = store;
  if (task.conversion.scale === 1) return { VEC3: quantities.size };
  const accessor = accessorAt(gltf, index);
  const { min } = accessor;
  const lowest =
    min?.length && min.every(Number.isFinite)
      ? min
      : new Extremes(3).include(await readAccessor(store, index)).min;
  if (lowest.some((value) => value < 0)) {
    task.warn(
      `${name} holds negative numbers, so it was scaled as logarithms, which drafts of ${SPLAT_EXTENSION} stored. ` +
        'The extension now requires lengths.',
    );
    // The zeros that an accessor without a view implies have to change too.
    if (accessor.bufferView === undefined) {
      const values = await readAccessor(store, index);
      moveAccessor(store, accessor, addViewOf(store, elementOf(accessor), values, VERTEX_TARGET));
    }
    return { VEC3: quantities.logSize };
  }
  if (name === DRAFT_SCALE) {
    task.warnIncomplete(
      `${name} is from a draft of ${SPLAT_EXTENSION}, and may hold lengths or logarithms. None is negative, so ` +
        'they were scaled as lengths: if they are logarithms, the splats have the wrong size.',
    );
  }
  return { VEC3: quantities.size };
}

function coefficientName(degree: number, index: number): string {
  return `${SPLAT_EXTENSION}:SH_DEGREE_${degree}_COEF_${index}`;
}

function sharedAccessors(primitives: readonly LocatedPrimitive[]): Set<number> {
  const seen = new Set<number>();
  const shared = new Set<number>();
  for (const { primitive } of primitives) {
    for (const index of vertexAccessorsOf(primitive)) {
      if (seen.has(index)) shared.add(index);
      seen.add(index);
    }
  }
  return shared;
}

function hasBand(gltf: Gltf, located: LocatedPrimitive, names: readonly string[]): boolean {
  const { attributes } = located.primitive;
  const present = names.find((name) => name in attributes);
  if (!present) return false;
  for (const name of names) {
    const accessor = accessorAt(gltf, attributes[name]);
    const path = `${pathOfPrimitive(located)}.attributes.${name}`;
    if (accessor?.type !== 'VEC3' || accessor.count !== accessorAt(gltf, attributes[present]).count) {
      throw malformed(`${path} is missing, or is not one colour for each splat: export the splats again.`);
    }
    if (accessor.componentType !== FLOAT) {
      throw unsupported(`${path} does not hold floats: export the splats without quantization.`);
    }
  }
  return true;
}

/** Stores the band's new coefficients, and returns their accessors: the old ones, or copies of those `shared`. */
async function mixBand(
  store: BufferStore,
  band: readonly number[],
  rule: Rule,
  shared: ReadonlySet<number>,
): Promise<number[]> {
  const { gltf, task } = store;
  // A plan needs the coefficients side by side, so there is a record for each channel of each splat.
  const layout = {
    element: ONE_FLOAT,
    count: 3 * accessorAt(gltf, band[0]).count,
    stride: band.length * ONE_FLOAT.size,
  };
  const floats = await allocateComponents(
    store,
    ONE_FLOAT,
    layout.count * band.length,
    `accessors[${band[0]}]`,
  );
  const records = new Uint8Array(floats.buffer);
  const coefficients: ComponentArray[] = [];
  for (const [at, index] of band.entries()) {
    coefficients.push(await readAccessor(store, index));
    copyElements(layout, records.subarray(at * ONE_FLOAT.size), coefficients[at], 'write');
  }
  const plan = makePlan(layout.stride, [{ rule, type: 'float32', at: 0 }]);
  runJob({ plan, view: records, byteOffset: 0, count: layout.count }, task.backend);

  const mixed: number[] = [];
  for (const [at, old] of band.entries()) {
    copyElements(layout, records.subarray(at * ONE_FLOAT.size), coefficients[at], 'read');
    const index = shared.has(old) ? cloneAccessor(gltf, old) : old;
    const accessor = accessorAt(gltf, index);
    moveAccessor(store, accessor, addViewOf(store, COLOUR, coefficients[at], VERTEX_TARGET));
    setBounds(accessor, new Extremes(3).include(coefficients[at]));
    mixed.push(index);
  }
  return mixed;
}
