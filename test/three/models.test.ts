import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { convertObject } from 'handedness/three';
import { describe, expect, test } from 'vitest';
import { exportedAndReloaded, load } from './support/gltf.js';
import { expectConverted, FLIP, film, ROTATION, SWAP } from './support/law.js';

const folder = process.env.MODELS_DIR && join(process.env.MODELS_DIR, 'gltf');
const models = folder
  ? readdirSync(folder, { recursive: true }).filter((name) => /\.gl(tf|b)$/.test(name))
  : [];

test.skipIf(!folder)('finds the public glTF models', () => {
  expect(models.length).toBeGreaterThan(0);
});

const filmOf = ({ scene, animations }) => film(scene, animations);

describe.each(models)('%s', (name) => {
  let original = null;

  test.each([FLIP, ROTATION, SWAP])(
    'obeys the law under $name, and after an export and a reload',
    async (change) => {
      original ??= filmOf(await load(join(folder, name)));
      let gltf = null;
      for (const backend of ['js', 'wasm']) {
        gltf = await load(join(folder, name));
        convertObject(gltf.scene, { ...change.options, backend, animations: gltf.animations });
        expectConverted(original, filmOf(gltf), change);
      }
      expectConverted(original, filmOf(await exportedAndReloaded(gltf)), change);
    },
  );
});
