// What the parts of a document ask of the accessors that they refer to.
import type { Conversion } from '../../../core/conventions/conversion.js';
import { changesNothing, type Rule } from '../../../core/quantities/rule.js';
import type { Quantity } from '../../../core/quantities/table.js';
import { malformed } from '../document/errors.js';
import type { Topology } from '../document/primitives.js';
import { type AccessorType, accessorAt, type Gltf } from '../document/schema.js';

/** What happens to an accessor. Roles with the same effect get the same object, so their accessors can share bytes. */
export interface AccessorChange {
  /** The rule for each element. Absent if the values stay as they are. */
  readonly rule?: Rule;
  /** The kind of primitive whose winding the order of the elements has to reverse. */
  readonly reverses?: Topology;
  /** Equal for changes with the same effect. */
  readonly key: string;
}

export const NO_CHANGE: AccessorChange = { key: effectOf(undefined, undefined) };

/** What an accessor means, for each type that it may have: a quantity, or the rule for its share of one. */
export type AccessorRole = Partial<Record<AccessorType, Quantity | Rule>>;

/** A place in the document that refers to an accessor: `holder[key]`. */
export interface AccessorUse {
  readonly holder: Partial<Record<string, number>>;
  readonly key: string;
  readonly change: AccessorChange;
  /** The `target` for a new view, should the data have to move. */
  readonly target: number | undefined;
}

/** Collects the uses of a document's accessors. */
export class AccessorUses {
  readonly list: AccessorUse[] = [];
  readonly #gltf: Gltf;
  readonly #conversion: Conversion;
  readonly #byMeaning = new Map<Quantity | Rule | undefined, Map<Topology | undefined, AccessorChange>>();
  readonly #byEffect = new Map<string, AccessorChange>([[NO_CHANGE.key, NO_CHANGE]]);

  constructor(gltf: Gltf, conversion: Conversion) {
    this.#gltf = gltf;
    this.#conversion = conversion;
  }

  add<Key extends string>(
    holder: Partial<Record<Key, number>>,
    key: Key,
    change: AccessorChange,
    target?: number,
  ): void {
    this.list.push({ holder, key, change, target });
  }

  /** The change for an accessor in a role, if it has one. `pathOf` names the property that gives it that role. */
  changeFor(
    index: number,
    role: AccessorRole | undefined,
    pathOf: () => string,
    reverses?: Topology,
  ): AccessorChange {
    if (!role) return this.changeOf(undefined, reverses);
    const { type } = accessorAt(this.#gltf, index);
    if (role[type]) return this.changeOf(role[type], reverses);
    throw malformed(
      `${pathOf()} is accessors[${index}], of type ${type}, but must be ${Object.keys(role)[0]}: export the model again.`,
    );
  }

  changeOf(meaning: Quantity | Rule | undefined, reverses?: Topology): AccessorChange {
    let byTopology = this.#byMeaning.get(meaning);
    if (!byTopology) {
      byTopology = new Map();
      this.#byMeaning.set(meaning, byTopology);
    }
    let change = byTopology.get(reverses);
    if (!change) {
      change = this.#derive(
        meaning && 'rule' in meaning ? meaning.rule(this.#conversion) : meaning,
        reverses,
      );
      byTopology.set(reverses, change);
    }
    return change;
  }

  #derive(anyRule: Rule | undefined, reverses: Topology | undefined): AccessorChange {
    const rule = anyRule && !changesNothing(anyRule) ? anyRule : undefined;
    const effect = effectOf(rule, reverses);
    const change = this.#byEffect.get(effect) ?? { rule, reverses, key: effect };
    this.#byEffect.set(effect, change);
    return change;
  }
}

function effectOf(rule: Rule | undefined, reverses: Topology | undefined): string {
  return JSON.stringify([rule?.sources, rule?.signs, rule?.scalings ?? [], rule?.mixes ?? [], reverses]);
}

/**
 * Lets an item of a list, such as an accessor, stand for several things. The first keeps it, and the rest get copies.
 */
export class Variants<Key> {
  readonly #copy: (index: number) => number;
  readonly #firstKeys: (Key | undefined)[];
  readonly #copies = new Map<number, Map<Key, number>>();

  /** For a list of `length` items. `copy` appends a copy of one, and returns its index. */
  constructor(length: number, copy: (index: number) => number) {
    this.#firstKeys = new Array(length).fill(undefined);
    this.#copy = copy;
  }

  /** The index of the variant for `key` of the item at `index`. */
  indexFor(index: number, key: Key): number {
    this.#firstKeys[index] ??= key;
    if (this.#firstKeys[index] === key) return index;
    const copies = this.#copies.get(index) ?? new Map<Key, number>();
    const variant = copies.get(key) ?? this.#copy(index);
    this.#copies.set(index, copies.set(key, variant));
    return variant;
  }
}
