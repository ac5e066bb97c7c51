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
import { MeshoptEncoder } from 'meshoptimizer/encoder';
import { afterEach, describe, expect, it, onTestFinished, vi } from 'vitest';
import { copyCli } from '../../cli/run.js';
import { expectSameBytes } from '../../support/same-bytes.js';
import { Asset } from './support/asset.js';
import { dracoGlb, meshoptAsset } from './support/compressed.js';
import { convert } from './support/expect-converted.js';

const bytes = await dracoGlb();
const DECOMPRESS = { keepCompression: false };

afterEach(() => vi.restoreAllMocks());

describe('compression', () => {
  const { createDecoderModule } = draco;
  const blocked = { createDecoderModule, createEncoderModule: () => Promise.reject(new Error('Blocked.')) };

  it('is kept by default, and dropped on request, with no warning', async () => {
    const [kept, dropped] = [await convert(bytes), await convert(bytes, DECOMPRESS)];
    expect(kept.json.extensionsRequired).toEqual(['KHR_draco_mesh_compression']);
    expect(dropped.json.extensionsRequired).toBeUndefined();
    expect([kept.report.warnings, dropped.report.warnings]).toEqual([[], []]);
  });

  it.each([
    ['is not handed in', { createDecoderModule }, /add createEncoderModule/],
    ['does not start', blocked, /cannot start/],
  ])('is dropped, with a warning, where the encoder %s', async (_, factories, reason) => {
    const result = await convert(bytes, { draco: factories });
    expect(result.bytes).toEqual((await convert(bytes, DECOMPRESS)).bytes);
    expect(result.report.warnings).toEqual([expect.stringMatching(/draco.*written uncompressed/)]);
    expect(result.report.warnings[0]).toMatch(reason);
  });

  it('is an error where it was asked for and the encoder does not start', async () => {
    await expect(convertBytes(bytes, { draco: blocked, keepCompression: true })).rejects.toMatchObject({
      code: 'unsupported',
      message: expect.stringMatching(/Draco encoder, which cannot start/),
    });
  });
});

describe('a codec that runs out of memory says so', () => {
  const failure = (codec) => ({
    code: 'unsupported',
    message: expect.stringMatching(`${codec}(, which)? ran out of memory`),
  });

  /** Instances that exist keep the memory that they have. */
  const stopGrowth = () =>
    vi.spyOn(WebAssembly.Memory.prototype, 'grow').mockImplementation(() => {
      throw new RangeError('WebAssembly.Memory.grow(): Unable to grow instance memory');
    });

  /** Starts a part of Draco, and takes all but a little of its memory. */
  const cramped = (create) => async (settings) => {
    const module = await create(settings);
    stopGrowth();
    const spare = module._malloc(1000);
    for (let size = 1 << 20; size >= 16; size /= 2) while (module._malloc(size) !== 0);
    module._free(spare);
    return module;
  };

  it('as Draco starts', async () => {
    vi.spyOn(WebAssembly, 'instantiate').mockRejectedValue(
      new RangeError(
        'WebAssembly.instantiate(): Out of memory: Cannot allocate Wasm memory for new instance',
      ),
    );
    await expect(convertBytes(bytes, { backend: 'js' })).rejects.toMatchObject(failure('Draco decoder'));
  });

  it.each([
    ['decoder', 'createDecoderModule'],
    ['encoder', 'createEncoderModule'],
  ])("in Draco's %s", async (part, factory) => {
    const options = { backend: 'js', draco: { ...draco, [factory]: cramped(draco[factory]) } };
    await expect(convertBytes(bytes, options)).rejects.toMatchObject(failure(`Draco ${part}`));
  });

  it.each([
    // The vertices take 96 pages of 64 KiB, and the encoder needs room for them twice.
    ['decoder', 50],
    ['encoder', 150],
  ])("in meshopt's %s", async (part, pages) => {
    await MeshoptEncoder.ready;
    const count = 1 << 19;
    const asset = new Asset();
    const positions = new Uint8Array(new Float32Array(3 * count).fill(1).buffer);
    const stream = MeshoptEncoder.encodeVertexBuffer(positions, count, 12);
    const compressed = { buffer: 0, byteOffset: asset.bytes(stream), byteLength: stream.length };
    asset.add('buffers', { byteLength: positions.length });
    const bufferView = asset.add('bufferViews', {
      buffer: 1,
      byteLength: positions.length,
      extensions: { EXT_meshopt_compression: { ...compressed, byteStride: 12, count, mode: 'ATTRIBUTES' } },
    });
    const POSITION = asset.add('accessors', { bufferView, componentType: 5126, type: 'VEC3', count });
    asset.shape({ attributes: { POSITION }, mode: 0 });
    const script = `
      import { convertBytes } from 'handedness/formats';
      import { readFileSync } from 'node:fs';
      await convertBytes(readFileSync(0), { backend: 'js' }).catch((error) => console.log(error.message));`;
    const args = [`--wasm-max-mem-pages=${pages}`, '--input-type=module', '-e', script];
    expect(execFileSync(process.execPath, args, { input: asset.glb(), encoding: 'utf8' })).toContain(
      `meshopt ${part} ran out of memory`,
    );
  });
});

describe('the option draco', () => {
  it('gives the decoder, and the encoder only when that is needed', async () => {
    const factories = {
      createDecoderModule: vi.fn(draco.createDecoderModule),
      createEncoderModule: vi.fn(draco.createEncoderModule),
    };
    expect(await convertBytes(bytes, { draco: factories, ...DECOMPRESS })).toEqual(
      await convertBytes(bytes, DECOMPRESS),
    );
    expect(factories.createDecoderModule).toHaveBeenCalled();
    expect(factories.createEncoderModule).not.toHaveBeenCalled();
    expect(await convertBytes(bytes, { draco: factories })).toEqual(await convertBytes(bytes));
    expect(factories.createEncoderModule).toHaveBeenCalledOnce();
  });

  it('may be an object whose methods use this', async () => {
    const factories = {
      package: draco,
      createDecoderModule(settings) {
        return this.package.createDecoderModule(settings);
      },
      createEncoderModule(settings) {
        return this.package.createEncoderModule(settings);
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
  expectSameBytes(readFileSync(join(folder, 'out.glb')), expected.bytes);
});

it('the command line keeps compression, unless it is given --no-keep-compression', async () => {
  const folder = mkdtempSync(join(tmpdir(), 'handedness-cli-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const [input, output] = ['in.glb', 'out.glb'].map((name) => join(folder, name));
  writeFileSync(input, bytes);
  const warningsOf = (...flags) => {
    const args = ['dist/bin/handedness.cjs', input, '-o', output, '--force', '--json', ...flags];
    return JSON.parse(execFileSync(process.execPath, args, { stdio: 'pipe' })).warnings;
  };
  for (const [flags, keepCompression] of [
    [[], true],
    [['--no-keep-compression'], false],
  ]) {
    expect(warningsOf(...flags)).toEqual([]);
    expect(new Uint8Array(readFileSync(output))).toEqual(
      (await convertBytes(bytes, { keepCompression })).bytes,
    );
  }
});

it("the command line loads each of meshopt's codecs only when it is needed, and says what to install", () => {
  const folder = mkdtempSync(join(tmpdir(), 'handedness-cli-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  copyCli(folder);
  writeFileSync(join(folder, 'in.glb'), meshoptAsset('EXT_meshopt_compression', false).glb());
  const run = (...flags) => {
    const args = ['handedness.cjs', 'in.glb', '--dry-run', '-o', 'out.glb', ...flags];
    return spawnSync(process.execPath, args, { cwd: folder, encoding: 'utf8' });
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
  const outcome = (status, message) => ({ status, stderr: expect.stringMatching(message) });
  expect(run()).toMatchObject(outcome(1, /meshopt decoder.*npm install meshoptimizer/));
  install('decoder');
  expect(run('--quiet', '--no-keep-compression')).toMatchObject({ status: 0, stderr: '' });
  expect(run()).toMatchObject(outcome(0, /written uncompressed.*npm install meshoptimizer/));
  expect(run('--keep-compression')).toMatchObject(outcome(1, /meshopt encoder.*npm install meshoptimizer/));
  install('decoder', 'encoder');
  expect(run('--quiet', '--keep-compression')).toMatchObject({ status: 0, stderr: '' });
});
