import { writeFileSync } from 'node:fs';
import threads from 'node:worker_threads';
import { convertFile } from 'handedness/node';
import { checkEntries } from './entries.js';

const [output] = process.argv.slice(2);
await convertFile('in.obj', `${output}.obj`);
writeFileSync(`${output}.json`, JSON.stringify(await checkEntries(threads)));
