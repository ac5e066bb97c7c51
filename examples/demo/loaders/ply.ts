// three.js's loader silently leaves out strips and faces of over four corners, so the page reads PLY itself.
import { Float32BufferAttribute, type Object3D, Vector3 } from 'three';
import { cloud, geometryOf, SPLAT_NOTE, surface, triangulate } from './shapes.js';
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

/** Gives the body's next number. */
type ReadNumber = (type: string) => number;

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
/** The constant spherical harmonic, by which a splat's colour departs from grey. */
const HARMONIC_0 = 0.5 / Math.sqrt(Math.PI);
const MAX_HEADER_BYTES = 1 << 20;

export async function loadPly(source: ModelSource): Promise<Object3D> {
  const { vertex, polygons } = readBody(await source.bytes());
  const triples = (names: string[]): number[] =>
    names.every((name) => vertex.has(name)) ? interleaved(names.map((name) => vertex.get(name) ?? [])) : [];
  const splatColours = triples(SPLAT_COLOUR).map((value) => 0.5 + HARMONIC_0 * value);
  if (splatColours.length > 0) source.notes.push(SPLAT_NOTE);
  const positions = triples(POSITION);
  const geometry = geometryOf(positions, splatColours.length > 0 ? splatColours : unitRange(triples(COLOUR)));
  const placeOf = (index: number): Vector3 => new Vector3().fromArray(positions, 3 * index);
  const indices = polygons.flatMap((corners) => triangulate(corners, placeOf).flat());
  if (indices.length === 0) return cloud(geometry);
  const normals = triples(NORMAL);
  if (normals.some(Boolean)) geometry.setAttribute('normal', new Float32BufferAttribute(normals, 3));
  return surface(geometry.setIndex(indices));
}

function readBody(bytes: ArrayBuffer): { vertex: Map<string, number[]>; polygons: number[][] } {
  // One character for each byte, so that the header's length is also the body's offset.
  const start = new TextDecoder('latin1').decode(bytes.slice(0, MAX_HEADER_BYTES));
  const header = /^.*?[\r\n]\s*end_header[ \t]*(?:\r\n|\r|\n)/s.exec(start)?.[0];
  if (!header) throw new Error('The viewer cannot read its header.');
  const body = bytes.slice(header.length);
  const byteOrder = /^\s*format\s+binary_(little|big)/m.exec(header)?.[1];
  const read = byteOrder ? binaryReader(body, byteOrder === 'little') : textReader(body);
  const wanted = [...POSITION, ...NORMAL, ...COLOUR, ...SPLAT_COLOUR];
  const vertex = new Map<string, number[]>();
  const polygons: number[][] = [];
  for (const { name: element, count, properties } of elementsOf(header)) {
    const kept = properties.filter(({ name }) => element === 'vertex' && wanted.includes(name));
    for (const { name } of kept) vertex.set(name, []);
    for (let record = 0; record < count && properties.length > 0; record++) {
      for (const { name, type, countType } of properties) {
        if (!countType) {
          const value = read(type);
          if (element === 'vertex') vertex.get(name)?.push(value);
          continue;
        }
        const list = Array.from({ length: read(countType) }, () => read(type));
        if (!name.startsWith('vertex_ind')) continue;
        if (element === 'face') polygons.push(list);
        if (element === 'tristrips') for (const triangle of trianglesOfStrips(list)) polygons.push(triangle);
      }
    }
  }
  return { vertex, polygons };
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

function binaryReader(body: ArrayBuffer, littleEndian: boolean): ReadNumber {
  const types = new Map(
    BINARY_TYPES.flatMap(([names, bytes, read]) => names.map((name) => [name, { bytes, read }])),
  );
  const data = new DataView(body);
  let offset = 0;
  return (name) => {
    const type = types.get(name);
    if (!type) throw new Error(`The viewer cannot read numbers of the type ${name}.`);
    const value = type.read.call(data, offset, littleEndian);
    offset += type.bytes;
    return value;
  };
}

function textReader(body: ArrayBuffer): ReadNumber {
  const words = new TextDecoder().decode(body).matchAll(/\S+/g);
  return () => parseNumber(words.next().value?.[0] ?? '');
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

function interleaved(columns: readonly number[][]): number[] {
  return Array.from({ length: 3 * columns[0].length }, (_, at) => columns[at % 3][Math.floor(at / 3)]);
}

/** Writers differ on whether a colour goes up to 1, 255 or 65,535. */
function unitRange(colours: readonly number[]): number[] {
  const top = [1, 255].find((limit) => colours.every((value) => value <= limit)) ?? 65_535;
  return colours.map((value) => value / top);
}
