// Breaks a plan into the loops of the JS backend: swaps, then negations, then arithmetic.
import { type Move, negatesInteger, type Plan, signByte } from '../../plans/plan.js';
import { mixFields, scaleField } from './arithmetic.js';
import { flipFourSigns, flipSign, negateInteger, swapFields, swapWords } from './loops.js';

/** Views of the same records. `words` is of use only where they are aligned to four bytes. */
export interface Views {
  readonly bytes: Uint8Array;
  readonly data: DataView;
  readonly words: Int32Array;
}

/** One loop with its arguments, to be run on `count` records from the byte `start`, in one stream or four. */
export type Step = (views: Views, start: number, count: number, gap: number) => void;

const SIGN_BIT = 1 << 31;

/** `isAligned` says that the records start on whole words. */
export function stepsFor({ stride, moves, scalings, mixes }: Plan, isAligned: boolean): Step[] {
  const signBytes = new Set(moves.map(signByte).filter((byte) => byte >= 0));
  const steps = swapsFor(moves).map(({ first, second, size, finishesSecond }): Step => {
    const distance = second - first;
    if (!isAligned || size !== 4 || first % 4 !== 0 || second % 4 !== 0) {
      return eachStream(({ data }, start, count) =>
        swapFields(data, start + first, count, stride, distance, size),
      );
    }
    // A word that has reached its place takes its sign along with it.
    const firstBits = signBytes.delete(first + 3) ? SIGN_BIT : 0;
    const secondBits = finishesSecond && signBytes.delete(second + 3) ? SIGN_BIT : 0;
    return ({ words }, start, count, gap) =>
      swapWords(
        words,
        (start + first) >> 2,
        count,
        stride >> 2,
        gap >> 2,
        distance >> 2,
        firstBits,
        secondBits,
      );
  });
  if (signBytes.size > 0) steps.push(signStep([...signBytes], stride));
  for (const { offset, size } of moves.filter(negatesInteger))
    steps.push(
      eachStream(({ data }, start, count) => negateInteger(data, start + offset, count, stride, size)),
    );
  for (const scaling of scalings)
    steps.push(eachStream(({ data }, start, count) => scaleField(data, start, count, stride, scaling)));
  for (const mix of mixes)
    steps.push(eachStream(({ data }, start, count) => mixFields(data, start, count, stride, mix)));
  return steps;
}

/** Takes as many records at a time as have a multiple of four signs, which spreads the loop's own cost. */
function signStep(offsets: readonly number[], stride: number): Step {
  let records = 1;
  while ((records * offsets.length) % 4 !== 0) records *= 2;
  const signs: number[] = [];
  for (let record = 0; record < records; record++)
    for (const offset of offsets) signs.push(record * stride + offset);
  const flipEach = eachStream(({ bytes }, start, count) => {
    for (const offset of offsets) flipSign(bytes, start + offset, count, stride);
  });
  return (views, start, count, gap) => {
    const groups = Math.floor(count / records);
    for (let index = 0; index < signs.length; index += 4) {
      const first = signs[index];
      flipFourSigns(
        views.bytes,
        start + first,
        groups,
        records * stride,
        gap,
        signs[index + 1] - first,
        signs[index + 2] - first,
        signs[index + 3] - first,
      );
    }
    const done = groups * records;
    if (done < count) flipEach(views, start + done * stride, count - done, gap);
  };
}

function eachStream(step: Step): Step {
  return (views, start, count, gap) => {
    for (let stream = 0; stream < (gap === 0 ? 1 : 4); stream++) step(views, start + stream * gap, count, 0);
  };
}

interface Swap {
  readonly first: number;
  readonly second: number;
  readonly size: number;
  /** Each swap gives `first` its final value. The last one of a cycle does so for `second` too. */
  readonly finishesSecond: boolean;
}

/** Walks each cycle of the permutation. A double moves as two words. */
function swapsFor(moves: readonly Move[]): Swap[] {
  const sourceOf = new Map(moves.map(({ offset, source }) => [offset, source]));
  const swaps: Swap[] = [];
  for (const { offset: cycleStart, size } of moves) {
    let first = cycleStart;
    let second = sourceOf.get(first);
    while (second !== undefined && second !== cycleStart) {
      const next = sourceOf.get(second);
      for (let part = 0; part < size; part += 4) {
        swaps.push({
          first: first + part,
          second: second + part,
          size: Math.min(size, 4),
          finishesSecond: next === cycleStart,
        });
      }
      sourceOf.delete(second);
      [first, second] = [second, next];
    }
  }
  return swaps;
}
