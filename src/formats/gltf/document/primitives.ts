import { accessorAt, type Gltf, MODES, type Primitive } from './schema.js';

export type Topology = keyof typeof MODES;

const TOPOLOGIES = new Map<number, Topology>([
  [MODES.triangles, 'triangles'],
  [MODES.strip, 'strip'],
  [MODES.fan, 'fan'],
]);

/** A primitive, and where it is in the document. */
export interface LocatedPrimitive {
  readonly primitive: Primitive;
  readonly mesh: number;
  readonly index: number;
}

export function primitivesOf({ meshes = [] }: Gltf): LocatedPrimitive[] {
  const located: LocatedPrimitive[] = [];
  for (const [mesh, { primitives = [] }] of meshes.entries()) {
    for (const [index, primitive] of primitives.entries()) located.push({ primitive, mesh, index });
  }
  return located;
}

export function pathOfPrimitive({ mesh, index }: LocatedPrimitive): string {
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
  primitives: readonly LocatedPrimitive[],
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
