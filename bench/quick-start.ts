// `npm start`: converts a million-vertex mesh in several ways, checks each result, and prints the times.
import { wasmStatus } from 'handedness';
import { buildProbe, timeInTurns } from './first-call/runtimes.js';

const SIDE = 1000;
const TURNS = 3;

const ROWS = [
  { contender: 'allocated-wasm', label: 'SIMD kernel, allocated arrays' },
  { contender: 'ordinary-auto', label: 'Default, ordinary arrays' },
  { contender: 'ordinary-js', label: 'JS backend' },
  { contender: 'loop', label: 'Plain loops' },
  { contender: 'three', label: 'three.js applyMatrix4' },
  { contender: 'move', label: 'Just moving those bytes' },
] as const;

console.log('Left- to right-handed: a million vertices with normals, and two million triangles (48 MB).');
console.log(`Each way runs in ${TURNS} new processes, and its result is checked.\n`);
const status = wasmStatus();
if (!status.available) console.log(`The SIMD kernel is unavailable: ${status.reason}\n`);
const rows = ROWS.filter(({ contender }) => status.available || contender !== 'allocated-wasm');

buildProbe();
const probes = rows.map(({ contender }) => ({ contender, side: SIDE, meshes: 1 }));
const timings = await timeInTurns('node', probes, TURNS);
printLine('', 'First call', 'Warm');
for (const [index, { first, warm }] of timings.entries()) {
  printLine(rows[index].label, `${first.toFixed(1)} ms`, `${warm.toFixed(1)} ms`);
}

function printLine(label: string, first: string, warm: string): void {
  console.log(label.padEnd(30) + first.padStart(12) + warm.padStart(12));
}
