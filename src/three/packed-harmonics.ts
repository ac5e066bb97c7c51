// The view-dependent colour of three's Gaussian splats. Each band is an attribute of 32-bit words, whose bytes are
// the red, green and blue of one coefficient after another, and then padding. A byte b stands for (b − 128) / 128.
import { runJob } from '../core/backends/run.js';
import { arrayName } from '../core/checks/arrays.js';
import type { MeshSettings } from '../core/mesh/parts.js';
import { isEmpty, makePlan, type Plan, SCALAR_BYTES } from '../core/plans/plan.js';
import type { Quantity } from '../core/quantities/table.js';
import * as quantities from '../core/quantities/table.js';
import type { AttributeLike, GeometryLike } from './geometry-like.js';

const BANDS: readonly (readonly [string, Quantity])[] = [
  ['sphericalHarmonics1', quantities.harmonics1],
  ['sphericalHarmonics2', quantities.harmonics2],
  ['sphericalHarmonics3', quantities.harmonics3],
];
const CHANNELS = [0, 1, 2];
const ZERO_BYTE = 128;
/** The unpacked floats of this many splats stay in the cache. */
const SPLATS_PER_BATCH = 1024;

/** Checks the bands, and returns the function that converts them. */
export function prepareHarmonics(
  splats: readonly { name: string; geometry: GeometryLike }[],
  settings: MeshSettings,
): () => void {
  const plans = new Map<AttributeLike, Plan>();
  for (const { name, geometry } of splats) {
    for (const [key, band] of BANDS) {
      const attribute = geometry.attributes[key];
      if (attribute)
        plans.set(attribute, unpackedPlan(`${name}.attributes.${key}`, attribute, band, settings));
    }
  }
  return () => {
    const done = new Set<unknown>();
    for (const [attribute, plan] of plans) {
      if (isEmpty(plan)) continue;
      if (!done.has(attribute.array)) convertBand(attribute, plan, settings);
      done.add(attribute.array);
      attribute.needsUpdate = true;
    }
  };
}

/** The plan for records that have a float for each of a splat's bytes. */
function unpackedPlan(name: string, attribute: AttributeLike, band: Quantity, settings: MeshSettings): Plan {
  const words = Math.ceil((CHANNELS.length * band.length) / 4);
  if (arrayName(attribute.array) !== 'Uint32Array' || attribute.itemSize !== words || attribute.data) {
    throw new TypeError(
      `${name} is not packed as three's splat loaders pack it: use a Uint32Array of its own, with itemSize ${words}.`,
    );
  }
  const rule = band.rule(settings.conversion);
  const bindings = CHANNELS.map((channel) => ({
    rule,
    type: 'float32' as const,
    at: rule.sources.map(
      (_, coefficient) => (coefficient * CHANNELS.length + channel) * SCALAR_BYTES.float32,
    ),
  }));
  return makePlan(4 * words * SCALAR_BYTES.float32, bindings);
}

function convertBand({ array, itemSize }: AttributeLike, plan: Plan, { backend }: MeshSettings): void {
  // This class rounds, and stops at 0 and 255 where others would wrap round.
  const bytes = new Uint8ClampedArray(array.buffer, array.byteOffset, array.byteLength);
  const splatBytes = 4 * itemSize;
  const floats = new Float32Array(SPLATS_PER_BATCH * splatBytes);
  for (let start = 0; start < bytes.length; start += floats.length) {
    const length = Math.min(floats.length, bytes.length - start);
    for (let at = 0; at < length; at++) floats[at] = bytes[start + at] - ZERO_BYTE;
    runJob({ plan, view: floats, byteOffset: 0, count: length / splatBytes }, backend);
    for (let at = 0; at < length; at++) bytes[start + at] = floats[at] + ZERO_BYTE;
  }
}
