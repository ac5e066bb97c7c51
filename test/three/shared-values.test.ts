// Materials and clips that objects outside the root use too.
import { convertObject } from 'handedness/three';
import * as THREE from 'three';
import { describe, expect, test } from 'vitest';

const meshWith = (material) => new THREE.Mesh(new THREE.BoxGeometry(), material);
const rig = () => new THREE.Group().add(Object.assign(new THREE.Object3D(), { name: 'arm' }));
const lift = () =>
  new THREE.AnimationClip('lift', 1, [new THREE.VectorKeyframeTrack('arm.position', [0], [1, 2, 3])]);

describe.each(['js', 'wasm'])('%s', (backend) => {
  const options = { from: 'z-up', to: 'threejs', scale: 2, backend };

  test.each([
    [() => ({ thickness: 3 }), ({ thickness }) => thickness, 6],
    [() => ({ envMap: new THREE.Texture() }), ({ envMapRotation }) => envMapRotation.x, -Math.PI / 2],
    [
      () => ({ clippingPlanes: [new THREE.Plane(undefined, 3)] }),
      ({ clippingPlanes }) => clippingPlanes[0].constant,
      6,
    ],
  ])(
    'a material that would change is refused, and its clone converts once, case %#',
    (settings, read, wanted) => {
      const material = new THREE.MeshPhysicalMaterial(settings());
      const before = read(material);
      const meshes = [meshWith(material), meshWith([material])];
      new THREE.Scene().add(...meshes);
      expect(() => convertObject(meshes[0], options)).toThrow(/material.clone/);
      expect(read(material)).toBe(before);
      meshes[1].material = material.clone();
      for (const mesh of meshes) convertObject(mesh, options);
      for (const mesh of meshes) expect(read(mesh.material)).toBeCloseTo(wanted, 12);
    },
  );

  test('a material that stays as it is may be shared', () => {
    const material = new THREE.MeshPhysicalMaterial();
    const [inside, outside] = [meshWith(material).translateZ(1), meshWith(material)];
    new THREE.Scene().add(inside, outside);
    expect(convertObject(inside, options).position.y).toBe(2);
  });

  test('a clip that another object lists is refused, and its clone converts once', () => {
    const [clip, rigs] = [lift(), [rig(), rig()]];
    for (const each of rigs) each.animations = [clip];
    new THREE.Scene().add(...rigs);
    expect(() => convertObject(rigs[0], options)).toThrow(/'lift'.*clip.clone/);
    rigs[1].animations = [clip.clone()];
    for (const each of rigs) convertObject(each, options);
    for (const each of rigs) expect([...each.animations[0].tracks[0].values]).toEqual([2, 6, -4]);
  });

  test('the scene may list a clip that moves only what is below the root', () => {
    const [root, animations] = [rig(), [lift()]];
    Object.assign(new THREE.Scene().add(root), { animations });
    convertObject(root, { ...options, animations });
    expect([...animations[0].tracks[0].values]).toEqual([2, 6, -4]);
  });
});
