// One short suite for every runtime. It is given the entries, and returns plain data for the test to judge.
import { samples } from './samples.js';

const VERTICES = 200_000;
const GLTF_TO_UNREAL = { from: 'gltf', to: 'unreal' };

const failureOf = ({ name, code, message }) => ({ name, code, message });

/** Converts the vertices (n, n + 1, n + 2), and counts those that do not become (z, -x, y). */
async function countWrongPoints(data, convert, backend) {
  for (let index = 0; index < data.length; index++) data[index] = index;
  await convert(data, { ...GLTF_TO_UNREAL, backend });
  let wrong = 0;
  for (let x = 0; x < data.length; x += 3) {
    if (data[x] !== x + 2 || !Object.is(data[x + 1], -x) || data[x + 2] !== x + 1) wrong++;
  }
  return wrong;
}

export async function checkCore(
  { allocate, convertMesh, convertPoints, isAccelerated, wasmStatus },
  backend,
) {
  const allocated = allocate(Float32Array, 3 * VERTICES);
  const mesh = { positions: Float32Array.of(1, 2, 3, 4, 5, 6, 7, 8, 9), indices: Uint16Array.of(0, 1, 2) };
  convertMesh(mesh, { from: 'unity', to: 'gltf', scale: 0.5, backend });
  return {
    hasKernel: wasmStatus().available,
    isAccelerated: isAccelerated(allocated),
    wrongInAllocated: await countWrongPoints(allocated, convertPoints, backend),
    wrongInOrdinary: await countWrongPoints(new Float32Array(3 * VERTICES), convertPoints, backend),
    positions: [...mesh.positions],
    indices: [...mesh.indices],
  };
}

export async function checkFormats({ convertBytes, convertFiles, createConvertStream }, backend, draco) {
  const files = {};
  for (const [name, { bytes, options }] of Object.entries(samples)) {
    files[name] = await convertBytes(Uint8Array.from(bytes), { ...options, backend, draco }).then(
      (result) => [...result.bytes],
      failureOf,
    );
  }
  const obj = Uint8Array.from(samples.obj.bytes);
  const folder = await convertFiles({ 'models/a.obj': obj }, { backend });
  const streamed = await pass(obj, createConvertStream({ format: 'obj', backend }));
  return { files, inFolder: [...folder.files['models/a.obj']], streamed };
}

async function pass(bytes, { readable, writable }) {
  const writer = writable.getWriter();
  const written = writer.write(bytes).then(() => writer.close());
  const reader = readable.getReader();
  const output = [];
  for (let next = await reader.read(); !next.done; next = await reader.read()) output.push(...next.value);
  await written;
  return output;
}

/** `home` is what holds the `Worker` class. A pool falls back on the calling thread, so the answers are counted. */
export async function checkPool({ allocate }, { createPool }, home) {
  let answers = 0;
  const count = ({ kind }) => kind === 'done' && answers++;
  home.Worker = class extends home.Worker {
    constructor(...parameters) {
      super(...parameters);
      if (this.on) this.on('message', count);
      else this.addEventListener('message', ({ data }) => count(data));
    }
  };
  const pool = createPool({ workers: 2 });
  const shared = allocate(Float32Array, 3 * VERTICES, { shared: true });
  // A worker that is slow to start joins a later call.
  let wrong = 0;
  for (let call = 0; answers === 0 && call < 1000; call++) {
    wrong += await countWrongPoints(shared, pool.convertPoints);
    await new Promise((resolve) => setTimeout(resolve, 10));
  }
  await pool.close();
  return { wrong, usedThreads: answers > 0 };
}

/** The core and the formats on each backend that can run here. */
export async function runSuite(core, formats, draco) {
  const results = {};
  for (const backend of ['js', core.wasmStatus().available ? 'wasm' : 'auto']) {
    results[backend] = {
      core: await checkCore(core, backend),
      formats: await checkFormats(formats, backend, draco),
    };
  }
  return results;
}
