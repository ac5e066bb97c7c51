// A million points from Z-up to Y-up, into another array of floats.
import { convertPoints } from 'handedness';
import { zUpToYUp, zUpToYUpInto } from '../buffers/plain-loops.js';
import { checkEqual, fill } from '../buffers/workloads.js';
import type { CheckedTrial } from './mesh-trials.js';

const LENGTH = 3e6;

export function destinationTrial(source: 'floats' | 'doubles', byLoop: boolean): CheckedTrial {
  const data = fill(source === 'floats' ? new Float32Array(LENGTH) : new Float64Array(LENGTH));
  // Filled, so that no contender pays for the system's first mapping of its pages.
  const into = new Float32Array(LENGTH).fill(1);
  const check = (): void => {
    const wanted = Float32Array.from(data);
    zUpToYUp(wanted);
    checkEqual(into, wanted);
  };
  const run = byLoop
    ? () => zUpToYUpInto(data, into)
    : () => convertPoints(data, { from: 'z-up', to: 'y-up', into });
  return { run, check };
}
