// A million points under an origin: floats that also turn, in place, and a survey in doubles on its way into floats.
import { convertPoints } from 'handedness';
import { fill } from '../buffers/workloads.js';
import type { CheckedTrial } from './mesh-trials.js';

export type Placing = 'turned' | 'survey';

const LENGTH = 3e6;
const ORIGIN = [10.5, -20.25, 3.75];
const ROTATION = [1, 2, 4, 10];
/** The same rotation, by rows. */
const MATRIX = [81, -76, 48, 84, 87, -4, -32, 36, 111].map((entry) => entry / 121);

export function placingTrial(placing: Placing, byLoop: boolean): CheckedTrial {
  return placing === 'turned' ? turnedTrial(byLoop) : surveyTrial(byLoop);
}

function turnedTrial(byLoop: boolean): CheckedTrial {
  const data = fill(new Float32Array(LENGTH));
  const check = (): void => {
    const wanted = fill(new Float32Array(LENGTH));
    shiftAndTurn(wanted, ORIGIN, MATRIX);
    checkClose(data, wanted);
  };
  const run = byLoop
    ? () => shiftAndTurn(data, ORIGIN, MATRIX)
    : () => convertPoints(data, { origin: ORIGIN, rotation: ROTATION });
  return { run, check };
}

function surveyTrial(byLoop: boolean): CheckedTrial {
  const data = fill(new Float64Array(LENGTH));
  // Filled, so that no contender pays for the system's first mapping of its pages.
  const into = new Float32Array(LENGTH).fill(1);
  const check = (): void => {
    const wanted = new Float32Array(LENGTH);
    shiftToYUp(data, wanted, ORIGIN);
    checkClose(into, wanted);
  };
  const run = byLoop
    ? () => shiftToYUp(data, into, ORIGIN)
    : () => convertPoints(data, { from: 'z-up', to: 'y-up', origin: ORIGIN, into });
  return { run, check };
}

function shiftAndTurn(points: Float32Array, origin: readonly number[], matrix: readonly number[]): void {
  const [xOrigin, yOrigin, zOrigin] = origin;
  const [xx, xy, xz, yx, yy, yz, zx, zy, zz] = matrix;
  for (let at = 0; at < points.length; at += 3) {
    const x = points[at] - xOrigin;
    const y = points[at + 1] - yOrigin;
    const z = points[at + 2] - zOrigin;
    points[at] = xx * x + xy * y + xz * z;
    points[at + 1] = yx * x + yy * y + yz * z;
    points[at + 2] = zx * x + zy * y + zz * z;
  }
}

function shiftToYUp(points: Float64Array, into: Float32Array, origin: readonly number[]): void {
  const [xOrigin, yOrigin, zOrigin] = origin;
  for (let at = 0; at < points.length; at += 3) {
    into[at] = points[at] - xOrigin;
    into[at + 1] = points[at + 2] - zOrigin;
    into[at + 2] = yOrigin - points[at + 1];
  }
}

/** The two matrices may differ in their last bits. */
function checkClose(actual: Float32Array, wanted: Float32Array): void {
  for (let at = 0; at < wanted.length; at++) {
    if (!(Math.abs(actual[at] - wanted[at]) <= 1e-6 * (1 + Math.abs(wanted[at])))) {
      throw new Error(`Element ${at} is ${actual[at]}, and should be ${wanted[at]}.`);
    }
  }
}
