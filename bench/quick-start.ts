// `npm start`: converts a million vertices in several ways, checks each result, and prints the times.
import { wasmStatus } from 'handedness';
import type { TimedProbe } from './first-call/probe.js';
import {
  MANY_MESHES,
  MESH_WAYS,
  type MeshJob,
  type MeshWay,
  meshProbes,
  ONE_MESH,
} from './first-call/rows.js';
import { buildProbe, timeInTurns } from './first-call/runtimes.js';

const TURNS = 3;

console.log('Left- to right-handed: a million vertices with normals, and about two million triangles.');
console.log(`Each way runs in ${TURNS} new processes, and its result is checked.`);
const status = wasmStatus();
if (!status.available) console.log(`The SIMD kernel is unavailable: ${status.reason}`);

buildProbe();
const allocated = status.available ? (['allocated-auto'] as const) : [];
await compare(ONE_MESH, ['ordinary-auto', ...allocated, 'loop', 'three']);
await compare(MANY_MESHES, ['ordinary-auto', 'loop']);

async function compare(job: MeshJob, ways: readonly MeshWay[]): Promise<void> {
  const probes = meshProbes(job, ways).map((probe): TimedProbe => ({ ...probe, isBrief: true }));
  const timings = await timeInTurns('node', probes, TURNS);
  printLine(`\n${job.title.padEnd(36)}`, 'First call', 'Warm');
  for (const [index, { first, warm }] of timings.entries()) {
    printLine(`  ${MESH_WAYS[ways[index]]}`, `${first.toFixed(1)} ms`, `${warm.toFixed(1)} ms`);
  }
}

function printLine(label: string, first: string, warm: string): void {
  console.log(label.padEnd(36) + first.padStart(12) + warm.padStart(12));
}
