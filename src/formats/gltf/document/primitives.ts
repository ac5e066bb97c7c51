import { accessorAt, type Gltf, MODES, type Primitive } from './schema.js';

export type Topology = keyof typeof MODES;

const TOPOLOGIES = new Map<number, Topology>([
  [MODES.triangles, 'triangles'],
  [MODES.strip, 'strip'],
  [MODES.fan, 'fan'],
]);

/** A primitive, and where it is in the document. */
export interface PlacedPrimitive {
  readonly primitive: Primitive;
  readonly mesh: number;
  readonly index: number;
}

export function primitivesOf({ meshes = [] }: Gltf): PlacedPrimitive[] {
  const placed: PlacedPrimitive[] = [];
  for (const [mesh, { primitives = [] }] of meshes.entries()) {
    for (const [index, primitive] of primitives.entries()) placed.push({ primitive, mesh, index });
  }
  return placed;
}

export function pathOfPrimitive({ mesh, index }: PlacedPrimitive): string {
  return `meshes[${mesh}].primitives[${index}]`;
}

/** Points and lines have none. */
export function topologyOf({ mode = MODES.triangles }: Primitive): Topology | undefined {
  return TOPOLOGIES.get(mode);
}

/** The accessors of a primitive's attributes and morph targets. */
export function vertexAccessorsOf({ attributes, targets }: Primitive): number[] {
  return targets ? [attributes, ...targets].flatMap(Object.values) : Object.values(attributes);
}

/** A primitive without positions is not drawn. */
export function vertexCountOf(gltf: Gltf, { attributes }: Primitive): number {
  return attributes.POSITION === undefined ? 0 : accessorAt(gltf, attributes.POSITION).count;
}

/** Vertices that several primitives share count once. */
export function countGeometry(
  gltf: Gltf,
  primitives: readonly PlacedPrimitive[],
  counts: { vertices: number; faces: number },
): void {
  const counted = new Set<number>();
  for (const { primitive } of primitives) {
    const { indices, attributes } = primitive;
    const vertices = vertexCountOf(gltf, primitive);
    if (!counted.has(attributes.POSITION)) counts.vertices += vertices;
    counted.add(attributes.POSITION);
    const corners = indices === undefined ? vertices : accessorAt(gltf, indices).count;
    const topology = topologyOf(primitive);
    if (topology === 'triangles') counts.faces += Math.floor(corners / 3);
    else if (topology) counts.faces += Math.max(0, corners - 2);
  }
}
