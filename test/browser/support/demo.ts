import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { unzipSync } from 'fflate';
import * as vite from 'vite';
import { afterAll, beforeAll, expect, onTestFinished } from 'vitest';
import { useChromium } from './browser.js';

const OUTCOME = '#status[data-state]:not([data-state=busy])';

/** Builds and serves the demo page once for the calling file. Gives a function that opens it. */
export function useDemo() {
  const open = useChromium();
  let server = null;
  beforeAll(async () => {
    const config = { root: 'examples/demo', logLevel: 'error', preview: { host: '127.0.0.1', port: 0 } };
    await vite.build(config);
    server = await vite.preview(config);
  });
  afterAll(() => server?.close());
  return async (query = '') => {
    const page = await open(server.resolvedUrls.local[0] + query);
    await finished(page, 'right-hand.ply');
    return page;
  };
}

export function finished(page, text, state = 'done') {
  return page.locator(`#status[data-state=${state}]`, { hasText: text }).waitFor();
}

/** A folder with these files, until the test ends. */
export function folderOf(files) {
  const folder = mkdtempSync(join(tmpdir(), 'handedness-demo-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), content);
  }
  return folder;
}

/** Drags files and folders from the disk on to the page, and waits for the outcome, which it returns. */
export async function drag(page, folder, names) {
  const session = await page.context().newCDPSession(page);
  const data = { items: [], files: names.map((name) => join(folder, name)), dragOperationsMask: 1 };
  return outcomeOf(page, async () => {
    for (const type of ['dragEnter', 'dragOver', 'drop']) {
      await session.send('Input.dispatchDragEvent', { type, x: 100, y: 20, data });
    }
  });
}

/** Uses a control, and waits for the outcome, which it returns. */
export async function outcomeOf(page, act) {
  await page.$eval('#status', (status) => delete status.dataset.state);
  await act();
  return page.textContent(OUTCOME);
}

/** What the page says of a picture's model, by name. */
export function factsOf(page, figure) {
  return page.$$eval(`${figure} dt`, (names) =>
    Object.fromEntries(names.map((name) => [name.textContent, name.nextSibling.textContent])),
  );
}

/** Drags every top entry of a new folder of `files`. */
export function dragFiles(page, files) {
  return drag(page, folderOf(files), [...new Set(Object.keys(files).map((path) => path.split('/')[0]))]);
}

export async function downloadBy(page, act = () => page.click('#download')) {
  const [download] = await Promise.all([page.waitForEvent('download'), act()]);
  return { name: download.suggestedFilename(), path: await download.path() };
}

/** An SPZ file is unpacked, as each runtime's gzip packs the same bytes in its own way. */
const asBuffers = (entries) =>
  Object.fromEntries(
    entries.map(([path, bytes]) => [path, path.endsWith('.spz') ? gunzipSync(bytes) : Buffer.from(bytes)]),
  );

export async function unzipDownload(page) {
  const { name, path } = await downloadBy(page);
  return { name, files: asBuffers(Object.entries(unzipSync(readFileSync(path)))) };
}

/** Has a shell run the page's command in `folder`, and expects it to write the page's download. */
export async function expectCommandToMatch(page, folder) {
  const command = await page.textContent('#command');
  const npx = `npx() { test "$1" = handedness && shift && node "${resolve('dist/bin/handedness.cjs')}" "$@"; }`;
  execFileSync('sh', ['-c', `${npx}; ${command}`], { cwd: folder, stdio: 'pipe' });
  const { name, path } = await downloadBy(page);
  if (!name.endsWith('.zip')) {
    expect(readFileSync(join(folder, name), 'latin1'), command).toBe(readFileSync(path, 'latin1'));
    return;
  }
  const output = join(folder, name.replace(/\.zip$/, ''));
  const written = readdirSync(output, { recursive: true })
    .filter((file) => statSync(join(output, file)).isFile())
    .map((file) => [file, readFileSync(join(output, file))]);
  expect(asBuffers(written), command).toEqual(asBuffers(Object.entries(unzipSync(readFileSync(path)))));
}

/**
 * Counts the pixels of a picture that are `grey`, as a model with no colour is, and `magenta`. The axes, the floor
 * and the background are neither. A canvas can be read only in the frame that draws it, so this asks for one.
 */
export function countPixels(page, figure) {
  return page.$eval(`${figure} canvas`, async (canvas) => {
    for (const key of '+-') document.querySelector('#views').onkeydown(new KeyboardEvent('keydown', { key }));
    await new Promise(requestAnimationFrame);
    const context = new OffscreenCanvas(canvas.width, canvas.height).getContext('2d');
    context.drawImage(canvas, 0, 0);
    const { data } = context.getImageData(0, 0, canvas.width, canvas.height);
    const counts = { grey: 0, magenta: 0 };
    for (let at = 0; at < data.length; at += 4) {
      const [red, green, blue] = data.subarray(at, at + 3);
      const least = Math.min(red, green, blue);
      if (least > 80 && Math.max(red, green, blue) - least < 35) counts.grey++;
      if (Math.min(red, blue) > green + 60) counts.magenta++;
    }
    return counts;
  });
}
