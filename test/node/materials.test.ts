import { convertFile } from 'handedness/node';
import { expect, test } from 'vitest';
import { FLIPPED_OBJ, OBJ, workspace } from './fixtures.js';

/** ASCII text with other bytes, given in hexadecimal, in its middle. */
const around = (before, hex, after) =>
  Buffer.concat([Buffer.from(before), Buffer.from(hex, 'hex'), Buffer.from(after)]);

test.each([
  ['GBK', '模型材质', 'c4a3d0cdb2c4d6ca', '墙面', 'c7bdc3e6'],
  ['Shift JIS, with the byte of a backslash', '表', '955c', 'ソ', '835c'],
  ['Big5', '中文', 'a4a4a4e5', '文', 'a4e5'],
  ['Windows-1251', 'дом', 'e4eeec', 'стена', 'f1f2e5ede0'],
  ['UTF-8 with other accents', 'e\u0301', 'c3a9', '\u00e9', '65cc81'],
])('companions are found under names in %s', async (_, library, libraryBytes, image, imageBytes) => {
  const { path, bytes } = workspace({
    'a.obj': around('mtllib ', libraryBytes, `.mtl\n${OBJ}`),
    [`${library}.mtl`]: around('map_Kd ', imageBytes, '.png\n'),
    [`${image}.png`]: 'pixels',
  });
  const { files, warnings } = await convertFile(path('a.obj'), path('out/a.obj'));
  expect(warnings).toEqual([]);
  expect(files).toEqual(['a.obj', `${library}.mtl`, `${image}.png`].map((name) => path(`out/${name}`)));
  expect(bytes('out/a.obj')).toEqual(around('mtllib ', libraryBytes, `.mtl\n${FLIPPED_OBJ}`));
});

test('a name with two readings is not guessed', async () => {
  const { path } = workspace({
    'a.obj': around('mtllib ', 'c7bd', `.mtl\n${OBJ}`),
    '墙.mtl': '',
    'ЗЅ.mtl': '',
  });
  const { files, warnings } = await convertFile(path('a.obj'), path('out/a.obj'));
  expect(files).toHaveLength(1);
  expect(warnings).toEqual([expect.stringMatching(/could be '墙.mtl' or 'ЗЅ.mtl'/)]);
});

test.each([
  ['Kd spectral red.rfl', 'red.rfl'],
  ['Tf spectral dark glass.rfl 0.5', 'dark glass.rfl'],
  [`map_Kd t.png${' '.repeat(80_000)}`, 't.png'],
  [`map_Kd${' '.repeat(80_000)}\nmap_Ks${' '.repeat(80_000)}t.png`, 't.png'],
  [`map_Kd ${'-bm 1 '.repeat(20_000)}t.png`, 't.png'],
])('the file of a statement is copied (%#)', async (library, name) => {
  const { path } = workspace({ 'a.obj': `mtllib m.mtl\n${OBJ}`, 'm.mtl': library, [name]: 'data' });
  const { files, warnings } = await convertFile(path('a.obj'), path('out/a.obj'));
  expect([files.at(-1), warnings]).toEqual([path(`out/${name}`), []]);
});

test('a cube map is copied, with a warning if the axes change', async () => {
  const { path } = workspace({
    'a.obj': `mtllib m.mtl\n${OBJ}`,
    'm.mtl': 'refl -type cube_top t.png',
    't.png': '',
  });
  const { files, warnings } = await convertFile(path('a.obj'), path('out/a.obj'));
  expect(files).toContain(path('out/t.png'));
  expect(warnings).toEqual([expect.stringMatching(/m\.mtl.*cube map/)]);
  await expect(convertFile(path('a.obj'), path('b.obj'), { strict: true })).rejects.toThrow(/cube map/);
  expect((await convertFile(path('a.obj'), path('c.obj'), { from: 'gltf', to: 'y-up' })).warnings).toEqual(
    [],
  );
});

test('a library of texture maps is copied or warned of', async () => {
  const { path } = workspace({ 'a.obj': `maplib maps.mpl\n${OBJ}`, 'maps.mpl': '' });
  const { warnings } = await convertFile(path('a.obj'), path('out/a.obj'));
  expect(warnings).toEqual([expect.stringContaining('maplib')]);
});
