// The layout that docs/architecture.md describes.
import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join, sep } from 'node:path';
import { expect, test } from 'vitest';
import { readConversion } from '../src/core/conventions/conversion.js';
import * as quantities from '../src/core/quantities/table.js';

const CORE = 'checks conventions quantities plans backends buffers mesh'.split(' ');
const FOLDERS = [
  'generated',
  ...CORE.map((folder) => join('core', folder)),
  ...'three pool io formats batch node cli'.split(' '),
];
const ENTRIES = ['formats.ts', 'index.ts'];

const sources = readdirSync('src', { recursive: true }).filter(
  (path) => path.endsWith('.ts') && !path.startsWith('generated'),
);
const specifiersIn = (path) =>
  [...readFileSync(join('src', path), 'utf8').matchAll(/(?:from |import\()'([^']+)'/g)].map(
    ([, specifier]) => specifier,
  );
const imports = new Map(
  sources.map((path) => [
    path,
    specifiersIn(path)
      .filter((specifier) => /^\..*\.js$/.test(specifier))
      .map((specifier) => join(dirname(path), specifier).replace(/js$/, 'ts')),
  ]),
);
const rankOf = (path) => FOLDERS.findIndex((folder) => path.startsWith(folder + sep));

test('a folder imports only from itself and those above it', () => {
  expect(sources.filter((path) => rankOf(path) < 0)).toEqual(ENTRIES);
  const upward = [...imports]
    .filter(([path]) => !ENTRIES.includes(path))
    .flatMap(([path, targets]) =>
      targets.filter((target) => rankOf(target) > rankOf(path)).map((target) => `${path} -> ${target}`),
    );
  expect(upward).toEqual([]);
});

test('no imports form a circle, not even those of types', () => {
  const circles = [];
  const visited = new Set();
  function visit(path, route) {
    if (route.includes(path)) circles.push([...route.slice(route.indexOf(path)), path].join(' -> '));
    if (visited.has(path)) return;
    visited.add(path);
    for (const target of imports.get(path) ?? []) visit(target, [...route, path]);
  }
  for (const path of sources) visit(path, []);
  expect(circles).toEqual([]);
});

test('only node/ and cli/ import from Node', () => {
  const portable = sources.filter(
    (path) => rankOf(path) < FOLDERS.indexOf('node') && path !== join('pool', 'platform.ts'),
  );
  expect(
    portable.filter((path) => specifiersIn(path).some((specifier) => specifier.startsWith('node:'))),
  ).toEqual([]);
});

test.each(Object.entries(quantities))(
  'the quantity %s has its own name, and a rule of its length',
  (name, quantity) => {
    const { sources } = quantity.rule(readConversion({ from: 'unity', to: 'ros', scale: 2 }));
    expect([quantity.name, sources.toSorted((a, b) => a - b)]).toEqual([
      name,
      [...Array(quantity.length).keys()],
    ]);
  },
);
