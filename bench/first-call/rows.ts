import { WORKLOADS } from '../buffers/workloads.js';
import type { MESH_CONTENDERS, Sides } from './mesh-trials.js';
import type { Placing } from './placing-trials.js';
import type { Probe } from './probe.js';
import { OTHER_RUNTIMES, type Runtime } from './runtimes.js';

/** One job, and who competes at it. */
export interface RowPlan {
  readonly name: string;
  readonly title: string;
  readonly group: 'first' | 'ways' | 'auto';
  readonly runtime: Runtime;
  readonly probes: readonly Probe[];
  /** For a row whose turns are long. */
  readonly mostTurns?: number;
}

export type MeshWay = keyof typeof MESH_CONTENDERS;

export const MESH_WAYS: Record<MeshWay, string> = {
  'ordinary-auto': 'convertMesh',
  'allocated-auto': 'convertMesh, on allocated arrays',
  'ordinary-js': 'convertMesh, JavaScript backend',
  'call-each': 'convertMesh, a call for each mesh',
  geometry: 'convertGeometry',
  loop: 'Plain loops',
  three: 'three.js applyMatrix4',
  move: 'Only moving those bytes',
};

export interface MeshJob {
  readonly title: string;
  readonly sides: Sides;
  readonly meshes: number;
}

export const ONE_MESH: MeshJob = { title: 'One mesh of a million vertices', sides: [1000, 1000], meshes: 1 };
export const MANY_MESHES: MeshJob = { title: '5,000 meshes of 200 vertices', sides: [10, 20], meshes: 5000 };

const ORDINARY = ['loop', 'ordinary-auto'] as const;
const BOTH_MEMORIES = [...ORDINARY, 'allocated-auto'] as const;
const AUTO_JOBS = ['negate-z', 'z-up-to-y-up'];
const AUTO_SIZES = { '1k': 1e3, '20k': 2e4, '1m': 1e6 };

export const ROW_PLANS: readonly RowPlan[] = [
  bufferRow('negate-z', 'A million points, z negated', 1e6),
  bufferRow('z-up-to-y-up', 'A million points, Z-up to Y-up', 1e6),
  bufferRow('scaled', 'The same, with a scale', 1e6),
  destinationRow('floats', 'A million points, into another array'),
  destinationRow('doubles', 'The same, from doubles into floats'),
  placingRow('survey', 'The same, less an origin'),
  placingRow('turned', 'A million points, rotated and moved'),
  row('first', 'one-mesh', ONE_MESH.title, meshProbes(ONE_MESH, BOTH_MEMORIES)),
  row('first', 'many-meshes', MANY_MESHES.title, meshProbes(MANY_MESHES, ORDINARY)),
  bufferRow('matrices', '200,000 matrices, z negated', 2e5),
  bufferRow('matrices-swap', '200,000 matrices, Z-up to Y-up', 2e5),
  bufferRow('interleaved', 'A million 48-byte vertices, z negated', 1e6),
  bufferRow('interleaved-swap', 'A million 48-byte vertices, Z-up to Y-up', 1e6),
  sceneRow(10_000, '10,000 three.js objects and geometries'),
  sceneRow(100, '10,000 three.js objects, 100 geometries'),
  waysRow('one-mesh', ONE_MESH, ['ordinary-js', 'three', 'move']),
  waysRow('many-meshes', MANY_MESHES, ['call-each', 'ordinary-js', 'geometry', 'three']),
  ...(['node', ...OTHER_RUNTIMES] as const).flatMap((runtime) =>
    AUTO_JOBS.flatMap((workload) => autoRows(runtime, workload)),
  ),
];

export function meshProbes({ sides, meshes }: MeshJob, ways: readonly MeshWay[]): Probe[] {
  return ways.map((contender) => ({ contender, sides, meshes }));
}

function row(group: RowPlan['group'], name: string, title: string, probes: readonly Probe[]): RowPlan {
  return { name: `${group}/${name}`, title, group, runtime: 'node', probes };
}

function bufferRow(workload: string, title: string, items: number): RowPlan {
  const probes = BOTH_MEMORIES.map((contender) => ({ workload, contender, items }));
  return row('first', workload, title, probes);
}

function destinationRow(source: 'floats' | 'doubles', title: string): RowPlan {
  const probes = ORDINARY.map((contender) => ({ contender, source }));
  return row('first', `into/${source}`, title, probes);
}

function placingRow(placing: Placing, title: string): RowPlan {
  const probes = ORDINARY.map((contender) => ({ contender, placing }));
  return row('first', `placing/${placing}`, title, probes);
}

function sceneRow(geometries: number, title: string): RowPlan {
  const probes = ORDINARY.map((contender) => ({ contender, geometries }));
  return { ...row('first', `scene/${geometries}`, title, probes), mostTurns: 5 };
}

function waysRow(name: string, job: MeshJob, others: readonly MeshWay[]): RowPlan {
  return { ...row('ways', name, job.title, meshProbes(job, [...ORDINARY, ...others])), mostTurns: 5 };
}

function autoRows(runtime: Runtime, workload: string): RowPlan[] {
  return Object.entries(AUTO_SIZES).map(([size, items]) => {
    const backends = ['ordinary-auto', 'ordinary-js', 'ordinary-wasm'] as const;
    const probes = backends.map((contender) => ({ workload, contender, items }));
    const title = `${WORKLOADS[workload].title}, ${items.toLocaleString('en')}`;
    return { ...row('auto', `${runtime}/${workload}/${size}`, title, probes), runtime };
  });
}
