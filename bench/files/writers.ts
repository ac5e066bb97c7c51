import type { Mesh } from './mesh.js';

/** A file's bytes, piece by piece, so that it need not fit in memory. */
export type Writer = (mesh: Mesh) => Iterable<Buffer>;

const ITEMS_PER_PIECE = 50_000;

export function* binaryPly(mesh: Mesh): Iterable<Buffer> {
  yield plyHeader(mesh, 'binary_little_endian');
  const { vertices, triangles } = mesh;
  yield* floatRecords(vertices, 12, (vertex) =>
    mesh.position(vertex).map((value) => Math.fround(value) * mesh.scale),
  );
  yield* records(triangles, 13, (view, at, triangle) => {
    view.setUint8(at, 3);
    setIndices(view, at + 1, mesh.corners(triangle));
  });
}

export function* asciiPly(mesh: Mesh): Iterable<Buffer> {
  yield plyHeader(mesh, 'ascii');
  yield* lines(mesh.vertices, (vertex) => decimals(mesh.position(vertex)));
  yield* lines(mesh.triangles, (triangle) => `3 ${mesh.corners(triangle).join(' ')}`);
}

export function* binaryStl(mesh: Mesh): Iterable<Buffer> {
  yield Buffer.concat([Buffer.alloc(80), words(mesh.triangles)]);
  yield* floatRecords(mesh.triangles, 50, (triangle) => {
    const [a, b, c] = mesh.corners(triangle);
    return mesh.normal(a).concat(mesh.position(a), mesh.position(b), mesh.position(c));
  });
}

export function* textStl(mesh: Mesh): Iterable<Buffer> {
  yield Buffer.from('solid mesh\n');
  // Each vertex is a corner of six triangles, and printing is slow.
  const printAll = (valuesOf: (vertex: number) => number[]): string[] =>
    Array.from({ length: mesh.vertices }, (_, vertex) => decimals(valuesOf(vertex)));
  const normals = printAll((vertex) => mesh.normal(vertex));
  const positions = printAll((vertex) => mesh.position(vertex));
  yield* lines(mesh.triangles, (triangle) => {
    const corners = mesh.corners(triangle);
    const vertices = corners.map((corner) => `      vertex ${positions[corner]}\n`).join('');
    return `  facet normal ${normals[corners[0]]}\n    outer loop\n${vertices}    endloop\n  endfacet`;
  });
  yield Buffer.from('endsolid mesh\n');
}

export function* obj(mesh: Mesh): Iterable<Buffer> {
  yield* lines(mesh.vertices, (vertex) => `v ${decimals(mesh.position(vertex), mesh.scale)}`);
  yield* lines(mesh.vertices, (vertex) => `vt ${decimals(mesh.uv(vertex))}`);
  yield* lines(mesh.vertices, (vertex) => `vn ${decimals(mesh.normal(vertex))}`);
  const corner = (vertex: number) => `${vertex + 1}/${vertex + 1}/${vertex + 1}`;
  yield* lines(mesh.triangles, (triangle) => `f ${mesh.corners(triangle).map(corner).join(' ')}`);
}

/** Faces of 3 to 22 corners in no order, as a CAD program or a Voronoi mesher writes them. */
export function* polygonObj(mesh: Mesh): Iterable<Buffer> {
  yield* lines(mesh.vertices, (vertex) => `v ${decimals(mesh.position(vertex))}`);
  yield* lines(mesh.vertices, (first) => {
    const size = 3 + (Math.floor(1e6 * Math.abs(Math.sin(first))) % 20);
    return `f ${mesh
      .polygon(first, size)
      .map((vertex) => vertex + 1)
      .join(' ')}`;
  });
}

export function* glb(mesh: Mesh): Iterable<Buffer> {
  const lengths = [12 * mesh.vertices, 12 * mesh.vertices, 8 * mesh.vertices, 12 * mesh.triangles];
  const offsets = lengths.map((_, view) => lengths.slice(0, view).reduce((sum, length) => sum + length, 0));
  const byteLength = offsets[3] + lengths[3];
  const floats = { componentType: 5126, count: mesh.vertices };
  const text = JSON.stringify({
    asset: { version: '2.0' },
    scenes: [{ nodes: [0] }],
    nodes: [{ mesh: 0 }],
    meshes: [{ primitives: [{ attributes: { POSITION: 0, NORMAL: 1, TEXCOORD_0: 2 }, indices: 3 }] }],
    accessors: [
      { bufferView: 0, ...floats, type: 'VEC3', ...boundsOf(mesh) },
      { bufferView: 1, ...floats, type: 'VEC3' },
      { bufferView: 2, ...floats, type: 'VEC2' },
      { bufferView: 3, componentType: 5125, count: 3 * mesh.triangles, type: 'SCALAR' },
    ],
    bufferViews: lengths.map((length, view) => ({
      buffer: 0,
      byteOffset: offsets[view],
      byteLength: length,
    })),
    buffers: [{ byteLength }],
  });
  const json = Buffer.from(text.padEnd(4 * Math.ceil(text.length / 4)));
  const head = [
    Buffer.from('glTF'),
    words(2, 28 + json.length + byteLength, json.length),
    Buffer.from('JSON'),
  ];
  yield Buffer.concat([...head, json, words(byteLength), Buffer.from('BIN\0')]);
  yield* floatRecords(mesh.vertices, 12, (vertex) => mesh.position(vertex));
  yield* floatRecords(mesh.vertices, 12, (vertex) => mesh.normal(vertex));
  yield* floatRecords(mesh.vertices, 8, (vertex) => mesh.uv(vertex));
  yield* records(mesh.triangles, 12, (view, at, triangle) => setIndices(view, at, mesh.corners(triangle)));
}

function boundsOf(mesh: Mesh): { min: number[]; max: number[] } {
  const [min, max] = [mesh.position(0), mesh.position(0)];
  for (let vertex = 0; vertex < mesh.vertices; vertex++) {
    mesh.position(vertex).forEach((value, axis) => {
      min[axis] = Math.min(min[axis], value);
      max[axis] = Math.max(max[axis], value);
    });
  }
  return { min: min.map(Math.fround), max: max.map(Math.fround) };
}

function plyHeader({ vertices, triangles }: Mesh, format: string): Buffer {
  const coordinates = [...'xyz'].map((axis) => `property float ${axis}\n`).join('');
  const faces = triangles > 0 ? `element face ${triangles}\nproperty list uchar int vertex_indices\n` : '';
  return Buffer.from(
    `ply\nformat ${format} 1.0\nelement vertex ${vertices}\n${coordinates}${faces}end_header\n`,
  );
}

function* records(count: number, size: number, set: (view: DataView, at: number, item: number) => void) {
  for (let first = 0; first < count; first += ITEMS_PER_PIECE) {
    const view = new DataView(new ArrayBuffer(size * Math.min(ITEMS_PER_PIECE, count - first)));
    for (let at = 0, item = first; at < view.byteLength; at += size) set(view, at, item++);
    yield Buffer.from(view.buffer);
  }
}

export function floatRecords(
  count: number,
  size: number,
  valuesOf: (item: number) => number[],
): Iterable<Buffer> {
  return records(count, size, (view, at, item) => {
    const values = valuesOf(item);
    for (let index = 0; index < values.length; index++) view.setFloat32(at + 4 * index, values[index], true);
  });
}

function* lines(count: number, lineOf: (item: number) => string): Iterable<Buffer> {
  for (let first = 0; first < count; first += ITEMS_PER_PIECE) {
    const length = Math.min(ITEMS_PER_PIECE, count - first);
    yield Buffer.from(Array.from({ length }, (_, item) => `${lineOf(first + item)}\n`).join(''));
  }
}

function setIndices(view: DataView, at: number, indices: number[]): void {
  for (let index = 0; index < indices.length; index++) view.setUint32(at + 4 * index, indices[index], true);
}

function words(...values: number[]): Buffer {
  return Buffer.from(new Uint32Array(values).buffer);
}

/** A `scale` is 1, 10, 100 or 1000. It moves the point of every number but zero. */
function decimals(values: number[], scale = 1): string {
  const texts = values.map((value) => value.toFixed(4));
  if (scale === 1) return texts.join(' ');
  const places = 4 - Math.log10(scale);
  return texts.map((text) => (Number(text) === 0 ? text : (scale * Number(text)).toFixed(places))).join(' ');
}
