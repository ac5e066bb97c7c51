// Every TypeScript block in the README and docs is type-checked against the built package, and run
// unless it needs a browser. The command line's examples are run by test/cli/usage.test.ts.
import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { transformSync } from 'esbuild';
import { beforeAll, expect, test } from 'vitest';

/** Inside the package, so that it can be imported by its name. */
const FOLDER = 'build/doc-examples';
const PAGES = [
  'README.md',
  ...readdirSync('docs', { recursive: true })
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];
const SCAN =
  'ply\nformat ascii 1.0\nelement vertex 1\nproperty float x\nproperty float y\nproperty float z\nend_header\n1 2 3\n';
const LEANING_CAMERA = '{ "frames": [{ "transform_matrix": [[1,0,0,1], [0,0.6,-0.8,2], [0,0.8,0.6,3]] }] }';

const text = (path) => readFileSync(path, 'utf8');
const examples = PAGES.flatMap((page) =>
  [...text(page).matchAll(/^```(?:ts|js)\n(.*?)^```/gms)].map(([, code], index) => ({
    name: `${page.replace(/\W/g, '-')}-${index + 1}`,
    code,
  })),
);

/** In a recipe, the numbers in the comment after a `console.log` are those that it prints, to four decimals. */
function withChecks(name, code) {
  if (!name.startsWith('docs-recipes')) return code;
  return `${code.replace(/^console\.log\((.*)\); \/\/ (.*)$/gm, 'checkPrinted([$1], [$2]);')}
    import { deepEqual } from 'node:assert';
    function checkPrinted(values, wanted) {
      const printed = values.flatMap((value) => (typeof value === 'number' ? value : [...value]));
      deepEqual(printed.map((value) => Number(value.toFixed(4))), wanted);
    }`;
}

function run(args, cwd) {
  const { status, stdout, stderr } = spawnSync(process.execPath, args, { cwd, encoding: 'utf8' });
  expect(status, stdout + stderr).toBe(0);
}

beforeAll(() => {
  rmSync(FOLDER, { recursive: true, force: true });
  mkdirSync(FOLDER, { recursive: true });
});

test('the examples type-check, and the types help as test/docs/types.ts expects', () => {
  expect(examples.length).toBeGreaterThan(10);
  for (const { name, code } of examples) writeFileSync(`${FOLDER}/${name}.ts`, code);
  const project = {
    extends: '../../tsconfig.json',
    compilerOptions: { noUnusedLocals: false },
    include: ['*.ts', '../../test/docs/types.ts'],
    exclude: [],
  };
  writeFileSync(`${FOLDER}/tsconfig.json`, JSON.stringify(project));
  run(['node_modules/typescript/bin/tsc', '-p', FOLDER]);
});

test.each(examples.filter(({ code }) => !/new Worker|addEventListener|pool\/worker/.test(code)))(
  '$name runs',
  ({ name, code }) => {
    mkdirSync(`${FOLDER}/${name}`);
    writeFileSync(`${FOLDER}/${name}/scan.ply`, SCAN);
    mkdirSync(`${FOLDER}/${name}/capture`);
    writeFileSync(`${FOLDER}/${name}/capture/transforms.json`, LEANING_CAMERA);
    writeFileSync(
      `${FOLDER}/${name}/example.js`,
      transformSync(withChecks(name, code), { loader: 'ts' }).code,
    );
    run(['example.js'], `${FOLDER}/${name}`);
  },
);

test.each(PAGES)('the links of %s lead somewhere', (page) => {
  const anchorsOf = (path) =>
    [...text(path).matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
      heading
        .toLowerCase()
        .replace(/[^\w\- ]/g, '')
        .replaceAll(' ', '-'),
    );
  const broken = [...text(page).matchAll(/\]\((?!https?:)([^)#]*)#?([^)]*)\)/g)].filter(
    ([, file, anchor]) => {
      const path = file ? join(dirname(page), file) : page;
      return !existsSync(path) || (anchor && !anchorsOf(path).includes(anchor));
    },
  );
  expect(broken.map(([link]) => link)).toEqual([]);
  const prose = text(page).replace(/```.*?```|`.*?`/gs, 'code');
  const labels = [...prose.matchAll(/\]\[([\w-]+)\]/g)].map(([, label]) => label);
  expect(labels.filter((label) => !prose.includes(`\n[${label}]: https://`))).toEqual([]);
});
