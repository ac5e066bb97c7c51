// three.js's loader silently leaves out strips and faces of over four corners, so the page reads PLY itself.
import { Vector3 } from 'three';
import { type Shape, SPLAT_NOTE, triangulate } from './shapes.js';
import { type ModelSource, parseNumber } from './source.js';

interface Property {
  readonly name: string;
  readonly type: string;
  /** Only a list has one. */
  readonly countType?: string;
}

interface Element {
  readonly name: string;
  readonly count: number;
  readonly properties: Property[];
}

interface Body {
  /** A column for each property that is drawn. */
  readonly vertex: Map<string, Float64Array>;
  readonly triangles: number[];
  readonly polygons: number[][];
}

/** Gives a function that reads the body's next number as this type. */
type ReaderOf = (type: string) => () => number;

type ReadBinary = (this: DataView, offset: number, littleEndian: boolean) => number;

const { prototype: view } = DataView;
const BINARY_TYPES: readonly [names: string[], bytes: number, read: ReadBinary][] = [
  [['char', 'int8'], 1, view.getInt8],
  [['uchar', 'uint8'], 1, view.getUint8],
  [['short', 'int16'], 2, view.getInt16],
  [['ushort', 'uint16'], 2, view.getUint16],
  [['int', 'int32'], 4, view.getInt32],
  [['uint', 'uint32'], 4, view.getUint32],
  [['float', 'float32'], 4, view.getFloat32],
  [['double', 'float64'], 8, view.getFloat64],
];

const POSITION = ['x', 'y', 'z'];
const NORMAL = ['nx', 'ny', 'nz'];
const COLOUR = ['red', 'green', 'blue'];
const SPLAT_COLOUR = ['f_dc_0', 'f_dc_1', 'f_dc_2'];
const DRAWN = [...POSITION, ...NORMAL, ...COLOUR, ...SPLAT_COLOUR];
/** The constant spherical harmonic, by which a splat's colour departs from grey. */
const HARMONIC_0 = 0.5 / Math.sqrt(Math.PI);
const MAX_HEADER_BYTES = 1 << 20;

export async function loadPly(source: ModelSource): Promise<Shape> {
  const { vertex, triangles, polygons } = readBody(await source.bytes());
  const triples = (names: string[]): Float64Array => interleaved(names.map((name) => vertex.get(name) ?? []));
  const splatColours = triples(SPLAT_COLOUR).map((value) => 0.5 + HARMONIC_0 * value);
  if (splatColours.length > 0) source.notes.push(SPLAT_NOTE);
  const colours = splatColours.length > 0 ? splatColours : unitRange(triples(COLOUR));
  const positions = triples(POSITION);
  const positionOf = (index: number): Vector3 => new Vector3().fromArray(positions, 3 * index);
  const indices = triangles.concat(polygons.flatMap((corners) => triangulate(corners, positionOf).flat()));
  if (indices.length === 0) return { kind: 'points', positions, colours };
  const normals = triples(NORMAL);
  return { kind: 'triangles', positions, colours, indices, normals: normals.some(Boolean) ? normals : [] };
}

function readBody(bytes: ArrayBuffer): Body {
  // One character for each byte, so that the header's length is also the body's offset.
  const start = new TextDecoder('latin1').decode(bytes.slice(0, MAX_HEADER_BYTES));
  const header = /^.*?[\r\n]\s*end_header[ \t]*(?:\r\n|\r|\n)/s.exec(start)?.[0];
  if (!header) throw new Error('The viewer cannot read its header.');
  const body = bytes.slice(header.length);
  const byteOrder = /^\s*format\s+binary_(little|big)/m.exec(header)?.[1];
  const readerOf = byteOrder ? binaryReaders(body, byteOrder === 'little') : textReaders(body);
  const found: Body = { vertex: new Map(), triangles: [], polygons: [] };
  for (const element of elementsOf(header)) {
    const steps = element.properties.map((property) => propertyReader(element, property, readerOf, found));
    for (let record = 0; record < element.count && steps.length > 0; record++) {
      for (const step of steps) step(record);
    }
  }
  return found;
}

/** Gives a function that reads this property of the next record, and keeps in `found` what is drawn. */
function propertyReader(
  element: Element,
  { name, type, countType }: Property,
  readerOf: ReaderOf,
  found: Body,
): (record: number) => void {
  const read = readerOf(type);
  if (!countType) {
    if (element.name !== 'vertex' || !DRAWN.includes(name)) return read;
    const column = new Float64Array(element.count);
    found.vertex.set(name, column);
    return (record) => {
      column[record] = read();
    };
  }
  const readCount = readerOf(countType);
  const use = name.startsWith('vertex_ind') ? element.name : undefined;
  return () => {
    const list: number[] = [];
    for (let left = readCount(); left > 0; left--) list.push(read());
    if (use === 'tristrips')
      for (const triangle of trianglesOfStrips(list)) found.triangles.push(...triangle);
    else if (use === 'face' && list.length === 3) found.triangles.push(list[0], list[1], list[2]);
    else if (use === 'face') found.polygons.push(list);
  };
}

function elementsOf(header: string): Element[] {
  const elements: Element[] = [];
  for (const line of header.toLowerCase().split(/[\r\n]+/)) {
    const [keyword, ...words] = line.trim().split(/\s+/);
    if (keyword === 'element') elements.push({ name: words[0], count: Number(words[1]), properties: [] });
    if (keyword !== 'property') continue;
    const [type, name] = words.slice(-2);
    elements.at(-1)?.properties.push({ name, type, countType: words[0] === 'list' ? words[1] : undefined });
  }
  return elements;
}

function binaryReaders(body: ArrayBuffer, littleEndian: boolean): ReaderOf {
  const data = new DataView(body);
  let offset = 0;
  return (type) => {
    const [, bytes, read] = BINARY_TYPES.find(([names]) => names.includes(type)) ?? [];
    if (!bytes || !read) throw new Error(`The viewer cannot read numbers of the type ${type}.`);
    return () => {
      offset += bytes;
      return read.call(data, offset - bytes, littleEndian);
    };
  };
}

function textReaders(body: ArrayBuffer): ReaderOf {
  const words = new TextDecoder().decode(body).matchAll(/\S+/g);
  return () => () => parseNumber(words.next().value?.[0] ?? '');
}

/** An index of -1 ends a strip, and every other triangle of a strip runs backwards. */
function* trianglesOfStrips(indices: readonly number[]): Generator<number[]> {
  let length = 0;
  for (const [at, index] of indices.entries()) {
    length = index < 0 ? 0 : length + 1;
    if (length < 3) continue;
    const triangle = indices.slice(at - 2, at + 1);
    yield length % 2 === 1 ? triangle : triangle.reverse();
  }
}

/** Empty if one of the three columns is. */
function interleaved(columns: readonly ArrayLike<number>[]): Float64Array {
  const length = 3 * Math.min(...columns.map((column) => column.length));
  return new Float64Array(length).map((_, at) => columns[at % 3][Math.floor(at / 3)]);
}

/** Writers differ on whether a colour goes up to 1, 255 or 65,535. */
function unitRange(colours: Float64Array): Float64Array {
  const top = [1, 255].find((limit) => colours.every((value) => value <= limit)) ?? 65_535;
  return colours.map((value) => value / top);
}
