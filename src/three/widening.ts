// Quantized attributes that cannot hold their converted values become floats, as they do in glTF files.
import type { Conversion } from '../core/conventions/conversion.js';
import { SCALAR_BYTES } from '../core/plans/plan.js';
import { computes } from '../core/quantities/rule.js';
import type { AttributeData } from './attributes.js';
import type { AttributeLike } from './geometry-like.js';

interface WritableAttribute {
  array: Float32Array;
  normalized: boolean;
  offset?: number;
  data?: { readonly meshPerAttribute?: number };
  getComponent(index: number, component: number): number;
}

type InterleavedBufferClass = new (array: Float32Array, stride: number, meshPerAttribute?: number) => object;

export class Widening {
  private readonly floats = new Map<AttributeLike, Float32Array>();

  constructor(private readonly conversion: Conversion) {}

  get isNeeded(): boolean {
    return this.floats.size > 0;
  }

  /** Describes a copy in floats, if the attribute needs one. The attribute itself is not touched yet. */
  widenedIfNeeded(data: AttributeData): AttributeData {
    if (canHoldResult(data, this.conversion)) return data;
    const view = this.floats.get(data.attribute) ?? dequantized(data);
    this.floats.set(data.attribute, view);
    const stride = data.length * SCALAR_BYTES.float32;
    return { ...data, view, type: 'float32', byteOffset: 0, stride, normalized: false };
  }

  /** Each attribute stays the same object, so whatever shares it follows. */
  replaceArrays(): void {
    for (const [attribute, floats] of this.floats) {
      const writable = attribute as unknown as WritableAttribute;
      writable.normalized = false;
      if (writable.data) {
        const InterleavedBuffer = writable.data.constructor as InterleavedBufferClass;
        writable.data = new InterleavedBuffer(floats, attribute.itemSize, writable.data.meshPerAttribute);
        writable.offset = 0;
      } else {
        writable.array = floats;
      }
    }
  }
}

function canHoldResult({ quantity, type, normalized, view }: AttributeData, conversion: Conversion): boolean {
  if (!quantity || type === 'float32' || type === 'float64' || type === 'float16') return true;
  const rule = quantity.rule(conversion);
  if (computes(rule)) return false;
  if (!rule.signs.includes(-1)) return true;
  if (type.startsWith('uint')) return false;
  const mostNegative = -(2 ** (8 * SCALAR_BYTES[type] - 1));
  return normalized || !(view as Int32Array).includes(mostNegative);
}

function dequantized({ attribute, count, length }: AttributeData): Float32Array {
  const source = attribute as unknown as WritableAttribute;
  const floats = new Float32Array(count * length);
  for (let item = 0; item < count; item++) {
    for (let component = 0; component < length; component++) {
      floats[item * length + component] = source.getComponent(item, component);
    }
  }
  return floats;
}
