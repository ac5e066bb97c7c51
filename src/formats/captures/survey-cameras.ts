// What inspection notes of a capture. Each format has its own camera axes.
import { rotationMatrix } from '../../core/conventions/placement.js';
import type { Camera, Survey } from '../survey.js';
import type { ColmapPart } from './colmap-files.js';

/** Takes the numbers of one spatial item of a COLMAP file. */
type RecordItem = (numbers: readonly number[]) => void;

/** `frames` repeats the poses of `images`, so it adds none. */
export function itemRecorder(part: ColmapPart, survey: Survey | undefined): RecordItem | undefined {
  if (survey && part === 'points3d') return ([x, y, z]) => survey.bounds.add(x, y, z);
  if (survey && part === 'images') return (pose) => survey.cameras.push(colmapCamera(pose));
  return undefined;
}

/** `rows` lead from the camera, whose y points up as in OpenGL, to the world. */
export function nerfCamera(rows: readonly number[][]): Camera {
  const axes = rows.slice(0, 3);
  return { position: axes.map((row) => row[3]), up: axes.map((row) => row[1]) };
}

/** `rotation` leads from the camera, whose y points down, to the world. */
export function splatCamera(position: readonly number[], rotation: readonly number[][]): Camera {
  return { position, up: rotation.map((row) => -row[1]) };
}

/** As the option `up` takes it: an axis such as `+z`, or three numbers. */
export function directionText(direction: readonly number[]): string {
  const [axis, ...others] = [0, 1, 2].filter((index) => direction[index] !== 0);
  if (axis === undefined || others.length > 0) return direction.join(',');
  return `${direction[axis] < 0 ? '-' : '+'}${'xyz'[axis]}`;
}

/** The pose, qw qx qy qz tx ty tz, leads from the world to the camera, whose y points down. */
function colmapCamera([w, x, y, z, ...translation]: readonly number[]): Camera {
  const rows = rotationMatrix([x, y, z, w]);
  const position = [0, 1, 2].map((axis) =>
    rows.reduce((sum, row, at) => sum - row[axis] * translation[at], 0),
  );
  return { position, up: rows[1].map((entry) => -entry) };
}
