// Compressed glTF in a module worker, with the packed package, in Chromium.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { convertBytes } from 'handedness/formats';
import { expect, inject, test } from 'vitest';
import { unpack } from '../formats/gltf/support/asset.js';
import { dracoGlb, meshoptAsset } from '../formats/gltf/support/compressed.js';
import { decompressing, expectSameWorld, SWAP } from '../formats/gltf/support/expect-converted.js';
import { useChromium } from './support/browser.js';
import { bundle, serveScripts, serveVite } from './support/servers.js';

const root = join(inject('app'), 'compression');
const open = useChromium();
const MODELS = { draco: await dracoGlb(), meshopt: meshoptAsset('EXT_meshopt_compression', false).glb() };

function convertInWorker(page, model, options) {
  return page.evaluate(
    async ([numbers, options]) => {
      const worker = createWorker();
      worker.postMessage({ bytes: Uint8Array.from(numbers), options });
      const { bytes = [], message } = await new Promise((resolve) => {
        worker.onmessage = ({ data }) => resolve(data);
        worker.onerror = ({ message = 'The worker did not start.' }) => resolve({ message });
      });
      return { bytes: [...bytes], message };
    },
    [[...model], options],
  );
}

async function expectConversions(page) {
  for (const model of Object.values(MODELS)) {
    for (const change of [SWAP, decompressing(SWAP)]) {
      const { bytes, message } = await convertInWorker(page, model, change.options);
      expect(message).toBeUndefined();
      await expectSameWorld(unpack(model), unpack(Buffer.from(bytes)), change);
      expect(bytes).toEqual([...(await convertBytes(model, change.options)).bytes]);
    }
  }
}

async function openWithScripts() {
  const folder = join(inject('app'), 'node_modules/draco3dgltf');
  const files = readdirSync(folder).map((name) => [name, readFileSync(join(folder, name))]);
  const scripts = {
    ...Object.fromEntries(files),
    ...(await bundle([join(root, 'script-worker.js')])),
    'main.js': "globalThis.createWorker = () => new Worker('script-worker.js', { type: 'module' });",
  };
  return open(await serveScripts(scripts));
}

test.each(['dev', 'build'])("Draco's package works in a module worker, under Vite's %s", async (mode) => {
  await expectConversions(await open(await serveVite(root, mode)));
});

test("Draco's scripts work in a module worker", async () => {
  await expectConversions(await openWithScripts());
});

test('without Draco, the error names the option', async () => {
  const { message } = await convertInWorker(await openWithScripts(), MODELS.draco, { draco: undefined });
  expect(message).toMatch(/needs the Draco decoder.*draco: \{ createDecoderModule \}/);
});
