import * as core from 'handedness';
import * as formats from 'handedness/formats';
import { runSuite } from './suite.js';

export default {
  async test() {
    console.log(JSON.stringify(await runSuite(core, formats)));
  },
};
