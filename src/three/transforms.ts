// Converts the transforms of all objects in bulk. They are copied into records first and back last, so a matrix
// that two objects share converts once.
import type { Job } from '../core/backends/job.js';
import type { Backend } from '../core/backends/run.js';
import type { Work } from '../core/buffers/work.js';
import { cachedPlan, makePlan, SCALAR_BYTES } from '../core/plans/plan.js';
import { changesNothing, concatenated } from '../core/quantities/rule.js';
import type { TransformRules } from './frames.js';
import type { VectorLike } from './geometry-like.js';
import type { SceneObject } from './object-like.js';
import type { SceneGraph } from './scene-graph.js';

/** Where each part starts in a record of doubles. */
const POSITION = 0;
const QUATERNION = 3;
const SCALE = 7;
const MATRIX = 10;
const MATRIX_WORLD = 26;
const RECORD_LENGTH = 42;

/** Objects under the same rules. */
interface Batch {
  readonly local: TransformRules;
  readonly world: TransformRules;
  readonly objects: SceneObject[];
}

/** Both `matrix` and its parts convert, as `matrixAutoUpdate` may make either the one that counts. */
export function transformWork(graph: SceneGraph, backend: Backend): Work<void> {
  const batches = new Map<TransformRules, Batch>();
  for (const [object, { local, world }] of graph) {
    const batch = batches.get(local);
    if (batch) batch.objects.push(object);
    else batches.set(local, { local, world, objects: [object] });
  }
  const copies = Array.from(batches.values(), (batch) => ({ batch, records: readRecords(batch.objects) }));
  const finish = (): void => {
    for (const { batch, records } of copies) writeRecords(batch, records);
  };
  return { jobs: copies.map(({ batch, records }) => jobFor(batch, records)), backend, finish };
}

function jobFor({ local, world, objects }: Batch, records: Float64Array): Job {
  const rule = concatenated(local.position, local.quaternion, local.scale, local.matrix, world.matrix);
  const plan = cachedPlan(`object ${JSON.stringify(rule)}`, () =>
    makePlan(RECORD_LENGTH * SCALAR_BYTES.float64, [{ rule, type: 'float64', at: 0 }]),
  );
  return { plan, view: records, byteOffset: 0, count: objects.length };
}

function readRecords(objects: readonly SceneObject[]): Float64Array {
  const records = new Float64Array(objects.length * RECORD_LENGTH);
  let at = 0;
  for (const { position, quaternion, scale, matrix, matrixWorld } of objects) {
    readVector(records, at + POSITION, position);
    readVector(records, at + QUATERNION, quaternion);
    records[at + QUATERNION + 3] = quaternion.w;
    readVector(records, at + SCALE, scale);
    readMatrix(records, at + MATRIX, matrix.elements);
    readMatrix(records, at + MATRIX_WORLD, matrixWorld.elements);
    at += RECORD_LENGTH;
  }
  return records;
}

/** Each number has 0 added, which turns a negated 0 back from −0 and changes nothing else. */
function writeRecords({ local, objects }: Batch, records: Float64Array): void {
  // Setting a quaternion replaces the Euler angles, which may count whole turns.
  const turns = !changesNothing(local.quaternion);
  let at = 0;
  for (const { position, quaternion, scale, matrix, matrixWorld } of objects) {
    const q = at + QUATERNION;
    writeVector(position, records, at + POSITION);
    if (turns) quaternion.set(records[q] + 0, records[q + 1] + 0, records[q + 2] + 0, records[q + 3] + 0);
    writeVector(scale, records, at + SCALE);
    writeMatrix(matrix.elements, records, at + MATRIX);
    writeMatrix(matrixWorld.elements, records, at + MATRIX_WORLD);
    at += RECORD_LENGTH;
  }
}

function readVector(records: Float64Array, at: number, vector: VectorLike): void {
  records[at] = vector.x;
  records[at + 1] = vector.y;
  records[at + 2] = vector.z;
}

function writeVector(vector: VectorLike, records: Float64Array, at: number): void {
  vector.x = records[at] + 0;
  vector.y = records[at + 1] + 0;
  vector.z = records[at + 2] + 0;
}

function readMatrix(records: Float64Array, at: number, elements: readonly number[]): void {
  for (let index = 0; index < 16; index++) records[at + index] = elements[index];
}

function writeMatrix(elements: number[], records: Float64Array, at: number): void {
  for (let index = 0; index < 16; index++) elements[index] = records[at + index] + 0;
}
