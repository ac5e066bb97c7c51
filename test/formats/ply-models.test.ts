import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { convertBytes } from 'handedness/formats';
import { PLYLoader } from 'three/addons/loaders/PLYLoader.js';
import { describe, expect, test } from 'vitest';
import { convertInChunks } from '../support/chunks.js';
import { expectSameBytes } from '../support/same-bytes.js';
import { ROTATION, readPly, refusal, SWAP, stripTriangles } from './ply-files.js';
import { BACKENDS } from './text-support.js';

const folder = process.env.MODELS_DIR && join(process.env.MODELS_DIR, 'ply');
const names = folder ? readdirSync(folder, { recursive: true }).filter((name) => name.endsWith('.ply')) : [];
const read = (name) => new Uint8Array(readFileSync(join(folder, name)));

const CONVERSIONS = [
  { name: 'flip', options: {}, turn: (x, y, z) => [x, y, -z], mirrors: true },
  { name: 'rotation', options: ROTATION, turn: (x, y, z) => [x, -z, y], mirrors: false },
  { name: 'mirroring swap', options: SWAP, turn: (x, y, z) => [x, z, y], mirrors: true },
];

/** Splats' own properties have tests of their own. */
const SPLAT_PROPERTY = /^(rot|scale|f_rest)_/;

function expectedRecord(record, { turn, mirrors }) {
  const result = { ...record };
  for (const [x, y, z] of [
    ['x', 'y', 'z'],
    ['nx', 'ny', 'nz'],
  ]) {
    if (x in record) [result[x], result[y], result[z]] = turn(record[x], record[y], record[z]);
  }
  for (const [list, width] of [
    ['vertex_indices', 1],
    ['vertex_index', 1],
    ['texcoord', 2],
  ]) {
    const values = record[list];
    if (!values || !mirrors) continue;
    result[list] = values.slice(0, width);
    for (let at = values.length - width; at > 0; at -= width)
      result[list].push(...values.slice(at, at + width));
  }
  return result;
}

function firstDifference(actual, expected) {
  const keys = Object.keys(expected[0]).filter((key) => !SPLAT_PROPERTY.test(key));
  const equal = (a, b) => (Array.isArray(a) ? a.join() === b.join() : a === b || Object.is(a, b));
  return expected.findIndex((record, index) => !keys.every((key) => equal(record[key], actual[index][key])));
}

describe.skipIf(!folder)('public PLY models', () => {
  test.each(names)('%s converts, and converts back', async (name) => {
    const original = read(name);
    const before = readPly(original);
    for (const conversion of CONVERSIONS) {
      const { options, mirrors } = conversion;
      if (name === 'crlf.ply' && options !== SWAP) {
        expect(await refusal(original, options)).toMatch(/^unsupported: .*unsigned/);
        continue;
      }
      const { bytes, report } = await convertBytes(original, { ...options, backend: 'wasm' });
      const streamed = await convertInChunks(original, 4096, { ...options, format: 'ply', backend: 'js' });
      expectSameBytes(streamed.bytes, bytes);
      expect(report).toMatchObject({ vertices: before.vertex.length, warnings: [] });

      const after = readPly(bytes);
      for (const [element, records] of Object.entries(before)) {
        if (element === 'tristrips') {
          const triangles = stripTriangles(records[0].vertex_indices, -1, mirrors);
          expect(stripTriangles(after.tristrips[0].vertex_indices).join(' ')).toBe(triangles.join(' '));
          expect(report.faces).toBe(triangles.length);
        } else {
          const expected = records.map((record) => expectedRecord(record, conversion));
          expect(firstDifference(after[element], expected), `${conversion.name}, ${element}`).toBe(-1);
        }
      }

      const stripsGrow = before.tristrips && mirrors;
      const harmonicsMix = 'f_rest_0' in before.vertex[0] && conversion.name !== 'flip';
      const back = await convertBytes(bytes, options.from ? { from: options.to, to: options.from } : {});
      if (stripsGrow || harmonicsMix)
        expect(Buffer.compare(back.bytes, original), conversion.name).not.toBe(0);
      else expectSameBytes(back.bytes, original, `After a ${conversion.name} and back, the bytes`);
    }
  });

  test.each(BACKENDS)(
    'three.js finds z and nz of a real scan negated, and its colours kept, on %s',
    async (backend) => {
      const original = read('pond.0.ply');
      const { bytes } = await convertBytes(original, { backend });
      const [before, after] = [original, bytes].map(
        (file) => new PLYLoader().parse(file.slice().buffer).attributes,
      );
      expect(after.position.count).toBe(70051);
      for (const name of ['position', 'normal', 'color']) {
        const expected = before[name].array.map((value, at) =>
          name !== 'color' && at % 3 === 2 ? -value : value,
        );
        expect(
          expected.findIndex((value, at) => !Object.is(value, after[name].array[at])),
          name,
        ).toBe(-1);
      }
      expectSameBytes((await convertBytes(bytes, { backend })).bytes, original);
    },
  );
});
