/** A file that cannot be converted. The message says what is wrong and where. */
export class FormatError extends Error {
  override readonly name = 'FormatError';
  /** `'malformed'`: the file breaks its format's rules. `'unsupported'`: it is valid, but cannot be converted. */
  readonly code: 'malformed' | 'unsupported';

  constructor(code: 'malformed' | 'unsupported', message: string, options?: { cause?: unknown }) {
    super(message, options);
    this.code = code;
  }
}

/** Runs `make`, which may outgrow the platform's longest array or string. Any other error keeps its own cause. */
export function withinMemory<Result>(subject: string, make: () => Result): Result {
  try {
    return make();
  } catch (cause) {
    if (!isAboutSize(cause)) throw cause;
    throw new FormatError(
      'unsupported',
      `${subject} is too large to hold in memory here: split the model into smaller files.`,
      { cause },
    );
  }
}

/** Firefox has an `InternalError` for a string that is too long. */
function isAboutSize(error: unknown): boolean {
  return error instanceof Error && (error.name === 'RangeError' || error.name === 'InternalError');
}

/** For splats in a packing that cannot be converted. `input` stands for their file. */
export function unpackingRemedy(input: string): string {
  return `unpack it with 'npx @playcanvas/splat-transform ${input} out.ply', and convert that`;
}
