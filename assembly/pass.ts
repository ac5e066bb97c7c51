// The layout of a pass: this header, and then its tables of 16 bytes each.

export enum Kind {
  End,
  Rearrange,
  Exchange,
  Scale,
}

@unmanaged
export class Pass {
  kind: Kind;
  byteLength: u32;
  /** The size of the integers that it negates, or of the floats that it computes. */
  numberBytes: u32;
  /** The offsets in a block of its windows. */
  first: u32;
  second: u32;
}

const HEADER_BYTES: usize = 32;

export function table(pass: usize, index: usize): v128 {
  return v128.load(pass + HEADER_BYTES + 16 * index);
}
