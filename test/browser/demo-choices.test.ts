// What a visitor who knows no convention asks of the demo page: turns, scales, centring and levelling.
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import {
  downloadBy,
  drag,
  dragFiles,
  expectCommandToMatch,
  factsOf,
  folderOf,
  outcomeOf,
  unzipDownload,
  useDemo,
} from './support/demo.js';
import { COLMAP_TEXT, compressedGlb, inFolder } from './support/demo-models.js';

const openDemo = useDemo();

/** The ends of a model's three arms, which are 1, 2 and 3 long. The last is its top, and all are right-handed. */
const LYING = {
  '+x': [
    [0, 1, 0],
    [0, 0, 2],
    [3, 0, 0],
  ],
  '-x': [
    [0, 0, 1],
    [0, 2, 0],
    [-3, 0, 0],
  ],
  '+y': [
    [0, 0, 1],
    [2, 0, 0],
    [0, 3, 0],
  ],
  '-y': [
    [1, 0, 0],
    [0, 0, 2],
    [0, -3, 0],
  ],
  '+z': [
    [1, 0, 0],
    [0, 2, 0],
    [0, 0, 3],
  ],
  '-z': [
    [0, 1, 0],
    [2, 0, 0],
    [0, 0, -3],
  ],
};

const objOf = (points) => `${points.map((point) => `v ${point.join(' ')}\n`).join('')}f 1 2 3\n`;

/** Positive for right-handed arms, and negative for their mirror image. */
const volume = ([a, b, c]) =>
  a.reduce(
    (sum, value, i) => sum + value * (b[(i + 1) % 3] * c[(i + 2) % 3] - b[(i + 2) % 3] * c[(i + 1) % 3]),
    0,
  );

async function downloadedPoints(page) {
  const text = readFileSync((await downloadBy(page)).path, 'utf8');
  return Array.from(text.matchAll(/^v (.*)/gm), ([, words]) =>
    words.split(' ').map((word) => Number(word) + 0),
  );
}

test.each([
  ['y-up', [0, 3, 0]],
  ['blender', [0, 0, 3]],
])('a model is stood up for %s from each of its six sides, and never mirrored', async (to, upright) => {
  const page = await openDemo(`?to=${to}`);
  for (const [top, arms] of Object.entries(LYING)) {
    expect(volume(arms)).toBe(6);
    const folder = folderOf({ 'a.obj': objOf(arms) });
    await drag(page, folder, ['a.obj']);
    await outcomeOf(page, () => page.selectOption('#top', top));
    const points = await downloadedPoints(page);
    expect([points[2], volume(points)], top).toEqual([upright, 6]);
    expect(await page.isVisible('#notice')).toBe(false);
    await expectCommandToMatch(page, folder);
  }
});

test.each([
  ['y-up', (point) => point],
  ['unreal', ([x, y, z]) => [z, 0 - x, y]],
])('for %s, each button turns the picture as it says', async (to, inTarget) => {
  const page = await openDemo(`?to=${to}`);
  await dragFiles(page, { 'a.obj': 'v 1 2 3\n' });
  // In the picture, x is to the right, y is up and z comes forward.
  for (const [button, point, top] of [
    ['#tip', [1, 3, -2], '+z'],
    ['#roll', [3, -1, -2], '-x'],
    ['#spin', [-2, -1, -3], '-x'],
  ]) {
    await outcomeOf(page, () => page.click(button));
    expect(await downloadedPoints(page), button).toEqual([inTarget(point)]);
    expect(await page.inputValue('#top')).toBe(top);
  }
  await dragFiles(page, { 'b.obj': 'v 1 2 3\n' });
  expect(await downloadedPoints(page)).toEqual([inTarget([1, 2, 3])]);
});

test('a choice that mirrors says so', async () => {
  const page = await openDemo('?to=unity');
  expect(await page.textContent('#notice')).toContain('This mirrors the coordinates');
  await page.selectOption('#to', 'mapping');
  for (const [mirroring, turning] of [
    ['y,x,z', '-y,x,z'],
    ['-X, y, z', 'x,y,z'],
  ]) {
    await outcomeOf(page, () => page.fill('#new-axes', mirroring));
    expect(await page.textContent('#notice')).toMatch(new RegExp(`mirrors the model.* ${turning} would not`));
    await outcomeOf(page, () => page.fill('#new-axes', turning));
    expect(await page.isVisible('#notice')).toBe(false);
  }
});

test('a scale is read as people type it, or refused', async () => {
  const page = await openDemo();
  const folder = folderOf({ 'a.obj': 'v 100 0 0\nv 0 0 0\n' });
  await drag(page, folder, ['a.obj']);
  for (const [typed, length] of [
    ['0,01', 1],
    ['2,54', 254],
    ['1/100', 1],
    ['0,001', 0.1],
    [' 1 : 50 ', 2],
    ['50%', 50],
    ['1e3', 100_000],
    ['', 100],
    ['IN to mm', 2540],
    ['cm:m', 1],
  ]) {
    await outcomeOf(page, () => page.fill('#scale', typed));
    expect((await downloadedPoints(page))[0], typed).toEqual([length, 0, 0]);
  }
  expect((await factsOf(page, '#before')).Size).toBe('100 × 0 × 0 cm');
  expect((await factsOf(page, '#after')).Size).toBe('1 × 0 × 0 m');
  await expectCommandToMatch(page, folder);

  for (const typed of [
    '1,000',
    '1 000',
    '1.000,5',
    '1/0',
    '0',
    '-1',
    '2 m',
    'cm/m',
    'cm:',
    '1/2/3',
    '0x10',
  ]) {
    const status = await outcomeOf(page, () => page.fill('#scale', typed));
    expect(status).toContain(`Nothing was converted. The scale '${typed}'`);
    expect(await page.getAttribute('#download', 'aria-disabled')).toBe('true');
  }
});

test('a file that declares its axes starts from them, and one that does not from the choice', async () => {
  const page = await openDemo('?from=unreal');
  const glb = await compressedGlb('meshopt');
  for (const name of ['a.glb', 'a.model']) {
    await dragFiles(page, { [name]: glb });
    expect(await page.inputValue('#from')).toBe('y-up');
    expect(await page.textContent('#mapping')).toBe('no change yet');
    expect(await factsOf(page, '#before')).toMatchObject({
      Size: '2 × 2 × 0 m',
      Declares: expect.stringContaining('+y up'),
    });
  }
  const properties = [...'xyz'].map((name) => `property float ${name}\n`).join('');
  const ply = `ply\nformat ascii 1.0\ncomment Vertical axis: z\nelement vertex 1\n${properties}end_header\n1 2 3\n`;
  await dragFiles(page, { 'a.ply': ply });
  expect(await page.textContent('#mapping')).toBe('(x, y, z) -> (x, z, -y)');
  await dragFiles(page, { 'a.obj': 'v 1 2 3\n' });
  expect(await page.inputValue('#from')).toBe('unreal');
});

test('a glTF that its importer would tip over says so', async () => {
  const page = await openDemo('?to=blender');
  await dragFiles(page, { 'a.glb': await compressedGlb('meshopt') });
  expect(await page.textContent('#notice')).toContain('To import this file, choose y-up and not blender.');
  await outcomeOf(page, () => page.selectOption('#to', 'godot'));
  expect(await page.isVisible('#notice')).toBe(false);
});

test('a capture starts from the up of its cameras, unless the visitor has chosen', async () => {
  const page = await openDemo();
  await dragFiles(page, COLMAP_TEXT);
  expect(await page.inputValue('#from')).toBe('colmap');
  await outcomeOf(page, () => page.selectOption('#from', 'enu'));
  await dragFiles(page, COLMAP_TEXT);
  expect(await page.inputValue('#from')).toBe('enu');
});

test('a model far from its origin is centred', async () => {
  const page = await openDemo('?from=z-up');
  const folder = folderOf({ 'a.obj': 'v 500000 4000000 10\nv 500002 4000004 16\n' });
  await drag(page, folder, ['a.obj']);
  expect(await page.isVisible('#level')).toBe(false);
  await outcomeOf(page, () => page.check('#centre'));
  expect(await downloadedPoints(page)).toEqual([
    [-1, -3, 2],
    [1, 3, -2],
  ]);
  expect((await factsOf(page, '#before')).Middle).toBe('500001, 4000002, 13');
  expect((await factsOf(page, '#after')).Middle).toBe('0, 0, 0');
  await expectCommandToMatch(page, folder);
});

test('a capture is levelled by its cameras', async () => {
  const page = await openDemo();
  // The top of the camera's picture points to (-0.6, 0.8, 0), and so does the post.
  const pose = [
    [0.8, -0.6, 0, 0],
    [0.6, 0.8, 0, 0],
    [0, 0, 1, 4],
    [0, 0, 0, 1],
  ];
  const transforms = JSON.stringify({ frames: [{ file_path: 'a.png', transform_matrix: pose }] });
  const folder = folderOf(inFolder('scan', { 'transforms.json': transforms, 'post.obj': 'v -3 4 0\n' }));
  await drag(page, folder, ['scan']);
  await outcomeOf(page, () => page.check('#level'));
  expect((await factsOf(page, '#before')).Cameras).toBe('1, with tops 36.9° from +y');
  expect((await factsOf(page, '#after')).Cameras).toBe('1, with tops 0.0° from +y');
  const post = String((await unzipDownload(page)).files['post.obj'])
    .split(' ')
    .slice(1)
    .map(Number);
  expect(post).toEqual([0, 5, 0].map((value) => expect.closeTo(value, 5)));
  await expectCommandToMatch(page, folder);
});
