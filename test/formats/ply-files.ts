// A plain PLY writer and reader that share no code with the converter.
import { convertBytes, FormatError } from 'handedness/formats';
import { expect } from 'vitest';
import { BACKENDS } from './text-support.js';

export const ENCODINGS = ['ascii', 'binary_little_endian', 'binary_big_endian'];
export const EVERY_WAY = ENCODINGS.flatMap((encoding) => BACKENDS.map((backend) => ({ encoding, backend })));

/** (x, y, z) -> (x, -z, y) */
export const ROTATION = { from: 'gltf', to: 'blender' };
/** (x, y, z) -> (x, z, y) */
export const SWAP = { from: 'gltf', to: 'LFU' };

export const XYZ = ['float x', 'float y', 'float z'];
export const INDICES = 'list uchar int vertex_indices';

const ACCESSORS = {
  Int8: ['char', 'int8'],
  Uint8: ['uchar', 'uint8'],
  Int16: ['short', 'int16'],
  Uint16: ['ushort', 'uint16'],
  Int32: ['int', 'int32'],
  Uint32: ['uint', 'uint32'],
  BigInt64: ['int64'],
  BigUint64: ['uint64'],
  Float32: ['float', 'float32'],
  Float64: ['double', 'float64'],
};

function accessorOf(type) {
  const name = Object.keys(ACCESSORS).find((key) => ACCESSORS[key].includes(type));
  return { name, size: Number(name.match(/\d+/)[0]) / 8 };
}

/** `properties` are header lines without their keyword; a row has a number or an array for each. */
export function element(name, properties, rows) {
  return { name, properties, rows };
}

export function headerOf(encoding, elements) {
  const lines = elements.flatMap(({ name, properties, rows, count = rows.length }) => [
    `element ${name} ${count}`,
    ...properties.map((property) => `property ${property}`),
  ]);
  return ['ply', `format ${encoding} 1.0`, ...lines, 'end_header', ''].join('\n');
}

export function writePly(encoding, elements, header = headerOf(encoding, elements)) {
  const parts = [Buffer.from(header)];
  for (const { properties, rows } of elements) {
    for (const row of rows) {
      const numbers = properties.flatMap((property, index) => typedNumbers(property, row[index]));
      if (encoding === 'ascii') parts.push(Buffer.from(`${numbers.map(([, value]) => value).join(' ')}\n`));
      else parts.push(...numbers.map(([type, value]) => encode(type, value, encoding)));
    }
  }
  return new Uint8Array(Buffer.concat(parts));
}

function typedNumbers(property, value) {
  const [type, countType, itemType] = property.split(' ');
  return type === 'list'
    ? [[countType, value.length], ...value.map((item) => [itemType, item])]
    : [[type, value]];
}

function encode(type, value, encoding) {
  const { name, size } = accessorOf(type);
  const bytes = Buffer.alloc(size);
  const number = name.startsWith('Big') ? BigInt(value) : value;
  new DataView(bytes.buffer)[`set${name}`](0, number, encoding === 'binary_little_endian');
  return bytes;
}

/** Gives each element's records, as objects, by the element's name. */
export function readPly(bytes) {
  const text = Buffer.from(bytes).toString('latin1');
  const lineEnd = text.match(/\r\n|\r|\n/)[0];
  const bodyStart = text.indexOf('end_header') + 'end_header'.length + lineEnd.length;
  const header = text
    .slice(0, bodyStart)
    .split(lineEnd)
    .map((line) => line.trim().split(/\s+/));
  const encoding = header.find(([keyword]) => keyword === 'format')[1];
  const next =
    encoding === 'ascii' ? textReader(text.slice(bodyStart)) : binaryReader(bytes, bodyStart, encoding);
  const tables = [];
  for (const [keyword, ...words] of header) {
    if (keyword === 'element') tables.push({ name: words[0], length: Number(words[1]), properties: [] });
    if (keyword === 'property') tables.at(-1).properties.push(words);
  }
  const readValue = ([type, countType, itemType]) =>
    type === 'list' ? Array.from({ length: next(countType) }, () => next(itemType)) : next(type);
  const readRecord = (properties) =>
    Object.fromEntries(properties.map((words) => [words.at(-1), readValue(words)]));
  return Object.fromEntries(
    tables.map(({ name, length, properties }) => [
      name,
      Array.from({ length }, () => readRecord(properties)),
    ]),
  );
}

function textReader(body) {
  const words = body.trim().split(/\s+/).values();
  return () => Number(words.next().value) + 0;
}

function binaryReader(bytes, start, encoding) {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const accessors = {};
  let at = start;
  return (type) => {
    accessors[type] ??= accessorOf(type);
    const { name, size } = accessors[type];
    at += size;
    return Number(view[`get${name}`](at - size, encoding === 'binary_little_endian')) + 0;
  };
}

/** Each triangle of some strips that has an area, as text that is the same from whichever corner it starts. */
export function stripTriangles(indices, restart = -1, turnOver = false) {
  const triangles = [];
  let strip = [];
  for (const index of indices) {
    if (index === restart) strip = [];
    else strip.push(index);
    const corners = strip.slice(-3);
    if (new Set(corners).size < 3) continue;
    if ((strip.length % 2 === 0) !== turnOver) corners.reverse();
    const first = corners.indexOf(Math.min(...corners));
    triangles.push([...corners.slice(first), ...corners.slice(0, first)].join());
  }
  return triangles.sort();
}

/** Converts a file that has to be refused, and gives the code and the message. */
export async function refusal(bytes, options = {}) {
  const error = await convertBytes(bytes, { format: 'ply', ...options }).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(FormatError);
  return `${error.code}: ${error.message}`;
}
