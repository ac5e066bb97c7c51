import type { Conversion } from '../conventions/conversion.js';
import { identity } from '../conventions/signed-permutation.js';
import type { Order } from '../quantities/orders.js';
import { padded, reordered } from '../quantities/rule.js';
import type { Quantity } from '../quantities/table.js';
import { cachedPlan, makePlan, type Plan, reversedTrianglePlan, type ScalarType } from './plan.js';

/** How the items of one array are stored, and what they mean. */
export interface ItemLayout {
  /** What an error calls the array. */
  readonly name: string;
  /** Of each item's first numbers. Without one, the items only follow their vertex. */
  readonly quantity: Quantity | undefined;
  readonly order?: Order;
  readonly type: ScalarType;
  /** How many numbers an item has. */
  readonly length: number;
  /** Bytes from one item to the next. */
  readonly stride: number;
  readonly normalized: boolean;
}

interface RecentPlan extends Omit<ItemLayout, 'name'> {
  readonly conversion: Conversion;
  readonly reverses: boolean;
  readonly plan: Plan;
}

/** Enough for the arrays of a mesh. Even building a key for the cache takes longer than converting a small one. */
const MAX_RECENT_PLANS = 8;

const recentPlans: RecentPlan[] = [];

/** The plan for an array of like items. If it `reverses`, a record is three items, whose triangle turns over. */
export function itemPlan(layout: ItemLayout, conversion: Conversion, reverses = false): Plan {
  const { quantity, order, type, length, stride, normalized } = layout;
  for (const recent of recentPlans) {
    const meansTheSame =
      recent.conversion === conversion && recent.quantity === quantity && recent.reverses === reverses;
    if (!meansTheSame || recent.order !== order || recent.type !== type) continue;
    if (recent.length === length && recent.stride === stride && recent.normalized === normalized)
      return recent.plan;
  }
  return newRecentPlan(layout, conversion, reverses);
}

/** Apart, as its closure would have every call of `itemPlan` allocate. */
function newRecentPlan(layout: ItemLayout, conversion: Conversion, reverses: boolean): Plan {
  const { quantity, order, type, length, stride, normalized } = layout;
  const key = [conversion.key, quantity?.name, order, type, length, stride, normalized, reverses].join('/');
  const plan = cachedPlan(key, () => derivePlan(layout, conversion, reverses));
  recentPlans.unshift({ conversion, quantity, order, type, length, stride, normalized, reverses, plan });
  if (recentPlans.length > MAX_RECENT_PLANS) recentPlans.pop();
  return plan;
}

function derivePlan(layout: ItemLayout, conversion: Conversion, reverses: boolean): Plan {
  const { name, quantity, order, type, length, stride, normalized } = layout;
  const own = quantity ? quantity.rule(conversion) : identity(length);
  const rule = order ? reordered(own, order) : padded(own, length);
  const placement = { name, rule, type, at: 0, normalized };
  return reverses ? reversedTrianglePlan(stride, placement) : makePlan(stride, [placement]);
}
