import { writeFileSync } from 'node:fs';
import { workspace } from '../node/fixtures.js';
import { BIN, start } from './run.js';

/** Starts the CLI after `code`, which has `fs` and may change it. */
export function startWith(code, cwd, line) {
  const preload = workspace().path('preload.cjs');
  writeFileSync(preload, `const fs = require('node:fs'); ${code}`);
  return start(process.execPath, ['-r', preload, BIN, ...line.split(' ')], cwd);
}

/** Code that runs `action` just before the `count`th call of `fs[name]` whose first argument matches `pattern`. */
export const beforeCall = (name, pattern, count, action) => `{
  const original = fs.${name};
  let calls = 0;
  fs.${name} = (...args) => {
    if (${pattern}.test(String(args[0])) && ++calls === ${count}) { ${action} }
    return original(...args);
  };
}`;

export const signalSelf = (signal) => `process.kill(process.pid, '${signal}');`;

/** An expression for an error as Node's own have it. */
export const systemError = (code) =>
  `Object.assign(new Error('${code}'), { code: '${code}', errno: -require('node:os').constants.errno.${code} })`;
