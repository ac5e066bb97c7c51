// three.js's glTF loader and exporter in Node, without textures.
import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import draco3d from 'draco3dgltf';
import { BufferAttribute, BufferGeometry, LoadingManager } from 'three';
import { GLTFExporter } from 'three/addons/exporters/GLTFExporter.js';
import { MeshoptDecoder } from 'three/addons/libs/meshopt_decoder.module.js';
import { GLTFLoader } from 'three/addons/loaders/GLTFLoader.js';

globalThis.ProgressEvent ??= class extends Event {};
globalThis.FileReader ??= class {
  async readAsArrayBuffer(blob) {
    this.result = await blob.arrayBuffer();
    this.onloadend();
  }
};

/** `DRACOLoader` needs a browser's workers. This decodes with the same library, into floats. */
const dracoLoader = {
  preload() {},
  async decodeDracoFile(buffer, onLoad, attributeIds) {
    const draco = await draco3d.createDecoderModule();
    const [decoder, mesh] = [new draco.Decoder(), new draco.Mesh()];
    decoder.DecodeArrayToMesh(new Int8Array(buffer), buffer.byteLength, mesh);
    const valuesOf = (list) => Array.from({ length: list.size() }, (_, at) => list.GetValue(at));
    const geometry = new BufferGeometry();
    for (const [name, id] of Object.entries(attributeIds)) {
      const [attribute, values] = [decoder.GetAttributeByUniqueId(mesh, id), new draco.DracoFloat32Array()];
      decoder.GetAttributeFloatForAllPoints(mesh, attribute, values);
      geometry.setAttribute(
        name,
        new BufferAttribute(Float32Array.from(valuesOf(values)), attribute.num_components()),
      );
    }
    const face = new draco.DracoInt32Array();
    const faces = Array.from(
      { length: mesh.num_faces() },
      (_, at) => decoder.GetFaceFromMesh(mesh, at, face) && valuesOf(face),
    );
    onLoad(geometry.setIndex(faces.flat()));
  },
};

export function parse(bytes, folder = '') {
  const asData = (uri) =>
    `data:application/octet-stream;base64,${readFileSync(join(folder, decodeURIComponent(uri)), 'base64')}`;
  const manager = new LoadingManager().setURLModifier((uri) => (uri.startsWith('data:') ? uri : asData(uri)));
  return new GLTFLoader(manager)
    .setMeshoptDecoder(MeshoptDecoder)
    .setDRACOLoader(dracoLoader)
    .register((parser) => {
      parser.assignTexture = async () => null;
      return { name: 'no textures' };
    })
    .parseAsync(new Uint8Array(bytes).buffer, '');
}

export const load = (path) => parse(readFileSync(path), dirname(path));

export async function exportedAndReloaded({ scene, animations }) {
  return parse(await new GLTFExporter().parseAsync(scene, { binary: true, trs: true, animations }));
}
