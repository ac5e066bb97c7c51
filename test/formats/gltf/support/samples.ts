import { Asset, TRIANGLE } from './asset.js';

export function triangle(change = () => {}) {
  const asset = new Asset();
  asset.triangle();
  change(asset.json, asset);
  return asset;
}

/** Position, normal and colour in 28 bytes, as an unindexed list, and again as an indexed one. */
export function interleaved(count) {
  const asset = new Asset();
  for (const isIndexed of [false, true]) {
    const data = Float32Array.from({ length: 7 * count }, (_, at) => (at % 1000) + 1);
    const bufferView = asset.view(data, { byteStride: 28 });
    const part = (byteOffset, type) =>
      asset.add('accessors', { bufferView, byteOffset, type, count, componentType: 5126 });
    const attributes = { POSITION: part(0, 'VEC3'), _HEAT: part(12, 'SCALAR'), NORMAL: part(16, 'VEC3') };
    const indices = {
      bufferView: asset.view(Uint32Array.from(Array(count).keys())),
      componentType: 5125,
      type: 'SCALAR',
      count,
    };
    asset.shape({ attributes, indices: isIndexed ? asset.add('accessors', indices) : undefined });
  }
  return asset;
}

/** A bit of everything that the converter handles without a decoder. */
export function medley() {
  const asset = new Asset();
  const POSITION = asset.accessor('VEC3', Int16Array.of(...TRIANGLE, 1, 1, -32768), { stride: 4 });
  const delta = {
    componentType: 5126,
    type: 'VEC3',
    count: 4,
    sparse: asset.sparse([2], Float32Array.of(1, 2, 3)),
  };
  asset.shape({ attributes: { POSITION }, targets: [{ POSITION: asset.add('accessors', delta) }], mode: 5 });
  asset.shape({ attributes: { POSITION }, indices: asset.indices([0, 1, 2, 3], Uint8Array), mode: 6 });
  asset.shape({ attributes: { POSITION: asset.accessor('VEC3', TRIANGLE) } });
  const keys = asset.accessor('VEC3', [1, 2, 3, 4, 5, 6]);
  const extensions = { ...asset.spotLight(), EXT_mesh_gpu_instancing: { attributes: { SCALE: keys } } };
  const node = asset.triangle({ name: 'rig', camera: asset.camera(), rotation: [0, 1, 0, 0], extensions });
  asset.animate(keys, [{ node, path: 'translation' }, '/nodes/3/scale']);
  const inverseBindMatrices = asset.accessor('MAT4', [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 1, 2, 3, 1]);
  asset.add('skins', { joints: [node], inverseBindMatrices });
  return asset;
}
