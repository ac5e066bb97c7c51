// Small models for the demo's tests. Most are a square, 2 by 2, that faces +z.
import { gzipSync } from 'node:zlib';
import { Document, Logger, NodeIO } from '@gltf-transform/core';
import { ALL_EXTENSIONS } from '@gltf-transform/extensions';
import { draco, meshopt } from '@gltf-transform/functions';
import draco3d from 'draco3dgltf';
import { MeshoptEncoder } from 'meshoptimizer';

export const CORNERS = [
  [0, 0, 0],
  [2, 0, 0],
  [2, 2, 0],
  [0, 2, 0],
];
export const TRIANGLES = [
  [0, 1, 2],
  [0, 2, 3],
];

export const OBJ_CORNERS = CORNERS.map((corner) => `v ${corner.join(' ')}\n`).join('');

/** One magenta pixel. */
export const MAGENTA_PNG = Buffer.from(
  'iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAIAAACQd1PeAAAADElEQVR4nGP4z/AfAAQAAf8iCjrwAAAAAElFTkSuQmCC',
  'base64',
);

export const TEXTURED_OBJ = {
  'square.obj': `mtllib square.mtl\n${OBJ_CORNERS}vt 0 0\nusemtl paint\nf 1/1 2/1 3/1 4/1\n`,
  'square.mtl': 'newmtl paint\nmap_Kd maps/magenta.png\n',
  'maps/magenta.png': MAGENTA_PNG,
};

export const TEXTURED_GLTF = {
  'square.gltf': JSON.stringify({
    asset: { version: '2.0' },
    scenes: [{ nodes: [0] }],
    nodes: [{ mesh: 0 }],
    meshes: [{ primitives: [{ attributes: { POSITION: 0 }, material: 0 }] }],
    materials: [{ doubleSided: true, pbrMetallicRoughness: { baseColorTexture: { index: 0 } } }],
    textures: [{ source: 0 }],
    images: [{ uri: 'my%20paint.png' }],
    accessors: [
      { bufferView: 0, componentType: 5126, type: 'VEC3', count: 6, min: [0, 0, 0], max: [2, 2, 0] },
    ],
    bufferViews: [{ buffer: 0, byteLength: 72 }],
    buffers: [{ uri: 'square.bin', byteLength: 72 }],
  }),
  'square.bin': floats(TRIANGLES.flat().flatMap((corner) => CORNERS[corner])),
  'my paint.png': MAGENTA_PNG,
};

const UNROTATED = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
];
/** Two cameras, at (0, 0, -4) and (2, 2, -4). They face the square's corners, unless they look along -z. */
const CAMERAS = [
  [0, 0, -4],
  [2, 2, -4],
];
const GREY = [200, 200, 200];

export const COLMAP_TEXT = {
  'cameras.txt': '1 SIMPLE_PINHOLE 640 480 500 320 240\n',
  'images.txt': CAMERAS.map(
    (at, id) => `${id + 1} 1 0 0 0 ${at.map((v) => -v).join(' ')} 1 ${id}.png\n1 2 -1\n`,
  ).join(''),
  'points3D.txt': CORNERS.map((at, id) => `${id + 1} ${at.join(' ')} ${GREY.join(' ')} 0.5 1 0\n`).join(''),
};

const pack = (Type, ...numbers) => Buffer.from(Type.from(numbers).buffer);
const count = (value) => pack(BigUint64Array, BigInt(value));

export const COLMAP_BINARY = {
  'cameras.bin': Buffer.concat([
    count(1),
    pack(Int32Array, 1, 0),
    count(640),
    count(480),
    pack(Float64Array, 500, 320, 240),
  ]),
  'images.bin': Buffer.concat([
    count(2),
    ...CAMERAS.flatMap((at, id) => [
      pack(Int32Array, id + 1),
      pack(Float64Array, 1, 0, 0, 0, ...at.map((v) => -v)),
      pack(Int32Array, 1),
      Buffer.from(`${id}.png\0`),
      count(1),
      pack(Float64Array, 1, 2),
      count(1),
    ]),
  ]),
  'points3D.bin': Buffer.concat([
    count(4),
    ...CORNERS.flatMap((at, id) => [
      count(id + 1),
      pack(Float64Array, ...at),
      Buffer.from(GREY),
      pack(Float64Array, 0.5),
      count(1),
      pack(Int32Array, 1, 0),
    ]),
  ]),
};

export const SPLAT = Buffer.concat(
  CORNERS.flatMap((at) => [floats([...at, 1, 1, 1]), Buffer.of(...GREY, 255, 255, 128, 128, 128)]),
);

/** Version 2: a header, positions in 24 bits of which 8 are a fraction, then opacities, colours, scales, rotations. */
export const SPZ = gzipSync(
  Buffer.concat([
    Buffer.from('NGSP'),
    pack(Uint32Array, 2, 4),
    Buffer.of(0, 8, 0, 0),
    Buffer.from(CORNERS.flat().flatMap((value) => [0, value, 0])),
    Buffer.alloc(4 + 3 * 12, 160),
  ]),
);

export const TRANSFORMS_JSON = JSON.stringify({
  frames: CAMERAS.map((at) => ({ transform_matrix: UNROTATED.map((row, axis) => [...row, at[axis]]) })),
});

export const CAMERAS_JSON = JSON.stringify(
  CAMERAS.map((position) => ({ img_name: 'a', position, rotation: UNROTATED })),
);

export function floats(numbers) {
  return Buffer.from(Float32Array.from(numbers).buffer);
}

export function inFolder(folder, files) {
  return Object.fromEntries(Object.entries(files).map(([path, content]) => [`${folder}/${path}`, content]));
}

/** `compression` is 'draco' or 'meshopt'. */
export async function compressedGlb(compression) {
  const document = new Document().setLogger(new Logger(Logger.Verbosity.WARN));
  const buffer = document.createBuffer();
  const accessor = (type, array) => document.createAccessor().setType(type).setArray(array).setBuffer(buffer);
  const primitive = document
    .createPrimitive()
    .setAttribute('POSITION', accessor('VEC3', Float32Array.from(CORNERS.flat())))
    .setIndices(accessor('SCALAR', Uint16Array.from(TRIANGLES.flat())))
    .setMaterial(document.createMaterial().setDoubleSided(true));
  document
    .createScene()
    .addChild(document.createNode().setMesh(document.createMesh().addPrimitive(primitive)));
  await MeshoptEncoder.ready;
  await document.transform(compression === 'draco' ? draco() : meshopt({ encoder: MeshoptEncoder }));
  return new NodeIO()
    .registerExtensions(ALL_EXTENSIONS)
    .registerDependencies({
      'draco3d.encoder': await draco3d.createEncoderModule(),
      'meshopt.encoder': MeshoptEncoder,
    })
    .writeBinary(document);
}
