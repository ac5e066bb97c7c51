import { wrongString, wrongValue } from '../checks/messages.js';
import type { SignedPermutation } from './signed-permutation.js';

/** What the text of a mapping says. */
export interface Mapping {
  readonly world: SignedPermutation;
  /** The factor before the brackets, if there is one. */
  readonly scale: number | undefined;
}

/** Terms in brackets, perhaps after `(x,y,z)->` and a factor, with the spaces removed. */
const BRACKETED = /^(?:\(x,y,z\)->)?(?:([^*]+)\*)?\(([^()]*)\)$/;
const TERM = /^[-+]?[xyz]$/;

/** Reads `'x, z, -y'`, or the text of a description, such as `'(x, y, z) -> 0.01 * (x, z, -y)'`. */
export function readMapping(text: unknown): Mapping {
  const compact = typeof text === 'string' ? text.toLowerCase().replace(/\s/g, '').replaceAll('−', '-') : '';
  const [, factor, list = compact] = BRACKETED.exec(compact) ?? [];
  const terms = list.split(',');
  if (terms.length !== 3 || !terms.every((term) => TERM.test(term))) {
    throw wrongString('mapping', text, "give the new x, y and z in terms of the old, such as 'x,z,-y'");
  }
  const sources = terms.map((term) => 'xyz'.indexOf(term.slice(-1)));
  const repeated = sources.find((source, axis) => sources.indexOf(source) !== axis);
  if (repeated !== undefined) {
    throw wrongValue('mapping', text, `it repeats ${'xyz'[repeated]}, so use each of x, y and z once`);
  }
  const scale = factor === undefined ? undefined : Number(factor);
  if (scale !== undefined && !(scale > 0 && scale < Infinity)) {
    throw wrongValue('mapping', text, 'use a finite number above 0 as its factor');
  }
  return { world: { sources, signs: terms.map((term) => (term[0] === '-' ? -1 : 1)) }, scale };
}
