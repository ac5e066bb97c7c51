// The rotation of one item in its several forms. As a matrix it is nine numbers, row by row.

/** A quaternion has its w first if `xAt` is 1, and last if it is 0. */
export function rotationFromQuaternion(
  rotation: Float64Array,
  quaternions: ArrayLike<number>,
  item: number,
  xAt: number,
): void {
  const vector = 4 * item + xAt;
  const x = quaternions[vector];
  const y = quaternions[vector + 1];
  const z = quaternions[vector + 2];
  const w = quaternions[xAt === 0 ? vector + 3 : vector - 1];
  // Dividing by the squared length keeps a rounded or scaled quaternion a pure rotation.
  const scale = 2 / (x * x + y * y + z * z + w * w);
  if (scale === Infinity) throw zeroQuaternionError(`quaternions has all zeros at item ${item}`);
  rotation[0] = 1 - scale * (y * y + z * z);
  rotation[1] = scale * (x * y - z * w);
  rotation[2] = scale * (x * z + y * w);
  rotation[3] = scale * (x * y + z * w);
  rotation[4] = 1 - scale * (x * x + z * z);
  rotation[5] = scale * (y * z - x * w);
  rotation[6] = scale * (x * z - y * w);
  rotation[7] = scale * (y * z + x * w);
  rotation[8] = 1 - scale * (x * x + y * y);
}

/** Writes the unit xyzw quaternion that has w ≥ 0. */
export function quaternionFromRotation(quaternion: Float64Array, rotation: Float64Array): void {
  // The components are found from the largest, which keeps a half turn as accurate as any other.
  const trace = rotation[0] + rotation[4] + rotation[8];
  let i = rotation[4] > rotation[0] ? 1 : 0;
  if (rotation[8] > rotation[4 * i]) i = 2;
  if (trace >= rotation[4 * i]) {
    quaternion[0] = rotation[7] - rotation[5];
    quaternion[1] = rotation[2] - rotation[6];
    quaternion[2] = rotation[3] - rotation[1];
    quaternion[3] = 1 + trace;
  } else {
    const j = (i + 1) % 3;
    const k = (i + 2) % 3;
    quaternion[i] = 1 + 2 * rotation[4 * i] - trace;
    quaternion[j] = rotation[3 * i + j] + rotation[3 * j + i];
    quaternion[k] = rotation[3 * i + k] + rotation[3 * k + i];
    quaternion[3] = rotation[3 * k + j] - rotation[3 * j + k];
  }
  const length = Math.sqrt(quaternion[0] ** 2 + quaternion[1] ** 2 + quaternion[2] ** 2 + quaternion[3] ** 2);
  const divisor = quaternion[3] < 0 ? -length : length;
  for (let index = 0; index < 4; index++) quaternion[index] = quaternion[index] / divisor + 0;
}

/** `finding` says where the zeros are. */
export function zeroQuaternionError(finding: string): RangeError {
  return new RangeError(`${finding}, which is no rotation: use w = 1 for none.`);
}

/** H·P·B multiplied out: heading about y, pitch about x, bank about z. */
export function rotationFromAngles(
  rotation: Float64Array,
  angles: ArrayLike<number>,
  item: number,
  degrees: boolean,
): void {
  const sine = degrees ? sineOfDegrees : Math.sin;
  const cosine = degrees ? cosineOfDegrees : Math.cos;
  const sinH = sine(angles[3 * item]);
  const cosH = cosine(angles[3 * item]);
  const sinP = sine(angles[3 * item + 1]);
  const cosP = cosine(angles[3 * item + 1]);
  const sinB = sine(angles[3 * item + 2]);
  const cosB = cosine(angles[3 * item + 2]);
  rotation[0] = cosH * cosB + sinH * sinP * sinB;
  rotation[1] = sinH * sinP * cosB - cosH * sinB;
  rotation[2] = sinH * cosP;
  rotation[3] = cosP * sinB;
  rotation[4] = cosP * cosB;
  rotation[5] = -sinP;
  rotation[6] = cosH * sinP * sinB - sinH * cosB;
  rotation[7] = sinH * sinB + cosH * sinP * cosB;
  rotation[8] = cosH * cosP;
}

/** Exact at quarter turns, which π in floating point is not. */
export function sineOfDegrees(angle: number): number {
  return angle % 180 === 0 ? 0 : Math.sin((angle * Math.PI) / 180);
}

export function cosineOfDegrees(angle: number): number {
  return Math.abs(angle % 180) === 90 ? 0 : Math.cos((angle * Math.PI) / 180);
}
