import { NodeIO } from '@gltf-transform/core';
import { ALL_EXTENSIONS, KHRDracoMeshCompression } from '@gltf-transform/extensions';
import { meshopt } from '@gltf-transform/functions';
import draco from 'draco3dgltf';
import { MeshoptDecoder } from 'meshoptimizer/decoder';
import { MeshoptEncoder } from 'meshoptimizer/encoder';
import { Asset, boundsOf, unpack } from './asset.js';
import { load } from './world.js';

await Promise.all([MeshoptDecoder.ready, MeshoptEncoder.ready]);

export const POSITIONS = [1, 2, 3, 4, 0, 5, -2, 7, 6, 9, 8, -7];
export const NORMALS = [0.6, 0, 0.8, 0, 1, 0, 0, -0.6, 0.8, -1, 0, 0];
export const INDICES = [0, 1, 2, 2, 1, 3];

/** Every mode and filter. The views' own buffer is a placeholder, or is embedded and holds zeros. */
export function meshoptAsset(name, hasFallback) {
  const asset = new Asset();
  asset.use(name, { required: !hasFallback });
  asset.use('KHR_mesh_quantization', { required: true });
  let fallbackLength = 0;
  const compressed = (data, byteStride, { mode = 'ATTRIBUTES', filter, isVertex, ...accessor }) => {
    const bytes = new Uint8Array(data.buffer);
    const count = bytes.length / byteStride;
    const encoded = MeshoptEncoder.encodeGltfBuffer(bytes, count, byteStride, mode, name[0] === 'K' ? 1 : 0);
    const stream = {
      buffer: 0,
      byteOffset: asset.bytes(encoded),
      byteLength: encoded.length,
      byteStride,
      count,
      mode,
      filter,
    };
    const place = {
      buffer: 1,
      byteOffset: fallbackLength,
      byteLength: bytes.length,
      ...(isVertex && { byteStride }),
    };
    fallbackLength += bytes.length;
    const bufferView = asset.add('bufferViews', { ...place, extensions: { [name]: stream } });
    return asset.add('accessors', { bufferView, count, ...accessor });
  };
  const vertex = { type: 'VEC3', isVertex: true };
  const padded = Float32Array.from({ length: 16 }, (_, at) => (at % 4 === 3 ? 1 : NORMALS[at - (at >> 2)]));
  const attributes = {
    POSITION: compressed(
      MeshoptEncoder.encodeFilterExp(
        Float32Array.from(POSITIONS, (x) => x / 3),
        4,
        12,
        10,
      ),
      12,
      {
        ...vertex,
        filter: 'EXPONENTIAL',
        componentType: 5126,
        ...boundsOf(
          POSITIONS.map((x) => x / 3),
          3,
        ),
      },
    ),
    NORMAL: compressed(MeshoptEncoder.encodeFilterOct(padded, 4, 4, 8), 4, {
      ...vertex,
      filter: 'OCTAHEDRAL',
      componentType: 5120,
      normalized: true,
    }),
  };
  if (name[0] === 'K') {
    attributes.COLOR_0 = compressed(MeshoptEncoder.encodeFilterColor(padded.map(Math.abs), 4, 4, 8), 4, {
      ...vertex,
      type: 'VEC4',
      filter: 'COLOR',
      componentType: 5121,
      normalized: true,
    });
  }
  asset.add('images', { bufferView: asset.view(Buffer.from('an image between')), mimeType: 'image/png' });
  const index = { type: 'SCALAR', componentType: 5123 };
  const node = asset.shape({
    attributes,
    indices: compressed(Uint16Array.from(INDICES), 2, { ...index, mode: 'TRIANGLES' }),
  });
  asset.shape({
    attributes,
    mode: 5,
    indices: compressed(Uint16Array.of(0, 1, 2, 3), 2, { ...index, mode: 'INDICES' }),
  });
  const turns = MeshoptEncoder.encodeFilterQuat(
    Float32Array.of(0.1, 0.5, 0.7, 0.5, 0, -0.6, 0, 0.8),
    2,
    8,
    12,
  );
  const keys = compressed(turns, 8, {
    type: 'VEC4',
    filter: 'QUATERNION',
    componentType: 5122,
    normalized: true,
  });
  asset.animate(keys, [{ node, path: 'rotation' }]);
  const uri = hasFallback
    ? `data:application/gltf-buffer;base64,${Buffer.alloc(fallbackLength).toString('base64')}`
    : undefined;
  asset.add('buffers', { uri, byteLength: fallbackLength, extensions: { [name]: { fallback: true } } });
  return asset;
}

/** Compresses the views of an asset's accessors of floats, and those of the accessors of 16-bit `triangles`. */
export function withMeshopt(asset, triangles = []) {
  asset.use('EXT_meshopt_compression', { required: true });
  const placeholder = { byteLength: 0 };
  asset.add('buffers', placeholder);
  for (const [index, { bufferView, componentType, count }] of asset.json.accessors.entries()) {
    const view = asset.json.bufferViews[bufferView];
    const isTriangles = triangles.includes(index);
    if (!view || view.extensions || (componentType !== 5126 && !isTriangles)) continue;
    const { byteOffset, byteLength } = view;
    const [mode, byteStride] = isTriangles ? ['TRIANGLES', 2] : ['ATTRIBUTES', byteLength / count];
    const format = { count: byteLength / byteStride, byteStride, mode };
    const plain = new Uint8Array(asset.binary.subarray(byteOffset, byteOffset + byteLength));
    const bytes = MeshoptEncoder.encodeGltfBuffer(plain, format.count, byteStride, mode);
    const stream = { buffer: 0, byteOffset: asset.bytes(bytes), byteLength: bytes.length, ...format };
    Object.assign(view, {
      buffer: 1,
      byteOffset: placeholder.byteLength,
      extensions: { EXT_meshopt_compression: stream },
    });
    placeholder.byteLength += byteLength + (-byteLength & 3);
  }
  return asset;
}

export const streamOf = ({ extensions }) =>
  extensions?.EXT_meshopt_compression ?? extensions?.KHR_meshopt_compression;

export function streamBytes({ json, buffers }, index) {
  const { buffer, byteOffset, byteLength } = streamOf(json.bufferViews[index]);
  return buffers[buffer].subarray(byteOffset, byteOffset + byteLength);
}

/** The file as a loader with the extension sees it, for `valuesOf`. */
export function decoded(file) {
  const json = structuredClone(file.json);
  const buffers = [...file.buffers];
  for (const [index, view] of json.bufferViews.entries()) {
    if (!streamOf(view)) continue;
    const { count, byteStride, mode, filter } = streamOf(view);
    const bytes = Buffer.alloc(count * byteStride);
    MeshoptDecoder.decodeGltfBuffer(bytes, count, byteStride, streamBytes(file, index), mode, filter);
    Object.assign(view, { buffer: buffers.push(bytes) - 1, byteOffset: 0 });
  }
  return { json, buffers };
}

export async function dracoGlb() {
  const asset = new Asset();
  for (const scale of [1, 3]) {
    const attributes = {
      POSITION: asset.accessor(
        'VEC3',
        POSITIONS.map((x) => x * scale),
      ),
      NORMAL: asset.accessor('VEC3', NORMALS),
      COLOR_0: asset.accessor(
        'VEC4',
        Uint8Array.from({ length: 16 }, (_, at) => 9 * at),
        { normalized: true },
      ),
    };
    asset.shape({ attributes, indices: asset.indices(INDICES) });
  }
  return compressWithDraco(asset);
}

export async function compressWithDraco(asset, options = {}) {
  return writeWithDraco(await load(unpack(asset.glb())), options);
}

/** Compresses a document of glTF-Transform's into a GLB. */
export async function writeWithDraco(document, options = {}) {
  document.createExtension(KHRDracoMeshCompression).setRequired(true).setEncoderOptions(options);
  return new NodeIO()
    .registerExtensions(ALL_EXTENSIONS)
    .registerDependencies({ 'draco3d.encoder': await draco.createEncoderModule() })
    .writeBinary(document);
}

/** The same with meshopt, quantized and filtered as for the web. */
export async function writeWithMeshopt(document) {
  await document.transform(meshopt({ encoder: MeshoptEncoder }));
  return new NodeIO()
    .registerExtensions(ALL_EXTENSIONS)
    .registerDependencies({ 'meshopt.encoder': MeshoptEncoder })
    .writeBinary(document);
}

/** A bumpy ball with a seam, of about 2·`rings`² triangles. `change` may add to its primitive. */
export function ball(rings, change = () => {}) {
  const [positions, normals, uvs, indices] = [[], [], [], []];
  for (let row = 0; row <= rings; row++) {
    for (let column = 0; column <= rings; column++) {
      const [polar, turn] = [0.2 + (2.7 * row) / rings, (2 * Math.PI * (column % rings)) / rings];
      const normal = [Math.sin(polar) * Math.cos(turn), Math.cos(polar), Math.sin(polar) * Math.sin(turn)];
      const radius = 2 + 0.2 * Math.sin(5 * polar + 3 * turn);
      positions.push(...normal.map((part, axis) => radius * part * (1 - axis / 4) + axis));
      normals.push(...normal);
      uvs.push(column / rings, row / rings);
      const [at, below] = [row * (rings + 1) + column, (row + 1) * (rings + 1) + column];
      if (row < rings && column < rings) indices.push(at, at + 1, below, below, at + 1, below + 1);
    }
  }
  const asset = new Asset();
  const attributes = {
    POSITION: asset.accessor('VEC3', positions),
    NORMAL: asset.accessor('VEC3', normals),
    TEXCOORD_0: asset.accessor('VEC2', uvs),
  };
  const primitive = { attributes, indices: asset.indices(indices) };
  asset.shape(primitive);
  change(primitive, asset, positions);
  return asset;
}
