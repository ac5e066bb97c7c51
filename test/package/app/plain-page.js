import * as core from './handedness.js';
import * as formats from './handedness-formats.js';
import { answerOf, report } from './report.js';
import { runSuite } from './suite.js';

report(async () => ({
  worker: await answerOf(new Worker('./plain-worker.js', { type: 'module' })),
  page: await runSuite(core, formats),
}));
