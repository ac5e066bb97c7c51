// Placements that take different paths through meshes and splats.

import { placement } from '../support/placements.js';
import { randomSource } from '../support/random.js';

/** (x, y, z) -> (x, -z, y) */
export const QUARTER_TURN = [Math.SQRT1_2, 0, 0, Math.SQRT1_2];
/** About x. */
export const TILT = [Math.sin(0.1), 0, 0, Math.cos(0.1)];

const random = randomSource(23);
const numbers = (length, size) => Array.from({ length }, () => size * (2 * random() - 1));

export const PLACEMENTS = [
  [
    'a mirror and all else',
    { from: 'RUF', to: 'RFU', rotation: numbers(4, 1), origin: numbers(3, 30), scale: 0.37 },
  ],
  [
    'a flip and a larger unit',
    { from: 'RUF', to: 'RUB', rotation: numbers(4, 1), origin: numbers(3, 30), scale: 2.54 },
  ],
  ['other axes and a turn', { from: 'RUB', to: 'FLU', rotation: numbers(4, 1) }],
  ['a turn alone', { rotation: numbers(4, 1) }],
  ['a turn about one axis', { rotation: [0, 0.3, 0, 0.9], scale: 0.5 }],
  ['an origin alone', { origin: numbers(3, 30) }],
  [
    'a mirror, a quarter turn and a shift along y',
    { from: 'RUB', to: 'FUL', rotation: QUARTER_TURN, origin: [0, 7.5, 0], scale: 2 },
  ],
].map(([name, options]) => ({ ...placement(options), name }));
