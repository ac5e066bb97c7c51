export interface Scale {
  readonly factor: number;
  /** The old unit and the new, if they were named. */
  readonly units?: readonly string[];
}

/** Whole numbers, so that the one division gives the double nearest to the true ratio. */
const MICROMETRES = new Map([
  ['mm', 1000],
  ['cm', 10_000],
  ['m', 1_000_000],
  ['in', 25_400],
  ['ft', 304_800],
]);

const NUMBER = /^\+?(?:\d+[.,]?\d*|[.,]\d+)(?:e[-+]?\d+)?$/;
/** A thousand to some, and one to others. */
const AMBIGUOUS = /^\+?[1-9]\d{0,2},\d{3}$/;

/** Reads `0.01`, `0,01`, `1/100`, `1:100`, `1%`, `cm:m` and `cm to m`. Throws, in words for the visitor, at the rest. */
export function readScale(typed: string): Scale {
  const parts = (typed.toLowerCase().trim() || '1').replace(/%$/, '/100').split(/[/:]|\sto\s/);
  const [first, second = '1'] = parts.map((part) => part.trim());
  const [oldUnit, newUnit] = [MICROMETRES.get(first), MICROMETRES.get(second)];
  // In cm/m, some would put the old unit first, and some the new.
  if (oldUnit && newUnit && parts.length === 2 && !typed.includes('/')) {
    return { factor: oldUnit / newUnit, units: [first, second] };
  }
  const factor = readNumber(first) / readNumber(second);
  if (parts.length <= 2 && factor > 0 && Number.isFinite(factor)) return { factor };
  throw new Error(
    `The scale '${typed}' cannot be read. Type a number above 0, such as 0.01 or 1/100, ` +
      `or the old unit and the new, such as cm:m. The units are ${[...MICROMETRES.keys()].join(', ')}.`,
  );
}

function readNumber(text: string): number {
  if (AMBIGUOUS.test(text)) {
    const [whole, decimal] = [text.replace(',', ''), text.replace(',', '.')];
    throw new Error(`The scale '${text}' could mean two things: type ${whole} or ${Number(decimal)}.`);
  }
  return NUMBER.test(text) ? Number(text.replace(',', '.')) : Number.NaN;
}
