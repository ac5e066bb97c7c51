import { fstatSync, writeSync } from 'node:fs';
import { asFileError, codeOf, sleepSync } from '../node/system-errors.js';

const STANDARD_OUTPUT = 1;
const STANDARD_ERROR = 2;

/** Control characters, line separators and direction marks. They are listed, as `\p{…}` is slow to compile. */
const UNPRINTABLE = /[^ -~\xa0-\uffff]|[\u061c\u200e\u200f\u2028-\u202e\u2066-\u2069]/g;

/** Prints a line on standard output. A reader that has left is no failure; a full disk is. */
export function printResult(line: string): void {
  try {
    print(STANDARD_OUTPUT, `${line}\n`);
  } catch (error) {
    if (!isClosedPipe(error)) throw asFileError('write standard output', error);
  }
}

/** Prints a line on standard error. */
export function printNote(line: string): void {
  try {
    print(STANDARD_ERROR, `${printable(line)}\n`);
  } catch {
    // There is nowhere left to say so.
  }
}

export function printError(error: unknown, input?: string): void {
  printNote(`error: ${input ? `${input}: ` : ''}${messageOf(error)}`);
}

export function messageOf(error: unknown): string {
  const cause = asFileError('convert the file', error);
  return cause instanceof Error ? cause.message : String(cause);
}

export function inputName(input: string): string {
  return input === '-' ? 'standard input' : input;
}

/**
 * Names and messages quote from files, whose control characters would drive the terminal, and whose direction
 * marks would reorder the line. They become escapes such as \u001b, which mean the same inside JSON.
 */
export function printable(text: string): string {
  return text.replace(
    UNPRINTABLE,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

export function isClosedPipe(error: unknown): boolean {
  return codeOf(error) === 'EPIPE';
}

/** Avoids `process.stdout` and `process.stderr`, whose first use adds a tenth to the start-up time. */
function print(descriptor: number, text: string): void {
  // A Windows console needs the stream, which translates from UTF-8.
  if (process.platform === 'win32' && fstatSync(descriptor).isCharacterDevice()) {
    (descriptor === STANDARD_OUTPUT ? process.stdout : process.stderr).write(text);
    return;
  }
  for (let rest = Buffer.from(text); rest.length > 0; ) {
    try {
      rest = rest.subarray(writeSync(descriptor, rest));
    } catch (error) {
      if (codeOf(error) !== 'EAGAIN') throw error;
      sleepSync(5);
    }
  }
}
