// One case, in a process of its own, since what the engine learns from one would distort the next.
// It answers each 'measure' with a median in milliseconds, and 'check' by checking its result.
import { Bench, type BenchOptions } from 'tinybench';
import { CONTENDERS } from './contenders.js';
import { checkResult, fill, WORKLOADS } from './workloads.js';

/** A sample covers at least this many items, so that the timer's own cost does not count. */
const ITEMS_PER_SAMPLE = 20_000;

const [workloadName, contenderName, itemsText] = process.argv.slice(2);
const workload = WORKLOADS[workloadName];
const items = Number(itemsText);
const { data, run } = await CONTENDERS[contenderName as keyof typeof CONTENDERS](workload, items);

fill(data);
const first = run();
const isAsync = first instanceof Promise;
await first;
const calls = isAsync ? 1 : Math.ceil(ITEMS_PER_SAMPLE / items);

function repeat(): void {
  for (let call = 0; call < calls; call++) run();
}

async function measure(options: BenchOptions): Promise<number> {
  const bench = new Bench({ ...options, throws: true }).add('case', isAsync ? run : repeat, {
    async: isAsync,
  });
  const [{ result }] = await bench.run();
  if (result.state !== 'completed') throw new Error(`The case ended as ${result.state}.`);
  return result.latency.p50 / calls;
}

/** The plain loop is the reference, and so is itself checked by all the other contenders. */
async function check(): Promise<void> {
  fill(data);
  await run();
  checkResult(workload, data);
}

process.on('message', async (order) => {
  // The warm-up brings the data back into the cache, where the other cases' turns have displaced it.
  if (order === 'measure')
    process.send?.(await measure({ time: 15, iterations: 3, warmupTime: 5, warmupIterations: 1 }));
  else process.send?.(await check().then(() => 0));
});
process.send?.(await measure({ time: 150, iterations: 3, warmup: false }));
