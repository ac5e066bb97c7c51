import fc from 'fast-check';
import { describe, test } from 'vitest';
import { allocate } from '../../src/core/backends/memory/allocate.js';
import { runJob } from '../../src/core/backends/run.js';
import { makePlan, SCALAR_BYTES } from '../../src/core/plans/plan.js';
import { randomBytes, randomSource } from '../support/random.js';
import { expectSameBytes } from '../support/same-bytes.js';

const weight = fc.constantFrom(0.5, -0.5, Math.SQRT1_2, -Math.sqrt(3) / 2, 2, 0);

const binding = fc
  .record({
    type: fc.constantFrom('float32', 'float32', 'float64'),
    length: fc.constantFrom(1, 2, 3, 3, 3, 4, 7, 16),
    gap: fc.constantFrom(0, 0, 0, 0, 1, 4, 40),
    bigEndian: fc.constantFrom(false, false, false, true),
  })
  .chain((shape) => {
    const order = [...Array(shape.length).keys()];
    const exact = { minLength: shape.length, maxLength: shape.length };
    return fc.record({
      shape: fc.constant(shape),
      sources: fc.shuffledSubarray(order, exact),
      signs: fc.array(fc.constantFrom(1, -1), exact),
      computed: fc.oneof(fc.constant(order), fc.shuffledSubarray(order, exact), fc.shuffledSubarray(order)),
      mixed: fc.constantFrom(0, 0, 0, 1, 2, 3, 3, 4, 5, 9),
      weights: fc.array(weight, { minLength: 81, maxLength: 81 }),
      origin: fc.option(fc.array(fc.constantFrom(0, 0.1, -4e5), { minLength: 9, maxLength: 9 })),
      isStill: fc.constantFrom(false, false, true),
      scaling: fc.constantFrom(
        { factor: 0.01, addend: -0 },
        { factor: 25.4, addend: -0 },
        { factor: 1, addend: Math.LN2 },
      ),
    });
  });

const layout = fc
  .tuple(
    fc.array(binding, { minLength: 1, maxLength: 2, size: 'xsmall' }),
    fc.constantFrom(0, 0, 0, 2, 4, 300),
  )
  .map(([parts, padding]) => {
    let end = 0;
    const bindings = parts.map(({ shape, computed, mixed, weights, origin, scaling, isStill, ...moves }) => {
      const sources = isStill ? [...moves.sources.keys()] : moves.sources;
      const signs = isStill ? sources.map(() => 1) : moves.signs;
      const at = end + shape.gap;
      end = at + shape.length * SCALAR_BYTES[shape.type];
      const indices = computed.slice(0, mixed);
      const matrix = indices.map((_, row) => weights.slice(9 * row, 9 * row + indices.length));
      const scalings = computed.slice(isStill ? 16 : mixed).map((index) => ({ index, ...scaling }));
      const mixes = indices.length > 0 ? [{ indices, matrix, origin: origin?.slice(0, indices.length) }] : [];
      return {
        rule: { sources, signs, scalings, mixes },
        type: shape.type,
        at,
        bigEndian: shape.bigEndian,
      };
    });
    return { bindings, span: end, stride: end + padding };
  });

function floatsOf(bytes, start, { type, at, bigEndian }) {
  const name = `${type === 'float32' ? 'Float' : 'Double'}${bigEndian ? 'BE' : 'LE'}`;
  const offset = (index) => start + at + index * SCALAR_BYTES[type];
  return {
    get: (index) => bytes[`read${name}`](offset(index)),
    set: (index, value) => bytes[`write${name}`](value, offset(index)),
  };
}

/** The meaning of a rule, one number at a time. */
function convertItem(floats, { sources, signs, scalings, mixes }) {
  const moved = sources.map((source, index) => signs[index] * floats.get(source));
  for (const [index, value] of moved.entries()) floats.set(index, value);
  for (const { index, factor, addend } of scalings) floats.set(index, moved[index] * factor + addend);
  for (const { indices, matrix, origin } of mixes) {
    const shifted = indices.map((source, term) => moved[source] - (origin?.[term] ?? 0));
    // One number less an origin is a product with no sum, so it may be −0.
    const zero = origin?.length === 1 ? -0 : 0;
    for (const [row, index] of indices.entries()) {
      floats.set(
        index,
        shifted.reduce((sum, value, term) => sum + matrix[row][term] * value, zero),
      );
    }
  }
}

describe.each([
  ['js', 'an ordinary array', (length) => new Uint8Array(length)],
  ['wasm', 'an ordinary array', (length) => new Uint8Array(length)],
  ['wasm', 'an allocated array', (length) => allocate(Uint8Array, length)],
  ['wasm', 'a shared array', (length) => allocate(Uint8Array, length, { shared: true })],
])('%s on %s', (backend, _, make) => {
  test('computes any plan in doubles, rounds once, and changes no other byte', () => {
    const counts = fc.oneof(fc.nat(20), fc.nat(200));
    fc.assert(
      fc.property(layout, counts, fc.nat(8), fc.nat(), ({ bindings, span, stride }, count, start, seed) => {
        const wanted = Buffer.from(randomBytes(start + Math.max(0, count - 1) * stride + span + 40, seed));
        const items = bindings.flatMap((each) =>
          Array.from({ length: count }, (_, record) => [
            floatsOf(wanted, start + record * stride, each),
            each.rule,
          ]),
        );
        const next = randomSource(seed);
        for (const [floats, { sources }] of items) {
          // Zeros of both signs, subnormals and ordinary values. A NaN's payload is not promised.
          for (const index of sources)
            floats.set(index, (next() - 0.5) * [0, 1e-40, 1, 1e6][Math.floor(4 * next())]);
        }
        const view = make(wanted.length);
        view.set(wanted);
        for (const [floats, rule] of items) convertItem(floats, rule);
        runJob({ plan: makePlan(stride, bindings), view, byteOffset: start, count }, backend);
        expectSameBytes(view, wanted);
      }),
      { seed: 2, numRuns: 500 },
    );
  });

  // Odd counts, those that fill no four streams, and those past the scratch area and past one call of the kernel.
  test.each([1, 2, 3, 7, 8, 9, 4001, 45_003])('mixes %i packed triples of floats', (count) => {
    const matrix = [
      [0.1, -0.7, 0.3],
      [-0.2, -0.9, -0.4],
      [0.8, 0.5, -0.6],
    ];
    const mixes = [{ indices: [0, 1, 2], matrix, origin: [0.25, -4e5, 3] }];
    const triple = {
      rule: { sources: [0, 1, 2], signs: [1, 1, 1], scalings: [], mixes },
      type: 'float32',
      at: 0,
    };
    const start = 5;
    const wanted = Buffer.from(randomBytes(start + 12 * count + 40, count));
    const items = Array.from({ length: count }, (_, record) => floatsOf(wanted, start + 12 * record, triple));
    const next = randomSource(count);
    for (const [record, floats] of items.entries()) {
      // Every third point is the origin, whose products in the second row are all −0.
      for (const [index, value] of mixes[0].origin.entries())
        floats.set(index, value + (record % 3) * next());
    }
    const view = make(wanted.length);
    view.set(wanted);
    for (const floats of items) convertItem(floats, triple.rule);
    runJob({ plan: makePlan(12, [triple]), view, byteOffset: start, count }, backend);
    expectSameBytes(view, wanted);
  });
});
