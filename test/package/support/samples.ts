// The files that the suite converts. Each is read back by something other than the package.
import { Asset, FLIPPED, TRIANGLE, unpack } from '../../formats/gltf/support/asset.js';
import { compressWithDraco, meshoptAsset, POSITIONS } from '../../formats/gltf/support/compressed.js';
import { load } from '../../formats/gltf/support/world.js';
import { readSpz, writeSpz } from '../../formats/splats/support.js';

const text = (bytes) => Buffer.from(bytes).toString();
const obj = (z, face) => `${`v 1 2 ${z}\n`.repeat(3000)}f ${face}\n`;
const ply = (z) =>
  `ply\nformat ascii 1.0\nelement vertex 1\nproperty float x\nproperty float y\nproperty float z\nend_header\n1 2 ${z}\n`;
const stl = (...facet) =>
  Buffer.concat([
    Buffer.alloc(80),
    Buffer.of(1, 0, 0, 0),
    Buffer.from(new Float32Array(facet).buffer),
    Buffer.alloc(2),
  ]);

/** Whole numbers, in no order, as compression rounds the vertices and may renumber them. */
function pointsOf(numbers, scale = 1) {
  const rounded = Array.from(numbers, (value) => Math.round(scale * value));
  return new Set(rounded.flatMap((_, at) => (at % 3 === 0 ? [rounded.slice(at, at + 3).join()] : [])));
}

async function readGlb(bytes, scale) {
  const file = unpack(Buffer.from(bytes));
  const [primitive] = (await load(file)).getRoot().listMeshes()[0].listPrimitives();
  return {
    points: pointsOf(primitive.getAttribute('POSITION').getArray(), scale),
    compression: file.json.extensionsUsed?.find((name) => name.endsWith('compression')),
  };
}

const triangle = new Asset();
triangle.shape({
  attributes: { POSITION: triangle.accessor('VEC3', TRIANGLE) },
  indices: triangle.indices([0, 1, 2]),
});

const draco = { bytes: await compressWithDraco(triangle), codec: 'Draco', read: readGlb };
const meshopt = {
  bytes: meshoptAsset('EXT_meshopt_compression', false).glb(),
  codec: 'meshopt',
  read: (bytes) => readGlb(bytes, 3),
};
const meshoptPoints = pointsOf(POSITIONS.map((value, at) => (at % 3 === 2 ? -value : value)));

const splat = { position: [1, 2, 3], logSize: [0, 0, 0], rotation: [0, 0, 0, 1], harmonics: [[], [], []] };
const spz = (version) => ({
  bytes: writeSpz([splat], version),
  read: (bytes) => readSpz(bytes).map(({ position }) => position),
  expected: [[1, 2, -3]],
});

/** With the default conversion, z is negated and faces are turned over. */
export const SAMPLES = {
  obj: { bytes: Buffer.from(obj(3, '1 2 3')), read: text, expected: obj(-3, '1 3 2') },
  ply: { bytes: Buffer.from(ply(3)), read: text, expected: ply(-3) },
  stl: {
    bytes: stl(0, 0, 1, 1, 1, 3, 2, 1, 3, 1, 2, 3),
    read: (bytes) => Buffer.from(bytes),
    expected: stl(0, 0, -1, 1, 1, -3, 1, 2, -3, 2, 1, -3),
  },
  glb: { bytes: triangle.glb(), read: readGlb, expected: { points: pointsOf(FLIPPED) } },
  gzipSpz: spz(3),
  zstdSpz: { ...spz(4), codec: 'zstd' },
  draco: { ...draco, options: { keepCompression: false }, expected: { points: pointsOf(FLIPPED) } },
  keptDraco: {
    ...draco,
    expected: { points: pointsOf(FLIPPED), compression: 'KHR_draco_mesh_compression' },
  },
  keptMeshopt: {
    ...meshopt,
    expected: { points: meshoptPoints, compression: 'EXT_meshopt_compression' },
  },
  meshopt: { ...meshopt, options: { keepCompression: false }, expected: { points: meshoptPoints } },
};

/** Files that are refused, with the code of the error. */
export const BAD_SAMPLES = {
  cutShort: { bytes: triangle.glb().subarray(0, 40), code: 'malformed' },
  notUtf8: {
    bytes: Buffer.from('{"asset":{"version":"2.0","copyright":"\xe9"},"nodes":[7]}', 'latin1'),
    code: 'malformed',
  },
};
