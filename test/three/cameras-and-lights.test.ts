import { convertObject } from 'handedness/three';
import * as THREE from 'three';
import { describe, expect, test } from 'vitest';
import { CHANGES, expectLaw, expectNear } from './support/law.js';
import { animated, character, mesh, motion, placed } from './support/scenes.js';

const POINTS = [new THREE.Vector3(1, 2, -9), new THREE.Vector3(-3, 1, 5), new THREE.Vector3(4, -2, 1)];

describe.each(CHANGES)('$name', (change) => {
  const { options, C, s, mirrors } = change;
  const moved = (point) => point.clone().applyMatrix3(C).multiplyScalar(s);
  const onScreen = (point) => point.clone().setX(mirrors ? -point.x : point.x);

  test('a skinned scene with clips, an animated camera that has children, and a spot light with its target', () => {
    const { root, knee } = character();
    const camera = placed(new THREE.PerspectiveCamera(), 1, 'camera');
    const [spot, torch] = [
      placed(new THREE.SpotLight(), 2, 'spot'),
      placed(new THREE.SpotLight(), 3, 'torch'),
    ];
    placed(spot.target, 4, 'target');
    torch.add(torch.target.translateZ(-1));
    knee.add(camera.add(mesh(5, 'held').add(mesh(6)), torch));
    const nodes = ['hip', 'camera', 'held', 'spot', 'torch', 'target'];
    expectLaw(animated(root.add(spot, spot.target), ...nodes.map(motion)), change);
  });

  test('a camera as the root, with a fixed matrix, and as a bone', () => {
    const { root, skin, hip } = character();
    const camera = placed(new THREE.PerspectiveCamera(), 1);
    skin.skeleton.bones[1] = camera;
    camera.updateMatrix();
    camera.matrixAutoUpdate = false;
    hip.add(camera.add(mesh(2)));
    expectLaw(animated(placed(new THREE.OrthographicCamera(), 3).add(root), motion('')), change);
  });

  test('a target that is in no scene follows its lights, once', () => {
    const [sun, twin] = [placed(new THREE.DirectionalLight(), 1), placed(new THREE.DirectionalLight(), 2)];
    twin.target = placed(sun.target, 3);
    sun.target.updateMatrixWorld();
    const wanted = moved(sun.target.position);
    expectLaw(new THREE.Group().add(sun, twin), change);
    expectNear([sun.target.position], [wanted]);
  });

  test.each([
    ['perspective', () => Object.assign(new THREE.PerspectiveCamera(40, 1.5, 0.5, 50), { filmOffset: 3 })],
    ['orthographic', () => new THREE.OrthographicCamera(-2, 5, 3, -1, 0.5, 50)],
  ])('an off-centre %s camera shows each point where it did', (_, make) => {
    const camera = placed(make(), 1);
    camera.setViewOffset(300, 200, 20, 30, 100, 120);
    camera.updateMatrixWorld();
    const wanted = POINTS.map((point) => onScreen(point.clone().project(camera)));
    convertObject(camera, options);
    expectNear(
      POINTS.map((point) => moved(point).project(camera)),
      wanted,
    );
    expectNear(
      wanted.map((point) => point.clone().unproject(camera)),
      POINTS.map(moved),
    );
    camera.updateProjectionMatrix();
    expectNear(
      POINTS.map((point) => moved(point).project(camera)),
      wanted,
    );
  });

  test('a projection that was set by hand is kept, in the views of an ArrayCamera too', () => {
    const view = placed(new THREE.PerspectiveCamera(), 1);
    view.projectionMatrix.makePerspective(-1, 3, 2, -1, 2, 30);
    view.updateMatrixWorld();
    const wanted = POINTS.map((point) => onScreen(point.clone().project(view)));
    convertObject(new THREE.ArrayCamera([view]), options);
    expectNear(
      POINTS.map((point) => moved(point).project(view)),
      wanted,
    );
  });

  test('lookAt keeps the same side up', () => {
    const camera = placed(new THREE.PerspectiveCamera(), 1);
    camera.lookAt(POINTS[0]);
    const { quaternion } = convertObject(camera, options).clone();
    camera.lookAt(moved(POINTS[0]));
    expect(camera.quaternion.angleTo(quaternion)).toBeLessThan(1e-6);
  });

  test.each([THREE.SpotLight, THREE.DirectionalLight])(
    'the shadow map of light %# covers what it did',
    (Light) => {
      const light = placed(new Light(), 4);
      const { shadow } = light;
      if (light.isDirectionalLight) shadow.camera.left = -9;
      shadow.camera.updateProjectionMatrix();
      shadow.normalBias = 0.5;
      const inMap = (points) => {
        light.updateMatrixWorld();
        shadow.updateMatrices(light);
        return points.map((point) => point.clone().project(shadow.camera));
      };
      const wanted = inMap(POINTS).map(onScreen);
      convertObject(light, options);
      expectNear(inMap(POINTS.map(moved)), wanted);
      expect([shadow.normalBias, shadow.needsUpdate]).toEqual([0.5 * s, true]);
    },
  );

  test('lights are as bright at the same places', () => {
    const lamps = [0, 1, 2].map((decay) => new THREE.PointLight('white', 7, 30, decay));
    const [panel, sun] = [new THREE.RectAreaLight('white', 7, 2, 3), new THREE.DirectionalLight('white', 7)];
    convertObject(new THREE.Group().add(...lamps, panel, sun), options);
    for (const { intensity, distance, decay } of lamps) {
      expect(intensity / (4 * s) ** decay).toBeCloseTo(7 / 4 ** decay, 12);
      expect(distance).toBe(30 * s);
    }
    expect([panel.intensity, panel.width, panel.height, sun.intensity]).toEqual([7, 2 * s, 3 * s, 7]);
  });

  test("a scene's fog and surroundings", () => {
    const [scene, hazy] = [new THREE.Scene(), new THREE.Scene()];
    Object.assign(scene, { fog: new THREE.Fog('grey', 2, 9), environment: new THREE.Texture() });
    hazy.fog = new THREE.FogExp2('grey', 0.5);
    scene.environmentRotation.set(0.1, 0.2, 0.3);
    const axes = () =>
      [new THREE.Vector3(0, 1, 0), new THREE.Vector3(0, 0, 1)].map((axis) =>
        axis.applyEuler(scene.environmentRotation),
      );
    const wanted = axes().map((axis) => axis.applyMatrix3(C));
    convertObject(scene.add(hazy), options);
    expectNear(axes(), wanted);
    expect([scene.fog.near, scene.fog.far, scene.backgroundRotation.x]).toEqual([2 * s, 9 * s, 0]);
    expect(hazy.fog.density * s).toBeCloseTo(0.5, 12);
  });

  test('a sound faces the way it did, and carries as far', () => {
    const panner = { refDistance: 2, maxDistance: 50, connect() {} };
    const context = { createGain: () => ({ connect() {} }), createPanner: () => panner };
    const sound = placed(new THREE.PositionalAudio({ context, getInput() {} }), 1);
    const wanted = sound.getWorldDirection(new THREE.Vector3()).applyMatrix3(C);
    expectNear([convertObject(sound, options).getWorldDirection(new THREE.Vector3())], [wanted]);
    expect([panner.refDistance, panner.maxDistance]).toEqual([2 * s, 50 * s]);
  });
});
