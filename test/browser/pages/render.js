import { convertBytes } from 'handedness/formats';
import { GLTFLoader } from 'three/addons/loaders/GLTFLoader.js';
import { differences, pictureOf } from './pictures.js';
import { buildGlb } from './scene.js';

/** What a converter could get wrong. Each has to show in the picture. */
const FAULTS = {
  skin: ({ skeleton }) => skeleton?.boneInverses[1].transpose(),
  tangents: ({ geometry }) => {
    const tangents = geometry?.attributes.tangent;
    for (let vertex = 0; vertex < tangents?.count; vertex++) tangents.setW(vertex, -tangents.getW(vertex));
  },
  winding: ({ geometry }) => geometry?.index.array.reverse(),
  light: (object) => object.isSpotLight && object.rotateY(Math.PI),
  camera: (object) => object.isCamera && object.rotateZ(Math.PI),
};

async function render(glb, fault) {
  const { scene, cameras } = await new GLTFLoader().parseAsync(glb, '');
  if (fault) scene.traverse(FAULTS[fault]);
  return pictureOf(scene, cameras[0]);
}

globalThis.compare = async ({ options, withTangents = true, fault }) => {
  const glb = await buildGlb(withTangents);
  const { bytes } = await convertBytes(new Uint8Array(glb), options);
  return differences(await render(glb), await render(bytes.buffer, fault));
};
