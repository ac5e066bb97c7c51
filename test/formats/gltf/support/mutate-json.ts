import fc from 'fast-check';
import { convertBytes, FormatError } from 'handedness/formats';
import { encode, packGlb, unpack } from './asset.js';
import { CONVERSIONS } from './expect-converted.js';

const NUMBERS = [0, 1, 2, 3, 4, 5, 6, 7, 12, 255, 5120, 5121, 5123, 5125, 5126, -1, 0.5, 2 ** 32, 1e15];
const OTHERS = [
  undefined,
  null,
  true,
  '',
  'VEC3',
  'VEC4',
  'MAT3',
  'SCALAR',
  'pointer',
  'constructor',
  [],
  [0],
  {},
];

/** Converts copies of a GLB with one to three JSON values replaced, and throws at any error but a `FormatError`. */
export async function convertJsonMutations(bytes, count, extraOptions = {}, seed = 1) {
  const { json, buffers } = unpack(bytes);
  const change = fc.tuple(fc.nat(), fc.oneof(fc.constantFrom(...NUMBERS), fc.constantFrom(...OTHERS)));
  const samples = fc.sample(fc.noBias(fc.array(change, { minLength: 1, maxLength: 3 })), {
    seed,
    numRuns: count,
  });
  const tally = { converted: 0, refused: 0 };
  for (const [index, changes] of samples.entries()) {
    const mutant = structuredClone(json);
    const places = placesIn(mutant);
    for (const [at, value] of changes) {
      const [holder, key] = places[at % places.length];
      holder[key] = value;
    }
    try {
      const options = { ...CONVERSIONS[index % CONVERSIONS.length].options, ...extraOptions };
      const backend = index % 2 ? 'js' : 'wasm';
      unpack(
        (await convertBytes(packGlb(encode(mutant), buffers[0]), { ...options, backend })).bytes,
        () => {},
      );
      tally.converted++;
    } catch (cause) {
      if (!(cause instanceof FormatError)) throw new Error(`Failed on ${JSON.stringify(mutant)}`, { cause });
      tally.refused++;
    }
  }
  return tally;
}

function placesIn(holder) {
  if (typeof holder !== 'object' || holder === null) return [];
  return Object.keys(holder).flatMap((key) => [[holder, key], ...placesIn(holder[key])]);
}
