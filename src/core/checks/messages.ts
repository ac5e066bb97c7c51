// The wording of errors. Each names the argument, shows its value, and gives a remedy.

/** Builds a message, and passes the name of each option in it through `spell`. */
type Wording = (spell: (option: string) => string) => string;

/** A side table, so that errors have no extra property. */
const wordings = new WeakMap<Error, Wording>();

/** An error whose message names options, which the command line has to spell as flags. */
export function optionError(Type: new (message: string) => Error, wording: Wording): Error {
  const error = new Type(wording((option) => option));
  wordings.set(error, wording);
  return error;
}

/** The error's message, with each option that it names as `spell` gives it. */
export function messageSpeltWith(error: Error, spell: (option: string) => string): string {
  return wordings.get(error)?.(spell) ?? error.message;
}

/** A short description of any value. */
export function show(value: unknown): string {
  if (typeof value === 'string') return `'${value}'`;
  if (typeof value === 'function') return `the function ${value.name}`;
  if (typeof value === 'bigint') return `${value}n`;
  if (typeof value !== 'object' || value === null) return String(value);
  const kind = Object.prototype.toString.call(value).slice('[object '.length, -1);
  return `${/^[AEIO]/.test(kind) ? 'an' : 'a'} ${kind}`;
}

export function showList(names: readonly string[]): string {
  return names.map(show).join(', ');
}

export function wrongType(name: string, value: unknown, remedy: string): TypeError {
  return optionError(TypeError, (spell) => `${spell(name)} is ${show(value)}: ${remedy}.`);
}

/** For an argument of the right type. */
export function wrongValue(name: string, value: unknown, remedy: string): RangeError {
  return optionError(RangeError, (spell) => `${spell(name)} is ${show(value)}: ${remedy}.`);
}

/** For an argument that has to be a certain string, and may not even be a string. */
export function wrongString(name: string, value: unknown, remedy: string): Error {
  return typeof value === 'string' ? wrongValue(name, value, remedy) : wrongType(name, value, remedy);
}

/** For an argument that has to be a certain number, and may not even be a number. */
export function wrongNumber(name: string, value: unknown, remedy: string): Error {
  return typeof value === 'number' ? wrongValue(name, value, remedy) : wrongType(name, value, remedy);
}

/** The candidate that `word` looks like a slip for, or else the list of them all. */
export function suggestion(word: string, candidates: readonly string[]): string {
  const likely = likelyMeant(word, candidates);
  return likely === undefined ? `one of ${showList(candidates)}` : show(likely);
}

/**
 * The candidate that is one slip of the fingers from `word`, or two in a long word. A far guess does harm: it
 * could name a convention of the opposite hand, as 'gltf' would be for 'left'.
 */
export function likelyMeant(word: string, candidates: readonly string[]): string | undefined {
  const allowedSlips = word.length >= 8 ? 2 : 1;
  for (let slips = 0; slips <= allowedSlips; slips++) {
    const found = candidates.find((name) => isWithinSlips(word.toLowerCase(), name.toLowerCase(), slips));
    if (found !== undefined) return found;
  }
  return undefined;
}

/** A slip adds, drops or changes a letter, or swaps two neighbours. */
function isWithinSlips(typed: string, meant: string, slips: number): boolean {
  if (typed === meant) return true;
  if (slips === 0) return false;
  let at = 0;
  while (typed[at] === meant[at]) at++;
  const restMatches = (typedLetters: number, meantLetters: number): boolean =>
    isWithinSlips(typed.slice(at + typedLetters), meant.slice(at + meantLetters), slips - 1);
  const isSwap = typed[at] === meant[at + 1] && typed[at + 1] === meant[at];
  return restMatches(1, 0) || restMatches(0, 1) || restMatches(1, 1) || (isSwap && restMatches(2, 2));
}
