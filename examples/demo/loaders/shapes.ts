import {
  BufferGeometry,
  Color,
  DoubleSide,
  Float32BufferAttribute,
  Mesh,
  MeshStandardMaterial,
  Points,
  PointsMaterial,
  Quaternion,
  ShapeUtils,
  SRGBColorSpace,
  Vector2,
  Vector3,
} from 'three';

/** For what has no colour of its own. */
export const PLAIN_COLOUR = '#c9d2e3';

export const SPLAT_NOTE = 'Splats are drawn as dots at their centres. Their shapes are converted too.';

/** `colours` are sRGB, from 0 to 1, and may be empty. */
export function geometryOf(positions: ArrayLike<number>, colours: readonly number[] = []): BufferGeometry {
  const geometry = new BufferGeometry().setAttribute(
    'position',
    new Float32BufferAttribute(Float32Array.from(positions), 3),
  );
  if (colours.length === 0) return geometry;
  const linear = new Float32BufferAttribute(colours.length, 3);
  const colour = new Color();
  for (let at = 0; at < colours.length; at += 3) {
    colour.setRGB(colours[at], colours[at + 1], colours[at + 2], SRGBColorSpace).toArray(linear.array, at);
  }
  return geometry.setAttribute('color', linear);
}

export function surface(geometry: BufferGeometry): Mesh {
  // Many STL files leave their normals at zero.
  const flatShading = !geometry.index || !geometry.hasAttribute('normal');
  return new Mesh(
    geometry,
    new MeshStandardMaterial({ ...colourOf(geometry), flatShading, roughness: 0.5, side: DoubleSide }),
  );
}

export function cloud(geometry: BufferGeometry): Points {
  return new Points(geometry, cloudMaterial(geometry));
}

/** The fewer the points, the larger each is drawn. */
export function cloudMaterial(geometry: BufferGeometry): PointsMaterial {
  const size = geometry.attributes.position.count < 500 ? 6 : 2;
  return new PointsMaterial({ ...colourOf(geometry), size, sizeAttenuation: false });
}

/** Cuts a polygon into triangles. A plain fan would cover the notches of a concave one. */
export function triangulate<Corner>(corners: Corner[], placeOf: (corner: Corner) => Vector3): Corner[][] {
  if (corners.length <= 3) return corners.length === 3 ? [corners] : [];
  const points = corners.map(placeOf);
  const normal = new Vector3();
  for (const [index, point] of points.entries()) {
    normal.add(point.clone().cross(points[(index + 1) % points.length]));
  }
  const flatten = new Quaternion().setFromUnitVectors(normal.normalize(), new Vector3(0, 0, 1));
  const outline = points.map((point) => new Vector2().copy(point.applyQuaternion(flatten)));
  return ShapeUtils.triangulateShape(outline, []).map((triangle) => triangle.map((at) => corners[at]));
}

function colourOf(geometry: BufferGeometry): { vertexColors: true } | { color: string } {
  return geometry.hasAttribute('color') ? { vertexColors: true } : { color: PLAIN_COLOUR };
}
