import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, dirname, join } from 'node:path';
import { weld } from '@gltf-transform/functions';
import { convertFile } from 'handedness/node';
import { afterAll, describe, expect, it } from 'vitest';
import { unpack } from './support/asset.js';
import { writeWithDraco, writeWithMeshopt } from './support/compressed.js';
import {
  errorsIn,
  expectNoNewError,
  expectSameWorld,
  keeping,
  ROTATION,
  SWAP,
  scaled,
} from './support/expect-converted.js';
import { load } from './support/world.js';

const COMPRESSION = /KHR_draco_mesh_compression|_meshopt_compression/;
const folder = process.env.MODELS_DIR;
const scratch = mkdtempSync(join(tmpdir(), 'handedness-compressed-'));
afterAll(() => rmSync(scratch, { recursive: true }));

function read(path) {
  const bytes = readFileSync(path);
  const files = [bytes];
  const readFile = (uri) => readFileSync(join(dirname(path), decodeURIComponent(uri)));
  const parts = unpack(bytes, (uri) => files[files.push(readFile(uri)) - 1]);
  return { ...parts, size: Buffer.concat(files).length, errors: () => errorsIn(bytes, readFile) };
}

async function expectKept(input) {
  const original = read(input);
  for (const change of [ROTATION, SWAP, scaled(SWAP, 100)].map(keeping)) {
    const output = join(mkdtempSync(join(scratch, 'out-')), basename(input));
    const { warnings } = await convertFile(input, output, change.options);
    const result = read(output);
    expect(warnings).toEqual([]);
    expect(result.json.extensionsUsed).toEqual(original.json.extensionsUsed);
    await expectSameWorld(original, result, change);
    expectNoNewError(await original.errors(), await result.errors());
    if (!change.scale) expect(result.size).toBeLessThanOrEqual(1.3 * original.size);
  }
}

describe.skipIf(!folder)('keepCompression', () => {
  it('keeps each compressed public model', async () => {
    const compressed = readdirSync(folder, { recursive: true })
      .filter((name) => /\.gl(tf|b)$/.test(name))
      .map((name) => join(folder, name))
      .filter((path) => COMPRESSION.test(readFileSync(path, 'latin1')));
    expect(compressed.length).toBeGreaterThan(0);
    for (const path of compressed) await expectKept(path);
  });

  describe.each(['car.glb', 'Fox/Fox.gltf', 'AnimatedMorphCube/AnimatedMorphCube.gltf'])('%s', (name) => {
    it.each(Object.entries({ Draco: writeWithDraco, meshopt: writeWithMeshopt }))(
      'keeps it, once it is compressed with %s',
      async (_, write) => {
        const document = await load(read(join(folder, 'gltf', name)));
        const input = join(mkdtempSync(join(scratch, 'in-')), 'model.glb');
        writeFileSync(input, await write(await document.transform(weld())));
        await expectKept(input);
      },
    );
  });
});
