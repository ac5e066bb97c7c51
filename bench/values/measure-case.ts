// One case, in a process of its own, since what the engine learns from one would distort the next.
// It prints the nanoseconds for each value, by the converter and by hand, as JSON.
import { VALUE_CASES, VALUES_PER_FRAME } from './cases.js';

const TURNS = 41;
const FRAMES_PER_TURN = 100;

const name = process.argv[2];
const { byConverter, byHand, results, clear } = VALUE_CASES[name]();

const times = { converter: [] as number[], hand: [] as number[] };
for (let turn = 0; turn < TURNS; turn++) {
  times.converter.push(nanosecondsPerValue(byConverter));
  times.hand.push(nanosecondsPerValue(byHand));
}
const wanted = resultsOf(byHand);
if (!resultsOf(byConverter).every((value, index) => Math.abs(value - wanted[index]) < 1e-15)) {
  throw new Error(`${name}: the converter's results differ from those by hand.`);
}
console.log(JSON.stringify({ converter: median(times.converter), hand: median(times.hand) }));

function nanosecondsPerValue(convertFrame: () => void): number {
  const start = performance.now();
  for (let frame = 0; frame < FRAMES_PER_TURN; frame++) convertFrame();
  return ((performance.now() - start) * 1e6) / (FRAMES_PER_TURN * VALUES_PER_FRAME);
}

function resultsOf(convertFrame: () => void): number[] {
  clear();
  convertFrame();
  return results();
}

function median(values: number[]): number {
  return values.sort((a, b) => a - b)[values.length >> 1];
}
