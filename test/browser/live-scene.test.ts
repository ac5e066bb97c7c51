// A three.js scene that is already on screen, converted and then drawn again through its own camera.
import { expect, test } from 'vitest';
import { useChromium } from './support/browser.js';
import { bundle, serveScripts } from './support/servers.js';

const open = useChromium();
const { 'live-scene.js': script } = await bundle(['test/browser/pages/live-scene.js']);

/** Rounding moves a few pixels on the edges. */
const MATCHES = 0.001;
const DIFFERS = 0.003;

async function openPage() {
  const page = await open(await serveScripts({ 'main.js': script }));
  return (name, ...args) => page.evaluate(([called, given]) => globalThis[called](...given), [name, args]);
}

const CHANGES = [
  ['the default flip', {}, true],
  ['a rotation', { from: 'z-up', to: 'threejs' }, false],
  ['a mirroring swap with a scale', { mapping: 'x,z,y', scale: 100 }, true],
];

// It is one test, since each new page spends most of its time compiling the same shaders.
test('the picture stays, mirrored by a mirror, and each part shows in it', async () => {
  const call = await openPage();
  const shares = await call('sharesOfParts');
  expect(Object.keys(shares).length).toBeGreaterThan(10);
  for (const [name, share] of Object.entries(shares)) expect(share, name).toBeGreaterThan(DIFFERS);
  for (const [name, options, mirrors] of CHANGES) {
    for (const backend of ['wasm', 'js']) {
      const { direct, mirrored } = await call('compareScene', { ...options, backend });
      expect(mirrors ? mirrored : direct, `${name} on ${backend}`).toBeLessThan(MATCHES);
      expect(mirrors ? direct : mirrored, `${name} on ${backend}`).toBeGreaterThan(DIFFERS);
    }
  }
});

test('convertGeometry shows the new morph targets in the next frame', async () => {
  const call = await openPage();
  for (const backend of ['wasm', 'js']) {
    const { direct, mirrored } = await call('compareMorphs', { mapping: '-x,y,z', backend });
    expect(mirrored).toBeLessThan(MATCHES);
    expect(direct).toBeGreaterThan(DIFFERS);
  }
});
