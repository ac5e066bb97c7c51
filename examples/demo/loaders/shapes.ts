import { Quaternion, ShapeUtils, Vector2, Vector3 } from 'three';

/** What a loader finds in a file. The lists but `indices` have an item for each vertex, or are empty. */
export interface Shape {
  readonly kind: 'triangles' | 'lines' | 'points';
  readonly positions: ArrayLike<number>;
  readonly indices?: ArrayLike<number>;
  readonly normals?: ArrayLike<number>;
  /** In sRGB, from 0 to 1. */
  readonly colours?: ArrayLike<number>;
  readonly uvs?: ArrayLike<number>;
  readonly material?: ShapeMaterial;
}

export interface ShapeMaterial {
  /** In sRGB, from 0 to 1. */
  readonly colour?: readonly number[];
  readonly texture?: Blob;
}

export const SPLAT_NOTE = 'Splats are drawn as dots at their centres. Their shapes are converted too.';

/** Cuts a polygon into triangles. A plain fan would cover the notches of a concave one. */
export function triangulate<Corner>(corners: Corner[], positionOf: (corner: Corner) => Vector3): Corner[][] {
  if (corners.length <= 3) return corners.length === 3 ? [corners] : [];
  const points = corners.map(positionOf);
  const normal = new Vector3();
  for (const [index, point] of points.entries()) {
    normal.add(point.clone().cross(points[(index + 1) % points.length]));
  }
  const flatten = new Quaternion().setFromUnitVectors(normal.normalize(), new Vector3(0, 0, 1));
  const outline = points.map((point) => new Vector2().copy(point.applyQuaternion(flatten)));
  return ShapeUtils.triangulateShape(outline, []).map((triangle) => triangle.map((at) => corners[at]));
}
