import { convertBytes, FormatError } from 'handedness/formats';
import { describe, expect, it } from 'vitest';
import { withinMemory } from '../../../src/io/format-error.js';
import { convertInChunks } from '../../support/chunks.js';
import { convertMutations } from '../../support/mutate.js';
import { encode, packGlb, words } from './support/asset.js';
import { BACKENDS, SWAP } from './support/expect-converted.js';
import { convertJsonMutations } from './support/mutate-json.js';
import { interleaved, medley, triangle } from './support/samples.js';

describe('a bad file', () => {
  const glb = triangle().glb();
  const changed = (change) => triangle(change).glb();
  const primitive = (json) => json.meshes[0].primitives[0];

  it.each([
    ['a cut header', glb.subarray(0, 10), 'malformed', /cut short.*byte 10/],
    ['cut JSON', glb.subarray(0, 100), 'malformed', /cut short.*byte 100/],
    ['a cut binary chunk', glb.subarray(0, -5), 'malformed', /cut short/],
    [
      'a chunk past the end',
      Buffer.concat([glb.subarray(0, 12), words(1e9), glb.subarray(16)]),
      'malformed',
      /byte 12/,
    ],
    ['GLB version 1', glb.with(4, 1), 'unsupported', /version 1/],
    [
      'glTF 1.0',
      changed((json) => Object.assign(json.asset, { version: '1.0' })),
      'unsupported',
      /glTF 1\.0/,
    ],
    ['glTF 1.0 with no version', packGlb(encode({ meshes: { box: {} } }), []), 'unsupported', /glTF 1\.0/],
    [
      'a later minVersion',
      changed((json) => Object.assign(json.asset, { minVersion: '2.1' })),
      'unsupported',
      /2\.1/,
    ],
    ['JSON that is not glTF', packGlb(encode({ name: 'package' }), []), 'malformed', /asset\.version/],
    ['damaged JSON', packGlb(encode('{"asset":,}'), []), 'malformed', /JSON is damaged/],
    ['UTF-16', packGlb(Buffer.from('\ufeff{}', 'utf16le'), []), 'malformed', /UTF-8/],
    [
      'an accessor past its view',
      changed((json) => json.accessors[1].count++),
      'malformed',
      /accessors\[1\] runs past/,
    ],
    [
      'a view past its buffer',
      changed((json) => Object.assign(json.bufferViews[1], { byteOffset: 40 })),
      'malformed',
      /bufferViews\[1\]/,
    ],
    [
      'a buffer past its chunk',
      packGlb(encode(triangle().document()), Buffer.alloc(8)),
      'malformed',
      /buffers\[0\]/,
    ],
    [
      'no binary chunk',
      packGlb(encode(triangle().document()), []),
      'malformed',
      /buffers\[0\], which has no uri/,
    ],
    [
      'a stride less than an element',
      changed((json) => Object.assign(json.bufferViews[0], { byteStride: 4 })),
      'malformed',
      /byteStride/,
    ],
    [
      'a missing accessor',
      changed((json) => Object.assign(primitive(json), { indices: 9 })),
      'malformed',
      /meshes\[0\]\.primitives\[0\]\.indices is 9/,
    ],
    [
      'flat positions',
      changed((json) => Object.assign(json.accessors[0], { type: 'VEC2' })),
      'malformed',
      /POSITION.*VEC2/,
    ],
    [
      'a short translation',
      changed((json) => Object.assign(json.nodes[0], { translation: [1, 2] })),
      'malformed',
      /nodes\[0\]\.translation/,
    ],
    [
      'null in a translation',
      changed((json) => Object.assign(json.nodes[0], { translation: [1, null, 3] })),
      'malformed',
      /nodes\[0\]\.translation\[1\] is null, but must be a finite number: correct it/,
    ],
    [
      'an attribute that ends past the stride',
      changed((json) => {
        json.bufferViews[0].byteStride = 12;
        json.accessors[0].byteOffset = 4;
      }),
      'malformed',
      /accessors\[0\] has a byteOffset of 4.*ends past bufferViews\[0\]\.byteStride, which is 12/,
    ],
    [
      'an image past its buffer',
      changed((_, asset) =>
        asset.add('images', {
          bufferView: asset.add('bufferViews', { buffer: 0, byteOffset: 40, byteLength: 8 }),
        }),
      ),
      'malformed',
      /bufferViews\[2\] runs past its buffer/,
    ],
    ['damaged base64', packGlb(triangle().gltf('data:;base64,@@'), []), 'malformed', /buffers\[0\]\.uri/],
    ['an external buffer', packGlb(triangle().gltf('a.bin'), []), 'unsupported', /a\.bin.*convertFile/],
    [
      'an unknown compression',
      changed((json) => {
        delete json.accessors[0].bufferView;
        primitive(json).extensions = { ACME_squeeze: { bufferView: 0 } };
      }),
      'unsupported',
      /ACME_squeeze/,
    ],
  ])('is refused for %s, as bytes and as a stream', async (_, bytes, code, message) => {
    for (const attempt of [
      () => convertBytes(bytes),
      () => convertInChunks(bytes, 4096, { format: 'glb' }),
    ]) {
      const error = await attempt().catch((thrown) => thrown);
      expect(error).toBeInstanceOf(FormatError);
      expect(error.code).toBe(code);
      expect(error.message).toMatch(message);
    }
  });

  it('is called too large only where size is the cause', () => {
    const failing = (error) => () => {
      throw error;
    };
    expect(() => withinMemory('The JSON', () => new Uint8Array(2 ** 52))).toThrow(/The JSON is too large/);
    expect(() => withinMemory('The JSON', failing(new TypeError('Another cause.')))).toThrow(
      'Another cause.',
    );
  });

  it.each(BACKENDS)('gives only FormatErrors when its bytes are damaged (%s)', async (backend) => {
    for (const bytes of [medley().glb(), medley().gltf(), interleaved(6).glb()]) {
      const { converted, refused } = await convertMutations(bytes, { ...SWAP.options, backend });
      expect(Math.min(converted, refused)).toBeGreaterThan(0);
    }
  });

  it('gives only FormatErrors when its JSON values are replaced', async () => {
    const { converted, refused } = await convertJsonMutations(medley().glb(), 1000);
    expect(Math.min(converted, refused)).toBeGreaterThan(100);
  });
});
