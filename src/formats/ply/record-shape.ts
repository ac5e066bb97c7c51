import { FormatError } from '../../io/format-error.js';
import { type Element, isUnsigned, quoteName, TYPE_BYTES } from './schema.js';

/** Where the properties lie in one record of an element that has lists. One object serves record after record. */
export class RecordShape {
  /** By property: where its first number is, counted from the start of the record. */
  readonly offsets: Int32Array;
  /** By property: how many numbers it has. */
  readonly lengths: Int32Array;
  /** The record's length in bytes, or a lower bound if it is cut off. */
  size = 0;
  readonly #element: Element;
  readonly #sizes: Uint8Array;
  /** By property: the bytes of a list's count, or 0. */
  readonly #countSizes: Uint8Array;
  readonly #hasSignedCount: Uint8Array;
  readonly #lists: Int32Array;
  readonly #littleEndian: boolean;

  constructor(element: Element, bigEndian: boolean) {
    const { properties } = element;
    this.offsets = new Int32Array(properties.length);
    this.lengths = new Int32Array(properties.length);
    this.#element = element;
    this.#sizes = Uint8Array.from(properties, ({ size }) => size);
    this.#countSizes = Uint8Array.from(properties, ({ countType }) =>
      countType ? TYPE_BYTES[countType] : 0,
    );
    this.#hasSignedCount = Uint8Array.from(properties, ({ countType }) =>
      Number(!isUnsigned(countType ?? 'uint8')),
    );
    this.#lists = Int32Array.from(
      properties.filter(({ countType }) => countType),
      ({ index }) => index,
    );
    this.#littleEndian = !bigEndian;
  }

  /** Reads the record at `start`, and returns whether `view` holds all of it. `view` starts at byte `position` of the file. */
  measure(view: DataView, start: number, available: number, position: number): boolean {
    let size = 0;
    for (let index = 0; index < this.#sizes.length && size <= available; index++) {
      const countSize = this.#countSizes[index];
      let length = 1;
      if (countSize > 0) {
        length = size + countSize <= available ? this.#readCount(view, start + size, index) : 0;
        if (length < 0) throw this.#negativeCount(position + start + size, index, length);
        size += countSize;
      }
      this.offsets[index] = size;
      this.lengths[index] = length;
      size += length * this.#sizes[index];
    }
    this.size = size;
    return size <= available;
  }

  /** How many records in a row, up to `most`, have the shape of the one just measured at `start`. */
  countRun(view: DataView, start: number, most: number): number {
    const lists = this.#lists;
    // With several lists, search in doubling steps: a later list may end the run long before the first does.
    for (let run = 1, reach = lists.length === 1 ? most : 2; ; reach *= 2) {
      const limit = Math.min(reach, most);
      let end = limit;
      for (let list = 0; list < lists.length; list++)
        end = this.#endOfRun(view, start, lists[list], run, end);
      if (end < limit || end === most) return end;
      run = end;
    }
  }

  /** Searches from record `first` to `end` for one whose list differs in length from record 0's. */
  #endOfRun(view: DataView, start: number, list: number, first: number, end: number): number {
    const { size } = this;
    const at = start + this.offsets[list] - this.#countSizes[list];
    if (this.#countSizes[list] === 1) return endOfEqualBytes(view, at, size, first, end);
    const length = this.lengths[list];
    let record = first;
    while (record < end && this.#readCount(view, at + record * size, list) === length) record++;
    return record;
  }

  #readCount(view: DataView, at: number, list: number): number {
    const size = this.#countSizes[list];
    const signed = this.#hasSignedCount[list];
    const littleEndian = this.#littleEndian;
    if (size === 1) return signed ? view.getInt8(at) : view.getUint8(at);
    if (size === 4) return signed ? view.getInt32(at, littleEndian) : view.getUint32(at, littleEndian);
    if (size === 2) return signed ? view.getInt16(at, littleEndian) : view.getUint16(at, littleEndian);
    return Number(signed ? view.getBigInt64(at, littleEndian) : view.getBigUint64(at, littleEndian));
  }

  #negativeCount(position: number, list: number, length: number): FormatError {
    const name = quoteName(this.#element.properties[list]);
    return new FormatError('malformed', `Byte ${position}: the list ${name} has a length of ${length}.`);
  }
}

/** Searches from record `first` to `end` for one whose byte differs from that at `start`. */
function endOfEqualBytes(view: DataView, start: number, stride: number, first: number, end: number): number {
  const value = view.getUint8(start);
  let record = first;
  while (record < end && view.getUint8(start + record * stride) === value) record++;
  return record;
}
