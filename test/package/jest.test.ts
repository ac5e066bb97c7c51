// The suite under Jest, set up as docs/runtimes.md says.
import { cpSync, mkdtempSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { expectSuite } from './support/expect-suite.js';
import { app, attempt, noteWith, root, tool } from './support/project.js';

const JSDOM = JSON.parse(noteWith('"setupFiles"'));
const BABEL = JSON.parse(noteWith('"transformIgnorePatterns"'));
const AS_MODULES = { NODE_OPTIONS: '--experimental-vm-modules' };

async function runJest(config, env) {
  const cwd = mkdtempSync(join(root, 'jest-'));
  for (const name of ['node_modules', 'samples.js', 'suite.js']) {
    cpSync(join(app, name), join(cwd, name), { recursive: true });
  }
  cpSync(join(app, 'suite.jest.js'), join(cwd, 'suite.test.js'));
  writeFileSync(join(cwd, 'package.json'), JSON.stringify({ type: env ? 'module' : 'commonjs' }));
  writeFileSync(join(cwd, 'jest.config.json'), JSON.stringify(config));
  writeFileSync(join(cwd, 'jest.setup.js'), noteWith('// jest.setup.js'));
  if (!env) writeFileSync(join(cwd, 'babel.config.json'), noteWith('preset-env'));
  const { hasFailed, output } = await attempt(tool('jest'), ['--cacheDirectory', join(cwd, 'cache')], {
    cwd,
    env,
  });
  return hasFailed ? output : JSON.parse(readFileSync(join(cwd, 'results.json'), 'utf8'));
}

describe.each([
  ['Node', {}],
  ['jsdom', JSDOM],
])('in its %s environment', (_, environment) => {
  test('Jest runs the package as modules', async () => {
    await expectSuite(await runJest(environment, AS_MODULES));
  });

  test('Jest runs the package through Babel', async () => {
    await expectSuite(await runJest({ ...BABEL, ...environment }));
  });
});

test('without the set-up, jsdom fails as the notes say', async () => {
  expect(await runJest({ testEnvironment: 'jsdom' }, AS_MODULES)).toContain('TextDecoder is not defined');
});
