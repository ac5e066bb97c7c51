// A live three.js scene, by `convertObject` or by a traversal.
import { convertObject } from 'handedness/three';
import {
  BoxGeometry,
  type BufferGeometry,
  Group,
  Matrix4,
  Mesh,
  MeshBasicMaterial,
  type Object3D,
  Vector3,
} from 'three';
import { SCALE } from '../buffers/plain-loops.js';
import type { CheckedTrial } from './mesh-trials.js';

const OBJECTS = 10_000;
const CHILDREN_EACH = 10;

/** Z-up to Y-up, with a scale. It does not mirror, since `applyMatrix4` would leave the faces inside out. */
const CHANGE = new Matrix4().set(SCALE, 0, 0, 0, 0, 0, SCALE, 0, 0, -SCALE, 0, 0, 0, 0, 0, 1);

/** A scene whose objects have `geometryCount` geometries between them. */
export function sceneTrial(geometryCount: number, byTraversal: boolean): CheckedTrial {
  const root = buildScene(geometryCount);
  const wanted = sampleVertices(root).map((vertex) => vertex.applyMatrix4(CHANGE));
  const check = (): void => {
    if (!sampleVertices(root).every((vertex, index) => vertex.distanceTo(wanted[index]) < 1e-6)) {
      throw new Error('A vertex is in the wrong place.');
    }
  };
  return { run: () => (byTraversal ? byApplyMatrix4(root) : byConvertObject(root)), check };
}

function buildScene(geometryCount: number): Object3D {
  const geometries = Array.from(
    { length: geometryCount },
    (_, index) => new BoxGeometry(1, 2, 3 + (index % 7)),
  );
  const material = new MeshBasicMaterial();
  const objects: Object3D[] = [new Group()];
  for (let index = 1; index < OBJECTS; index++) {
    const mesh = new Mesh(geometries[index % geometryCount], material);
    mesh.position.set(index % 31, index % 17, index % 13);
    mesh.rotation.set(index, 2 * index, 3 * index);
    mesh.scale.set(1, 1.1, 0.9);
    objects[Math.floor(index / CHILDREN_EACH)].add(mesh);
    objects.push(mesh);
  }
  return objects[0];
}

function byConvertObject(root: Object3D): void {
  convertObject(root, { from: 'z-up', to: 'threejs', scale: SCALE });
}

/** The least that gives the same vertices and transforms. It checks nothing, and leaves the world matrices stale. */
function byApplyMatrix4(root: Object3D): void {
  const inverse = CHANGE.clone().invert();
  const done = new Set<BufferGeometry>();
  root.traverse((object) => {
    object.updateMatrix();
    object.matrix
      .multiply(inverse)
      .premultiply(CHANGE)
      .decompose(object.position, object.quaternion, object.scale);
    if (!(object instanceof Mesh) || done.has(object.geometry)) return;
    object.geometry.applyMatrix4(CHANGE);
    done.add(object.geometry);
  });
}

/** A vertex of each mesh, in world coordinates. */
function sampleVertices(root: Object3D): Vector3[] {
  const vertices: Vector3[] = [];
  root.updateMatrixWorld(true);
  root.traverse((object) => {
    if (!(object instanceof Mesh)) return;
    const vertex = vertices.length % object.geometry.attributes.position.count;
    vertices.push(object.getVertexPosition(vertex, new Vector3()).applyMatrix4(object.matrixWorld));
  });
  return vertices;
}
