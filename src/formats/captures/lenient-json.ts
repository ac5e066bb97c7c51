// JSON as trainers have it: instant-ngp reads comments, and Python writes NaN and Infinity.
import { type Token, tokenize } from '@humanwhocodes/momoa';
import type { InputWindow } from '../../io/input-window.js';
import { damagedJson, decodeJson, encoderOf, type JsonText, parseJson } from '../../io/json/json-text.js';
import { rewriteJson } from '../../io/json/rewrite-json.js';
import type { ByteSink } from '../../io/streams.js';

/** Stands in for NaN. It is half of a surrogate pair, so no real string equals it. */
const NOT_A_NUMBER = '\ud800';

/** Strict JSON of the same length, so that the position in an error is one in the file. */
const STAND_INS = new Map([
  ['NaN', `"${NOT_A_NUMBER}"`],
  ['Infinity', '1e999999'],
  ['-Infinity', '-1e999999'],
]);

/** Reads a whole file, lets `edit` change its value in place, and writes it back with the rest of its text. */
export async function editJsonFile(
  input: InputWindow,
  output: ByteSink,
  edit: (root: unknown) => void,
): Promise<void> {
  await input.fill(Number.POSITIVE_INFINITY);
  const source = decodeJson([input.bytes]);
  input.consume(input.bytes.length);
  const { root, uncommented } = parseLeniently(source);
  edit(root);
  const encode = encoderOf(source);
  for (const piece of rewriteJson(source.text, source.start, root, uncommented))
    await output.write(encode(piece));
}

/** `uncommented` is the text with blanks in the place of its comments. */
export function parseLeniently(source: JsonText): { root: unknown; uncommented: string } {
  try {
    return { root: parseJson(source), uncommented: source.text };
  } catch {
    const tokens = tokensOf(source);
    const uncommented = replaceTokens(source, tokens, (token) =>
      token.startsWith('/') ? token.replace(/[^\r\n]/g, ' ') : token,
    );
    const text = replaceTokens(
      { ...source, text: uncommented },
      tokens,
      (token) => STAND_INS.get(token) ?? token,
    );
    const root = parseJson({ ...source, text }, (_, value) => (value === NOT_A_NUMBER ? Number.NaN : value));
    return { root, uncommented };
  }
}

function tokensOf({ text, start }: JsonText): Token[] {
  try {
    return tokenize(text.slice(start), { mode: 'json5' });
  } catch (cause) {
    throw damagedJson(cause);
  }
}

function replaceTokens(
  { text, start }: JsonText,
  tokens: readonly Token[],
  replace: (token: string) => string,
): string {
  let result = '';
  let copied = 0;
  for (const { loc } of tokens) {
    const token = text.slice(start + loc.start.offset, start + loc.end.offset);
    const replacement = replace(token);
    if (replacement === token) continue;
    result += text.slice(copied, start + loc.start.offset) + replacement;
    copied = start + loc.end.offset;
  }
  return result + text.slice(copied);
}
