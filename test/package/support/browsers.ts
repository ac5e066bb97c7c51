import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, writeFileSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import { basename, extname, join } from 'node:path';
import { json } from 'node:stream/consumers';
import { onTestFinished } from 'vitest';
import { useChromium } from '../../browser/support/browser.js';
import { ISOLATED } from '../../browser/support/servers.js';
import { root } from './project.js';

const TYPES = { '.js': 'text/javascript', '.wasm': 'application/wasm' };

/** Keeps a new Firefox profile offline, but for this machine's own addresses. */
const FIREFOX_PREFERENCES =
  'user_pref("network.dns.disabled", true);\nuser_pref("network.captive-portal-service.enabled", false);\n';

/** Gives a function that shows `html` in a browser, beside the scripts of `folder`, and returns what the page posts. */
export function useBrowsers() {
  const open = { Chromium: useChromium(), Firefox: openInFirefox };
  return async (browser, folder, html) => {
    const server = await serve(folder, html);
    const posted = once(server, 'posted', { signal: AbortSignal.timeout(120_000) });
    const [[results]] = await Promise.all([
      posted,
      open[browser](`http://127.0.0.1:${server.address().port}/`),
    ]);
    return results;
  };
}

async function serve(folder, html) {
  const server = createServer(async (request, response) => {
    if (request.method === 'POST') server.emit('posted', await json(request));
    const name = basename(request.url);
    const body = name ? await readFile(join(folder, name)).catch(() => undefined) : `<!doctype html>${html}`;
    const type = TYPES[extname(name)] ?? 'text/html; charset=utf-8';
    response.writeHead(body ? 200 : 404, { ...ISOLATED, 'Content-Type': type }).end(body);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  return server;
}

/** Playwright drives only its own build of Firefox, so the one on PATH is just started on the address. */
async function openInFirefox(url) {
  const profile = mkdtempSync(join(root, 'firefox-'));
  writeFileSync(join(profile, 'user.js'), FIREFOX_PREFERENCES);
  const firefox = spawn('firefox', ['--headless', '--no-remote', '--profile', profile, url], {
    stdio: 'ignore',
  });
  await once(firefox, 'spawn').catch((cause) => {
    throw new Error("Firefox is not on PATH: install it, for instance with 'apt-get install firefox-esr'.", {
      cause,
    });
  });
  const ended = once(firefox, 'exit');
  onTestFinished(() => {
    firefox.kill();
    return ended;
  });
}
