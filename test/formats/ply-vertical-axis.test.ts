import { convertBytes } from 'handedness/formats';
import { expect, test } from 'vitest';
import { ply } from '../node/fixtures.js';

const TURN = { from: 'RFU', to: 'RUB' };

test.each([
  ['Vertical Axis: z', TURN, 'Vertical Axis: y', 0],
  ['Vertical axis: X ', TURN, 'Vertical axis: X ', 0],
  ['Vertical axis: y', TURN, 'Vertical axis: z', 1],
  ['Vertical axis: y', {}, 'Vertical axis: y', 0],
  ['Vertical axis: -y', TURN, 'Vertical axis: +z', 0],
  ['Vertical axis: 0.0 -0.6 0.8', { ...TURN, scale: 5 }, 'Vertical axis: 0.0 0.8 0.6', 0],
  ['Vertical axis: z, roughly', TURN, 'Vertical axis: z, roughly', 1],
])('%j under %j becomes %j', async (comment, options, expected, warnings) => {
  const input = ply(1).toString('latin1').replace('element', `comment ${comment}\r\nelement`);
  const { bytes, report } = await convertBytes(Buffer.from(input, 'latin1'), options);
  expect(Buffer.from(bytes).toString('latin1')).toContain(`1.0\ncomment ${expected}\r\nelement`);
  expect(report.warnings).toHaveLength(warnings);
});
