import fc from 'fast-check';
import { describe, test } from 'vitest';
import { allocate } from '../../src/core/backends/memory/allocate.js';
import { runJob } from '../../src/core/backends/run.js';
import { makePlan, SCALAR_BYTES } from '../../src/core/plans/plan.js';
import { randomBytes } from '../support/random.js';
import { expectSameBytes } from '../support/same-bytes.js';

const binding = fc
  .record({
    type: fc.constantFrom('int8', 'int16', 'int32', 'float16', 'float32', 'float64'),
    length: fc.constantFrom(1, 2, 3, 3, 3, 4, 9, 16),
    gap: fc.constantFrom(0, 0, 0, 0, 1, 2, 4, 7, 40),
    moves: fc.boolean(),
    bigEndian: fc.boolean(),
  })
  .chain((shape) => {
    const order = Array.from({ length: shape.length }, (_, index) => index);
    const exact = { minLength: shape.length, maxLength: shape.length };
    return fc.record({
      shape: fc.constant(shape),
      sources: shape.moves ? fc.shuffledSubarray(order, exact) : fc.constant(order),
      signs: fc.array(fc.constantFrom(1, -1), exact),
    });
  });

const layout = fc
  .tuple(fc.array(binding, { minLength: 1, maxLength: 3 }), fc.constantFrom(0, 0, 0, 1, 2, 4, 300, 30_000))
  .map(([parts, padding]) => {
    let end = 0;
    const bindings = parts.map(({ shape, sources, signs }) => {
      const at = end + shape.gap;
      end = at + shape.length * SCALAR_BYTES[shape.type];
      const bigEndian = shape.bigEndian && shape.type.startsWith('float');
      return { rule: { sources, signs }, type: shape.type, at, normalized: true, bigEndian };
    });
    return { bindings, span: end, stride: end + padding };
  });

/** The meaning of a plan, one number at a time. */
function expected(input, { bindings, stride }, start, count) {
  const result = Buffer.from(input);
  for (let record = start; record < start + count * stride; record += stride) {
    for (const { rule, type, at, bigEndian } of bindings) {
      const size = SCALAR_BYTES[type];
      rule.sources.forEach((source, index) => {
        const target = record + at + index * size;
        for (let byte = 0; byte < size; byte++)
          result[target + byte] = input[record + at + source * size + byte];
        if (rule.signs[index] > 0) return;
        if (type.startsWith('float')) result[target + (bigEndian ? 0 : size - 1)] ^= 0x80;
        else
          result.writeIntLE(Math.min(-result.readIntLE(target, size), 2 ** (8 * size - 1) - 1), target, size);
      });
    }
  }
  return result;
}

describe.each([
  ['js', 'an ordinary array', (length) => new Uint8Array(length)],
  ['wasm', 'an ordinary array', (length) => new Uint8Array(length)],
  ['wasm', 'an allocated array', (length) => allocate(Uint8Array, length)],
  ['wasm', 'a shared array', (length) => allocate(Uint8Array, length, { shared: true })],
])('%s on %s', (backend, _, make) => {
  test('runs any plan, and changes no other byte', () => {
    const counts = fc.oneof(fc.nat(20), fc.nat(3000));
    fc.assert(
      fc.property(layout, counts, fc.nat(8), fc.nat(), (records, wanted, start, seed) => {
        const count = Math.min(wanted, Math.ceil(60_000 / records.stride));
        const view = make(start + Math.max(0, count - 1) * records.stride + records.span + 40);
        // Half of the runs draw from few bytes, to make the most negative integers common.
        view.set(randomBytes(view.length, seed).map((byte) => (seed % 2 ? byte : byte & 0x80)));
        const wantedBytes = expected(view, records, start, count);
        runJob({ plan: makePlan(records.stride, records.bindings), view, byteOffset: start, count }, backend);
        expectSameBytes(view, wantedBytes);
      }),
      { seed: 1, numRuns: 1500 },
    );
  });
});
