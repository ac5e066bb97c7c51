import { Light, Mesh, type Object3D } from 'three';
import { MeshoptDecoder } from 'three/addons/libs/meshopt_decoder.module.js';
import { DRACOLoader } from 'three/addons/loaders/DRACOLoader.js';
import { GLTFLoader } from 'three/addons/loaders/GLTFLoader.js';
import type { ModelSource } from './source.js';

const dracoLoader = new DRACOLoader();

export async function loadGltf(source: ModelSource): Promise<Object3D> {
  const loader = new GLTFLoader(source.manager).setMeshoptDecoder(MeshoptDecoder).setDRACOLoader(dracoLoader);
  // This takes the place of three.js's own plug-in, which fails the whole model for want of a transcoder.
  loader.register(({ json }) => {
    const name = 'KHR_texture_basisu';
    if (json.extensionsRequired?.includes(name)) source.notes.push('KTX2 textures are kept, but not drawn.');
    return { name };
  });
  const { scene } = await loader.parseAsync(await source.bytes(), '');
  if (!scene) throw new Error('It has no scene.');
  scene.traverse((object) => {
    // With no surroundings to reflect, metal would be black.
    if (object instanceof Mesh) object.material.metalness = 0;
    // The picture rescales the model, after which its own lights would be too bright or too dim.
    if (object instanceof Light) object.intensity = 0;
  });
  return scene;
}
