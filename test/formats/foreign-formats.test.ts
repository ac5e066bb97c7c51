import { gzipSync } from 'node:zlib';
import { convertBytes } from 'handedness/formats';
import { convertFile } from 'handedness/node';
import { expect, test } from 'vitest';
import { OBJ, stl, workspace } from '../node/fixtures.js';

/** A start, then numbers that could pass for an STL's facets. */
const binary = (start) => {
  const bytes = Buffer.concat([stl(7), Buffer.alloc(99)]);
  bytes.write(start, 'latin1');
  return bytes;
};
const zip = (firstName) => binary(`PK\x03\x04${'\0'.repeat(26)}${firstName}`);
const scan = (points, stride) =>
  Buffer.from(
    Float32Array.from({ length: points * stride }, (_, at) => (at % stride < 3 ? 40 * Math.sin(at + 1) : 0))
      .buffer,
  );

test.each([
  ['000000.bin', 'KITTI', scan(500, 4)],
  ['short.pcd.bin', 'KITTI', scan(5, 5)],
  ['a.pcd', 'PCD', '# .PCD v.5 - Point Cloud Data file format\nCOLUMNS x y z\nPOINTS 1\nDATA ascii\n1 2 3\n'],
  ['a.pcd', 'PCD', `# .PCD v0.7\n${'# a note\n'.repeat(99)}FIELDS x y z\nDATA ascii\n1 2 3\n`],
  ['a.pcd', 'PCD', Buffer.concat([Buffer.from('VERSION .7\nFIELDS x y z\nDATA binary\n'), scan(99, 3)])],
  ['a.png', 'PNG', binary('\x89PNG\r\n\x1a\n')],
  ['a.fbx', 'FBX', binary('Kaydara FBX Binary  \0\x1a\0')],
  ['a.fbx', 'FBX', '; FBX 7.4.0 project file\n'],
  ['a.usda', 'USD', '#usda 1.0\ndef Xform "a" {}\n'],
  ['a.usdc', 'USD', binary('PXR-USDC')],
  ['a.usdz', 'USD', zip('scene.usdc')],
  ['a.las', 'LAS', binary(`LASF${'\0'.repeat(20)}\x01\x04`)],
  ['a.pcd', 'PCD', '# .PCD v0.7 - Point Cloud Data file format\nVERSION 0.7\nFIELDS x y z\nSIZE 4 4 4\n'],
  ['a.sog', 'SOG', zip('means_l.webp')],
  ['a.drc', 'Draco', binary('DRACO\x02\x03\0\0')],
  ['a.md', 'Markdown', '# Title\n\nSome words about a model.\n'],
  ['a.mtl', 'MTL', '# Blender\nnewmtl a\nKd 1 1 1\n'],
  ['a.stl.gz', 'unpack it', binary('\x1f\x8b\x08')],
])('%s is named as %s, by its content and under its name', async (name, what, content) => {
  const failure = { code: 'unsupported', message: expect.stringContaining(what) };
  const { path } = workspace({ [name]: content });
  await expect(convertBytes(Buffer.from(content))).rejects.toMatchObject(failure);
  await expect(convertFile(path(name), path('out'))).rejects.toMatchObject(failure);
});

test.each([
  ['a.obj', 'PNG', binary('\x89PNG\r\n\x1a\n')],
  ['a.ksplat', 'splats', binary('')],
  ['a.sog', 'SOG', zip('other')],
  ['poses_bounds.npy', 'camera poses', binary('\x93NUMPY')],
  ['a.md', 'Markdown', `# Title\n\nFor example:\n\n${OBJ}`],
])('the file %s is named as %s', async (name, what, content) => {
  const { path } = workspace({ [name]: content });
  const failure = { code: 'unsupported', message: expect.stringContaining(what) };
  await expect(convertFile(path(name), path('out'))).rejects.toMatchObject(failure);
});

test.each([
  ['a.fbx', OBJ, 'obj'],
  ['a.dat', `# Title\nSome stray words\n${OBJ}`, 'obj'],
  ['a.stl', stl(1, '#usda 1.0'), 'stl'],
])('a model named %s is still a model', async (name, content, format) => {
  const { path } = workspace({ [name]: content });
  expect((await convertFile(path(name), path('out'))).format).toBe(format);
});

test.each([
  ['gzip', gzipSync(scan(64, 8))],
  ['ZIP', zip('a.splat')],
  ['zstd', binary('\x28\xb5\x2f\xfd')],
  ['PNG', binary('\x89PNG\r\n\x1a\n')],
])('%s data is not taken for the records of a .splat, whatever its length', async (what, content) => {
  const failure = { code: 'unsupported', message: expect.stringContaining(what) };
  for (const bytes of [content.subarray(0, 64), content.subarray(0, 65)]) {
    const { path } = workspace({ 'a.splat': bytes });
    await expect(convertFile(path('a.splat'), path('out.splat'))).rejects.toMatchObject(failure);
    await expect(convertBytes(bytes, { format: 'splat' })).rejects.toMatchObject(failure);
  }
});
