import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { convertBytes } from 'handedness/formats';
import { convertFile } from 'handedness/node';
import type { CostCase } from './case.js';

const FLOAT = 5126;
const UNSIGNED_SHORT = 5123;

/** A model in which every z is 3, so that the result can be checked by looking for a −3. */
interface Model {
  readonly json: object;
  readonly binary: Uint8Array;
}

export const GLTF_CASES: readonly CostCase[] = [
  inMemory('nodes', 20_000, manyNodes),
  inMemory('meshes', 5000, manyMeshes),
  inMemory('channels', 10_000, manyChannels),
  inMemory('shared-floats', 500, (count) => sharedVertices(count, Float32Array.of(1, 2, 3), FLOAT)),
  inMemory('shared-integers', 500, (count) =>
    sharedVertices(count, Uint16Array.of(1, 2, 3, 0), UNSIGNED_SHORT),
  ),
  onDisk('external-buffer', 1_000_000, 'model.bin'),
  onDisk('base64', 300_000, undefined),
];

function inMemory(name: string, size: number, build: (size: number) => Model): CostCase {
  return {
    name: `cost/gltf/${name}`,
    size,
    prepare(count) {
      const bytes = encode(build(count), undefined);
      return async () => checkFlipped((await convertBytes(bytes)).bytes);
    },
  };
}

/** A cloud of points, whose buffer is the file `uri` or else is embedded. */
function onDisk(name: string, size: number, uri: string | undefined): CostCase {
  return {
    name: `cost/gltf/${name}`,
    size,
    prepare(count, folder) {
      const model = sharedVertices(1, Float32Array.of(1, 2, 3), FLOAT, count);
      const [input, output] = [join(folder, 'model.gltf'), join(folder, 'out', 'model.gltf')];
      writeFileSync(input, encode(model, uri));
      if (uri) writeFileSync(join(folder, uri), model.binary);
      return async () => {
        await convertFile(input, output);
        checkFlipped(readFileSync(output));
      };
    },
  };
}

function encode({ json, binary }: Model, file: string | undefined): Uint8Array {
  const uri = file ?? `data:application/gltf-buffer;base64,${Buffer.from(binary).toString('base64')}`;
  const buffers = binary.length > 0 ? [{ byteLength: binary.length, uri }] : undefined;
  return Buffer.from(JSON.stringify({ asset: { version: '2.0' }, ...json, buffers }));
}

function checkFlipped(result: Uint8Array): void {
  const text = Buffer.from(result.buffer, result.byteOffset, result.length);
  if (!text.includes(',-3]') || text.includes(',2,3]')) throw new Error('Not every z was negated.');
}

function times<Item>(count: number, make: (index: number) => Item): Item[] {
  return Array.from({ length: count }, (_, index) => make(index));
}

function repeated(part: ArrayBufferView, count: number): Uint8Array {
  return Buffer.alloc(count * part.byteLength, new Uint8Array(part.buffer));
}

function points(bufferView: number, count: number, more: object = {}): object {
  return { bufferView, componentType: FLOAT, type: 'VEC3', count, min: [1, 2, 3], max: [1, 2, 3], ...more };
}

function manyNodes(count: number): Model {
  const nodes = times(count, (index) => ({
    name: `node ${index}`,
    translation: [index / 7, 2, 3],
    rotation: [0.1, 0.5, 0.7, 0.5],
  }));
  return { json: { nodes }, binary: new Uint8Array() };
}

/** Each has a node, and a triangle with positions, normals and indices in views of their own. */
function manyMeshes(count: number): Model {
  const vertices = repeated(Float32Array.of(1, 2, 3), 6);
  const mesh = new Uint8Array([...vertices, ...new Uint8Array(Uint16Array.of(0, 1, 2, 0).buffer)]);
  const view = (index: number, start: number, byteLength: number): object => ({
    buffer: 0,
    byteOffset: index * mesh.length + start,
    byteLength,
  });
  const json = {
    nodes: times(count, (index) => ({ mesh: index, translation: [index / 7, 2, 3] })),
    meshes: times(count, (index) => ({
      primitives: [{ attributes: { POSITION: 3 * index, NORMAL: 3 * index + 1 }, indices: 3 * index + 2 }],
    })),
    accessors: times(count, (index) => [
      points(3 * index, 3),
      points(3 * index + 1, 3, { min: undefined, max: undefined }),
      { bufferView: 3 * index + 2, componentType: UNSIGNED_SHORT, type: 'SCALAR', count: 3 },
    ]).flat(),
    bufferViews: times(count, (index) => [
      view(index, 0, 36),
      view(index, 36, 36),
      view(index, 72, 6),
    ]).flat(),
  };
  return { json, binary: repeated(mesh, count) };
}

/** Each moves a node of its own between two keys. */
function manyChannels(count: number): Model {
  const keyTimes = { bufferView: 0, componentType: FLOAT, type: 'SCALAR', count: 2, min: [1], max: [2] };
  const channels = times(count, (index) => ({
    sampler: index,
    target: { node: index, path: 'translation' },
  }));
  const json = {
    nodes: times(count, () => ({ translation: [1, 2, 3] })),
    animations: [{ channels, samplers: times(count, (index) => ({ input: count, output: index })) }],
    accessors: [
      ...times(count, (index) => points(1, 2, { byteOffset: 24 * index, min: undefined, max: undefined })),
      keyTimes,
    ],
    bufferViews: [
      { buffer: 0, byteLength: 8 },
      { buffer: 0, byteOffset: 12, byteLength: 24 * count },
    ],
  };
  return { json, binary: repeated(Float32Array.of(1, 2, 3), 2 * count + 1) };
}

/** Accessors that each start one vertex later, and all go on to the last. */
function sharedVertices(
  accessors: number,
  vertex: ArrayBufferView,
  componentType: number,
  vertices = 20 * accessors,
): Model {
  const byteStride = vertex.byteLength;
  const json = {
    meshes: times(accessors, (index) => ({ primitives: [{ attributes: { POSITION: index }, mode: 0 }] })),
    accessors: times(accessors, (index) =>
      points(0, vertices - index, { componentType, byteOffset: index * byteStride }),
    ),
    bufferViews: [{ buffer: 0, byteLength: vertices * byteStride, byteStride }],
  };
  return { json, binary: repeated(vertex, vertices) };
}
