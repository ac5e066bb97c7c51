import fc from 'fast-check';
import { expect, test } from 'vitest';
import { settleOverlaps } from '../../src/core/mesh/overlaps.js';

const extent = fc
  .record({
    start: fc.nat(60),
    count: fc.integer({ min: 1, max: 5 }),
    stride: fc.constantFrom(4, 8, 12),
    itemBytes: fc.constantFrom(2, 4),
    changes: fc.boolean(),
  })
  .map((each) => ({ ...each, end: each.start + (each.count - 1) * each.stride + each.itemBytes }));

const bytesIn = ({ start, end, stride, itemBytes }) =>
  [...Array(end).keys()].filter((byte) => byte >= start && (byte - start) % stride < itemBytes);

test('once the overlaps are settled, no byte that changes belongs to two extents', () => {
  fc.assert(
    fc.property(fc.array(extent, { maxLength: 8 }), (extents) => {
      const left = new Set(extents.sort((a, b) => a.start - b.start));
      settleOverlaps(
        extents,
        ({ changes }) => changes,
        (earlier, later) => {
          const removed = later.changes ? later : earlier;
          left.delete(removed);
          return removed;
        },
      );
      for (const changing of [...left].filter(({ changes }) => changes)) {
        const others = [...left].filter((other) => other !== changing).flatMap(bytesIn);
        expect(bytesIn(changing).filter((byte) => others.includes(byte))).toEqual([]);
      }
    }),
    { seed: 3, numRuns: 2000 },
  );
});

test.each([
  ['kept arrays', (index) => [{ start: 4 * index, end: 1e6, stride: 4, itemBytes: 4, changes: false }]],
  [
    'copies of one interleaved buffer',
    () => [0, 12, 20].map((start) => ({ start, end: 1e6, stride: 32, itemBytes: 8, changes: start !== 12 })),
  ],
])('the work grows with the number of overlapping %s, and no faster', (_, extentsOf) => {
  const readsFor = (count) => {
    let reads = 0;
    const counted = (each) => ({
      ...each,
      get end() {
        reads++;
        return each.end;
      },
    });
    const extents = [...Array(count).keys()].flatMap(extentsOf).sort((a, b) => a.start - b.start);
    settleOverlaps(
      extents.map(counted),
      ({ changes }) => changes,
      (_, later) => later,
    );
    return reads;
  };
  expect(readsFor(2000)).toBeLessThan(11 * readsFor(200));
});
