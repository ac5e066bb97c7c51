import { show } from '../../../core/checks/messages.js';
import { malformed, unsupported } from './errors.js';
import {
  ACCESSOR_TYPES,
  COMPONENT_TYPES,
  type Gltf,
  INDEX_TYPES,
  isObject,
  type JsonObject,
  MESHOPT_EXTENSIONS,
} from './schema.js';
import {
  anyArray,
  finiteNumbers,
  flag,
  indexInto,
  listOf,
  mapOf,
  numbers,
  object,
  oneOf,
  type Shape,
  text,
  where,
  whole,
} from './shapes.js';

/** Checks the version, and the type of every property that a conversion reads. The rest is not judged. */
export function checkDocument(root: unknown): Gltf {
  if (!isObject(root)) throw malformed(`The JSON is ${show(root).slice(0, 80)}, not a glTF document.`);
  checkVersion(root);
  const problem = ROOT(root, root);
  if (problem) throw invalid(problem.slice('.'.length));
  for (const [list, shape] of Object.entries(ITEMS)) {
    for (const [index, item] of ((root[list] ?? []) as unknown[]).entries()) {
      const itemProblem = shape(item, root);
      if (itemProblem) throw invalid(`${list}[${index}]${itemProblem}`);
    }
  }
  return root as unknown as Gltf;
}

/** Checks the further properties that say where things are in the world. */
export function checkSceneGraph(gltf: Gltf): void {
  const problem = SCENE_GRAPH(gltf, gltf as unknown as JsonObject);
  if (problem) throw invalid(problem.slice('.'.length));
}

function invalid(problem: string): Error {
  return malformed(`${problem}: correct it, or export the model again.`);
}

function checkVersion(root: JsonObject): void {
  const asset = isObject(root.asset) ? root.asset : {};
  // glTF 1.0 could leave its version out, and kept its objects by name.
  const version = asset.version ?? (isObject(root.meshes) || isObject(root.nodes) ? '1.0' : undefined);
  if (typeof version !== 'string' && typeof version !== 'number') {
    throw malformed('The JSON has no asset.version, so it is not a glTF document.');
  }
  if (!/^2(\.|$)/.test(String(version))) {
    throw unsupported(`The file is glTF ${version} (asset.version): only glTF 2.0 can be converted.`);
  }
  if (typeof asset.minVersion === 'string' && Number.parseFloat(asset.minVersion) > 2) {
    throw unsupported(
      `The file needs glTF ${asset.minVersion} (asset.minVersion): only 2.0 can be converted.`,
    );
  }
}

const accessor = indexInto('accessors');
const bufferView = indexInto('bufferViews');
const node = indexInto('nodes');
const attributes = mapOf(accessor);
/** JavaScript exporters write null for a bound that is NaN or infinite. */
const bound = listOf(where('a number', (value) => typeof value === 'number' || value === null));
const offset = { byteOffset: whole };
const range = { buffer: indexInto('buffers'), byteLength: whole };

const SPARSE = object({
  count: whole,
  indices: object({ bufferView, componentType: oneOf(INDEX_TYPES) }, offset),
  values: object({ bufferView }, offset),
});

const ACCESSOR = object(
  { componentType: oneOf(COMPONENT_TYPES), type: oneOf(ACCESSOR_TYPES), count: whole },
  { bufferView, ...offset, normalized: flag, min: bound, max: bound, sparse: SPARSE },
);

const MESHOPT = object(
  { ...range, byteStride: whole, count: whole, mode: text },
  { ...offset, filter: text },
);

const BUFFER_VIEW = object(range, {
  ...offset,
  byteStride: whole,
  extensions: object({}, Object.fromEntries(MESHOPT_EXTENSIONS.map((name) => [name, MESHOPT]))),
});

const TARGET = object(
  { path: text },
  { node, extensions: object({}, { KHR_animation_pointer: object({ pointer: text }) }) },
);

const ANIMATION = object(
  {},
  {
    channels: listOf(object({ sampler: whole, target: TARGET })),
    samplers: listOf(object({ input: accessor, output: accessor })),
  },
);

const PRIMITIVE = object(
  { attributes },
  {
    indices: accessor,
    mode: oneOf([0, 1, 2, 3, 4, 5, 6]),
    targets: listOf(attributes),
    extensions: object({}, { KHR_draco_mesh_compression: object({ bufferView, attributes: mapOf(whole) }) }),
  },
);

const NODE = object(
  {},
  {
    children: listOf(node),
    matrix: numbers(16),
    translation: numbers(3),
    rotation: numbers(4),
    scale: numbers(3),
    extensions: object({}, { EXT_mesh_gpu_instancing: object({}, { attributes }) }),
  },
);

/** The shape of an item of each of the root's lists. */
const ITEMS: Record<string, Shape> = {
  extensionsUsed: text,
  extensionsRequired: text,
  buffers: object({ byteLength: whole }, { uri: text }),
  bufferViews: BUFFER_VIEW,
  accessors: ACCESSOR,
  images: object({}, { uri: text, bufferView }),
  meshes: object({}, { primitives: listOf(PRIMITIVE) }),
  nodes: NODE,
  skins: object({}, { inverseBindMatrices: accessor, joints: listOf(node) }),
  animations: ANIMATION,
};

const SCENE_GRAPH = object(
  {},
  {
    scenes: listOf(object({}, { nodes: listOf(node) })),
    nodes: listOf(
      object(
        {},
        { mesh: indexInto('meshes'), skin: indexInto('skins'), camera: whole, weights: finiteNumbers },
      ),
    ),
    meshes: listOf(object({}, { weights: finiteNumbers })),
  },
);

const ROOT = object({}, Object.fromEntries(Object.keys(ITEMS).map((list) => [list, anyArray])));
