import { identity } from '../conventions/signed-permutation.js';
import { concatenated, type Rule } from '../quantities/rule.js';

export const SCALAR_BYTES = {
  int8: 1,
  uint8: 1,
  int16: 2,
  uint16: 2,
  float16: 2,
  int32: 4,
  uint32: 4,
  float32: 4,
  float64: 8,
} as const;

export type ScalarType = keyof typeof SCALAR_BYTES;

/**
 * What happens to each fixed-size record of some data: first the moves, and then the arithmetic.
 * It is plain data, so a worker can be sent one.
 */
export interface Plan {
  /** Bytes from one record to the next. */
  readonly stride: number;
  /** Bytes that the last record needs: its padding may be missing. */
  readonly span: number;
  /** A signed permutation of the fields that move or change sign, in order of offset. */
  readonly moves: readonly Move[];
  /** In order of offset. */
  readonly scalings: readonly FieldScaling[];
  readonly mixes: readonly FieldMix[];
  /** How many fields of a record are moved, plus how many are computed. */
  readonly changes: number;
  /** Whether a move has the negation `'integer'`. */
  readonly mayOverflow: boolean;
}

/** For bytes that stay as they are. */
export const NO_PLAN: Plan = {
  stride: 1,
  span: 0,
  moves: [],
  scalings: [],
  mixes: [],
  changes: 0,
  mayOverflow: false,
};

/** The `size` bytes at `offset` take the old value of those at `source`. */
export interface Move {
  readonly offset: number;
  readonly source: number;
  readonly size: number;
  readonly negation: Negation;
}

/**
 * How a field is negated. A float's sign bit is in its last byte, or its first if big-endian. Backends turn
 * the most negative integer into the most positive: `'saturating'` allows that, and `'integer'` says that
 * `findUnnegatable` has to rule it out first.
 */
export type Negation = 'none' | 'float' | 'big-endian-float' | 'integer' | 'saturating';

export interface FloatField {
  readonly offset: number;
  readonly size: number;
  readonly bigEndian: boolean;
}

/** The field becomes (itself + `addend`) × `factor`, computed in doubles. */
export interface FieldScaling extends FloatField {
  readonly factor: number;
  readonly addend: number;
}

/** The fields become matrix·(fields − origin). Each sum is in doubles, from zero and left to right. */
export interface FieldMix {
  readonly fields: readonly FloatField[];
  /** The origin, and then the matrix by rows. */
  readonly weights: Float64Array;
}

/** Binds the numbers of one rule to fields of a record. */
export interface RuleBinding {
  readonly rule: Rule;
  /** One type for all the numbers, or one for each. A number moves only to a place of its own type. */
  readonly type: ScalarType | readonly ScalarType[];
  /** The first number's byte offset where the rest follow it directly, or else each number's. */
  readonly at: number | readonly number[];
  readonly normalized?: boolean;
  /** Applies to floats only. Integers are negated as little-endian. */
  readonly bigEndian?: boolean;
  /** What an error calls these numbers. */
  readonly name?: string;
}

/**
 * Throws where an integer would be computed, or an unsigned one negated. The caller rules out overlaps.
 * Backends compile a plan once, so keep it for as long as it is used.
 */
export function makePlan(stride: number, bindings: readonly RuleBinding[]): Plan {
  const moves: Move[] = [];
  const scalings: FieldScaling[] = [];
  const mixes: FieldMix[] = [];
  let span = 0;
  let mixed = 0;
  let mayOverflow = false;
  for (const binding of bindings) {
    const { rule } = binding;
    const offsets = offsetsOf(binding);
    for (let index = 0; index < offsets.length; index++) {
      const offset = offsets[index];
      const source = offsets[rule.sources[index]];
      const size = SCALAR_BYTES[typeAt(binding, index)];
      const negation = rule.signs[index] < 0 ? negationAt(binding, index) : 'none';
      if (source !== offset || negation !== 'none') moves.push({ offset, source, size, negation });
      span = Math.max(span, offset + size);
      mayOverflow ||= negation === 'integer';
    }
    for (const { index, factor, addend } of rule.scalings ?? []) {
      scalings.push({ ...floatAt(binding, index, offsets), factor, addend });
    }
    for (const { indices, matrix, origin } of rule.mixes ?? []) {
      const fields = indices.map((index) => floatAt(binding, index, offsets));
      // Backends scale neighbouring fields together, which is faster than mixing each alone.
      if (origin?.length === 1) {
        scalings.push({ ...fields[0], factor: matrix[0][0], addend: -origin[0] });
        continue;
      }
      mixes.push({ fields, weights: new Float64Array((origin ?? indices.map(() => 0)).concat(...matrix)) });
      mixed += indices.length;
    }
  }
  moves.sort(byOffset);
  scalings.sort(byOffset);
  const changes = moves.length + scalings.length + mixed;
  return { stride, span, moves, scalings, mixes, changes, mayOverflow };
}

/**
 * The plan for three vertices at a time, `stride` bytes apart, which converts each as `vertex` says and turns
 * their triangle over: a b c becomes a c b. An index is a vertex of one number.
 */
export function reversedTrianglePlan(stride: number, vertex: RuleBinding & { type: ScalarType }): Plan {
  const offsets = offsetsOf(vertex);
  const at = [0, 1, 2].flatMap((corner) => offsets.map((offset) => corner * stride + offset));
  return makePlan(3 * stride, [{ ...vertex, rule: reversedTriangleRule(vertex.rule), at }]);
}

/** The rule for the three corners of a triangle, each under `corner`, which also turns a b c into a c b. */
export function reversedTriangleRule(corner: Rule = identity(1)): Rule {
  const { length } = corner.sources;
  const inOrder = concatenated(corner, corner, corner);
  const shifts = [0, length, -length];
  const sources = inOrder.sources.map((source, index) => source + shifts[Math.floor(index / length)]);
  return { ...inOrder, sources };
}

export function isEmpty(plan: Plan): boolean {
  return plan.changes === 0;
}

export function computesAny({ scalings, mixes }: Plan): boolean {
  return scalings.length > 0 || mixes.length > 0;
}

export function negatesInteger({ negation }: Move): boolean {
  return negation === 'integer' || negation === 'saturating';
}

/** The offset of the byte that holds a negated float's sign bit, or −1 for any other move. */
export function signByte({ offset, size, negation }: Move): number {
  if (negation === 'float') return offset + size - 1;
  return negation === 'big-endian-float' ? offset : -1;
}

/** Far more than a program uses, yet a bound on one that makes up layouts or scales without end. */
const MAX_CACHED_PLANS = 1024;

const cachedPlans = new Map<string, Plan>();

/** Deriving and compiling a plan takes longer than converting thousands of items, so plans are kept. */
export function cachedPlan(key: string, make: () => Plan): Plan {
  const known = cachedPlans.get(key);
  if (known) return known;
  const plan = make();
  if (cachedPlans.size >= MAX_CACHED_PLANS) cachedPlans.clear();
  cachedPlans.set(key, plan);
  return plan;
}

function typeAt({ type }: RuleBinding, index: number): ScalarType {
  return typeof type === 'string' ? type : type[index];
}

function offsetsOf(binding: RuleBinding): readonly number[] {
  if (typeof binding.at !== 'number') return binding.at;
  const offsets: number[] = [];
  for (let index = 0, offset = binding.at; index < binding.rule.sources.length; index++) {
    offsets.push(offset);
    offset += SCALAR_BYTES[typeAt(binding, index)];
  }
  return offsets;
}

function negationAt(binding: RuleBinding, index: number): Negation {
  const { name = 'data', normalized, bigEndian } = binding;
  const type = typeAt(binding, index);
  if (type.startsWith('float')) return bigEndian ? 'big-endian-float' : 'float';
  if (type.startsWith('uint')) {
    throw new TypeError(`${name} holds ${type} values, which cannot be negated: use a signed or float type.`);
  }
  return normalized ? 'saturating' : 'integer';
}

function floatAt(binding: RuleBinding, index: number, offsets: readonly number[]): FloatField {
  const { name = 'data', bigEndian = false } = binding;
  const type = typeAt(binding, index);
  if (!type.startsWith('float')) {
    throw new RangeError(
      `${name} holds ${type} values, which cannot be scaled, shifted or freely turned: copy them into floats ` +
        'first, or leave scale, origin and rotation out and apply them where the values are dequantized.',
    );
  }
  return { offset: offsets[index], size: SCALAR_BYTES[type], bigEndian };
}

function byOffset(a: { offset: number }, b: { offset: number }): number {
  return a.offset - b.offset;
}
