// The law of `convertObject`, read through three.js's own maths, with nothing from the library.
import { convertObject } from 'handedness/three';
import { AnimationMixer, Matrix3, Matrix4, Vector3 } from 'three';
import { expect } from 'vitest';

/** `rows` is C, written out. */
const change = (name, options, rows) => {
  const C = new Matrix3().set(...rows.flat());
  return { name, options, C, s: options.scale ?? 1, mirrors: C.determinant() < 0 };
};

// biome-ignore format: one matrix a line
export const [FLIP, ROTATION, SWAP, CYCLE, SCALE] = [
  change('a flip', {}, [[1, 0, 0], [0, 1, 0], [0, 0, -1]]),
  change('a rotation', { from: 'z-up', to: 'threejs' }, [[1, 0, 0], [0, 0, 1], [0, -1, 0]]),
  change('a mirroring swap with a scale', { mapping: 'x,z,y', scale: 2.5 }, [[1, 0, 0], [0, 0, 1], [0, 1, 0]]),
  change('a mirroring cycle', { from: 'gltf', to: 'FRU', scale: 100 }, [[0, 0, 1], [-1, 0, 0], [0, 1, 0]]),
  change('a scale alone', { scale: 0.01 }, [[1, 0, 0], [0, 1, 0], [0, 0, 1]]),
];

const onBothBackends = (changes) =>
  changes.flatMap((each) =>
    ['js', 'wasm'].map((backend) => ({
      ...each,
      name: `${each.name} on ${backend}`,
      options: { ...each.options, backend },
    })),
  );

export const CHANGES = onBothBackends([FLIP, ROTATION, SWAP, CYCLE, SCALE]);

function objectsOf(root) {
  const objects = [];
  root.traverse((object) => objects.push(object));
  return objects;
}

/** Converts the root, and checks the law at rest and at several times of each clip. */
export function expectLaw(root, change, animations = undefined) {
  const clips = animations ?? root.animations;
  const objects = objectsOf(root);
  const signs = () => objects.map(({ scale }) => scale.toArray().filter((factor) => factor < 0).length);
  const [before, signsBefore] = [film(root, clips), signs()];
  expect(convertObject(root, { ...change.options, animations: animations ?? [] })).toBe(root);
  expectConverted(before, film(root, clips), change);
  expect(objectsOf(root).map(({ id }) => id)).toEqual(objects.map(({ id }) => id));
  expect(signs()).toEqual(signsBefore);
}

/** What is drawn at rest, and at several times of each clip. */
export function film(root, clips) {
  const stills = [still(root)];
  for (const clip of clips) {
    const mixer = new AnimationMixer(root);
    mixer.clipAction(clip).play();
    for (const share of [0.13, 0.5, 0.86]) {
      mixer.setTime(share * clip.duration);
      stills.push(still(root));
    }
    mixer.stopAllAction();
  }
  return stills;
}

export function expectConverted(before, after, { C, s, mirrors }) {
  expect(after.length).toBe(before.length);
  const moved = (point) => point.clone().applyMatrix3(C).multiplyScalar(s);
  const turned = (direction) => direction.clone().applyMatrix3(C);
  const inOrder = (corners) => (mirrors ? corners.map((_, at) => corners[at + [0, 1, -1][at % 3]]) : corners);
  for (const [index, old] of before.entries()) {
    const now = after[index];
    expect(old.corners.length + old.points.length + old.directions.length).toBeGreaterThan(0);
    expectNear(now.corners, inOrder(old.corners).map(moved), `corners of still ${index}`);
    expectNear(now.normals, inOrder(old.normals).map(turned), `normals of still ${index}`);
    expectNear(now.points, old.points.map(moved), `points of still ${index}`);
    expectNear(now.directions, old.directions.map(turned), `directions of still ${index}`);
  }
}

export function expectNear(actual, wanted, label = 'vectors') {
  expect(actual.length, label).toBe(wanted.length);
  const size = wanted.reduce((most, vector) => Math.max(most, vector.length()), 1e-30);
  const error = wanted.reduce((most, vector, at) => Math.max(most, vector.distanceTo(actual[at])), 0);
  expect(error / size, label).toBeLessThan(1e-5);
}

/** In world coordinates: the corners of faces with their normals, other points, and where things aim. */
function still(root) {
  root.updateMatrixWorld(true);
  const seen = { corners: [], normals: [], points: [], directions: [] };
  root.traverse((object) => {
    if (object.isSprite) seen.points.push(placeOf(object));
    else if (object.geometry) for (const draw of drawsOf(object)) addVertices(seen, object, draw);
    if (object.isCamera || object.isLight) {
      const along = (...axis) => new Vector3(...axis).transformDirection(object.matrixWorld);
      seen.points.push(placeOf(object));
      seen.directions.push(along(0, 0, -1), along(0, 1, 0));
      if (object.target) seen.directions.push(placeOf(object.target).sub(placeOf(object)).normalize());
    }
  });
  return seen;
}

const placeOf = ({ matrixWorld }) => new Vector3().setFromMatrixPosition(matrixWorld);

/** Of the instances after these, the first triangle is enough. */
const WHOLE_INSTANCES = 5;

function drawsOf(object) {
  const { index, attributes } = object.geometry;
  const whole = { start: 0, count: (index ?? attributes.position).count };
  if (!object.getMatrixAt) return [{ ...whole, matrix: object.matrixWorld }];
  return Array.from({ length: object.isBatchedMesh ? object.instanceCount : object.count }, (_, id) => {
    const { start, count } = object.isBatchedMesh
      ? object.getGeometryRangeAt(object.getGeometryIdAt(id))
      : whole;
    const matrix = object.getMatrixAt(id, new Matrix4()).premultiply(object.matrixWorld);
    return { start, count: id < WHOLE_INSTANCES ? count : 3, matrix };
  });
}

function addVertices(seen, object, { start, count, matrix }) {
  const { index, attributes } = object.geometry;
  const normalMatrix = new Matrix3().getNormalMatrix(matrix);
  const vertexAt = (at) => (index ? index.getX(at) : at);
  const inFaces = object.isMesh ? count - (count % 3) : 0;
  for (let at = start; at < start + inFaces; at++) {
    seen.corners.push(object.getVertexPosition(vertexAt(at), new Vector3()).applyMatrix4(matrix));
    if (!attributes.normal) continue;
    seen.normals.push(
      object.getVertexAttribute('normal', vertexAt(at), new Vector3()).applyNormalMatrix(normalMatrix),
    );
  }
  for (let at = start + inFaces; at < start + count; at++) {
    seen.points.push(
      new Vector3().fromBufferAttribute(attributes.position, vertexAt(at)).applyMatrix4(matrix),
    );
  }
}
