// The layout of a mix. src/core/backends/wasm/mixes.ts writes a list of them, which ends with a size of zero.

/** A term for each number follows, and then the matrix by rows, as doubles. */
@unmanaged
export class Mix {
  size: u32;
  byteLength: u32;
  numberBytes: u32;
  /** Whether it is of three numbers that follow one another. */
  isVector: u32;
}

export const MIX_BYTES: usize = 16;
/** A term is the number's offset in a record, its origin, and room for `mixMany` to hold it. */
export const TERM_BYTES: usize = 32;
export const ORIGIN: usize = 8;
export const HELD: usize = 16;
