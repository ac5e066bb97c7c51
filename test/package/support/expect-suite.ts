// Judges what app/suite.js gives.
import { expect } from 'vitest';
import { BAD_SAMPLES, SAMPLES } from './samples.js';

/** `refusals` has, for each codec that cannot run there, a pattern for the error's message. */
export async function expectSuite(results, { hasKernel = true, refusals = {} } = {}) {
  expect(results).toEqual({ js: expect.anything(), [hasKernel ? 'wasm' : 'auto']: expect.anything() });
  for (const { core, formats } of Object.values(results)) {
    expect(core).toEqual({
      hasKernel,
      isAccelerated: hasKernel,
      wrongInAllocated: 0,
      wrongInOrdinary: 0,
      positions: [-0.5, 1, 1.5, -2, 2.5, 3, -3.5, 4, 4.5],
      indices: [0, 2, 1],
    });
    await expectFiles(formats.files, refusals);
    expect(formats.inFolder).toEqual(formats.files.obj);
    expect(formats.streamed).toEqual(formats.files.obj);
  }
}

async function expectFiles(files, refusals) {
  for (const [name, { codec, read, expected }] of Object.entries(SAMPLES)) {
    if (refusals[codec]) {
      const message = expect.stringMatching(refusals[codec]);
      expect(files[name], name).toEqual({ name: 'FormatError', code: 'unsupported', message });
    } else {
      expect(files[name].message, name).toBeUndefined();
      expect(await read(files[name]), name).toEqual(expected);
    }
  }
  for (const [name, { code }] of Object.entries(BAD_SAMPLES)) {
    expect(files[name], name).toMatchObject({ name: 'FormatError', code });
  }
}

/** Judges what app/entries.js gives. */
export async function expectEntries(results, options) {
  expect(results).toEqual({
    suite: expect.anything(),
    pool: { wrong: 0, usedThreads: true },
    mesh: { vertices: [1, 2, -3, 7, 8, -9, 4, 5, -6], place: [1, 2, -3] },
  });
  await expectSuite(results.suite, options);
}
