import {
  DoubleSide,
  LineBasicMaterial,
  LineSegments,
  Mesh,
  type MeshPhongMaterial,
  type Object3D,
  Points,
  Vector3,
} from 'three';
import { MTLLoader } from 'three/addons/loaders/MTLLoader.js';
import { OBJLoader } from 'three/addons/loaders/OBJLoader.js';
import { cloudMaterial, PLAIN_COLOUR, triangulate } from './shapes.js';
import { decodeText, type ModelSource, parseNumber } from './source.js';

export async function loadObj(source: ModelSource): Promise<Object3D> {
  const text = decodeText(await source.bytes()).replaceAll('\\\n', ' ');
  if (/^[ \t]*(?:curv|surf)\s/m.test(text)) {
    source.notes.push(`The free-form curves and surfaces of ${source.report.input} cannot be drawn.`);
  }
  const { manager } = source;
  const texturesLoaded = new Promise<void>((resolve) => {
    manager.onLoad = resolve;
  });
  const loader = new OBJLoader().setMaterials(await loadMaterials(source, text));
  // The manager reports the end only of loads that have started, and there may be no texture.
  manager.itemStart(source.report.input);
  const model = loader.parse(simplified(text));
  manager.itemEnd(source.report.input);
  await texturesLoaded;
  model.traverse(makeVisible);
  return model;
}

async function loadMaterials(source: ModelSource, text: string): Promise<MTLLoader.MaterialCreator> {
  const lists = Array.from(text.matchAll(/^[ \t]*mtllib[ \t]+(.+)/gm), ([, list]) => list.trim());
  // A space may be part of a name, or stand between two.
  const paths = lists.flatMap((list) => (source.companion(list) ? [list] : list.split(/\s+/)));
  const libraries = paths.flatMap((path) => source.companion(path) ?? []);
  const texts = await Promise.all(libraries.map(async (library) => decodeText(await library.arrayBuffer())));
  const folder = paths[0]?.replace(/[^/\\]*$/, '') ?? '';
  return new MTLLoader(source.manager).parse(texts.join('\n'), folder);
}

/**
 * The same shapes, in the part of OBJ that three.js's loader draws rightly: an object has either faces, lines or
 * points, a line has two ends, and a face has three corners.
 */
function simplified(text: string): string {
  const lines = ['o'];
  const vertices: number[][] = [];
  let kind: string | undefined;
  for (const line of text.split('\n')) {
    const [keyword, ...words] = line.replace(/#.*/, '').trim().split(/\s+/);
    if (['f', 'l', 'p'].includes(keyword)) {
      if (kind && kind !== keyword) lines.push('o');
      kind = keyword;
      for (const part of partsOf(keyword, words, vertices)) lines.push(`${keyword} ${part.join(' ')}`);
    } else if (['v', 'vn', 'vt'].includes(keyword)) {
      const numbers = words.map(parseNumber);
      if (keyword === 'v') vertices.push(numbers);
      lines.push(`${keyword} ${numbers.join(' ')}`);
    } else if (keyword === 'usemtl' || keyword === 's') lines.push(line);
  }
  return lines.join('\n');
}

function partsOf(keyword: string, corners: string[], vertices: readonly number[][]): string[][] {
  if (keyword === 'l') {
    const ends = corners.map((corner) => corner.split('/')[0]);
    return ends.slice(1).map((end, index) => [ends[index], end]);
  }
  if (keyword === 'p') return [corners];
  return triangulate(corners, (corner) => {
    const index = Number.parseInt(corner, 10);
    return new Vector3().fromArray(vertices.at(index > 0 ? index - 1 : index) ?? []);
  });
}

function makeVisible(object: Object3D): void {
  if (object instanceof Points) object.material = cloudMaterial(object.geometry);
  if (object instanceof LineSegments) object.material = new LineBasicMaterial({ color: PLAIN_COLOUR });
  if (!(object instanceof Mesh)) return;
  for (const material of [object.material].flat() as MeshPhongMaterial[]) {
    material.side = DoubleSide;
    material.vertexColors = object.geometry.hasAttribute('color');
    // A texture that is missing would make the surface black.
    for (const slot of ['map', 'alphaMap', 'normalMap'] as const) {
      if (!material[slot]?.image) material[slot] = null;
    }
  }
}
