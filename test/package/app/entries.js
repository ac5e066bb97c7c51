// The entries that run anywhere, imported by name.
import * as core from 'handedness';
import * as formats from 'handedness/formats';
import * as pool from 'handedness/pool';
import { convertObject } from 'handedness/three';
import { BufferAttribute } from 'three/src/core/BufferAttribute.js';
import { BufferGeometry } from 'three/src/core/BufferGeometry.js';
import { Mesh } from 'three/src/objects/Mesh.js';
import { checkPool, runSuite } from './suite.js';

export async function checkEntries(workerHome) {
  const position = new BufferAttribute(Float32Array.of(1, 2, 3, 4, 5, 6, 7, 8, 9), 3);
  const mesh = new Mesh(new BufferGeometry().setAttribute('position', position));
  mesh.position.set(1, 2, 3);
  convertObject(mesh);
  return {
    suite: await runSuite(core, formats),
    pool: await checkPool(core, pool, workerHome),
    mesh: { vertices: [...position.array], place: mesh.position.toArray() },
  };
}
