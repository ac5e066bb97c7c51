import { Box3, type Object3D, Points, Vector3 } from 'three';

/** A cloud of more points than this is measured by a sample of them. */
const SAMPLED_POINTS = 20_000;
/** The share of a cloud's points at each end of each axis that `mainBounds` leaves out. */
const STRAY_SHARE = 0.03;

/** The bounds of every vertex, but for the points of a cloud that are not finite. */
export function fullBounds(model: Object3D): Box3 {
  return boundsOf(model, (cloud) => {
    const box = new Box3();
    for (const point of finitePoints(cloud, 1)) box.expandByPoint(point);
    return box;
  });
}

/** The bounds without stray points, which in a capture lie so far out that the rest would be drawn as a dot. */
export function mainBounds(model: Object3D): Box3 {
  return boundsOf(model, (cloud) => {
    const step = Math.ceil(cloud.geometry.attributes.position.count / SAMPLED_POINTS);
    const points = [...finitePoints(cloud, step)];
    const strays = Math.floor(points.length * STRAY_SHARE);
    const box = new Box3();
    if (points.length === 0) return box;
    for (const axis of ['x', 'y', 'z'] as const) {
      const sorted = Float64Array.from(points, (point) => point[axis]).sort();
      box.min[axis] = sorted[strays];
      box.max[axis] = sorted[sorted.length - 1 - strays];
    }
    return box;
  });
}

function boundsOf(model: Object3D, measureCloud: (cloud: Points) => Box3): Box3 {
  const box = new Box3();
  function visit(object: Object3D): void {
    if (object instanceof Points) box.union(measureCloud(object));
    // This takes in the object's children as well.
    else if ('geometry' in object) return void box.expandByObject(object, true);
    object.children.forEach(visit);
  }
  model.updateMatrixWorld(true);
  visit(model);
  return box;
}

function* finitePoints({ geometry, matrixWorld }: Points, step: number): Generator<Vector3> {
  const { position } = geometry.attributes;
  for (let index = 0; index < position.count; index += step) {
    const point = new Vector3().fromBufferAttribute(position, index).applyMatrix4(matrixWorld);
    if (Number.isFinite(point.lengthSq())) yield point;
  }
}
