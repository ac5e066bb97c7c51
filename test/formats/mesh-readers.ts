// The public meshes and splats, and readers of their positions and normals that share no code with the converters.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { chunks } from '../support/algebra.js';
import { readPly } from './ply-files.js';
import { readSplat, readSpz } from './splats/support.js';
import { MODELS_DIR, modelsOf } from './text-support.js';

const decode = (bytes) => new TextDecoder(bytes[0] === 0xfe ? 'utf-16be' : 'utf-8').decode(bytes);

const vectorsAfter = (keyword, text) =>
  [...text.matchAll(new RegExp(`${keyword}\\s+(\\S+)\\s+(\\S+)\\s+(\\S+)`, 'gim'))].map((match) =>
    match.slice(1).map(Number),
  );

const READERS = {
  obj(bytes) {
    const text = decode(bytes).replace(/\\\r?\n/g, ' ');
    return { positions: vectorsAfter('^\\s*v', text), normals: vectorsAfter('^\\s*vn', text) };
  },
  ply(bytes) {
    const { vertex } = readPly(bytes);
    return {
      positions: vertex.map(({ x, y, z }) => [x, y, z]),
      normals: 'nx' in vertex[0] ? vertex.map(({ nx, ny, nz }) => [nx, ny, nz]) : [],
    };
  },
  stl(bytes) {
    if (!bytes.includes(0)) {
      return {
        positions: vectorsAfter('vertex', decode(bytes)),
        normals: vectorsAfter('normal', decode(bytes)),
      };
    }
    const facets = chunks(bytes.subarray(84), 50).map((facet) =>
      chunks(new Float32Array(Uint8Array.from(facet).buffer, 0, 12), 3),
    );
    return {
      positions: facets.flatMap((facet) => facet.slice(1)),
      normals: facets.map(([normal]) => normal),
    };
  },
  splat: (bytes) => ({ positions: readSplat(bytes).map(({ position }) => position), normals: [] }),
  spz: (bytes) => ({ positions: readSpz(bytes).map(({ position }) => position), normals: [] }),
};

export const readVectors = (format, bytes) => READERS[format](bytes);

/** All but one OBJ file, whose numbers are malformed. */
export function publicModels() {
  if (!MODELS_DIR) return [];
  const capture = 'captures/snowmiku/input.ply';
  return [
    ...['obj', 'ply', 'stl', 'splat', 'spz'].flatMap((format) =>
      modelsOf(format, format.startsWith('sp') ? 'splats' : format).map(([name, bytes]) => ({
        name,
        format,
        bytes,
      })),
    ),
    { name: capture, format: 'ply', bytes: new Uint8Array(readFileSync(join(MODELS_DIR, capture))) },
  ].filter(({ name }) => name !== 'number_formats.obj');
}
