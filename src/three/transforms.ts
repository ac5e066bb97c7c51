// Converts the transforms of a scene's objects where they are. Copying them into records for a backend would
// take longer than the few multiplications that each needs.
import { applied, changesNothing, computes, type Rule } from '../core/quantities/rule.js';
import type { Placing } from './frames.js';
import type { VectorLike } from './geometry-like.js';
import type { Quaternion, SceneObject } from './object-like.js';
import type { SceneGraph } from './scene-graph.js';

/** Converts a vector, a quaternion or a matrix. Each number has 0 added, which turns a negated 0 back from −0. */
type Writer<Value> = (value: Value) => void;

/** Both `matrix` and its parts convert, as `matrixAutoUpdate` may make either the one that counts. */
export function convertTransforms(graph: SceneGraph): void {
  const writers = new Map<Placing, Writer<SceneObject>>();
  // A helper has its subject's matrix for its own. three's vectors cannot be assigned, and so are not shared.
  const done = new Set<object>();
  graph.forEach((placing, object) => {
    let write = writers.get(placing);
    if (!write) {
      write = objectWriter(placing, done);
      writers.set(placing, write);
    }
    write(object);
  });
}

function objectWriter({ local, world }: Placing, done: Set<object>): Writer<SceneObject> {
  const writePosition = vectorWriter(local.position);
  const writeQuaternion = quaternionWriter(local.quaternion);
  const writeScale = vectorWriter(local.scale);
  const writeMatrix = matrixWriter(local.matrix, done);
  const writeWorldMatrix = matrixWriter(world.matrix, done);
  return (object) => {
    writePosition(object.position);
    writeQuaternion(object.quaternion);
    writeScale(object.scale);
    writeMatrix(object.matrix.elements);
    writeWorldMatrix(object.matrixWorld.elements);
  };
}

function vectorWriter(rule: Rule): Writer<VectorLike> {
  const [xSource, ySource, zSource] = rule.sources;
  const factors = factorsOf(rule);
  const old = new Float64Array(3);
  return (vector) => {
    old[0] = vector.x;
    old[1] = vector.y;
    old[2] = vector.z;
    vector.x = old[xSource] * factors[0] + 0;
    vector.y = old[ySource] * factors[1] + 0;
    vector.z = old[zSource] * factors[2] + 0;
  };
}

function quaternionWriter(rule: Rule): Writer<Quaternion> {
  // Setting a quaternion replaces the Euler angles, which may count whole turns.
  if (changesNothing(rule)) return () => {};
  if (computes(rule)) {
    return (quaternion) => {
      const [x, y, z, w] = applied(rule, [quaternion.x, quaternion.y, quaternion.z, quaternion.w]);
      quaternion.set(x, y, z, w);
    };
  }
  const { sources, signs } = rule;
  const old = new Float64Array(4);
  const at = (index: number): number => old[sources[index]] * signs[index] + 0;
  return (quaternion) => {
    old[0] = quaternion.x;
    old[1] = quaternion.y;
    old[2] = quaternion.z;
    old[3] = quaternion.w;
    quaternion.set(at(0), at(1), at(2), at(3));
  };
}

function matrixWriter(rule: Rule, done: Set<object>): Writer<number[]> {
  const { sources } = rule;
  const factors = factorsOf(rule);
  const old = new Float64Array(16);
  return (elements) => {
    if (done.size === done.add(elements).size) return;
    for (let index = 0; index < 16; index++) old[index] = elements[index];
    for (let index = 0; index < 16; index++) elements[index] = old[sources[index]] * factors[index] + 0;
  };
}

/** For a rule that only moves and multiplies. */
function factorsOf(rule: Rule): Float64Array {
  return Float64Array.from(
    applied(
      rule,
      rule.sources.map(() => 1),
    ),
  );
}
