// Which backend `'auto'` takes, seen by counting the kernel's calls in a new process.
import { expect, test } from 'vitest';
import { inFreshProcess } from '../support/fresh-process.js';

const before = `let calls = 0; const { Instance } = WebAssembly;
  WebAssembly.Instance = function (...args) {
    const entries = Object.entries(new Instance(...args).exports);
    return { exports: Object.fromEntries(entries.map(([name, run]) => [name, (...rest) => (calls++, run(...rest))])) };
  };
  const backendOf = (call) => { calls = 0; call(); return calls > 0 ? 'wasm' : 'js'; }`;

function backendsOfFirstAndLast(call, repeats) {
  const body = `const all = Array.from({ length: ${repeats} }, () => backendOf(() => ${call})); return [all[0], all.at(-1)];`;
  return inFreshProcess(body, { before });
}

test.each([
  ['one point', "h.convertPoints(new Float32Array(3), { from: 'z-up', to: 'y-up' })", ['js', 'js']],
  ['a small swap', "h.convertPoints(new Float32Array(3000), { from: 'z-up', to: 'y-up' })", ['js', 'wasm']],
  ['a large flip', 'h.convertPoints(new Float32Array(3e6))', ['wasm', 'js']],
  [
    'a large swap in a shared buffer',
    "h.convertPoints(new Float32Array(new SharedArrayBuffer(12e5)), { from: 'z-up', to: 'y-up' })",
    ['js', 'js'],
  ],
  [
    'a swap far past the caches',
    'h.reverseWinding((globalThis.huge ??= new Uint32Array(3e7)))',
    ['js', 'js'],
  ],
  ['a large scale', 'h.convertPoints(new Float32Array(3e5), { scale: 0.01 })', ['wasm', 'wasm']],
])('%s puts off each start-up until it pays', (_, call, wanted) => {
  expect(backendsOfFirstAndLast(call, 20)).toEqual(wanted);
});

test.each([
  ['floats', "h.convertMatrices(new Float32Array(16), { scale: 2, backend: 'wasm' })"],
  ['doubles', "h.convertPoints(new Float64Array(3), { scale: 2, backend: 'wasm' })"],
])('the kernel itself scales %s', (_, call) => {
  expect(backendsOfFirstAndLast(call, 1)).toEqual(['wasm', 'wasm']);
});

test('the entries share one kernel state', () => {
  const body = `
    const { convertGeometry } = await import('handedness/three');
    const { createPool } = await import('handedness/pool');
    const array = h.allocate(Float32Array, 90_000);
    const position = { array, itemSize: 3, count: 30_000, normalized: false };
    const pool = createPool({ workers: 0 });
    // With its own state an entry would take this array for an ordinary one, and flip it in JS.
    const geometry = { attributes: { position }, index: null, setIndex() {} };
    for (let turn = 0; turn < 400; turn++) convertGeometry(geometry, { topology: 'points' });
    return [backendOf(() => convertGeometry(geometry, { topology: 'points' })), backendOf(() => pool.convertPoints(array))];`;
  expect(inFreshProcess(body, { before })).toEqual(['wasm', 'wasm']);
});
