import { flipV } from 'handedness';
import { describe, expect, test } from 'vitest';
import { SETUPS } from '../support/backends.js';

describe.each(SETUPS)('$name', ({ backend, array }) => {
  test.each([Float32Array, Float64Array])('v becomes 1 − v, rounded once %#', (Floats) => {
    const values = Floats.of(-0, 0, 1, 1, ...Array.from({ length: 998 }, (_, index) => 3 * Math.sin(index)));
    const uvs = array(Floats, values);
    expect(flipV(uvs, { backend })).toBe(uvs);
    expect([...uvs]).toEqual([...values.map((value, index) => (index % 2 ? 1 - value : value))]);
  });

  test('the other numbers of a vertex stay', () => {
    const vertices = array(Float32Array, [5, 6, 0.25, 5, 6, 0.5, 5, 6, 2, 5, 6, 4]);
    flipV(vertices, { offset: 1, stride: 3, count: 3, backend });
    expect([...vertices]).toEqual([5, 6, 0.75, 5, 6, 0.5, 5, 6, -1, 5, 6, 4]);
  });
});

test('refuses integers, half a pair, and a conversion', () => {
  expect(() => flipV(new Float32Array(2), { count: 2 })).toThrow(/but uvs has 1/);
  expect(() => flipV(new Uint16Array(2))).toThrow(/uvs is a Uint16Array.*Float32Array/);
  expect(() => flipV(new Float32Array(3))).toThrow(/partway through an item of 2/);
  expect(() => flipV(new Float32Array(2), { from: 'unity', to: 'gltf' })).toThrow(/unknown key 'from'/);
});
