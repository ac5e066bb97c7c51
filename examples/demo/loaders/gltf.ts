import { Light, LoadingManager, Mesh, type Object3D } from 'three';
import { MeshoptDecoder } from 'three/addons/libs/meshopt_decoder.module.js';
import { DRACOLoader } from 'three/addons/loaders/DRACOLoader.js';
import { GLTFLoader } from 'three/addons/loaders/GLTFLoader.js';
import type { ModelSource } from './source.js';

const dracoLoader = new DRACOLoader();

/** Runs on the page: a scene cannot leave a worker, and its arrays need no parsing. */
export async function loadGltf(source: ModelSource): Promise<Object3D> {
  const urls: string[] = [];
  // This leads three.js to the dropped files, and never to the network.
  const manager = new LoadingManager().setURLModifier((name) => {
    if (/^(?:data|blob):/.test(name)) return name;
    const url = URL.createObjectURL(
      source.companion(name) ?? source.companion(unescaped(name)) ?? new Blob(),
    );
    urls.push(url);
    return url;
  });
  const loader = new GLTFLoader(manager).setMeshoptDecoder(MeshoptDecoder).setDRACOLoader(dracoLoader);
  // This takes the place of three.js's own plug-in, which fails the whole model for want of a transcoder.
  loader.register(({ json }) => {
    const name = 'KHR_texture_basisu';
    if (json.extensionsRequired?.includes(name)) source.notes.push('KTX2 textures are kept, but not drawn.');
    return { name };
  });
  const { scene } = await loader
    .parseAsync(await source.bytes(), '')
    .finally(() => urls.forEach(URL.revokeObjectURL));
  if (!scene) throw new Error('It has no scene.');
  scene.traverse((object) => {
    // With no surroundings to reflect, metal would be black.
    if (object instanceof Mesh) object.material.metalness = 0;
    // The picture rescales the model, after which its own lights would be too bright or too dim.
    if (object instanceof Light) object.intensity = 0;
  });
  return scene;
}

function unescaped(uri: string): string {
  try {
    return decodeURIComponent(uri);
  } catch {
    return uri;
  }
}
