// Converts the transforms of a scene's objects where they are. Copying them into records for a backend would
// take longer than the few multiplications that each needs.
import { applied, changesNothing, computes, type Rule } from '../core/quantities/rule.js';
import type { ObjectRules } from './frames.js';
import type { VectorLike } from './geometry-like.js';
import type { Quaternion, SceneObject } from './object-like.js';
import type { SceneGraph } from './scene-graph.js';

/** Converts a vector, a quaternion or a matrix. Each number has 0 added, which turns a negated 0 back from −0. */
type Writer<Value> = (value: Value) => void;

/** The matrices that several objects may hold, and whether each has been converted yet. */
type SharedMatrices = Map<number[], boolean>;

/** Both `matrix` and its parts convert, as `matrixAutoUpdate` may make either the one that counts. */
export function convertTransforms(graph: SceneGraph): void {
  const writers = new Map<ObjectRules, Writer<SceneObject>>();
  const shareable = findShareableMatrices(graph);
  graph.forEach((object, rules) => {
    let write = writers.get(rules);
    if (!write) {
      write = objectWriter(rules, shareable);
      writers.set(rules, write);
    }
    write(object);
  });
}

/** An object may take another's matrix for its own, as a helper does, if three is told not to overwrite it. */
function findShareableMatrices(graph: SceneGraph): SharedMatrices {
  const shareable: SharedMatrices = new Map();
  graph.forEach((object) => {
    if (object.matrixAutoUpdate && object.matrixWorldAutoUpdate !== false) return;
    shareable.set(object.matrix.elements, false).set(object.matrixWorld.elements, false);
  });
  return shareable;
}

function objectWriter({ local, world }: ObjectRules, shareable: SharedMatrices): Writer<SceneObject> {
  const writePosition = vectorWriter(local.position);
  const writeQuaternion = quaternionWriter(local.quaternion);
  const writeScale = vectorWriter(local.scale);
  const writeMatrix = matrixWriter(local.matrix, shareable);
  const writeWorldMatrix = matrixWriter(world.matrix, shareable);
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

function matrixWriter(rule: Rule, shareable: SharedMatrices): Writer<number[]> {
  const { sources } = rule;
  const [xRow, yRow, zRow] = sources.map((source) => source % 4);
  const factors = factorsOf(rule);
  const moved = new Float64Array(16);
  return (elements) => {
    const isDone = shareable.size > 0 ? shareable.get(elements) : undefined;
    if (isDone) return;
    if (isDone === false) shareable.set(elements, true);
    // Columns move whole, and their rows all move alike. The last row stays last.
    for (let at = 0; at < 16; at += 4) {
      const column = sources[at + 3] - 3;
      moved[at] = elements[column + xRow] * factors[at] + 0;
      moved[at + 1] = elements[column + yRow] * factors[at + 1] + 0;
      moved[at + 2] = elements[column + zRow] * factors[at + 2] + 0;
      moved[at + 3] = elements[column + 3] * factors[at + 3] + 0;
    }
    for (let at = 0; at < 16; at += 4) {
      elements[at] = moved[at];
      elements[at + 1] = moved[at + 1];
      elements[at + 2] = moved[at + 2];
      elements[at + 3] = moved[at + 3];
    }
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
