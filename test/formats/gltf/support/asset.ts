// glTF assets built in code, and taken apart again, without the converter's help.

const COMPONENT_TYPES = {
  Int8Array: 5120,
  Uint8Array: 5121,
  Int16Array: 5122,
  Uint16Array: 5123,
  Uint32Array: 5125,
  Float32Array: 5126,
};
const WIDTHS = { SCALAR: 1, VEC2: 2, VEC3: 3, VEC4: 4, MAT4: 16 };
const DATA_URI = 'data:application/octet-stream;base64,';

export const TRIANGLE = [1, 2, 3, 4, 0, 5, -2, 7, 6];
export const FLIPPED = [1, 2, -3, 4, 0, -5, -2, 7, -6];
export const TURN = [0.1, 0.5, 0.7, 0.5];

export class Asset {
  json = { asset: { version: '2.0' }, scene: 0, scenes: [{ nodes: [] }], nodes: [] };
  binary = Buffer.alloc(0);

  /** Appends to a top-level list, and returns the index. */
  add(list, item) {
    this.json[list] ??= [];
    return this.json[list].push(item) - 1;
  }

  use(name, { required = false } = {}) {
    this.add('extensionsUsed', name);
    if (required) this.add('extensionsRequired', name);
  }

  /** Appends bytes that no view covers, and returns their offset. */
  bytes(data) {
    const byteOffset = this.binary.length;
    const bytes = new Uint8Array(data.buffer, data.byteOffset, data.byteLength);
    this.binary = Buffer.concat([this.binary, bytes, Buffer.alloc(-bytes.length & 3)]);
    return byteOffset;
  }

  view(data, more = {}) {
    return this.add('bufferViews', {
      buffer: 0,
      byteOffset: this.bytes(data),
      byteLength: data.byteLength,
      ...more,
    });
  }

  /** An accessor with a view of its own and exact bounds. `stride` is in components. Plain numbers are floats. */
  accessor(type, values, { stride = 0, ...more } = {}) {
    const data = Array.isArray(values) ? new Float32Array(values) : values;
    const width = WIDTHS[type];
    const count = data.length / width;
    const stored = new data.constructor(count * (stride || width));
    for (let at = 0; at < data.length; at++)
      stored[Math.floor(at / width) * (stride || width) + (at % width)] = data[at];
    const bufferView = this.view(stored, stride ? { byteStride: stride * data.BYTES_PER_ELEMENT } : {});
    const componentType = COMPONENT_TYPES[data.constructor.name];
    return this.add('accessors', {
      bufferView,
      componentType,
      type,
      count,
      ...boundsOf(data, width),
      ...more,
    });
  }

  indices(values, Type = Uint16Array) {
    return this.accessor('SCALAR', Type.from(values));
  }

  sparse(indices, values) {
    return {
      count: indices.length,
      indices: { bufferView: this.view(Uint8Array.from(indices)), componentType: 5121 },
      values: { bufferView: this.view(values) },
    };
  }

  root(node) {
    const index = this.add('nodes', node);
    this.json.scenes[0].nodes.push(index);
    return index;
  }

  /** A root node with a mesh of one primitive. */
  shape(primitive, node = {}) {
    return this.root({ mesh: this.add('meshes', { primitives: [primitive] }), ...node });
  }

  triangle(node = {}) {
    return this.shape(
      { attributes: { POSITION: this.accessor('VEC3', TRIANGLE) }, indices: this.indices([0, 1, 2]) },
      node,
    );
  }

  camera() {
    return this.add('cameras', { type: 'perspective', perspective: { yfov: 1, znear: 0.1 } });
  }

  lights(lights) {
    if (!this.json.extensions?.KHR_lights_punctual) this.use('KHR_lights_punctual');
    this.json.extensions = { ...this.json.extensions, KHR_lights_punctual: { lights } };
  }

  /** The `extensions` of a node that has a spot light. */
  spotLight() {
    this.lights([{ type: 'spot', spot: {} }]);
    return { KHR_lights_punctual: { light: 0 } };
  }

  /** An animation with keys at 0 and 1 second, and one sampler for all of `targets`. A string is a pointer. */
  animate(output, targets, interpolation = 'LINEAR') {
    const channels = targets.map((target) => {
      if (typeof target !== 'string') return { sampler: 0, target };
      if (!this.json.extensionsUsed?.includes('KHR_animation_pointer')) this.use('KHR_animation_pointer');
      return {
        sampler: 0,
        target: { path: 'pointer', extensions: { KHR_animation_pointer: { pointer: target } } },
      };
    });
    const input = this.accessor('SCALAR', [0, 1]);
    return this.add('animations', { channels, samplers: [{ input, output, interpolation }] });
  }

  /** The JSON, with `uri` for its first buffer. */
  document(uri) {
    const { buffers = [], ...json } = this.json;
    const all = this.binary.length > 0 ? [{ uri, byteLength: this.binary.length }, ...buffers] : buffers;
    return all.length > 0 ? { ...json, buffers: all } : json;
  }

  gltf(uri = DATA_URI + this.binary.toString('base64')) {
    return encode(this.document(uri));
  }

  glb(...extraChunks) {
    return packGlb(encode(this.document()), this.binary, ...extraChunks);
  }
}

export function encode(json) {
  return new TextEncoder().encode(typeof json === 'string' ? json : JSON.stringify(json));
}

export function boundsOf(data, width) {
  const extreme = (pick) =>
    Array.from({ length: width }, (_, component) =>
      data.filter((_, at) => at % width === component).reduce((a, b) => pick(a, b)),
    );
  return { min: extreme(Math.min), max: extreme(Math.max) };
}

export function words(...values) {
  return Buffer.from(Uint32Array.from(values).buffer);
}

export function chunk(type, data, padding = 0) {
  const padded = Buffer.concat([data, Buffer.alloc(-data.length & 3, padding)]);
  return Buffer.concat([words(padded.length), Buffer.from(type), padded]);
}

export function packGlb(json, binary, ...extraChunks) {
  const chunks = [
    chunk('JSON', json, 0x20),
    ...(binary.length ? [chunk('BIN\0', binary)] : []),
    ...extraChunks,
  ];
  const body = Buffer.concat(chunks);
  return new Uint8Array(Buffer.concat([Buffer.from('glTF'), words(2, 12 + body.length), body]));
}

/** The JSON of a .gltf or .glb, and each buffer's bytes. `readFile` is given the URI of an external one. */
export function unpack(bytes, readFile) {
  const file = Buffer.from(bytes);
  const isGlb = file.toString('latin1', 0, 4) === 'glTF';
  const end = isGlb ? 20 + file.readUInt32LE(12) : file.length;
  const json = JSON.parse(file.toString('utf8', isGlb ? 20 : 0, end));
  const buffers = (json.buffers ?? []).map(({ uri, byteLength }, index) => {
    if (uri === undefined)
      return isGlb && index === 0 ? file.subarray(end + 8, end + 8 + byteLength) : undefined;
    return uri.startsWith('data:') ? Buffer.from(uri.split(',')[1], 'base64') : readFile(uri);
  });
  return { json, buffers };
}

export function viewBytes({ json, buffers }, index) {
  const { buffer, byteOffset = 0, byteLength } = json.bufferViews[index];
  return buffers[buffer].subarray(byteOffset, byteOffset + byteLength);
}

/** The stored numbers of a dense accessor, with no −0. */
export function valuesOf(file, index) {
  const { bufferView, byteOffset = 0, componentType, type, count } = file.json.accessors[index];
  const Type =
    globalThis[Object.keys(COMPONENT_TYPES).find((name) => COMPONENT_TYPES[name] === componentType)];
  const size = WIDTHS[type] * Type.BYTES_PER_ELEMENT;
  const stride = file.json.bufferViews[bufferView].byteStride ?? size;
  const bytes = viewBytes(file, bufferView).subarray(byteOffset);
  const elements = Array.from({ length: count }, (_, at) => bytes.subarray(at * stride, at * stride + size));
  return Array.from(new Type(new Uint8Array(Buffer.concat(elements)).buffer), (value) => value + 0);
}

export const primitiveOf = ({ json }, mesh = 0) => json.meshes[mesh].primitives[0];
export const positionsOf = (file, mesh) => valuesOf(file, primitiveOf(file, mesh).attributes.POSITION);
