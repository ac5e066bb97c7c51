import { execFileSync, spawnSync } from 'node:child_process';
import {
  copyFileSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  realpathSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import draco from 'draco3dgltf';
import { build } from 'esbuild';
import { convertBytes } from 'handedness/formats';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { copyCli } from '../../cli/run.js';
import { dracoGlb, meshoptAsset } from './support/compressed.js';

const bytes = await dracoGlb();

describe('the option draco', () => {
  it('gives the decoder, and the encoder only when that is needed', async () => {
    const factories = {
      createDecoderModule: vi.fn(draco.createDecoderModule),
      createEncoderModule: vi.fn(draco.createEncoderModule),
    };
    expect(await convertBytes(bytes, { draco: factories })).toEqual(await convertBytes(bytes));
    expect(factories.createDecoderModule).toHaveBeenCalled();
    expect(factories.createEncoderModule).not.toHaveBeenCalled();
    await convertBytes(bytes, { draco: factories, keepCompression: true });
    expect(factories.createEncoderModule).toHaveBeenCalledOnce();
  });

  it('may be an object whose methods use this', async () => {
    const factories = {
      package: draco,
      createDecoderModule(settings) {
        return this.package.createDecoderModule(settings);
      },
    };
    expect(await convertBytes(bytes, { draco: factories })).toEqual(await convertBytes(bytes));
  });

  it.each([undefined, draco.createDecoderModule, draco])(
    'says so if a factory gives no instance (%#)',
    async (value) => {
      await expect(
        convertBytes(bytes, { draco: { createDecoderModule: async () => value } }),
      ).rejects.toMatchObject({
        code: 'unsupported',
        message: expect.stringContaining('createDecoderModule gave something else'),
      });
    },
  );

  it.each([null, {}, draco.createDecoderModule, { ...draco, createEncoderModule: 'encoder.js' }])(
    'is refused in a wrong form (%#)',
    async (value) => {
      await expect(convertBytes(bytes, { draco: value })).rejects.toThrow(/draco.*createDecoderModule/);
    },
  );
});

it.each(['mjs', 'cjs'])('a Node bundle (.%s) says what to install, and then works', async (extension) => {
  const folder = mkdtempSync(join(tmpdir(), 'handedness-bundle-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const contents = `
    import { convertFile } from 'handedness/node';
    convertFile('in.glb', 'out.glb', { keepCompression: true }).catch((error) => console.log(error.code, error.message));`;
  const outfile = join(folder, `main.${extension}`);
  const stdin = { contents, resolveDir: import.meta.dirname };
  await build({
    stdin,
    outfile,
    bundle: true,
    platform: 'node',
    format: extension === 'mjs' ? 'esm' : 'cjs',
  });
  writeFileSync(join(folder, 'in.glb'), bytes);
  const run = () => execFileSync(process.execPath, [outfile], { cwd: folder, encoding: 'utf8' });
  expect(run()).toMatch(/^unsupported .*Draco decoder.*npm install draco3dgltf/);

  mkdirSync(join(folder, 'node_modules'));
  symlinkSync(realpathSync('node_modules/draco3dgltf'), join(folder, 'node_modules/draco3dgltf'), 'junction');
  expect(run()).toBe('');
  const expected = await convertBytes(bytes, { keepCompression: true });
  expect(readFileSync(join(folder, 'out.glb')).equals(expected.bytes)).toBe(true);
});

it('the command line names --keep-compression, and obeys it', async () => {
  const folder = mkdtempSync(join(tmpdir(), 'handedness-cli-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const [input, output] = ['in.glb', 'out.glb'].map((name) => join(folder, name));
  writeFileSync(input, bytes);
  const warningsOf = (...flags) => {
    const args = ['dist/bin/handedness.cjs', input, '-o', output, '--force', '--json', ...flags];
    return JSON.parse(execFileSync(process.execPath, args, { stdio: 'pipe' })).warnings;
  };
  expect(warningsOf()).toEqual([expect.stringContaining('use --keep-compression')]);
  expect(warningsOf('--keep-compression')).toEqual([]);
  expect(readFileSync(output).equals((await convertBytes(bytes, { keepCompression: true })).bytes)).toBe(
    true,
  );
});

it("the command line loads each of meshopt's codecs only when it is needed, and says what to install", () => {
  const folder = mkdtempSync(join(tmpdir(), 'handedness-cli-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  copyCli(folder);
  writeFileSync(join(folder, 'in.glb'), meshoptAsset('EXT_meshopt_compression', false).glb());
  const errorOf = (...flags) => {
    const args = ['handedness.cjs', 'in.glb', '--dry-run', '-o', 'out.glb', '--quiet', ...flags];
    return spawnSync(process.execPath, args, { cwd: folder, encoding: 'utf8' }).stderr;
  };
  const home = join(folder, 'node_modules/meshoptimizer');
  const install = (...parts) => {
    mkdirSync(home, { recursive: true });
    const exports = {};
    for (const part of parts) {
      copyFileSync(createRequire(import.meta.url).resolve(`meshoptimizer/${part}`), join(home, `${part}.js`));
      exports[`./${part}`] = `./${part}.js`;
    }
    writeFileSync(join(home, 'package.json'), JSON.stringify({ type: 'module', exports }));
  };
  expect(errorOf()).toMatch(/meshopt decoder.*npm install meshoptimizer/);
  install('decoder');
  expect(errorOf()).toBe('');
  expect(errorOf('--keep-compression')).toMatch(/meshopt encoder.*npm install meshoptimizer/);
  install('decoder', 'encoder');
  expect(errorOf('--keep-compression')).toBe('');
});
