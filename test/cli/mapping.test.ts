import { expect, test } from 'vitest';
import { cli } from './run.js';

const TRIANGLE = 'v 1 2 3\nv 4 5 6\nv 7 8 10\nf 1 2 3\n';

test.each(['--mapping -x,y,z', '--mapping=-x,y,z', '--mapping (x,y,z)->(-x,y,z)'])(
  '%s mirrors a model, and turns its faces over',
  async (flag) => {
    const { status, stdout } = await cli('.', `${flag} - -o - --format obj`, TRIANGLE);
    expect([status, stdout]).toEqual([0, 'v -1 2 3\nv -4 5 6\nv -7 8 10\nf 1 3 2\n']);
  },
);

test.each([
  ['--mapping -x,x,z', /--mapping is '-x,x,z': it repeats x/],
  ['--mapping -x,y,z --from gltf --to unity', /--mapping is .* instead of --from and --to/],
  ['--mapping 2*(x,y,z) --scale 3', /--scale is 3: remove it/],
  ['--mapping -q', /--mapping needs a value/],
  ['--mapping -x,y,z --mapping x,y,-z', /--mapping is given twice/],
])('%s is wrong usage', async (flags, message) => {
  const { status, stdout, stderr } = await cli('.', `- -o - ${flags}`, TRIANGLE);
  expect([status, stdout]).toEqual([2, '']);
  expect(stderr).toMatch(message);
});
