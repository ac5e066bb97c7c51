import { applied, type Rule } from './rule.js';

type Harmonic = (x: number, y: number, z: number) => number;

/** The real spherical harmonics of bands 1 to 4, with the order and signs of splat renderers, unnormalised. */
const BANDS: readonly (readonly Harmonic[])[] = [
  [(_x, y) => -y, (_x, _y, z) => z, (x) => -x],
  [
    (x, y) => x * y,
    (_x, y, z) => -y * z,
    (x, y, z) => 2 * z * z - x * x - y * y,
    (x, _y, z) => -x * z,
    (x, y) => x * x - y * y,
  ],
  [
    (x, y) => -y * (3 * x * x - y * y),
    (x, y, z) => x * y * z,
    (x, y, z) => -y * (4 * z * z - x * x - y * y),
    (x, y, z) => z * (2 * z * z - 3 * x * x - 3 * y * y),
    (x, y, z) => -x * (4 * z * z - x * x - y * y),
    (x, y, z) => z * (x * x - y * y),
    (x, y) => -x * (x * x - 3 * y * y),
  ],
  [
    (x, y) => x * y * (x * x - y * y),
    (x, y, z) => -y * z * (3 * x * x - y * y),
    (x, y, z) => x * y * (7 * z * z - 1),
    (_x, y, z) => -y * z * (7 * z * z - 3),
    (_x, _y, z) => z * z * (35 * z * z - 30) + 3,
    (x, _y, z) => -x * z * (7 * z * z - 3),
    (x, y, z) => (x * x - y * y) * (7 * z * z - 1),
    (x, y, z) => -x * z * (x * x - 3 * y * y),
    (x, y) => x * x * (x * x - 3 * y * y) - y * y * (3 * x * x - y * y),
  ],
];

/**
 * The matrix, by rows, that takes the coefficients of a band, from 1 to 4, to ones that give the same
 * colour along T·v as the old did along v, where T is `turn`, the rule of a direction. As the basis Y is
 * orthonormal, entry (i, j) is ∫ Yi(T·v) Yj(v).
 */
export function bandMatrix(band: number, turn: Rule): number[][] {
  const nodes = band < 4 ? sphereNodes() : finerSphereNodes();
  const turned = nodes.map(({ direction, weight }) => ({ direction: applied(turn, direction), weight }));
  const before = BANDS[band - 1].map((harmonic) => normalisedSamples(harmonic, nodes));
  const after = BANDS[band - 1].map((harmonic) => normalisedSamples(harmonic, turned));
  return after.map((row) => before.map((column) => dot(row, column)));
}

interface SphereNode {
  readonly direction: readonly number[];
  readonly weight: number;
}

/** The 26 directions to a cube's faces, edges and corners. They integrate exactly up to degree 7. */
function sphereNodes(): SphereNode[] {
  // Lebedev's weights, by how many coordinates of a direction are not zero.
  const weights = [0, 1 / 21, 4 / 105, 9 / 280];
  const steps = [-1, 0, 1];
  const points = steps.flatMap((x) => steps.flatMap((y) => steps.map((z) => [x, y, z])));
  return points
    .filter((point) => dot(point, point) > 0)
    .map((point) => ({ direction: normalised(point), weight: weights[dot(point, point)] }));
}

/** Gauss's five heights, with ten directions around each. They integrate exactly up to degree 9. */
function finerSphereNodes(): SphereNode[] {
  const rings = [-1, 1].flatMap((root) => {
    const z = Math.sqrt(5 + 2 * root * Math.sqrt(10 / 7)) / 3;
    const weight = (322 - 13 * root * Math.sqrt(70)) / 900;
    return [z, -z].map((height) => [height, weight]);
  });
  return [[0, 128 / 225], ...rings].flatMap(([z, weight]) =>
    Array.from({ length: 10 }, (_, step) => {
      const [angle, radius] = [(step * Math.PI) / 5, Math.sqrt(1 - z * z)];
      return { direction: [radius * Math.cos(angle), radius * Math.sin(angle), z], weight };
    }),
  );
}

/** Scaled so that the dot product of two of these is the integral of the normalised functions' product. */
function normalisedSamples(harmonic: Harmonic, nodes: readonly SphereNode[]): number[] {
  return normalised(nodes.map(({ direction: [x, y, z], weight }) => Math.sqrt(weight) * harmonic(x, y, z)));
}

function normalised(vector: readonly number[]): number[] {
  const length = Math.sqrt(dot(vector, vector));
  return vector.map((value) => value / length);
}

function dot(a: readonly number[], b: readonly number[]): number {
  return a.reduce((sum, value, index) => sum + value * b[index], 0);
}
