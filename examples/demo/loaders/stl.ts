import { Vector3 } from 'three';
import { STLLoader } from 'three/addons/loaders/STLLoader.js';
import { type Shape, triangulate } from './shapes.js';
import { decodeText, type ModelSource, parseNumber } from './source.js';

const STL_COUNT_OFFSET = 80;
const STL_HEADER_BYTES = 84;
const STL_FACET_BYTES = 50;

export async function loadStl(source: ModelSource): Promise<Shape> {
  const bytes = await source.bytes();
  const { faces } = source.report;
  const isText = /\bvertex\s/i.test(decodeText(bytes.slice(0, 4096)).slice(STL_COUNT_OFFSET / 2));
  // Many files leave their normals at zero, so none are taken.
  return isText ? readTextStl(decodeText(bytes)) : readBinaryStl(bytes, faces);
}

/** three.js's loader finds nothing in a file with capitals or no `endsolid`, and tangles polygons. */
function readTextStl(text: string): Shape {
  const positions: number[] = [];
  for (const facet of text.split(/endfacet/i)) {
    const corners = Array.from(facet.matchAll(/\bvertex\s+(\S+)\s+(\S+)\s+(\S+)/gi), (words) =>
      words.slice(1).map(parseNumber),
    );
    positions.push(...triangulate(corners, (corner) => new Vector3(...corner)).flat(2));
  }
  return { kind: 'triangles', positions };
}

/** three.js's loader needs a true count, and no bytes after the last facet. */
function readBinaryStl(bytes: ArrayBuffer, facets: number): Shape {
  const exact = bytes.slice(0, STL_HEADER_BYTES + facets * STL_FACET_BYTES);
  new DataView(exact).setUint32(STL_COUNT_OFFSET, facets, true);
  const { position, color } = new STLLoader().parse(exact).attributes;
  // The loader has made the colours linear.
  return {
    kind: 'triangles',
    positions: position.array,
    colours: color?.array.map((value) => value ** (1 / 2.2)),
  };
}
