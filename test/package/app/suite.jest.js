import { writeFileSync } from 'node:fs';
import * as core from 'handedness';
import * as formats from 'handedness/formats';
import { runSuite } from './suite.js';

test('the suite runs to its end', async () => {
  writeFileSync('results.json', JSON.stringify(await runSuite(core, formats)));
}, 120_000);
