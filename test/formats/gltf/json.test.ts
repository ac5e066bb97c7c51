import fc from 'fast-check';
import { convertBytes } from 'handedness/formats';
import { describe, expect, it } from 'vitest';
import { rewriteJson } from '../../../src/io/json/rewrite-json.js';
import { expectSameBytes } from '../../support/same-bytes.js';
import { encode } from './support/asset.js';

const decode = (bytes) => Buffer.from(bytes).toString();
const rewritten = (text, value) => [...rewriteJson(text, 0, value)].join('');

describe('JSON', () => {
  it('keeps its layout, key order, escapes, and numbers that a double cannot hold', async () => {
    const text = (z) => `\ufeff{\r
      "asset" : { "version": "2.0", "copyright": "\\u00e9\\/\\"\\\\" },
      "extras": { "b": 12345678901234567890, "2": 1e999, "1": -0.0, "__proto__": 0.10000000000000000001 },
      "nodes": [ { "translation": [ 1.0, 2.50,\t${z} ] } ]\n}\n`;
    expect(decode((await convertBytes(encode(text('3')))).bytes)).toBe(text('-3'));
  });

  it('keeps names in a legacy code page', async () => {
    const text = (z) =>
      Buffer.from(
        `{"asset":{"version":"2.0"},"nodes":[{"name":"caf\xe9\x80","translation":[0,0,${z}]}]}`,
        'latin1',
      );
    expect(Buffer.from((await convertBytes(text(1))).bytes)).toEqual(text(-1));
  });

  it('escapes what such a code page cannot hold in a new name', async () => {
    const text = '{"asset":{"version":"2.0"},"nodes":[{"name":"\xe9\\u0122","camera":0,"scale":[2,2,2]}]}';
    const { bytes } = await convertBytes(Buffer.from(text, 'latin1'));
    expect(JSON.parse(Buffer.from(bytes).toString('latin1')).nodes[1].name).toBe('\xe9\u0122_aim');
  });

  it('keeps nesting of any depth', async () => {
    const json = encode(`{"asset":{"version":"2.0"},"extras":${'['.repeat(2e5)}${']'.repeat(2e5)}}`);
    expectSameBytes((await convertBytes(json)).bytes, json);
  });

  it('is rewritten to read as any other value, and is untouched by its own', () => {
    const key = fc.constantFrom('a', 'b', '"', '0');
    const { tree } = fc.letrec((tie) => ({
      tree: fc.oneof(
        { maxDepth: 3 },
        fc.jsonValue({ maxDepth: 0 }),
        fc.array(tie('tree'), { maxLength: 3 }),
        fc.dictionary(key, tie('tree')),
      ),
    }));
    const law = fc.property(tree, tree, fc.nat(2), (before, after, indent) => {
      const text = JSON.stringify(before, undefined, indent);
      expect(rewritten(text, before)).toBe(text);
      expect(JSON.parse(rewritten(text, after))).toEqual(JSON.parse(JSON.stringify(after)));
    });
    fc.assert(law, { seed: 1, numRuns: 500 });
  });

  it('reads a replacement character that the file spells out as UTF-8', async () => {
    const text = '{"asset":{"version":"2.0"},"nodes":[{"name":"é\ufffd","camera":0,"scale":[2,2,2]}]}';
    const { bytes } = await convertBytes(encode(text));
    expect(decode(bytes)).toContain('"é\ufffd_aim"');
  });

  it.each(['é€😀', `data:;base64,${'A'.repeat(20_000)}`])(
    'names the place of damage in file %#',
    async (uri) => {
      const text = `{"asset":{"version":"2.0"},"images":[{"uri":"${uri}"}!]}`;
      await expect(convertBytes(encode(text))).rejects.toThrow(`position ${text.indexOf('!')}`);
    },
  );
});
