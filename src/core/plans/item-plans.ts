import type { Conversion } from '../conventions/conversion.js';
import { identity } from '../conventions/signed-permutation.js';
import type { Order } from '../quantities/orders.js';
import { padded, reordered } from '../quantities/rule.js';
import type { Quantity } from '../quantities/table.js';
import { makePlan, type Plan, reversedTrianglePlan, type ScalarType } from './plan.js';

/** How the items of one array are stored, and what they mean. */
export interface ItemLayout {
  /** What an error calls the array. */
  readonly name: string;
  /** What each item's first numbers mean. Without one, the items only move with their vertex. */
  readonly quantity: Quantity | undefined;
  readonly order?: Order;
  readonly type: ScalarType;
  /** How many numbers an item has. */
  readonly length: number;
  /** Bytes from one item to the next. */
  readonly stride: number;
  readonly normalized: boolean;
}

interface KnownPlan extends Omit<ItemLayout, 'name'> {
  readonly reverses: boolean;
  readonly plan: Plan;
}

/** More than a program uses, yet a bound on one that makes up layouts or scales without end. */
const MAX_KNOWN = 64;

const byConversion = new Map<string, ItemPlans>();

/** Caches a conversion's plans in a list, as building a map's key takes longer than converting a small array. */
export class ItemPlans {
  readonly #conversion: Conversion;
  readonly #known: KnownPlan[] = [];

  static of(conversion: Conversion): ItemPlans {
    let plans = byConversion.get(conversion.key);
    if (!plans) {
      if (byConversion.size >= MAX_KNOWN) byConversion.clear();
      plans = new ItemPlans(conversion);
      byConversion.set(conversion.key, plans);
    }
    return plans;
  }

  private constructor(conversion: Conversion) {
    this.#conversion = conversion;
  }

  /** The plan for an array of like items. If it `reverses`, a record is three items, whose triangle turns over. */
  for(layout: ItemLayout, reverses = false): Plan {
    const { name, quantity, order, type, length, stride, normalized } = layout;
    for (const known of this.#known) {
      if (known.quantity !== quantity || known.type !== type || known.stride !== stride) continue;
      const isAlike = known.order === order && known.length === length && known.normalized === normalized;
      if (isAlike && known.reverses === reverses) return known.plan;
    }
    const own = quantity ? quantity.rule(this.#conversion) : identity(length);
    const binding = {
      name,
      rule: order ? reordered(own, order) : padded(own, length),
      type,
      at: 0,
      normalized,
    };
    const plan = reverses ? reversedTrianglePlan(stride, binding) : makePlan(stride, [binding]);
    if (this.#known.length >= MAX_KNOWN) this.#known.shift();
    this.#known.push({ quantity, order, type, length, stride, normalized, reverses, plan });
    return plan;
  }
}
