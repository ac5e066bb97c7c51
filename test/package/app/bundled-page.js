import { checkEntries } from './entries.js';
import { answerOf, report } from './report.js';

report(async () => ({
  worker: await answerOf(new Worker(new URL('./bundled-worker.js', import.meta.url))),
  page: await checkEntries(globalThis),
}));
