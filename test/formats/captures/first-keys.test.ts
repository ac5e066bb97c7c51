import { convertBytes } from 'handedness/formats';
import { expect, test } from 'vitest';

const FRAMES = '"frames":[{"file_path":"a","transform_matrix":[[1,0,0,1],[0,1,0,2],[0,0,1,3],[0,0,0,1]]}]';

test.each([
  ['"k1":NaN', 'js'],
  ['"sharpness":-Infinity', 'wasm'],
])('a transforms.json with no name is known by its frames after %s, on %s', async (first, backend) => {
  const input = new TextEncoder().encode(`{${first},${FRAMES}}`);
  const { bytes } = await convertBytes(input, { scale: 2, backend });
  expect(new TextDecoder().decode(bytes)).toContain(first);
  expect(new TextDecoder().decode(bytes)).toContain('[[1,0,0,2],[0,1,0,4],[0,0,1,6],[0,0,0,1]]');
});
