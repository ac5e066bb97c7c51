import { convertFile, convertFolder } from 'handedness/node';
import { expect, test } from 'vitest';
import { under } from '../formats/captures/support.js';
import { FLIPPED_OBJ, OBJ, workspace } from './fixtures.js';

/** ASCII text with other bytes, given in hexadecimal, in its middle. */
const around = (before, hex, after) =>
  Buffer.concat([Buffer.from(before), Buffer.from(hex, 'hex'), Buffer.from(after)]);

test('companions are found with their accents in the other Unicode form', async () => {
  const { path } = workspace({
    'a.obj': `mtllib \u00e9.mtl\n${OBJ}`,
    'e\u0301.mtl': 'map_Kd e\u0301.png',
    '\u00e9.png': 'pixels',
  });
  const { files, warnings } = await convertFile(path('a.obj'), path('out/a.obj'));
  expect(warnings).toEqual([]);
  expect(files).toEqual(['a.obj', 'e\u0301.mtl', '\u00e9.png'].map((name) => path(`out/${name}`)));
});

test.each([
  ['a library in GBK', around('mtllib ', 'c4a3d0cdb2c4d6ca', '.mtl\n'), { '模型材质.mtl': 'newmtl a' }],
  [
    'an image in Windows-1251',
    'mtllib m.mtl\n',
    { 'm.mtl': around('map_Kd ', 'e4eeec', '.png'), 'дом.png': 'x' },
  ],
])(
  'a name that is not UTF-8 draws a warning, whose remedy takes the file along: %s',
  async (_, line, others) => {
    const entries = { 'a.obj': Buffer.concat([Buffer.from(line), Buffer.from(OBJ)]), ...others };
    const { path, bytes } = workspace(under('in', entries));
    const { warnings } = await convertFile(path('in/a.obj'), path('alone/a.obj'));
    expect(warnings).toEqual([expect.stringMatching(/not UTF-8.*its folder with all: true/)]);
    const { converted } = await convertFolder(path('in'), path('out'), { all: true });
    expect(converted[0].warnings).toEqual([]);
    for (const [name, content] of Object.entries(others))
      expect(bytes(`out/${name}`)).toEqual(Buffer.from(content));
    expect(bytes('out/a.obj')).toEqual(Buffer.concat([Buffer.from(line), Buffer.from(FLIPPED_OBJ)]));
  },
);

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

test('a cube map is refused if the axes change, and under partial copied with a warning', async () => {
  const { path } = workspace({
    'a.obj': `mtllib m.mtl\n${OBJ}`,
    'm.mtl': 'refl -type cube_top t.png',
    't.png': '',
  });
  const { files, warnings } = await convertFile(path('a.obj'), path('out/a.obj'), { partial: true });
  expect(files).toContain(path('out/t.png'));
  expect(warnings).toEqual([expect.stringMatching(/m\.mtl.*cube map/)]);
  await expect(convertFile(path('a.obj'), path('b.obj'))).rejects.toThrow(/cube map/);
  await expect(convertFile(path('a.obj'), path('b.obj'), { rotation: [0, 1, 0, 9] })).rejects.toThrow(
    /cube map/,
  );
  expect((await convertFile(path('a.obj'), path('c.obj'), { from: 'gltf', to: 'y-up' })).warnings).toEqual(
    [],
  );
});

test('a library of texture maps is copied or warned of', async () => {
  const { path } = workspace({ 'a.obj': `maplib maps.mpl\n${OBJ}`, 'maps.mpl': '' });
  const { warnings } = await convertFile(path('a.obj'), path('out/a.obj'));
  expect(warnings).toEqual([expect.stringContaining('maplib')]);
});
