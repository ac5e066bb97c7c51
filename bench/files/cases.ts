import type { Format } from '../../src/formats/format-table.js';
import { colmapPoints, HALF_TURN, NO_CAMERAS, packedSplats } from './captures.js';
import {
  ASSIMP,
  BARE_NODE,
  COPY,
  COPY_FILE,
  type Contender,
  GLTF_TRANSFORM,
  SPLAT_TRANSFORM,
  SPLAT_TRANSFORM_FREELY,
} from './contenders.js';
import {
  checkRotatedSplats,
  checkSplats,
  FLIP,
  FREE_ROTATION,
  splatPly,
  Z_UP_TO_Y_UP,
  zstdSpz,
} from './splats.js';
import { asciiPly, binaryPly, binaryStl, glb, obj, polygonObj, textStl, type Writer } from './writers.js';

export interface FileCase {
  readonly name: string;
  readonly title: string;
  readonly format: Format;
  /** By default the format is its extension. */
  readonly fileName?: string;
  /** Small files that have to lie beside it, by name. */
  readonly neighbours?: Readonly<Record<string, Buffer>>;
  readonly writer: Writer;
  readonly vertices: number;
  readonly hasFaces?: boolean;
  /** For the CLI. With none, it negates z. */
  readonly flags?: readonly string[];
  /** The factor that `flags` give. */
  readonly scale?: number;
  /** Judges the CLI's output. By default, it has to be the very bytes of the flipped mesh. */
  readonly check?: (input: string, output: string) => boolean;
  readonly repeats: number;
  /** What runs beside the CLI. */
  readonly rivals: readonly Contender[];
}

const BINARY_PLY = { title: 'Binary PLY', format: 'ply', writer: binaryPly } as const;
const BINARY_STL = { title: 'Binary STL', format: 'stl', writer: binaryStl } as const;
const OBJ = { title: 'OBJ', format: 'obj', writer: obj } as const;
const GLB = { title: 'GLB', format: 'glb', writer: glb } as const;
const ASCII_PLY = { title: 'ASCII PLY', format: 'ply', writer: asciiPly } as const;
const TEXT_STL = { title: 'Text STL', format: 'stl', writer: textStl } as const;
const SPLATS = { format: 'ply', writer: splatPly } as const;

const SCALED = { flags: ['--from', 'RUF', '--to', 'RUB', '--scale', '100'], scale: 100, rivals: [COPY] };
const MILLION = { vertices: 1e6, repeats: 11, rivals: [COPY, COPY_FILE, ASSIMP] };
const TEN_MILLION = { vertices: 1e7, repeats: 3, rivals: [COPY] };

export const CASES: readonly FileCase[] = [
  {
    name: 'files/start-up',
    ...BINARY_PLY,
    title: 'Start-up: a small PLY',
    vertices: 1000,
    repeats: 31,
    rivals: [BARE_NODE, COPY],
  },
  { name: 'files/ply', ...BINARY_PLY, ...MILLION },
  { name: 'files/stl', ...BINARY_STL, ...MILLION },
  {
    name: 'files/glb',
    ...GLB,
    ...MILLION,
    rivals: [COPY, COPY_FILE, GLTF_TRANSFORM, ASSIMP],
  },
  { name: 'files/obj', ...OBJ, ...MILLION },
  {
    name: 'files/polygons',
    ...OBJ,
    ...MILLION,
    title: 'OBJ, faces of 20 sizes',
    writer: polygonObj,
    repeats: 5,
    rivals: [COPY],
  },
  { name: 'files/ascii-ply', ...ASCII_PLY, ...MILLION },
  { name: 'files/text-stl', ...TEXT_STL, ...MILLION, repeats: 5 },
  { name: 'files/scaled-ply', ...BINARY_PLY, ...MILLION, ...SCALED, title: 'Binary PLY, scaled' },
  { name: 'files/scaled-obj', ...OBJ, ...MILLION, ...SCALED, title: 'OBJ, scaled', repeats: 5 },
  {
    name: 'files/splats-flipped',
    title: 'Splats, flipped',
    ...SPLATS,
    ...MILLION,
    check: checkSplats(FLIP),
    rivals: [COPY, COPY_FILE],
  },
  {
    name: 'files/splats-turned',
    title: 'Splats, z-up to y-up',
    ...SPLATS,
    ...MILLION,
    flags: ['--from', 'z-up', '--to', 'y-up'],
    check: checkSplats(Z_UP_TO_Y_UP),
    rivals: [COPY, COPY_FILE, SPLAT_TRANSFORM],
  },
  {
    name: 'files/splats-rotated',
    title: 'Splats, freely rotated',
    ...SPLATS,
    ...MILLION,
    flags: ['--rotation', FREE_ROTATION.join()],
    check: checkRotatedSplats,
    repeats: 5,
    rivals: [COPY, SPLAT_TRANSFORM_FREELY],
  },
  {
    name: 'files/spz',
    title: 'SPZ 4',
    format: 'spz',
    writer: zstdSpz,
    vertices: 1e6,
    repeats: 1,
    rivals: [COPY],
  },
  { name: 'files/packed-splats', title: '.splat', format: 'splat', writer: packedSplats, ...TEN_MILLION },
  {
    name: 'files/colmap',
    title: 'COLMAP model',
    format: 'colmap',
    fileName: 'points3D.bin',
    neighbours: NO_CAMERAS,
    writer: colmapPoints,
    vertices: 5e6,
    flags: [...HALF_TURN, '--force'],
    repeats: 3,
    rivals: [COPY],
  },
];

/** These take minutes, and up to 5 GB of disk. */
export const LARGE_CASES: readonly FileCase[] = [
  { name: 'large/ply', ...BINARY_PLY, ...TEN_MILLION },
  { name: 'large/stl', ...BINARY_STL, ...TEN_MILLION },
  { name: 'large/obj', ...OBJ, ...TEN_MILLION },
  { name: 'large/ascii-ply', ...ASCII_PLY, ...TEN_MILLION },
  { name: 'large/2gb-ply', ...BINARY_PLY, vertices: 18e7, hasFaces: false, repeats: 1, rivals: [COPY] },
  { name: 'large/2gb-glb', ...GLB, vertices: 4e7, repeats: 1, rivals: [COPY] },
];
