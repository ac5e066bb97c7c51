// Packed splats, and the points and cameras of captures.
import { Box3, type BufferGeometry, Matrix3, Matrix4, Quaternion, Vector3 } from 'three';
import { SPLATLoader } from 'three/addons/loaders/SPLATLoader.js';
import { SPZLoader } from 'three/addons/loaders/SPZLoader.js';
import { type Shape, SPLAT_NOTE } from './shapes.js';
import { decodeText, type ModelSource } from './source.js';

interface NerfFrame {
  transform_matrix?: number[][];
  transform_matrix_start: number[][];
}

interface SplatCamera {
  position: number[];
  rotation: number[][];
}

const CAMERA_COLOUR = [0.94, 0.42, 0.94];
/** A camera's length, as a share of the space that all of them take up. */
const CAMERA_SIZE = 0.05;
/** The corners of a camera's picture, in order round it. */
const PICTURE = [
  [-0.6, -0.4],
  [0.6, -0.4],
  [0.6, 0.4],
  [-0.6, 0.4],
];

export async function loadSplat(source: ModelSource): Promise<Shape> {
  return splatCentres(new SPLATLoader().parse(await source.bytes()), source);
}

export async function loadSpz(source: ModelSource): Promise<Shape> {
  const bytes = await source.bytes();
  const splats = await new Promise<BufferGeometry>((resolve, reject) =>
    new SPZLoader().parse(bytes, resolve, reject),
  );
  return splatCentres(splats, source);
}

export async function loadNerf(source: ModelSource): Promise<Shape> {
  const { frames }: { frames: NerfFrame[] } = JSON.parse(decodeText(await source.bytes()));
  const poses = frames.map(({ transform_matrix, transform_matrix_start }) => {
    const rows = transform_matrix ?? transform_matrix_start;
    return poseOf(rows, [rows[0][3], rows[1][3], rows[2][3]]);
  });
  return cameras(poses, -1, source);
}

export async function loadSplatCameras(source: ModelSource): Promise<Shape> {
  const list: SplatCamera[] = JSON.parse(decodeText(await source.bytes()));
  const poses = list.map(({ rotation, position }) => poseOf(rotation, position));
  return cameras(poses, 1, source);
}

/** Takes a model's `points3D` or `images`. */
export async function loadColmap(source: ModelSource): Promise<Shape> {
  const bytes = await source.bytes();
  const { input } = source.report;
  const isBinary = /\.bin$/i.test(input);
  if (/points3d\.\w+$/i.test(input)) {
    const points = isBinary ? binaryPoints(bytes) : textRecords(bytes, 1, 6);
    const positions = points.flatMap((point) => point.slice(0, 3));
    const colours = points.flatMap((point) => point.slice(3).map((value) => value / 255));
    return { kind: 'points', positions, colours };
  }
  const views = isBinary ? binaryImages(bytes) : textRecords(bytes, 2, 7);
  const poses = views.map(([w, x, y, z, ...translation]) =>
    new Matrix4()
      .makeRotationFromQuaternion(new Quaternion(x, y, z, w).normalize())
      .setPosition(new Vector3(...translation))
      .invert(),
  );
  return cameras(poses, 1, source);
}

function splatCentres({ attributes: { position, color } }: BufferGeometry, source: ModelSource): Shape {
  source.notes.push(SPLAT_NOTE);
  const colours = Array.from({ length: 3 * color.count }, (_, at) =>
    color.getComponent(Math.floor(at / 3), at % 3),
  );
  return { kind: 'points', positions: position.array, colours };
}

/** A pyramid for each pose, which opens along the camera's own z axis if `ahead` is 1, and against it if -1. */
function cameras(poses: readonly Matrix4[], ahead: 1 | -1, source: ModelSource): Shape {
  source.notes.push('Cameras are drawn as pink pyramids, without their lenses or photographs.');
  const centres = poses.map((pose) => new Vector3().setFromMatrixPosition(pose));
  const length = CAMERA_SIZE * new Box3().setFromPoints(centres).getSize(new Vector3()).length() || 1;
  const corners = PICTURE.map(([x, y]) => new Vector3(x, y, ahead).multiplyScalar(length));
  const ends = corners.flatMap((corner, at) => [new Vector3(), corner, corner, corners[(at + 1) % 4]]);
  const positions = poses.flatMap((pose) => ends.flatMap((end) => end.clone().applyMatrix4(pose).toArray()));
  return { kind: 'lines', positions, material: { colour: CAMERA_COLOUR } };
}

function poseOf(rows: number[][], position: number[]): Matrix4 {
  const rotation = new Matrix3().fromArray(rows.flatMap((row) => row.slice(0, 3))).transpose();
  return new Matrix4().setFromMatrix3(rotation).setPosition(new Vector3(...position));
}

/** The `count` numbers that follow the ID of each record, which is `lineCount` lines long. */
function textRecords(bytes: ArrayBuffer, lineCount: number, count: number): number[][] {
  const lines = decodeText(bytes).split('\n');
  const records: number[][] = [];
  for (let at = 0; at < lines.length; ) {
    const words = lines[at].trim().split(/[\s,]+/, count + 1);
    const isRecord = /^\d/.test(words[0]);
    if (isRecord) records.push(words.slice(1).map(Number));
    at += isRecord ? lineCount : 1;
  }
  return records;
}

/** A point is an ID (8 bytes), a position (24), a colour (3), an error (8), and a list of 8-byte sightings. */
function binaryPoints(bytes: ArrayBuffer): number[][] {
  const data = new DataView(bytes);
  let at = 8;
  return Array.from({ length: countAt(data, 0) }, () => {
    const point = [...doublesAt(data, at + 8, 3), ...new Uint8Array(bytes, at + 32, 3)];
    at += 51 + 8 * countAt(data, at + 43);
    return point;
  });
}

/** An image is an ID (4 bytes), a pose (56), a camera (4), a name that ends in 0, and a list of 24-byte points. */
function binaryImages(bytes: ArrayBuffer): number[][] {
  const data = new DataView(bytes);
  let at = 8;
  return Array.from({ length: countAt(data, 0) }, () => {
    const pose = doublesAt(data, at + 4, 7);
    const list = new Uint8Array(bytes).indexOf(0, at + 64) + 1;
    at = list + 8 + 24 * countAt(data, list);
    return pose;
  });
}

function countAt(data: DataView, offset: number): number {
  return Number(data.getBigUint64(offset, true));
}

function doublesAt(data: DataView, offset: number, length: number): number[] {
  return Array.from({ length }, (_, index) => data.getFloat64(offset + 8 * index, true));
}
