import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { convertFile, FormatError } from 'handedness/node';
import { afterEach, beforeEach, describe, expect, it } from 'vitest';
import { Asset, encode, packGlb, unpack } from './support/asset.js';
import { BACKENDS, expectSameWorld, FLIP } from './support/expect-converted.js';

let folder = '';
beforeEach(() => {
  folder = mkdtempSync(join(tmpdir(), 'handedness-gltf-'));
});
afterEach(() => rmSync(folder, { recursive: true }));

const at = (name) => join(folder, name);
const listing = () => readdirSync(folder, { recursive: true }).sort();
const open = (name) =>
  unpack(readFileSync(at(name)), (uri) => readFileSync(join(dirname(at(name)), decodeURIComponent(uri))));

function write(files) {
  for (const [name, bytes] of Object.entries(files)) {
    mkdirSync(dirname(at(name)), { recursive: true });
    writeFileSync(at(name), bytes);
  }
}

function triangle() {
  const asset = new Asset();
  asset.triangle();
  return asset;
}

describe.each(BACKENDS)('external buffers (%s)', (backend) => {
  async function expectFlipped(asset, input, output) {
    const report = await convertFile(at(input), at(output), { backend });
    await expectSameWorld(unpack(asset.glb()), open(output), FLIP);
    return { report, ...open(output) };
  }

  it('names the new buffer after an output in the same folder, and leaves the old one', async () => {
    const asset = triangle();
    write({ 'a.gltf': asset.gltf('a.bin'), 'a.bin': asset.binary });
    const { json } = await expectFlipped(asset, 'a.gltf', 'b c.gltf');
    expect(json.buffers[0].uri).toBe('b%20c.bin');
    expect(readFileSync(at('a.bin'))).toEqual(asset.binary);
    expect(listing()).toEqual(['a.bin', 'a.gltf', 'b c.bin', 'b c.gltf']);
  });

  it.each([
    ['data/caf%C3%A9%20%231.bin', 'data/café #1.bin'],
    ['./data/../data\\a b.bin', 'data/a b.bin'],
    ['100%.bin', '100%.bin'],
  ])('finds %s, and keeps that spelling', async (uri, path) => {
    const asset = triangle();
    write({ 'in/a.gltf': asset.gltf(uri), [`in/${path}`]: asset.binary });
    await convertFile(at('in/a.gltf'), at('out/a.gltf'), { backend });
    const result = unpack(readFileSync(at('out/a.gltf')), () => readFileSync(at(`out/${path}`)));
    expect(result.json.buffers[0].uri).toBe(uri);
    await expectSameWorld(unpack(asset.glb()), result, FLIP);
  });

  it('converts a file that two buffers name once, and lets it grow', async () => {
    const asset = triangle();
    asset.add('buffers', { uri: './a.bin', byteLength: asset.binary.length });
    const bufferView = asset.add('bufferViews', { ...asset.json.bufferViews[0], buffer: 1 });
    asset.shape({
      attributes: { POSITION: asset.add('accessors', { ...asset.json.accessors[0], bufferView }) },
      mode: 5,
    });
    write({ 'in/a.gltf': asset.gltf('a.bin'), 'in/a.bin': asset.binary });
    await convertFile(at('in/a.gltf'), at('out/a.gltf'), { backend });
    await expectSameWorld(open('in/a.gltf'), open('out/a.gltf'), FLIP);
  });

  it('converts the external buffer of a GLB', async () => {
    const asset = triangle();
    write({ 'a.glb': packGlb(asset.gltf('a.bin'), []), 'a.bin': asset.binary });
    await expectFlipped(asset, 'a.glb', 'b.glb');
  });

  it("copies images and extensions' files, and warns of those that it cannot", async () => {
    const asset = triangle();
    const images = [
      'maps/wood%201.png',
      'gone.png',
      'https://example.com/cloud.png',
      'file:///maps/sky.png',
      'data:image/png;base64,AA==',
    ];
    for (const uri of images) asset.add('images', { uri });
    asset.json.extensions = { ACME_audio: { clips: [{ uri: 'hum.mp3' }], schemaUri: 'schema.json' } };
    write({ 'in/schema.json': '{}' });
    write({ 'in/a.gltf': asset.gltf(), 'in/maps/wood 1.png': 'wood', 'in/hum.mp3': 'hum' });
    const { json, report } = await expectFlipped(asset, 'in/a.gltf', 'out/a.gltf');
    expect(json.images).toEqual(asset.json.images);
    expect(readFileSync(at('out/maps/wood 1.png'), 'utf8')).toBe('wood');
    expect(readFileSync(at('out/schema.json'), 'utf8')).toBe('{}');
    expect(readFileSync(at('out/hum.mp3'), 'utf8')).toBe('hum');
    expect(report.warnings).toEqual(
      ['ACME_audio', 'gone.png', 'sky.png'].map((text) => expect.stringContaining(text)),
    );
  });

  it('does not call a missing sound an image', async () => {
    const asset = triangle();
    asset.json.extensions = { KHR_audio_emitter: { audio: [{ uri: 'hum.mp3' }] } };
    write({ 'in/a.gltf': asset.gltf() });
    const { report } = await expectFlipped(asset, 'in/a.gltf', 'out/a.gltf');
    expect(report.warnings).toEqual(["The file 'hum.mp3' is missing, so it was not copied."]);
  });

  it('converts a remote buffer once the remedy in its refusal is followed', async () => {
    const asset = triangle();
    write({ 'in/a.gltf': asset.gltf('https://example.com/a.bin'), 'in/a.bin': asset.binary });
    await expect(convertFile(at('in/a.gltf'), at('out/a.gltf'), { backend })).rejects.toThrow(
      'put the buffer beside the model, and make its name the URI',
    );
    write({ 'in/a.gltf': asset.gltf('a.bin') });
    await expectFlipped(asset, 'in/a.gltf', 'out/a.gltf');
  });
});

describe('a bad file leaves nothing written', () => {
  const asset = triangle();
  const pastItsView = triangle();
  pastItsView.json.accessors[0].count = 4;

  it.each([
    ['a truncated GLB', asset.glb().subarray(0, -4), /cut short/],
    ['an accessor past its buffer', pastItsView.gltf('a.bin'), /accessors\[0\]/],
    ['a missing buffer', asset.gltf('gone.bin'), /gone\.bin/],
    ['a short buffer', asset.gltf('short.bin'), /short\.bin.*only 4 bytes/],
    ['a remote URI', asset.gltf('https://example.com/a.bin'), /buffers\[0\]\.uri.*remote/],
    ['a URI with no scheme', asset.gltf('//example.com/a.bin'), /remote/],
    ['an absolute URI', asset.gltf('/a.bin'), /absolute/],
    ['a drive letter', asset.gltf('C%3A\\a.bin'), /absolute/],
    ['an escaping URI', asset.gltf('../outside.bin'), /outside the model's folder/],
    ['an escaping URI in disguise', asset.gltf('sub/%2e%2e%2f..\\outside.bin'), /outside the model's folder/],
    ['an empty URI', asset.gltf(''), /names no file/],
    ['glTF 1.0', encode({ asset: { version: '1.0' }, buffers: { a: { uri: 'a.bin' } } }), /glTF 1\.0/],
  ])('%s', async (_, bytes, message) => {
    write({
      'in/a.gltf': bytes,
      'in/a.bin': asset.binary,
      'in/short.bin': 'four',
      'outside.bin': asset.binary,
    });
    const before = listing();
    const error = await convertFile(at('in/a.gltf'), at('b.gltf')).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(FormatError);
    expect(error.message).toMatch(message);
    expect(listing()).toEqual(before);
  });
});
