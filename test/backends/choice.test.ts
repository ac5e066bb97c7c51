// Which backend `'auto'` takes, seen by counting the kernel's calls in a new process.
import { expect, test } from 'vitest';
import { inFreshProcess } from '../support/fresh-process.js';

const before = `let calls = 0; const { Instance } = WebAssembly;
  WebAssembly.Instance = function (...args) {
    const entries = Object.entries(new Instance(...args).exports);
    return { exports: Object.fromEntries(entries.map(([name, run]) => [name, (...rest) => (calls++, run(...rest))])) };
  };
  const backendOf = (call) => { calls = 0; call(); return calls > 0 ? 'wasm' : 'js'; }`;

const backendOf = (call) => inFreshProcess(`return backendOf(() => ${call});`, { before });
const shared = 'new Float32Array(new SharedArrayBuffer(12e5))';

test.each([
  ['a few points', "h.convertPoints(new Float32Array(300), { from: 'z-up', to: 'y-up' })", 'js'],
  ['many points', 'h.convertPoints(new Float32Array(3e5))', 'wasm'],
  ['one number of each wide record', 'h.convertPoints(new Float32Array(16e4), { stride: 16 })', 'js'],
  [
    'the same in an allocated array',
    'h.convertPoints(h.allocate(Float32Array, 16e4), { stride: 16 })',
    'wasm',
  ],
  ['moves in a shared buffer', `h.convertPoints(${shared}, { from: 'z-up', to: 'y-up' })`, 'js'],
  ['a scale in a shared buffer', `h.convertPoints(${shared}, { scale: 0.01 })`, 'wasm'],
])("the backend that 'auto' takes for %s", (_, call, wanted) => {
  expect(backendOf(call)).toBe(wanted);
});

test('repeating a call does not change its backend', () => {
  const body = `const data = new Float32Array(3e6);
    return [...new Set(Array.from({ length: 40 }, () => backendOf(() => h.convertPoints(data))))];`;
  expect(inFreshProcess(body, { before })).toEqual(['wasm']);
});

test.each([
  ['floats', "h.convertMatrices(new Float32Array(16), { scale: 2, backend: 'wasm' })"],
  ['doubles', "h.convertPoints(new Float64Array(3), { scale: 2, backend: 'wasm' })"],
])('the kernel itself scales %s', (_, call) => {
  expect(backendOf(call)).toBe('wasm');
});

test('the entries share one kernel state', () => {
  const body = `
    const { convertGeometry } = await import('handedness/three');
    const { createPool } = await import('handedness/pool');
    const array = h.allocate(Float32Array, 90_000, { shared: true });
    const position = { array, itemSize: 3, count: 30_000, normalized: false };
    const pool = createPool({ workers: 0 });
    // With its own state an entry would take this array for an ordinary one, and flip it in JS.
    const geometry = { attributes: { position }, index: null, setIndex() {} };
    return [backendOf(() => convertGeometry(geometry, { topology: 'points' })), backendOf(() => pool.convertPoints(array))];`;
  expect(inFreshProcess(body, { before })).toEqual(['wasm', 'wasm']);
});
