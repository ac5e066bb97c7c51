// The suite, on the packed package, in a page and in its worker.
import { cpSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { beforeAll, describe, expect, test } from 'vitest';
import { useBrowsers } from './support/browsers.js';
import { expectEntries, expectSuite } from './support/expect-suite.js';
import { app, noteWith, root } from './support/project.js';

const BROWSERS = ['Chromium', 'Firefox'];
const WITHOUT_DRACO = { refusals: { Draco: /Draco decoder.*option draco/ } };
const visit = useBrowsers();

describe('the self-contained files, with no bundler', () => {
  const site = join(root, 'plain');

  beforeAll(() => {
    cpSync(join(app, 'node_modules/handedness/dist/browser'), site, { recursive: true });
    for (const name of ['plain-page.js', 'plain-worker.js', 'report.js', 'samples.js', 'suite.js']) {
      cpSync(join(app, name), join(site, name));
    }
    cpSync(join(app, 'node_modules/draco3dgltf'), site, { recursive: true });
  });

  test.each(BROWSERS)('run in %s, with Draco where it is handed in', async (browser) => {
    const results = await visit(browser, site, '<script type="module" src="plain-page.js"></script>');
    expect(results.error).toBeUndefined();
    await expectSuite(results.page, WITHOUT_DRACO);
    await expectSuite(results.worker);
  });

  test('run the page in the notes', async () => {
    const postLogs = `<script>
      console.log = (value) => fetch('/', { method: 'POST', body: JSON.stringify([...value]) });
    </script>`;
    expect(await visit('Chromium', site, postLogs + noteWith('<script'))).toEqual([-1, 2, 3]);
  });

  test('come with the notices of the packages inside them', () => {
    const notices = readFileSync(join(site, 'LICENSES.txt'), 'utf8');
    for (const name of ['handedness', '@assemblyscript/loader', 'meshoptimizer', '@bokuweb/zstd-wasm']) {
      expect(notices).toContain(`== ${name} `);
    }
  });
});

describe('under webpack, with nothing configured', () => {
  const site = join(root, 'webpack');

  beforeAll(async () => {
    const webpack = promisify(createRequire(join(app, 'package.json'))('webpack'));
    const stats = await webpack({
      mode: 'production',
      context: app,
      entry: './bundled-page.js',
      output: { path: site },
      performance: false,
    });
    expect(stats.toString('errors-warnings')).toBe('webpack compiled successfully');
  });

  test.each(BROWSERS)('every entry for the web runs in %s', async (browser) => {
    const results = await visit(browser, site, '<script src="main.js"></script>');
    expect(results.error).toBeUndefined();
    await expectEntries(results.page, WITHOUT_DRACO);
    await expectEntries(results.worker, WITHOUT_DRACO);
  });
});
