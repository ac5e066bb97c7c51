import { readBackend } from '../backends/run.js';
import { readConversion } from '../conventions/conversion.js';
import { ItemPlans } from '../plans/item-plans.js';
import * as quantities from '../quantities/table.js';
import type { FloatArray } from './array-types.js';
import type { BufferFunction } from './destination.js';
import { readFloatItems } from './floats.js';
import { type ItemRange, jobFor } from './items.js';
import { type ConvertOptions, HARMLESS_KEYS } from './options.js';
import { perform } from './work.js';

export interface FlipVOptions extends ItemRange, Pick<ConvertOptions, 'backend'> {}

/**
 * Turns v into 1 − v in uv pairs, in place, and returns `uvs`. No conversion does this by itself, because the
 * edge where v starts depends on how an image is loaded, and not on the axes.
 *
 * @example
 * flipV(new Float32Array([0.5, 0.25])); // 0.5, 0.75
 * flipV(vertices, { offset: 6, stride: 8 });
 */
export const flipV: BufferFunction<FloatArray, FlipVOptions> = (
  uvs,
  options: FlipVOptions = {},
  extra?: unknown,
) => {
  const length = quantities.flippedUv.length;
  const items = readFloatItems('uvs', uvs, length, options, HARMLESS_KEYS, extra);
  const { type, byteStride: stride } = items;
  const sameAxes = readConversion({ scale: 1 });
  const plan = ItemPlans.of(sameAxes).for({
    name: 'uvs',
    quantity: quantities.flippedUv,
    type,
    length,
    stride,
    normalized: false,
  });
  return perform({
    jobs: [jobFor(items, plan)],
    backend: readBackend(options.backend),
    finish: items.finish,
  }) as never;
};
