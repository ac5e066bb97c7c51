import { writeFileSync } from 'node:fs';
import { cpus, platform } from 'node:os';
import { parseArgs } from 'node:util';
import { runBufferBenchmarks } from './buffers/index.js';
import { printBufferTables } from './buffers/tables.js';
import { printCostTable, runCostBenchmarks } from './cost/index.js';
import { printFileTables, runFileBenchmarks } from './files/index.js';
import { drawChart } from './first-call/chart.js';
import { runFirstCallBenchmarks } from './first-call/index.js';
import { measureStartUp } from './first-call/start-up.js';
import { measureSizes } from './sizes.js';
import { runValueBenchmarks } from './values/index.js';

const USAGE = `npm run bench -- [filter...] [--turns 15] [--json <file>] [--chart <file.svg>]

A filter is a regular expression for the names of rows, such as first, first/scene, ways, import, size,
auto/bun, buffers/negate-z/1m, single/matrices, values, threads, files/obj, cost or large. With none, all run but the large files.`;

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    turns: { type: 'string', default: '15' },
    json: { type: 'string' },
    chart: { type: 'string' },
    help: { type: 'boolean' },
  },
});
const turns = Number(values.turns);
if (values.help || !(turns >= 1)) {
  console.log(USAGE);
  process.exit(values.help ? 0 : 2);
}

const filter = new RegExp(positionals.join('|'));
const matches = (name: string): boolean => filter.test(name);
const machine = `${cpus()[0]?.model}, ${cpus().length} cores, ${platform()}, Node ${process.version}`;

console.log(machine);
const firstCalls = await runFirstCallBenchmarks(matches, turns);
const imports = matches('import') ? [measureStartUp(turns)] : [];
const sizes = matches('size') ? measureSizes() : [];
const buffers = await runBufferBenchmarks(matches, turns);
printBufferTables(buffers);
const singleValues = await runValueBenchmarks(matches);
const files = await runFileBenchmarks(matches);
printFileTables(files);
const costs = await runCostBenchmarks(matches);
printCostTable(costs);

const results = { firstCalls, imports, sizes, buffers, singleValues, files, costs };
if (Object.values(results).every((rows) => rows.length === 0)) {
  console.error(`No row matches ${filter}.\n\n${USAGE}`);
  process.exit(2);
}
if (values.json) writeFileSync(values.json, `${JSON.stringify({ machine, ...results }, null, 2)}\n`);
if (values.chart) writeFileSync(values.chart, drawChart(firstCalls, machine));
