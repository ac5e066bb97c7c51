const core = require('handedness');
const formats = require('handedness/formats');
const { runSuite } = require('./suite.js');

const others = [
  require('handedness/three').convertGeometry,
  require('handedness/pool').createPool,
  require('handedness/node').convertFile,
];

Promise.all([runSuite(core, formats), import('handedness')]).then(([suite, imported]) => {
  const isOneCopy = imported.allocate === core.allocate;
  console.log(JSON.stringify({ suite, isOneCopy, others: others.map((value) => typeof value) }));
});
