import { readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { expect, test } from 'vitest';
import { useChromium } from './support/browser.js';
import { finished, outcomeOf } from './support/demo.js';
import { serveVite } from './support/servers.js';

const open = useChromium();

const TETRAHEDRON = 'v 1 2 3\nv 4 2 3\nv 1 6 3\nv 1 2 5\nf 1 3 2\nf 1 2 4\nf 1 4 3\nf 2 3 4\n';
const IN_UNREAL = 'v 3 -1 2\nv 3 -4 2\nv 3 -1 6\nv 5 -1 2\nf 1 2 3\nf 1 4 2\nf 1 3 4\nf 2 4 3\n';

async function openDemo(mode = 'dev') {
  const page = await open(`${await serveVite('examples/demo', mode)}?from=gltf&to=unity`);
  await finished(page, 'right-hand.ply');
  return page;
}

async function drop(page, name, text) {
  const dataTransfer = await page.evaluateHandle(
    ([name, text]) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([text], name));
      return transfer;
    },
    [name, text],
  );
  await page.dispatchEvent('#views', 'drop', { dataTransfer });
}

/** The share of a view's pixels that have the sample's orange, and their mean distances from its left and top edges. */
async function findOrange(page, view) {
  const png = await page.locator(`${view} canvas`).screenshot();
  return page.evaluate(async (bytes) => {
    const image = await createImageBitmap(new Blob([Uint8Array.from(bytes)]));
    const context = new OffscreenCanvas(image.width, image.height).getContext('2d');
    context.drawImage(image, 0, 0);
    const { data } = context.getImageData(0, 0, image.width, image.height);
    let [count, columns, rows] = [0, 0, 0];
    for (let at = 0; at < data.length; at += 4) {
      if (data[at] <= data[at + 1] || data[at + 1] < data[at + 2] + 40) continue;
      count++;
      columns += (at / 4) % image.width;
      rows += at / 4 / image.width;
    }
    return {
      share: (4 * count) / data.length,
      across: columns / count / image.width,
      height: rows / count / image.height,
    };
  }, Array.from(png));
}

test.each(['dev', 'build'])('from drop to download, in a worker (%s)', async (mode) => {
  const page = await openDemo(mode);
  await page.selectOption('#to', 'unreal');
  await drop(page, 'my part.obj', TETRAHEDRON);
  await finished(page, 'my part.obj: 4 vertices and 4 faces');
  expect(page.workers().at(-1).url()).toContain('worker');
  expect(await page.textContent('#mapping')).toBe('(x, y, z) -> (z, -x, y)');
  expect(await page.textContent('#after figcaption')).toContain('unreal, left-handed');
  const [download] = await Promise.all([page.waitForEvent('download'), page.click('#download')]);
  expect(download.suggestedFilename()).toBe('my part-unreal.obj');
  expect(readFileSync(await download.path(), 'utf8')).toBe(IN_UNREAL);
});

test('each picture stands as its own program shows it', async () => {
  const page = await openDemo();
  // With no turn, the second picture has to look like the first, which is in the viewer's own axes.
  await page.selectOption('#top', '+y');
  async function distanceBetweenPictures() {
    const [before, after] = [await findOrange(page, '#before'), await findOrange(page, '#after')];
    expect(before.share).toBeGreaterThan(0.002);
    return Math.hypot(after.across - before.across, after.height - before.height);
  }
  for (const to of ['unity', 'z-up', 'unreal', 'colmap']) {
    await outcomeOf(page, () => page.selectOption('#to', to));
    expect(await distanceBetweenPictures(), to).toBeLessThan(0.01);
  }
  await page.selectOption('#to', 'mapping');
  await outcomeOf(page, () => page.fill('#new-axes', '-x,y,z'));
  expect(await distanceBetweenPictures()).toBeGreaterThan(0.05);
});

test('a bad file gets its message and no download, and the page recovers', async () => {
  const page = await openDemo();
  await drop(page, 'short.obj', 'v 1 2\n');
  await finished(page, /short\.obj: .*line 1/i, 'failed');
  expect(await page.getAttribute('#download', 'aria-disabled')).toBe('true');
  await page.setInputFiles('#file', {
    name: 'good.obj',
    mimeType: 'text/plain',
    buffer: Buffer.from(TETRAHEDRON),
  });
  await finished(page, 'good.obj');
  expect(await page.getAttribute('#download', 'aria-disabled')).toBe('false');
});

test.skipIf(!process.env.MODELS_DIR)('public models convert and are drawn', async () => {
  const page = await openDemo('build');
  for (const path of [
    'gltf/car.glb',
    'gltf/Box_Draco.glb',
    'gltf/BoxMeshopt.glb',
    'ply/moebius-160-10.ply',
    'ply/train-1000.ply',
    'stl/HalfDonut.stl',
  ]) {
    await page.setInputFiles('#file', join(process.env.MODELS_DIR, path));
    await finished(page, basename(path));
    expect(await page.textContent('#warnings'), path).not.toContain('cannot be drawn');
  }
});

test('the comparison draws a bar for each backend, as long as it is fast', async () => {
  const page = await openDemo();
  await page.click('#race');
  await page.locator('.bar').first().waitFor();
  const bars = await page.$$eval('.bar', (all) =>
    all.map((bar) => [...bar.textContent.split(' '), getComputedStyle(bar, '::before').width]),
  );
  expect(bars.map(([backend]) => backend)).toEqual(Array(5).fill(['Kernel', 'JS']).flat());
  const [speeds, widths] = [1, 3].map((column) => bars.map((bar) => Number.parseFloat(bar[column])));
  const longest = Math.max(...widths);
  expect(longest).toBeGreaterThan(100);
  speeds.forEach((speed, index) => {
    expect(Math.abs(speed - (widths[index] / longest) * Math.max(...speeds))).toBeLessThan(0.15);
  });
});
