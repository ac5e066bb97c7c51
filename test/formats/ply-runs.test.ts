import { convertBytes } from 'handedness/formats';
import { test } from 'vitest';
import { expectSameBytes } from '../support/same-bytes.js';

function binaryPly(z, faces) {
  const header = `ply\nformat binary_little_endian 1.0\nelement vertex 1\nproperty char x\nproperty char y\nproperty char z
element face ${faces.length}\nproperty list uchar uchar vertex_indices\nend_header\n`;
  return Buffer.concat([
    Buffer.from(header),
    Buffer.from([1, 2, z, ...faces.flatMap((face) => [face.length, ...face])]),
  ]);
}

test.each(['js', 'wasm'])('a long run of triangles ends exactly at a quad: %s', async (backend) => {
  for (const quadAt of [1, 4, 5000, 5001, 5002, 5003, 9996, 9997, 9998, 9999, 10_000]) {
    const faces = (triangle, quad) =>
      Array.from({ length: 10_000 }, (_, index) => (index === quadAt ? quad : triangle));
    const { bytes } = await convertBytes(binaryPly(3, faces([0, 1, 2], [0, 1, 2, 3])), { backend });
    expectSameBytes(
      bytes,
      binaryPly(-3, faces([0, 2, 1], [0, 3, 2, 1])),
      `With a quad at ${quadAt}, the bytes`,
    );
  }
});
