import {
  Box3,
  BufferAttribute,
  BufferGeometry,
  CanvasTexture,
  Color,
  DoubleSide,
  Group,
  LineBasicMaterial,
  LineSegments,
  Mesh,
  MeshStandardMaterial,
  type Object3D,
  Points,
  PointsMaterial,
  RepeatWrapping,
  Sphere,
  SRGBColorSpace,
  type Texture,
  Vector3,
} from 'three';
import type { ModelReport } from './convert.js';
import type { Files } from './drop.js';
import { inWorker } from './in-worker.js';
import { loadGltf } from './loaders/gltf.js';
import type { PackedShape } from './loaders/read-shapes.js';
import { ModelSource } from './loaders/source.js';
import { messageOf } from './messages.js';

export interface Drawing {
  readonly model: Object3D;
  /** Empty if none of the models can be drawn. */
  readonly bounds: Box3;
  /** What the picture lacks. */
  readonly notes: string[];
}

/** For what has no colour of its own. */
const PLAIN_COLOUR = '#c9d2e3';

export async function loadDrawing(
  reports: readonly ModelReport[],
  files: Files,
  signal: AbortSignal,
): Promise<Drawing> {
  const drawing: Drawing = { model: new Group(), bounds: new Box3(), notes: [] };
  for (const report of reports) {
    try {
      const { model, notes } = await loadModel(report, files, signal);
      const bounds = new Box3().setFromObject(model);
      if (bounds.isEmpty()) throw new Error('The viewer finds no shape in it.');
      drawing.model.add(model);
      drawing.bounds.union(bounds);
      drawing.notes.push(...notes);
    } catch (error) {
      signal.throwIfAborted();
      drawing.notes.push(
        `${report.input} is converted, but cannot be drawn. ${messageOf(error).slice(0, 200)}`,
      );
    }
  }
  return drawing;
}

/** The other files of a COLMAP model hold lenses, or repeat the poses. Its list of points may be empty. */
export function hasShape({ format, input, vertices }: ModelReport): boolean {
  return format !== 'colmap' || vertices > 0 || /images\.\w+$/i.test(input);
}

async function loadModel(
  report: ModelReport,
  files: Files,
  signal: AbortSignal,
): Promise<Omit<Drawing, 'bounds'>> {
  if (report.format === 'gltf' || report.format === 'glb') {
    const source = new ModelSource(report, files);
    return { model: await loadGltf(source), notes: source.notes };
  }
  const { shapes, notes } = await inWorker('readShapes', [report, files], signal);
  const model = new Group();
  for (const shape of shapes) {
    const object = await objectOf(shape);
    object.position.fromArray(shape.centre);
    // A cloud's bounds leave out its strays, which may be in view when the rest is not.
    object.frustumCulled = false;
    model.add(object);
  }
  return { model, notes };
}

async function objectOf(shape: PackedShape): Promise<Object3D> {
  const { kind, material = {} } = shape;
  const geometry = geometryOf(shape);
  const vertexColors = geometry.hasAttribute('color');
  const map = material.texture && geometry.hasAttribute('uv') ? await textureOf(material.texture) : null;
  const color = new Color(vertexColors || map ? 'white' : PLAIN_COLOUR);
  if (material.colour)
    color.setRGB(material.colour[0], material.colour[1], material.colour[2], SRGBColorSpace);
  if (kind === 'lines') return new LineSegments(geometry, new LineBasicMaterial({ color, vertexColors }));
  if (kind === 'points') {
    const size = geometry.attributes.position.count < 500 ? 6 : 2;
    return new Points(geometry, new PointsMaterial({ color, vertexColors, size, sizeAttenuation: false }));
  }
  const flatShading = !geometry.hasAttribute('normal');
  return new Mesh(
    geometry,
    new MeshStandardMaterial({ color, vertexColors, map, flatShading, roughness: 0.5, side: DoubleSide }),
  );
}

function geometryOf({ attributes, indices, size }: PackedShape): BufferGeometry {
  const geometry = new BufferGeometry();
  for (const [name, array] of Object.entries(attributes)) {
    if (array.length > 0) geometry.setAttribute(name, new BufferAttribute(array, name === 'uv' ? 2 : 3));
  }
  if (indices.length > 0) geometry.setIndex(new BufferAttribute(indices, 1));
  // Otherwise three.js would go through every vertex to find them.
  geometry.boundingBox = new Box3().setFromCenterAndSize(new Vector3(), new Vector3(...size));
  geometry.boundingSphere = geometry.boundingBox.getBoundingSphere(new Sphere());
  return geometry;
}

/** Gives null for a kind of image that browsers do not read. */
async function textureOf(file: Blob): Promise<Texture | null> {
  const image = await createImageBitmap(file, { imageOrientation: 'flipY' }).catch(() => null);
  const settings = { colorSpace: SRGBColorSpace, wrapS: RepeatWrapping, wrapT: RepeatWrapping };
  return image && Object.assign(new CanvasTexture(image), settings);
}
