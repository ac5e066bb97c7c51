// The demo page in a visitor's hands: on a phone, by keyboard, and after Back.
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { downloadBy, dragFiles, factsOf, finished, useDemo } from './support/demo.js';

const openDemo = useDemo();

const focused = (page) => page.evaluate(() => document.activeElement.id);
const picture = async (page) => (await page.locator('#after canvas').screenshot()).toString('base64');

/** The text of each axis label that is not wholly inside its picture, or that lies over a caption. */
function strayLabels(page) {
  return page.$$eval('.axis', async (labels) => {
    await new Promise(requestAnimationFrame);
    const isStray = (label) => {
      const box = label.getBoundingClientRect();
      const figure = label.closest('figure').getBoundingClientRect();
      const caption = label.closest('figure').querySelector('figcaption').getBoundingClientRect();
      const isInside = box.left >= figure.left && box.right <= figure.right && box.bottom <= figure.bottom;
      return box.width === 0 || !isInside || box.top < caption.bottom;
    };
    return labels.filter(isStray).map((label) => label.textContent);
  });
}

test('the page opens on a model that is stood upright', async () => {
  const page = await openDemo();
  expect(await page.textContent('#mapping')).toBe('(x, y, z) -> (y, -x, z)');
  expect((await factsOf(page, '#before')).Size).toBe('2.32 × 1.61 × 0.56 units');
  expect((await factsOf(page, '#after')).Size).toBe('1.61 × 2.32 × 0.56 units');
  const install = await page.textContent('#install');
  expect(readFileSync('README.md', 'utf8')).toContain(`\n${install}\n`);
});

test('on a phone, the controls and both pictures fit on one screen', async () => {
  const page = await openDemo();
  await page.setViewportSize({ width: 390, height: 664 });
  const controls = await page.locator('#choice').boundingBox();
  const { y, height } = await page.locator('#after canvas').boundingBox();
  expect(y + height - controls.y).toBeLessThan(664);
});

test('a double click saves one copy', async () => {
  const page = await openDemo();
  const names = [];
  page.on('download', (download) => names.push(download.suggestedFilename()));
  await downloadBy(page, () => page.dblclick('#download', { delay: 50 }));
  await page.click('#save-sample');
  await expect.poll(() => names).toEqual(['right-hand-converted.ply', 'right-hand.ply']);
});

test.each([390, 320])('at %i px the page fits and scrolls, and shows its errors and bars', async (width) => {
  const page = await openDemo();
  await page.setViewportSize({ width, height: 560 });
  const session = await page.context().newCDPSession(page);
  await session.send('Emulation.setTouchEmulationEnabled', { enabled: true });
  await page.$eval('#before', (figure) => figure.scrollIntoView({ block: 'center' }));
  const start = await page.evaluate(() => scrollY);
  for (const [step, y] of [340, 310, 280, 250, 220].entries()) {
    const type = step === 0 ? 'touchStart' : 'touchMove';
    await session.send('Input.dispatchTouchEvent', { type, touchPoints: [{ x: width / 2, y }] });
  }
  await session.send('Input.dispatchTouchEvent', { type: 'touchCancel', touchPoints: [] });
  await page.waitForFunction((start) => scrollY > start + 50, start);

  await page.click('#race');
  await page.locator('.bar').first().waitFor();
  const bars = await page.$$eval('.bar', (all) => all.map((bar) => getComputedStyle(bar, '::before').width));
  expect(Math.max(...bars.map(Number.parseFloat))).toBeGreaterThan(100);
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(width);

  await dragFiles(page, { [`${'long'.repeat(20)}.obj`]: 'v 1 2\n' });
  const { y, height } = await page.locator('#status[data-state=failed]').boundingBox();
  expect(y).toBeGreaterThanOrEqual(0);
  expect(y + height).toBeLessThanOrEqual(560);
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(width);
});

test('axis labels stay inside the pictures and off the captions', async () => {
  const page = await openDemo();
  for (const [width, to, labels] of [
    [1120, 'z-up', ['+x', '+y', '+z up']],
    [1120, 'colmap', ['+x', '+y down', '+z']],
    [320, 'colmap', ['+x', '+y down', '+z']],
    [320, 'unreal', ['+x', '+y', '+z up']],
  ]) {
    await page.setViewportSize({ width, height: 800 });
    await page.selectOption('#to', to);
    await finished(page, 'right-hand.ply');
    expect(await strayLabels(page), `${to} at ${width}`).toEqual([]);
    expect(await page.locator('#after .axis').allTextContents()).toEqual(labels);
  }
});

test('converting again leaves the camera where it was', async () => {
  const page = await openDemo('?to=z-up');
  const first = await picture(page);
  for (let swaps = 0; swaps < 4; swaps++) {
    await page.click('#swap');
    await finished(page, 'right-hand.ply');
  }
  expect(await picture(page)).toBe(first);
});

test('after Back, the controls and the result both show the choice', async () => {
  const page = await openDemo();
  await page.selectOption('#to', 'unreal');
  await page.fill('#scale', '100');
  await page.goto('about:blank');
  await page.goBack();
  await finished(page, 'right-hand.ply');
  expect([await page.inputValue('#to'), await page.inputValue('#scale')]).toEqual(['unreal', '100']);
  expect(await page.textContent('#command')).toMatch(/--to unreal .*--scale 100/);
});

test('the keyboard reaches and works every control', async () => {
  const page = await openDemo();
  const { keyboard } = page;
  const tabs = async (count) => {
    const stops = [];
    while (stops.length < count) stops.push(await keyboard.press('Tab').then(() => focused(page)));
    return stops;
  };
  expect(await tabs(7)).toEqual(['open', 'open-folder', 'sample', 'from', 'swap', 'to', 'scale']);
  // Download has to be the next stop while the conversion that this starts is still running.
  await keyboard.type('2');
  expect(await tabs(1)).toEqual(['download']);
  expect((await downloadBy(page, () => keyboard.press('Enter'))).name).toBe('right-hand-converted.ply');

  expect(await tabs(6)).toEqual(['top', 'tip', 'roll', 'spin', 'centre', 'views']);
  let last = await picture(page);
  for (const key of ['ArrowLeft', 'ArrowUp', '+']) {
    await keyboard.press(key);
    const next = await picture(page);
    expect(next === last, key).toBe(false);
    last = next;
  }

  expect(await tabs(1)).toEqual(['copy']);
  await page.context().grantPermissions(['clipboard-read', 'clipboard-write']);
  await keyboard.press('Enter');
  await page.getByText('Copied').waitFor();
  expect(await page.evaluate(() => navigator.clipboard.readText())).toBe(
    'npx handedness right-hand.ply -o right-hand-converted.ply --mapping y,-x,z --scale 2',
  );

  expect(await tabs(2)).toEqual(['save-sample', 'race']);
  await keyboard.press('Enter');
  await page.locator('.bar').first().waitFor();
  expect(await focused(page)).toBe('race');
});
