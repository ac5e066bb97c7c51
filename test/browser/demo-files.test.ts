// What goes into the demo page and comes out of it: drops, pictures, downloads and the command line.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import {
  countPixels,
  downloadBy,
  drag,
  dragFiles,
  expectCommandToMatch,
  factsOf,
  finished,
  folderOf,
  outcomeOf,
  unzipDownload,
  useDemo,
} from './support/demo.js';
import {
  CAMERAS_JSON,
  COLMAP_BINARY,
  COLMAP_TEXT,
  CORNERS,
  compressedGlb,
  floats,
  inFolder,
  MAGENTA_PNG,
  OBJ_CORNERS,
  SPLAT,
  SPZ,
  TEXTURED_GLTF,
  TEXTURED_OBJ,
  TRANSFORMS_JSON,
  TRIANGLES,
} from './support/demo-models.js';

const openDemo = useDemo();

const SQUARE = `${OBJ_CORNERS}f 1 2 3 4\n`;
/** The square stays whole in this conversion, and is seen from the front on both sides. */
const MIRROR = '?from=gltf&to=unity';

function textStl(facets) {
  const facet = (corners) =>
    `facet normal 0 0 1\nouter loop\n${corners.map((at) => `vertex ${CORNERS[at].join(' ')}\n`).join('')}endloop\nendfacet\n`;
  return `solid square\n${facets.map(facet).join('')}`;
}

function binaryStl(header, count, tail = '') {
  const facets = TRIANGLES.flatMap((corners) => [
    floats([0, 0, 1, ...corners.flatMap((at) => CORNERS[at])]),
    Buffer.alloc(2),
  ]);
  return Buffer.concat([
    Buffer.from(header.padEnd(80)),
    Buffer.of(count, 0, 0, 0),
    ...facets,
    Buffer.from(tail),
  ]);
}

function ply(format, vertices, properties, rest = '') {
  const lines = properties.map((property) => `property ${property}\n`).join('');
  return `ply\nformat ${format} 1.0\nelement vertex ${vertices}\n${lines}${rest}end_header\n`;
}

const XYZ = ['float x', 'float y', 'float z'];
const lists = (element) => `element ${element} 1\nproperty list uchar int vertex_indices\n`;
const PLY_CORNERS = OBJ_CORNERS.replaceAll('v ', '');

test('a glTF file with its buffer and texture converts whole, and downloads as a ZIP', async () => {
  const page = await openDemo('?to=z-up');
  const status = await dragFiles(page, { ...TEXTURED_GLTF, 'notes.txt': 'Mine.' });
  expect(status).toBe('Converted square.gltf: 6 vertices and 2 faces, in 3 files.');
  expect(await page.textContent('#warnings')).toBe('Not converted, and not in the download: notes.txt.');
  const { name, files } = await unzipDownload(page);
  expect(name).toBe('square-z-up.zip');
  expect(Object.keys(files).sort()).toEqual(['my paint.png', 'square.bin', 'square.gltf']);
  expect(files['my paint.png']).toEqual(MAGENTA_PNG);
  const standing = TRIANGLES.flat().flatMap((at) => [CORNERS[at][0], -CORNERS[at][2], CORNERS[at][1]]);
  expect(files['square.bin']).toEqual(floats(standing));
});

test('a folder converts whole, dropped or picked, and any of its models can be drawn', async () => {
  const page = await openDemo(MIRROR);
  // More entries than a browser lists in one go.
  const fillers = Object.fromEntries(Array.from({ length: 105 }, (_, at) => [`${at}.obj`, SQUARE]));
  const folder = folderOf(inFolder('kit', { ...fillers, ...inFolder('deep', TEXTURED_OBJ) }));
  expect(await drag(page, folder, ['kit'])).toContain('106 models');
  const dropped = await unzipDownload(page);
  expect(dropped.name).toBe('kit-unity.zip');
  expect(Object.keys(dropped.files)).toHaveLength(108);
  expect(String(dropped.files['7.obj'])).toBe('v 0 0 0\nv -2 0 0\nv -2 2 0\nv 0 2 0\nf 1 4 3 2\n');

  expect((await countPixels(page, '#after')).magenta).toBe(0);
  await page.selectOption('#model', 'deep/square.obj');
  await expect
    .poll(async () => (await countPixels(page, '#after')).magenta, { timeout: 30_000 })
    .toBeGreaterThan(5000);

  await page.click('#sample');
  await page.setInputFiles('#folder', join(folder, 'kit'));
  await finished(page, '106 models');
  expect(await unzipDownload(page)).toEqual(dropped);
});

test('messages speak to a visitor', async () => {
  const page = await openDemo('?from=gltf&to=babylon');
  expect(await page.textContent('#warnings')).toContain('add --winding keep to the command line');
  const { 'square.gltf': gltf } = TEXTURED_GLTF;
  for (const [files, message] of [
    [{ 'a.gltf': gltf }, "needs the file 'square.bin'. Open or drop it, and it is added."],
    [{ 'a.model': gltf }, "needs the file 'square.bin'. Give the model its extension"],
    [{ 'a.gltf': gltf.replace('square.bin', '../a.bin') }, 'is not among these files: bring a folder'],
    [{ 'a.png': MAGENTA_PNG }, 'a.png: The file is a PNG image, which the page cannot convert.'],
    [{ 'a.fbx': 'Kaydara FBX Binary  \0' }, 'export it as glTF, OBJ, PLY or STL'],
    [
      { 'images.txt': `# Image list with two lines of data per image:\n${COLMAP_TEXT['images.txt']}` },
      'bring their whole folder',
    ],
    [{ 'a.dat': Buffer.of(1, 2, 3) }, 'a.dat: This is no model that the page can convert'],
    [{ 'a.png': MAGENTA_PNG, 'a.mtl': '' }, 'None of these files is a model'],
    [{ 'a.obj': 'v 1\n', 'b.obj': 'v 1 2\n' }, 'Nothing was converted. a.obj: Line 1'],
  ]) {
    const status = await dragFiles(page, files);
    expect(status).toContain(message);
    expect(status).not.toMatch(/convertFile|option|no known format/);
  }
});

test('each way to write a square draws that square, before and after', async () => {
  const page = await openDemo(MIRROR);
  const measure = async (files, colour = 'grey') => {
    expect(await dragFiles(page, files)).toMatch(/^Converted/);
    return [(await countPixels(page, '#before'))[colour], (await countPixels(page, '#after'))[colour]];
  };
  const areas = await measure({ 'a.obj': SQUARE });
  expect(Math.min(...areas)).toBeGreaterThan(5000);
  // Three quarters of the square. A fan from its first corner would cover the notch as well.
  const notched = 'v 2 1 0\nv 1 1 0\nv 1 2 0\nv 0 2 0\nv 0 0 0\nv 2 0 0\nf 1 2 3 4 5 6\n';
  const bigEndian = Buffer.concat([
    floats(CORNERS.flat()).swap32(),
    Buffer.of(4),
    Buffer.from(Int32Array.of(0, 1, 2, 3).buffer).swap32(),
  ]);
  for (const [files, colour, least = 0.96, most = 1.04] of [
    [{ 'utf-16be.obj': Buffer.from(`\ufeff${SQUARE}`, 'utf16le').swap16() }],
    [{ 'commas.obj': SQUARE.replaceAll('2 0', '2,0 0').replaceAll('\n', '\r') }],
    [{ 'one-line.obj': `${SQUARE}l 1 2\n` }],
    [{ 'mixed.obj': `${OBJ_CORNERS}l 1 2 3\np 1\nf 1 2 3\np 3\nf 1 3 4\n` }],
    [{ 'notched.obj': notched }, 'grey', 0.7, 0.8],
    [{ 'no-texture.obj': TEXTURED_OBJ['square.obj'], 'square.mtl': TEXTURED_OBJ['square.mtl'] }],
    [TEXTURED_OBJ, 'magenta'],
    [{ 'no-end.stl': textStl(TRIANGLES) }],
    [{ 'capitals.stl': `${textStl([[0, 1, 2, 3]])}endsolid\n`.toUpperCase() }],
    [{ 'no-count.stl': binaryStl('square', 0) }],
    [{ 'solid.stl': binaryStl('solid square', 2, '\0\0') }],
    [{ 'pentagon.ply': `${ply('ascii', 5, XYZ, lists('face'))}${PLY_CORNERS}0 1 0\n5 0 1 2 3 4\n` }],
    [{ 'strip.ply': `${ply('ascii', 4, XYZ, lists('tristrips'))}${PLY_CORNERS}4 0 1 3 2\n` }],
    [{ 'big.ply': Buffer.concat([Buffer.from(ply('binary_big_endian', 4, XYZ, lists('face'))), bigEndian]) }],
    [TEXTURED_GLTF, 'magenta'],
    [{ 'draco.glb': await compressedGlb('draco') }],
    [{ 'meshopt.glb': await compressedGlb('meshopt') }],
  ]) {
    for (const [side, area] of (await measure(files, colour)).entries()) {
      expect(area / areas[side], Object.keys(files)[0]).toBeGreaterThan(least);
      expect(area / areas[side], Object.keys(files)[0]).toBeLessThan(most);
    }
  }
});

test('points and lines are drawn, and what is not drawn is named', async () => {
  const page = await openDemo(MIRROR);
  const coloured = [...XYZ, 'uchar red', 'uchar green', 'uchar blue'];
  for (const [files, colour] of [
    [{ 'points.obj': OBJ_CORNERS }, 'grey'],
    [{ 'outline.obj': `${OBJ_CORNERS}l 1 2 3 4 1\n` }, 'grey'],
    [{ 'points.ply': ply('ascii', 4, coloured) + PLY_CORNERS.replaceAll('\n', ' 255 0 255\n') }, 'magenta'],
  ]) {
    await dragFiles(page, files);
    expect((await countPixels(page, '#after'))[colour], Object.keys(files)[0]).toBeGreaterThan(80);
    expect((await factsOf(page, '#after')).Size).toBe('2 × 2 × 0 units');
  }
  for (const files of [
    { 'empty.gltf': '{"asset":{"version":"2.0"},"scenes":[{"nodes":[0]}],"nodes":[{}]}' },
    { 'nan.obj': SQUARE.replace('2 2 0', 'nan 2 0') },
  ]) {
    await dragFiles(page, files);
    expect(await page.textContent('#warnings')).toContain(
      `${Object.keys(files)[0]} is converted, but cannot be drawn.`,
    );
    expect(await countPixels(page, '#after')).toEqual({ grey: 0, magenta: 0 });
    expect(await page.getAttribute('#download', 'aria-disabled')).toBe('false');
  }
});

test('a scale and a mapping reach the download, even one asked for while typing', async () => {
  const page = await openDemo();
  await dragFiles(page, { 'a.obj': 'v 100 200 300\nv 0 0 0\n' });
  await page.selectOption('#to', 'mapping');
  await page.fill('#new-axes', 'z, -x, y');
  await page.fill('#scale', '0.5');
  const { name, path } = await downloadBy(page);
  expect([name, readFileSync(path, 'utf8')]).toEqual(['a-converted.obj', 'v 150 -50 100\nv 0 0 0\n']);
  expect(await page.textContent('#mapping')).toBe('(x, y, z) -> 0.5 * (z, -x, y)');
  expect((await factsOf(page, '#after')).Size).toBe('150 × 50 × 100 units');
  await page.fill('#new-axes', 'x,x,z');
  await finished(page, 'must name x, y and z once each', 'failed');
  await page.fill('#scale', '-1');
  await finished(page, 'Type a number above 0', 'failed');
  expect(await page.isVisible('#command')).toBe(false);
});

test('the command line writes what the page downloads', async () => {
  const page = await openDemo('?from=unreal&to=blender&scale=0.01');
  const sample = await downloadBy(page, () => page.click('#save-sample'));
  await expectCommandToMatch(page, folderOf({ [sample.name]: readFileSync(sample.path) }));
  let folder = '';
  for (const files of [
    { "-it's $5.obj": SQUARE },
    TEXTURED_GLTF,
    { ...TEXTURED_OBJ, 'more/b.obj': SQUARE },
    inFolder('my kit', { ...TEXTURED_OBJ, ...inFolder('deep', TEXTURED_GLTF) }),
  ]) {
    folder = folderOf(files);
    await drag(page, folder, readdirSync(folder));
    await expectCommandToMatch(page, folder);
  }
  await page.selectOption('#to', 'mapping');
  await page.fill('#new-axes', '-x,y,z');
  await page.fill('#scale', '1e-7');
  await finished(page, '2 models');
  expect(await page.textContent('#command')).toContain('--mapping=-x,y,z --scale 1e-7');
  await expectCommandToMatch(page, folder);
});

test('a broken model is listed, and the rest of the drop converts', async () => {
  const page = await openDemo(MIRROR);
  // The sound model has the name of the broken one, in another folder.
  const files = { 'a.obj': 'v 1 2\n', 'deep/a.obj': SQUARE, 'b.obj': SQUARE };
  for (const folder of [folderOf(files), folderOf(inFolder('kit', files))]) {
    expect(await drag(page, folder, readdirSync(folder))).toMatch(
      /^Converted 2 models.* lacks 1 model that failed/,
    );
    expect(await page.getAttribute('#status', 'data-state')).toBe('incomplete');
    expect(await page.locator('#failures li').allTextContents()).toEqual([
      expect.stringMatching(/^a\.obj: Line 1/),
    ]);
    const converted = (await unzipDownload(page)).files;
    expect(Object.keys(converted).sort()).toEqual(['b.obj', 'deep/a.obj']);
    expect(String(converted['b.obj'])).toBe('v 0 0 0\nv -2 0 0\nv -2 2 0\nv 0 2 0\nf 1 4 3 2\n');
    await expectCommandToMatch(page, folder);
  }
});

test('neither half a capture nor data in the old axes is downloaded', async () => {
  const page = await openDemo('?from=colmap&to=nerfstudio');
  const broken = ply('ascii', 4, XYZ);
  const cubeMap = {
    'sky.obj': `mtllib sky.mtl\n${SQUARE}`,
    'sky.mtl': 'newmtl a\nrefl -type cube_top top.png\n',
    'top.png': MAGENTA_PNG,
  };
  for (const [files, failure] of [
    [
      inFolder('scan', { ...inFolder('sparse/0', COLMAP_TEXT), 'a.ply': broken, 'a.splat': SPLAT }),
      'Its capture, scan, converts whole or not at all',
    ],
    [inFolder('scan', { 'cameras.json': CAMERAS_JSON.slice(0, -9), 'a.splat': SPLAT }), 'Its capture, scan,'],
    [cubeMap, 'stays in the old axes. The command line converts the rest with --partial'],
  ]) {
    const folder = folderOf(inFolder('kit', { ...files, 'b.obj': SQUARE }));
    await drag(page, folder, ['kit']);
    // The middle has to be that of the models which are left, on the command line too.
    await outcomeOf(page, () => page.check('#centre'));
    expect(await page.textContent('#failures')).toContain(failure);
    expect(Object.keys((await unzipDownload(page)).files)).toEqual(['b.obj']);
    await expectCommandToMatch(page, folder);
  }
  const status = await dragFiles(page, {
    ...inFolder('sparse/0', COLMAP_TEXT),
    'a.ply': broken,
    'b.obj': SQUARE,
  });
  expect(status).toMatch(/^Nothing was converted\. a\.ply: .* Its capture converts whole or not at all\.$/);
});

test('a file that a model lacks is added to it, and another model replaces it', async () => {
  const page = await openDemo();
  const only = (files, path) => ({ [path.split('/').at(-1)]: files[path] });
  expect(await dragFiles(page, only(TEXTURED_GLTF, 'square.gltf'))).toContain("needs the file 'square.bin'");
  expect(await dragFiles(page, only(TEXTURED_GLTF, 'square.bin'))).toMatch(
    /^Converted square.gltf.* in 2 files/,
  );
  await outcomeOf(page, () => page.click('#roll'));
  expect(await dragFiles(page, only(TEXTURED_GLTF, 'my paint.png'))).toContain('in 3 files');
  expect(await page.inputValue('#top')).toBe('-x');
  await expectCommandToMatch(page, folderOf(TEXTURED_GLTF));

  await dragFiles(page, only(TEXTURED_OBJ, 'square.obj'));
  expect(await dragFiles(page, TEXTURED_GLTF)).toMatch(/^Converted square.gltf/);
  for (const path of Object.keys(TEXTURED_OBJ)) await dragFiles(page, only(TEXTURED_OBJ, path));
  expect(Object.keys((await unzipDownload(page)).files).sort()).toEqual(Object.keys(TEXTURED_OBJ).sort());
});

test('the direction marks and controls of a name are shown as escapes, and the command still finds it', async () => {
  const page = await openDemo(MIRROR);
  for (const [name, shown] of [
    ['a\u202egnp.obj', 'a\\u202egnp.obj'],
    ["-5%'s\u2067\t.obj", "-5%'s\\u2067\\u0009.obj"],
  ]) {
    const folder = folderOf({ [name]: SQUARE });
    expect(await drag(page, folder, [name])).toContain(shown);
    expect(await page.textContent('#command')).toMatch(/^[ -~]+$/);
    await expectCommandToMatch(page, folder);
  }
});

test('a capture converts whole, and its points and cameras are drawn together', async () => {
  const page = await openDemo('?from=colmap&to=nerfstudio');
  for (const files of [
    inFolder('text/sparse/0', COLMAP_TEXT),
    COLMAP_BINARY,
    inFolder('trained', { 'cameras.json': CAMERAS_JSON, 'a.splat': SPLAT }),
    inFolder('nerf', { 'transforms.json': TRANSFORMS_JSON, 'a.spz': SPZ, 'images/0.png': MAGENTA_PNG }),
  ]) {
    const folder = folderOf(files);
    expect(await drag(page, folder, readdirSync(folder))).toContain('Converted a capture: 4 points');
    await outcomeOf(page, () => page.selectOption('#from', 'colmap'));
    expect((await factsOf(page, '#before')).Size).toBe('2 × 2 × 4 units');
    expect((await factsOf(page, '#after')).Size).toBe('2 × 4 × 2 units');
    const { grey, magenta } = await countPixels(page, '#after');
    expect(grey).toBeGreaterThan(80);
    expect(magenta).toBeGreaterThan(20);
    await expectCommandToMatch(page, folder);
  }
  const warnings = await page.textContent('#warnings');
  expect(warnings).toContain('Splats are drawn as dots');
  expect(warnings).toContain('Not converted, and not in the download: images/0.png.');
  await page.selectOption('#to', 'unity');
  await finished(page, /Nothing was converted.*mirror/, 'failed');
});

test('compression is kept', async () => {
  const page = await openDemo(MIRROR);
  const downloaded = async () => readFileSync((await downloadBy(page)).path, 'latin1');
  for (const compression of ['draco', 'meshopt']) {
    const folder = folderOf({ 'a.glb': await compressedGlb(compression) });
    await drag(page, folder, ['a.glb']);
    expect(await downloaded()).toContain(`_${compression}_`);
    expect((await countPixels(page, '#after')).grey).toBeGreaterThan(1000);
    await expectCommandToMatch(page, folder);
  }
});

test.skipIf(!process.env.MODELS_DIR)('imperfect public models are drawn', async () => {
  const page = await openDemo();
  for (const path of ['stl/HalfDonut.stl', 'obj/box_UTF16BE.obj', 'obj/testmixed.obj']) {
    await drag(page, process.env.MODELS_DIR, [path]);
    expect((await countPixels(page, '#after')).grey, path).toBeGreaterThan(3000);
  }
  expect(await drag(page, process.env.MODELS_DIR, ['gltf/Fox'])).toContain('in 3 files');
  expect(await page.textContent('#warnings')).toBe('');
});
