import { expect } from 'vitest';

const SHOWN_BYTES = 16;

/** Fails with the first offset that differs, and the bytes there. `toEqual` takes seconds on large arrays. */
export function expectSameBytes(actual, expected, what = 'The bytes') {
  const [got, wanted] = [actual, expected].map((view) =>
    Buffer.from(view.buffer, view.byteOffset, view.byteLength),
  );
  if (got.equals(wanted)) return;
  let offset = 0;
  while (got[offset] === wanted[offset]) offset++;
  const excerpt = (bytes) => ({
    length: bytes.length,
    hex: bytes.toString('hex', offset, offset + SHOWN_BYTES),
  });
  expect(excerpt(got), `${what} differ at offset ${offset}`).toEqual(excerpt(wanted));
}
