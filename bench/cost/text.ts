import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { convertBytes } from 'handedness/formats';
import { convertFile } from 'handedness/node';
import type { CostCase } from './case.js';

/** A file of some size whose one z is given, before and after it is flipped. */
type FileOf = (size: number, z: number) => string;

const facet = (z: number, gap = ''): string =>
  `facet normal 1 0 0\n${gap}outer loop\nvertex 0 0 ${z}\nvertex 0 1 0\nvertex 0 1 0\nendloop\nendfacet\n`;

function ply(z: number, { comments = '', elements = '', body = '' }): string {
  const vertex = 'element vertex 1\nproperty float x\nproperty float y\nproperty float z\n';
  return `ply\nformat ascii 1.0\n${comments}${vertex}${elements}end_header\n1 2 ${z}\n${body}`;
}

/** One record, whose many long lists are each on a line of their own. */
const listLines: FileOf = (size, z) => {
  const lists = Math.round(Math.sqrt(size));
  const elements = `element table 1\n${'property list int int row\n'.repeat(lists)}`;
  return ply(z, { elements, body: `${lists}${' 1'.repeat(lists)}\n`.repeat(lists) });
};

export const TEXT_CASES: readonly CostCase[] = [
  {
    name: 'cost/ply/spaces-after-texture-file',
    size: 80_000,
    prepare(size, folder) {
      const [input, output] = ['a.ply', 'out/a.ply'].map((name) => join(folder, name));
      writeFileSync(input, ply(3, { comments: `comment TextureFile${' '.repeat(size)}a\u2028b.png\n` }));
      return async () => {
        const { warnings } = await convertFile(input, output);
        if (!warnings.some((warning) => warning.includes('b.png')))
          throw new Error('The image was not looked for.');
      };
    },
  },
  flipCase('ply', 'lists-over-lines', 200_000, listLines),
  flipCase('ply', 'elements', 2000, (size, z) =>
    ply(z, { elements: 'element a 1\nproperty int b\n'.repeat(size), body: '1\n'.repeat(size) }),
  ),
  flipCase('ply', 'properties', 10_000, (size, z) =>
    ply(z, { elements: `element a 1\n${'property int b\n'.repeat(size)}`, body: `${'1 '.repeat(size)}\n` }),
  ),
  flipCase('obj', 'blank-lines', 50_000, (size, z) => `v 1 2 ${z}\n${'\n'.repeat(size)}v 1 2 ${z}\n`),
  flipCase('obj', 'continued-names', 20_000, (size, z) => `g a \\\n${'v2 \\\n'.repeat(size)}b\nv 1 2 ${z}\n`),
  flipCase('obj', 'spaces-after-mtllib', 80_000, (size, z) => `mtllib "${' '.repeat(size)}a\nv 1 2 ${z}\n`),
  flipCase('stl', 'solids', 2000, (size, z) => `solid a\n${facet(z)}endsolid a\n`.repeat(size)),
  flipCase('stl', 'blank-lines', 200_000, (size, z) => `solid a\n${facet(z, '\n'.repeat(size))}endsolid a\n`),
];

function flipCase(format: 'obj' | 'ply' | 'stl', name: string, size: number, fileOf: FileOf): CostCase {
  return {
    name: `cost/${format}/${name}`,
    size,
    prepare(count) {
      const [input, expected] = [3, -3].map((z) => Buffer.from(fileOf(count, z)));
      return async () => {
        const { bytes } = await convertBytes(input, { format });
        if (!expected.equals(bytes)) throw new Error(`${name} gave a wrong file.`);
      };
    },
  };
}
