// Times one job in a runtime that has run nothing else: its first call, and then its warm ones.
// It is the entry of a process, or of a browser's worker.
import { Bench } from 'tinybench';
import { CONTENDERS } from '../buffers/contenders.js';
import { checkResult, fill, WORKLOADS } from '../buffers/workloads.js';
import { destinationTrial } from './destination-trials.js';
import { type CheckedTrial, MESH_CONTENDERS, type Sides } from './mesh-trials.js';
import { type Placing, placingTrial } from './placing-trials.js';

export type Probe =
  | { readonly workload: string; readonly contender: keyof typeof CONTENDERS; readonly items: number }
  | { readonly contender: keyof typeof MESH_CONTENDERS; readonly sides: Sides; readonly meshes: number }
  | { readonly contender: 'loop' | 'ordinary-auto'; readonly source: 'floats' | 'doubles' }
  | { readonly contender: 'loop' | 'ordinary-auto'; readonly geometries: number }
  | { readonly contender: 'loop' | 'ordinary-auto'; readonly placing: Placing };

/** In milliseconds. */
export interface Timing {
  readonly first: number;
  /** The mean of the calls that come next, while the engine is still optimising. */
  readonly next: number;
  readonly warm: number;
}

/** A sample lasts at least about this long, as a browser's clock is coarse. */
const SAMPLE_MILLISECONDS = 1;
const NEXT_CALLS = 19;
const WARM_UP_MILLISECONDS = 120;

/** A brief probe takes one next call, for those who print none. */
export type TimedProbe = Probe & { readonly isBrief?: boolean };

async function time(probe: TimedProbe): Promise<Timing> {
  const { run, check } = await prepare(probe);
  // The clock's own first call is slow.
  performance.now();
  const start = performance.now();
  run();
  const first = performance.now() - start;
  check();

  const nextCalls = probe.isBrief ? 1 : NEXT_CALLS;
  const nextStart = performance.now();
  for (let call = 0; call < nextCalls; call++) run();
  const next = (performance.now() - nextStart) / nextCalls;

  let warmUpCalls = 0;
  const warmUpStart = performance.now();
  for (; performance.now() - warmUpStart < WARM_UP_MILLISECONDS; warmUpCalls++) run();
  const calls = Math.ceil((warmUpCalls * SAMPLE_MILLISECONDS) / WARM_UP_MILLISECONDS);
  const repeat = (): void => {
    for (let call = 0; call < calls; call++) run();
  };
  const bench = new Bench({ time: 30, iterations: 3, warmup: false, throws: true });
  const [{ result }] = bench.add('warm', repeat, { async: false }).runSync();
  if (result.state !== 'completed') throw new Error(`The timing ended as ${result.state}.`);
  return { first, next, warm: result.latency.p50 / calls };
}

async function prepare(probe: Probe): Promise<CheckedTrial> {
  if ('sides' in probe) return MESH_CONTENDERS[probe.contender](probe.sides, probe.meshes);
  if ('source' in probe) return destinationTrial(probe.source, probe.contender === 'loop');
  if ('placing' in probe) return placingTrial(probe.placing, probe.contender === 'loop');
  if ('geometries' in probe) {
    const { sceneTrial } = await import('./scene-trials.js');
    return sceneTrial(probe.geometries, probe.contender === 'loop');
  }
  const workload = WORKLOADS[probe.workload];
  const { data, run } = await CONTENDERS[probe.contender](workload, probe.items);
  fill(data);
  return { run, check: () => checkResult(workload, data) };
}

if (globalThis.process) {
  console.log(JSON.stringify(await time(JSON.parse(process.argv[2]))));
} else {
  // A worker is told its job through its name.
  postMessage(await time(JSON.parse(self.name)).catch((error) => ({ error: String(error) })));
}
