import { convertGeometry, convertObject } from 'handedness/three';
import * as THREE from 'three';
import { character, clipOf, matrixOf } from '../../three/support/scenes.js';
import { differences, pictureOf, renderer } from './pictures.js';

renderer.shadowMap.enabled = true;
// The other filters blur with a noise that is fixed to the screen, and so is not mirrored.
renderer.shadowMap.type = THREE.BasicShadowMap;

const knot = () => new THREE.TorusKnotGeometry(0.6, 0.25, 40, 8).rotateX(0.4);
const paint = (color) => new THREE.MeshStandardMaterial({ color, roughness: 0.7 });
const shrunk = (seed) => new THREE.Matrix4().makeScale(0.5, 0.5, 0.5).multiply(matrixOf(seed));

/** Each makes one kind of object, about two units wide. */
const PARTS = {
  skinned() {
    const { root, skin } = character();
    skin.material = paint('orange');
    root.scale.setScalar(0.4);
    root.updateMatrixWorld();
    root.position.sub(new THREE.Box3().setFromObject(root).getCenter(new THREE.Vector3()));
    return new THREE.Group().add(root);
  },
  morphed() {
    const geometry = knot();
    geometry.morphAttributes.position = [
      knot().rotateZ(0.6).scale(1.4, 1, 1).translate(0.4, 0, 0.3).attributes.position,
    ];
    const mesh = new THREE.Mesh(geometry, paint('tomato'));
    mesh.morphTargetInfluences[0] = 0.8;
    // It shares its buffers with the morphed geometry, which the renderer has to let go of.
    const twin = new THREE.BufferGeometry().setIndex(geometry.index);
    twin.attributes = { ...geometry.attributes };
    return mesh.add(new THREE.Mesh(twin, paint('pink')).translateY(-1));
  },
  quantized() {
    const geometry = knot().translate(2, 2, 2);
    const positions = Uint16Array.from(geometry.attributes.position.array, (value) => value * 16384);
    const mesh = new THREE.Mesh(
      geometry.setAttribute('position', new THREE.BufferAttribute(positions, 3, true)),
      paint('gold'),
    );
    mesh.position.setScalar(-2);
    mesh.scale.setScalar(4);
    return new THREE.Group().add(mesh);
  },
  instanced() {
    const mesh = new THREE.InstancedMesh(knot(), paint('skyblue'), 2);
    for (const id of [0, 1]) mesh.setMatrixAt(id, shrunk(2 * id));
    return mesh;
  },
  batched() {
    const batch = new THREE.BatchedMesh(4, 2000, 5000, paint('lime'));
    for (const [seed, geometry] of [new THREE.ConeGeometry(1, 2), knot()].entries()) {
      batch.setMatrixAt(batch.addInstance(batch.addGeometry(geometry, 500, 2002)), shrunk(2 * seed));
    }
    return batch;
  },
  lines: () => new THREE.LineSegments(new THREE.EdgesGeometry(new THREE.ConeGeometry(1, 2, 7)).rotateX(0.5)),
  points: () =>
    new THREE.Points(new THREE.TetrahedronGeometry(), new THREE.PointsMaterial({ size: 1.2, color: 'cyan' })),
  sprite() {
    const sprite = new THREE.Sprite(new THREE.SpriteMaterial({ color: 'violet', rotation: 0.5 }));
    sprite.center.set(0.2, 0.6);
    sprite.scale.set(2, 0.8, 1);
    return sprite;
  },
  levels: () =>
    new THREE.LOD()
      .addLevel(new THREE.Mesh(knot(), paint('red')), 0)
      .addLevel(new THREE.Mesh(new THREE.BoxGeometry(1, 1.5, 2), paint('white')), 8)
      .addLevel(new THREE.Mesh(knot(), paint('blue')), 40),
};

function buildScene() {
  const parts = {};
  for (const [at, [name, make]] of Object.entries(PARTS).entries()) {
    parts[name] = make();
    parts[name].position.set(3 * (at % 3) - 3, 3 * Math.floor(at / 3) - 3, 0.2 * at);
    parts[name].traverse((object) => Object.assign(object, { castShadow: Boolean(object.isMesh) }));
  }
  parts.wall = new THREE.Mesh(new THREE.PlaneGeometry(11, 11), paint('grey')).translateZ(-2);
  parts.wall.receiveShadow = true;
  parts.spot = new THREE.SpotLight('white', 300, 40, 0.4, 0.2);
  parts.spot.position.set(5, 4, 10);
  parts.spot.target.position.set(-1, 0.5, 0);
  parts.spot.castShadow = true;
  parts.sky = new THREE.HemisphereLight('white', 'brown', 1);
  parts.held = new THREE.Mesh(knot(), paint('teal'));
  parts.held.position.set(2.6, -2.4, -8);
  const camera = Object.assign(new THREE.PerspectiveCamera(45, 1, 1, 40), { name: 'camera' });
  const { held, ...others } = parts;
  const scene = new THREE.Scene().add(...Object.values(others), parts.spot.target, camera.add(held));
  scene.fog = new THREE.Fog('black', 10, 30);
  scene.animations = [
    clipOf(
      new THREE.VectorKeyframeTrack('camera.position', [0, 2], [0.5, 0.3, 14, 2, 1, 15]),
      new THREE.QuaternionKeyframeTrack('camera.quaternion', [0, 2], [0, 0, 0, 1, -0.04, 0.08, 0.1, 0.991]),
    ),
  ];
  const mixer = new THREE.AnimationMixer(scene);
  mixer.clipAction(scene.animations[0]).play();
  const draw = (time) => pictureOf(mixer.setTime(time).getRoot(), camera);
  return { scene, parts, draw };
}

globalThis.compareScene = (options) => {
  const { scene, draw } = buildScene();
  const before = draw(1.5);
  draw(0.5);
  convertObject(scene, options);
  return differences(before, draw(1.5));
};

/** The share of the pixels that change when each part is hidden. */
globalThis.sharesOfParts = () => {
  const { parts, draw } = buildScene();
  const whole = draw(1.5);
  const shares = {};
  for (const [name, part] of Object.entries(parts)) {
    // Hiding a light would compile every shader again.
    const key = part.isLight ? 'intensity' : 'visible';
    const shown = part[key];
    part[key] = part.isLight ? 0 : false;
    shares[name] = differences(whole, draw(1.5)).direct;
    part[key] = shown;
  }
  return shares;
};

globalThis.compareMorphs = (options) => {
  const mesh = PARTS.morphed();
  const scene = new THREE.Scene().add(mesh, new THREE.HemisphereLight('white', 'brown', 2));
  const camera = new THREE.PerspectiveCamera().translateZ(5);
  const before = pictureOf(scene, camera);
  convertGeometry([mesh.geometry, mesh.children[0].geometry], options);
  return differences(before, pictureOf(scene, camera));
};
