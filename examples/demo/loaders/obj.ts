// three.js's loader tangles concave faces, and objects that mix faces, lines and points, so the page reads OBJ itself.
import { Vector3 } from 'three';
import { MTLLoader } from 'three/addons/loaders/MTLLoader.js';
import { type Shape, type ShapeMaterial, triangulate } from './shapes.js';
import { decodeText, type ModelSource, parseNumber } from './source.js';

/** The numbers of a corner's `v`, `vt` and `vn` lines. */
type Corner = (number[] | undefined)[];

const KINDS = { f: 'triangles', l: 'lines', p: 'points' } as const;

/** Gives a shape for each kind of element in each material. */
export async function loadObj(source: ModelSource): Promise<Shape[]> {
  const text = decodeText(await source.bytes()).replaceAll('\\\n', ' ');
  if (/^[ \t]*(?:curv|surf)\s/m.test(text)) {
    source.notes.push(`The free-form curves and surfaces of ${source.report.input} cannot be drawn.`);
  }
  const materials = await loadMaterials(source, text);
  const vertices: Record<'v' | 'vt' | 'vn', number[][]> = { v: [], vt: [], vn: [] };
  const lists = Object.values(vertices);
  const cornerOf = (word: string): Corner =>
    word
      .split('/', 3)
      .map((index, slot) => (index ? lists[slot].at(+index > 0 ? +index - 1 : +index) : undefined));
  const parts = new Map<string, { kind: Shape['kind']; material?: ShapeMaterial; corners: Corner[] }>();
  let materialName = '';
  for (const line of text.split('\n')) {
    const [keyword, ...words] = line.replace(/#.*/, '').trim().split(/\s+/);
    if (keyword === 'v' || keyword === 'vt' || keyword === 'vn')
      vertices[keyword].push(words.map(parseNumber));
    else if (keyword === 'usemtl') materialName = words.join(' ');
    else if (keyword === 'f' || keyword === 'l' || keyword === 'p') {
      const key = `${keyword} ${materialName}`;
      const part = parts.get(key) ?? {
        kind: KINDS[keyword],
        material: materials.get(materialName),
        corners: [],
      };
      parts.set(key, part);
      for (const corner of drawnCorners(part.kind, words.map(cornerOf))) part.corners.push(corner);
    }
  }
  if (parts.size === 0) parts.set('p', { kind: 'points', corners: vertices.v.map((vertex) => [vertex]) });
  return Array.from(parts.values(), ({ kind, material, corners }) => ({
    kind,
    material,
    positions: gathered(corners, 0, 0, 3),
    colours: gathered(corners, 0, 3, 3),
    uvs: gathered(corners, 1, 0, 2),
    normals: gathered(corners, 2, 0, 3),
  }));
}

/** Three for each triangle, or two for each stretch of a line. */
function drawnCorners(kind: Shape['kind'], corners: Corner[]): Corner[] {
  if (kind === 'points') return corners;
  if (kind === 'lines') return corners.slice(1).flatMap((end, index) => [corners[index], end]);
  return triangulate(corners, ([position = []]) => new Vector3().fromArray(position)).flat();
}

/** `size` numbers from one of each corner's lines, or none at all if a corner lacks them. */
function gathered(corners: readonly Corner[], slot: number, start: number, size: number): Float64Array {
  const numbers = new Float64Array(size * corners.length);
  for (const [index, corner] of corners.entries()) {
    const line = corner[slot];
    if (!line || line.length < start + size) return new Float64Array();
    for (let at = 0; at < size; at++) numbers[size * index + at] = line[start + at];
  }
  return numbers;
}

async function loadMaterials(source: ModelSource, text: string): Promise<Map<string, ShapeMaterial>> {
  const lists = Array.from(text.matchAll(/^[ \t]*mtllib[ \t]+(.+)/gm), ([, list]) => list.trim());
  // A space may be part of a name, or stand between two.
  const paths = lists.flatMap((list) => (source.companion(list) ? [list] : list.split(/\s+/)));
  const materials = new Map<string, ShapeMaterial>();
  for (const path of new Set(paths)) {
    const bytes = await source.companion(path)?.arrayBuffer();
    if (!bytes) continue;
    const library = new MTLLoader().parse(decodeText(bytes), '');
    for (const [name, { kd, map_kd = '' }] of Object.entries(library.materialsInfo)) {
      const image = library.getTextureParams(map_kd, {}).url;
      const texture = source.companion(path.replace(/[^/\\]*$/, '') + image) ?? source.companion(image);
      materials.set(name, { colour: kd, texture });
    }
  }
  return materials;
}
