import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';

const read = (path) => readFileSync(path, 'utf8');
const [, ...parts] = read('dist/browser/LICENSES.txt').split(/^== (\S+) .*==$/m);
const notices = new Map(parts.flatMap((name, index) => (index % 2 === 0 ? [[name, parts[index + 1]]] : [])));

const MIT = /Copyright.*Permission is hereby granted.*DEALINGS IN THE\s+SOFTWARE\./s;
const TERMS = {
  handedness: MIT,
  '@assemblyscript/loader': /Apache License.*Version 2\.0.*END OF TERMS AND CONDITIONS/s,
  '@bokuweb/zstd-wasm': MIT,
  meshoptimizer: MIT,
  Zstandard: /Meta Platforms.*Redistributions in binary form.*POSSIBILITY OF SUCH DAMAGE\./s,
};

test.each(Object.entries(TERMS))('the browser files come with the whole licence of %s', (name, terms) => {
  expect(notices.get(name)).toMatch(terms);
});

test('every dependency that they bundle has a licence text there', () => {
  const { dependencies } = JSON.parse(read('package.json'));
  // Draco is left out of the browser files, and only the command line expands wildcards.
  const unbundled = ['draco3dgltf', 'tinyglobby'];
  for (const name of Object.keys(dependencies).filter((name) => !unbundled.includes(name))) {
    expect(notices.get(name), name).toMatch(/copyright.*warrant/is);
  }
});
