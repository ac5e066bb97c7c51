import { allocate, isAccelerated } from 'handedness';
import { expect, test } from 'vitest';
import { inFreshProcess } from '../support/fresh-process.js';

test.each([Float32Array, Float64Array, Int8Array, Uint8ClampedArray, Uint16Array, BigInt64Array])(
  'allocates a zeroed %o',
  (Type) => {
    for (const length of [0, 1, 1001]) {
      allocate(Uint8Array, 3).fill(255);
      const data = allocate(Type, length);
      expect(data).toEqual(new Type(length));
      const views = [data, data.subarray(1), new DataView(data.buffer), data.slice()];
      expect(views.map(isAccelerated)).toEqual([true, true, true, false]);
    }
  },
);

test('a shared array has a SharedArrayBuffer', () => {
  const data = allocate(Float32Array, 3, { shared: true });
  expect([data.buffer instanceof SharedArrayBuffer, isAccelerated(data)]).toEqual([true, true]);
});

test('a shared array goes on converting with no copy, however many calls are made', () => {
  const before = `let ranInPlace; const { Instance } = WebAssembly;
    WebAssembly.Instance = function (module, imports) {
      const isShared = imports.env.memory.buffer instanceof SharedArrayBuffer;
      const watched = ([name, run]) => [name, (...args) => ((ranInPlace ||= isShared), run(...args))];
      return { exports: Object.fromEntries(Object.entries(new Instance(module, imports).exports).map(watched)) };
    }`;
  const body = `const data = h.allocate(Float32Array, 3000, { shared: true });
    let callsInPlace = 0;
    for (let call = 0; call < 200; call++) {
      ranInPlace = false;
      h.convertPoints(data, { backend: 'wasm' });
      callsInPlace += ranInPlace;
    }
    return callsInPlace;`;
  expect(inFreshProcess(body, { before })).toBe(200);
});

test('an array outlives 1 GB of later allocations', () => {
  const body = `
    const first = h.allocate(Float32Array, 3);
    first.set([1, 2, 3]);
    const rest = Array.from({ length: 256 }, () => h.allocate(Uint8Array, 4 << 20));
    for (const data of rest) data[0] = data[data.length - 1] = 255;
    return [...first];`;
  expect(inFreshProcess(body)).toEqual([1, 2, 3]);
});

test('10,000 live arrays of 120 KB are all accelerated, in at most 64 memories', () => {
  const { accelerated, memories } = inFreshProcess(`
    const all = Array.from({ length: 10_000 }, () => h.allocate(Float32Array, 30_000));
    return { accelerated: all.filter(h.isAccelerated).length, memories: new Set(all.map((data) => data.buffer)).size };`);
  expect(accelerated).toBe(10_000);
  expect(memories).toBeLessThanOrEqual(64);
});

test('past the cap on memories, arrays are plain until some are collected', () => {
  const body = `
    let all = Array.from({ length: 70 }, () => h.allocate(Uint8Array, 130 << 20));
    const accelerated = all.filter(h.isAccelerated).length;
    all = undefined;
    for (let turn = 0; turn < 5; turn++) { gc(); await new Promise((resolve) => setTimeout(resolve, 10)); }
    return [accelerated, h.isAccelerated(h.allocate(Uint8Array, 130 << 20))];`;
  expect(inFreshProcess(body, { flags: ['--expose-gc'] })).toEqual([60, true]);
});

// A collected memory is only reported once the event loop turns, so the first two may reach the cap.
test.each([
  ['in one task', '', 100],
  ['between awaits', 'await null', 100],
  ['between timers', 'await new Promise(setImmediate)', 200],
])('allocating and dropping 48 MB 200 times %s stays under 1.5 GB', (_, pause, leastAccelerated) => {
  const { accelerated, peakKilobytes } = inFreshProcess(`
    let accelerated = 0;
    for (let turn = 0; turn < 200; turn++) {
      accelerated += h.isAccelerated(h.allocate(Uint8Array, 48e6).fill(1));
      ${pause};
    }
    return { accelerated, peakKilobytes: process.resourceUsage().maxRSS };`);
  expect(accelerated).toBeGreaterThanOrEqual(leastAccelerated);
  expect(peakKilobytes * 1024).toBeLessThan(1.5e9);
});

test('a memory is collected with its last view', () => {
  const body = `
    const buffer = new WeakRef(h.convertPoints(h.allocate(Float32Array, 30_000)).buffer);
    for (let turn = 0; turn < 5; turn++) { await new Promise((resolve) => setTimeout(resolve, 10)); gc(); }
    return buffer.deref() === undefined;`;
  expect(inFreshProcess(body, { flags: ['--expose-gc'] })).toBe(true);
});

test('an array past 2 GiB converts, on both backends', () => {
  const body = `
    const data = h.allocate(Float32Array, 3 * 181_000_001);
    const items = [0, 90_000_000, 178_955_605, 178_956_970, 178_956_971, 180_999_999, 181_000_000];
    const seen = [h.isAccelerated(data)];
    const toYUp = { from: 'z-up', to: 'y-up' };
    for (const backend of ['wasm', 'js']) {
      for (const options of [{}, toYUp]) {
        for (const item of items) data.set([1, 2, 3], 3 * item);
        h.convertPoints(data, { ...options, backend });
        seen.push(...new Set(items.map((item) => data.subarray(3 * item, 3 * item + 3).join())));
      }
      const tail = data.subarray(-1600);
      tail.set([1, 2, 3], 1596);
      seen.push(h.convertPoints(tail, { ...toYUp, stride: 4, backend }).subarray(-4, -1).join());
    }
    return seen;`;
  const each = ['1,2,-3', '1,3,-2', '1,3,-2'];
  expect(inFreshProcess(body)).toEqual([true, ...each, ...each]);
});
