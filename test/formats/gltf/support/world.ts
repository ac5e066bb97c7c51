// What a viewer would show: glTF-Transform reads the file, and gl-matrix poses it as the specification says.
import { Logger, NodeIO } from '@gltf-transform/core';
import { ALL_EXTENSIONS } from '@gltf-transform/extensions';
import draco from 'draco3dgltf';
import { mat3, mat4, quat, vec3 } from 'gl-matrix';
import { MeshoptDecoder } from 'meshoptimizer/decoder';

await MeshoptDecoder.ready;
const io = new NodeIO()
  .setLogger(new Logger(Logger.Verbosity.SILENT))
  .registerExtensions(ALL_EXTENSIONS)
  .registerDependencies({
    'draco3d.decoder': await draco.createDecoderModule(),
    'meshopt.decoder': MeshoptDecoder,
  });

const vertexLists = new WeakMap();
const SPATIAL = ['POSITION', 'NORMAL', 'TANGENT'];

/** Reads the result of `unpack`. */
export function load({ json: original, buffers }) {
  // The reader knows meshopt under one name, and no pointers, which say the same as plain channels here.
  const json = JSON.parse(JSON.stringify(original).replaceAll('KHR_meshopt_', 'EXT_meshopt_'));
  for (const { target } of (json.animations ?? []).flatMap(({ channels }) => channels)) {
    const [, node, path] =
      /^\/nodes\/(\d+)\/(\w+)$/.exec(target.extensions?.KHR_animation_pointer?.pointer) ?? [];
    if (path) Object.assign(target, { node: Number(node), path });
  }
  const resources = { 'image.png': new Uint8Array(4) };
  if (json.images) json.images = json.images.map(() => ({ uri: 'image.png' }));
  for (const [index, bytes] of buffers.entries()) {
    json.buffers[index].uri = `${index}.bin`;
    resources[`${index}.bin`] = new Uint8Array(bytes ?? 0);
  }
  return io.readJSON({ json, resources });
}

/** The rest pose, and a few moments of each animation. */
export function momentsOf(document, fractions = [0.17, 0.63, 1]) {
  const animations = document.getRoot().listAnimations();
  return [
    {},
    ...animations.flatMap((_, animation) => fractions.map((fraction) => ({ animation, fraction }))),
  ];
}

/**
 * Faces, cameras and lights in world space, in the order of the nodes' tree. A corner or a pose is a list of
 * vectors and a list of other values. The corners of a triangle go anticlockwise round its front.
 */
export function worldAt(
  document,
  { animation, fraction },
  draw = drawFaces,
  nodes = document.getRoot().listNodes(),
) {
  const root = document.getRoot();
  const animated = animation === undefined ? new Map() : sample(root.listAnimations()[animation], fraction);
  const matrixOf = (node) => {
    const {
      translation = node.getTranslation(),
      rotation = node.getRotation(),
      scale = node.getScale(),
    } = animated.get(node) ?? {};
    const local = mat4.fromRotationTranslationScale([], rotation, translation, scale);
    return node.getParentNode() ? mat4.multiply([], matrixOf(node.getParentNode()), local) : local;
  };
  const world = { primitives: [], poses: [] };
  const visit = (node) => {
    const matrix = matrixOf(node);
    for (const kind of [node.getCamera() && 1, node.getExtension('KHR_lights_punctual') && 2]) {
      // Place, up and back.
      if (kind)
        world.poses.push({ vectors: [12, 4, 8].map((at) => matrix.slice(at, at + 3)), values: [kind] });
    }
    const skin = node.getSkin();
    const joints = skin
      ?.listJoints()
      .map((joint, index) =>
        mat4.multiply(
          [],
          matrixOf(joint),
          skin.getInverseBindMatrices()?.getElement(index, []) ?? mat4.create(),
        ),
      );
    const weights = animated.get(node)?.weights ?? [
      ...node.getWeights(),
      ...(node.getMesh()?.getWeights() ?? []),
    ];
    for (const [index, instance] of instancesOf(node).entries()) {
      const placed = mat4.multiply([], matrix, instance);
      for (const primitive of node.getMesh()?.listPrimitives() ?? []) {
        world.primitives.push(draw(index, primitive, placed, joints, weights));
      }
    }
  };
  for (const node of nodes) visit(node);
  return world;
}

/** Past the first few instances, a few vertices show as much as the whole mesh again. */
function drawFaces(instance, primitive, ...pose) {
  if (instance < 4) return facesOf(primitive, ...pose);
  return [0, 3].map((vertex) => [cornerOf(verticesOf(primitive)[vertex], ...pose)]);
}

/** Of every vertex that the scenes show. */
export function boundsAtRest(document) {
  const nodes = [];
  for (const scene of document.getRoot().listScenes()) scene.traverse((node) => nodes.push(node));
  const [min, max] = [Infinity, -Infinity].map((far) => [far, far, far]);
  const measure = (_, primitive, matrix, joints, weights) => {
    for (const vertex of verticesOf(primitive)) {
      const point =
        joints || weights.length > 0
          ? cornerOf(vertex, matrix, joints, weights).vectors[0]
          : vec3.transformMat4([], vertex.spatial[0][0], matrix);
      vec3.min(min, min, point);
      vec3.max(max, max, point);
    }
  };
  worldAt(document, {}, measure, nodes.length > 0 ? nodes : undefined);
  return { min, max };
}

function instancesOf(node) {
  const batch = node.getExtension('EXT_mesh_gpu_instancing');
  if (!batch) return [mat4.create()];
  return Array.from({ length: batch.listAttributes()[0].getCount() }, (_, index) => {
    const get = (name, fallback) => batch.getAttribute(name)?.getElement(index, []) ?? fallback;
    const rotation = get('ROTATION', [0, 0, 0, 1]);
    return mat4.fromRotationTranslationScale(
      [],
      rotation,
      get('TRANSLATION', [0, 0, 0]),
      get('SCALE', [1, 1, 1]),
    );
  });
}

function facesOf(primitive, matrix, joints, weights) {
  const corners = verticesOf(primitive).map((vertex) => cornerOf(vertex, matrix, joints, weights));
  const indices = Array.from(primitive.getIndices()?.getArray() ?? corners.keys());
  const mode = primitive.getMode();
  if (mode < 4) return indices.map((index) => [corners[index]]);
  const triangles = Array.from({ length: mode === 4 ? indices.length / 3 : indices.length - 2 }, (_, at) => {
    if (mode === 4) return [3 * at, 3 * at + 1, 3 * at + 2];
    return mode === 5 ? [at, at + 1 + (at % 2), at + 2 - (at % 2)] : [at + 1, at + 2, 0];
  });
  return triangles
    .map((triangle) => triangle.map((at) => indices[at]))
    .filter((triangle) => new Set(triangle).size === 3)
    .map((triangle) =>
      (mat4.determinant(matrix) < 0 ? triangle.reverse() : triangle).map((at) => corners[at]),
    );
}

/** A primitive's stored values, read once for all moments. */
function verticesOf(primitive) {
  const read = (holder, name, index) => holder.getAttribute(name)?.getElement(index, []);
  const others = primitive.listSemantics().filter((name) => !SPATIAL.includes(name));
  const vertexAt = (_, index) => ({
    spatial: [primitive, ...primitive.listTargets()].map((holder) =>
      SPATIAL.map((name) => read(holder, name, index)),
    ),
    bones: read(primitive, 'JOINTS_0', index),
    shares: read(primitive, 'WEIGHTS_0', index),
    values: others.flatMap((name) => read(primitive, name, index)),
  });
  if (!vertexLists.has(primitive)) {
    vertexLists.set(
      primitive,
      Array.from({ length: primitive.getAttribute('POSITION').getCount() }, vertexAt),
    );
  }
  return vertexLists.get(primitive);
}

function cornerOf({ spatial: [base, ...targets], bones, shares, values }, nodeMatrix, joints, weights) {
  const [position, normal, tangent] = base.map((stored, kind) => {
    const value = stored?.slice();
    for (const [at, deltas] of targets.entries()) {
      if (deltas[kind]) vec3.scaleAndAdd(value, value, deltas[kind], weights[at] ?? 0);
    }
    return value;
  });
  let matrix = nodeMatrix;
  if (joints) {
    matrix = new Array(16).fill(0);
    for (const [at, joint] of bones.entries()) {
      mat4.multiplyScalarAndAdd(matrix, matrix, joints[joint], shares[at]);
    }
  }
  const linear = mat3.fromMat4([], matrix);
  const vectors = [vec3.transformMat4([], position, matrix)];
  if (normal)
    vectors.push(
      vec3.normalize([], vec3.transformMat3([], normal, mat3.normalFromMat4([], matrix) ?? linear)),
    );
  if (normal && tangent) {
    const bitangent = vec3.scale([], vec3.cross([], normal, tangent), tangent[3]);
    vectors.push(...[tangent, bitangent].map((vector) => vec3.transformMat3([], vector, linear)));
  }
  return { vectors, values };
}

function sample(animation, fraction) {
  const animated = new Map();
  const end = Math.max(...animation.listSamplers().map((sampler) => sampler.getInput().getMax([])[0]));
  for (const channel of animation.listChannels()) {
    const node = channel.getTargetNode();
    const path = channel.getTargetPath();
    if (node)
      animated.set(node, {
        ...animated.get(node),
        [path]: valueAt(channel.getSampler(), fraction * end, path),
      });
  }
  return animated;
}

function valueAt(sampler, time, path) {
  const times = sampler.getInput().getArray();
  const output = sampler.getOutput();
  const values = Array.from({ length: output.getCount() }, (_, index) => output.getElement(index, [])).flat();
  const parts = sampler.getInterpolation() === 'CUBICSPLINE' ? 3 : 1;
  const width = values.length / times.length / parts;
  const part = (key, at) => values.slice((key * parts + at) * width, (key * parts + at + 1) * width);
  const key = Math.max(
    0,
    times.findLastIndex((each) => each <= time),
  );
  const next = Math.min(key + 1, times.length - 1);
  const span = times[next] - times[key];
  const t = span > 0 && sampler.getInterpolation() !== 'STEP' ? Math.max(0, time - times[key]) / span : 0;
  if (parts === 1 && path === 'rotation') return quat.slerp([], part(key, 0), part(next, 0), t);
  const terms =
    parts === 1
      ? [
          [1 - t, part(key, 0)],
          [t, part(next, 0)],
        ]
      : [
          [2 * t ** 3 - 3 * t ** 2 + 1, part(key, 1)],
          [span * (t ** 3 - 2 * t ** 2 + t), part(key, 2)],
          [3 * t ** 2 - 2 * t ** 3, part(next, 1)],
          [span * (t ** 3 - t ** 2), part(next, 0)],
        ];
  const value = part(key, 0).map((_, at) => terms.reduce((sum, [share, each]) => sum + share * each[at], 0));
  return path === 'rotation' ? quat.normalize([], value) : value;
}
