import { checkEntries } from './entries.js';

checkEntries(globalThis).then(postMessage, (error) => postMessage(String(error)));
