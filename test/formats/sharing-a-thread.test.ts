// What a conversion leaves to the rest of its program: memory, and turns of the event loop.
import { allocate } from 'handedness';
import { convertBytes, createConvertStream } from 'handedness/formats';
import { expect, test } from 'vitest';
import { allocateBytes, withFileMemory } from '../../src/io/file-memory.js';
import { ply } from '../node/fixtures.js';
import { inFreshProcess } from '../support/fresh-process.js';

test("no file's bytes are in an allocated array's buffer", async () => {
  const before = allocate(Float32Array, 3);
  await convertBytes(Buffer.from('# a private remark\nv 1 2 3\n'), { backend: 'wasm' });
  for (const { buffer } of [before, allocate(Float32Array, 3)]) {
    expect(Buffer.from(buffer).includes('a private remark')).toBe(false);
  }
});

test('calls one after another reuse their memory, and many at once take a bounded number', () => {
  const before = `globalThis.memories = 0;
    WebAssembly.Memory = class extends WebAssembly.Memory { constructor(limits) { super(limits); memories++; } }`;
  const body = `
    const { convertBytes } = await import('handedness/formats');
    const header = 'ply\\nformat binary_little_endian 1.0\\nelement vertex 87000\\n' +
      'property float x\\nproperty float y\\nproperty float z\\nend_header\\n';
    const file = (z) => Buffer.concat([Buffer.from(header), Buffer.alloc(12 * 87000, Buffer.from(Float32Array.of(1, 2, z).buffer))]);
    const input = file(3);
    const kept = [];
    const counts = [];
    for (let call = 1; call <= 300; call++) {
      await convertBytes(input);
      if (call % 10 === 0) kept.push(h.allocate(Float32Array, 3));
      if (call === 150) {
        await new Promise((resolve) => setTimeout(resolve));
        gc();
      }
      if (call === 10 || call === 300) counts.push(memories);
    }
    const right = await Promise.all(Array.from({ length: 300 }, async (_, z) => file(-z - 1).equals((await convertBytes(file(z + 1))).bytes)));
    return { counts, atOnce: memories - counts[1], wrongCalls: right.flatMap((isRight, call) => (isRight ? [] : call)) };`;
  const { counts, atOnce, wrongCalls } = inFreshProcess(body, { before, flags: ['--expose-gc'] });
  expect(counts[1]).toBe(counts[0]);
  expect(atOnce).toBeLessThan(20);
  expect(wrongCalls).toEqual([]);
});

test('reused memory is zeroed', async () => {
  const first = await withFileMemory(async () => allocateBytes(1000, 'wasm').fill(7));
  await withFileMemory(async () => {
    const second = [allocateBytes(100, 'wasm'), allocateBytes(2000, 'wasm')];
    expect(second[0].buffer).toBe(first.buffer);
    expect(second.map((bytes) => bytes.some(Boolean))).toEqual([false, false]);
  });
});

test.each([
  ['with no signal', undefined],
  ['and so an abort is heard', new AbortController()],
])('conversions let the event loop turn, %s', async (_, controller) => {
  const input = ply(100_000);
  let hasTurned = false;
  setTimeout(() => {
    hasTurned = true;
    controller?.abort('stop');
  });
  const convertUntilTurn = async () => {
    for (let call = 0; call < 5000 && !hasTurned; call++)
      await convertBytes(input, { signal: controller?.signal });
    return hasTurned;
  };
  expect(await convertUntilTurn().catch(String)).toBe(controller ? 'stop' : true);
});

test('a stream cannot be transferred, but its two sides can', async () => {
  const stream = createConvertStream({ format: 'obj' });
  expect(() => structuredClone(stream, { transfer: [stream] })).toThrow();
  const sides = { readable: stream.readable, writable: stream.writable };
  const moved = structuredClone(sides, { transfer: Object.values(sides) });
  expect(await new Response(new Blob(['v 1 2 3\n']).stream().pipeThrough(moved)).text()).toBe('v 1 2 -3\n');
});
