import { convertFile } from 'handedness/node';
import { describe, expect, test } from 'vitest';
import { FLIP, FLIPPED_POINTS, floats, gltf, OBJ, POINTS, workspace } from './fixtures.js';

const BIN = floats(POINTS);
const FLIPPED_BIN = floats(FLIPPED_POINTS);
const objWith = (library) => `mtllib ${library}\n${OBJ}`;

describe('materials', () => {
  test.each([
    ['map_Kd t.png', 't.png'],
    ['\tMAP_KD  maps/my wood.png \r', 'maps/my wood.png'],
    ['map_Kd maps\\t.png', 'maps/t.png'],
    ['map_Kd -s 1 1 1 -o -0.5 .5 -clamp on -mm 0 1 t.png', 't.png'],
    ['map_Kd -s 2 1.png', '1.png'],
    ['bump -bm 0.5 -imfchan l t.png', 't.png'],
    ['map_Bump t.png -bm 0.5', 't.png'],
    ['refl -type sphere t.png # sky', 't.png'],
    ['norm "my t.png"', 'my t.png'],
    ['map_aat on\ndisp \\\n t.png', 't.png'],
    ['\ufeffmap_Pr é.png', 'é.png'],
    [Buffer.from('\ufeffmap_d é.png', 'utf16le'), 'é.png'],
  ])('copies the image of %s', async (library, image) => {
    const { path, text, bytes } = workspace({
      'a.obj': objWith('m.mtl'),
      'm.mtl': library,
      [image]: 'pixels',
    });
    const { files, warnings } = await convertFile(path('a.obj'), path('out/b.obj'));
    expect(warnings).toEqual([]);
    expect(files).toEqual(['out/b.obj', 'out/m.mtl', `out/${image}`].map(path));
    expect(text(`out/${image}`)).toBe('pixels');
    expect(bytes('out/m.mtl')).toEqual(Buffer.from(library));
  });

  test('finds images from the library, and from the model', async () => {
    const library = 'map_Kd a.png\nmap_Ks ../b.png\nmap_Ka c.png\nmap_Ke a.png';
    const { path } = workspace({
      'a.obj': objWith('m/m.mtl'),
      'm/m.mtl': library,
      'm/a.png': 'a',
      'b.png': 'b',
      'c.png': 'c',
    });
    const { files } = await convertFile(path('a.obj'), path('out/a.obj'));
    expect(files).toEqual(
      ['a.obj', 'm/m.mtl', 'm/a.png', 'b.png', 'c.png'].map((name) => path(`out/${name}`)),
    );
  });

  test('warns of what is missing or outside the folder, and copies none of it', async () => {
    const names = [
      'none.png',
      '../far.png',
      '../in/near.png',
      'link.png',
      'up/far.png',
      'C:\\t.png',
      '/t.png',
    ];
    const { path } = workspace({
      'in/a.obj': objWith('m.mtl\nmtllib none.mtl'),
      'in/m.mtl': names.map((name) => `map_Kd ${name}\n`).join(''),
      'in/near.png': 'near',
      'in/link.png': { link: '../far.png' },
      'in/up': { link: '..' },
      'far.png': 'far',
    });
    const { files, warnings } = await convertFile(path('in/a.obj'), path('out/deep/a.obj'));
    expect(files).toEqual(['out/deep/a.obj', 'out/deep/m.mtl'].map(path));
    expect(warnings).toEqual([...names, 'none.mtl'].map((name) => expect.stringContaining(name)));
  });

  test('copies nothing within one folder, nor over an equal copy', async () => {
    const { path } = workspace({ 'a.obj': objWith('m.mtl'), 'm.mtl': 'Kd 1', 'out/m.mtl': 'Kd 1' });
    for (const output of ['b.obj', 'out/b.obj']) {
      expect((await convertFile(path('a.obj'), path(output))).files).toEqual([path(output)]);
    }
  });

  test.each([
    ['a different file is in the way', { 'out/t/t.png': 'other' }, 'out/a.obj', false, /exists/],
    [
      "a link leaves the output's folder",
      { 'out/t': { link: '../far' }, 'far/x': '' },
      'out/a.obj',
      true,
      /link/,
    ],
    ['the output is a companion', {}, 'in/m.mtl', true, /one of the inputs/],
  ])('writes nothing when %s', async (_, entries, output, overwrite, message) => {
    const model = { 'in/a.obj': objWith('m.mtl'), 'in/m.mtl': 'map_Kd t/t.png', 'in/t/t.png': 'pixels' };
    const { path, snapshot } = workspace({ ...model, ...entries });
    const before = snapshot();
    await expect(convertFile(path('in/a.obj'), path(output), { overwrite })).rejects.toThrow(message);
    expect(snapshot()).toEqual(before);
  });
});

test('calls made at once can share a texture', async () => {
  const { path, files } = workspace({
    'a.obj': objWith('m.mtl'),
    'b.obj': objWith('m.mtl'),
    'm.mtl': 'map_Kd t.png',
    't.png': 'pixels',
  });
  await Promise.all(['a.obj', 'b.obj'].map((name) => convertFile(path(name), path(`out/${name}`))));
  expect(files().filter((name) => name.startsWith('out'))).toEqual([
    'out/a.obj',
    'out/b.obj',
    'out/m.mtl',
    'out/t.png',
  ]);
});

test("a buffer is refused in place when a model in the buffer's folder uses it too", async () => {
  const { path, snapshot } = workspace({
    'a.gltf': gltf('x/s.bin'),
    'x/b.gltf': gltf('s.bin'),
    'x/s.bin': BIN,
  });
  const before = snapshot();
  const conversion = convertFile(path('a.gltf'), path('a.gltf'), { overwrite: true, ...FLIP });
  await expect(conversion).rejects.toThrow(/shared with .*b\.gltf/);
  expect(snapshot()).toEqual(before);
});

test("changing the buffer of another model in the output's folder draws a warning", async () => {
  const { path } = workspace({
    'a.gltf': gltf('s.bin'),
    's.bin': BIN,
    'out/b.gltf': gltf('s.bin'),
    'out/s.bin': BIN,
  });
  const convert = () => convertFile(path('a.gltf'), path('out/a.gltf'), { overwrite: true });
  expect((await convert()).warnings).toEqual([expect.stringMatching(/s\.bin was replaced.*b\.gltf/)]);
  expect((await convert()).warnings).toEqual([]);
});

describe.each(['wasm', 'js'])('glTF buffers (%s)', (backend) => {
  test('keep their paths in another folder, with the images', async () => {
    const model = gltf('data/my%20a.bin', { images: [{ uri: 't%C3%A9.png' }, { uri: 'none.png' }] });
    const { path, text, bytes } = workspace({ 'a.gltf': model, 'data/my a.bin': BIN, 'té.png': 'pixels' });
    const { files, warnings } = await convertFile(path('a.gltf'), path('out/b.gltf'), { backend });
    expect(files.sort()).toEqual(['out/b.gltf', 'out/data/my a.bin', 'out/té.png'].map(path));
    expect(warnings).toEqual([expect.stringContaining('none.png')]);
    expect(JSON.parse(text('out/b.gltf')).buffers[0].uri).toBe('data/my%20a.bin');
    expect([bytes('data/my a.bin'), bytes('out/data/my a.bin')]).toEqual([BIN, FLIPPED_BIN]);
  });

  test.each([
    ['a.bin', 'b c.gltf', 'b c.bin', 'b%20c.bin'],
    ['b.bin', 'b.gltf', 'b-1.bin', 'b-1.bin'],
  ])('in the same folder, %s is untouched and %s gets %s', async (original, output, buffer, uri) => {
    const { path, text, bytes } = workspace({ 'a.gltf': gltf(original), [original]: BIN });
    const { files } = await convertFile(path('a.gltf'), path(output), { backend, overwrite: true });
    expect(files).toEqual([output, buffer].map(path));
    expect(JSON.parse(text(output)).buffers[0].uri).toBe(uri);
    expect([bytes(original), bytes(buffer)]).toEqual([BIN, FLIPPED_BIN]);
  });

  test('convert in place', async () => {
    const { path, bytes, files } = workspace({ 'a.gltf': gltf('data.bin'), 'data.bin': BIN });
    await convertFile(path('a.gltf'), path('a.gltf'), { backend, overwrite: true, ...FLIP });
    expect(files()).toEqual(['a.gltf', 'data.bin']);
    expect(bytes('data.bin')).toEqual(FLIPPED_BIN);
  });

  test('are refused in place when a neighbour uses them too', async () => {
    const { path, snapshot } = workspace({
      'a.gltf': gltf('s.bin'),
      'b.gltf': gltf('./s.bin'),
      's.bin': BIN,
    });
    const before = snapshot();
    const conversion = convertFile(path('a.gltf'), path('a.gltf'), { backend, overwrite: true, ...FLIP });
    await expect(conversion).rejects.toThrow(/shared with .*b\.gltf/);
    expect(snapshot()).toEqual(before);
  });
});
