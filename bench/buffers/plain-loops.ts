// The baselines: for each job, the loop that a competent user would write for that job alone.

export function negateZ(a: Float32Array): void {
  for (let i = 2; i < a.length; i += 3) a[i] = -a[i];
}

export function zUpToYUp(a: Float32Array): void {
  for (let i = 0; i < a.length; i += 3) {
    const y = a[i + 1];
    a[i + 1] = a[i + 2];
    a[i + 2] = -y;
  }
}

export function zUpToYUpInto(a: Float32Array | Float64Array, out: Float32Array): void {
  for (let i = 0; i < a.length; i += 3) {
    out[i] = a[i];
    out[i + 1] = a[i + 2];
    out[i + 2] = -a[i + 1];
  }
}

export function mirrorMatrices(m: Float32Array): void {
  for (let i = 0; i < m.length; i += 16) {
    m[i + 2] = -m[i + 2];
    m[i + 6] = -m[i + 6];
    m[i + 8] = -m[i + 8];
    m[i + 9] = -m[i + 9];
    m[i + 11] = -m[i + 11];
    m[i + 14] = -m[i + 14];
  }
}

export function zUpToYUpMatrices(m: Float32Array): void {
  for (let i = 0; i < m.length; i += 16) {
    const m10 = m[i + 1];
    const m01 = m[i + 4];
    const m11 = m[i + 5];
    const m21 = m[i + 6];
    const m31 = m[i + 7];
    const m13 = m[i + 13];
    m[i + 1] = m[i + 2];
    m[i + 2] = -m10;
    m[i + 4] = m[i + 8];
    m[i + 5] = m[i + 10];
    m[i + 6] = -m[i + 9];
    m[i + 7] = m[i + 11];
    m[i + 8] = -m01;
    m[i + 9] = -m21;
    m[i + 10] = m11;
    m[i + 11] = -m31;
    m[i + 13] = m[i + 14];
    m[i + 14] = -m13;
  }
}

/** Position, normal, tangent, UV. */
export function mirrorVertices(v: Float32Array): void {
  for (let i = 0; i < v.length; i += 12) {
    v[i + 2] = -v[i + 2];
    v[i + 5] = -v[i + 5];
    v[i + 8] = -v[i + 8];
    v[i + 9] = -v[i + 9];
  }
}

export function zUpToYUpVertices(v: Float32Array): void {
  for (let i = 0; i < v.length; i += 12) {
    const positionY = v[i + 1];
    const normalY = v[i + 4];
    const tangentY = v[i + 7];
    v[i + 1] = v[i + 2];
    v[i + 2] = -positionY;
    v[i + 4] = v[i + 5];
    v[i + 5] = -normalY;
    v[i + 7] = v[i + 8];
    v[i + 8] = -tangentY;
  }
}

export function reverseTriangles(indices: Uint32Array): void {
  for (let i = 0; i < indices.length; i += 3) {
    const second = indices[i + 1];
    indices[i + 1] = indices[i + 2];
    indices[i + 2] = second;
  }
}

export function negateQuantizedZ(a: Int16Array): void {
  for (let i = 2; i < a.length; i += 4) a[i] = a[i] === -32768 ? 32767 : -a[i];
}

/** Near 1, so that converting one array again and again neither overflows nor reaches the slow subnormals. */
export const SCALE = 1.000001;

export function zUpToYUpScaled(a: Float32Array): void {
  const s = SCALE;
  for (let i = 0; i < a.length; i += 3) {
    const y = a[i + 1];
    a[i] *= s;
    a[i + 1] = a[i + 2] * s;
    a[i + 2] = -y * s;
  }
}
